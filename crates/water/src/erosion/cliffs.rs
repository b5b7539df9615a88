//! The walls that following each cell's way down leaves standing.

use heightmap_field::{HeightField, higher, lower};
use heightmap_noise::vectorized;
use rayon::prelude::*;

/// The column and the row of each cell of the border, once.
pub fn border(field: &HeightField) -> impl Iterator<Item = [usize; 2]> + use<> {
    let (last_column, last_row) = (field.columns - 1, field.rows - 1);
    (0..=last_row).flat_map(move |z| {
        let step = if z == 0 || z == last_row { 1 } else { last_column.max(1) };
        (0..=last_column).step_by(step).map(move |x| [x, z])
    })
}

/// The border cells that stand above their inner neighbour, each with that neighbour and the step between them. They
/// go down with it, or they would be left as a wall about the map.
pub fn rim(field: &HeightField) -> Vec<(usize, usize, f32)> {
    let (columns, rows) = (field.columns, field.rows);
    if columns < 3 || rows < 3 {
        return Vec::new();
    }
    let pairs = border(field).map(|[x, z]| (z * columns + x, z.clamp(1, rows - 2) * columns + x.clamp(1, columns - 2)));
    pairs
        .map(|(border, inner)| (border, inner, field.heights[border] - field.heights[inner]))
        .filter(|pair| pair.2 > 0.0)
        .collect()
}

/// Eroding holds the slope along each cell's way down, but leaves a cliff where one valley undercuts the next. A sweep
/// down the map and one back up remove those.
pub fn collapse_cliffs(field: &mut HeightField, steepest: f32, sea_level: f32) {
    /// Each band is swept alone first. What it should have taken over from the band before then reaches only a few rows.
    const BAND_ROWS: usize = 256;
    let [across, diagonal, down, ..] = field.neighbour_distances().map(|distance| distance * steepest);
    let limits = Limits { across, diagonal, down, shore: sea_level.next_up() };
    let mut rows: Vec<_> = field.heights.chunks_mut(field.columns).collect();
    let mut before = Vec::new();
    for _ in 0..2 {
        rows.par_chunks_mut(BAND_ROWS).for_each(|band| {
            band.iter_mut().fold(&[][..], |previous, row| {
                limits.apply(row, previous);
                row
            });
        });
        for seam in (BAND_ROWS..rows.len()).step_by(BAND_ROWS) {
            for row in seam..rows.len() {
                let (swept, rest) = rows.split_at_mut(row);
                rest[0].clone_into(&mut before);
                limits.apply(rest[0], swept[row - 1]);
                if *rest[0] == before {
                    break;
                }
            }
        }
        rows.reverse();
    }
}

/// The most that a cell may stand above a neighbour, or above the shore if that is higher.
#[derive(Clone, Copy)]
struct Limits {
    across: f32,
    diagonal: f32,
    down: f32,
    shore: f32,
}

impl Limits {
    /// Lowers a row to suit the row before it, and then itself.
    fn apply(&self, row: &mut [f32], previous: &[f32]) {
        const BLOCK: usize = 32;
        let (Self { across, diagonal, down, shore }, columns) = (*self, row.len());
        let limit =
            |height: &mut f32, neighbour: f32, step: f32| *height = lower(*height, higher(neighbour, shore) + step);
        let carry = |before: f32, height: &mut f32| {
            limit(height, before, across);
            *height
        };
        // Looking for a cliff is much faster than carrying a limit from cell to cell, and most blocks have none.
        let is_cliff = |(&a, &b): (&f32, &f32)| higher(a, b) > higher(lower(a, b), shore) + across;
        let has_cliff = |block: &[f32]| block.iter().zip(&block[1..]).fold(false, |found, pair| found | is_cliff(pair));
        vectorized(
            #[inline(always)]
            || {
                for (own_skip, other_skip, step) in [(0, 0, down), (1, 0, diagonal), (0, 1, diagonal)] {
                    for (height, &other) in
                        row[own_skip..].iter_mut().zip(previous.get(other_skip..).unwrap_or_default())
                    {
                        limit(height, other, step);
                    }
                }
                let blocks = (0..columns - 1).step_by(BLOCK).map(|first| first..(first + BLOCK + 1).min(columns));
                for block in blocks.clone() {
                    if has_cliff(&row[block.clone()]) {
                        row[block].iter_mut().fold(f32::INFINITY, carry);
                    }
                }
                for block in blocks.rev() {
                    if has_cliff(&row[block.clone()]) {
                        row[block].iter_mut().rfold(f32::INFINITY, carry);
                    }
                }
            },
        );
    }
}
