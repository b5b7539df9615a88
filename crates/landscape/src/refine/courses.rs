//! Fits streams to a level: they curve within their cells, so as to keep to no lattice, and are graded to its rock.

use super::Level;
use crate::dice::{face, throws};
use crate::nodes::{Nodes, ROOT};
use crate::rules::Purpose;
use heightmap_field::lower;

/// A node stays this near the middle of its cell.
pub const MOST_OFFSET: f32 = 0.49;
pub const ROUNDS_OF_GRADING: usize = 4;

/// Moves each node that drains more than `least` toward the line from its largest donor to its receiver.
pub fn straighten(nodes: &mut Nodes, least: f32) {
    let streams = nodes.streams(|way, catchment| (catchment > least) & (way != ROOT));
    let mut donors = vec![(0.0, [0.0; 2]); nodes.count()];
    let mut reaches = Vec::with_capacity(streams.len());
    for &index in &streams {
        let (way, catchment) = (nodes.receiver[index], nodes.catchment[index]);
        let (donor, reach) = (&mut donors[nodes.toward(index, way)], nodes.vector(index, way));
        if catchment > donor.0 {
            *donor = (catchment, reach);
        }
        reaches.push(reach);
    }
    for (index, reach) in streams.into_iter().zip(reaches) {
        let (catchment, arrival) = donors[index];
        if catchment > 0.0 {
            for (axis, offsets) in nodes.offset.iter_mut().enumerate() {
                offsets[index] =
                    (offsets[index] + 0.25 * (reach[axis] - arrival[axis])).clamp(-MOST_OFFSET, MOST_OFFSET);
            }
        }
    }
}

impl Level {
    /// Lowers the streams that are too steep for the rock that this level has found under them. Or the ground about
    /// them would be built lower than they are. Each round reads a node's receiver, and leaves it no higher.
    pub(super) fn grade(&self, nodes: &mut Nodes) {
        if self.rules.keeps_ground() {
            return;
        }
        let streams = nodes.streams(|way, _| way != ROOT);
        let limit = |&index: &usize| {
            let (way, slope) = (nodes.receiver[index], self.law.repose(nodes.rock[index], nodes.catchment[index]));
            let [x, z] = nodes.vector(index, way);
            (nodes.toward(index, way), 1.05 * slope * self.cell * (x * x + z * z).sqrt())
        };
        let limits: Vec<_> = streams.iter().map(limit).collect();
        for _ in 0..ROUNDS_OF_GRADING {
            let most: Vec<_> = limits.iter().map(|&(receiver, fall)| nodes.water[receiver] + fall).collect();
            streams.iter().zip(most).for_each(|(&index, most)| nodes.water[index] = lower(nodes.water[index], most));
        }
    }

    /// Gives the parents' streams the bends of this level's size. A river has none that is tighter than it is wide.
    pub(super) fn bend(&self, parents: &mut Nodes) {
        straighten(parents, self.least_catchment() * 0.99);
        let throws = throws(&parents.area, self.rules.seed_of(Purpose::Bends, self.number));
        let most = self.by_cell(&[(8.0, 0.1), (60.0, 0.18), (500.0, 0.5)]);
        let (law, per_cell) = (self.law, 1.0 / self.cell);
        for (axis, offsets) in parents.offset.iter_mut().enumerate() {
            for (((offset, &throw), &catchment), floor) in
                offsets.iter_mut().zip(&throws).zip(&parents.catchment).zip(&parents.floor)
            {
                // On a floor nothing holds it to its line.
                let most = most + (0.8 - most) * (floor * per_cell).clamp(0.0, 1.0);
                let freedom = (1.3 - 2.0 * law.half_channel(catchment) * per_cell).clamp(0.0, 1.0);
                *offset = (*offset + most * freedom * face(throw, axis)).clamp(-MOST_OFFSET, MOST_OFFSET);
            }
        }
    }
}
