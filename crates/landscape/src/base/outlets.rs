//! Where rivers leave the map, and where one enters it.

use super::pins::Pins;
use super::plot::Plot;
use super::tree::Tree;
use crate::rules::Rules;
use heightmap_field::{Cancelled, Progress, distance};

/// However dry they are. Finer levels need a catchment to grow by a cell with each step, until they inherit it.
const CELLS_COUNTED_WHOLE: f32 = 6.0;

pub struct Outlets {
    /// The cells of the edge through which water may leave.
    pub cells: Vec<usize>,
    /// Cells, with what is added to their catchments.
    inflows: Vec<(usize, f32)>,
    base_level: f32,
    /// A catchment that cuts half the way down to the base level.
    half_way: f32,
}

impl Outlets {
    pub fn new(plot: &Plot, is_edge: &[bool], pins: &Pins, rules: &Rules) -> Self {
        let given = plot.given.values();
        let edge: Vec<_> = (0..plot.count()).filter(|&cell| is_edge[cell]).collect();
        let mut cells: Vec<_> = edge.iter().copied().filter(|&cell| given[cell] >= plot.sea_level).collect();
        let lowest = |cells: &mut dyn Iterator<Item = usize>| cells.min_by(|&a, &b| given[a].total_cmp(&given[b]));
        let apart = |a: usize, b: usize| distance(plot.given.place(a), plot.given.place(b));
        let mouth = lowest(&mut edge.iter().copied()).filter(|_| rules.inflow > 0.0);
        let inlet = mouth.and_then(|mouth| {
            let widest = edge.iter().map(|&cell| apart(cell, mouth)).fold(0.0, f64::max);
            let source = lowest(&mut cells.iter().copied().filter(|&cell| apart(cell, mouth) > 0.7 * widest))?;
            // Or it would leave again at once.
            cells.retain(|&cell| apart(cell, mouth) < 0.25 * apart(cell, source));
            Some(plot.inward(source))
        });
        let base_level = rules.base_level.map_or(plot.lowest, |level| level.max(plot.sea_level));
        let half_way = 0.004 * plot.side * plot.side / (rules.depth * rules.depth + 1e-9);
        let mut inflows: Vec<_> = inlet.map(|cell| (cell, rules.inflow)).into_iter().collect();
        for (course, chain) in plot.courses.iter().zip(&pins.chains) {
            if course.inlet.is_some() {
                // Or the ground beside it would drain back the way that it came.
                let reach = 0.4 * apart(chain[0], chain[chain.len() - 1]);
                cells.retain(|&cell| apart(cell, chain[0]) > reach);
            }
            // One that rises on the map comes to its width within a third of its length.
            let count = if course.inlet.is_some() { 1 } else { chain.len().div_ceil(3) };
            let share = |index: usize| (2 * index + 1) as f32 / (count * count) as f32;
            inflows
                .extend(chain[..count].iter().enumerate().map(|(index, &cell)| (cell, share(index) * course.inflow)));
        }
        for exit in pins.chains.iter().map(|chain| chain[chain.len() - 1]) {
            if is_edge[exit] && given[exit] >= plot.sea_level && !cells.contains(&exit) {
                cells.push(exit);
            }
        }
        Self { cells, inflows, base_level, half_way }
    }

    /// With the inflow, and weighted by the runoff.
    pub fn catchments(&self, plot: &Plot, tree: &Tree, progress: Progress) -> Result<Vec<f32>, Cancelled> {
        let mut cells = vec![1_u32; plot.count()];
        tree.links(plot).rev().for_each(|(cell, receiver)| cells[receiver] += cells[cell]);
        progress.check()?;
        let mut added = vec![0.0; plot.count()];
        self.inflows.iter().for_each(|&(cell, inflow)| added[cell] += inflow);
        tree.links(plot).rev().for_each(|(cell, receiver)| added[receiver] += added[cell]);
        progress.check()?;
        let mut counted: Vec<_> = cells.iter().map(|&own| own as f32).collect();
        if let Some(runoff) = &plot.runoff {
            let mut sums = runoff.values().to_vec();
            tree.links(plot).rev().for_each(|(cell, receiver)| sums[receiver] += sums[cell]);
            counted.iter_mut().zip(sums).for_each(|(own, sum)| *own = sum.max(own.min(CELLS_COUNTED_WHOLE)));
        }
        Ok(counted.into_iter().zip(added).map(|(cells, added)| cells * (plot.cell * plot.cell) + added).collect())
    }

    /// Each, with its height. The valleys go on beyond the map, so a large river has cut deep before it leaves.
    pub fn heights(&self, plot: &Plot, catchments: &[f32]) -> Vec<(usize, f32)> {
        let given = plot.given.values();
        let height = |cell: usize| {
            let cut = catchments[cell] / (catchments[cell] + self.half_way);
            given[cell] - cut.sqrt() * (given[cell] - self.base_level).max(0.0)
        };
        self.cells.iter().map(|&cell| (cell, height(cell))).collect()
    }
}
