//! Streams that must follow a line. Their cells are built only from the next one down, so they descend whatever the
//! ground was, and the valley's sides are built up from them.

use super::curves::{Point, resampled};
use super::plot::Plot;
use crate::nodes::{ROOT, way_to};

/// In cells: between the points at which a line is followed.
pub const STEP: f64 = 0.2;

pub struct Pins {
    /// For each cell: the way that it must drain, or [`ROOT`] if it is free.
    pub ways: Vec<u8>,
    /// Where the line passes through it, in cells from the middle.
    pub offsets: Vec<[f32; 2]>,
    /// The cells of each line. The last is not its own: it is free, or in an earlier line.
    pub chains: Vec<Vec<usize>>,
}

impl Pins {
    pub fn new(plot: &Plot) -> Self {
        Self { ways: vec![ROOT; plot.count()], offsets: vec![[0.0; 2]; plot.count()], chains: Vec::new() }
    }

    pub fn has(&self, cell: usize) -> bool {
        self.ways[cell] != ROOT
    }

    /// The line is in cells. It ends early at the sea, the edge or another line, and loops are cut off. Its cells meet
    /// side to side, so that no other stream can cross it.
    pub fn lay(&mut self, plot: &Plot, line: &[Point]) {
        let (mut chain, mut sums): (Vec<usize>, Vec<[f64; 3]>) = (Vec::new(), Vec::new());
        let is_end =
            |cell: usize| plot.inward(cell) != cell || self.has(cell) || plot.given.values()[cell] < plot.sea_level;
        'line: for point in resampled(line, STEP) {
            let (goal, from) = (plot.given.index_at(point), chain.last().map(|&cell| plot.given.place(cell)));
            let to = plot.given.place(goal);
            let corner = from.filter(|from| from[0] != to[0] && from[1] != to[1]).map(|from| {
                let is_x_first = (point[0] - from[0]).abs() > (point[1] - from[1]).abs();
                plot.given.index_at(if is_x_first { [to[0], from[1]] } else { [from[0], to[1]] })
            });
            for cell in corner.into_iter().chain([goal]) {
                let kept = chain.iter().rposition(|&own| own == cell).unwrap_or(chain.len());
                chain.resize(kept + 1, cell);
                sums.resize(kept + 1, [0.0; 3]);
                sums[kept] = [sums[kept][0] + point[0], sums[kept][1] + point[1], sums[kept][2] + 1.0];
                if is_end(cell) {
                    break 'line;
                }
            }
        }
        for (two, sum) in chain.windows(2).zip(sums) {
            let [own, next] = [two[0], two[1]].map(|cell| plot.given.place(cell));
            self.ways[two[0]] = way_to([0, 1].map(|axis| (next[axis] - own[axis]) as i64));
            self.offsets[two[0]] = [0, 1].map(|axis| ((sum[axis] / sum[2] - own[axis]) as f32).clamp(-0.49, 0.49));
        }
        self.chains.push(chain);
    }

    /// Frees the lines whose water could never leave, since they form a ring or enclose their own end. Each keeps only its
    /// first cell. The plot's courses come first, and are freed only if that of the others does not help.
    pub fn free_trapped(&mut self, plot: &Plot) {
        if self.chains.is_empty() {
            return;
        }
        for first in [plot.courses.len(), 0] {
            let mut drains: Vec<_> = plot
                .edge()
                .into_iter()
                .zip(plot.given.values())
                .map(|(is_edge, &own)| is_edge || own < plot.sea_level)
                .collect();
            let mut front: Vec<_> = (0..plot.count()).filter(|&cell| drains[cell]).collect();
            while let Some(cell) = front.pop() {
                for (way, other) in (0..).zip(plot.steps().map(|step| cell.wrapping_add_signed(step))) {
                    if drains.get(other) == Some(&false) && [way ^ 1, ROOT].contains(&self.ways[other]) {
                        drains[other] = true;
                        front.push(other);
                    }
                }
            }
            if !drains.contains(&false) {
                return;
            }
            for chain in self.chains[first..].iter_mut().filter(|chain| !drains[chain[0]]) {
                chain[..chain.len() - 1]
                    .iter()
                    .for_each(|&cell| (self.ways[cell], self.offsets[cell]) = (ROOT, [0.0; 2]));
                chain.truncate(1);
            }
        }
    }

    /// From a cell's node to the next, in cells, if it is pinned.
    pub fn run(&self, plot: &Plot, cell: usize) -> Option<f32> {
        let next = cell.wrapping_add_signed(*plot.steps().get(usize::from(self.ways[cell]))?);
        let step = crate::nodes::WAYS[usize::from(self.ways[cell])];
        let [x, z] = [0, 1].map(|axis| step[axis] as f32 + self.offsets[next][axis] - self.offsets[cell][axis]);
        Some((x * x + z * z).sqrt())
    }
}
