//! Level ground to build on.

use super::{Action, Canvas, FittedStep, Kept, MapStep, Query, Site, Step, Wants};
use crate::Error;
use crate::masks::{Masks, Traced};
use crate::parameters::{Cost, parameters};
use crate::tile::{Tile, TileStep};
use heightmap_field::{Cancelled, Grid, HeightRange, Progress};
use rayon::prelude::*;

/// Along the longer side of the mask, when it is fitted.
const CELLS_SURVEYED: f64 = 192.0;

parameters! {
    /// Levels the ground under its mask. Local if it has a `height`, or follows `landscape`.
    pub struct Flatten {
        /// In world units. By default, the ground's mean, weighted by the mask.
        height: Option<f64> = None, within(-1e9, 1e9);
        /// The mean, if there is any ground under the mask.
        #[serde(skip)]
        fitted: Option<Kept> = None;
    }
}

impl Step for Flatten {
    fn note_fitting(&mut self, traced: Traced, follows_local: bool) {
        self.fitted = (traced == Traced::Streams && follows_local && self.height.is_none()).then(Kept::default);
    }

    fn reach(&self, before: HeightRange) -> HeightRange {
        self.height.map_or(before, |height| HeightRange::new(height, height))
    }

    fn cost(&self, grid: &Grid) -> Cost {
        Cost::per_cell(grid.cell_count(), 0.0, 1.0)
    }

    fn action(&self) -> Action<'_> {
        match (self.height, &self.fitted) {
            (Some(_), _) => Action::Local(self),
            (None, Some(_)) => Action::Fitted(self),
            (None, None) => Action::Global(self),
        }
    }
}

impl TileStep for Flatten {
    fn apply(&self, tile: &mut Tile) {
        tile.heights.fill(self.height.unwrap_or_default() as f32);
    }
}

impl MapStep for Flatten {
    fn apply(&self, canvas: &mut Canvas, progress: Progress) -> Result<(), Error> {
        self.apply_under(&[], canvas, progress)
    }

    fn apply_under(&self, weights: &[f32], Canvas { field, .. }: &mut Canvas, progress: Progress) -> Result<(), Error> {
        mean(&field.heights, weights, field.columns).into_iter().for_each(|mean| field.heights.fill(mean));
        Ok(progress.advance(1.0)?)
    }
}

impl FittedStep for Flatten {
    fn is_fitted(&self) -> bool {
        self.fitted.as_ref().is_some_and(Kept::is_made)
    }

    fn cost_of_fitting(&self) -> Cost {
        Cost { bytes: 0.0, nanoseconds: 5e7 }
    }

    /// On cells of its own, so that the level is the same on a map of any size.
    fn fit(&self, site: &Site, progress: Progress) -> Result<(), Cancelled> {
        let Grid { x, z } = *site.grid;
        let bounds = site.mask.map_or([[f64::MIN; 2], [f64::MAX; 2]], Masks::bounds);
        let [low, high] =
            bounds.map(|own| [(x, own[0]), (z, own[1])].map(|(axis, own)| (own - axis.origin).clamp(0.0, axis.size)));
        let extent = (high[0] - low[0]).max(high[1] - low[1]).max(1e-6 * x.size.max(z.size));
        let grid = site.grid_between([low, high], extent / CELLS_SURVEYED);
        let heights = site.ground.sample_of(&grid, Wants::default(), progress)?.heights;
        let weights = site.mask.map(|mask| site.ground.weights_of(&grid, mask, progress.part(0.0))).transpose()?;
        let mean = mean(&heights, &weights.unwrap_or_default(), grid.columns());
        self.fitted.iter().for_each(|own| own.keep(mean));
        Ok(())
    }

    fn apply(&self, _: &Query, _: &[f32], heights: &mut [f32], progress: Progress) -> Result<(), Cancelled> {
        let mean = self.fitted.as_ref().and_then(|own| *own.made::<Option<f32>>()?);
        mean.into_iter().for_each(|mean| heights.fill(mean));
        progress.advance(1.0)
    }
}

/// With no weights, all count alike.
fn mean(heights: &[f32], weights: &[f32], columns: usize) -> Option<f32> {
    let add = |(sum, total): (f64, f64), (more, weight): (f64, f64)| (sum + more, total + weight);
    let of_row = |(row, heights): (usize, &[f32])| {
        let weights = weights.iter().skip(row * columns).map(|&weight| f64::from(weight)).chain(std::iter::repeat(1.0));
        heights.iter().zip(weights).map(|(&height, weight)| (f64::from(height) * weight, weight)).fold((0.0, 0.0), add)
    };
    // The rows are added in order, whatever the threads.
    let rows: Vec<_> = heights.par_chunks(columns).enumerate().map(of_row).collect();
    let (sum, total) = rows.into_iter().fold((0.0, 0.0), add);
    (total > 0.0).then(|| (sum / total) as f32)
}
