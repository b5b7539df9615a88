//! All kinds together.

use crate::area::Area;
use crate::clumps;
use crate::crowd::Crowd;
use crate::kind::Kind;
use crate::spots::{Spot, spots, stirred};

/// One thing, seen from above.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placed {
    /// Its index among the kinds.
    pub kind: usize,
    /// x and z.
    pub place: [f64; 2],
    /// In degrees, from 0 up to 360.
    pub yaw: f32,
    /// Within its kind's range.
    pub scale: f32,
    /// Within its kind's range.
    pub tilt: f32,
}

/// How far later kinds may have to keep from one.
fn reach_of(kinds: &[Kind], index: usize) -> f64 {
    kinds[index + 1..].iter().map(|later| kinds[index].clearance_for(later)).fold(0.0, f64::max)
}

/// How far beyond its area [`fill`] asks for weights.
pub fn margin_of(kinds: &[Kind]) -> f64 {
    (0..kinds.len()).map(|index| reach_of(kinds, index)).fold(0.0, f64::max)
}

/// The things of an area that is no more than some hundred spacings wide, kind by kind. `weight` tells how well a place
/// suits the kind of an index, from 0 to 1.
///
/// A thing that gives way to an earlier one still keeps later ones off, or the margin would grow with every kind.
pub fn fill(kinds: &[Kind], area: Area, weight: &impl Fn(usize, [f64; 2]) -> f32) -> Vec<Placed> {
    let (mut placed, mut crowds) = (Vec::new(), Vec::<(&Kind, Crowd)>::new());
    for (index, kind) in kinds.iter().enumerate() {
        let reach = reach_of(kinds, index);
        // A hair more, for rounding.
        let Some(wide) = area.widened(1.001 * reach).within(&kind.bounds) else { continue };
        let suited = |spot: Spot| Some((spot, kind.density * weight(index, spot.place))).filter(|own| own.1 > 0.0);
        let (spots, weights): (Vec<_>, Vec<_>) =
            spots(&wide, kind.spacing, kind.seed).into_iter().filter_map(suited).unzip();
        let mut crowd = (reach > 0.0 && !spots.is_empty()).then(|| Crowd::new(&wide, reach.max(kind.spacing)));
        for ((spot, weight), rank) in spots.iter().zip(weights).zip(clumps::ranks(kind, &spots)) {
            if share(spot.bits, 0) >= clumps::chance(kind, weight, rank) {
                continue;
            }
            crowd.iter_mut().for_each(|own| own.add(spot.place));
            let is_in_the_way =
                |(earlier, own): &(&Kind, Crowd)| own.has_any_within(earlier.clearance_for(kind), spot.place);
            if area.holds(spot.place) && !crowds.iter().any(is_in_the_way) {
                placed.push(posed(index, kind, spot));
            }
        }
        crowds.extend(crowd.map(|own| (kind, own)));
    }
    placed
}

/// One of the four numbers from 0 up to 1 that random bits give.
#[inline]
fn share(bits: u64, which: u32) -> f32 {
    f32::from((bits >> (16 * which)) as u16) / 65536.0
}

/// Its numbers are short in text.
fn posed(index: usize, kind: &Kind, spot: &Spot) -> Placed {
    let bits = stirred(spot.bits);
    let between = |[least, most]: [f32; 2], which: u32, per_unit: f32| {
        let whole = ((least + (most - least) * share(bits, which)) * per_unit) as u64;
        (whole as f32 / per_unit).max(least).min(most)
    };
    Placed {
        kind: index,
        place: spot.place,
        yaw: between([0.0, 360.0], 0, 10.0),
        scale: between(kind.scale, 1, 1000.0),
        tilt: between(kind.tilt, 2, 10.0),
    }
}
