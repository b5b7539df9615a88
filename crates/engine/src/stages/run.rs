//! Runs a list of stages on a whole grid.

use super::sampler::change_tile;
use super::stage::cost_of_all;
use super::{Action, Canvas, Sampler, Stage, masked};
use crate::Error;
use crate::tile::for_each_tile;
use heightmap_field::{Grid, Progress};
use rayon::prelude::*;

/// Their masks must have been loaded.
pub fn run_all(stages: &[Stage], grid: &Grid, progress: Progress) -> Result<Canvas, Error> {
    let total = cost_of_all(stages, grid).nanoseconds.max(1.0);
    let begin = |stages: &[Stage]| {
        progress.begin(stages.iter().map(Stage::name).collect::<Vec<_>>().join("+"));
        progress.check().map(|()| progress.part(cost_of_all(stages, grid).nanoseconds / total))
    };
    let (xs, zs) = (grid.x.positions(), grid.z.positions());
    let (local, rest) = stages.split_at(stages.iter().take_while(|stage| stage.is_local()).count());
    let mut canvas = Canvas::of(grid, Sampler::of(local, grid).fill_grid(&xs, &zs, begin(local)?)?);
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
            run_alone(&stages[0], grid, &mut canvas, progress).map_err(|error| error.within(&stages[0].path))?;
        }
    }
    Ok(canvas)
}

fn run_alone(stage: &Stage, grid: &Grid, canvas: &mut Canvas, progress: Progress) -> Result<(), Error> {
    let Some(mask) = &stage.mask else {
        return if let Action::Global(step) = stage.kind.action() { step.apply(canvas, progress) } else { Ok(()) };
    };
    let share = mask.cost(grid).nanoseconds / stage.cost(grid).nanoseconds;
    let (weights, progress) =
        (mask.weights_of_map(&canvas.field, grid, progress.part(share))?, progress.part(1.0 - share));
    match stage.kind.action() {
        Action::Global(step) => masked::change_canvas(step, &weights, canvas, progress),
        Action::Local(step) => {
            let (xs, zs) = (grid.x.positions(), grid.z.positions());
            Ok(masked::change_grid(step, &weights, [&xs, &zs], &mut canvas.field.heights, progress)?)
        }
    }
}
