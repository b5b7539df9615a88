//! Sand that the wind has heaped.

use super::{Action, Context, Generator, Step};
use crate::JobError;
use crate::amount::Amount;
use crate::parameters::{Cost, parameters};
use crate::tile::{Tile, TileStep};
use heightmap_field::{Grid, HeightRange};

parameters! {
    /// Crests across the wind that fork and merge, each with a gentle back and a slip face. Local.
    pub struct Dunes {
        /// The compass bearing that it blows from: 0 is the map's top, and 90 its right.
        wind: f64 = 270.0, within(-360.0, 360.0);
        /// From crest to crest, on average.
        spacing: Amount = Amount::Units(120.0), within(0.001, 1e7);
        /// Of the highest crests. By default a seventh of `spacing`. A dune is lower where its slip face would not fit.
        height: Option<f64> = None, within(0.0, 1e6);
        /// Of the slip faces, in degrees.
        angle_of_repose: f64 = 33.0, within(5.0, 60.0);
        /// From straight crests to ones that wind and fork all the time.
        sinuosity: f64 = 0.6, within(0.0, 1.0);
        #[serde(flatten)]
        generator: Generator = Generator::default();
        #[serde(skip)]
        resolved: Option<heightmap_design::Dunes> = None;
    }
}

impl Step for Dunes {
    fn resolve(&mut self, context: &Context) -> Result<(), JobError> {
        self.generator.resolve(context);
        let (spacing, (east, north)) =
            (context.setting.length(self.spacing).max(1e-6), libm::sincos(self.wind.to_radians()));
        self.resolved = Some(heightmap_design::Dunes {
            downwind: [-east, north],
            spacing,
            height: *self.height.get_or_insert((spacing / 7.0).min(1e6)) as f32,
            repose: libm::tan(self.angle_of_repose.to_radians()) as f32,
            sinuosity: self.sinuosity as f32,
            seed: self.generator.seed(),
        });
        Ok(())
    }

    fn reach(&self, before: HeightRange) -> HeightRange {
        self.generator.reach(before, HeightRange::new(0.0, self.height.unwrap_or_default()))
    }

    fn cost(&self, grid: &Grid) -> Cost {
        Cost::per_cell(grid.cell_count(), 0.0, 70.0)
    }

    fn action(&self) -> Action<'_> {
        Action::Local(self)
    }
}

impl TileStep for Dunes {
    fn apply(&self, tile: &mut Tile) {
        let [own] = tile.scratch.buffers(tile.heights.len());
        self.resolved.iter().for_each(|dunes| dunes.fill(tile.xs, tile.zs, own));
        self.generator.blend(tile.heights, own);
    }
}
