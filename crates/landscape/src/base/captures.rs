//! A drawn river that runs higher than the ground beside it would gather nothing, so it cuts down until it captures that.

use super::pins::Pins;
use super::plot::Plot;
use super::tree::Tree;
use heightmap_field::{Cancelled, Progress, higher, lower};

/// In cells: how far to its sides a river looks.
const REACH: usize = 3;
/// The least that it falls from there on.
const GRADIENT: f32 = 0.001;

/// Lowers `most`, which bounds each cell's ground, along the plot's courses. They were the first to be pinned.
pub fn cut_down(
    most: &mut [f32],
    plot: &Plot,
    pins: &Pins,
    tree: &Tree,
    ground: &[f32],
    progress: Progress,
) -> Result<(), Cancelled> {
    for chain in pins.chains.iter().take(plot.courses.len()) {
        let mut is_gathered = vec![false; plot.count()];
        chain.iter().for_each(|&cell| is_gathered[cell] = true);
        tree.links(plot).for_each(|(cell, receiver)| is_gathered[cell] |= is_gathered[receiver]);
        let is_foreign = |cell: usize| {
            !is_gathered[cell] && plot.inward(cell) == cell && plot.given.values()[cell] >= plot.sea_level
        };
        let depths = (0..plot.count()).map(|cell| if is_foreign(cell) { -ground[cell] } else { f32::MIN });
        let (depths, mut limit) = (plot.highest_within(REACH, depths.collect(), progress)?, f32::MAX);
        for &cell in &chain[..chain.len() - 1] {
            let beside = -depths.values()[cell];
            limit = lower(limit - GRADIENT * plot.cell, plot.lowest + 0.85 * (beside - plot.lowest));
            most[cell] = lower(most[cell], higher(limit, plot.lowest));
        }
    }
    Ok(())
}
