//! The Land as a small graph, on which a set of starts is judged in microseconds at any size of map.

use crate::frame::{Cell, Frame};
use crate::patches::Patches;
use crate::walking::{Gait, Territories};
use heightmap_field::LAND;

const BLOCKS_ACROSS: usize = 48;

/// A region is a patch of Land within one square block, so no neck or wall is too thin to count.
pub struct Regions {
    pub side: usize,
    pub patches: Patches,
    pub first_cells: Vec<Cell>,
    /// For each region, those that it touches.
    straight: Vec<Vec<usize>>,
    /// Those, and the ones that are a diagonal step away.
    all_round: Vec<Vec<usize>>,
}

impl Regions {
    pub fn new(layers: &[u8], frame: Frame) -> Self {
        let side = frame.block_side(BLOCKS_ACROSS);
        let patches = Patches::within_blocks(layers, LAND, frame, side);
        let mut straight = vec![Vec::new(); patches.sizes.len()];
        let mut link = |a: usize, b: usize| {
            let (a, b) = (patches.runs[a].patch, patches.runs[b].patch);
            if a != b && !straight[a].contains(&b) {
                straight[a].push(b);
                straight[b].push(a);
            }
        };
        patches.for_each_stack(&mut link);
        for (index, pair) in patches.runs.windows(2).enumerate() {
            if pair[0].cells.end == pair[1].cells.start && !pair[1].cells.start.is_multiple_of(frame.columns) {
                link(index, index + 1);
            }
        }

        let first_cells = patches.first_cells();
        let mut all_round = straight.clone();
        for (region, near) in all_round.iter_mut().enumerate() {
            for &far in straight[region].iter().flat_map(|&other| &straight[other]) {
                let is_diagonal = (0..2).all(|axis| first_cells[region][axis] / side != first_cells[far][axis] / side);
                if is_diagonal && !near.contains(&far) {
                    near.push(far);
                }
            }
        }
        Self { side, patches, first_cells, straight, all_round }
    }

    pub fn territories(&self, starts: &[usize], gait: Gait) -> Territories {
        let links = if gait == Gait::Straight { &self.straight } else { &self.all_round };
        let mut territories = Territories::new(starts.len());
        let mut reached = vec![(u32::MAX, 0u8); links.len()];
        let mut queue = Vec::with_capacity(links.len());
        for (player, &start) in starts.iter().enumerate() {
            reached[start] = (0, 1 << player);
            queue.push(start);
        }
        let mut done = 0;
        while let Some(&region) = queue.get(done) {
            let (steps, nearest) = reached[region];
            territories.cells_of_set[usize::from(nearest)] += self.patches.sizes[region] as u32;
            for &other in &links[region] {
                let known = &mut reached[other];
                if known.0 == u32::MAX {
                    *known = (steps + 1, nearest);
                    queue.push(other);
                } else if known.0 == steps + 1 {
                    known.1 |= nearest;
                }
            }
            done += 1;
        }
        territories
    }
}
