//! `Hill` and `Pit`.

use crate::decay::Decay;
use crate::mesh::distance_squared;
use crate::random::Random;
use crate::script::Features;
use crate::{Check, Landmass};

/// How much roughness lengthens or shortens the way from the summit.
const ROUGHNESS: f32 = 0.3;

pub fn place<E>(
    landmass: &mut Landmass,
    features: &Features,
    metres: f32,
    random: Random,
    check: &mut Check<E>,
) -> Result<(), E> {
    let ceiling = 0.9 * landmass.settings.max_elevation;
    let suits = |height: f32| if features.digs { height > 0.0 } else { height + metres <= ceiling };
    let centre = landmass.find_point(features.area, random, suits);
    let (summit, decay) = (landmass.warped(&[centre])[0], Decay::of_blob(metres));
    landmass.flood(&[landmass.mesh.cell_at(centre)], check, |ground, height| {
        let distance = distance_squared(ground.warped, summit).sqrt() * (1.0 + ROUGHNESS * ground.roughness);
        decay.metres_at(distance).map(|metres| if features.digs { height - metres } else { height + metres })
    })
}
