//! The streams that a map shows, as curves through the tree's nodes.
//!
//! Each node gives one arc of a quadratic B-spline: from half way to its receiver, round that, to half way to the next. So
//! arcs join with no corner, and a tributary swings in along its river. An arc has the water of the nodes ahead of it,
//! which keeps a river below all that joins it.

use super::reaches::Reach;
use crate::base::Land;
use crate::dice::{face, throw_at};
use crate::law::depth_of;
use crate::nodes::{Nodes, ROOT, grown};
use crate::rules::Purpose;
use crate::view::{Lattice, View};
use heightmap_field::{distance, higher, lower, smoothstep};

/// A node whose water is this near a pool's level has come down to it.
const LEVEL: f32 = 0.05;
const MOST_REACHES: f32 = 7.0;

#[derive(Clone, Debug)]
pub struct Stream {
    /// The cells of its node and of that one's receiver, on its level's lattice.
    pub nodes: [[i64; 2]; 2],
    /// Its start, the corner that it cuts, and its end.
    pub curve: [[f64; 2]; 3],
    pub water: [f32; 2],
    pub catchment: f32,
    /// What its catchment gives, and what it has at its ends.
    pub half_width: f32,
    pub half_widths: [f32; 2],
    /// How far from it the ground is shaped.
    pub radius: f32,
    pub rock: f32,
    /// Its receiver's, which all that meet there share.
    pub throw: u32,
    /// How far it falls in one step rather than evenly, from 0 to 1.
    pub stepping: f32,
    /// The numbers of the pools that it starts and ends in, if any.
    pub source: Option<u8>,
    pub mouth: Option<u8>,
}

fn between(from: [f64; 2], to: [f64; 2], share: f64) -> [f64; 2] {
    [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]))
}

impl Stream {
    /// From its start to the corner, and from there to its end.
    pub fn legs(&self) -> [[f32; 2]; 2] {
        [0, 1].map(|leg| [0, 1].map(|axis| (self.curve[leg + 1][axis] - self.curve[leg][axis]) as f32))
    }

    pub fn length(&self) -> f32 {
        (distance(self.curve[0], self.curve[1]) + distance(self.curve[1], self.curve[2])) as f32 + 1e-6
    }

    /// Whether it can change the ground between two corners.
    pub fn is_near(&self, [low, high]: [[f64; 2]; 2], beyond: f64) -> bool {
        let reach = f64::from(self.radius) + beyond;
        (0..2).all(|axis| {
            self.curve.iter().any(|own| own[axis] + reach >= low[axis])
                && self.curve.iter().any(|own| own[axis] - reach <= high[axis])
        })
    }

    fn water_at(&self, share: f32) -> f32 {
        let step = ((share - 0.5 - 0.3 * face(self.throw, 2)) * 6.0 + 0.5).clamp(0.0, 1.0);
        let left = (1.0 - share) * (1.0 - self.stepping) + (1.0 - step) * self.stepping;
        if share > 0.0 {
            lower(self.water[1] + left * (self.water[0] - self.water[1]), self.water[0])
        } else {
            self.water[0]
        }
    }

    /// Straight pieces of it, enough that cells of `map_cell` show no corner.
    pub fn reaches(&self, map_cell: f32) -> impl Iterator<Item = Reach> + use<'_> {
        let ([first, second], length) = (self.legs(), self.length());
        let bow = 0.25 * distance(first.map(f64::from), second.map(f64::from)) as f32;
        let for_bend = (bow / higher(0.1 * map_cell, 0.01 * self.half_width)).sqrt();
        let for_step = if self.stepping > 0.0 { length / map_cell } else { 0.0 };
        let count = higher(for_bend, for_step).clamp(1.0, MOST_REACHES).ceil();
        let curvature = 4.0 * (first[0] * second[1] - first[1] * second[0]) / (length * length * length);
        (0..count as usize).map(move |index| {
            let shares = [index, index + 1].map(|own| own as f32 / count);
            let place = |share: f64| match self.curve {
                [_, _, end] if share == 1.0 => end,
                [start, corner, end] => between(between(start, corner, share), between(corner, end, share), share),
            };
            Reach {
                places: shares.map(|share| place(share.into())),
                water: shares.map(|share| self.water_at(share)),
                half_widths: shares
                    .map(|share| self.half_widths[0] + share * (self.half_widths[1] - self.half_widths[0])),
                depth: depth_of(self.half_width),
                // A meander's radius is about five half widths.
                bend: (5.0 * curvature * self.half_width).clamp(-1.0, 1.0),
                source: self.source.filter(|_| index == 0),
                mouth: self.mouth.filter(|_| shares[1] == 1.0),
            }
        })
    }
}

impl Land {
    /// Those whose catchment is wanted, but for any that lie wholly under water or at the edge of the nodes.
    pub(crate) fn streams(
        &self,
        nodes: &Nodes,
        lattice: Lattice,
        view: &View,
        is_wanted: impl Fn(f32) -> bool,
    ) -> Vec<Stream> {
        let (pools, inner) = (self.pools.numbers_over(&nodes.area, lattice.level), grown(&nodes.area, -2));
        let seed = self.rules.seed_of(Purpose::Banks, lattice.level);
        // No bed may pass the limits.
        let lowest = self.rules.limits.min + depth_of(self.widest);
        // A stream that has not come down to the pool's level runs on, over its delta.
        let pool_over = |index: usize| {
            let level = self.pools.levels[usize::from(pools[index])];
            (nodes.ceiling[index] < level && (nodes.water[index] - level).abs() < LEVEL).then_some(pools[index])
        };
        let stream = |index: usize| {
            let cell = nodes.cell_of(index);
            (0..2).all(|axis| inner[axis].contains(&cell[axis])).then_some(())?;
            let corner = nodes.toward(index, nodes.receiver[index]);
            let line = [index, corner, nodes.toward(corner, nodes.receiver[corner])];
            let [first, second, third] = line.map(pool_over);
            first.and(second).and(third).is_none().then_some(())?;
            let ([from, by, to], cells) =
                (line.map(|own| lattice.place_of_node(nodes, own)), [cell, nodes.cell_of(corner)]);
            let (throws, water) =
                (cells.map(|own| throw_at(own, seed)), [line[1], line[2]].map(|own| higher(nodes.water[own], lowest)));
            let (catchment, map_cell) = (nodes.catchment[index], view.map_cell());
            let half_width = self.law.half_channel(catchment);
            // A brook begins as a trickle.
            let young = smoothstep(2.0 - catchment / view.least_catchment) * smoothstep(3.0 - half_width);
            let grown = 1.0 - 0.65 * view.fineness * young;
            let half_widths = [0, 1].map(|end| {
                // The tide widens a river that is hardly above the sea.
                let tidal = smoothstep(1.0 - (water[end] - self.pools.levels[0]) / (0.4 + 0.06 * half_width));
                half_width
                    * grown
                    * (1.0 + 0.17 * face(throws[end], 0))
                    * (1.0 + self.rules.share_of_estuaries() * tidal)
            });
            let unit = lattice.unit_for(half_width);
            let bank = higher(1.2 * map_cell, 0.6 * unit + view.fineness * (0.9 * unit + half_width));
            let level = higher(higher(half_widths[0], half_widths[1]), 0.45 * map_cell);
            let slope = (water[0] - water[1]) / (distance(by, to) as f32 + 1e-6);
            let has_steps = lattice.cell as f32 > 2.5 * map_cell && face(throws[1], 1) > -0.5;
            Some(Stream {
                nodes: cells,
                curve: [between(from, by, 0.5), by, between(by, to, 0.5)],
                water,
                catchment,
                half_width,
                half_widths,
                radius: lower(level + bank, Lattice::MOST_REACH * unit),
                rock: nodes.rock[corner],
                throw: throws[1],
                stepping: if has_steps { 0.9 * smoothstep(20.0 * slope - 0.5) } else { 0.0 },
                source: first.and(second),
                mouth: second.and(third),
            })
        };
        nodes.streams(|way, catchment| is_wanted(catchment) & (way != ROOT)).into_iter().filter_map(stream).collect()
    }
}
