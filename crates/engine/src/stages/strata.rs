//! Bands of cliffs.

use super::{Action, Context, SeaLevel, Step};
use crate::JobError;
use crate::amount::Amount;
use crate::masks::{Masks, Traced};
use crate::parameters::{Cost, parameters, typed};
use crate::tile::{Tile, TileStep};
use heightmap_erode::Strata;
use heightmap_field::{Grid, HeightRange, higher};
use serde_json::json;

parameters! {
    /// Uneven beds of hard and soft rock, which dip, and give unbroken bands of cliffs. After `landscape` or `erode`, its default mask
    /// spares the sediment and the rivers. Local.
    pub struct Beds {
        /// From one cliff's top to the next, on average, in world units. By default, a twelfth of the range that the
        /// earlier stages can reach above the sea.
        thickness: Option<f64> = None, within(1e-6, 1e12);
        /// How much harder the hard beds are.
        strength: f64 = 0.8, within(0.0, 1.0);
        /// How far the beds usually slope, in degrees.
        dip: f64 = 1.5, within(0.0, 45.0);
        /// How far it is from one fold of the beds to the next.
        fold_size: Amount = Amount::Percent(60.0), within(1e-3, 1e12);
        /// The sea, whose floor and shore stay as they are: `true` for one at height 0, a number for one at that height,
        /// `false` for none.
        sea_level: SeaLevel = SeaLevel::AtZero(true);
        /// Of the beds. By default it comes from the job's seed.
        seed: Option<u64> = None;
        #[serde(skip)]
        resolved: Option<Strata> = None;
    }
}

impl Step for Beds {
    fn resolve(&mut self, context: &Context) -> Result<(), JobError> {
        let (reach, sea_level) = (context.reach, self.sea_level.height());
        self.resolved = Some(Strata {
            thickness: *self
                .thickness
                .get_or_insert((f64::from(reach.max - higher(reach.min, sea_level)) / 12.0).max(1e-6)),
            strength: self.strength as f32,
            dip: libm::tan(self.dip.to_radians()),
            fold_size: context.setting.length(self.fold_size),
            sea_level,
            seed: *self.seed.get_or_insert_with(|| context.default_seed()),
        });
        Ok(())
    }

    fn default_mask(&self, context: &Context) -> Option<Masks> {
        let bare = json!({ "sediment": { "to": 0, "falloff": 0.12 * self.thickness? } });
        typed(bare).ok().filter(|_| context.traced != Traced::Nothing)
    }

    fn reach(&self, before: HeightRange) -> HeightRange {
        HeightRange { max: before.max + self.resolved.map_or(0.0, |own| own.most_change() as f32), ..before }
    }

    fn cost(&self, grid: &Grid) -> Cost {
        Cost::per_cell(grid.cell_count(), 0.0, 12.0)
    }

    fn action(&self) -> Action<'_> {
        Action::Local(self)
    }
}

impl TileStep for Beds {
    fn apply(&self, tile: &mut Tile) {
        let [spare] = tile.scratch.buffers(tile.heights.len());
        self.resolved.inspect(|strata| strata.apply(tile.xs, tile.zs, tile.heights, spare));
    }
}
