//! The sea. The tree goes on under it, so that a river still has a way when a finer level moves the coast.

use super::plot::Plot;
use super::tree::{Front, Tree, rank_of};
use crate::nodes::ROOT;
use crate::rules::Rules;
use heightmap_field::{Cancelled, Progress};

/// Ground under the sea's level is a pit in the land if it has no more cells than this, as in a narrow crater.
const LARGEST_PIT: usize = 16;

/// Decides what is sea. One that is given as its own surface gets some depth, for a coast to be found between cells.
pub fn settle_sea(plot: &mut Plot, rules: &Rules, progress: Progress) -> Result<(), Cancelled> {
    let (mut given, sea_level) = (plot.given.values().to_vec(), plot.sea_level);
    if given.contains(&sea_level) {
        let mut depths: Vec<_> = given.iter().map(|&own| if own > sea_level { 0.0 } else { 20.0 }).collect();
        plot.spread_cones(&mut depths, 0.01 * plot.cell, progress)?;
        given
            .iter_mut()
            .zip(depths)
            .filter(|(own, _)| **own == sea_level)
            .for_each(|(own, depth)| *own = (sea_level - depth).next_down());
    }
    if !rules.keeps_ground() {
        let is_pit =
            |cells: &Vec<usize>| cells.len() <= LARGEST_PIT && cells.iter().all(|&cell| plot.is_well_on_map(cell));
        let pits: Vec<_> = plot.patches(|cell| given[cell] < sea_level).into_iter().filter(is_pit).collect();
        pits.concat().into_iter().for_each(|cell| given[cell] = (sea_level + 0.002 * plot.relief).next_up());
    }
    plot.given.field.heights = given;
    Ok(())
}

/// The sea's cells, and the edge's that are in it, each draining toward the deepest of its own sea.
pub fn sea_of(plot: &Plot, is_edge: &[bool], progress: Progress) -> Result<Tree, Cancelled> {
    let (given, steps) = (plot.given.values(), plot.steps());
    // Those of the edge first, and then by height. Whole numbers sort many times as fast as what must be looked up.
    let key = |cell: usize| u64::from(!is_edge[cell]) << 63 | rank_of(given[cell]) << 31 | cell as u64;
    let mut keys: Vec<_> = (0..plot.count()).filter(|&cell| given[cell] < plot.sea_level).map(key).collect();
    progress.check()?;
    keys.sort_unstable();
    let cells: Vec<_> = keys.into_iter().map(|key| (key & ((1 << 31) - 1)) as usize).collect();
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
            progress.check_now_and_then(tree.order.len())?;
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
    Ok(tree)
}
