//! Rivers and lakes.

use super::water::Water;
use super::{Action, Canvas, MapStep, SeaLevel, Step};
use crate::Error;
use crate::parameters::{Cost, choices, parameters};
use heightmap_field::{Grid, HeightField, HeightRange, Progress, higher};
use heightmap_water::{Rules, Waterways};

choices! {
    pub enum Lakes {
        Keep,
        Breach,
    }
}

parameters! {
    /// Rivers, in channels that widen downstream, and lakes. Every river only descends, and ends in the sea, a lake,
    /// another river or the border.
    pub struct Rivers {
        /// A river starts where this share of the map, and at least four cells, drain through one cell.
        min_catchment: f64 = 0.0005, within(1e-7, 1.0);
        /// A river's width, over the square root of the area that it drains.
        width_factor: f64 = 0.02, within(0.0, 0.2);
        /// How deep the largest river cuts, in world units. By default, 0.5% of the land's range of heights.
        depth: Option<f64> = None, within(0.0, 1e6);
        /// `keep` leaves the larger hollows as lakes. `breach` cuts a way out of every hollow that a river enters.
        lakes: Lakes = Lakes::Keep;
        /// A shallower hollow is no lake, in world units. By default, 0.5% of the land's range of heights.
        min_lake_depth: Option<f64> = None, within(0.0, 1e6);
        /// A hollow that covers a smaller share of the map is no lake.
        min_lake_area: f64 = 0.0002, within(0.0, 1.0);
        /// Makes rivers and lakes Water in the `tiler` format's layer bytes, which otherwise follow height alone.
        mark_water: bool = false;
        /// The sea: `true` for one at height 0, a number for one at that height, `false` for none.
        sea_level: SeaLevel = SeaLevel::AtZero(true);
    }
}

impl Rivers {
    pub fn rules(&self, field: &HeightField) -> Rules {
        let cells = field.heights.len() as f64;
        Rules {
            sea_level: self.sea_level.height(),
            min_catchment: ((self.min_catchment * cells) as u32).max(4),
            width_factor: self.width_factor,
            min_lake_depth: if self.lakes == Lakes::Keep {
                self.depth_or_default(self.min_lake_depth, field)
            } else {
                f32::INFINITY
            },
            min_lake_cells: (self.min_lake_area * cells) as usize,
        }
    }

    fn depth_or_default(&self, given: Option<f64>, field: &HeightField) -> f32 {
        if let Some(depth) = given {
            return depth as f32;
        }
        let range = field.range();
        0.005 * higher(range.max - higher(range.min, self.sea_level.height()), 0.0)
    }
}

impl Step for Rivers {
    fn reach(&self, before: HeightRange) -> HeightRange {
        let deepest = self.depth.map_or(0.005 * before.span(), |depth| depth as f32);
        HeightRange { min: before.min.min(higher(before.min - deepest, self.sea_level.height())), ..before }
    }

    fn cost(&self, grid: &Grid) -> Cost {
        Cost::per_cell(grid.cell_count(), 32.0, 120.0)
    }

    fn action(&self) -> Action<'_> {
        Action::Global(self)
    }
}

impl MapStep for Rivers {
    fn apply(&self, canvas: &mut Canvas, progress: Progress) -> Result<(), Error> {
        self.apply_under(&[], canvas, progress)
    }

    fn apply_under(
        &self,
        weights: &[f32],
        Canvas { field, water, .. }: &mut Canvas,
        progress: Progress,
    ) -> Result<(), Error> {
        let (rules, depth) = (self.rules(field), self.depth_or_default(self.depth, field));
        *water = Some(
            Water::traced(Waterways::carve(field, rules, depth, progress)?, rules, self.mark_water).within(weights),
        );
        Ok(())
    }
}
