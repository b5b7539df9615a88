//! The terrain as levels, before anything is cleared.

use crate::Rules;
use crate::bands::{Bands, quantile, samples};
use crate::frame::Frame;
use heightmap_field::{Cancelled, HeightField, Progress};
use heightmap_noise::{Basis, Noise};
use rayon::prelude::*;

/// Smooth noise of about ±1, with features somewhat larger than a start. It roughens every edge that is made here.
pub fn grain(frame: Frame, rules: &Rules, progress: Progress) -> Result<Vec<f32>, Cancelled> {
    const BAND_ROWS: usize = 64;
    let wavelength = (frame.shorter_side() as f64 / 4.5).max(12.0);
    let noise =
        Noise::new(Basis::Simplex, rules.seed).with_frequency(1.0 / wavelength).with_octaves(3).with_persistence(0.3);
    let [xs, ys] = [frame.columns, frame.rows].map(|count| (0..count).map(|index| index as f64).collect::<Vec<_>>());
    let mut grain = vec![0.0; frame.cell_count()];
    grain.par_chunks_mut(BAND_ROWS * xs.len()).zip(ys.par_chunks(BAND_ROWS)).try_for_each(|(band, ys)| {
        noise.fill_grid(&xs, ys, band);
        band.iter_mut().for_each(|value| *value *= 1.5);
        progress.check()
    })?;
    frame.fold(&mut grain, progress)?;
    Ok(grain)
}

/// What is done to terrain that cannot be played on as it is.
#[derive(Clone, Copy)]
pub struct Wear {
    /// As a share of the shorter side.
    pub blur: f64,
    /// How much is added, as a share of the relief.
    pub grain: f32,
}

impl Wear {
    /// A layer's edge may have to cross ground that is exactly level. A trace of grain then says where.
    pub const NONE: Self = Self { blur: 0.0, grain: 0.002 };
}

pub fn levels(
    field: &HeightField,
    wear: Wear,
    grain: &[f32],
    frame: Frame,
    rules: &Rules,
    progress: Progress,
) -> Result<Vec<f32>, Cancelled> {
    let mut field = field.clone();
    field.blur_widely([wear.blur * frame.shorter_side() as f64; 2], progress.part(0.0))?;
    let mut levels = field.heights;
    frame.fold(&mut levels, progress)?;

    let mut some: Vec<f32> = samples(levels.len()).map(|index| levels[index]).collect();
    let [low, middle, high] = [0.02, 0.5, 0.98].map(|share| quantile(&mut some, share));
    let spread = if high - low > 1e-20 { high - low } else { 1.0 };
    levels.iter_mut().zip(grain).for_each(|(level, grain)| *level = (*level - middle) / spread + wear.grain * grain);
    Bands::stretch(&mut levels, rules.layer_shares, progress)?;
    Ok(levels)
}
