//! The stream-power law, `dh/dt = U − K·A^m·S`, solved implicitly as in Braun and Willett (2013).
//!
//! Going upstream, each cell's receiver already has its new height, so a step of any length is stable.

use super::border::with_margin;
use super::cliffs::{border, collapse_cliffs, rim};
use crate::bands::band_cells;
use crate::catchments::Catchments;
use crate::direction::Direction;
use crate::drainage;
use crate::sea::Sea;
use heightmap_field::{Cancelled, HeightField, Progress, higher, lower};
use heightmap_noise::{Basis, Noise, mix_seed};
use rayon::prelude::*;

/// Fluvial erosion.
#[derive(Clone, Copy, Debug)]
pub struct StreamPower {
    /// Time steps. Water is routed anew for each.
    pub iteration_count: u32,
    /// In years.
    pub time_step: f64,
    /// K, per year.
    pub erodibility: f64,
    /// m.
    pub area_exponent: f64,
    /// U, in world units a year.
    pub uplift: f64,
    /// Whether land rises in proportion to its height at the start.
    pub lifts_by_height: bool,
    /// Steeper valley sides collapse, in degrees. 90 lets cliffs stand.
    pub max_slope_angle: f64,
    /// Rivers cut down to this height.
    pub sea_level: f32,
    /// The height of a lowland beyond the border.
    pub base_level: Option<f64>,
    /// Of the choice between nearly equal slopes, and of the rock's firmness.
    pub seed: u64,
}

impl StreamPower {
    /// Cuts branching valleys.
    pub fn erode(&self, field: &mut HeightField, progress: Progress) -> Result<(), Cancelled> {
        let margin = Self::margin([field.columns, field.rows]);
        with_margin(field, margin, self.sea_level, |field| self.erode_whole(field, progress))
    }

    /// The most cells that it adds at each side of a field of this size, along x and z.
    pub fn margin(size: [usize; 2]) -> [usize; 2] {
        size.map(|count| (count / 16 + 12).min(count / 2))
    }

    fn erode_whole(&self, field: &mut HeightField, progress: Progress) -> Result<(), Cancelled> {
        let sea = Sea::find(field, self.sea_level, progress)?;
        let rises = (self.uplift > 0.0).then(|| self.rises(field, &sea));
        let firmnesses = if self.max_slope_angle < 90.0 { self.firmnesses(field, progress)? } else { Vec::new() };
        for step in 0..self.iteration_count {
            let progress = progress.part(1.0 / f64::from(self.iteration_count));
            if let Some(rises) = &rises {
                field.heights.par_iter_mut().zip(rises).for_each(|(height, rise)| *height += rise);
            }
            let seed = mix_seed(self.seed, step.into()) as u32;
            let directions = drainage::directions(field, &sea, seed, progress.part(0.6), |_| ())?;
            let rim = rim(field);
            self.cut(field, &directions, &firmnesses, progress)?;
            for (border, inner, step_up) in rim {
                field.heights[border] = lower(field.heights[border], field.heights[inner] + step_up);
            }
            if self.max_slope_angle < 90.0 {
                collapse_cliffs(field, self.steepest(), sea.level);
            }
            progress.advance(0.4)?;
        }
        Ok(())
    }
}

fn longer_side(field: &HeightField) -> f64 {
    (field.columns as f64 * field.spacing[0]).max(field.rows as f64 * field.spacing[1])
}

impl StreamPower {
    fn steepest(&self) -> f32 {
        libm::tan(self.max_slope_angle.to_radians()) as f32
    }

    /// The share of the steepest slope that each cell's rock holds, out of 255. With one angle everywhere, valley sides
    /// would be flat facets.
    fn firmnesses(&self, field: &HeightField, progress: Progress) -> Result<Vec<u8>, Cancelled> {
        const BAND_ROWS: usize = 32;
        let positions = |count: usize, spacing: f64| (0..count).map(|index| index as f64 * spacing).collect::<Vec<_>>();
        let (xs, zs) = (positions(field.columns, field.spacing[0]), positions(field.rows, field.spacing[1]));
        let rock = Noise::new(Basis::Simplex, self.seed).with_frequency(40.0 / longer_side(field));
        let mut firmnesses = vec![0; field.heights.len()];
        firmnesses.par_chunks_mut(BAND_ROWS * xs.len()).zip(zs.par_chunks(BAND_ROWS)).try_for_each(|(band, zs)| {
            let mut values = vec![0.0; band.len()];
            rock.with_octaves(5).with_persistence(0.75).fill_grid(&xs, zs, &mut values);
            band.iter_mut()
                .zip(values)
                .for_each(|(own, value)| *own = (175.0 + 220.0 * value).clamp(60.0, 255.0) as u8);
            progress.check()
        })?;
        Ok(firmnesses)
    }

    /// How far each cell rises in one step.
    fn rises(&self, field: &HeightField, sea: &Sea) -> Vec<f32> {
        let (range, most) = (field.range(), (self.uplift * self.time_step) as f32);
        let base = higher(range.min, sea.level);
        let rise = |(cell, &height): (usize, &f32)| {
            let is_inner = (1..field.columns - 1).contains(&(cell % field.columns))
                && (1..field.rows - 1).contains(&(cell / field.columns));
            if !(is_inner || self.base_level.is_some()) || sea.covers(cell, height) {
                0.0
            } else if self.lifts_by_height && range.max > base {
                most * (higher(height - base, 0.0) / (range.max - base))
            } else {
                most
            }
        };
        field.heights.par_iter().enumerate().map(rise).collect()
    }

    fn cut(
        &self,
        field: &mut HeightField,
        directions: &[Direction],
        firmnesses: &[u8],
        progress: Progress,
    ) -> Result<(), Cancelled> {
        // Nearly all catchments are small, and a power is slow.
        const TABULATED: usize = 4096;
        let cell_area = field.spacing[0] * field.spacing[1];
        let power = |cells: usize| {
            (self.erodibility * self.time_step * libm::pow(cells as f64 * cell_area, self.area_exponent)) as f32
        };
        let powers: Vec<f32> = (0..TABULATED.min(field.heights.len())).map(power).collect();
        let distances = field.neighbour_distances();
        let steepest = self.steepest() / 255.0;
        let way_to_lowland = (longer_side(field) / 4.0) as f32;
        let sea_level = self.sea_level;
        let lowest_land = sea_level.next_up();
        let (columns, cell_count) = (field.columns, field.heights.len());
        let band_cells = band_cells(cell_count, columns);
        let Catchments { sizes, bands, trunks } = Catchments::new(directions, columns, band_cells, progress)?;

        // `heights` start at the cell `first`.
        let cut_upstream = |downstream_order: &[u32], heights: &mut [f32], first: usize| {
            for (step, cell) in downstream_order.iter().rev().map(|&cell| cell as usize).enumerate() {
                progress.check_now_and_then(step)?;
                let (height, direction) = (heights[cell - first], directions[cell]);
                let (below, distance) = match (direction.neighbour(), self.base_level) {
                    (Some(way), _) => (heights[direction.from(cell - first, columns)], distances[way]),
                    (_, Some(level)) if height > sea_level => (level as f32, way_to_lowland),
                    _ => continue,
                };
                let base = higher(below, lowest_land);
                let catchment = sizes[cell] as usize;
                let power = powers.get(catchment).copied().unwrap_or_else(|| power(catchment));
                let drop = (height - base) * (distance / (distance + power));
                let steepest = firmnesses.get(cell).map_or(f32::INFINITY, |&firmness| steepest * f32::from(firmness));
                // Under a lake the receiver is higher, and nothing is cut.
                heights[cell - first] = lower(height, base + lower(higher(drop, 0.0), steepest * distance));
            }
            Ok(())
        };
        // All other outlets are sea, which is not cut.
        let border: Vec<_> = border(field).map(|[x, z]| (z * columns + x) as u32).collect();
        cut_upstream(&border, &mut field.heights, 0)?;
        cut_upstream(&trunks, &mut field.heights, 0)?;
        let parts = field.heights.par_chunks_mut(band_cells).zip(&bands).enumerate();
        parts.try_for_each(|(band, (heights, order))| cut_upstream(order, heights, band * band_cells))
    }
}
