//! Raises the ground beside water that has been put where the land would not have held it.

use super::draft::Draft;
use super::lakes::Lakes;
use super::plot::Plot;
use crate::nodes::UNREACHED;
use heightmap_field::{Cancelled, Progress, higher, lower};

/// Only ground that drains elsewhere is raised, and not the way out.
pub fn raise_berms(draft: &mut Draft, plot: &Plot, lakes: &Lakes, progress: Progress) -> Result<(), Cancelled> {
    let mut is_held: Vec<_> = (0..plot.count()).map(|cell| draft.pins.has(cell)).collect();
    lakes.held().flat_map(|(_, _, cells)| cells).for_each(|&cell| is_held[cell] = true);
    lakes.crossed_by(plot, &draft.pins).for_each(|cell| is_held[cell] = true);
    if !is_held.contains(&true) {
        return Ok(());
    }
    let (mut is_above, mut is_below) = (is_held.clone(), is_held.clone());
    draft.tree.links(plot).for_each(|(cell, receiver)| is_above[cell] |= is_above[receiver]);
    progress.check()?;
    draft.tree.links(plot).rev().for_each(|(cell, receiver)| is_below[receiver] |= is_below[cell]);
    let cones = |is_top: &[bool], depth: &dyn Fn(usize) -> f32, rise: f32| {
        let mut depths: Vec<_> =
            (0..plot.count()).map(|cell| if is_top[cell] { depth(cell) } else { UNREACHED }).collect();
        plot.spread_cones(&mut depths, rise, progress)?;
        Ok(depths)
    };
    let (depths, away) =
        (cones(&is_held, &|cell| -draft.water[cell], 0.25 * plot.cell)?, cones(&is_below, &|_| 0.0, 1.0)?);
    for cell in (0..plot.count()).filter(|&cell| !is_above[cell] && plot.given.values()[cell] >= plot.sea_level) {
        let berm = 0.32 * plot.cell * lower(away[cell], 2.0) - depths[cell];
        draft.ground[cell] += higher(berm - draft.ground[cell], 0.0) * lower(0.5 * away[cell], 1.0);
        draft.ceiling[cell] = higher(draft.ceiling[cell], draft.ground[cell]);
    }
    Ok(())
}
