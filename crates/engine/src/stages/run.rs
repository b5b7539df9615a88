//! Runs a list of stages on a whole grid.

use super::sampler::change_tile;
use super::stage::{cost_of_all, cost_of_preparing, flattened, on_map};
use super::{Action, Canvas, Query, Sampler, Site, SourceStep, Stage, Wants, masked};
use crate::Error;
use crate::masks::Traces;
use crate::tile::for_each_tile;
use heightmap_field::{Cache, Grid, Progress, Sample};
use rayon::prelude::*;

const BYTES_FOR_FITTING: usize = 48 << 20;

pub fn run_all(stages: &[Stage], grid: &Grid, progress: Progress) -> Result<Canvas, Error> {
    let per_nanosecond = progress.part(1.0 / cost_of_all(stages, grid).nanoseconds.max(1.0));
    prepare_all(stages, grid, per_nanosecond)?;
    run_prepared(stages, grid, Wants::of_water(false), None, per_nanosecond)
}

/// Reads the masks' files, prepares any source, and fits what follows. `per_nanosecond` is the progress of that much estimated work.
pub fn prepare_all(stages: &[Stage], grid: &Grid, per_nanosecond: Progress) -> Result<(), Error> {
    for (path, stage) in flattened(on_map(stages)) {
        stage.masks().try_for_each(|mask| mask.load(per_nanosecond)).map_err(|error| error.within(path))?;
    }
    for stage in on_map(stages) {
        let Some((source, base)) = stage.source().and_then(|source| Some((source, source.base()?))) else { continue };
        let [of_earlier, own] = [stage.cost_of_earlier(), source.cost_of_preparing()].map(|cost| cost.nanoseconds);
        if base.kept.is_made() {
            per_nanosecond.advance(of_earlier + own)?;
        } else {
            let Canvas { field: ground, traces, .. } =
                run_all(&stage.earlier, &base.setting.grid, per_nanosecond.part(of_earlier))?;
            base.given_climate.keep(traces.climate);
            per_nanosecond.begin(stage.name());
            source.prepare(ground, per_nanosecond.part(own)).map_err(|error| error.within(&stage.path))?;
        }
    }
    fit_all(on_map(stages), grid, per_nanosecond)
}

fn fit_all(stages: &[Stage], grid: &Grid, per_nanosecond: Progress) -> Result<(), Error> {
    let (cache, mut routes) = (Cache::new(BYTES_FOR_FITTING), Vec::new());
    for (index, stage) in stages.iter().enumerate() {
        let Some(step) = stage.fitted() else { continue };
        let progress = per_nanosecond.part(step.cost_of_fitting().nanoseconds);
        if step.is_fitted() {
            progress.advance(1.0)?;
        } else {
            progress.begin(stage.name());
            let ground = Sampler::of(&stages[..index], grid, Some(&cache));
            step.fit(&Site { grid, ground: &ground, mask: stage.mask.as_ref(), earlier_routes: &routes }, progress)?;
        }
        routes.extend(step.route());
    }
    Ok(())
}

/// Like [`run_all`], after [`prepare_all`]. The canvas has what `keeps` names, even if no stage needs it.
pub fn run_prepared(
    stages: &[Stage],
    grid: &Grid,
    keeps: Wants,
    cache: Option<&Cache>,
    per_nanosecond: Progress,
) -> Result<Canvas, Error> {
    let begin = |stages: &[Stage]| {
        per_nanosecond.begin(stages.iter().map(Stage::name).collect::<Vec<_>>().join("+"));
        let work = cost_of_all(stages, grid).nanoseconds - cost_of_preparing(stages).nanoseconds;
        per_nanosecond.check().map(|()| per_nanosecond.part(work))
    };
    let (stages, xs, zs) = (on_map(stages), grid.x.positions(), grid.z.positions());
    let (local, rest) = stages.split_at(stages.iter().take_while(|stage| stage.is_local()).count());
    let wants =
        if rest.iter().any(Stage::reads_traces) { Wants::of_water(true) } else { Wants { water: true, ..keeps } };
    let mut canvas = Canvas::of(grid, Vec::new());
    let sampler = Sampler::of(local, grid, cache);
    canvas.traces.climate = sampler.climate();
    take(
        sampler.sample(&xs, &zs, wants, begin(local)?)?,
        local.iter().rev().find_map(Stage::source),
        grid,
        &mut canvas,
    );
    let origin = [grid.x, grid.z].map(|axis| axis.position(0.0) - axis.origin);
    let routes = local.iter().filter_map(|stage| stage.fitted()?.route());
    canvas.roads = routes.map(|route| route.road_on(&canvas.field, origin)).collect();
    if local.is_empty() {
        // Writing first maps each page once, and on all threads. A blend would read first.
        canvas.field.heights.par_chunks_mut(1 << 16).for_each(|heights| heights.fill(0.0));
    }
    for stages in rest.chunk_by(|a, b| a.is_fused() && b.is_fused()) {
        let progress = begin(stages)?;
        if stages[0].is_fused() {
            for_each_tile([&xs, &zs], &mut canvas.field.heights, false, progress, &|tile, _| {
                change_tile(stages, tile)
            })?;
        } else {
            run_alone(&stages[0], grid, wants, &mut canvas, progress).map_err(|error| error.within(&stages[0].path))?;
        }
    }
    Ok(canvas)
}

fn take(mut sample: Sample, source: Option<&dyn SourceStep>, grid: &Grid, canvas: &mut Canvas) {
    canvas.field.heights = std::mem::take(&mut sample.heights);
    canvas.traces = Traces::take(&mut sample).under(canvas.traces.climate.take());
    canvas.water = source.and_then(|source| source.water(grid, sample));
}

fn run_alone(stage: &Stage, grid: &Grid, wants: Wants, canvas: &mut Canvas, progress: Progress) -> Result<(), Error> {
    let Some(mask) = &stage.mask else {
        return if let Action::Global(step) = stage.kind.action() { step.apply(canvas, progress) } else { Ok(()) };
    };
    let share = mask.cost(grid).nanoseconds / stage.cost(grid).nanoseconds;
    let weights = mask.weights_of_map(&canvas.field, &canvas.traces, grid, progress.part(share))?;
    let (xs, zs, progress) = (grid.x.positions(), grid.z.positions(), progress.part(1.0 - share));
    match stage.kind.action() {
        Action::Global(step) => masked::change_canvas(step, &weights, canvas, progress)?,
        Action::Local(step) => masked::change_grid(step, &weights, [&xs, &zs], &mut canvas.field.heights, progress)?,
        // It follows only local stages, and has been run with them.
        Action::Fitted(_) => {}
        Action::Source(source) => {
            let (after, before) = (
                source.sample(&Query { xs: &xs, zs: &zs, grid, wants, cache: None }, progress)?,
                std::mem::take(&mut canvas.field.heights),
            );
            take(masked::mix_sample(before, after, &weights), Some(source), grid, canvas);
        }
    }
    Ok(())
}
