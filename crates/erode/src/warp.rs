//! A smooth shift of each point of a sheet.

use crate::rules::{Rules, Stream};
use heightmap_field::lower;
use heightmap_noise::{Basis, Noise, mix_seed};
use heightmap_sheet::{Sheet, catmull_rom, noise_over};

/// The shifts along x and z.
pub struct Warp([Sheet; 2]);

impl Warp {
    pub fn new(sheet: &Sheet, rules: &Rules) -> Self {
        let (area, most_cells) = (sheet.area(), 1.6 * lower(3.0 * rules.depth, 1.0));
        Self([0, 1].map(|axis| {
            let noise = Noise::new(Basis::Simplex, mix_seed(rules.seed_of(Stream::Warp), axis));
            let shifts = noise_over(noise.with_frequency(0.07).with_octaves(2), &area, 1.0);
            sheet.with(|cell| shifts[cell] * most_cells)
        }))
    }

    fn shifted(&self, place: [f64; 2], as_at: [f64; 2], sign: f32) -> [f64; 2] {
        [0, 1].map(|axis| place[axis] + f64::from(sign * self.0[axis].at(as_at, catmull_rom)))
    }

    pub fn apply(&self, sheet: &Sheet) -> Sheet {
        sheet.with(|cell| sheet.at(self.shifted(sheet.place(cell), sheet.place(cell), 1.0), catmull_rom))
    }

    /// What [`Self::apply`] turns into `sheet`.
    pub fn undo(&self, sheet: &Sheet) -> Sheet {
        let source = |place: [f64; 2]| (0..4).fold(place, |guess, _| self.shifted(place, guess, -1.0));
        sheet.with(|cell| sheet.at(source(sheet.place(cell)), catmull_rom))
    }
}
