//! The ground that a road takes up.

use super::Road;
use crate::segment::{Point, Segment, corners};

/// Pieces that share one rectangle.
const RUN: usize = 16;

/// A road's bed, and a strip beside it.
#[derive(Debug)]
pub struct Verge {
    reach: f64,
    /// Each with the corners of what it reaches.
    runs: Vec<([Point; 2], Vec<Segment>)>,
}

fn meet([low, high]: [Point; 2], [from, to]: [Point; 2]) -> bool {
    (0..2).all(|axis| low[axis] <= to[axis] && from[axis] <= high[axis])
}

impl Verge {
    /// `strip` is the width on each side.
    pub fn new(road: &Road, strip: f64) -> Self {
        let (reach, line) = (0.5 * road.rules.width + strip, &road.line);
        let run = |first: usize| {
            let points = &line[first..line.len().min(first + RUN + 1)];
            let [low, high] = corners(points);
            let pieces = points.windows(2).map(|two| Segment::new(two[0], two[1])).collect();
            ([low.map(|own| own - reach), high.map(|own| own + reach)], pieces)
        };
        Self { reach, runs: (0..line.len()).step_by(RUN).map(run).collect() }
    }

    /// What matters of it between two corners, if anything does.
    pub fn within(&self, corners: [Point; 2]) -> Option<Self> {
        let runs: Vec<_> = self.runs.iter().filter(|(own, _)| meet(*own, corners)).cloned().collect();
        (!runs.is_empty()).then_some(Self { reach: self.reach, runs })
    }

    /// How much of a `cell` about a point it covers. Its strip must be half of that.
    pub fn cover(&self, point: Point, cell: f64) -> f64 {
        let near = self.runs.iter().filter(|(own, _)| meet(*own, [point; 2])).flat_map(|(_, pieces)| pieces);
        let inside = near.map(|piece| self.reach - piece.distance_to(point)).fold(0.0, f64::max);
        inside.min(2.0 * self.reach - cell).min(cell) / cell
    }

    /// Whether a point lies on it.
    pub fn holds(&self, point: Point) -> bool {
        let mut near = self.runs.iter().filter(|(own, _)| meet(*own, [point; 2])).flat_map(|(_, pieces)| pieces);
        near.any(|piece| piece.distance_to(point) <= self.reach)
    }
}
