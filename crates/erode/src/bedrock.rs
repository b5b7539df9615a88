//! The rock of the base grid, and what sediment and rivers need to know of it.

use crate::rules::{Rules, Stream};
use heightmap_field::{Cancelled, Progress, higher};
use heightmap_sheet::Sheet;
use heightmap_water::{Drainage, Sea};

pub struct Bedrock {
    pub rules: Rules,
    /// All of it that is at or below the sea's level is sea.
    pub rock: Sheet,
    pub drainage: Drainage,
    /// The usual drop from cell to cell about each.
    pub slopes: Sheet,
    /// Its cells to one of the coarsest grid, along a side.
    pub step: f32,
    /// How far above the sea a beach ends.
    pub berm: f32,
}

impl Bedrock {
    pub fn new(mut rock: Sheet, relief: f32, rules: &Rules, progress: Progress) -> Result<Self, Cancelled> {
        let (sea, step) = (Sea::find(&rock.field, rules.sea_level, progress)?, rules.step() as f32);
        let (drainage, slopes) = rayon::join(
            || Drainage::new(&rock.field, &sea, rules.seed_of(Stream::Routing) as u32, progress),
            || rock.slopes().blurred(2.5 * step, progress),
        );
        for (cell, height) in rock.field.heights.iter_mut().enumerate() {
            *height = if sea.covers(cell, *height) { *height } else { higher(*height, sea.level.next_up()) };
        }
        Ok(Self { rules: *rules, rock, drainage: drainage?, slopes: slopes?, step, berm: 0.0025 * relief })
    }

    /// In cells of the coarsest grid.
    pub fn catchment(&self, cell: usize) -> f32 {
        self.drainage.catchments[cell] as f32 / (self.step * self.step)
    }
}
