//! Which cells are lakes, and which are rivers.

use crate::drainage::Drainage;
use crate::sea::Sea;
use heightmap_field::{Cancelled, HeightField, Progress};

/// Fixed, so that rivers, `flow` and `basins` choose alike between nearly equal slopes.
pub const ROUTING_SEED: u32 = 0x51CE_B00C;

/// What counts as a river or a lake.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    /// Rivers end at this height.
    pub sea_level: f32,
    /// Cells that must drain through a cell for it to be a river.
    pub min_catchment: u32,
    /// A river's width over the square root of its catchment's area.
    pub width_factor: f64,
    /// A shallower hollow is no lake.
    pub min_lake_depth: f32,
    /// A smaller hollow is no lake.
    pub min_lake_cells: usize,
}

/// A hollow that is full of water.
#[derive(Clone, Debug)]
pub struct Lake {
    /// The height of its surface.
    pub level: f32,
    /// Indices into the field.
    pub cells: Vec<u32>,
}

/// A map's drainage, with its lakes chosen.
pub struct Survey {
    pub rules: Rules,
    pub sea: Sea,
    pub drainage: Drainage,
    pub lakes: Vec<Lake>,
    pub is_lake: Vec<bool>,
}

impl Rules {
    /// In world units.
    pub fn width(&self, catchment: u32, field: &HeightField) -> f64 {
        self.width_factor * (f64::from(catchment) * field.spacing[0] * field.spacing[1]).sqrt()
    }
}

impl Survey {
    pub fn new(field: &HeightField, rules: Rules, can_breach: bool, progress: Progress) -> Result<Self, Cancelled> {
        let sea = Sea::find(field, rules.sea_level, progress)?;
        let (drainage, mut levels) = Drainage::with_water_levels(field, &sea, ROUTING_SEED, progress)?;
        let (mut lakes, mut is_lake) = (Vec::new(), vec![false; levels.len()]);
        for start in 0..levels.len() {
            let level = levels[start];
            if level <= field.heights[start] {
                continue;
            }
            let cells = take_hollow(field, &mut levels, start, progress)?;
            let is_deep = cells.iter().any(|&cell| level - field.heights[cell as usize] >= rules.min_lake_depth);
            let has_river = || cells.iter().any(|&cell| drainage.catchments[cell as usize] >= rules.min_catchment);
            if (is_deep && cells.len() >= rules.min_lake_cells) || (!can_breach && has_river()) {
                cells.iter().for_each(|&cell| is_lake[cell as usize] = true);
                lakes.push(Lake { level, cells });
            }
        }
        Ok(Self { rules, sea, drainage, lakes, is_lake })
    }

    /// Each before the one that it drains to.
    pub fn river_cells(&self, field: &HeightField) -> Vec<u32> {
        let is_river = |&cell: &u32| {
            let cell = cell as usize;
            self.drainage.catchments[cell] >= self.rules.min_catchment
                && !self.is_lake[cell]
                && !self.sea.covers(cell, field.heights[cell])
        };
        self.drainage.downstream_order.iter().copied().filter(is_river).collect()
    }
}

/// The submerged cells connected to `start`, which `levels` then shows as dry.
fn take_hollow(
    field: &HeightField,
    levels: &mut [f32],
    start: usize,
    progress: Progress,
) -> Result<Vec<u32>, Cancelled> {
    let mut cells = vec![start as u32];
    levels[start] = f32::NEG_INFINITY;
    let mut visited = 0;
    while let Some(&cell) = cells.get(visited) {
        progress.check_now_and_then(visited)?;
        visited += 1;
        for other in field.neighbours(cell as usize) {
            if levels[other] > field.heights[other] {
                levels[other] = f32::NEG_INFINITY;
                cells.push(other as u32);
            }
        }
    }
    Ok(cells)
}
