//! Where a river enters standing water, it drops a lobe of land, and parts into arms across that.

use super::streams::Stream;
use crate::dice::{face, stirred};
use crate::nodes::Nodes;
use crate::rules::Rules;
use crate::view::{Lattice, View};
use heightmap_field::{higher, lower};

pub struct Delta {
    /// From the shore to its front.
    pub axis: [[f64; 2]; 2],
    pub radius: f32,
    /// Of the pool.
    pub level: f32,
    pub arms: Vec<Stream>,
    /// The middle and the radius of the sand that it scours, or a beach would close it.
    pub outwash: ([f64; 2], f32),
}

impl Delta {
    /// For the last of a stream before a pool. The sea sweeps a mouth clear, unless there is much sediment.
    pub fn of(stream: &Stream, nodes: &Nodes, lattice: Lattice, rules: &Rules, view: &View) -> Option<Self> {
        let pool = stream.mouth.filter(|_| {
            stream.source.is_none() && (view.fineness > 0.0 || stream.half_width > 0.6 * view.map_cell())
        })?;
        let unit = lattice.unit_for(stream.half_width);
        let (start, [dx, dz]) = (stream.curve[2], stream.legs()[1]);
        let per_length = 1.0 / (dx * dx + dz * dz + 1e-12).sqrt();
        let is_swept = (pool == 0 && rules.share_of_estuaries() > 0.0) || stream.half_width < 0.9 * view.map_cell();
        // It may have a beach to cross.
        let reach = Lattice::MOST_REACH * unit;
        let length = lower(if is_swept { f32::MAX } else { 8.0 * stream.half_width }, 0.62 * reach);
        let at = |ahead: f32, aside: f32| {
            let step = [dx * ahead - dz * aside, dz * ahead + dx * aside];
            [0, 1].map(|axis| start[axis] + f64::from(step[axis] * per_length * length))
        };
        let arm = |(number, bearing): (u32, f32)| {
            let (throw, share) =
                (stirred(stream.throw ^ number), if is_swept { 1.3 } else { 0.55 - 0.2 * bearing.abs() });
            let aside = 0.8 * bearing + 0.15 * face(throw, 0);
            let half_widths = [if is_swept { 1.0 } else { 1.3 * share }, share].map(|own| own * stream.half_widths[1]);
            Stream {
                curve: [start, at(0.4, 0.2 * aside + 0.2 * face(throw, 1)), at(1.0 - 0.45 * aside.abs(), aside)],
                water: [stream.water[1]; 2],
                half_width: lower(share, 1.0) * stream.half_width,
                half_widths,
                radius: lower(higher(half_widths[0], half_widths[1]) + 0.5 * unit, reach - length),
                stepping: 0.0,
                ..stream.clone()
            }
        };
        let bearings: &[f32] = if is_swept { &[0.0] } else { &[-0.9, 0.0, 0.9] };
        // The nodes reach as far as any delta that can touch their ground.
        let is_open = |arm: &Stream| {
            let cell = arm.curve[2].map(|own| (lattice.index_at(own) + 0.5).floor() as i64);
            (0..2).all(|axis| nodes.area[axis].contains(&cell[axis]))
                && nodes.ceiling[nodes.index_of(cell)] < stream.water[1]
        };
        let arms: Vec<_> = (0..).zip(bearings.iter().copied()).map(arm).filter(is_open).collect();
        Some(Self {
            axis: [at(-0.1, 0.0), at(0.15, 0.0)],
            radius: if arms.len() < 2 { 0.0 } else { 1.2 * length },
            level: stream.water[1],
            arms,
            outwash: (at(0.5 * reach / length, 0.0), 0.5 * reach),
        })
    }

    /// The ground at some distance from its axis. Half of its radius is above the water, and the rest shelves.
    pub fn raised(&self, ground: f32, distance: f32, grain: f32) -> f32 {
        let out = distance / self.radius;
        let front = higher(out - 0.5, 0.0);
        let top = self.level
            + self.radius * (0.02 * (0.52 - out) - 0.6 * front * front)
            + lower(0.003 * self.radius, 0.15) * grain;
        ground + higher(top - ground, 0.0) * lower(5.0 * (1.0 - out), 1.0)
    }
}
