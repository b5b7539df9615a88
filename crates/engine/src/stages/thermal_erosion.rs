//! Thermal erosion, after Musgrave, Kolb and Mace (1989): loose material slides down slopes that are too steep.
//!
//! What passes between two neighbours depends on their heights before the step alone, and is the same seen from
//! either. So mass is conserved, and the order of cells does not matter.

use super::{Action, Canvas, MapStep, Step};
use crate::Error;
use crate::control::Progress;
use crate::grid::Grid;
use crate::parameters::{Cost, parameters};
use crate::water::NEIGHBOURS;
use rayon::prelude::*;

parameters! {
    /// Moves material off steep slopes, into scree at their feet. Mass is conserved.
    pub struct ThermalErosion {
        /// The steepest slope that stands, in degrees.
        talus_angle: f64 = 30.0, within(0.0, 89.0);
        /// Steps. Material moves up to one cell in each.
        iteration_count: u32 = 30, within(0, 100_000);
        /// How much of the excess moves in a step.
        rate: f64 = 0.8, within(0.0, 1.0);
    }
}

impl Step for ThermalErosion {
    fn cost(&self, grid: &Grid) -> Cost {
        Cost::per_cell(grid.cell_count(), 4.0, 4.0 * f64::from(self.iteration_count))
    }

    fn action(&self) -> Action<'_> {
        Action::Global(self)
    }
}

impl MapStep for ThermalErosion {
    fn apply(&self, Canvas { field, .. }: &mut Canvas, progress: Progress) -> Result<(), Error> {
        let talus = libm::tan(self.talus_angle.to_radians()) as f32;
        let stable_drops = field.neighbour_distances().map(|distance| distance * talus);
        // No cell can then overshoot, even if all eight neighbours take from it.
        let share = self.rate as f32 / 9.0;
        let mut next = vec![0.0; field.heights.len()];
        for _ in 0..self.iteration_count {
            next.par_chunks_mut(field.columns).enumerate().for_each(|(row, gains)| {
                let own = field.row(row);
                gains.fill(0.0);
                for ([dx, dz], stable) in NEIGHBOURS.into_iter().zip(stable_drops) {
                    let Some(other_row) = row.checked_add_signed(dz).filter(|&row| row < field.rows) else { continue };
                    let (first, other_first) = (usize::from(dx < 0), usize::from(dx > 0));
                    for ((gain, own), other) in
                        gains[first..].iter_mut().zip(&own[first..]).zip(&field.row(other_row)[other_first..])
                    {
                        let rise = other - own;
                        *gain += rise - rise.clamp(-stable, stable);
                    }
                }
                gains.iter_mut().zip(own).for_each(|(gain, own)| *gain = own + *gain * share);
            });
            std::mem::swap(&mut field.heights, &mut next);
            progress.advance(1.0 / f64::from(self.iteration_count))?;
        }
        Ok(())
    }
}
