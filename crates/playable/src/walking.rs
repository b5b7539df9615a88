//! Walks over Land.

use crate::frame::{Cell, Frame, Symmetry};
use crate::rules::MOST_PLAYERS;
use heightmap_field::{Cancelled, LAND, NEIGHBOURS, Progress};

/// Games differ in how units walk, and territories differ with that. Most lie between these two.
#[derive(Clone, Copy, PartialEq)]
pub enum Gait {
    /// Along rows and columns. The promises are made for this one.
    Straight,
    /// Diagonally too, at no more cost.
    AllRound,
}

/// The Land nearest to each set of starts, which is known by its bits. Most sets are of one start.
pub struct Territories {
    pub cells_of_set: [u32; 1 << MOST_PLAYERS],
    pub players: usize,
}

impl Territories {
    pub fn new(players: usize) -> Self {
        Self { cells_of_set: [0; _], players }
    }

    pub fn measure(
        layers: &[u8],
        starts: &[Cell],
        gait: Gait,
        frame: Frame,
        progress: Progress,
    ) -> Result<Self, Cancelled> {
        let mut territories = Self::new(starts.len());
        walk(layers, starts, gait, frame, progress, |_, nearest, _| {
            territories.cells_of_set[usize::from(nearest)] += 1
        })?;
        Ok(territories)
    }

    /// Each start's cells. `part` is what it gets of a cell that some number of starts are equally near to.
    fn sizes(&self, part: impl Fn(u32) -> f64) -> Vec<f64> {
        let mut sizes = vec![0.0; self.players];
        for (set, &cells) in self.cells_of_set[..1 << self.players].iter().enumerate().filter(|(_, cells)| **cells > 0)
        {
            let each = f64::from(cells) * part(set.count_ones());
            (0..self.players).filter(|player| set >> player & 1 == 1).for_each(|player| sizes[player] += each);
        }
        sizes
    }

    /// Starts share the cells that they are equally near to.
    pub fn shared_sizes(&self) -> Vec<f64> {
        self.sizes(|count| 1.0 / f64::from(count))
    }

    /// The smallest territory over the largest.
    pub fn fairness(&self) -> f64 {
        ratio(&self.shared_sizes(), &self.shared_sizes())
    }

    /// The least that the fairness could be, by any rule for cells that starts are equally near to.
    pub fn sure_fairness(&self) -> f64 {
        ratio(&self.sizes(|count| f64::from(u8::from(count == 1))), &self.sizes(|_| 1.0))
    }
}

fn ratio(least_of: &[f64], most_of: &[f64]) -> f64 {
    least_of.iter().copied().fold(f64::MAX, f64::min) / most_of.iter().copied().fold(1.0, f64::max)
}

/// The steps from each start to each, on a map of `layers` that is `columns` wide.
pub fn walking_distances(
    layers: &[u8],
    columns: usize,
    starts: &[Cell],
    progress: Progress,
) -> Result<Vec<Vec<u32>>, Cancelled> {
    let frame = Frame::new([columns, layers.len() / columns], Symmetry::None, starts.len());
    let from = |&start: &Cell| {
        let mut distances = vec![0; starts.len()];
        walk(layers, &[start], Gait::Straight, frame, progress, |cell, _, steps| {
            starts.iter().position(|&other| other == cell).into_iter().for_each(|index| distances[index] = steps);
        })?;
        Ok(distances)
    };
    starts.iter().map(from).collect()
}

/// Visits all Land that can be reached, each cell with the set of the nearest starts and the steps from them.
fn walk(
    layers: &[u8],
    starts: &[Cell],
    gait: Gait,
    frame: Frame,
    progress: Progress,
    mut visit: impl FnMut(Cell, u8, u32),
) -> Result<(), Cancelled> {
    // The steps to two neighbours differ by at most one, so a cell need only be marked with their remainder by three.
    const UNSEEN: u8 = 3;
    const BLOCKED: u8 = 4;
    let mut states: Vec<[u8; 2]> =
        layers.iter().map(|&layer| [if layer == LAND { UNSEEN } else { BLOCKED }, 0]).collect();
    let (mut front, mut next) = (starts.to_vec(), Vec::new());
    for (player, &start) in starts.iter().enumerate() {
        states[frame.index(start)] = [0, 1 << player];
    }
    let mut steps = 0;
    while !front.is_empty() {
        progress.check()?;
        let next_mark = ((steps + 1) % 3) as u8;
        for [x, y] in front.drain(..) {
            let nearest = states[frame.index([x, y])][1];
            visit([x, y], nearest, steps);
            for [dx, dy] in NEIGHBOURS.into_iter().step_by(if gait == Gait::Straight { 2 } else { 1 }) {
                let other = [x.wrapping_add_signed(dx), y.wrapping_add_signed(dy)];
                if other[0] < frame.columns && other[1] < frame.rows {
                    let [mark, set] = &mut states[frame.index(other)];
                    if *mark == UNSEEN {
                        *mark = next_mark;
                        next.push(other);
                    }
                    if *mark == next_mark {
                        *set |= nearest;
                    }
                }
            }
        }
        (front, next, steps) = (next, front, steps + 1);
    }
    Ok(())
}
