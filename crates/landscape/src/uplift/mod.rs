//! Rough shapes for the landscape to carve: how high the land would stand with no valleys in it.
//!
//! Each has features of a real size. A world that is too small for them gets smaller and lower ones.

mod continents;
mod plates;
mod shores;

use heightmap_field::{Cancelled, Progress, smoothstep};
use heightmap_noise::{Basis, Noise, mix_seed};
use rayon::prelude::*;

/// What kind of land is lifted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Country {
    /// High ground everywhere, in massifs.
    Mountains,
    /// Hills, low plateaus and plains, about one broad valley that crosses the map.
    Valley,
    /// Mountains that end at a sea along one side, with islands off them.
    Coast,
    /// One island, with bays and headlands.
    Island,
    /// Land in an ocean, with shelves, and with ranges where plates meet.
    Continents,
}

/// A country in a world of some size.
#[derive(Clone, Copy, Debug)]
pub struct Uplift {
    /// Its kind.
    pub country: Country,
    /// Along x and z.
    pub size: [f64; 2],
    /// No ground is higher, and no sea deeper.
    pub height: f32,
    /// Of its shapes.
    pub seed: u64,
}

impl Country {
    /// Whether any of it lies below the sea.
    pub fn has_sea(self) -> bool {
        !matches!(self, Self::Mountains | Self::Valley)
    }

    /// What suits a world with this longer side.
    pub fn height_for(self, side: f64) -> f64 {
        let toward = |most: f64, slope: f64| most * slope * side / libm::hypot(most, slope * side);
        match self {
            Self::Mountains => toward(3400.0, 0.22),
            Self::Coast => toward(1900.0, 0.14),
            Self::Island => toward(2200.0, 0.13),
            Self::Valley => toward(420.0, 0.035),
            Self::Continents => toward(5600.0 * libm::pow(side / 4e6, 0.2).min(1.0), 0.05),
        }
    }
}

/// One row of the map.
struct Row<'a> {
    uplift: &'a Uplift,
    xs: &'a [f64],
    z: f64,
}

impl Row<'_> {
    /// From about -1 to 1, with about `size` from one top to the next.
    fn noise(&self, which: u64, size: f64, octaves: u32, persistence: f64) -> Vec<f32> {
        let noise = Noise::new(Basis::Simplex, mix_seed(self.uplift.seed, which)).with_frequency(0.7 / size);
        let mut values = vec![0.0; self.xs.len()];
        // Noise is 0 at its origin, which would show in every world's corner.
        let xs: Vec<_> = self.xs.iter().map(|x| x + 7.37 * size).collect();
        noise.with_octaves(octaves).with_persistence(persistence).fill_grid(&xs, &[self.z + 3.71 * size], &mut values);
        values.iter().map(|own| 1.6 * own).collect()
    }

    /// A place from -0.5 to 0.5: along the longer side, either way, and across it.
    fn turned(&self, index: usize) -> [f32; 2] {
        let (uplift, [x, z]) = (self.uplift, self.uplift.size);
        let is_along_x = if x == z { uplift.chance(0) > 0.0 } else { x > z };
        let place = [self.xs[index] / x, self.z / z].map(|own| own as f32 - 0.5);
        [place[usize::from(!is_along_x)] * uplift.chance(1).signum(), place[usize::from(is_along_x)]]
    }

    fn mountains(&self) -> Vec<f32> {
        let side = self.uplift.side();
        let (massifs, regions) =
            (self.noise(0, side.min(16_000.0), 4, 0.45), self.noise(1, (0.6 * side).max(60_000.0), 2, 0.5));
        let variety = 0.45 * smoothstep(side as f32 / 100_000.0);
        // Where noise crosses 0 it draws long lines, which rivers can follow.
        let troughs = self.noise(2, 1.3 * side.min(16_000.0), 2, 0.3);
        let height = |index: usize| {
            let trough = 1.0 - 0.5 * smoothstep(1.0 - 1.6 * troughs[index].abs());
            (0.76 + 0.17 * massifs[index]) * trough * (1.0 - variety * smoothstep(0.4 - 0.6 * regions[index]))
        };
        (0..self.xs.len()).map(height).collect()
    }

    fn valley(&self) -> Vec<f32> {
        let (uplift, side) = (self.uplift, self.uplift.side());
        let size = side.min(16_000.0);
        let (bends, hills, tables) =
            (self.noise(0, 0.8 * side, 2, 0.4), self.noise(1, 0.6 * size, 4, 0.5), self.noise(2, size, 4, 0.45));
        let height = |index: usize| {
            let [along, across] = self.turned(index);
            let away = (across + 0.3 * uplift.chance(2) * along + 0.13 * bends[index]).abs();
            let upland = 0.07 + 0.4 * smoothstep(0.45 + 0.55 * hills[index]) * smoothstep(0.9 - tables[index]);
            let upland = upland + 0.42 * smoothstep(0.3 + 2.5 * tables[index]) + 0.25 * away;
            0.05 + 0.04 * along + upland * smoothstep(away * 5.0 - 0.1)
        };
        (0..self.xs.len()).map(height).collect()
    }
}

impl Uplift {
    fn side(&self) -> f64 {
        self.size[0].max(self.size[1])
    }

    /// From -1 to 1.
    fn chance(&self, which: u64) -> f32 {
        (mix_seed(self.seed, 10 + which) >> 40) as f32 / (1 << 23) as f32 - 1.0
    }

    /// Fills `heights` with a row for each of `zs`. Positions are from the map's corner.
    pub fn fill(&self, xs: &[f64], zs: &[f64], heights: &mut [f32], progress: Progress) -> Result<(), Cancelled> {
        let lowest = if self.country.has_sea() { -1.0 } else { 0.0 };
        heights.par_chunks_mut(xs.len()).zip(zs).try_for_each(|(heights, &z)| {
            let row = Row { uplift: self, xs, z };
            let shares = match self.country {
                Country::Mountains => row.mountains(),
                Country::Valley => row.valley(),
                Country::Coast => row.coast(),
                Country::Island => row.island(),
                Country::Continents => row.continents(),
            };
            heights.iter_mut().zip(shares).for_each(|(height, share)| *height = self.height * share.clamp(lowest, 1.0));
            progress.advance(1.0 / zs.len() as f64)
        })
    }
}
