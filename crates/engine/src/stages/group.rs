//! A pipeline within a pipeline.

use super::run::run_all;
use super::stage::{MOST_STAGES, cost_of_all, resolve_all};
use super::{Action, Canvas, Context, Generator, Kind, MapStep, Sampler, Scale, Stage, Step};
use crate::parameters::{Cost, parameters};
use crate::quantize::NormalizeMode;
use crate::tile::{Tile, TileStep};
use crate::{Error, JobError};
use heightmap_field::{Grid, HeightRange, Progress};

parameters! {
    /// Stages that run on a blank field of their own, whose result joins the ground as a generator's does. Local if they
    /// all are.
    pub struct Group {
        /// The stages, in order. Their default seeds come from the group's. By default, `noise` alone.
        #[schemars(length(min = 1, max = MOST_STAGES))]
        pub pipeline: Vec<Stage> = vec![Kind::Noise(Default::default()).into()];
        #[serde(flatten)]
        generator: Generator = Generator::default();
        #[serde(skip)]
        resolved: Option<(Grid, HeightRange)> = None;
    }
}

impl Step for Group {
    fn resolve(&mut self, context: &Context) -> Result<(), JobError> {
        self.generator.resolve(context);
        let reach = resolve_all(&mut self.pipeline, context.setting, Some(self.generator.seed()))?;
        self.resolved = Some((context.setting.grid, reach));
        Ok(())
    }

    fn reach(&self, before: HeightRange) -> HeightRange {
        self.resolved.map_or(before, |(_, own)| self.generator.reach(before, own))
    }

    fn cost(&self, grid: &Grid) -> Cost {
        let inner = cost_of_all(&self.pipeline, grid);
        match self.action() {
            Action::Local(_) => Cost { bytes: 0.0, ..inner } + Cost::per_cell(grid.cell_count(), 0.0, 0.5),
            _ => inner + Cost::per_cell(grid.cell_count(), 4.0, 3.0),
        }
    }

    fn action(&self) -> Action<'_> {
        if self.pipeline.iter().all(|stage| stage.is_local() && !stage.needs_preparing()) {
            Action::Local(self)
        } else {
            Action::Global(self)
        }
    }

    fn default_scale(&self) -> Scale {
        self.pipeline[0].kind.default_scale()
    }

    fn default_normalize(&self) -> NormalizeMode {
        self.pipeline[0].kind.default_normalize()
    }
}

impl TileStep for Group {
    fn apply(&self, tile: &mut Tile) {
        let Some((grid, _)) = &self.resolved else { return };
        tile.scratch.lend(tile.heights.len(), |own, scratch| {
            Sampler::of(&self.pipeline, grid, None).fill_tile(&mut Tile {
                xs: tile.xs,
                zs: tile.zs,
                heights: own,
                scratch,
            });
            self.generator.blend(tile.heights, own);
        });
    }
}

impl MapStep for Group {
    fn apply(&self, canvas: &mut Canvas, progress: Progress) -> Result<(), Error> {
        self.apply_under(&[], canvas, progress)
    }

    fn apply_under(&self, weights: &[f32], canvas: &mut Canvas, progress: Progress) -> Result<(), Error> {
        let Some((grid, _)) = &self.resolved else { return Ok(()) };
        let own = run_all(&self.pipeline, grid, progress)?;
        self.generator.blend(&mut canvas.field.heights, &own.field.heights);
        canvas.roads.extend(own.roads);
        if let Some(water) = own.water {
            canvas.water = Some(water.within(weights));
        }
        Ok(())
    }
}
