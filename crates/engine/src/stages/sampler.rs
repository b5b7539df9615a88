//! Runs local stages anywhere in the world. Consecutive ones run fused: all of them on one tile while it is in the cache.

use super::{Action, EarlierGround, Query, Stage, Wants, masked};
use crate::masks::{Masks, Measure, Survey, Traces};
use crate::tile::{Scratch, Tile, for_each_tile};
use heightmap_climate::Climate;
use heightmap_design::{Surroundings, with_neighbours};
use heightmap_field::{Cache, Cancelled, Grid, HeightField, Monitor, Progress, Sample};
use std::borrow::Cow;
use std::sync::Arc;

/// Gives the height at any world position without building a map. A job's `sampler` method makes one.
#[derive(Clone, Copy, Debug)]
pub struct Sampler<'a> {
    stages: &'a [Stage],
    /// Its cells are those between which a mask measures slopes, and say how fine a source's ground is.
    grid: &'a Grid,
    cache: Option<&'a Cache>,
}

impl<'a> Sampler<'a> {
    pub(super) fn of(stages: &'a [Stage], grid: &'a Grid, cache: Option<&'a Cache>) -> Self {
        Self { stages, grid, cache }
    }

    /// For ground as fine as other cells.
    pub(crate) fn on(self, grid: &'a Grid) -> Self {
        Self { grid, ..self }
    }

    /// The height at a world position: the very bits that a map cell there has. Positions are kept within ±10^16.
    ///
    /// With `landscape` or `erode`, the ground ends a little beyond the map, and [`World::height_at`](crate::World::height_at) is much
    /// quicker.
    pub fn height_at(&self, x: f64, z: f64) -> f32 {
        let [x, z] = [x, z].map(|position| position.clamp(-1e16, 1e16));
        let mut heights = [0.0];
        self.fill_tile(&mut Tile { xs: &[x], zs: &[z], heights: &mut heights, scratch: &mut Scratch::default() });
        heights[0]
    }

    /// That of the last `climate` among its stages, or before them.
    pub(crate) fn climate(&self) -> Option<Arc<Climate>> {
        self.stages.iter().rev().find_map(Stage::climate)
    }

    pub(super) fn fill_tile(&self, tile: &mut Tile) {
        if self.stages.iter().all(Stage::is_fused) {
            tile.heights.fill(0.0);
            change_tile(self.stages, tile);
        } else if let Ok(heights) = self.fill_grid(tile.xs, tile.zs, Monitor::default().whole()) {
            tile.heights.copy_from_slice(&heights);
        }
    }

    pub(crate) fn fill_grid(&self, xs: &[f64], zs: &[f64], progress: Progress) -> Result<Vec<f32>, Cancelled> {
        Ok(self.sample(xs, zs, Wants::default(), progress)?.heights)
    }

    pub(crate) fn sample(&self, xs: &[f64], zs: &[f64], wants: Wants, progress: Progress) -> Result<Sample, Cancelled> {
        let first_fused = self.stages.iter().rposition(|stage| !stage.is_fused()).map_or(0, |last| last + 1);
        let (earlier, fused) = self.stages.split_at(first_fused);
        let work = |stages: &[Stage]| {
            stages.iter().map(|stage| if stage.source().is_some() { 30.0 } else { 1.0 }).sum::<f64>()
        };
        let share = |stages: &[Stage]| progress.part(work(stages) / work(self.stages));
        let mut sample = match earlier.split_last() {
            Some((last, before)) => Self { stages: before, ..*self }.sample_with(
                last,
                [xs, zs],
                wants,
                [share(before), share(&earlier[before.len()..])],
            )?,
            None => Sample { heights: vec![0.0; xs.len() * zs.len()], ..Sample::default() },
        };
        if !fused.is_empty() {
            let change = |tile: &mut Tile, _| change_tile(fused, tile);
            for_each_tile([xs, zs], &mut sample.heights, earlier.is_empty(), share(fused), &change)?;
        }
        Ok(sample)
    }

    /// With one more stage, which is not fused. The progress is for the others, and for that.
    fn sample_with(
        &self,
        stage: &Stage,
        [xs, zs]: [&[f64]; 2],
        wants: Wants,
        [of_others, progress]: [Progress; 2],
    ) -> Result<Sample, Cancelled> {
        let query = Query { xs, zs, grid: self.grid, wants, cache: self.cache };
        let minds_water = stage.fitted().is_some_and(|step| step.minds_water(&query));
        let traces = wants.traces || minds_water || stage.mask.as_ref().is_some_and(Masks::reads_traces);
        let mask = match (&stage.mask, stage.fitted()) {
            (Some(mask), _) => mask,
            (None, None) => return stage.source().ok_or(Cancelled)?.sample(&query, progress),
            (None, Some(step)) => {
                let mut sample = self.sample(xs, zs, Wants { traces, ..wants }, of_others)?;
                return step.apply(&query, &sample.water_distance, &mut sample.heights, progress).map(|()| sample);
            }
        };
        let (surroundings, mut wide) = self.surroundings(xs, zs, Wants { traces, ..wants }, of_others)?;
        let pick = |list: &[f32]| progress.check().map_or(Vec::new(), |()| surroundings.own(list));
        let traces = Traces::take(&mut wide).picked(pick).under(self.climate());
        progress.check()?;
        let mut sample = Sample {
            water: surroundings.own(&wide.water),
            surface: surroundings.own(&wide.surface),
            lakes: surroundings.own(&wide.lakes),
            lake_levels: std::mem::take(&mut wide.lake_levels),
            ..Sample::default()
        };
        drop(wide);
        progress.check()?;
        let mut heights = surroundings.own(&surroundings.field.heights);
        let weights = mask.weights(&Survey::near(surroundings, &traces), [xs, zs], progress.part(0.0))?;
        match stage.kind.action() {
            Action::Source(source) => {
                return Ok(masked::mix_sample(heights, source.sample(&query, progress)?, &weights));
            }
            Action::Local(step) => masked::change_grid(step, &weights, [xs, zs], &mut heights, progress)?,
            Action::Fitted(step) => {
                let mut after = heights.clone();
                step.apply(&query, traces.of(Measure::WaterDistance), &mut after, progress)?;
                masked::mix_all(&mut heights, &after, &weights);
            }
            Action::Global(_) => {}
        }
        traces.give_to(&mut sample);
        Ok(Sample { heights, ..sample })
    }

    /// The ground at every pair of `xs` and `zs` and one cell to each side, and the rest of its sample.
    pub(super) fn surroundings(
        &self,
        xs: &[f64],
        zs: &[f64],
        wants: Wants,
        progress: Progress,
    ) -> Result<(Surroundings<'static>, Sample), Cancelled> {
        let ((xs, columns), (zs, rows)) = (with_neighbours(xs, &self.grid.x), with_neighbours(zs, &self.grid.z));
        let (spacing, mut sample) = (self.grid.spacing(), self.sample(&xs, &zs, wants, progress)?);
        let field =
            HeightField { columns: xs.len(), rows: zs.len(), spacing, heights: std::mem::take(&mut sample.heights) };
        Ok((Surroundings { field: Cow::Owned(field), columns, rows }, sample))
    }
}

impl EarlierGround for Sampler<'_> {
    fn sample_of(&self, grid: &Grid, wants: Wants, progress: Progress) -> Result<Sample, Cancelled> {
        Sampler { grid, ..*self }.sample(&grid.x.positions(), &grid.z.positions(), wants, progress)
    }

    fn weights_of(&self, grid: &Grid, mask: &Masks, progress: Progress) -> Result<Vec<f32>, Cancelled> {
        let (xs, zs, wants) =
            (grid.x.positions(), grid.z.positions(), Wants { traces: mask.reads_traces(), ..Wants::default() });
        let (ground, mut wide) = Sampler { grid, ..*self }.surroundings(&xs, &zs, wants, progress)?;
        let traces = Traces::take(&mut wide).picked(|list| ground.own(list)).under(self.climate());
        mask.weights(&Survey::near(ground, &traces), [&xs, &zs], progress.part(0.0))
    }
}

/// For stages that are all fused.
pub fn change_tile(stages: &[Stage], tile: &mut Tile) {
    for stage in stages {
        match (stage.kind.action(), &stage.mask) {
            (Action::Local(step), None) => step.apply(tile),
            (Action::Local(step), Some(mask)) => masked::change_tile(step, mask, tile),
            _ => {}
        }
    }
}
