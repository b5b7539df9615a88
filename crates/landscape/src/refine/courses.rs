//! Fits streams to a level: they curve within their cells, so as to keep to no lattice, and are graded to its rock.

use super::Level;
use crate::dice::{face, throws};
use crate::nodes::{Nodes, ROOT};
use crate::rules::Purpose;
use heightmap_field::{lower, smoothstep};

/// A node stays this near the middle of its cell.
pub const MOST_OFFSET: f32 = 0.49;
pub const ROUNDS_OF_GRADING: usize = 4;

/// A node, with the reaches by which its largest donor arrives and it leaves, in cells.
struct Corner {
    index: usize,
    arrival: [f32; 2],
    reach: [f32; 2],
}

/// Those that drain more than `least`, and have such a donor.
fn corners(nodes: &Nodes, least: f32) -> Vec<Corner> {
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
    let corner = |(index, reach): (usize, _)| {
        (donors[index].0 > 0.0).then_some(Corner { index, arrival: donors[index].1, reach })
    };
    streams.into_iter().zip(reaches).filter_map(corner).collect()
}

fn shift(nodes: &mut Nodes, index: usize, by: [f32; 2]) {
    for (offsets, by) in nodes.offset.iter_mut().zip(by) {
        offsets[index] = (offsets[index] + by).clamp(-MOST_OFFSET, MOST_OFFSET);
    }
}

/// Moves each node that drains more than `least` toward the line from its largest donor to its receiver.
pub fn straighten(nodes: &mut Nodes, least: f32) {
    for Corner { index, arrival, reach } in corners(nodes, least) {
        shift(nodes, index, [0, 1].map(|axis| 0.25 * (reach[axis] - arrival[axis])));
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

    /// On a floor, deepens the bends that are about as long as a river's meanders. And where a tributary joins, moves its
    /// last node upstream and the junction down, so that they meet at an acute angle.
    fn wind(&self, parents: &mut Nodes) {
        let (cell, mut shifts) = (2.0 * self.cell, Vec::new());
        let corners = corners(parents, self.least_catchment() * 0.99);
        for &Corner { index, arrival, reach } in &corners {
            let (catchment, way) = (parents.catchment[index], parents.receiver[index]);
            let widths = cell / (2.0 * self.law.half_channel(catchment) + 1e-6);
            let fits = smoothstep(widths - 0.7) * smoothstep((14.0 - widths) / 8.0);
            let gain =
                0.95 * fits * smoothstep(parents.floor[index] / cell + 0.3) - 0.45 * smoothstep(1.6 - 0.6 * widths);
            let along = [arrival[0] + reach[0], arrival[1] + reach[1]];
            let bow = gain * (arrival[1] * along[0] - arrival[0] * along[1])
                / (along[0] * along[0] + along[1] * along[1] + 0.5);
            shifts.push((index, [-along[1] * bow, along[0] * bow]));
            let next = parents.toward(index, way);
            if let Ok(main) = corners.binary_search_by_key(&next, |own| own.index).map(|found| &corners[found])
                && main.arrival != reach
                && catchment > 4.0 * self.least_catchment()
                && widths < 60.0
            {
                let down = [0, 1].map(|axis| 0.5 * (main.arrival[axis] + main.reach[axis]));
                shifts.extend([(index, down.map(|own| -0.33 * own)), (next, down.map(|own| 0.25 * own))]);
            }
        }
        shifts.into_iter().for_each(|(index, by)| shift(parents, index, by));
    }

    /// Gives the parents' streams the bends of this level's size. A river has none that is tighter than it is wide.
    pub(super) fn bend(&self, parents: &mut Nodes) {
        straighten(parents, self.least_catchment() * 0.99);
        self.wind(parents);
        let throws = throws(&parents.area, self.rules.seed_of(Purpose::Bends, self.number));
        let most = self.by_cell(&[(8.0, 0.1), (60.0, 0.18), (500.0, 0.5)]);
        let (law, per_cell) = (self.law, 1.0 / self.cell);
        for (axis, offsets) in parents.offset.iter_mut().enumerate() {
            for (((offset, &throw), &catchment), floor) in
                offsets.iter_mut().zip(&throws).zip(&parents.catchment).zip(&parents.floor)
            {
                // On a floor nothing holds it to its line.
                let most = most + (0.8 - most) * (floor * per_cell).clamp(0.0, 1.0);
                let freedom = (1.4 - 3.0 * law.half_channel(catchment) * per_cell).clamp(0.0, 1.0);
                *offset = (*offset + most * freedom * face(throw, axis)).clamp(-MOST_OFFSET, MOST_OFFSET);
            }
        }
    }
}
