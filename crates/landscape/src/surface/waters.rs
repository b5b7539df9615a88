//! Lays the sea, the lakes and the rivers into a block's ground.

use super::block::{Block, Cells};
use super::channels::Channels;
use super::deltas::Delta;
use super::places::for_each_near;
use crate::law::at_shore;
use heightmap_field::{higher, lower};
use heightmap_noise::vectorized;
use heightmap_sheet::catmull_rom;
use std::ops::Range;

/// The standing water near each cell.
pub struct Shores {
    /// Empty if there is only the sea.
    numbers: Vec<u8>,
    pub ceiling: Vec<f32>,
}

impl Shores {
    pub fn number_at(&self, index: usize) -> usize {
        self.numbers.get(index).map_or(0, |&own| own.into())
    }
}

impl Block<'_> {
    /// Keeps the ground under water where the ceiling is, and above it nearby.
    pub fn meet_shores(&self, heights: &mut [f32]) -> Shores {
        let numbers = self.land.pools.numbers_over(&self.nodes.area, self.view.lattice.level);
        let numbers = if numbers.iter().any(|&own| own > 0) { self.nearest(&numbers) } else { Vec::new() };
        let shores = Shores { numbers, ceiling: self.spread(&self.nodes.ceiling, catmull_rom) };
        let mut meet = |cells: Range<usize>, number: usize| {
            let (level, rim) = (self.land.pools.levels[number], self.rim_of(number));
            let cells = heights[cells.clone()].iter_mut().zip(&shores.ceiling[cells]);
            vectorized(
                #[inline(always)]
                move || {
                    for (height, &ceiling) in cells {
                        *height = at_shore(*height, ceiling, level, rim);
                    }
                },
            );
        };
        let mut first = 0;
        for run in shores.numbers.chunk_by(u8::eq) {
            meet(first..first + run.len(), run[0].into());
            first += run.len();
        }
        meet(first..shores.ceiling.len(), 0);
        shores
    }

    /// Every cell beside a pool has its ceiling within this of the level.
    fn rim_of(&self, number: usize) -> f32 {
        3.0 * self.view.map_cell() * self.land.pools.slopes[number]
    }

    pub fn lay_delta(&self, delta: &Delta, cells: &mut Cells) {
        for_each_near(&self.places, delta.axis, delta.radius, |index, _, distance, _| {
            cells.heights[index] = delta.raised(cells.heights[index], distance, cells.grain[index]);
        });
    }

    /// A wet cell counts as more than half covered.
    pub fn cut_channels(&self, channels: &Channels, shores: &Shores, cells: &mut Cells) {
        let per_cell = 1.0 / self.view.map_cell();
        for near in &channels.cells {
            let (index, number) = (near.index, shores.number_at(near.index));
            let (ground, level) = (cells.heights[index], self.land.pools.levels[number]);
            let section = near.section(ground, cells.grain[index], ground < level, self.view);
            // A lake keeps its rim, even where its outflow is near.
            let rim = level + 0.05 - 0.3 * higher(shores.ceiling[index] - level - self.rim_of(number), 0.0);
            let is_rim = number > 0 && section.water.is_none();
            cells.heights[index] = if is_rim { higher(section.height, lower(ground, rim)) } else { section.height };
            cells.bare_rock[index] = higher(cells.bare_rock[index], section.bare_rock);
            if let Some(water) = section.water {
                let share = higher(0.5 + section.inside * per_cell, if near.own.is_some() { 0.6 } else { 0.505 });
                (cells.surface[index], cells.coverage[index]) = (water, (255.0 * share) as u8);
                cells.bare_rock[index] = 0.0;
            }
        }
    }

    pub fn fill_lakes(&self, channels: &Channels, shores: &Shores, cells: &mut Cells) {
        cells.lakes = shores.numbers.clone();
        for (index, lake) in cells.lakes.iter_mut().enumerate() {
            let (level, mouth) =
                (self.land.pools.levels[usize::from(*lake)], channels.at(index).map_or(0, |own| own.lake));
            let is_under = shores.ceiling[index] < level && cells.heights[index] < level;
            *lake = if is_under { mouth.max(*lake) } else { mouth };
            if *lake > 0 {
                (cells.surface[index], cells.coverage[index]) = (self.land.pools.levels[usize::from(*lake)], u8::MAX);
            }
        }
    }

    /// Raises each dry cell to the water in the eight about it. The banks leave little for this to do.
    pub fn seal(&self, cells: &mut Cells) {
        let ([columns, rows], sea) = (self.places.each_ref().map(|own| own.neighbours()), self.land.pools.levels[0]);
        let Cells { heights, surface, coverage, .. } = cells;
        let lines = surface.chunks(columns.len()).zip(coverage.chunks(columns.len())).zip(&rows);
        for ((surface, covered), rows) in lines {
            for ((&water, _), beside) in
                surface.iter().zip(covered).zip(&columns).filter(|((_, covered), _)| **covered > 0)
            {
                for row in rows.iter().flatten() {
                    for other in beside.iter().flatten().map(|column| row * columns.len() + column) {
                        if coverage[other] == 0 && heights[other] > sea {
                            heights[other] = higher(heights[other], water);
                        }
                    }
                }
            }
        }
    }
}
