//! Beds of hard and soft rock. Height within the beds is `h + dip`, and each pair of beds bends that to a slope of scree
//! under a cliff. Nothing rough is added afterwards, so the cliffs run unbroken.

use heightmap_field::{higher, smoothstep};
use heightmap_noise::{Basis, Noise, mix_seed};

/// So many thicknesses up, an f64 cannot tell one bed from the next.
const MOST_LEVEL: f64 = (1u64 << 52) as f64;

/// A stack of beds.
#[derive(Clone, Copy, Debug)]
pub struct Strata {
    /// Of a soft bed and the hard one on it together, on average.
    pub thickness: f64,
    /// From 0 to 1.
    pub strength: f32,
    /// The beds' usual rise over run.
    pub dip: f64,
    /// How far it is from one fold to the next.
    pub fold_size: f64,
    /// Nothing at or below this changes.
    pub sea_level: f32,
    /// Of the beds and the folds.
    pub seed: u64,
}

impl Strata {
    /// No height rises further than this.
    pub fn most_change(&self) -> f64 {
        1.2 * self.thickness
    }

    /// For the heights at every pair of `xs` and `zs`. `spare` is as long, and is overwritten.
    pub fn apply(&self, xs: &[f64], zs: &[f64], heights: &mut [f32], spare: &mut [f32]) {
        let folds = Noise::new(Basis::Perlin, self.seed).with_frequency(self.fold_size.recip());
        folds.with_octaves(3).with_persistence(0.3).fill_grid(xs, zs, spare);
        let (lift, most) = (self.dip * self.fold_size, self.most_change() as f32);
        let mut pair = self.pair(0);
        for (height, &fold) in heights.iter_mut().zip(&*spare) {
            let level = (f64::from(*height) + f64::from(fold) * lift) / self.thickness;
            if level.abs() >= MOST_LEVEL {
                continue;
            }
            if !(pair.bottom..pair.top).contains(&level) {
                let index = level.floor() as i64;
                pair = self
                    .pair(index + i64::from(level >= self.bottom(index + 1)) - i64::from(level < self.bottom(index)));
            }
            let share = ((level - pair.bottom) / (pair.top - pair.bottom)) as f32;
            let change = (pair.profile(share) - share) * ((pair.top - pair.bottom) * self.thickness) as f32;
            *height +=
                change.clamp(0.0, most) * self.strength * smoothstep(higher(*height - self.sea_level, 0.0) / most);
        }
    }

    /// From 0 to 1.
    fn random(&self, index: i64, stream: u64) -> f32 {
        (mix_seed(self.seed.wrapping_add(stream), index as u64) >> 40) as f32 / (1 << 24) as f32
    }

    /// In thicknesses.
    fn bottom(&self, index: i64) -> f64 {
        index as f64 + 0.7 * f64::from(self.random(index, 1) - 0.5)
    }

    fn pair(&self, index: i64) -> Pair {
        Pair { bottom: self.bottom(index), top: self.bottom(index + 1), cliff: 0.35 + 0.35 * self.random(index, 2) }
    }
}

struct Pair {
    bottom: f64,
    top: f64,
    /// The hard bed's share.
    cliff: f32,
}

impl Pair {
    /// From 0 to 1: the cliff, a bench, and scree that steepens to the next cliff. It never falls, and is never below
    /// `share`: ground that sank would leave moats beside whatever a mask spares.
    fn profile(&self, share: f32) -> f32 {
        let width = 0.3 * self.cliff;
        higher((1.0 - self.cliff) * share * (0.3 + 0.7 * share) + self.cliff * smoothstep(share / width), share)
    }
}
