//! Stages that would need the whole map, but are fitted to it once, and are then local.

use super::{Query, Wants};
use crate::masks::Masks;
use crate::parameters::Cost;
use heightmap_climate::Climate;
use heightmap_design::Route;
use heightmap_field::{Axis, Cancelled, Grid, Progress, Sample};
use std::sync::Arc;

pub trait FittedStep: Sync {
    fn is_fitted(&self) -> bool;

    fn cost_of_fitting(&self) -> Cost;

    fn fit(&self, site: &Site, progress: Progress) -> Result<(), Cancelled>;

    /// Whether it must know the distances to water there.
    fn minds_water(&self, _query: &Query) -> bool {
        false
    }

    fn apply(
        &self,
        query: &Query,
        water_distances: &[f32],
        heights: &mut [f32],
        progress: Progress,
    ) -> Result<(), Cancelled>;

    fn route(&self) -> Option<Arc<Route>> {
        None
    }

    fn climate(&self) -> Option<Arc<Climate>> {
        None
    }
}

/// What the stages before it make, on any part of the map with cells of any size.
pub trait EarlierGround {
    fn sample_of(&self, grid: &Grid, wants: Wants, progress: Progress) -> Result<Sample, Cancelled>;

    fn weights_of(&self, grid: &Grid, mask: &Masks, progress: Progress) -> Result<Vec<f32>, Cancelled>;
}

/// What a stage is fitted to.
pub struct Site<'a> {
    /// The job's.
    pub grid: &'a Grid,
    pub ground: &'a dyn EarlierGround,
    pub mask: Option<&'a Masks>,
    pub earlier_routes: &'a [Arc<Route>],
}

impl Site<'_> {
    /// The part of the map about two corners, which are measured from its own, with cells of about `cell`.
    pub fn grid_between(&self, [low, high]: [[f64; 2]; 2], cell: f64) -> Grid {
        let map = self.grid;
        let [x, z] = [(map.x, 0), (map.z, 1)].map(|(own, axis)| {
            // Of very narrow cells there would be too many.
            let is_own = cell == map.widest_spacing() && cell <= 4.0 * own.spacing();
            let gaps = if is_own { own.cells_in_map - 1 } else { (own.size / cell).ceil().min(1e9) as usize }.max(1);
            let index = |place: f64| place / own.size * gaps as f64;
            let first = (index(low[axis]) as usize).min(gaps - 1);
            let last = (index(high[axis]).ceil() as usize).clamp(first + 1, gaps);
            Axis { cells_in_map: gaps + 1, first_cell: first, cell_count: last - first + 1, ..own }
        });
        Grid { x, z }
    }
}
