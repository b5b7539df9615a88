//! Where cells lie in the world.

use std::ops::Range;

/// One direction of the map, and the part of it that is written.
#[derive(Clone, Copy, Debug)]
pub struct Axis {
    /// The world position of the map's first cell.
    pub origin: f64,
    /// From the map's first cell to its last, in world units.
    pub size: f64,
    /// Of the whole map.
    pub cells_in_map: usize,
    /// Where the written part starts.
    pub first_cell: usize,
    /// Of the written part.
    pub cell_count: usize,
}

impl Axis {
    /// World units between cells.
    pub fn spacing(&self) -> f64 {
        self.size / (self.cells_in_map - 1).max(1) as f64
    }

    /// The world position of a written cell. `index` may be a fraction, or lie outside.
    pub fn position(&self, index: f64) -> f64 {
        let (cell, last_cell) = (self.first_cell as f64 + index, (self.cells_in_map - 1).max(1) as f64);
        // The division may round, and the next chunk starts at exactly this sum.
        if cell == last_cell { self.origin + self.size } else { self.origin + self.size * cell / last_cell }
    }

    /// Where a world position lies among the whole map's cells. That of a cell is exactly whole.
    #[inline]
    pub fn cell_of_map_at(&self, position: f64) -> f64 {
        let cell = (position - self.origin) / self.spacing();
        let nearest = (cell + 0.5) as u64 as f64;
        if (Self { first_cell: 0, ..*self }).position(nearest) == position { nearest } else { cell }
    }

    /// Those of all written cells.
    pub fn positions(&self) -> Vec<f64> {
        (0..self.cell_count).map(|index| self.position(index as f64)).collect()
    }

    /// `count` even positions from the first written cell to the last, and `margin` more at each end.
    pub fn spread(&self, count: usize, margin: usize) -> Vec<f64> {
        let (cells, steps) = if count > 1 { (self.cell_count - 1, count - 1) } else { (1, 1) };
        let index = |step: usize| (step as f64 - margin as f64) * cells as f64 / steps as f64;
        (0..count + 2 * margin).map(|step| self.position(index(step))).collect()
    }

    /// From the first written cell to the last.
    pub fn extent(&self) -> f64 {
        self.size * (self.cell_count - 1) as f64 / (self.cells_in_map - 1).max(1) as f64
    }

    /// The same stretch of the world, or a little more, with about `factor` times the cells.
    #[must_use]
    pub fn scaled(&self, factor: f64) -> Self {
        if self.cells_in_map == 1 {
            return *self;
        }
        let (gaps, last) = (self.cells_in_map - 1, self.first_cell + self.cell_count - 1);
        let new_gaps = (libm::round(gaps as f64 * factor) as usize).max(1);
        let [first_cell, last] = [self.first_cell, last].map(|cell| cell as u64 * new_gaps as u64);
        let (first_cell, last) = ((first_cell / gaps as u64) as usize, last.div_ceil(gaps as u64) as usize);
        Self { cells_in_map: new_gaps + 1, first_cell, cell_count: last - first_cell + 1, ..*self }
    }

    /// With all of the map's cells written.
    #[must_use]
    pub fn whole(&self) -> Self {
        Self { first_cell: 0, cell_count: self.cells_in_map, ..*self }
    }

    /// Some of the written cells.
    #[must_use]
    pub fn part(&self, cells: Range<usize>) -> Self {
        Self { first_cell: self.first_cell + cells.start, cell_count: cells.len(), ..*self }
    }

    /// The world position midway between the first written cell and the last.
    pub fn centre(&self) -> f64 {
        self.position((self.cell_count - 1) as f64 / 2.0)
    }
}

/// A map's cells, or a window of them.
#[derive(Clone, Copy, Debug)]
pub struct Grid {
    /// Along a row.
    pub x: Axis,
    /// Down a column.
    pub z: Axis,
}

impl Grid {
    /// Written cells along x.
    pub fn columns(&self) -> usize {
        self.x.cell_count
    }

    /// Written cells along z.
    pub fn rows(&self) -> usize {
        self.z.cell_count
    }

    /// World units between columns and between rows.
    pub fn spacing(&self) -> [f64; 2] {
        [self.x.spacing(), self.z.spacing()]
    }

    /// The larger of those.
    pub fn widest_spacing(&self) -> f64 {
        self.x.spacing().max(self.z.spacing())
    }

    /// Written cells, with `margin` more at each side along x and z, or the most that a `usize` holds.
    pub fn cell_count_with(&self, margin: [usize; 2]) -> usize {
        (self.columns() + 2 * margin[0]).saturating_mul(self.rows() + 2 * margin[1])
    }

    /// Written cells in all.
    pub fn cell_count(&self) -> usize {
        self.cell_count_with([0; 2])
    }
}

/// The first cell and the length of each piece, when `cell_count` cells are cut into pieces that share their borders.
pub fn pieces(cell_count: usize, piece_size: usize) -> impl ExactSizeIterator<Item = (usize, usize)> + Clone {
    (0..(cell_count - 1).max(1)).step_by(piece_size - 1).map(move |first| (first, piece_size.min(cell_count - first)))
}
