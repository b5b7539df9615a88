//! Level ground to build on.

use super::{Action, Canvas, MapStep, Step};
use crate::Error;
use crate::parameters::{Cost, parameters};
use crate::tile::{Tile, TileStep};
use heightmap_field::{Grid, HeightRange, Progress};
use rayon::prelude::*;

parameters! {
    /// Levels the ground under its mask. Local if it has a `height`.
    pub struct Flatten {
        /// In world units. By default, the ground's mean, weighted by the mask.
        height: Option<f64> = None, within(-1e9, 1e9);
    }
}

impl Step for Flatten {
    fn reach(&self, before: HeightRange) -> HeightRange {
        self.height.map_or(before, |height| HeightRange::new(height, height))
    }

    fn cost(&self, grid: &Grid) -> Cost {
        Cost::per_cell(grid.cell_count(), 0.0, 1.0)
    }

    fn action(&self) -> Action<'_> {
        if self.height.is_some() { Action::Local(self) } else { Action::Global(self) }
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
        let add = |(sum, total): (f64, f64), (more, weight): (f64, f64)| (sum + more, total + weight);
        let of_row = |row: usize| {
            let weights =
                weights.iter().skip(row * field.columns).map(|&weight| f64::from(weight)).chain(std::iter::repeat(1.0));
            field
                .row(row)
                .iter()
                .zip(weights)
                .map(|(&height, weight)| (f64::from(height) * weight, weight))
                .fold((0.0, 0.0), add)
        };
        // The rows are added in order, whatever the threads.
        let rows: Vec<_> = (0..field.rows).into_par_iter().map(of_row).collect();
        let (sum, total) = rows.into_iter().fold((0.0, 0.0), add);
        if total > 0.0 {
            field.heights.fill((sum / total) as f32);
        }
        Ok(progress.advance(1.0)?)
    }
}
