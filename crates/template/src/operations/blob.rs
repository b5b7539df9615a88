//! `Hill` and `Pit`.

use crate::decay::Decay;
use crate::dialect::METRES_PER_UNIT;
use crate::ground::Ground;
use crate::mesh::distance_squared;
use crate::random::Random;
use crate::script::Features;
use crate::{Check, Dialect, Landmass};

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
    let suits = |height: f32| if features.digs { landmass.is_land(height) } else { height + metres <= ceiling };
    let centre = landmass.find_point(features.area, random, suits);
    let summit = landmass.warped(&[centre])[0];
    let distance =
        |ground: Ground| distance_squared(ground.warped, summit).sqrt() * (1.0 + ROUGHNESS * ground.roughness);
    let decay = match &mut landmass.home {
        Some(home) => home.blob(centre, metres, features.digs, distance),
        None => Decay::of_blob(metres),
    };
    let (start, metres_at) = (landmass.mesh.cell_at(centre), |ground| decay.metres_at(distance(ground)));
    if landmass.dialect == Dialect::Econ && !features.digs {
        return raise_above_ties(landmass, start, check, metres_at);
    }
    landmass.flood(&[start], check, |_, ground, height| {
        metres_at(ground).map(|metres| if features.digs { height - metres } else { height + metres })
    })
}

/// econ's hills are whole units, so they leave wide flats at exactly 0, which count as sea. Ours are slopes, half of
/// which would be land. The first hill on a cell therefore raises it by half a unit less.
fn raise_above_ties<E>(
    landmass: &mut Landmass,
    start: usize,
    check: &mut Check<E>,
    metres_at: impl Fn(Ground) -> Option<f32>,
) -> Result<(), E> {
    let mut tie_breaks = std::mem::take(&mut landmass.tie_breaks);
    tie_breaks.resize(landmass.heights.len(), 0.0);
    landmass.flood(&[start], check, |cell, ground, height| {
        let metres = metres_at(ground)?;
        let lowering = (METRES_PER_UNIT / 2.0 - tie_breaks[cell]).min(metres / 2.0);
        tie_breaks[cell] += lowering;
        Some(height + metres - lowering)
    })?;
    landmass.tie_breaks = tie_breaks;
    Ok(())
}
