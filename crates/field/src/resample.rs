//! Heights between the cells.

use crate::HeightField;
use rayon::prelude::*;

impl HeightField {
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
