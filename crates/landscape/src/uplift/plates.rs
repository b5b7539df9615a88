//! Plates, one in each square of a lattice, and what is raised where two meet. Lengths are in squares.

use heightmap_field::{distance, higher, smoothstep};
use heightmap_noise::mix_seed;

/// Nothing is raised further from a border than this.
const REACH: f32 = 0.5;

#[derive(Clone, Copy)]
struct Plate {
    middle: [f64; 2],
    drift: [f32; 2],
    name: u64,
}

/// What the borders near a place do to it, each from 0 to 1.
#[derive(Default)]
pub struct Borders {
    pub range: f32,
    /// Behind a range, on the plate that rides up.
    pub plateau: f32,
    /// The stumps of a range where plates met long ago.
    pub hills: f32,
    /// In which a range's ridges lie side by side.
    pub folds: f32,
}

/// From -1 to 1.
fn chance(name: u64, which: u32) -> f32 {
    f32::from((name >> (16 * which)) as u16) / 32768.0 - 1.0
}

/// Those about one square.
pub struct Plates {
    square: [i64; 2],
    near: Vec<Plate>,
}

impl Plates {
    pub fn about(place: [f64; 2], seed: u64) -> Self {
        let square = place.map(|own| own.floor() as i64);
        let plate = |index: i64| {
            let own = [square[0] + index % 5 - 2, square[1] + index / 5 - 2];
            let name = mix_seed(mix_seed(seed, own[0] as u64), own[1] as u64);
            let middle = [0, 1].map(|axis| own[axis] as f64 + 0.5 + 0.4 * f64::from(chance(name, axis as u32)));
            Plate { middle, drift: [chance(name, 2), chance(name, 3)], name }
        };
        Self { square, near: (0..25).map(plate).collect() }
    }

    pub fn covers(&self, place: [f64; 2]) -> bool {
        self.square == place.map(|own| own.floor() as i64)
    }

    /// `width` scales the ranges, and `sway` moves their ridges.
    pub fn borders_at(&self, place: [f64; 2], width: f32, sway: f32) -> Borders {
        let distances: [f32; 25] = std::array::from_fn(|index| distance(self.near[index].middle, place) as f32);
        let nearest = distances.iter().copied().fold(f32::MAX, f32::min);
        let (mut close, mut count) = ([0; 25], 0);
        for (index, &distance) in distances.iter().enumerate() {
            close[count] = index;
            count += usize::from(distance < nearest + 2.0 * REACH);
        }
        let (close, mut borders) = (&close[..count], Borders::default());
        for (&one, &other) in close.iter().flat_map(|one| close.iter().map(move |other| (one, other))) {
            let (upper, under) = (self.near[one], self.near[other]);
            // A border fades where a third plate is nearer than both.
            let own = smoothstep(1.0 - (distances[one].min(distances[other]) - nearest) / 0.2);
            if upper.name <= under.name || own == 0.0 {
                continue;
            }
            let apart = distance(upper.middle, under.middle) as f32;
            let closing = |axis: usize| {
                (upper.drift[axis] - under.drift[axis]) * (under.middle[axis] - upper.middle[axis]) as f32
            };
            let (closing, name) = ((closing(0) + closing(1)) / apart, mix_seed(upper.name, under.name));
            let inland = 0.5 * (distances[other] - distances[one]);
            let across = inland / (width * (0.1 + 0.03 * chance(name, 0)));
            let (young, crest) = (own * smoothstep(0.55 + 0.9 * closing), smoothstep(1.35 - 1.1 * across.abs()));
            if young * crest > borders.range {
                let wave = (1.1 * across + sway).rem_euclid(1.0);
                (borders.range, borders.folds) = (young * crest, smoothstep((2.0 * wave - 1.0).abs()));
            }
            let behind = smoothstep(inland / 0.04)
                * smoothstep((0.3 * width - inland) / 0.12)
                * smoothstep((REACH - inland) / 0.1);
            borders.plateau = higher(borders.plateau, young * behind * smoothstep(0.3 + 1.5 * chance(name, 1)));
            borders.hills =
                higher(borders.hills, own * smoothstep(1.0 - 0.6 * across.abs()) * smoothstep(0.5 + chance(name, 2)));
        }
        borders
    }
}
