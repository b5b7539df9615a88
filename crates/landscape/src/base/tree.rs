//! The base's tree, and the queue from which it is grown.

use super::plot::Plot;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// 32 bits that are ordered as the heights are.
pub fn rank_of(height: f32) -> u64 {
    let bits = height.to_bits();
    u64::from(if bits >> 31 == 1 { !bits } else { bits | 1 << 31 })
}

/// Cells, of which the lowest comes out first.
#[derive(Default)]
pub struct Front(BinaryHeap<Reverse<u64>>);

impl Front {
    pub fn push(&mut self, height: f32, cell: usize) {
        self.0.push(Reverse(rank_of(height) << 32 | cell as u64));
    }

    pub fn pop(&mut self) -> Option<usize> {
        self.0.pop().map(|Reverse(entry)| entry as u32 as usize)
    }
}

#[derive(Clone)]
pub struct Tree {
    /// Each cell comes after its receiver.
    pub order: Vec<u32>,
    pub receivers: Vec<u8>,
}

impl Tree {
    /// Each cell but the roots, with its receiver, from the roots up.
    pub fn links(&self, plot: &Plot) -> impl DoubleEndedIterator<Item = (usize, usize)> {
        let steps = plot.steps();
        self.order.iter().filter_map(move |&cell| {
            let step = steps.get(usize::from(self.receivers[cell as usize]))?;
            Some((cell as usize, (cell as usize).wrapping_add_signed(*step)))
        })
    }
}
