//! The one height-field type that stages change and outputs read.

use crate::HeightRange;

/// Steps in columns and rows, clockwise from east. The first four lead to later cells.
pub const NEIGHBOURS: [[isize; 2]; 8] = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]];

/// A height for each cell of a rectangle.
#[derive(Clone, Debug)]
pub struct HeightField {
    /// Cells along x.
    pub columns: usize,
    /// Cells along z.
    pub rows: usize,
    /// World units between columns and between rows.
    pub spacing: [f64; 2],
    /// Row by row, from the top left.
    pub heights: Vec<f32>,
}

impl HeightField {
    /// The heights of one row.
    #[inline]
    pub fn row(&self, row: usize) -> &[f32] {
        &self.heights[row * self.columns..][..self.columns]
    }

    /// The lowest and the highest height.
    pub fn range(&self) -> HeightRange {
        HeightRange::of(&self.heights)
    }

    /// Some 50,000 of its cells, to take a mean or a median of.
    pub fn sample_cells(&self) -> impl Iterator<Item = usize> + use<> {
        // An odd stride does not keep to a few columns of the usual map sizes.
        (0..self.heights.len()).step_by((self.heights.len() / 50_000) | 1)
    }

    /// Rise over run along x and z, from the neighbours on both sides, or on one side at the border.
    #[inline]
    pub fn gradient(&self, column: usize, row: usize) -> [f32; 2] {
        let (left, right) = (column.saturating_sub(1), (column + 1).min(self.columns - 1));
        let (up, down) = (row.saturating_sub(1), (row + 1).min(self.rows - 1));
        let at = |column: usize, row: usize| self.heights[row * self.columns + column];
        [
            (at(right, row) - at(left, row)) / ((right - left).max(1) as f32 * self.spacing[0] as f32),
            (at(column, down) - at(column, up)) / ((down - up).max(1) as f32 * self.spacing[1] as f32),
        ]
    }

    /// The [`Self::gradient`] of each cell of a row.
    pub fn gradients(&self, row: usize) -> Vec<[f32; 2]> {
        let (up, down) = (row.saturating_sub(1), (row + 1).min(self.rows - 1));
        let runs = [2.0 * self.spacing[0] as f32, (down - up).max(1) as f32 * self.spacing[1] as f32];
        let across = self.row(row).iter().zip(self.row(row).iter().skip(2));
        let inner = across.zip(self.row(up)[1..].iter().zip(&self.row(down)[1..]));
        let mut gradients = Vec::with_capacity(self.columns);
        gradients.push(self.gradient(0, row));
        gradients
            .extend(inner.map(|((left, right), (above, below))| [(right - left) / runs[0], (below - above) / runs[1]]));
        gradients.extend((self.columns > 1).then(|| self.gradient(self.columns - 1, row)));
        gradients
    }

    /// World units to each of [`NEIGHBOURS`].
    pub fn neighbour_distances(&self) -> [f32; 8] {
        NEIGHBOURS.map(|[dx, dz]| libm::hypot(dx as f64 * self.spacing[0], dz as f64 * self.spacing[1]) as f32)
    }

    /// Those of a cell's eight neighbours that lie on the map.
    #[inline]
    pub fn neighbours(&self, cell: usize) -> impl Iterator<Item = usize> + use<> {
        let (columns, rows) = (self.columns, self.rows);
        NEIGHBOURS.into_iter().filter_map(move |[dx, dz]| {
            let (column, row) = ((cell % columns).checked_add_signed(dx)?, (cell / columns).checked_add_signed(dz)?);
            (column < columns && row < rows).then_some(row * columns + column)
        })
    }
}
