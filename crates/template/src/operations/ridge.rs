//! `Range` and `Trough`.

use crate::decay::Decay;
use crate::ground::Ground;
use crate::guide::{Segment, distance_to, segments, wandering_line};
use crate::mesh::{Point, distance_squared};
use crate::random::Random;
use crate::script::{Features, Span};
use crate::{Check, Dialect, Landmass};

/// Reference cells of crest from one spur to the next.
const SPUR_SPACING: f32 = 6.0;
const HEIGHT_VARIATION: f32 = 0.15;
/// Where Azgaar's ridges end, whatever box they start in.
const AZGAAR_ENDS: [Span; 2] = [Span { low: 10.0, high: 90.0 }, Span { low: 15.0, high: 85.0 }];

pub fn place<E>(
    landmass: &mut Landmass,
    features: &Features,
    metres: f32,
    mut random: Random,
    check: &mut Check<E>,
) -> Result<(), E> {
    let start =
        landmass.find_point(features.area, random.branch(), |height| !features.digs || landmass.is_land(height));
    let end = far_end(landmass, features, start, random.branch());
    let crest = wandering_line(start, end, 5, 0.2, &mut random);
    let decay = Decay::of_ridge(metres);

    // The last fifth at each end sinks, so that a range does not stop like a wall.
    let taper = |share: f32| (1.0 - 5.0 * share.min(1.0 - share)).max(0.0) * 1.2;
    let mut guides: Vec<Segment> = segments(&landmass.warped(&crest), taper).collect();
    let mut since_spur = SPUR_SPACING / 2.0;
    for (index, around) in crest.windows(3).enumerate() {
        since_spur += distance_squared(around[0], around[1]).sqrt();
        if since_spur >= SPUR_SPACING {
            since_spur = 0.0;
            let spur = spur(landmass, around, decay.reach(), &mut random);
            let root = 0.3 + taper((index + 1) as f32 / (crest.len() - 1) as f32);
            guides.extend(segments(&landmass.warped(&spur), |share| root + share * decay.reach() * 0.55));
        }
    }

    let distance = |ground: Ground| distance_to(&guides, ground.warped) * (1.0 + 0.5 * ground.roughness);
    let decay = landmass.home.as_mut().map_or(decay, |home| home.ridge(&crest, metres, features.digs, distance));
    landmass.flood(&landmass.mesh.path(&crest), check, |_, ground, height| {
        let variation = HEIGHT_VARIATION * (2.0 * ground.roughness).clamp(-1.0, 1.0);
        let metres = decay.metres_at(distance(ground))? * (1.0 - variation);
        Some(if features.digs { height - metres } else { height + metres })
    })
}

/// The first of fifty points that lies in the distance band, or else the one closest to it.
fn far_end(landmass: &Landmass, features: &Features, start: Point, mut random: Random) -> Point {
    let width = landmass.mesh.size[0];
    let (shortest, longest) = (width / 8.0, width / if features.digs { 2.0 } else { 3.0 });
    let miss = |&point: &Point| {
        // The other programs measure along the axes.
        let length = match landmass.dialect {
            Dialect::Heightmap => distance_squared(start, point).sqrt(),
            Dialect::Econ | Dialect::Azgaar => (start[0] - point[0]).abs() + (start[1] - point[1]).abs(),
        };
        (length - length.clamp(shortest, longest)).abs()
    };
    let area = if landmass.dialect == Dialect::Azgaar { AZGAAR_ENDS } else { features.area };
    let points = (0..50).map(|_| landmass.point_in(area, &mut random));
    points.min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or(start)
}

/// A short side ridge from the middle of three crest points, to the lower side unless the ground is about level.
fn spur(landmass: &Landmass, around: &[Point], reach: f32, random: &mut Random) -> Vec<Point> {
    const LEVEL_WITHIN_METRES: f32 = 400.0;
    let root = around[1];
    let scale = reach * (0.9 + 0.6 * random.unit()) / (distance_squared(around[0], around[2]).sqrt() + 1e-6);
    let [dx, dy] = [0, 1].map(|axis| (around[2][axis] - around[0][axis]) * scale);
    let slant = random.signed() * 0.6;
    let [left, right] = [1.0, -1.0].map(|side| [root[0] - dy * side + dx * slant, root[1] + dx * side + dy * slant]);
    let goes_left = landmass.height_at(left) - landmass.height_at(right) < random.signed() * LEVEL_WITHIN_METRES;
    wandering_line(root, if goes_left { left } else { right }, 2, 0.2, random)
}
