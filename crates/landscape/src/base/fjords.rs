//! Ice digs its troughs below the sea, which then fills them.

use super::plot::Plot;
use super::valleys::Valleys;
use crate::law::Law;
use crate::nodes::UNREACHED;
use crate::rules::Rules;
use heightmap_field::{Cancelled, Progress, higher, lower};

/// Sketches the valleys, and sinks the given ground along those that lie low enough.
pub fn dig_fjords(plot: &mut Plot, rules: &Rules, progress: Progress) -> Result<(), Cancelled> {
    let (sea, given) = (plot.sea_level, plot.given.values());
    if rules.ice == 0.0 || rules.keeps_ground() || given.iter().all(|&own| own >= sea) {
        return Ok(());
    }
    let (law, valleys) = (Law::new(rules, plot.side), Valleys::sketch(plot, rules, progress)?.into_draft());
    let (mut is_drowned, mut outside): (Vec<_>, _) =
        (given.iter().map(|&own| own < sea).collect(), vec![UNREACHED; plot.count()]);
    let least = higher(0.0025 * lower(plot.side * plot.side, 1e9), 12.0 * plot.cell * plot.cell);
    for (cell, receiver) in valleys.tree.links(plot).filter(|&(cell, _)| given[cell] >= sea) {
        let (catchment, above) = (valleys.catchments[cell], valleys.water[cell] - sea);
        let dug = 0.12 * law.glacier(catchment) * plot.relief * (catchment - least) / (catchment + least);
        is_drowned[cell] = is_drowned[receiver] && above < dug;
        if is_drowned[cell] {
            let half_width = 0.95 * law.half_trough(catchment) * (1.0 - above / dug).sqrt();
            outside[cell] = -higher(half_width, 1.2 * plot.cell);
        }
    }
    plot.spread_cones(&mut outside, plot.cell, progress)?;
    let outside = plot.given.with(|cell| lower(outside[cell], plot.side)).blurred(0.6, progress.part(0.0))?;
    plot.given = plot.given.with(|cell| {
        let outside = outside.values()[cell];
        let wall = if outside < 0.0 {
            higher(1.6 * outside, -0.1 * plot.relief)
        } else {
            outside * (1.6 + 6.0 * outside / plot.relief)
        };
        lower(given[cell], sea + wall)
    });
    Ok(())
}
