//! The closed hollows of a given ground, such as craters. A deep one keeps its rim, and may hold a lake.

use super::lakes::Lakes;
use super::march::Shores;
use super::plot::Plot;
use super::tree::Tree;
use crate::dice::face;
use crate::law::{just_above, lowest};
use crate::nodes::UNREACHED;
use crate::rules::Rules;
use heightmap_field::{Cancelled, Progress, distance, higher, lower};

/// A hollow is deep from this share of the land's range of heights.
const DEEP: f32 = 0.05;

/// Some ground, filled until it drains.
pub struct Flood {
    pub surface: Vec<f32>,
    pub tree: Tree,
}

struct Hollow {
    cells: Vec<usize>,
    pit: usize,
    spill: f32,
}

impl Flood {
    pub fn of(
        plot: &Plot,
        shores: &Shores,
        ground: &[f32],
        outlets: &[(usize, f32)],
        progress: Progress,
    ) -> Result<Self, Cancelled> {
        let shallow = 0.01 * plot.relief + 1e-6;
        let flooded = |cell: usize, around: &[f32; 8]| {
            // Across a hollow, the way is cheapest where it is deep and its rock soft.
            let lowest = lowest(around);
            let cost =
                2.2 + face(shores.throws[cell], 0) + 8.0 * shallow / (shallow + higher(lowest - ground[cell], 0.0));
            let cost = cost * (1.0 + 4.0 * (plot.rock.values()[cell] + 0.7).clamp(0.0, 2.0));
            higher(ground[cell], lowest + cost * (just_above(lowest) - lowest))
        };
        let (surface, tree) = shores.march(plot, outlets, flooded, progress)?;
        Ok(Self { surface, tree })
    }

    /// The deepest first.
    fn deep_hollows(&self, plot: &Plot, rules: &Rules) -> Vec<Hollow> {
        let given = plot.given.values();
        let is_flooded = |cell: usize| self.surface[cell] > given[cell] && given[cell] >= plot.sea_level;
        let (mut is_left, mut hollows): (Vec<_>, _) = ((0..plot.count()).map(is_flooded).collect(), Vec::new());
        for first in 0..plot.count() {
            let (mut cells, mut done) = (Vec::from_iter(std::mem::take(&mut is_left[first]).then_some(first)), 0);
            while let Some(&cell) = cells.get(done) {
                cells.extend(
                    plot.steps()
                        .map(|step| cell.wrapping_add_signed(step))
                        .into_iter()
                        .filter(|&other| std::mem::take(&mut is_left[other])),
                );
                done += 1;
            }
            let spill = cells.iter().map(|&cell| self.surface[cell]).fold(UNREACHED, lower);
            let pit = cells.iter().copied().min_by(|&a, &b| given[a].total_cmp(&given[b]));
            hollows.extend(pit.map(|pit| Hollow { cells, pit, spill }));
        }
        let depth = |hollow: &Hollow| hollow.spill - given[hollow.pit];
        // Rivers would have cut through the rim of a gentle one.
        let is_bold = |own: &Hollow| {
            let from_pit = |&cell: &usize| distance(plot.given.place(cell), plot.given.place(own.pit)) as f32;
            let radius = own.cells.iter().map(from_pit).fold(1.0, higher);
            let if_round = if own.cells.len() as f32 > 1.3 * radius * radius { 0.2 * plot.relief } else { f32::MAX };
            depth(own) > lower(0.13 * higher(radius * plot.cell, plot.relief), if_round) * rules.share_grown()
        };
        let is_deep = |own: &Hollow| depth(own) > DEEP * plot.relief && is_bold(own) && plot.is_well_on_map(own.pit);
        let mut deep: Vec<_> = hollows.into_iter().filter(is_deep).collect();
        deep.sort_by(|a, b| depth(b).total_cmp(&depth(a)));
        deep
    }

    /// Carries the height of each pit down its way out, where the ground is not lower. Other cells are [`UNREACHED`].
    pub fn cut_gorges(&self, plot: &Plot, ground: &[f32], pits: &mut [f32]) {
        for (cell, receiver) in self.tree.links(plot).rev() {
            if pits[cell] < UNREACHED {
                pits[receiver] = lower(lower(pits[receiver], pits[cell]), higher(ground[receiver], plot.sea_level));
            }
        }
    }
}

/// Bounds the plot's ground so that its deep hollows stay, and gives the lakes in them.
pub fn keep_hollows(plot: &mut Plot, rules: &Rules, progress: Progress) -> Result<Lakes, Cancelled> {
    let (shores, given) = (Shores::new(plot, rules), plot.given.values());
    let outlets = (0..plot.count()).filter(|&cell| shores.is_edge[cell] && given[cell] >= plot.sea_level);
    let flood =
        Flood::of(plot, &shores, given, &outlets.map(|cell| (cell, given[cell])).collect::<Vec<_>>(), progress)?;
    let unreached = || vec![UNREACHED; plot.count()];
    let (mut lakes, mut to_rim, mut gorges, mut levels) = (Lakes::new(plot), unreached(), unreached(), unreached());
    let hollows = flood.deep_hollows(plot, rules);
    for Hollow { cells, pit, spill } in &hollows {
        // Rivers that cut deep have half drained it.
        let level = spill - 0.6 * rules.share_grown() * (spill - given[*pit]);
        let under: Vec<_> = cells.iter().copied().filter(|&cell| given[cell] < level).collect();
        gorges[*pit] = given[*pit];
        if lakes.count() < rules.lakes && lakes.add(plot, &under) {
            gorges[*pit] = level;
            under.iter().for_each(|&cell| levels[cell] = level);
        }
        let about = cells.iter().flat_map(|cell| plot.steps().map(|step| cell.wrapping_add_signed(step)));
        about.filter(|&cell| given[cell] >= flood.surface[cell]).for_each(|rim| to_rim[rim] = 0.0);
    }
    if !hollows.is_empty() {
        flood.cut_gorges(plot, given, &mut gorges);
        gorges
            .iter_mut()
            .zip(&levels)
            .filter(|(_, level)| **level < UNREACHED)
            .for_each(|(gorge, &level)| *gorge = level);
        plot.spread_cones(&mut gorges, 0.8 * rules.steepest * plot.cell);
        plot.spread_cones(&mut to_rim, 1.0);
        // Valleys may deepen with the distance from a rim, as fast as the ground falls there.
        let slopes = plot.given.slopes().blurred(4.0, progress)?;
        let held = |cell: usize| {
            given[cell]
                - to_rim[cell]
                    * (0.25 + 0.035 * lower(to_rim[cell], 100.0))
                    * slopes.values()[cell].max(0.002 * plot.relief)
        };
        let least = |cell: usize| if lakes.has(cell) { levels[cell] } else { lower(held(cell), gorges[cell]) };
        plot.least = plot.least.with(|cell| higher(least(cell), plot.least.values()[cell]));
        plot.most = plot.most.with(|cell| lower(gorges[cell], plot.most.values()[cell]));
    }
    Ok(lakes)
}
