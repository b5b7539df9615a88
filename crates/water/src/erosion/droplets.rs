//! Droplet erosion, in the manner of Beyer (2015): each droplet runs downhill, takes up soil where it is fast, and
//! drops it where it slows.
//!
//! A droplet sees what earlier ones did, so their order matters. The map is cut into bands of rows, each with a margin
//! that its droplets cannot cross. Every second band runs at once, each on one thread in a fixed order.

use super::border::with_margin;
use crate::{FlatSea, Sea};
use heightmap_field::{Cancelled, HeightField, HeightRange, Progress, lower};
use heightmap_noise::mix_seed;
use rayon::prelude::*;

/// In one round. More would let one band get far ahead of its neighbours.
const MOST_DROPLETS_PER_CELL: f64 = 0.04;

/// Hydraulic erosion.
#[derive(Clone, Copy, Debug)]
pub struct Droplets {
    /// For each cell of the field.
    pub droplets_per_cell: f64,
    /// The most steps that a droplet takes, each one cell long.
    pub lifetime: usize,
    /// The share of its direction that it keeps at each step.
    pub inertia: f64,
    /// A factor on the soil that it can carry.
    pub capacity: f64,
    /// The share of its spare capacity that it fills in a step.
    pub erosion_rate: f64,
    /// The share of its excess that it drops in a step.
    pub deposition_rate: f64,
    /// The share of its water that it loses in a step.
    pub evaporation: f64,
    /// How far about it the ground changes, in cells. At least 1.
    pub radius: usize,
    /// It ends at this height.
    pub sea_level: f32,
    /// Of the droplets' places.
    pub seed: u64,
}

impl Droplets {
    /// Cuts gullies and leaves fans.
    pub fn erode(&self, field: &mut HeightField, progress: Progress) -> Result<(), Cancelled> {
        let margin = self.margin([field.columns, field.rows]);
        with_margin(field, margin, self.sea_level, |field| self.erode_whole(field, progress))
    }

    /// The most cells that it adds at each side of a field of this size, along x and z.
    pub fn margin(&self, size: [usize; 2]) -> [usize; 2] {
        size.map(|count| (self.lifetime / 2 + self.radius + 2).min(count / 2))
    }

    fn erode_whole(&self, field: &mut HeightField, progress: Progress) -> Result<(), Cancelled> {
        let (columns, rows, range) = (field.columns, field.rows, field.range());
        let spacing = field.spacing.map(|spacing| spacing as f32);
        let sea = Sea::find(field, self.sea_level, progress)?;
        let flat_sea = FlatSea::find(field, self.sea_level, progress)?;
        let margin = self.lifetime + self.radius + 2;
        let rounds = (self.droplets_per_cell / MOST_DROPLETS_PER_CELL).ceil() as u64;
        for half_round in 0..2 * rounds {
            // Each round cuts the bands elsewhere, so that their borders leave no trace.
            let round_seed = mix_seed(self.seed, half_round / 2);
            let shift = (round_seed % (2 * margin as u64)) as usize + (half_round % 2) as usize * 2 * margin;
            let first_rows = (4 * margin - shift).min(rows);
            let (first, rest) = field.heights.split_at_mut(first_rows * columns);
            let slabs: Vec<_> = [first].into_iter().chain(rest.chunks_mut(4 * margin * columns)).collect();
            slabs.into_par_iter().enumerate().try_for_each(|(index, heights)| {
                let cut_off = if index == 0 { shift } else { 0 };
                let slab_rows = heights.len() / columns;
                let band =
                    margin.saturating_sub(cut_off).min(slab_rows)..(3 * margin).saturating_sub(cut_off).min(slab_rows);
                let first_cell = (index * 4 * margin).saturating_sub(shift) * columns;
                let mut ground = Ground {
                    heights,
                    columns,
                    rows: slab_rows,
                    spacing,
                    range,
                    sea: &sea,
                    flat_sea: flat_sea.as_ref(),
                    first_cell,
                };
                let seed = mix_seed(round_seed, 2 * index as u64 + half_round % 2);
                let expected = (band.len() * columns) as f64 * self.droplets_per_cell / rounds as f64;
                let count = (expected + f64::from(unit(seed))) as u64;
                for droplet in 0..count {
                    // From left to right, which keeps the ground in the cache.
                    let bits = mix_seed(seed, droplet);
                    let x = (droplet as f64 + f64::from(unit(bits))) / count as f64 * columns as f64;
                    self.run_droplet(&mut ground, [x as f32, band.start as f32 + unit(bits >> 32) * band.len() as f32]);
                    if droplet % 64 == 0 {
                        progress.check()?;
                    }
                }
                progress.advance(band.len() as f64 / (rows as f64 * rounds as f64))
            })?;
        }
        Ok(())
    }
}

fn unit(bits: u64) -> f32 {
    (bits & 0xFF_FFFF) as f32 / (1 << 24) as f32
}

impl Droplets {
    fn run_droplet(&self, ground: &mut Ground, mut at: [f32; 2]) {
        const FRICTION: f32 = 0.1;
        let inertia = self.inertia as f32;
        let step_length = lower(ground.spacing[0], ground.spacing[1]);
        let cells_per_step = ground.spacing.map(|spacing| step_length / spacing);
        let (mut heading, mut speed_squared, mut water, mut soil) = ([0.0f32; 2], 0.0f32, 1.0, 0.0);
        for _ in 0..self.lifetime {
            let Some((height, rises)) = ground.sample(at).filter(|(height, _)| !ground.is_sea(at, *height)) else {
                return;
            };
            let Some(uphill) = normalized([rises[0] * cells_per_step[0], rises[1] * cells_per_step[1]]) else { return };
            let Some(turned) = normalized([0, 1].map(|axis| heading[axis] * inertia - uphill[axis] * (1.0 - inertia)))
            else {
                return;
            };
            heading = turned;
            let next = [0, 1].map(|axis| at[axis] + heading[axis] * cells_per_step[axis]);
            let Some((next_height, _)) = ground.sample(next) else { return };

            let fall = height - if ground.is_sea(next, next_height) { self.sea_level } else { next_height };
            speed_squared = (speed_squared * (1.0 - FRICTION) + fall / step_length).clamp(0.0, 1e4);
            let capacity = fall * speed_squared.sqrt() * water * self.capacity as f32;
            let taken = if fall < 0.0 {
                -lower(-fall, soil)
            } else if soil > capacity {
                (capacity - soil) * self.deposition_rate as f32
            } else {
                lower((capacity - soil) * self.erosion_rate as f32, fall)
            };
            ground.lower_around(at, self.radius, taken);
            soil += taken;
            water *= 1.0 - self.evaporation as f32;
            at = next;
        }
    }
}

fn normalized([x, z]: [f32; 2]) -> Option<[f32; 2]> {
    let length = (x * x + z * z).sqrt();
    (length > 0.0).then(|| [x / length, z / length])
}

/// Some whole rows of the map.
struct Ground<'a> {
    heights: &'a mut [f32],
    columns: usize,
    rows: usize,
    spacing: [f32; 2],
    /// Water neither digs below the map's lowest point nor builds above its highest.
    range: HeightRange,
    sea: &'a Sea,
    /// It swallows any soil.
    flat_sea: Option<&'a FlatSea>,
    /// In the whole map.
    first_cell: usize,
}

impl Ground<'_> {
    /// For a point that has this height. It belongs to the water of the lowest cell about it.
    fn is_sea(&self, [x, z]: [f32; 2], height: f32) -> bool {
        height <= self.sea.level && {
            let corners =
                [0, 1, self.columns, self.columns + 1].map(|step| z as usize * self.columns + x as usize + step);
            let lowest = corners.into_iter().min_by(|&a, &b| self.heights[a].total_cmp(&self.heights[b]));
            self.sea.covers(self.first_cell + lowest.unwrap_or_default(), height)
        }
    }

    /// The height, and its rise over one cell along x and z. `None` off the ground.
    fn sample(&self, [x, z]: [f32; 2]) -> Option<(f32, [f32; 2])> {
        if !(x >= 0.0 && z >= 0.0 && x < (self.columns - 1) as f32 && z < (self.rows - 1) as f32) {
            return None;
        }
        let (column, row) = (x as u32, z as u32);
        let (s, t) = (x - column as f32, z - row as f32);
        let corners = &self.heights[row as usize * self.columns + column as usize..][..self.columns + 2];
        let (top_rise, bottom_rise) = (corners[1] - corners[0], corners[self.columns + 1] - corners[self.columns]);
        let (top, bottom) = (corners[0] + top_rise * s, corners[self.columns] + bottom_rise * s);
        Some((top + (bottom - top) * t, [top_rise + (bottom_rise - top_rise) * t, bottom - top]))
    }

    /// Takes `amount` from the cells about a point, by tent weights, which sum to 1 wherever the point lies.
    fn lower_around(&mut self, [x, z]: [f32; 2], radius: usize, amount: f32) {
        let span = |centre: f32, count: usize| {
            (centre as usize + 1).saturating_sub(radius)..count.min(centre as usize + 1 + radius)
        };
        let tent = |index: usize, centre: f32| radius as f32 - (index as i32 as f32 - centre).abs();
        let (columns, amount) = (span(x, self.columns), amount / (radius * radius * radius * radius) as f32);
        for row in span(z, self.rows) {
            let of_row = amount * tent(row, z);
            for (height, column) in self.heights[row * self.columns..][columns.clone()].iter_mut().zip(columns.clone())
            {
                *height = self.range.clamp(*height - of_row * tent(column, x));
            }
            if let Some(flat_sea) = self.flat_sea {
                let own = row * self.columns + columns.start..row * self.columns + columns.end;
                flat_sea.restore_cells(self.first_cell + own.start..self.first_cell + own.end, &mut self.heights[own]);
            }
        }
    }
}
