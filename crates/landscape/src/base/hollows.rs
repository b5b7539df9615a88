//! The closed hollows of a given ground, such as craters. A deep one keeps its rim, and may hold a lake.

use super::flood::Flood;
use super::lakes::Lakes;
use super::march::Shores;
use super::plot::Plot;
use crate::nodes::UNREACHED;
use crate::rules::Rules;
use heightmap_field::{Cancelled, Progress, distance, higher, lower};

/// A hollow is deep from this share of the land's range of heights.
const DEEP: f32 = 0.05;

struct Hollow {
    cells: Vec<usize>,
    pit: usize,
    spill: f32,
}

/// The deepest first.
fn deep_hollows(plot: &Plot, flood: &Flood, rules: &Rules) -> Vec<Hollow> {
    let given = plot.given.values();
    let is_flooded = |cell: usize| flood.surface[cell] > given[cell] && given[cell] >= plot.sea_level;
    let hollow = |cells: Vec<usize>| {
        let spill = cells.iter().map(|&cell| flood.surface[cell]).fold(UNREACHED, lower);
        Some(Hollow { pit: cells.iter().copied().min_by(|&a, &b| given[a].total_cmp(&given[b]))?, cells, spill })
    };
    let depth = |hollow: &Hollow| hollow.spill - given[hollow.pit];
    // Rivers would have cut through the rim of a gentle one.
    let is_bold = |own: &Hollow| {
        let from_pit = |&cell: &usize| distance(plot.given.place(cell), plot.given.place(own.pit)) as f32;
        let radius = own.cells.iter().map(from_pit).fold(1.0, higher);
        let if_round = if own.cells.len() as f32 > 1.3 * radius * radius { 0.2 * plot.relief } else { f32::MAX };
        depth(own) > lower(0.13 * higher(radius * plot.cell, plot.relief), if_round) * rules.share_grown()
    };
    let is_deep = |own: &Hollow| depth(own) > DEEP * plot.relief && is_bold(own) && plot.is_well_on_map(own.pit);
    let mut deep: Vec<_> = plot.patches(is_flooded).into_iter().filter_map(hollow).filter(is_deep).collect();
    deep.sort_by(|a, b| depth(b).total_cmp(&depth(a)));
    deep
}

/// Of the given ground, with the whole edge open.
fn flood_of(plot: &Plot, shores: &Shores, progress: Progress) -> Result<Flood, Cancelled> {
    let given = plot.given.values();
    let outlets = (0..plot.count()).filter(|&cell| shores.is_edge[cell] && given[cell] >= plot.sea_level);
    Flood::of(plot, shores, given, &outlets.map(|cell| (cell, given[cell])).collect::<Vec<_>>(), progress)
}

/// A rim is held at its given height, so that must be one which slopes can reach. Its hollow sinks with it.
fn lower_steep_ground(plot: &mut Plot, flood: &Flood, rules: &Rules, progress: Progress) -> Result<(), Cancelled> {
    let mut reachable = flood.surface.clone();
    plot.spread_cones(&mut reachable, 0.5 * rules.steepest * plot.cell, progress)?;
    let given = plot.given.values();
    let lowered = |cell: usize| {
        higher(
            given[cell] - (flood.surface[cell] - reachable[cell]),
            lower(given[cell], plot.lowest + 0.002 * plot.relief),
        )
    };
    plot.given = plot.given.with(lowered);
    Ok(())
}

/// Bounds the plot's ground so that its deep hollows stay, and adds the lakes in them.
pub fn keep_hollows(plot: &mut Plot, lakes: &mut Lakes, rules: &Rules, progress: Progress) -> Result<(), Cancelled> {
    let shores = Shores::new(plot, rules, progress)?;
    let mut flood = flood_of(plot, &shores, progress)?;
    if !rules.keeps_ground() && !deep_hollows(plot, &flood, rules).is_empty() {
        lower_steep_ground(plot, &flood, rules, progress)?;
        flood = flood_of(plot, &shores, progress)?;
    }
    progress.check()?;
    let (given, hollows, unreached) =
        (plot.given.values(), deep_hollows(plot, &flood, rules), || vec![UNREACHED; plot.count()]);
    progress.check()?;
    let (mut to_rim, mut gorges, mut levels) = (unreached(), unreached(), unreached());
    for Hollow { cells, pit, spill } in &hollows {
        // One whose walls are too steep to stand is partly filled, or they would take the mountain down with them.
        let radius = (cells.len() as f32 / std::f32::consts::PI).sqrt() * plot.cell;
        let floor =
            if rules.keeps_ground() { given[*pit] } else { higher(given[*pit], spill - 0.5 * rules.steepest * radius) };
        // Rivers that cut deep have half drained it.
        let level = spill - 0.6 * rules.share_grown() * (spill - floor);
        let under: Vec<_> = cells.iter().copied().filter(|&cell| given[cell] < level).collect();
        gorges[*pit] = floor;
        if lakes.count() < rules.lakes && lakes.add(plot, &under) {
            gorges[*pit] = level;
            under.iter().for_each(|&cell| levels[cell] = level);
        } else {
            cells.iter().filter(|&&cell| given[cell] <= floor).for_each(|&cell| levels[cell] = floor);
        }
        let about = cells.iter().flat_map(|cell| plot.steps().map(|step| cell.wrapping_add_signed(step)));
        about.filter(|&cell| given[cell] >= flood.surface[cell]).for_each(|rim| to_rim[rim] = 0.0);
    }
    if !hollows.is_empty() {
        let filled: Vec<_> =
            given.iter().zip(&levels).map(|(&own, &level)| if level < UNREACHED { level } else { own }).collect();
        flood.cut_gorges(plot, &filled, &mut gorges);
        gorges
            .iter_mut()
            .zip(&levels)
            .filter(|(_, level)| **level < UNREACHED)
            .for_each(|(gorge, &level)| *gorge = level);
        plot.spread_cones(&mut gorges, 0.8 * rules.steepest * plot.cell, progress)?;
        plot.spread_cones(&mut to_rim, 1.0, progress)?;
        // Valleys may deepen with the distance from a rim, as fast as the ground falls there.
        let slopes = plot.given.slopes().blurred(4.0, progress)?;
        let held = |cell: usize| {
            given[cell]
                - to_rim[cell]
                    * (0.25 + 0.035 * lower(to_rim[cell], 100.0))
                    * lower(slopes.values()[cell], 0.3 * rules.steepest * plot.cell).max(0.002 * plot.relief)
        };
        let mut below: Vec<_> = (0..plot.count()).map(|cell| -held(cell)).collect();
        plot.spread_cones(&mut below, 0.57 * rules.steepest * plot.cell, progress)?;
        let least = |cell: usize| {
            if levels[cell] < UNREACHED { levels[cell] } else { lower(lower(-below[cell], given[cell]), gorges[cell]) }
        };
        plot.least = plot.least.with(|cell| higher(least(cell), plot.least.values()[cell]));
        plot.most = plot.most.with(|cell| lower(gorges[cell], plot.most.values()[cell]));
    }
    Ok(())
}
