//! Heights with a margin of their neighbours', so that both sides of a border work out the same slope.

use heightmap_design::Surroundings;
use heightmap_field::{Grid, HeightField};
use std::borrow::Cow;

/// The cells before the first and after the last, along x and z: 0 or 1.
pub type Margins = [[usize; 2]; 2];

/// There is none where the map ends, unless the ground goes on.
pub fn margins_of(grid: &Grid, goes_on_beyond_map: bool) -> Margins {
    [grid.x, grid.z].map(|axis| {
        let is_within_map = [axis.first_cell > 0, axis.first_cell + axis.cell_count < axis.cells_in_map];
        is_within_map.map(|is_within| usize::from(is_within || goes_on_beyond_map))
    })
}

/// Those of `size` cells that are spread over the grid, and of the margins.
pub fn positions_of(grid: &Grid, size: [usize; 2], margins: Margins) -> [Vec<f64>; 2] {
    [(grid.x, size[0], margins[0]), (grid.z, size[1], margins[1])]
        .map(|(axis, count, [before, after])| axis.spread(count, 1)[1 - before..count + 1 + after].to_vec())
}

#[derive(Debug)]
pub struct Patch<'a> {
    pub field: Cow<'a, HeightField>,
    pub margins: Margins,
}

/// Its methods count cells without the margin.
impl Patch<'_> {
    /// The column and the row in `field`.
    pub fn place(&self, column: usize, row: usize) -> [usize; 2] {
        [column + self.margins[0][0], row + self.margins[1][0]]
    }

    pub fn has_margin(&self) -> bool {
        self.margins != [[0; 2]; 2]
    }

    pub fn row(&self, row: usize) -> &[f32] {
        let [before, after] = self.margins[0];
        &self.field.row(row + self.margins[1][0])[before..self.field.columns - after]
    }

    pub fn size(&self) -> [usize; 2] {
        let [across, down] = self.margins.map(|[before, after]| before + after);
        [self.field.columns - across, self.field.rows - down]
    }

    /// From a list that has a value for each cell of `field`, or is empty.
    pub fn without_margin<T: Copy>(&self, values: &[T]) -> Vec<T> {
        let ([columns, rows], [left, top]) = (self.size(), self.place(0, 0));
        let own = values.chunks(self.field.columns).skip(top).take(rows).map(|row| &row[left..][..columns]);
        own.collect::<Vec<_>>().concat()
    }

    pub fn surroundings(&self) -> Surroundings<'_> {
        let (all, [columns, rows], [left, top]) = (Surroundings::of(&self.field), self.size(), self.place(0, 0));
        Surroundings { columns: all.columns[left..][..columns].into(), rows: all.rows[top..][..rows].into(), ..all }
    }

    pub fn gradient(&self, column: usize, row: usize) -> [f32; 2] {
        let [column, row] = self.place(column, row);
        self.field.gradient(column, row)
    }
}
