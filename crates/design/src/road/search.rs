//! The cheapest way, by hybrid A* (Dolgov and others, 2008).
//!
//! A traveller moves in short steps and turns a little at each, so the way has no lattice's corners. It also carries the
//! height of its bed, which follows the ground as fast as the grade allows. What the bed lags behind must be cut or
//! filled, and that is dear: so the way winds, and climbs a steep face in hairpins.

use super::waters::Waters;
use super::{RoadRules, height_at};
use crate::segment::{Point, corners};
use heightmap_field::{Cancelled, HeightField, Progress, distance};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::TAU;

/// Of the travellers in one square with nearly one heading, only the cheapest goes on.
const MOST_SQUARES_A_SIDE: f64 = 200.0;
const HEADINGS: usize = 32;
const HEADING_GROUPS: usize = 16;
const TURNS: [isize; 9] = [0, -1, 1, -2, 2, -4, 4, -6, 6];
/// In squares. It always leaves the square.
const STEP: f64 = 1.5;
/// Rounding the corners shortens the way, and bends must be less steep.
const SHARE_OF_GRADE: f64 = 0.78;
const POINTS_A_STEP: usize = 4;

/// The middle line, and the index of each stop in it. `search` gives a leg's way, from its ends and the bearing before it.
pub fn find_line(
    stops: &[Point],
    search: impl Fn([Point; 2], Option<f64>) -> Result<Vec<Point>, Cancelled>,
    progress: Progress,
) -> Result<(Vec<Point>, Vec<usize>), Cancelled> {
    let (mut line, mut stop_indices, mut bearing) = (vec![stops[0]], vec![0], None);
    for ends in stops.windows(2) {
        let way = search([ends[0], ends[1]], bearing)?;
        for step in way.windows(2) {
            let offset = [0, 1].map(|axis| step[1][axis] - step[0][axis]);
            let shares = (1..=POINTS_A_STEP).rev().map(|left| (left - 1) as f64 / POINTS_A_STEP as f64);
            line.extend(shares.map(|share| [0, 1].map(|axis| step[1][axis] - offset[axis] * share)));
            bearing = Some(libm::atan2(offset[1], offset[0]));
        }
        stop_indices.push(line.len() - 1);
        progress.advance(1.0 / (stops.len() - 1) as f64)?;
    }
    for _ in 0..16 {
        let old = line.clone();
        for (three, index) in old.windows(3).zip(1..).filter(|(_, index)| !stop_indices.contains(index)) {
            line[index] = [0, 1].map(|axis| three[1][axis].midpoint(three[0][axis].midpoint(three[2][axis])));
        }
    }
    Ok((line, stop_indices))
}

/// How far about its ends a leg's way is looked for.
pub fn margin_for(ends: [Point; 2], heights: [f64; 2], rules: &RoadRules) -> f64 {
    let length_of_climb = (heights[1] - heights[0]).abs() / rules.max_grade;
    0.75 * distance(ends[0], ends[1]).max(length_of_climb / 3.0)
}

/// From one stop to the next.
pub struct Leg<'a> {
    rules: &'a RoadRules,
    ends: [Point; 2],
    /// Of the part of the field that is searched.
    corners: [Point; 2],
    /// That part's heights, one to a square. Searching them, and not the cells, finds a like way at any size.
    squares: HeightField,
    /// For each square, whether a river or lake is in it.
    is_wet: Vec<bool>,
    waters: Option<Waters>,
    goal_height: f64,
}

#[derive(Clone, Copy)]
struct Traveller {
    place: Point,
    heading: usize,
    bed: f64,
    cost: f64,
    previous: Option<u32>,
}

impl<'a> Leg<'a> {
    pub fn new(field: &HeightField, ends: [Point; 2], rules: &'a RoadRules) -> Self {
        let [start_height, goal_height] = ends.map(|end| rules.above_sea(height_at(field, end)));
        let margin = margin_for(ends, [start_height, goal_height], rules);
        let size = [(field.columns - 1) as f64 * field.spacing[0], (field.rows - 1) as f64 * field.spacing[1]];
        let [low, high] = corners(&ends);
        let (low, high) =
            (low.map(|end| (end - margin).max(0.0)), [0, 1].map(|axis| size[axis].min(high[axis] + margin)));
        // The legs of a hairpin then lie further apart than the road is wide.
        let side = ((high[0] - low[0]).max(high[1] - low[1]) / MOST_SQUARES_A_SIDE).max(0.6 * rules.width);
        let [columns, rows] = [0, 1].map(|axis| ((high[axis] - low[axis]) / side) as usize + 2);
        let place =
            |square: usize| [low[0] + (square % columns) as f64 * side, low[1] + (square / columns) as f64 * side];
        let heights = (0..columns * rows).map(|square| height_at(field, place(square)) as f32).collect();
        let squares = HeightField { columns, rows, spacing: [side; 2], heights };
        Self {
            rules,
            ends,
            corners: [low, high],
            squares,
            is_wet: vec![false; columns * rows],
            waters: None,
            goal_height,
        }
    }

    /// It keeps out of some of the field's cells.
    pub fn avoiding(mut self, field: &HeightField, wet_cells: &[u32]) -> Self {
        let squares: Vec<_> = wet_cells.iter().filter_map(|&cell| self.square_of(field, cell as usize)).collect();
        squares.into_iter().for_each(|square| self.is_wet[square] = true);
        self
    }

    /// It keeps off the banks of the water that covers the field's cells, and crosses that squarely where it is narrow.
    pub fn bridging(mut self, field: &HeightField, coverage: &[u8], progress: Progress) -> Result<Self, Cancelled> {
        let share =
            (field.spacing[0] * field.spacing[1] / (self.squares.spacing[0] * self.squares.spacing[1])).min(1.0);
        let mut shares = HeightField { heights: vec![0.0; self.is_wet.len()], ..self.squares };
        for (cell, &cover) in coverage.iter().enumerate().filter(|(_, cover)| **cover > 0) {
            if let Some(square) = self.square_of(field, cell) {
                shares.heights[square] += share as f32 * f32::from(cover) / 255.0;
            }
        }
        self.waters = Some(Waters::new(shares, progress)?);
        Ok(self)
    }

    fn square_of(&self, field: &HeightField, cell: usize) -> Option<usize> {
        let place =
            [(cell % field.columns) as f64 * field.spacing[0], (cell / field.columns) as f64 * field.spacing[1]];
        self.holds(place).then(|| self.square_at(place)).map(|[column, row]| row * self.squares.columns + column)
    }

    fn holds(&self, place: Point) -> bool {
        (0..2).all(|axis| (self.corners[0][axis]..=self.corners[1][axis]).contains(&place[axis]))
    }

    fn step_length(&self) -> f64 {
        STEP * self.squares.spacing[0]
    }

    fn square_at(&self, place: Point) -> [usize; 2] {
        [0, 1].map(|axis| ((place[axis] - self.corners[0][axis]) / self.squares.spacing[0] + 0.5) as usize)
    }

    fn ground_at(&self, place: Point) -> f64 {
        height_at(&self.squares, [0, 1].map(|axis| place[axis] - self.corners[0][axis]))
    }

    /// The places passed, from the first end to the second.
    pub fn search(&self, bearing: Option<f64>, progress: Progress) -> Result<Vec<Point>, Cancelled> {
        let [start, goal] = self.ends;
        // Heading 0 points at the goal, so a road on level ground is straight.
        let to_goal = libm::atan2(goal[1] - start[1], goal[0] - start[0]);
        let steps: [Point; HEADINGS] = std::array::from_fn(|heading| {
            let (sine, cosine) = libm::sincos(to_goal + TAU * heading as f64 / HEADINGS as f64);
            [cosine * self.step_length(), sine * self.step_length()]
        });
        let (mut travellers, mut queue) = (Vec::new(), BinaryHeap::new());
        let bed = self.rules.above_sea(self.ground_at(start));
        for (heading, step) in steps.iter().enumerate() {
            let (sine, cosine) = bearing.map_or((0.0, 0.0), libm::sincos);
            let cost = 8.0 * (self.step_length() - step[0] * cosine - step[1] * sine);
            travellers.push(Traveller { place: start, heading, bed, cost, previous: None });
            queue.push(Reverse((cost.abs().to_bits(), heading as u32)));
        }

        // The lowest estimate in each square and group of headings, and the traveller that has it.
        let mut best = vec![(f64::MAX, 0); self.squares.heights.len() * HEADING_GROUPS];
        let slot = |traveller: &Traveller| {
            let [column, row] = self.square_at(traveller.place);
            (row * self.squares.columns + column) * HEADING_GROUPS + traveller.heading * HEADING_GROUPS / HEADINGS
        };
        let mut arrival = (f64::MAX, None);
        while let Some(Reverse((estimate, index))) = queue.pop().filter(|next| f64::from_bits(next.0.0) < arrival.0) {
            progress.check()?;
            let own: Traveller = travellers[index as usize];
            if own.previous.is_some() {
                let best = &mut best[slot(&own)];
                if best.1 != index {
                    continue;
                }
                best.0 = f64::MIN;
            }
            if distance(own.place, goal) < 2.0 * self.step_length() {
                let cost = f64::from_bits(estimate) + self.cost_of_arriving(&own, steps[own.heading]);
                arrival = if cost < arrival.0 { (cost, Some(index)) } else { arrival };
            }
            for turn in TURNS {
                let heading = (own.heading + HEADINGS).wrapping_add_signed(turn) % HEADINGS;
                let place = [0, 1].map(|axis| own.place[axis] + steps[heading][axis]);
                let moved = Traveller { place, heading, previous: Some(index), ..own };
                if self.holds(place) && best[slot(&moved)].0 > own.cost {
                    let (next, estimate) = self.after_step(moved, turn, steps[heading]);
                    if estimate < best[slot(&next)].0 {
                        best[slot(&next)] = (estimate, travellers.len() as u32);
                        queue.push(Reverse((estimate.to_bits(), travellers.len() as u32)));
                        travellers.push(next);
                    }
                }
            }
        }
        // A field too narrow to turn in gets a straight road.
        let indices = std::iter::successors(arrival.1.or(Some(0)), |&index| travellers[index as usize].previous);
        let mut way: Vec<_> = [goal].into_iter().chain(indices.map(|index| travellers[index as usize].place)).collect();
        way.reverse();
        Ok(way)
    }

    /// The traveller with its new bed and cost, and an estimate of the whole way's cost. Costs are lengths of level road.
    fn after_step(&self, moved: Traveller, turn: isize, step: Point) -> (Traveller, f64) {
        let (length, grade) = (self.step_length(), SHARE_OF_GRADE * self.rules.max_grade);
        let ground = self.ground_at(moved.place);
        let wanted = self.rules.above_sea(ground);
        let bed = wanted.clamp(moved.bed - grade * length, moved.bed + grade * length);
        let [column, row] = self.square_at(moved.place);
        let [dx, dz] = self.squares.gradient(column, row).map(f64::from);
        let (climb, lag) = ((bed - moved.bed) / (grade * length), (wanted - bed).abs());
        let is_wet = ground <= self.rules.sea_level.into() || self.is_wet[row * self.squares.columns + column];
        let near = self.waters.as_ref().map_or(0.0, |own| own.hardship(row * self.squares.columns + column, step));
        let water = if is_wet { 30.0 } else { near };
        let hardship = 0.4 * climb * climb + (dx * dx + dz * dz).min(4.0) + 0.16 * (turn * turn) as f64 + water;
        let cost = moved.cost + length * (1.0 + hardship + self.earthwork(lag));
        let length_left = distance(moved.place, self.ends[1]).max((self.goal_height - bed).abs() / grade);
        (Traveller { bed, cost, ..moved }, cost + length_left + self.cost_of_catching_up(lag))
    }

    /// For each unit of length.
    fn earthwork(&self, depth: f64) -> f64 {
        let share = depth / (0.15 * self.step_length());
        share * share
    }

    fn cost_of_catching_up(&self, lag: f64) -> f64 {
        lag / self.rules.max_grade * self.earthwork(lag) / 3.0
    }

    fn cost_of_arriving(&self, traveller: &Traveller, step: Point) -> f64 {
        let (goal, left) = (self.ends[1], distance(traveller.place, self.ends[1]));
        let ahead =
            (0..2).map(|axis| (goal[axis] - traveller.place[axis]) * step[axis]).sum::<f64>() / self.step_length();
        let lag = ((self.goal_height - traveller.bed).abs() - self.rules.max_grade * left).max(0.0);
        20.0 * (left - ahead) + 4.0 * self.cost_of_catching_up(lag)
    }
}
