//! What a cell's four neighbours tell of the ground.

use heightmap_field::{Axis, HeightField};
use heightmap_noise::vectorized;
use rayon::prelude::*;
use std::borrow::Cow;
use std::ops::Range;

/// The index of the column or row before a cell's, of its own, and of the one after. At a border that has no ground
/// beyond it, the own index stands twice.
pub type Line = [usize; 3];

/// Heights, of which some are the cells asked about, and the rest only their neighbours.
pub struct Surroundings<'a> {
    /// Its `spacing` is that from a cell to its neighbours.
    pub field: Cow<'a, HeightField>,
    /// Of the cells asked about.
    pub columns: Vec<Line>,
    /// Of the cells asked about.
    pub rows: Vec<Line>,
}

impl<'a> Surroundings<'a> {
    /// Every cell of a map that ends at its border.
    pub fn of(field: &'a HeightField) -> Self {
        let lines =
            |count: usize| (0..count).map(|own| [own.saturating_sub(1), own, (own + 1).min(count - 1)]).collect();
        Self { columns: lines(field.columns), rows: lines(field.rows), field: Cow::Borrowed(field) }
    }

    /// The values of the cells asked about, from a list that has one for each cell of the field, or is empty.
    pub fn own<T: Copy + Default + Send + Sync>(&self, values: &[T]) -> Vec<T> {
        let mut own = vec![T::default(); if values.is_empty() { 0 } else { self.columns.len() * self.rows.len() }];
        let is_run = self.columns.array_windows().all(|[one, next]| next[1] == one[1] + 1);
        own.par_chunks_mut(self.columns.len()).zip(&self.rows).for_each(|(own, row)| {
            let values = &values[row[1] * self.field.columns..];
            if is_run {
                own.copy_from_slice(&values[self.columns[0][1]..][..own.len()]);
            } else {
                own.iter_mut().zip(&self.columns).for_each(|(own, column)| *own = values[column[1]]);
            }
        });
        own
    }

    /// The heights of some cells of a row.
    pub fn heights(&self, row: usize, columns: Range<usize>, values: &mut [f32]) {
        let heights = self.field.row(self.rows[row][1]);
        values.iter_mut().zip(&self.columns[columns]).for_each(|(value, column)| *value = heights[column[1]]);
    }

    /// In degrees.
    pub fn slopes(&self, row: usize, columns: Range<usize>, values: &mut [f32]) {
        let [above, own, below] = self.rows[row].map(|row| self.field.row(row));
        let inverse_runs = self.field.spacing.map(|spacing| [(1.0 / spacing) as f32, (0.5 / spacing) as f32]);
        let down = inverse_runs[1][usize::from(is_inner(self.rows[row]))];
        for (value, &line @ [left, column, right]) in values.iter_mut().zip(&self.columns[columns]) {
            let dx = (own[right] - own[left]) * inverse_runs[0][usize::from(is_inner(line))];
            let dz = (below[column] - above[column]) * down;
            *value = dx * dx + dz * dz;
        }
        vectorized(
            #[inline(always)]
            || values.iter_mut().for_each(|value| *value = degrees(value.sqrt())),
        );
    }

    /// The negative Laplacian, so ridges are positive. At a border, the ground is taken to go straight on.
    pub fn curvatures(&self, row: usize, columns: Range<usize>, values: &mut [f32]) {
        let [above, own, below] = self.rows[row].map(|row| self.field.row(row));
        let [across, down] = self.field.spacing.map(|spacing| (1.0 / (spacing * spacing)) as f32);
        let down = if is_inner(self.rows[row]) { down } else { 0.0 };
        for (value, &line @ [left, column, right]) in values.iter_mut().zip(&self.columns[columns]) {
            let bulge = |before: f32, after: f32| (own[column] - before) + (own[column] - after);
            let across = if is_inner(line) { across } else { 0.0 };
            *value = bulge(own[left], own[right]) * across + bulge(above[column], below[column]) * down;
        }
    }
}

/// `positions` and those one cell to either side, in order, and where among them each of `positions` has its three.
pub fn with_neighbours(positions: &[f64], axis: &Axis) -> (Vec<f64>, Vec<Line>) {
    let map = Axis { first_cell: 0, ..*axis };
    let three = |&own: &f64| {
        let cell = libm::round((own - map.origin) / map.spacing());
        // On the border, the next map must come to the same sums.
        if cell > 0.0 && cell < (map.cells_in_map - 1) as f64 && map.position(cell) == own {
            [map.position(cell - 1.0), own, map.position(cell + 1.0)]
        } else {
            [own - map.spacing(), own, own + map.spacing()]
        }
    };
    let threes: Vec<_> = positions.iter().map(three).collect();
    let mut all = threes.as_flattened().to_vec();
    all.sort_by(f64::total_cmp);
    all.dedup_by_key(|position| position.to_bits());
    let index = |position: f64| all.partition_point(|other| other.total_cmp(&position).is_lt());
    let lines = threes.into_iter().map(|three| three.map(index)).collect();
    (all, lines)
}

#[inline]
fn is_inner([before, own, after]: Line) -> bool {
    before != own && after != own
}

/// The angle of a rise over run that is not negative, within 0.00002°. Unlike `atanf`, it compiles to vectors.
#[inline(always)]
fn degrees(slope: f32) -> f32 {
    // Turning by 90° or 45° leaves at most 22.5°, where a short series will do.
    let (turned, over, under) = match slope {
        2.414_213_5.. => (90.0, -1.0, slope),
        0.414_213_57.. => (45.0, slope - 1.0, slope + 1.0),
        _ => (0.0, slope, 1.0),
    };
    let rest = over / under;
    let square = rest * rest;
    let series = [-1.0 / 11.0, 1.0 / 9.0, -1.0 / 7.0, 0.2, -1.0 / 3.0, 1.0];
    turned + (rest * series.iter().fold(1.0 / 15.0, |sum, term| sum * square + term)).to_degrees()
}

#[cfg(test)]
mod tests {
    #[test]
    fn degrees_equal_the_arc_tangent() {
        for slope in
            (0..9000).map(|step| libm::tan((f64::from(step) / 100.0).to_radians()) as f32).chain([f32::INFINITY])
        {
            assert!((f64::from(super::degrees(slope)) - libm::atan(slope.into()).to_degrees()).abs() < 2e-5, "{slope}");
        }
    }
}
