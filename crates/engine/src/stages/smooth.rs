//! A Gaussian blur, or a bilateral filter that keeps cliffs.

use super::{Action, Canvas, MapStep, Step};
use crate::Error;
use crate::parameters::{Cost, parameters};
use heightmap_field::{Grid, Progress};

parameters! {
    /// Blurs the map.
    pub struct Smooth {
        /// How far the blur reaches, in cells. The Gaussian's standard deviation is half of this.
        radius: usize = 3, within(1, 128);
        /// Keeps cliffs sharp, by ignoring neighbours at a very different height.
        preserve_edges: bool = false;
        /// With `preserve_edges`, neighbours this far above or below count for nothing, in world units. By default, a
        /// twentieth of the map's range.
        edge_height: Option<f64> = None, within(1e-6, 1e12);
    }
}

impl Step for Smooth {
    fn cost(&self, grid: &Grid) -> Cost {
        let taps = (2 * self.radius + 1) as f64;
        Cost::per_cell(grid.cell_count(), 4.0, if self.preserve_edges { taps * taps } else { taps })
    }

    fn action(&self) -> Action<'_> {
        Action::Global(self)
    }
}

impl MapStep for Smooth {
    fn apply(&self, Canvas { field, .. }: &mut Canvas, progress: Progress) -> Result<(), Error> {
        if self.preserve_edges {
            let edge = self.edge_height.map_or_else(|| field.range().span() / 20.0, |height| height as f32).max(1e-6);
            Ok(field.blur_within_edges(self.radius, edge, progress)?)
        } else {
            Ok(field.blur(self.radius, progress)?)
        }
    }
}
