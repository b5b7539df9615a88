//! The order in which changed triangles are looked at: the large ones first, and then a square of the map at a time, so
//! that its cells and triangles stay in the processor's cache.

use crate::triangulation::{Triangulation, Vertex};
use heightmap_field::HeightField;

const CELLS_A_SIDE_OF_SQUARE: usize = 128;
const MOST_CELLS_ACROSS_SMALL_TRIANGLE: u16 = 24;

pub struct Turns {
    squares_across: usize,
    /// The triangles that wait for each square.
    postponed: Vec<Vec<u32>>,
    started_count: usize,
}

impl Turns {
    pub fn new(field: &HeightField) -> Self {
        let [across, down] = [field.columns, field.rows].map(|count| count.div_ceil(CELLS_A_SIDE_OF_SQUARE));
        Self { squares_across: across, postponed: vec![Vec::new(); across * down], started_count: 0 }
    }

    #[inline(always)]
    pub fn next(&mut self, mesh: &mut Triangulation) -> Option<(u32, [Vertex; 3])> {
        loop {
            let Some(triangle) = mesh.waiting.pop_front() else {
                mesh.waiting.extend(std::mem::take(self.postponed.get_mut(self.started_count)?));
                self.started_count += 1;
                continue;
            };
            let corners @ [a, b, c] = mesh.corners(triangle);
            let most = |axis: usize| a.cell[axis].max(b.cell[axis]).max(c.cell[axis]);
            let is_small = |axis: usize| {
                most(axis) - a.cell[axis].min(b.cell[axis]).min(c.cell[axis]) <= MOST_CELLS_ACROSS_SMALL_TRIANGLE
            };
            let square = usize::from(most(1)) / CELLS_A_SIDE_OF_SQUARE * self.squares_across
                + usize::from(most(0)) / CELLS_A_SIDE_OF_SQUARE;
            if square >= self.started_count && (self.started_count > 0 || (is_small(0) && is_small(1))) {
                self.postponed[square].push(triangle);
            } else {
                mesh.stop_waiting(triangle);
                return Some((triangle, corners));
            }
        }
    }
}
