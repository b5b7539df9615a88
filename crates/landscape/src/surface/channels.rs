//! What the streams near each of a block's cells have in store for it.

use super::places::{Places, for_each_near};
use super::reaches::{Crossing, Reach};
use super::streams::Stream;
use crate::view::View;
use heightmap_field::{distance, higher, lower, smoothstep};

/// A river that is this much wider than a stream has taken it in.
const WIDER: f32 = 1.45;

/// One stream at one cell.
#[derive(Clone, Copy, Default)]
pub struct Flow {
    pub water: f32,
    pub depth: f32,
    pub half_width: f32,
    pub catchment: f32,
}

/// Means over the reaches near a cell, of which the nearest count most. So banks have no seam where two streams meet.
#[derive(Clone, Copy, Default)]
pub struct Bank {
    pub water: f32,
    pub half_width: f32,
    /// From -1 on the outside of a bend to 1 on its inside.
    pub inner: f32,
    pub rock: f32,
    /// The stream's, as fall over run.
    pub slope: f32,
}

#[derive(Clone, Copy, Default)]
pub struct Near {
    pub index: usize,
    /// How far within a stream's edge the cell is, at most, and that stream.
    pub inside: f32,
    pub nearest: Flow,
    /// The lowest that has it among the cells that the `rivers` export lists.
    pub own: Option<Flow>,
    /// The lake that a stream enters or leaves there, or 0.
    pub lake: u8,
    /// How far the ground goes to what the banks ask.
    pub pull: f32,
    sums: Bank,
    weight: f32,
}

impl Near {
    pub fn bank(&self) -> Option<Bank> {
        let Bank { water, half_width, inner, rock, slope } = self.sums;
        let [water, half_width, inner, rock, slope] =
            [water, half_width, inner, rock, slope].map(|sum| sum / self.weight);
        (self.weight > 0.0).then_some(Bank { water, half_width, inner, rock, slope })
    }

    /// Whether its own stream is lost in a wider river there.
    pub fn is_taken_in(&self) -> bool {
        self.own.is_some_and(|own| self.inside > 0.0 && self.nearest.half_width > WIDER * own.half_width)
    }
}

pub struct Channels {
    /// In no order.
    pub cells: Vec<Near>,
    /// For each of the block's cells: its place among those, from 1, or 0.
    slots: Vec<u32>,
}

impl Channels {
    /// The `drawn` streams shape the ground, and the `listed` ones have cells of their own.
    pub fn new<'a>(
        drawn: impl Iterator<Item = &'a Stream>,
        listed: &[Stream],
        places: &[Places; 2],
        view: &View,
    ) -> Self {
        let mut own = Self { cells: Vec::new(), slots: vec![0; places[0].all.len() * places[1].all.len()] };
        for stream in drawn {
            stream.reaches(view.map_cell()).for_each(|reach| own.draw(stream, &reach, places, view.map_cell()));
        }
        let window = places.each_ref().map(Places::cells);
        for (stream, reach) in listed.iter().flat_map(|own| own.reaches(view.map_cell()).map(move |reach| (own, reach)))
        {
            let (depth, &Stream { half_width, catchment, .. }) = (reach.depth, stream);
            for Crossing { cell, water, pool } in reach.cells(view.cell_size, &window) {
                let Some((column, row)) = places[0].index_of(cell[0]).zip(places[1].index_of(cell[1])) else {
                    continue;
                };
                let near = own.near(row * places[0].all.len() + column);
                let other = near.own.unwrap_or(Flow { water, ..Flow::default() });
                near.lake = near.lake.max(pool.unwrap_or(0));
                near.own = Some(Flow {
                    water: lower(water, other.water),
                    depth: higher(depth, other.depth),
                    half_width: higher(half_width, other.half_width),
                    catchment: higher(catchment, other.catchment),
                });
            }
        }
        own
    }

    pub fn at(&self, index: usize) -> Option<&Near> {
        self.cells.get((self.slots[index] as usize).checked_sub(1)?)
    }

    #[inline(always)]
    fn near(&mut self, index: usize) -> &mut Near {
        if self.slots[index] == 0 {
            self.cells.push(Near { index, inside: f32::MIN, ..Near::default() });
            self.slots[index] = self.cells.len() as u32;
        }
        &mut self.cells[self.slots[index] as usize - 1]
    }

    fn draw(&mut self, stream: &Stream, reach: &Reach, places: &[Places; 2], map_cell: f32) {
        let Stream { radius, half_width, catchment, rock, .. } = *stream;
        let (length, slope) =
            (distance(reach.places[0], reach.places[1]) as f32, (stream.water[0] - stream.water[1]) / stream.length());
        let level = higher(higher(stream.half_widths[0], stream.half_widths[1]), 0.45 * map_cell);
        let per_bank = 1.0 / higher(0.8 * (radius - level), 0.3 * radius);
        let (blur, per_half_width) = (0.2 * half_width + 0.3 * map_cell, 1.0 / (half_width + 1e-6));
        for_each_near(places, reach.places, radius, |index, share, distance, aside| {
            let (near, water) = (self.near(index), reach.water_at(share));
            let inside = reach.half_widths[0] + share * (reach.half_widths[1] - reach.half_widths[0]) - distance;
            if inside > near.inside {
                (near.inside, near.nearest) = (inside, Flow { water, depth: reach.depth, half_width, catchment });
            }
            let (pull, nearness) =
                (smoothstep((radius - distance) * per_bank), map_cell / (higher(-inside, 0.0) + blur));
            let weight = (length / map_cell + 1e-3) * (pull + 1e-6) * nearness * nearness * nearness;
            let side = (2.0 * aside.abs() * per_half_width - 0.5).clamp(0.0, 1.0).copysign(aside);
            (near.pull, near.weight) = (higher(near.pull, pull), near.weight + weight);
            near.sums.water += weight * water;
            near.sums.half_width += weight * half_width;
            near.sums.inner += weight * side * reach.bend;
            near.sums.rock += weight * rock;
            near.sums.slope += weight * slope;
        });
    }
}
