//! Heights between the cells.

use crate::{HeightField, higher, lower};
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

    /// The columns and rows of the triangle's corners that have any share in a position, with their shares.
    #[inline]
    pub fn corners_about(cell: [f64; 2]) -> impl Iterator<Item = ([usize; 2], f32)> {
        let [column, row] = cell.map(|own| own as usize);
        let [s, t] = [cell[0] - column as f64, cell[1] - row as f64].map(|own| own as f32);
        let (far, [right, below]) = if s + t <= 1.0 { (0, [s, t]) } else { (1, [1.0 - t, 1.0 - s]) };
        let corners =
            [([column + far, row + far], 1.0 - right - below), ([column + 1, row], right), ([column, row + 1], below)];
        corners.into_iter().filter(|&(_, share)| share > 0.0)
    }

    /// The same ground on another grid with the same corners, by Catmull-Rom curves kept within the old range.
    /// Their ripples raise no land in a flat sea, and sink none beside it.
    pub fn resampled(&self, columns: usize, rows: usize) -> Vec<f32> {
        let spread = |count: usize, own: usize| -> Vec<f64> {
            (0..count).map(|index| (index * (own - 1)) as f64 / (count - 1).max(1) as f64).collect()
        };
        self.resampled_at(&spread(columns, self.columns), &spread(rows, self.rows))
    }

    /// Like [`Self::resampled`], at every pair of some positions in cells, which must lie within it.
    pub fn resampled_at(&self, columns: &[f64], rows: &[f64]) -> Vec<f32> {
        let range = self.range();
        let has_flat_sea = (1..self.rows).any(|row| {
            let (above, own) = (self.row(row - 1).windows(2), self.row(row).windows(2));
            above.zip(own).any(|(above, own)| own == [0.0; 2] && above == own)
        });
        let across: Vec<_> = columns.iter().map(|&column| taps(column, self.columns)).collect();
        let mut heights = vec![0.0; columns.len() * rows.len()];
        heights.par_chunks_mut(columns.len()).zip(rows).for_each(|(heights, &row)| {
            let (source_rows, down) = taps(row, self.rows);
            let source_rows = source_rows.map(|row| self.row(row));
            for (height, (source_columns, t)) in heights.iter_mut().zip(&across) {
                let along_rows = source_rows.map(|row| catmull_rom(source_columns.map(|column| row[column]), *t));
                *height = range.clamp(catmull_rom(along_rows, down));
                if range.min <= 0.0 {
                    let corners = [1, 2].map(|row| [1, 2].map(|column| source_rows[row][source_columns[column]]));
                    *height = on_its_side_of_the_shore(*height, corners, [*t, down], has_flat_sea);
                }
            }
        });
        heights
    }
}

/// For a height between four cells, at `shares` of the way across and down.
fn on_its_side_of_the_shore(height: f32, corners: [[f32; 2]; 2], shares: [f32; 2], has_flat_sea: bool) -> f32 {
    /// Of the height that straight lines would give.
    const LEAST_OF_LAND: f32 = 0.02;
    let between = |[from, to]: [f32; 2], share: f32| from + (to - from) * share;
    if has_flat_sea && corners.as_flattened().iter().all(|&corner| corner >= 0.0) {
        let straight = between(corners.map(|row| between(row, shares[0])), shares[1]);
        let kept = if straight > 0.0 { share_within_headland(corners, shares) } else { 0.0 };
        return if kept > 0.0 { kept * higher(height, LEAST_OF_LAND * straight) } else { lower(height, 0.0) };
    }
    let level = corners[0][0];
    if level <= 0.0 && height > 0.0 && corners == [[level; 2]; 2] { level } else { height }
}

/// Where only one corner is land, the coast runs along the diagonal, and not in a step about the whole square.
fn share_within_headland(corners: [[f32; 2]; 2], shares: [f32; 2]) -> f32 {
    let mut land = (0..4).filter(|corner| corners[corner / 2][corner % 2] > 0.0);
    let (Some(only), None) = (land.next(), land.next()) else { return 1.0 };
    let [across, down] = [(only % 2, shares[0]), (only / 2, shares[1])].map(|(end, share)| (share - end as f32).abs());
    (1.0 - across - down) / ((1.0 - across) * (1.0 - down))
}

fn taps(position: f64, source_count: usize) -> ([usize; 4], f32) {
    ([0, 1, 2, 3].map(|tap| (position as usize + tap).saturating_sub(1).min(source_count - 1)), position.fract() as f32)
}

fn catmull_rom([a, b, c, d]: [f32; 4], t: f32) -> f32 {
    let (a, c, d) = (a - b, c - b, d - b);
    b + 0.5 * t * (c - a + t * (2.0 * a + 4.0 * c - d + t * (d - a - 3.0 * c)))
}
