//! The one height-field type that stages change and outputs read.

use crate::grid::Grid;
use rayon::prelude::*;

/// The lowest and the highest of some heights.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub struct HeightRange {
    /// The lowest.
    pub min: f32,
    /// The highest.
    pub max: f32,
}

impl HeightRange {
    pub(crate) const EMPTY: Self = Self { min: f32::INFINITY, max: f32::NEG_INFINITY };

    pub(crate) fn new(min: f64, max: f64) -> Self {
        Self { min: min as f32, max: max as f32 }
    }

    pub(crate) fn of(heights: &[f32]) -> Self {
        const LANES: usize = 16;
        let of_part = |part: &[f32]| {
            let (mut lows, mut highs) = ([Self::EMPTY.min; LANES], [Self::EMPTY.max; LANES]);
            let (vectors, rest) = part.as_chunks::<LANES>();
            for vector in vectors {
                for lane in 0..LANES {
                    (lows[lane], highs[lane]) = (lower(lows[lane], vector[lane]), higher(highs[lane], vector[lane]));
                }
            }
            let lanes = lows.into_iter().zip(highs).chain(rest.iter().map(|&height| (height, height)));
            lanes.map(|(min, max)| Self { min, max }).fold(Self::EMPTY, Self::union)
        };
        heights.par_chunks(1 << 16).map(of_part).reduce(|| Self::EMPTY, Self::union)
    }

    pub(crate) fn union(self, other: Self) -> Self {
        // Adding zero turns −0 into 0, so the order of the parts cannot show.
        Self { min: lower(self.min, other.min) + 0.0, max: higher(self.max, other.max) + 0.0 }
    }

    pub(crate) fn span(self) -> f32 {
        self.max - self.min
    }

    pub(crate) fn clamp(self, height: f32) -> f32 {
        lower(higher(height, self.min), self.max)
    }
}

/// Unlike `f32::min`, this chooses between 0 and −0 alike on every processor.
#[inline]
pub fn lower(a: f32, b: f32) -> f32 {
    if b < a { b } else { a }
}

#[inline]
pub fn higher(a: f32, b: f32) -> f32 {
    if b > a { b } else { a }
}

/// 0 up to `t` = 0 and 1 from `t` = 1, level at both.
#[inline]
pub fn smoothstep(t: f32) -> f32 {
    let t = t.clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

#[derive(Clone, Debug)]
pub struct HeightField {
    pub columns: usize,
    pub rows: usize,
    /// World units between columns and between rows.
    pub spacing: [f64; 2],
    pub heights: Vec<f32>,
}

impl HeightField {
    pub fn zeros(grid: &Grid) -> Self {
        let spacing = [grid.x.spacing(), grid.z.spacing()];
        Self { columns: grid.columns(), rows: grid.rows(), spacing, heights: vec![0.0; grid.cell_count()] }
    }

    pub fn row(&self, row: usize) -> &[f32] {
        &self.heights[row * self.columns..][..self.columns]
    }

    pub fn range(&self) -> HeightRange {
        HeightRange::of(&self.heights)
    }

    /// Rise over run along x and z, from the neighbours on both sides, or on one side at the border.
    pub fn gradient(&self, column: usize, row: usize) -> [f32; 2] {
        let (left, right) = (column.saturating_sub(1), (column + 1).min(self.columns - 1));
        let (up, down) = (row.saturating_sub(1), (row + 1).min(self.rows - 1));
        let at = |column: usize, row: usize| self.heights[row * self.columns + column];
        [
            (at(right, row) - at(left, row)) / ((right - left).max(1) as f32 * self.spacing[0] as f32),
            (at(column, down) - at(column, up)) / ((down - up).max(1) as f32 * self.spacing[1] as f32),
        ]
    }

    /// The height on the mesh's triangles, at a position in cells. Positions outside take the nearest border's.
    pub fn interpolate(&self, column: f64, row: f64) -> f32 {
        let (x, z) = (column.clamp(0.0, (self.columns - 1) as f64), row.clamp(0.0, (self.rows - 1) as f64));
        let at = |dx: usize, dz: usize| {
            self.row((z as usize + dz).min(self.rows - 1))[(x as usize + dx).min(self.columns - 1)]
        };
        let (s, t) = (x.fract() as f32, z.fract() as f32);
        if s + t <= 1.0 {
            at(0, 0) + (at(1, 0) - at(0, 0)) * s + (at(0, 1) - at(0, 0)) * t
        } else {
            at(1, 1) + (at(0, 1) - at(1, 1)) * (1.0 - s) + (at(1, 0) - at(1, 1)) * (1.0 - t)
        }
    }

    /// The same ground on another grid with the same corners, by Catmull-Rom curves kept within the old range.
    pub fn resampled(&self, columns: usize, rows: usize) -> Vec<f32> {
        let range = self.range();
        let across: Vec<_> = (0..columns).map(|column| taps(column, columns, self.columns)).collect();
        let mut heights = vec![0.0; columns * rows];
        heights.par_chunks_mut(columns).enumerate().for_each(|(row, heights)| {
            let (source_rows, down) = taps(row, rows, self.rows);
            let source_rows = source_rows.map(|row| self.row(row));
            for (height, (source_columns, t)) in heights.iter_mut().zip(&across) {
                let along_rows = source_rows.map(|row| catmull_rom(source_columns.map(|column| row[column]), *t));
                *height = range.clamp(catmull_rom(along_rows, down));
            }
        });
        heights
    }
}

fn taps(index: usize, count: usize, source_count: usize) -> ([usize; 4], f32) {
    let position = (index * (source_count - 1)) as f64 / (count - 1).max(1) as f64;
    ([0, 1, 2, 3].map(|tap| (position as usize + tap).saturating_sub(1).min(source_count - 1)), position.fract() as f32)
}

fn catmull_rom([a, b, c, d]: [f32; 4], t: f32) -> f32 {
    let (a, c, d) = (a - b, c - b, d - b);
    b + 0.5 * t * (c - a + t * (2.0 * a + 4.0 * c - d + t * (d - a - 3.0 * c)))
}
