//! Sinks the map's edges below the sea.

use super::{Action, Canvas, Context, MapStep, Step};
use crate::parameters::{Cost, parameters};
use crate::{Error, JobError};
use heightmap_field::{Grid, HeightRange, Progress, smoothstep};
use heightmap_noise::{Basis, Noise};
use rayon::prelude::*;

parameters! {
    /// Makes an island of the map: every edge falls below the sea. `depth` and `lift` are shares of the map's range of
    /// heights, or of 1 if it is flat.
    pub struct Island {
        /// The share of the way from the edge to the middle over which the ground rises from the sea floor.
        falloff: f64 = 0.6, within(0.01, 1.0);
        /// How far below the sea the edge lies.
        depth: f64 = 0.4, within(0.001, 10.0);
        /// How far the middle is raised.
        lift: f64 = 0.35, within(0.0, 10.0);
        /// How ragged the outline is. 0 gives a rounded square.
        roughness: f64 = 0.5, within(0.0, 1.0);
        /// Of the outline. By default it comes from the job's seed.
        seed: Option<u64> = None;
    }
}

fn relief(range: HeightRange) -> f32 {
    if range.span() > 0.0 { range.span() } else { 1.0 }
}

impl Step for Island {
    fn resolve(&mut self, context: &Context) -> Result<(), JobError> {
        self.seed.get_or_insert_with(|| context.default_seed());
        Ok(())
    }

    fn reach(&self, before: HeightRange) -> HeightRange {
        let most = before.span().max(1.0);
        HeightRange {
            min: before.min.min(-most * self.depth as f32),
            max: (before.max + most * self.lift as f32).max(0.0),
        }
    }

    fn cost(&self, grid: &Grid) -> Cost {
        Cost::per_cell(grid.cell_count(), 0.0, 10.0)
    }

    fn action(&self) -> Action<'_> {
        Action::Global(self)
    }
}

impl MapStep for Island {
    fn apply(&self, Canvas { field, .. }: &mut Canvas, progress: Progress) -> Result<(), Error> {
        const BAND_ROWS: usize = 16;
        let relief = relief(field.range());
        let (floor, lift) = (-relief * self.depth as f32, relief * self.lift as f32);
        let outline = Noise::new(Basis::Simplex, self.seed.unwrap_or_default()).with_frequency(1.1).with_octaves(6);
        let centred = |count: usize| -> Vec<f64> {
            (0..count)
                .map(|index| (2 * index + 1) as f64 - count as f64)
                .map(|twice| twice / (count - 1).max(1) as f64)
                .collect()
        };
        let (xs, zs) = (centred(field.columns), centred(field.rows));
        field.heights.par_chunks_mut(BAND_ROWS * xs.len()).zip(zs.par_chunks(BAND_ROWS)).try_for_each(
            |(band, band_zs)| {
                let mut wobbles = vec![0.0; band.len()];
                outline.fill_grid(&xs, band_zs, &mut wobbles);
                let places = band_zs.iter().flat_map(|z| xs.iter().map(move |x| (1.0 - x * x) * (1.0 - z * z)));
                for ((height, wobble), centrality) in band.iter_mut().zip(wobbles).zip(places) {
                    // Round near the middle, square and exactly 0 at the edge.
                    let inland = 1.0 - (1.0 - centrality as f32).sqrt();
                    let kept = smoothstep(inland * (1.0 + 1.5 * self.roughness as f32 * wobble) / self.falloff as f32);
                    *height = floor * (1.0 - kept) + (*height + lift) * kept;
                }
                progress.advance(band_zs.len() as f64 / zs.len() as f64)
            },
        )?;
        Ok(())
    }
}
