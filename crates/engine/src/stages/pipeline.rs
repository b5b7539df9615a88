//! Stages that are ready to run on one grid.

use super::fault_lines::FaultField;
use super::layers::{LayeredSurface, Surface};
use super::{Action, Canvas, Context, Sampler, Setting, Stage, require_local};
use crate::parameters::Cost;
use crate::{Error, JobError};
use heightmap_field::{Grid, HeightRange, Progress};
use heightmap_water::Waterways;
use rayon::prelude::*;

/// Far enough below the largest f32 for slopes and sums of heights to stay finite.
const MOST_HEIGHT: f32 = 1e12;

/// Stages with every default filled in. The same stages can be resolved again for any other [`Setting`].
#[derive(Clone, Debug)]
pub struct Pipeline {
    stages: Vec<Stage>,
    setting: Setting,
    reach: HeightRange,
}

impl Pipeline {
    pub fn resolve(mut stages: Vec<Stage>, setting: Setting) -> Result<Self, JobError> {
        let reach = HeightRange::new(0.0, 0.0);
        let mut context = Context { setting: &setting, stage_count: stages.len(), reach, earlier_stages: Vec::new() };
        for (index, stage) in stages.iter_mut().enumerate() {
            context.earlier_stages.push(stage.name());
            stage.resolve(&context).map_err(|error| error.within(format!("pipeline[{index}]")))?;
            context.reach = stage.reach(context.reach);
            if context.reach.max.max(-context.reach.min) > MOST_HEIGHT {
                let message =
                    format!("heights could pass ±{MOST_HEIGHT:e} here, which is the limit; use smaller heights");
                return Err(JobError::new(format!("pipeline[{index}]"), message));
            }
        }
        Ok(Self { reach: context.reach, stages, setting })
    }

    pub fn run(&self, progress: Progress) -> Result<Canvas, Error> {
        let grid = self.grid();
        let mut canvas = Canvas::blank(grid);
        let total = self.cost().nanoseconds.max(1.0);
        let mut index = 0;
        for stages in self.stages.chunk_by(|a, b| a.is_local() && b.is_local()) {
            let progress = progress.part(stages.iter().map(|stage| stage.cost(grid).nanoseconds).sum::<f64>() / total);
            progress.check()?;
            progress.begin(stages.iter().map(Stage::name).collect::<Vec<_>>().join("+"));
            match stages[0].action() {
                Action::Global(step) => {
                    if index == 0 {
                        // Writing first maps each page once, and on all threads. A blend would read first.
                        canvas.field.heights.par_chunks_mut(1 << 16).for_each(|heights| heights.fill(0.0));
                    }
                    step.apply(&mut canvas, progress).map_err(|error| match error {
                        Error::Job(error) => error.within(format!("pipeline[{index}]")).into(),
                        other => other,
                    })?;
                }
                Action::Local(_) => {
                    let (xs, zs) = (grid.x.positions(), grid.z.positions());
                    Sampler::of(stages).change_grid(&xs, &zs, &mut canvas.field.heights, index == 0, progress)?;
                }
            }
            index += stages.len();
        }
        // A later stage may have moved the ground from under the rivers.
        if !matches!(self.stages.last(), Some(Stage::Rivers(_)))
            && let Some(stale) = canvas.waterways.take()
        {
            canvas.waterways = Some(Waterways::find(&canvas.field, stale.rules, progress)?);
        }
        Ok(canvas)
    }

    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }

    pub fn grid(&self) -> &Grid {
        &self.setting.grid
    }

    pub fn seed(&self) -> u64 {
        self.setting.seed
    }

    /// The heights that it can make, from its parameters alone.
    pub fn reach(&self) -> HeightRange {
        self.reach
    }

    /// Stages run one after another, so their times add up and their memory does not.
    pub fn cost(&self) -> Cost {
        let costs = self.stages.iter().map(|stage| stage.cost(self.grid()));
        costs.fold(Cost::default(), |sum, cost| Cost { bytes: sum.bytes.max(cost.bytes), ..sum + cost })
    }

    /// `purpose` is what an error says needs local stages.
    pub fn sampler(&self, purpose: &str) -> Result<Sampler<'_>, JobError> {
        require_local(&self.stages, purpose)?;
        Ok(Sampler::of(&self.stages))
    }

    pub fn local_sampler(&self) -> Option<Sampler<'_>> {
        self.is_local().then(|| Sampler::of(&self.stages))
    }

    pub fn is_local(&self) -> bool {
        self.stages.iter().all(Stage::is_local)
    }

    /// Whether it makes a piece of a larger world, whose neighbours it must fit.
    pub fn is_chunk(&self) -> bool {
        self.setting.is_placed && self.is_local()
    }

    pub fn is_playable(&self) -> bool {
        matches!(self.stages.last(), Some(Stage::Playable(_)))
    }

    pub fn is_planet(&self) -> bool {
        matches!(&self.stages[..], [Stage::Layers(stage)] if stage.surface == Surface::Sphere)
    }

    pub fn require_flat_ground(&self) -> Result<(), JobError> {
        if self.is_planet() {
            Err(JobError::new("", "this needs flat ground, and the job makes a sphere"))
        } else {
            Ok(())
        }
    }

    /// Whether one set of fault lines makes the terrain, whose bytes can then be written with no field in memory.
    pub fn is_lone_faults(&self) -> bool {
        matches!(&self.stages[..], [Stage::FaultLines(stage)] if stage.generator.keeps_own_heights())
    }

    pub fn lone_faults(&self) -> Option<FaultField> {
        match &self.stages[..] {
            [Stage::FaultLines(stage)] if self.is_lone_faults() => {
                Some(stage.field(self.grid().columns(), self.grid().rows()))
            }
            _ => None,
        }
    }

    /// The surface, if a `layers` stage alone makes the terrain, whose slopes are then known exactly.
    pub fn lone_surface(&self) -> Option<LayeredSurface> {
        match &self.stages[..] {
            [Stage::Layers(stage)] if stage.generator.keeps_own_heights() => Some(stage.layered_surface()),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Assets;
    use heightmap_field::{Axis, Monitor};

    #[test]
    fn resolved_stages_run_on_another_grid() {
        let setting = |cells| {
            let axis = Axis { origin: -400.0, size: 800.0, cells_in_map: cells, first_cell: 0, cell_count: cells };
            let assets = Assets::RelativeTo("".into());
            Setting {
                grid: Grid { x: axis, z: axis },
                is_placed: false,
                is_trial: false,
                seed: 7,
                fault_line_count: 0,
                assets,
            }
        };
        let stages = serde_json::from_str(r#"[{"stage": "noise"}, {"stage": "terrace"}]"#).unwrap();
        let fine = Pipeline::resolve(stages, setting(9)).unwrap();
        let coarse = Pipeline::resolve(fine.stages().to_vec(), setting(5)).unwrap();
        let [fine, coarse] = [fine, coarse].map(|pipeline| pipeline.run(Monitor::default().whole()).unwrap().field);
        assert!(coarse.range().span() > 1.0);
        for row in 0..5 {
            assert!(coarse.row(row).iter().eq(fine.row(2 * row).iter().step_by(2)));
        }
    }
}
