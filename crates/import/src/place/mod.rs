//! Grids, coordinate systems and planets.

mod body;
pub mod epsg;
mod system;
pub mod wkt;

pub use body::Body;
pub use system::{Projection, System};

/// In the units of its system.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    /// The outer corner of the first cell.
    pub corner: [f64; 2],
    /// What a step to the next column and to the next row adds to x and y.
    pub per_column: [f64; 2],
    pub per_row: [f64; 2],
    pub middle_y: f64,
    /// Small scans and models start there.
    pub is_at_origin: bool,
}

impl Placement {
    pub fn new(corner: [f64; 2], per_column: [f64; 2], per_row: [f64; 2], size: [usize; 2]) -> Self {
        let height = per_column[1] * size[0] as f64 + per_row[1] * size[1] as f64;
        let is_near_zero = |at: f64, step: f64| at.abs() <= step.abs();
        let is_at_origin = is_near_zero(corner[0], per_column[0])
            && (is_near_zero(corner[1], per_row[1]) || is_near_zero(corner[1] + height, per_row[1]));
        Self { corner, per_column, per_row, middle_y: corner[1] + height / 2.0, is_at_origin }
    }

    pub fn point(&self, [column, row]: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| self.corner[axis] + column * self.per_column[axis] + row * self.per_row[axis])
    }

    /// The opposite of [`Self::point`].
    pub fn cell_at(&self, point: [f64; 2]) -> [f64; 2] {
        let cross = |a: [f64; 2], b: [f64; 2]| a[0] * b[1] - a[1] * b[0];
        let way = [point[0] - self.corner[0], point[1] - self.corner[1]];
        [cross(way, self.per_row), cross(self.per_column, way)].map(|area| area / cross(self.per_column, self.per_row))
    }

    pub fn cell(&self) -> [f64; 2] {
        [self.per_column, self.per_row].map(|[x, y]| libm::hypot(x, y))
    }

    pub fn fits_on_globe(&self, size: [usize; 2]) -> bool {
        let fits = |[x, y]: [f64; 2]| (-181.0..=361.0).contains(&x) && y.abs() <= 91.0;
        fits(self.corner) && fits(self.point(size.map(|count| count as f64)))
    }
}
