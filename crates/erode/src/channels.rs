//! Cuts the rivers into a block of a map.

use crate::passes::passes;
use crate::rules::Rules;
use crate::station::Station;
use heightmap_field::{higher, lower, smoothstep};
use heightmap_noise::vectorized;
use std::ops::Range;

/// How far beside its banks a river may cut into a spur.
const REACH: f32 = 1.5;
/// A river's own cells count as water, however narrow it is.
const LEAST_COVERAGE: f32 = 0.6;

/// About how many cells the rivers touch in a window of `size` cells, each as often as it is touched. `base_cells` are
/// those of the whole map.
pub fn work_of_rivers(size: [usize; 2], cell_size: [f64; 2], rules: &Rules, base_cells: usize) -> f64 {
    /// A short row takes as long as this many cells more.
    const CELLS_A_ROW: f64 = 16.0;
    let stations_a_base_cell = 3.0 / (rules.min_catchment * base_cells as f64).max(8.0).sqrt();
    let [(across, columns), (down, rows)] = [0, 1].map(|axis| {
        let (count, reach) = (size[axis] as f64, 2.0 * f64::from(REACH) + 0.25);
        (count * cell_size[axis] + reach, count.min(reach / cell_size[axis] + 2.0))
    });
    stations_a_base_cell * across * down * (columns + CELLS_A_ROW) * rows
}

/// Every pair of `xs` and `zs`, which rise.
pub struct Block<'a> {
    pub xs: &'a [f64],
    pub zs: &'a [f64],
    /// Of the map's cells.
    pub cell_size: [f64; 2],
    pub sea_level: f32,
}

/// For each cell, from 0 to 1. Both are empty if no river is near.
#[derive(Default)]
pub struct Wetness {
    /// How much of it water covers.
    pub coverage: Vec<f32>,
    /// 1 in a river, and 0 beyond its banks.
    pub nearness: Vec<f32>,
}

impl Block<'_> {
    fn least_width(&self) -> f32 {
        self.cell_size[0].min(self.cell_size[1]) as f32
    }

    /// The columns and rows that the river from a station to the next can change.
    pub fn touched_by(&self, stations: &[Station], index: usize) -> Option<[Range<usize>; 2]> {
        self.about(stations, index, stations[index].half_width + REACH)
    }

    /// Those within a cell and `reach` of that stretch.
    fn about(&self, stations: &[Station], index: usize, reach: f32) -> Option<[Range<usize>; 2]> {
        let (own, next) = (&stations[index], &stations[stations[index].next.map_or(index, |next| next as usize)]);
        let span = |axis: usize, positions: &[f64]| {
            let reach = f64::from(reach) + self.cell_size[axis];
            let (low, high) =
                (own.place[axis].min(next.place[axis]) - reach, own.place[axis].max(next.place[axis]) + reach);
            let is_near = low <= positions[positions.len() - 1] && high >= positions[0];
            is_near.then(|| positions.partition_point(|&own| own < low)..positions.partition_point(|&own| own <= high))
        };
        Some([span(0, self.xs)?, span(1, self.zs)?])
    }

    /// `near` are indices of stations.
    pub fn carve(&self, stations: &[Station], near: &[u32], heights: &mut [f32]) -> Wetness {
        let near: Vec<_> = near
            .iter()
            .filter_map(|&index| Some((index as usize, self.touched_by(stations, index as usize)?)))
            .collect();
        if near.is_empty() {
            return Wetness::default();
        }
        let (mut ceilings, mut coverage) = (vec![f32::MAX; heights.len()], vec![0.0; heights.len()]);
        let mut gaps = vec![REACH; heights.len()];
        for (index, [columns, rows]) in &near {
            let own = &stations[*index];
            let Some(next) = own.next.map(|next| &stations[next as usize]) else { continue };
            let xs: Vec<_> = self.xs[columns.clone()].iter().map(|x| (x - own.place[0]) as f32).collect();
            vectorized(
                #[inline(always)]
                || {
                    for row in rows.clone() {
                        let cells = row * self.xs.len() + columns.start..row * self.xs.len() + columns.end;
                        let z = (self.zs[row] - own.place[1]) as f32;
                        self.shape_row(
                            [own, next],
                            &xs,
                            z,
                            &mut heights[cells.clone()],
                            [&mut ceilings[cells.clone()], &mut gaps[cells.clone()], &mut coverage[cells]],
                        );
                    }
                },
            );
        }
        for ((height, ceiling), gap) in heights.iter_mut().zip(&mut ceilings).zip(&gaps) {
            // A bank keeps more of the ground's own shape the further it is from the water, and so is no plane.
            let ceiling = std::mem::replace(ceiling, f32::MAX);
            *height = if *height > ceiling { ceiling + (*height - ceiling) * gap / REACH } else { *height };
        }

        let crossing = near.iter().filter(|(index, _)| self.about(stations, *index, 0.0).is_some());
        for pass in crossing.flat_map(|(index, _)| passes(stations, *index, self.cell_size)) {
            let [columns, rows] = [(0, self.xs), (1, self.zs)].map(|(axis, positions)| {
                let [low, high] = [-1e-4, 1e-4].map(|slack| (pass.cell[axis] as f64 + slack) * self.cell_size[axis]);
                positions.partition_point(|&own| own < low)..positions.partition_point(|&own| own <= high)
            });
            for cell in rows.flat_map(|row| columns.clone().map(move |column| row * self.xs.len() + column)) {
                let bed = lower(ceilings[cell], pass.bed);
                (ceilings[cell], coverage[cell]) = (bed, higher(coverage[cell], LEAST_COVERAGE));
            }
        }
        for (height, bed) in heights.iter_mut().zip(ceilings).filter(|(_, bed)| *bed < f32::MAX) {
            *height = if bed > self.sea_level { bed } else { lower(*height, bed) };
        }
        let nearness = gaps
            .into_iter()
            .zip(&coverage)
            .map(|(gap, &own)| higher(1.0 - gap / REACH, lower(2.0 * own, 1.0)))
            .collect();
        Wetness { coverage, nearness }
    }

    /// Positions are from the first station. It raises `heights` where they would let the river out.
    #[inline(always)]
    fn shape_row(
        &self,
        [own, next]: [&Station; 2],
        xs: &[f32],
        z: f32,
        heights: &mut [f32],
        [ceilings, gaps, coverage]: [&mut [f32]; 3],
    ) {
        let step = [(next.place[0] - own.place[0]) as f32, (next.place[1] - own.place[1]) as f32];
        let gauge = (step[0] * step[0] + step[1] * step[1] + 1e-12).recip();
        let (cell, fall) = (self.least_width(), own.bed - next.bed);
        // A channel narrower than a cell would show the grid's steps.
        let half_width = higher(own.half_width, 0.7 * cell);
        let (inverse_width, inverse_cell, thinness) =
            (half_width.recip(), cell.recip(), lower(2.0 * own.half_width / cell, 1.0));
        let support = if next.bed > self.sea_level { own.bed } else { f32::MIN };
        let (bed, depth, side_slope, true_half_width) = (own.bed, own.depth, own.side_slope, own.half_width);
        for ((((&x, height), ceiling), gap), coverage) in xs.iter().zip(heights).zip(ceilings).zip(gaps).zip(coverage) {
            let along = (x * step[0] + z * step[1]) * gauge;
            let on = along.clamp(0.0, 1.0);
            let (dx, dz) = (x - on * step[0], z - on * step[1]);
            let distance = (dx * dx + dz * dz).sqrt();
            let beyond = higher(distance - true_half_width, 0.0);
            *gap = lower(*gap, beyond);
            let bank = side_slope * beyond / higher(1.0 - beyond * beyond / (REACH * REACH), 0.0);
            // The bed's slope goes on beyond both ends, so that a steep river neither digs upstream nor builds downstream.
            *ceiling = lower(
                *ceiling,
                bed - fall * lower(along, 1.0) + depth * smoothstep(distance * inverse_width - 0.4) + bank,
            );
            *height = higher(*height, support - fall * higher(along, 0.0) - bank);
            *coverage = higher(
                *coverage,
                thinness * lower((true_half_width - distance) * inverse_cell + 1.0 - 0.5 * thinness, 1.0),
            );
        }
    }
}
