//! A source is given what the stages before it make on a base grid of its own, and can then give any part of the map.

use super::{Kept, Water};
use crate::Error;
use crate::masks::{Masks, Traced, Traces};
use crate::parameters::Cost;
use crate::setting::{Placement, Setting};
use heightmap_climate::Climate;
use heightmap_field::{Axis, Cache, Cancelled, Grid, HeightField, Progress, Sample};
use std::sync::Arc;

pub trait SourceStep: Sync {
    /// Once it is resolved.
    fn base(&self) -> Option<&Base>;

    /// What its samples have for masks.
    fn traced(&self) -> Traced;

    /// The height of its sea, or minus infinity, if colours and exports are to go by it.
    fn sea_level(&self) -> Option<f32> {
        None
    }

    /// Without that of the stages before it.
    fn cost_of_preparing(&self) -> Cost;

    /// Does all that takes the whole map, and leaves it in its base.
    fn prepare(&self, ground: HeightField, progress: Progress) -> Result<(), Error>;

    /// It must have been prepared.
    fn sample(&self, query: &Query, progress: Progress) -> Result<Sample, Cancelled>;

    /// Its rivers, and the lakes of a sample of the grid.
    fn water(&self, grid: &Grid, sample: Sample) -> Option<Water>;
}

/// What a source is asked for.
pub struct Query<'a> {
    /// It is every pair of these, which must not fall.
    pub xs: &'a [f64],
    pub zs: &'a [f64],
    /// The spacing of its cells says how fine the ground is to be. It need not be the job's.
    pub grid: &'a Grid,
    pub wants: Wants,
    /// The world's. A source keeps only types of its own in it.
    pub cache: Option<&'a Cache>,
}

/// What a [`Sample`] is to have besides heights.
#[derive(Clone, Copy, Default)]
pub struct Wants {
    pub traces: bool,
    /// Where rivers and lakes are.
    pub water: bool,
    /// How high their water stands.
    pub surface: bool,
}

impl Wants {
    /// All about the water.
    pub fn of_water(traces: bool) -> Self {
        Self { traces, water: true, surface: true }
    }
}

/// A source's own grid, and what it has made on it.
#[derive(Clone, Debug)]
pub struct Base {
    pub setting: Setting,
    pub kept: Kept,
    /// That of the stages before it, which holds after it too.
    pub given_climate: Kept,
}

impl Base {
    /// With `cells` from end to end of the longer side, and cells that are about square.
    pub fn of_cells(cells: usize, of_map: &Setting) -> Self {
        let axis = |map: Axis| {
            let count = (libm::round(map.size / of_map.longer_side() * cells as f64) as usize).max(2) + 1;
            Axis { cells_in_map: count, first_cell: 0, cell_count: count, ..map }
        };
        let grid = Grid { x: axis(of_map.grid.x), z: axis(of_map.grid.z) };
        let setting = Setting { grid, placement: Placement::Alone, ..of_map.clone() };
        Self { setting, kept: Kept::default(), given_climate: Kept::default() }
    }

    pub fn climate(&self) -> Option<Arc<Climate>> {
        Option::clone(&*self.given_climate.made()?)
    }

    /// Of a mask on the ground that it is given.
    pub fn weights(&self, mask: &Masks, ground: &HeightField, progress: Progress) -> Result<Vec<f32>, Cancelled> {
        mask.weights_of_map(ground, &Traces::default().under(self.climate()), &self.setting.grid, progress.part(0.0))
    }

    /// The cells of `grid`, in its own.
    pub fn cell_size(&self, grid: &Grid) -> [f64; 2] {
        let own = &self.setting.grid;
        [grid.x.spacing() / own.x.spacing(), grid.z.spacing() / own.z.spacing()]
    }
}
