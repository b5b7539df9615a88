//! Fits streams to a level: they curve within their cells, so as to keep to no lattice, and are graded to its rock.

use super::Level;
use crate::dice::{face, throws};
use crate::nodes::{Nodes, ROOT};
use crate::rules::Purpose;
use heightmap_field::{higher, lower, smoothstep};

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

/// For each node that drains more than `least`, the way that its stream runs there, with length 1. The rest have 0.
pub fn headings(nodes: &Nodes, least: f32) -> Vec<[f32; 2]> {
    let mut headings = vec![[0.0; 2]; nodes.count()];
    for Corner { index, arrival, reach } in corners(nodes, least) {
        let along = [arrival[0] + reach[0], arrival[1] + reach[1]];
        headings[index] = along.map(|own| own / (along[0] * along[0] + along[1] * along[1] + 1e-6).sqrt());
    }
    headings
}

fn shift(nodes: &mut Nodes, index: usize, by: [f32; 2]) {
    for (offsets, by) in nodes.offset.iter_mut().zip(by) {
        offsets[index] = (offsets[index] + by).clamp(-MOST_OFFSET, MOST_OFFSET);
    }
}

/// Moves each node that drains more than `least` toward the line from its largest donor to its receiver.
///
/// One that drains `river` only moves along that line, or it would be pulled taut about the corners of its cells.
pub fn straighten(nodes: &mut Nodes, least: f32, river: f32) {
    for Corner { index, arrival, reach } in corners(nodes, least) {
        let (pull, along) =
            ([0, 1].map(|axis| 0.25 * (reach[axis] - arrival[axis])), [0, 1].map(|axis| reach[axis] + arrival[axis]));
        let onward = (pull[0] * along[0] + pull[1] * along[1]) / (along[0] * along[0] + along[1] * along[1] + 0.1);
        let is_river = nodes.catchment[index] > river;
        shift(
            nodes,
            index,
            if is_river { [0, 1].map(|axis| 0.85 * onward * along[axis] + 0.15 * pull[axis]) } else { pull },
        );
    }
}

impl Level {
    /// A stream that drains this much is a curve through its nodes.
    pub(super) fn least_river(&self) -> f32 {
        higher(8.0 * self.least_catchment(), 2e5)
    }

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

    /// On a floor, swings a river from side to side, and eases any bend that is tighter than it is wide. And where a tributary joins, moves its
    /// last node upstream and the junction down, so that they meet at an acute angle.
    fn wind(&self, parents: &mut Nodes, throws: &[u32]) {
        let (cell, mut shifts) = (2.0 * self.cell, Vec::new());
        let corners = corners(parents, higher(self.least_catchment() * 0.99, self.law.catchment_for(cell / 60.0)));
        for &Corner { index, arrival, reach } in &corners {
            let (catchment, way) = (parents.catchment[index], parents.receiver[index]);
            let widths = cell / (2.0 * self.law.half_channel(catchment) + 1e-6);
            let on_floor = smoothstep(parents.floor[index] / cell + 0.3);
            let gain = -0.5 * smoothstep(2.2 - 1.15 * widths);
            let along = [arrival[0] + reach[0], arrival[1] + reach[1]];
            let bow = gain * (arrival[1] * along[0] - arrival[0] * along[1])
                / (along[0] * along[0] + along[1] * along[1] + 0.5);
            // Every other node swings to the left, at the level where two of them make a meander.
            let [column, row] = parents.cell_of(index);
            let (is_along_x, length) =
                (along[0].abs() > along[1].abs(), (along[0] * along[0] + along[1] * along[1] + 0.5).sqrt());
            let side = if [row, column][usize::from(is_along_x)] & 1 == 0 { 1.0 } else { -1.0 };
            let swing = on_floor * smoothstep(widths - 3.2) * smoothstep((12.0 - widths) / 4.0);
            let bow = bow + side * swing * (0.4 + 0.25 * face(throws[index], 2)) / length;
            shifts.push((index, [-along[1] * bow, along[0] * bow]));
            let next = parents.toward(index, way);
            if let Ok(main) = corners.binary_search_by_key(&next, |own| own.index).map(|found| &corners[found])
                && main.arrival != reach
                && catchment > 4.0 * self.least_catchment()
            {
                let down = [0, 1].map(|axis| 0.5 * (main.arrival[axis] + main.reach[axis]));
                shifts.extend([(index, down.map(|own| -0.33 * own)), (next, down.map(|own| 0.25 * own))]);
            }
        }
        shifts.into_iter().for_each(|(index, by)| shift(parents, index, by));
    }

    /// Gives the parents' streams the bends of this level's size. A river has none that is tighter than it is wide.
    pub(super) fn bend(&self, parents: &mut Nodes) {
        straighten(parents, self.least_catchment() * 0.99, if self.number > 1 { self.least_river() } else { f32::MAX });
        let throws = throws(&parents.area, self.rules.seed_of(Purpose::Bends, self.number));
        self.wind(parents, &throws);
        let most = self.by_cell(&[(8.0, 0.1), (60.0, 0.18), (500.0, 0.5)]);
        let (law, per_cell) = (self.law, 1.0 / self.cell);
        for (axis, offsets) in parents.offset.iter_mut().enumerate() {
            for (((offset, &throw), &catchment), floor) in
                offsets.iter_mut().zip(&throws).zip(&parents.catchment).zip(&parents.floor)
            {
                // On a floor nothing holds it to its line.
                let most = most + (0.25 - most).max(0.0) * (floor * per_cell).clamp(0.0, 1.0);
                let freedom = (1.4 - 9.0 * law.half_channel(catchment) * per_cell).clamp(0.0, 1.0);
                *offset = (*offset + most * freedom * face(throw, axis)).clamp(-MOST_OFFSET, MOST_OFFSET);
            }
        }
    }
}
