//! Turns slopes into steps.

use super::{Action, Context, Step};
use crate::JobError;
use crate::parameters::{Cost, parameters};
use crate::tile::{Tile, TileStep};
use heightmap_field::{Grid, HeightRange, smoothstep};

parameters! {
    /// Turns slopes into level steps with cliffs between them. Local.
    pub struct Terrace {
        /// From one step to the next, in world units. By default, a sixteenth of the range that the earlier stages can
        /// reach.
        step_height: Option<f64> = None, within(1e-6, 1e12);
        /// The share of each step that is level. 1 makes the cliffs vertical.
        sharpness: f64 = 0.5, within(0.0, 1.0);
        /// How much of the change is applied. Below 1, the steps keep some of their slope.
        strength: f64 = 0.85, within(0.0, 1.0);
    }
}

impl Terrace {
    /// It never falls as `height` rises.
    fn terraced(&self, height: f32) -> f32 {
        let step = self.step_height.unwrap_or(1.0) as f32;
        let steps = height / step;
        let below = steps.floor();
        let climb = smoothstep((steps - below - 0.5) / (1.0 - self.sharpness as f32).max(1e-6) + 0.5);
        height * (1.0 - self.strength as f32) + (below + climb) * step * self.strength as f32
    }
}

impl Step for Terrace {
    fn resolve(&mut self, context: &Context) -> Result<(), JobError> {
        self.step_height.get_or_insert((f64::from(context.reach.span()) / 16.0).max(1e-6));
        Ok(())
    }

    fn reach(&self, before: HeightRange) -> HeightRange {
        HeightRange { min: self.terraced(before.min), max: self.terraced(before.max) }
    }

    fn cost(&self, grid: &Grid) -> Cost {
        Cost::per_cell(grid.cell_count(), 0.0, 5.0)
    }

    fn action(&self) -> Action<'_> {
        Action::Local(self)
    }
}

impl TileStep for Terrace {
    fn apply(&self, tile: &mut Tile) {
        tile.heights.iter_mut().for_each(|height| *height = self.terraced(*height));
    }
}
