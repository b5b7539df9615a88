//! The job's ground on other cells.

use crate::Error;
use crate::stages::{Canvas, Ground, Wants};
use heightmap_field::{Axis, Grid, HeightField, Progress};
use std::borrow::Cow;

/// Gives it with its water's surface, and with words for how it came about.
pub fn ground_on<'a>(
    own: Ground<'a>,
    grid: &Grid,
    progress: Progress,
) -> Result<(Cow<'a, Canvas>, HeightField, &'static str), Error> {
    let shape = |grid: &Grid| [grid.x, grid.z].map(|axis| (axis.cell_count, axis.origin, axis.size));
    if shape(grid) == shape(own.grid) {
        return Ok((Cow::Borrowed(own.canvas), own.water_surface(), "the map's own"));
    }
    if own.pipeline.is_local() {
        let canvas = own.pipeline.run_on(grid, Wants::of_water(true), None, progress)?;
        let surface = Ground { canvas: &canvas, ..own }.water_surface();
        return Ok((Cow::Owned(canvas), surface, "made again at this size"));
    }
    let (canvas, surface) = resampled(own, grid, progress)?;
    Ok((Cow::Owned(canvas), surface, "resampled from the map's"))
}

/// A stage that works on the whole map would make other ground at another size.
fn resampled(own: Ground, grid: &Grid, progress: Progress) -> Result<(Canvas, HeightField), Error> {
    let cells = |new: Axis, old: Axis| -> Vec<f64> {
        new.positions().iter().map(|&place| old.cell_of_map_at(place).clamp(0.0, (old.cell_count - 1) as f64)).collect()
    };
    let (field, columns, rows) = (own.field(), cells(grid.x, own.grid.x), cells(grid.z, own.grid.z));
    let mut canvas = Canvas::of(grid, field.resampled_at(&columns, &rows));
    canvas.traces = own.canvas.traces.picked(|list| {
        let mut picked = Vec::new();
        for row in rows.iter().take_while(|_| !list.is_empty() && progress.check().is_ok()) {
            let row = &list[(row + 0.5) as usize * field.columns..];
            picked.extend(columns.iter().map(|column| row[(column + 0.5) as usize]));
        }
        picked
    });
    let (old, sea, mut levels) = (own.water_surface(), own.sea(), Vec::with_capacity(grid.cell_count()));
    for (&row, heights) in rows.iter().zip(canvas.field.heights.chunks(columns.len())) {
        progress.check()?;
        for (&column, &height) in columns.iter().zip(heights) {
            let about = HeightField::corners_about([column, row]).map(|([column, row], _)| old.row(row)[column]);
            // It passes over NaN.
            let level = about.fold(sea, f32::max);
            levels.push(if level >= height { level } else { f32::NAN });
        }
    }
    let surface = HeightField { heights: levels, ..canvas.field };
    Ok((canvas, surface))
}
