//! Lakes are cells that the ground does not rise across. Being built like all the rest, each is level with the lowest
//! point of its shore, and drains there.

use super::pins::Pins;
use super::plot::Plot;
use super::tree::{Front, Tree};
use crate::dice::{face, throws};
use crate::nodes::{Nodes, ROOT, UNREACHED};
use crate::pools::Pools;
use crate::rules::{Purpose, Rules};
use heightmap_field::{Cancelled, Progress, higher, lower, smoothstep};
use std::collections::VecDeque;

/// A finer level's shore stays within this many cells of the base's.
const SHORE: usize = 2;
const SITES_TRIED: usize = 300;

#[derive(Clone)]
pub struct Lakes {
    all: Vec<Vec<usize>>,
    /// For the first of them: the index of the drawn lake that it is part of, and any level that that has.
    drawn: Vec<(usize, Option<f32>)>,
    is_lake: Vec<bool>,
    is_taken: Vec<bool>,
}

/// The cells within `reach` of any of some cells, some of them more than once.
fn about<'a>(plot: &'a Plot, cells: &'a [usize], reach: usize) -> impl Iterator<Item = usize> + 'a {
    let (columns, rows) = (plot.columns(), plot.given.field.rows);
    let near = move |own: usize, count: usize| own.saturating_sub(reach)..count.min(own + reach + 1);
    cells.iter().flat_map(move |&cell| {
        near(cell / columns, rows)
            .flat_map(move |row| near(cell % columns, columns).map(move |column| row * columns + column))
    })
}

impl Lakes {
    /// In cells, so that the shores of two waters cannot meet.
    pub const APART: usize = 2 * SHORE + 1;
    pub const LEAST_CELLS: usize = 5;

    pub fn new(plot: &Plot, progress: Progress) -> Result<Self, Cancelled> {
        let is_sea = plot.given.values().iter().map(|&own| f32::from(own < plot.sea_level));
        let near_sea = plot.highest_within(Self::APART, is_sea.collect(), progress)?;
        let is_taken =
            (0..plot.count()).map(|cell| near_sea.values()[cell] > 0.0 || !plot.is_well_on_map(cell)).collect();
        Ok(Self { all: Vec::new(), drawn: Vec::new(), is_lake: vec![false; plot.count()], is_taken })
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub fn has(&self, cell: usize) -> bool {
        self.is_lake[cell]
    }

    /// Tells whether there was room for it.
    pub fn add(&mut self, plot: &Plot, cells: &[usize]) -> bool {
        let has_room = cells.len() >= Self::LEAST_CELLS && cells.iter().all(|&cell| !self.is_taken[cell]);
        if has_room {
            cells.iter().for_each(|&cell| self.is_lake[cell] = true);
            about(plot, cells, Self::APART).for_each(|cell| self.is_taken[cell] = true);
            self.all.push(cells.into());
        }
        has_room
    }

    pub fn set_last_drawn(&mut self, index: usize, level: Option<f32>) {
        self.drawn.push((index, level));
    }

    /// Those that were given a level: the drawn lake's index, that level, and the cells.
    pub fn held(&self) -> impl Iterator<Item = (usize, f32, &[usize])> {
        self.drawn.iter().zip(&self.all).filter_map(|(&(index, level), cells)| Some((index, level?, &cells[..])))
    }

    /// The cells of those that a line runs through, and none ends in or beside.
    pub fn crossed_by<'a>(&'a self, plot: &'a Plot, pins: &'a Pins) -> impl Iterator<Item = usize> + 'a {
        let ends: Vec<_> =
            pins.chains.iter().filter_map(|chain| chain.last()).filter(|&&end| !pins.has(end)).copied().collect();
        let is_crossed = move |cells: &&Vec<usize>| {
            cells.iter().any(|&cell| pins.has(cell))
                && !about(plot, cells, Self::APART).any(|cell| ends.contains(&cell))
        };
        self.all.iter().filter(is_crossed).flatten().copied()
    }

    /// The ways of the pins, and for the lakes that they cross, ways toward them. So those have no other outflow.
    pub fn ways_to(&self, plot: &Plot, pins: &Pins) -> Vec<u8> {
        let mut ways = pins.ways.clone();
        let mut front: VecDeque<_> = self.crossed_by(plot, pins).filter(|&cell| pins.has(cell)).collect();
        while let Some(cell) = front.pop_front() {
            for (way, other) in (0..4).zip(plot.steps().map(|step| cell.wrapping_add_signed(step))) {
                if self.is_lake[other] && ways[other] == ROOT {
                    ways[other] = way ^ 1;
                    front.push_back(other);
                }
            }
        }
        ways
    }

    /// Adds lakes to valleys until there are enough, where the least ground has to give way.
    pub fn add_to_valleys(&mut self, plot: &Plot, ground: &[f32], tree: &Tree, catchments: &[f32], rules: &Rules) {
        let throws = throws(&plot.given.area(), rules.seed_of(Purpose::Lakes, 0));
        let cells_of = |cell: usize| catchments[cell] / (plot.cell * plot.cell);
        let fits = |&cell: &usize| {
            !self.is_taken[cell] && cells_of(cell) > 100.0 && catchments[cell] < 0.3 * plot.side * plot.side
        };
        let mut outlets: Vec<_> = (0..plot.count()).filter(fits).collect();
        outlets.sort_by_key(|&cell| throws[cell]);
        let site = |outlet: usize| {
            let size = 0.5 + 0.5 * face(throws[outlet], 0);
            let wanted = ((0.5 + 2.5 * size * size) * cells_of(outlet).sqrt()).clamp(14.0, 250.0) as usize;
            let (mut front, mut cells) = (Front::default(), Vec::new());
            front.push(ground[outlet], outlet);
            while let Some(cell) = front.pop().filter(|&cell| cells.len() < wanted && !self.is_taken[cell]) {
                cells.push(cell);
                for (way, step) in plot.steps().into_iter().enumerate() {
                    let other = cell.wrapping_add_signed(step);
                    if tree.receivers[other] == way as u8 ^ 1 {
                        front.push(ground[other], other);
                    }
                }
            }
            // On a plain any lake would be cheap, and none would have a shape.
            let drowned = ground[*cells.last()?] - ground[outlet];
            let cost = (drowned + 0.03 * plot.relief * plot.relief / (plot.relief + 30.0 * drowned))
                * (1.5 + face(throws[outlet], 1));
            (cells.len() == wanted).then_some((cost / (wanted as f32).sqrt(), cells))
        };
        let mut sites: Vec<_> = outlets.into_iter().take(SITES_TRIED + 4 * rules.lakes).filter_map(site).collect();
        sites.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, cells) in sites {
            if self.count() < rules.lakes {
                self.add(plot, &cells);
            }
        }
    }

    /// Levels each lake, gives it a bed, and brings the ceiling down to its shore.
    pub fn fill(&self, plot: &Plot, nodes: &mut Nodes, progress: Progress) -> Result<Pools, Cancelled> {
        let mut pools = Pools::of_sea(plot.given.area(), plot.sea_level);
        if self.all.is_empty() {
            return Ok(pools);
        }
        let is_lake = plot.given.with(|cell| f32::from(self.is_lake[cell]));
        let (wetness, openness) = (is_lake.blurred(0.7, progress)?, is_lake.blurred(2.0, progress)?);
        let mut distances: Vec<_> = self.is_lake.iter().map(|&is_lake| if is_lake { 0.0 } else { UNREACHED }).collect();
        plot.spread_cones(&mut distances, 1.0, progress)?;
        // The ceiling comes down to the shore more steeply than any ground, but not so steeply that it would ring.
        let steepest = 2.5 * plot.cell;
        let mut cones = vec![UNREACHED; plot.count()];
        for (number, cells) in self.all.iter().enumerate() {
            let wanted = self.drawn.get(number).and_then(|own| own.1).unwrap_or(f32::MAX);
            let level = cells.iter().map(|&cell| nodes.water[cell]).fold(wanted, lower);
            let headroom = about(plot, cells, SHORE)
                .map(|cell| nodes.ceiling[cell] - level)
                .fold(lower(0.3 * plot.cell, 30.0), higher);
            let (rise, mut shore) =
                (lower(steepest, 0.6 * headroom), about(plot, cells, Self::APART - SHORE).collect::<Vec<_>>());
            shore.sort_unstable();
            shore.dedup();
            pools.add_lake(level, rise / plot.cell, about(plot, cells, SHORE));
            let deepest = lower(higher(0.25, 0.04 * (cells.len() as f32).sqrt()) * plot.cell, 0.3 * rise);
            for cell in shore {
                let outside = 1.1 - 2.4 * wetness.values()[cell];
                if self.is_lake[cell] {
                    let depth = deepest * (0.02 + smoothstep(1.6 * openness.values()[cell] - 0.6));
                    (nodes.water[cell], nodes.ground[cell]) = (level, lower(level - depth, plot.given.values()[cell]));
                    nodes.ceiling[cell] = lower(level + rise * lower(outside, -0.1), nodes.ground[cell]);
                    cones[cell] = level;
                } else {
                    let above = rise * (higher(outside, 0.1) + higher(distances[cell] - 1.5, 0.0));
                    let own = (nodes.ceiling[cell] - level).clamp(0.25 * above, above);
                    nodes.ceiling[cell] = level + higher(own, 1.2 * (nodes.ground[cell] - level));
                }
            }
        }
        plot.spread_cones(&mut cones, steepest, progress)?;
        for (cell, cone) in cones.into_iter().enumerate() {
            nodes.ceiling[cell] = lower(nodes.ceiling[cell], higher(cone, nodes.ground[cell]));
        }
        Ok(pools)
    }
}
