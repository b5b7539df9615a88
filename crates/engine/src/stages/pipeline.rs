//! Stages that are ready to run on one grid.

use super::fault_lines::FaultField;
use super::layers::{LayeredSurface, Surface};
use super::run::{prepare_all, run_prepared};
use super::stage::{cost_of_all, cost_of_loading, cost_of_preparing, flattened, on_map, resolve_all};
use super::{Canvas, Kind, Sampler, SourceStep, Stage, Wants};
use crate::masks::{Masks, Readable, Traced};
use crate::parameters::Cost;
use crate::setting::{Placement, Setting};
use crate::{Error, JobError};
use heightmap_design::Verge;
use heightmap_field::{Cache, Grid, HeightRange, Progress};
use std::path::Path;

/// Stages with every default filled in. The same stages can be resolved again for any other [`Setting`].
#[derive(Clone, Debug)]
pub struct Pipeline {
    stages: Vec<Stage>,
    setting: Setting,
    reach: HeightRange,
}

impl Pipeline {
    pub fn resolve(mut stages: Vec<Stage>, setting: Setting) -> Result<Self, JobError> {
        Ok(Self { reach: resolve_all(&mut stages, &setting, None)?, stages, setting })
    }

    /// For other cells of the same world. `stages` are its own or the first of them, as they were before resolving.
    pub fn resolve_again(&self, stages: Vec<Stage>, grid: Grid, placement: Placement) -> Result<Self, JobError> {
        let mut pipeline = Self::resolve(stages, Setting { grid, placement, ..self.setting.clone() })?;
        for (new, old) in pipeline.stages.iter_mut().zip(&self.stages) {
            if let Some((new, old)) = new.kind.base_mut().zip(old.source().and_then(SourceStep::base)) {
                (new.kept, new.given_climate) = (old.kept.clone(), old.given_climate.clone());
            }
        }
        Ok(pipeline)
    }

    /// The same ground, on other cells of the whole map. It must be local, and have been prepared.
    pub fn on_cells(&self, grid: Grid) -> Self {
        let placement = if self.setting.has_origin { Placement::ByOrigin } else { Placement::Alone };
        Self { setting: Setting { grid, placement, ..self.setting.clone() }, ..self.clone() }
    }

    /// For another window of the same world. Preparing either then prepares both.
    pub fn share_work_with(&mut self, other: &Self) {
        self.stages.clone_from(&other.stages);
    }

    /// `keeps_traces` is for exports whose masks need them.
    pub fn run(&self, keeps_traces: bool, progress: Progress) -> Result<Canvas, Error> {
        let per_nanosecond = progress.part(1.0 / cost_of_all(&self.stages, self.grid()).nanoseconds.max(1.0));
        self.prepare(per_nanosecond)?;
        self.run_on(self.grid(), Wants::of_water(keeps_traces), None, per_nanosecond)
    }

    /// Does all that is the same for any part of the map. `per_nanosecond` is the progress of that much estimated work.
    pub fn prepare(&self, per_nanosecond: Progress) -> Result<(), Error> {
        prepare_all(&self.stages, self.grid(), per_nanosecond)
    }

    /// It must have been prepared. If it is local, `grid` may be any part of its map, with cells of any size.
    pub fn run_on(
        &self,
        grid: &Grid,
        keeps: Wants,
        cache: Option<&Cache>,
        per_nanosecond: Progress,
    ) -> Result<Canvas, Error> {
        let mut canvas = run_prepared(&self.stages, grid, keeps, cache, per_nanosecond)?;
        // A later stage, or a mask, may have moved the ground from under the rivers.
        let last = self.stages.iter().rfind(|stage| !matches!(stage.kind, Kind::Climate(_)));
        if !matches!(last, Some(Stage { kind: Kind::Rivers(_), mask: None, .. }))
            && let Some(water) = &mut canvas.water
        {
            water.follow(&canvas.field, per_nanosecond.part(0.0))?;
        }
        Ok(canvas)
    }

    /// Each with the path of its stage.
    pub fn masks(&self) -> impl Iterator<Item = (String, &Masks)> {
        flattened(&self.stages)
            .into_iter()
            .flat_map(|(path, stage)| stage.masks().map(move |mask| (path.clone(), mask)))
    }

    /// The files that its stages and masks read.
    pub fn imports(&self) -> impl Iterator<Item = &Path> {
        let of_stages = flattened(&self.stages).into_iter().flat_map(|(_, stage)| stage.kind.imports());
        of_stages.map(|path| &**path).chain(self.masks().flat_map(|(_, mask)| mask.imports()))
    }

    pub fn setting(&self) -> &Setting {
        &self.setting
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

    pub fn cost(&self) -> Cost {
        self.cost_on(self.grid())
    }

    /// With that of preparing.
    pub fn cost_on(&self, grid: &Grid) -> Cost {
        cost_of_all(&self.stages, grid) + cost_of_loading(&self.stages)
    }

    pub fn cost_of_preparing(&self) -> Cost {
        cost_of_preparing(&self.stages) + cost_of_loading(&self.stages)
    }

    /// Of [`Ground::patch`](super::Ground::patch) at the map's own size, with a margin.
    pub fn cost_of_margin(&self) -> Cost {
        let field = Cost::per_cell(self.grid().cell_count(), 4.0, 0.0);
        if self.is_chunk() { field + cost_of_all(&self.stages, self.grid()) } else { Cost::default() }
    }

    /// Of the traces that colour rules may read.
    pub fn cost_of_colors(&self) -> Cost {
        let (traced, cells) = (self.traced(), self.grid().cell_count());
        if traced == Traced::Streams { Cost::per_cell(cells, traced.bytes_per_cell(), 40.0) } else { Cost::default() }
    }

    /// For a pipeline that is local and has been prepared.
    pub fn sampler<'a>(&'a self, grid: &'a Grid, cache: &'a Cache) -> Sampler<'a> {
        Sampler::of(on_map(&self.stages), grid, Some(cache))
    }

    pub fn is_local(&self) -> bool {
        on_map(&self.stages).iter().all(Stage::is_local)
    }

    /// One in a group does not count.
    pub fn has_source(&self) -> bool {
        self.stages.iter().any(|stage| stage.source().is_some())
    }

    /// What masks can read of the finished ground.
    pub fn readable(&self) -> Readable {
        Readable { traced: self.traced(), has_climate: self.has_climate() }
    }

    pub fn has_climate(&self) -> bool {
        self.stages.iter().any(|stage| matches!(stage.kind, Kind::Climate(_)))
    }

    pub fn traced(&self) -> Traced {
        self.last_source().map_or(Traced::Nothing, SourceStep::traced)
    }

    /// Of all the map's roads, from its first cell. `canvas` is any that it has made.
    pub fn verges(&self, canvas: &Canvas) -> Vec<Verge> {
        // So that no cell of a bed is the nearest.
        self.verges_with(0.75 * self.grid().widest_spacing(), canvas)
    }

    /// With a `strip` of that width on each side.
    pub fn verges_with(&self, strip: f64, canvas: &Canvas) -> Vec<Verge> {
        if self.is_local() {
            let routes = on_map(&self.stages).iter().filter_map(|stage| stage.fitted()?.route());
            routes.map(|route| Verge::new(route.road(), strip)).collect()
        } else {
            canvas.roads.iter().map(|road| Verge::new(road, strip)).collect()
        }
    }

    /// Its height or minus infinity, if the last source tells one.
    pub fn sea_of_source(&self) -> Option<f32> {
        self.last_source()?.sea_level()
    }

    fn last_source(&self) -> Option<&dyn SourceStep> {
        self.stages.iter().rev().find_map(Stage::source)
    }

    /// Whether it makes a piece of a larger world, whose neighbours it must fit.
    pub fn is_chunk(&self) -> bool {
        self.setting.placement == Placement::Window || self.goes_on_beyond_map()
    }

    /// Whether its whole map has neighbours. With a source, each has a base grid of its own, and they do not meet.
    pub fn goes_on_beyond_map(&self) -> bool {
        self.setting.has_origin && self.is_local() && !self.has_source()
    }

    pub fn is_playable(&self) -> bool {
        matches!(self.stages.last(), Some(Stage { kind: Kind::Playable(_), .. }))
    }

    pub fn is_planet(&self) -> bool {
        matches!(&self.stages[..], [Stage { kind: Kind::Layers(stage), mask: None, .. }] if stage.surface == Surface::Sphere)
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
        matches!(&self.stages[..], [Stage { kind: Kind::FaultLines(stage), mask: None, .. }] if stage.generator.keeps_own_heights())
    }

    pub fn lone_faults(&self) -> Option<FaultField> {
        match &self.stages[..] {
            [Stage { kind: Kind::FaultLines(stage), mask: None, .. }] if self.is_lone_faults() => {
                Some(stage.field(self.grid().columns(), self.grid().rows()))
            }
            _ => None,
        }
    }

    /// The surface, if a `layers` stage alone makes the terrain, whose slopes are then known exactly.
    pub fn lone_surface(&self) -> Option<LayeredSurface> {
        match &self.stages[..] {
            [Stage { kind: Kind::Layers(stage), mask: None, .. }] if stage.generator.keeps_own_heights() => {
                Some(stage.layered_surface())
            }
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
                map_cells: [cells; 2],
                placement: Placement::Alone,
                has_origin: false,
                is_trial: false,
                seed: 7,
                fault_line_count: 0,
                assets,
            }
        };
        let stages = serde_json::from_str(r#"[{"stage": "noise"}, {"stage": "terrace"}]"#).unwrap();
        let fine = Pipeline::resolve(stages, setting(9)).unwrap();
        let coarse = Pipeline::resolve(fine.stages().to_vec(), setting(5)).unwrap();
        let [fine, coarse] =
            [fine, coarse].map(|pipeline| pipeline.run(false, Monitor::default().whole()).unwrap().field);
        assert!(coarse.range().span() > 1.0);
        for row in 0..5 {
            assert!(coarse.row(row).iter().eq(fine.row(2 * row).iter().step_by(2)));
        }
    }
}
