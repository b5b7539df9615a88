//! The tree goes on under the sea, so that a river still has a way when a finer level moves the coast.

use super::plot::Plot;
use super::tree::{Front, Tree};
use crate::nodes::ROOT;

/// The sea's cells, and the edge's that are in it, each draining toward the deepest of its own sea.
pub fn sea_of(plot: &Plot, is_edge: &[bool]) -> Tree {
    let (given, steps) = (plot.given.values(), plot.steps());
    let mut cells: Vec<_> = (0..plot.count()).filter(|&cell| given[cell] < plot.sea_level).collect();
    cells.sort_by(|&a, &b| is_edge[b].cmp(&is_edge[a]).then(given[a].total_cmp(&given[b])));
    let (mut tree, mut is_seen) = (Tree { order: Vec::new(), receivers: vec![ROOT; plot.count()] }, is_edge.to_vec());
    let (at_edge, inside) = cells.split_at(cells.partition_point(|&cell| is_edge[cell]));
    for roots in std::iter::once(at_edge).chain(inside.chunks(1)) {
        let mut front = Front::default();
        for &root in roots {
            if is_edge[root] || !std::mem::replace(&mut is_seen[root], true) {
                front.push(given[root], root);
            }
        }
        while let Some(cell) = front.pop() {
            tree.order.push(cell as u32);
            // Only straight steps, which cannot cross.
            for (way, step) in steps.into_iter().enumerate().take(4) {
                let other = cell.wrapping_add_signed(step);
                if is_seen.get(other) == Some(&false) && given[other] < plot.sea_level {
                    (is_seen[other], tree.receivers[other]) = (true, way as u8 ^ 1);
                    front.push(given[other], other);
                }
            }
        }
    }
    tree
}
