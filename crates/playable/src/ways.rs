//! Finds the fords and passes that join patches with the least earthwork, on a coarse grid.

use crate::bands::beyond_land;
use crate::clearing::Point;
use crate::frame::{Cell, Frame, distance};
use crate::patches::{Groups, Patches};
use heightmap_field::{Cancelled, HeightField, Progress};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const BLOCKS_ACROSS: usize = 96;

/// What it costs to cross each block.
pub struct Going {
    frame: Frame,
    side: usize,
    way_reach: usize,
    costs: HeightField,
}

/// The cheapest way from a block to any patch.
#[derive(Clone, Copy)]
struct Reach {
    cost: u32,
    /// The block before this one. A way starts from a block that names itself.
    previous: usize,
    patch: usize,
    /// Where the way starts.
    origin: Cell,
}

impl Going {
    pub fn new(
        levels: &[f32],
        grain: &[f32],
        frame: Frame,
        way_reach: usize,
        progress: Progress,
    ) -> Result<Self, Cancelled> {
        let side = frame.block_side(BLOCKS_ACROSS);
        let (columns, rows) = (frame.columns.div_ceil(side), frame.rows.div_ceil(side));
        let mut going = Self {
            frame,
            side,
            way_reach,
            costs: HeightField { columns, rows, spacing: [1.0; 2], heights: Vec::new() },
        };
        let cost = |block: usize| {
            let index = frame.index(going.centre(block));
            let earthwork = beyond_land(levels[index]);
            // The grain makes a way wind where the ground is too even to.
            (if earthwork < 0.0 { 2.0 } else { 20.0 + 2.0 * earthwork }) * (1.0 + 0.45 * grain[index].clamp(-1.0, 1.0))
        };
        going.costs.heights = (0..columns * rows).map(cost).collect();
        going.costs.blur((1 + way_reach / side).min(8), progress.part(0.0))?;
        Ok(going)
    }

    fn centre(&self, block: usize) -> Cell {
        let centre =
            [block % self.costs.columns, block / self.costs.columns].map(|index| index * self.side + self.side / 2);
        self.frame.inside(centre, 0)
    }

    fn block(&self, [x, y]: Cell) -> usize {
        y / self.side * self.costs.columns + x / self.side
    }

    /// Each neighbour of a block, with the cost of the step there.
    fn steps(&self, block: usize) -> impl Iterator<Item = (usize, u32)> {
        let HeightField { columns, heights, .. } = &self.costs;
        self.costs.neighbours(block).map(move |other| {
            let is_diagonal = other % columns != block % columns && other / columns != block / columns;
            (other, ((heights[block] + heights[other]) * if is_diagonal { 7.0 } else { 5.0 }) as u32)
        })
    }

    /// The lines that join the patches of all `anchors`, given that each line's images will be cleared too.
    pub fn join(&self, patches: &Patches, anchors: &[Cell]) -> Vec<Vec<Point>> {
        let reaches = self.spread(self.shores(patches, anchors));
        let mut meetings = Vec::new();
        for (block, own) in reaches.iter().enumerate() {
            for (other, step) in self.steps(block).filter(|&(other, _)| reaches[other].patch > own.patch) {
                meetings.push((own.cost.saturating_add(step).saturating_add(reaches[other].cost), [block, other]));
            }
        }
        meetings.sort_unstable();

        let (mut groups, mut lines) = (Groups::new(patches.sizes.len()), Vec::new());
        for (_, blocks) in meetings {
            let [a, b] = blocks.map(|block| reaches[block]);
            if groups.join(a.patch, b.patch) {
                for ends in self.frame.images(a.origin).zip(self.frame.images(b.origin)) {
                    patches.at(ends.0).zip(patches.at(ends.1)).map(|(a, b)| groups.join(a, b));
                }
                lines.push(self.line(&reaches, blocks));
            }
        }
        lines
    }

    /// For each block that a patch with an anchor reaches into, its cell nearest to the block's centre.
    fn shores(&self, patches: &Patches, anchors: &[Cell]) -> Vec<Reach> {
        let unreached = Reach { cost: u32::MAX, previous: 0, patch: 0, origin: [0; 2] };
        let mut reaches = vec![unreached; self.costs.heights.len()];
        let anchored: Vec<_> = anchors.iter().filter_map(|&anchor| Some((anchor, patches.at(anchor)?))).collect();
        for run in patches.runs.iter().filter(|run| anchored.iter().any(|&(_, patch)| patch == run.patch)) {
            let [first, last] = [run.cells.start, run.cells.end - 1].map(|index| self.frame.cell(index));
            let blocks = self.block(first)..=self.block(last);
            for (block, known) in blocks.clone().zip(&mut reaches[blocks]) {
                let centre = self.centre(block);
                let origin = [centre[0].clamp(first[0], last[0]), first[1]];
                if known.cost > 0 || distance(origin, centre) < distance(known.origin, centre) {
                    *known = Reach { cost: 0, previous: block, patch: run.patch, origin };
                }
            }
        }
        // A small patch may have lost all its blocks to a neighbour.
        for (origin, patch) in anchored {
            reaches[self.block(origin)] = Reach { cost: 0, previous: self.block(origin), patch, origin };
        }
        reaches
    }

    /// Dijkstra's algorithm, from all patches at once.
    fn spread(&self, mut reaches: Vec<Reach>) -> Vec<Reach> {
        let is_edge = |&block: &usize| {
            reaches[block].cost == 0 && self.costs.neighbours(block).any(|other| reaches[other].cost > 0)
        };
        let mut front: BinaryHeap<_> = (0..reaches.len()).filter(is_edge).map(|block| Reverse((0u32, block))).collect();
        while let Some(Reverse((cost, block))) = front.pop() {
            if cost > reaches[block].cost {
                continue;
            }
            for (other, step) in self.steps(block) {
                let cost = cost.saturating_add(step);
                if cost < reaches[other].cost {
                    reaches[other] = Reach { cost, previous: block, ..reaches[block] };
                    front.push(Reverse((cost, other)));
                }
            }
        }
        reaches
    }

    /// The smoothed line between two patches whose reaches meet at `blocks`.
    fn line(&self, reaches: &[Reach], blocks: [usize; 2]) -> Vec<Point> {
        let [there, back] = blocks.map(|mut block| {
            let mut cells = Vec::new();
            while reaches[block].previous != block {
                cells.push(self.centre(block));
                block = reaches[block].previous;
            }
            cells.push(reaches[block].origin);
            cells
        });
        let cells = there.into_iter().rev().chain(back);
        let mut line: Vec<Point> =
            cells.map(|cell| self.frame.inside(cell, self.way_reach).map(|index| index as f32)).collect();
        for _ in 0..3 {
            let before = line.clone();
            for (point, near) in line[1..].iter_mut().zip(before.windows(3)) {
                *point = [0, 1].map(|axis| (near[0][axis] + 2.0 * near[1][axis] + near[2][axis]) / 4.0);
            }
        }
        line
    }
}
