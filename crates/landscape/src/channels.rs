//! Cuts the streams into a block of a map's cells.

use crate::streams::{Crossing, Reach, depth_within};
use crate::view::{MOST_REACH, View};
use heightmap_field::{higher, lower, smoothstep};
use std::ops::Range;

/// What the nearest stream does at each cell.
pub struct Channels {
    /// How far within a stream's banks the cell is.
    pub inside: Vec<f32>,
    water: Vec<f32>,
    /// How far the ground goes to that water.
    pull: Vec<f32>,
    pub catchment: Vec<f32>,
    /// The bed, in the cells that the `rivers` export lists for a stream, and infinity elsewhere.
    pub beds: Vec<f32>,
    /// The cells in which a stream enters or leaves a pool, with its number.
    pub mouths: Vec<(usize, u8)>,
}

fn between(positions: &[f64], low: f64, high: f64) -> Range<usize> {
    positions.partition_point(|&own| own < low)..positions.partition_point(|&own| own <= high)
}

impl Channels {
    /// `inside` is what the nodes know of wide rivers.
    pub fn new(reaches: &[Reach], [xs, zs]: [&[f64]; 2], inside: Vec<f32>, view: &View) -> Self {
        let all = |value: f32| vec![value; inside.len()];
        let mut own = Self {
            water: all(0.0),
            pull: all(0.0),
            catchment: all(0.0),
            beds: all(f32::INFINITY),
            mouths: Vec::new(),
            inside: all(f32::MIN),
        };
        let window = [(xs, view.cell_size[0]), (zs, view.cell_size[1])]
            .map(|(own, size)| (own[0] / size) as i64..(own[own.len() - 1] / size) as i64);
        for reach in reaches {
            own.add(reach, [xs, zs], view);
            for Crossing { cell, bed, pool } in reach.cells(view.cell_size, &window) {
                let near = |positions: &[f64], axis: usize| {
                    let (middle, size) = (cell[axis] as f64 * view.cell_size[axis], view.cell_size[axis]);
                    between(positions, middle - 0.01 * size, middle + 0.01 * size)
                };
                for index in near(zs, 1).flat_map(|row| near(xs, 0).map(move |column| row * xs.len() + column)) {
                    own.mouths.extend(pool.map(|pool| (index, pool)));
                    own.beds[index] = lower(own.beds[index], bed);
                    own.catchment[index] = higher(own.catchment[index], reach.catchment);
                }
            }
        }
        own.inside.iter_mut().zip(inside).for_each(|(own, wide)| *own = higher(*own, wide));
        own
    }

    fn add(&mut self, reach: &Reach, [xs, zs]: [&[f64]; 2], view: &View) {
        let ([from, to], half_width) = (reach.places, reach.half_width);
        let map_cell = view.cell_size[0].max(view.cell_size[1]) as f32;
        // Its own cells are up to half a cell from it, and the ground must come down to them without a step.
        let level = higher(half_width, 0.45 * map_cell);
        let bank = higher(0.6 * view.cell as f32 + 0.5 * half_width, 1.2 * map_cell);
        let radius = lower(level + bank, (MOST_REACH * view.cell) as f32);
        let per_bank = 1.0 / lower(bank, 0.7 * radius);
        let [columns, rows] = [(xs, 0), (zs, 1)].map(|(own, axis)| {
            between(own, from[axis].min(to[axis]) - f64::from(radius), from[axis].max(to[axis]) + f64::from(radius))
        });
        let along = [(to[0] - from[0]) as f32, (to[1] - from[1]) as f32];
        let per_square = 1.0 / (along[0] * along[0] + along[1] * along[1] + 1e-12);
        for row in rows {
            for column in columns.clone() {
                let (x, z) = ((xs[column] - from[0]) as f32, (zs[row] - from[1]) as f32);
                let share = ((x * along[0] + z * along[1]) * per_square).clamp(0.0, 1.0);
                let (x, z) = (x - share * along[0], z - share * along[1]);
                let (distance, index) = ((x * x + z * z).sqrt(), row * xs.len() + column);
                let inside = half_width - distance;
                if distance < radius && inside > self.inside[index] {
                    (self.inside[index], self.water[index]) = (inside, reach.water_at(share));
                    self.pull[index] = smoothstep((radius - distance) * per_bank);
                    self.catchment[index] = if inside > 0.0 {
                        higher(self.catchment[index], reach.catchment)
                    } else {
                        self.catchment[index]
                    };
                }
            }
        }
    }

    pub fn cut(&self, heights: &mut [f32]) {
        for (index, height) in heights.iter_mut().enumerate() {
            let bank = *height + self.pull[index] * (self.water[index] - *height);
            let bed = bank - depth_within(higher(self.inside[index], 0.0));
            *height = if self.beds[index].is_finite() { self.beds[index] } else { bed };
        }
    }

    /// How much of each cell is water, from 0 to 255. A stream's own cells have more than half.
    pub fn coverage(&self, view: &View) -> Vec<u8> {
        let per_cell = 1.0 / view.cell_size[0].max(view.cell_size[1]) as f32;
        let covered = |(&inside, bed): (&f32, &f32)| {
            let share = if inside > 0.0 { 0.5 + inside * per_cell } else { 0.0 };
            (255.0 * higher(share, if bed.is_finite() { 0.6 } else { 0.0 })) as u8
        };
        self.inside.iter().zip(&self.beds).map(covered).collect()
    }
}
