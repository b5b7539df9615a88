//! Values on a rectangle of a lattice, and between its points.

use heightmap_field::{Cancelled, HeightField, Progress};
use heightmap_noise::{Noise, vectorized};
use rayon::prelude::*;
use std::ops::Range;

/// Columns and rows of a lattice.
pub type Area = [Range<i64>; 2];

/// Beyond its edge, the edge's values go on.
#[derive(Clone, Debug)]
pub struct Sheet {
    /// The column and row of its first value.
    pub corner: [i64; 2],
    /// Its values.
    pub field: HeightField,
}

/// The weights of the four points about a position, from how far it lies between the middle two.
pub type Kernel = fn(f32) -> [f32; 4];

/// Passes through the points.
pub fn catmull_rom(t: f32) -> [f32; 4] {
    let s = 1.0 - t;
    [-0.5 * t * s * s, 1.0 + t * t * (1.5 * t - 2.5), 1.0 + s * s * (1.5 * s - 2.5), -0.5 * s * t * t]
}

/// Passes near them, with no jump in curvature.
pub fn b_spline(t: f32) -> [f32; 4] {
    let s = 1.0 - t;
    [s * s * s, 4.0 + t * t * (3.0 * t - 6.0), 4.0 + s * s * (3.0 * s - 6.0), t * t * t].map(|weight| weight / 6.0)
}

/// How many indices it has.
pub fn length(range: &Range<i64>) -> usize {
    (range.end - range.start) as usize
}

/// The positions of some points, in cells that are `scale` of theirs.
pub fn positions(range: &Range<i64>, scale: f64) -> Vec<f64> {
    range.clone().map(|index| index as f64 * scale).collect()
}

/// What a kernel reads for positions that rise from `first` to `last`.
pub fn reach(first: f64, last: f64) -> Range<i64> {
    first.floor() as i64 - 1..last.floor() as i64 + 3
}

/// At each point of an area, whose cells are `scale` of the noise's units.
pub fn noise_over(noise: Noise, area: &Area, scale: f64) -> Vec<f32> {
    let mut values = vec![0.0; length(&area[0]) * length(&area[1])];
    noise.fill_grid(&positions(&area[0], scale), &positions(&area[1], scale), &mut values);
    values
}

impl Sheet {
    /// `values` go row by row.
    pub fn new(area: &Area, values: Vec<f32>) -> Self {
        let field =
            HeightField { columns: length(&area[0]), rows: length(&area[1]), spacing: [1.0; 2], heights: values };
        Self { corner: [area[0].start, area[1].start], field }
    }

    /// The points that it has.
    pub fn area(&self) -> Area {
        [
            self.corner[0]..self.corner[0] + self.field.columns as i64,
            self.corner[1]..self.corner[1] + self.field.rows as i64,
        ]
    }

    /// Row by row.
    pub fn values(&self) -> &[f32] {
        &self.field.heights
    }

    /// Another on the same area, with a value for each index.
    pub fn with(&self, value: impl Fn(usize) -> f32 + Sync + Send) -> Self {
        Self::new(&self.area(), (0..self.values().len()).into_par_iter().with_min_len(2048).map(value).collect())
    }

    /// By a bell whose standard deviation is given in points.
    pub fn blurred(&self, deviation: f32, progress: Progress) -> Result<Self, Cancelled> {
        let mut blurred = self.clone();
        blurred.field.blur_widely([2.0 * f64::from(deviation); 2], progress.part(0.0))?;
        Ok(blurred)
    }

    /// Every second point of the lattice.
    pub fn halved(&self) -> Self {
        let area = self.area().map(|range| range.start.div_euclid(2)..(range.end - 1).div_euclid(2) + 1);
        Self::new(&area, self.sample(&positions(&area[0], 2.0), &positions(&area[1], 2.0), b_spline))
    }

    /// The values on another area of the lattice.
    pub fn part(&self, area: &Area) -> Vec<f32> {
        self.sample(&positions(&area[0], 1.0), &positions(&area[1], 1.0), catmull_rom)
    }

    /// Takes the values of a sheet that lies within it.
    pub fn paste(&mut self, part: &Self) {
        let [column, first_row] = [0, 1].map(|axis| (part.corner[axis] - self.corner[axis]) as usize);
        let rows = self.field.heights.chunks_mut(self.field.columns).skip(first_row);
        rows.zip(part.values().chunks(part.field.columns))
            .for_each(|(row, own)| row[column..][..own.len()].copy_from_slice(own));
    }

    /// The rise from point to point, at each.
    pub fn slopes(&self) -> Self {
        self.with(|index| {
            let [dx, dz] = self.field.gradient(index % self.field.columns, index / self.field.columns);
            (dx * dx + dz * dz).sqrt()
        })
    }

    /// The distance between two of its values that are neighbours.
    pub fn run(&self, index: usize, neighbour: usize) -> f32 {
        if [1, self.field.columns].contains(&index.abs_diff(neighbour)) { 1.0 } else { std::f32::consts::SQRT_2 }
    }

    /// The index of its value that is nearest to a position.
    pub fn index_at(&self, place: [f64; 2]) -> usize {
        let index =
            |axis: usize, count: usize| ((place[axis] + 0.5 - self.corner[axis] as f64) as usize).min(count - 1);
        index(1, self.field.rows) * self.field.columns + index(0, self.field.columns)
    }

    /// The position of one of its values.
    pub fn place(&self, index: usize) -> [f64; 2] {
        let columns = self.field.columns;
        [(self.corner[0] + (index % columns) as i64) as f64, (self.corner[1] + (index / columns) as i64) as f64]
    }

    fn taps(&self, axis: usize, position: f64, kernel: Kernel) -> ([usize; 4], [f32; 4]) {
        let (whole, last) = (position.floor(), [self.field.columns, self.field.rows][axis] as i64 - 1);
        let first = whole as i64 - 1 - self.corner[axis];
        let index = |tap: i64| (first + tap).clamp(0, last) as usize;
        ([index(0), index(1), index(2), index(3)], kernel((position - whole) as f32))
    }

    /// The value at one position.
    pub fn at(&self, [x, z]: [f64; 2], kernel: Kernel) -> f32 {
        let ((columns, across), (rows, down)) = (self.taps(0, x, kernel), self.taps(1, z, kernel));
        let along = |row: usize| weighted(pick(self.field.row(row), columns), across);
        weighted([along(rows[0]), along(rows[1]), along(rows[2]), along(rows[3])], down)
    }

    /// At every pair of `xs` and `zs`, a row for each z, with the bits that [`Self::at`] gives.
    pub fn sample(&self, xs: &[f64], zs: &[f64], kernel: Kernel) -> Vec<f32> {
        let across: Vec<_> = xs.iter().map(|&x| self.taps(0, x, kernel)).collect();
        // The last four rows that were read, each at every x. Four in a run never share a slot.
        let mut recent: [(usize, Vec<f32>); 4] = std::array::from_fn(|_| (usize::MAX, Vec::new()));
        let mut values = Vec::with_capacity(xs.len() * zs.len());
        for &z in zs {
            // Blanking a row at a time keeps it in the cache.
            let start = values.len();
            values.resize(start + xs.len(), 0.0);
            let values = &mut values[start..];
            let (rows, down) = self.taps(1, z, kernel);
            for row in rows {
                let ((known, along), source) = (&mut recent[row % 4], self.field.row(row));
                if std::mem::replace(known, row) != row {
                    along.clear();
                    along.extend(across.iter().map(|&(columns, weights)| weighted(pick(source, columns), weights)));
                }
            }
            let [a, b, c, d] = rows.map(|row| &recent[row % 4].1[..values.len()]);
            vectorized(
                #[inline(always)]
                move || {
                    for index in 0..values.len() {
                        values[index] = weighted([a[index], b[index], c[index], d[index]], down);
                    }
                },
            );
        }
        values
    }
}

#[inline(always)]
fn pick(row: &[f32], columns: [usize; 4]) -> [f32; 4] {
    [row[columns[0]], row[columns[1]], row[columns[2]], row[columns[3]]]
}

/// By differences, so that level ground stays exactly level.
#[inline(always)]
fn weighted([a, b, c, d]: [f32; 4], weights: [f32; 4]) -> f32 {
    b + ((a - b) * weights[0] + (c - b) * weights[2] + (d - b) * weights[3])
}
