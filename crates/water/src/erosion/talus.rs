//! Thermal erosion, after Musgrave, Kolb and Mace (1989): loose material slides down slopes that are too steep.
//!
//! What passes between two neighbours depends on their heights before the step alone, and is the same seen from
//! either. So mass is conserved, and the order of cells does not matter.

use crate::FlatSea;
use heightmap_field::{Cancelled, HeightField, NEIGHBOURS, Progress};
use rayon::prelude::*;

/// Thermal erosion.
#[derive(Clone, Copy, Debug)]
pub struct Talus {
    /// The steepest slope that stands, in degrees.
    pub talus_angle: f64,
    /// Material moves up to one cell in each step.
    pub iteration_count: u32,
    /// The share of the excess that moves in a step.
    pub rate: f64,
}

impl Talus {
    /// Moves material off steep slopes.
    pub fn erode(&self, field: &mut HeightField, progress: Progress) -> Result<(), Cancelled> {
        self.erode_beside(None, field, progress)
    }

    /// What falls into `flat_sea` is gone.
    pub fn erode_beside(
        &self,
        flat_sea: Option<&FlatSea>,
        field: &mut HeightField,
        progress: Progress,
    ) -> Result<(), Cancelled> {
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
            flat_sea.inspect(|sea| sea.restore(&mut field.heights));
            progress.advance(1.0 / f64::from(self.iteration_count))?;
        }
        Ok(())
    }
}
