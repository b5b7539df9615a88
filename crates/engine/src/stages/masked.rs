//! The one place where a mask is applied.

use super::water::drain_outside;
use super::{Canvas, MapStep};
use crate::Error;
use crate::masks::Masks;
use crate::tile::{Tile, TileStep, for_each_tile};
use heightmap_design::{mix, weighted_rows};
use heightmap_field::{Cancelled, Progress, Sample};
use rayon::prelude::*;
use std::ops::Range;

/// Noise is no cheaper for fewer columns.
const STRIP_COLUMNS: usize = 64;

/// For a mask that is pointwise.
pub fn change_tile(step: &dyn TileStep, mask: &Masks, tile: &mut Tile) {
    tile.scratch.lend(tile.heights.len(), |weights, scratch| {
        let mut tile = Tile { xs: tile.xs, zs: tile.zs, heights: tile.heights, scratch };
        if mask.weigh_tile(&mut tile, weights) {
            change_weighted_tile(step, weights, tile.xs.len(), &mut tile);
        }
    });
}

/// `heights` and `weights` hold a value for each pair of `xs` and `zs`.
pub fn change_grid(
    step: &dyn TileStep,
    weights: &[f32],
    [xs, zs]: [&[f64]; 2],
    heights: &mut [f32],
    progress: Progress,
) -> Result<(), Cancelled> {
    for_each_tile([xs, zs], heights, false, progress, &|tile, [column, row]| {
        change_weighted_tile(step, &weights[row * xs.len() + column..], xs.len(), tile);
    })
}

pub fn change_canvas(
    step: &dyn MapStep,
    weights: &[f32],
    canvas: &mut Canvas,
    progress: Progress,
) -> Result<(), Error> {
    let mut heights = canvas.field.heights.clone();
    step.apply_under(weights, canvas, progress)?;
    mix_all(&mut heights, &canvas.field.heights, weights);
    canvas.field.heights = heights;
    Ok(())
}

/// Mixes a source's sample into the ground before it, whose heights are `before`.
pub fn mix_sample(mut before: Vec<f32>, mut after: Sample, weights: &[f32]) -> Sample {
    mix_all(&mut before, &after.heights, weights);
    for trace in [&mut after.wear, &mut after.sediment, &mut after.flow, &mut after.bare_rock] {
        trace.iter_mut().zip(weights).for_each(|(trace, weight)| *trace *= weight);
    }
    drain_outside(weights, &mut after.water, 0);
    drain_outside(weights, &mut after.lakes, 0);
    drain_outside(weights, &mut after.surface, f32::NEG_INFINITY);
    Sample { heights: before, ..after }
}

pub fn mix_all(heights: &mut [f32], after: &[f32], weights: &[f32]) {
    const CHUNK: usize = 1 << 16;
    let parts = heights.par_chunks_mut(CHUNK).zip(after.par_chunks(CHUNK)).zip(weights.par_chunks(CHUNK));
    parts.for_each(|((heights, after), weights)| mix(heights, after, weights));
}

/// Runs the step on each strip's rows that have any weight. The rows of `weights` start `stride` apart.
fn change_weighted_tile(step: &dyn TileStep, weights: &[f32], stride: usize, tile: &mut Tile) {
    let width = tile.xs.len();
    let mut parts: Vec<(Range<usize>, Vec<usize>)> = Vec::new();
    for first in (0..width).step_by(STRIP_COLUMNS) {
        let columns = first..width.min(first + STRIP_COLUMNS);
        let rows = weighted_rows(&weights[first..], stride, columns.len(), tile.zs.len());
        match parts.last_mut() {
            Some((earlier, same_rows)) if *same_rows == rows => earlier.end = columns.end,
            _ => parts.push((columns, rows)),
        }
    }
    for (columns, rows) in parts.into_iter().filter(|(_, rows)| !rows.is_empty()) {
        let zs: Vec<_> = rows.iter().map(|&row| tile.zs[row]).collect();
        tile.scratch.lend(columns.len() * rows.len(), |after, scratch| {
            for (after, row) in after.chunks_mut(columns.len()).zip(&rows) {
                after.copy_from_slice(&tile.heights[row * width..][columns.clone()]);
            }
            step.apply(&mut Tile { xs: &tile.xs[columns.clone()], zs: &zs, heights: after, scratch });
            for (after, row) in after.chunks(columns.len()).zip(&rows) {
                mix(
                    &mut tile.heights[row * width..][columns.clone()],
                    after,
                    &weights[row * stride..][columns.clone()],
                );
            }
        });
    }
}
