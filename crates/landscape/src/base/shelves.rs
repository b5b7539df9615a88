//! A [`Front`] for a whole plot. Cells wait unsorted on shelves by their height, and most that are offered again never reach
//! the heap. The order is the same.

use super::plot::Plot;
use super::tree::Front;

const CELLS_A_SHELF: usize = 48;

pub struct Shelves {
    /// Has all that belongs on the shelves before `next`.
    front: Front,
    shelves: Vec<Vec<(f32, u32)>>,
    next: usize,
    lowest: f32,
    shelves_a_metre: f32,
}

impl Shelves {
    pub fn new(plot: &Plot) -> Self {
        Self::spanning(plot.lowest, plot.relief, plot.count().div_ceil(CELLS_A_SHELF))
    }

    /// Heights beyond the span are only slower.
    fn spanning(lowest: f32, relief: f32, count: usize) -> Self {
        let shelves_a_metre = count as f32 / relief.max(1e-6);
        Self { front: Front::default(), shelves: vec![Vec::new(); count], next: 0, lowest, shelves_a_metre }
    }

    #[inline]
    pub fn push(&mut self, height: f32, cell: usize) {
        let shelf = (((height - self.lowest) * self.shelves_a_metre) as usize).min(self.shelves.len() - 1);
        if shelf < self.next { self.front.push(height, cell) } else { self.shelves[shelf].push((height, cell as u32)) }
    }

    /// `offered` has the height with which each cell was last pushed. A cell that was pushed twice may come out twice.
    #[inline]
    pub fn pop(&mut self, offered: &[f32]) -> Option<usize> {
        loop {
            if let Some(cell) = self.front.pop() {
                return Some(cell);
            }
            for (height, cell) in std::mem::take(self.shelves.get_mut(self.next)?) {
                if height <= offered[cell as usize] {
                    self.front.push(height, cell as usize);
                }
            }
            self.next += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dice::{face, stirred};

    #[test]
    fn cells_first_come_out_in_the_order_of_a_plain_heap() {
        const CELLS: usize = 300;
        let order_with = |shelf_count: usize| {
            let (mut shelves, mut offered) = (Shelves::spanning(-0.5, 1.0, shelf_count), [f32::MAX; CELLS]);
            let mut order = Vec::new();
            for throw in (0..2000).map(stirred) {
                let (cell, height) = ((throw >> 8) as usize % CELLS, face(throw, 0));
                if height < offered[cell] && !order.contains(&cell) {
                    offered[cell] = height;
                    shelves.push(height, cell);
                }
                if throw % 8 == 0 {
                    let next = std::iter::from_fn(|| shelves.pop(&offered)).find(|cell| !order.contains(cell));
                    let lowest = (0..CELLS).filter(|own| offered[*own] < f32::MAX && !order.contains(own));
                    assert_eq!(next, lowest.min_by(|&a, &b| offered[a].total_cmp(&offered[b])));
                    order.extend(next);
                }
            }
            order
        };
        assert!(order_with(1).len() > 200 && order_with(1) == order_with(40));
    }
}
