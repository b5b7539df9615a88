//! A copy of the heights in narrow upright strips. In the map's own order, each row of a triangle would lie in another
//! page of memory, and fetching them would take longer than all the arithmetic.

use heightmap_field::HeightField;

/// The same at every SIMD level, since it decides between cells that are equally far off.
pub const LANES: usize = 8;
/// A strip repeats the first cells of the next, so that lanes can start at any of its own.
const STRIP_WIDTH: usize = 64;
const OWN_COLUMNS: usize = STRIP_WIDTH - LANES;

/// The borders are NaN, and so is a cell that has been taken.
pub struct Strips {
    heights: Vec<f32>,
    rows: usize,
}

impl Strips {
    pub fn new(field: &HeightField) -> Self {
        let mut heights = Vec::with_capacity(field.columns.div_ceil(OWN_COLUMNS) * field.rows * STRIP_WIDTH);
        for first in (0..field.columns).step_by(OWN_COLUMNS) {
            let inner = first.max(1)..(first + STRIP_WIDTH).min(field.columns - 1).max(first.max(1));
            for row in 0..field.rows {
                let mut own = [f32::NAN; STRIP_WIDTH];
                if (1..field.rows - 1).contains(&row) {
                    own[inner.start - first..inner.end - first].copy_from_slice(&field.row(row)[inner.clone()]);
                }
                heights.extend(own);
            }
        }
        Self { heights, rows: field.rows }
    }

    #[inline(always)]
    fn index(&self, strip: usize, column: usize, row: usize) -> usize {
        (strip * self.rows + row) * STRIP_WIDTH + column - strip * OWN_COLUMNS
    }

    /// The cells from this one to the right.
    #[inline(always)]
    pub fn lanes(&self, column: usize, row: usize) -> &[f32] {
        &self.heights[self.index(column / OWN_COLUMNS, column, row)..][..LANES]
    }

    #[inline(always)]
    pub fn take(&mut self, column: usize, row: usize) -> f32 {
        let own = self.index(column / OWN_COLUMNS, column, row);
        let repeat = self.index(column.saturating_sub(LANES) / OWN_COLUMNS, column, row);
        let height = self.heights[own];
        (self.heights[own], self.heights[repeat]) = (f32::NAN, f32::NAN);
        height
    }
}
