//! A Gaussian blur, or a bilateral filter that keeps cliffs.

use super::{Action, Canvas, MapStep, Step};
use crate::Error;
use crate::control::Progress;
use crate::field::HeightField;
use crate::grid::Grid;
use crate::parameters::{Cost, parameters};
use rayon::prelude::*;

parameters! {
    /// Blurs the map.
    pub struct Smooth {
        /// How far the blur reaches, in cells. The Gaussian's standard deviation is half of this.
        radius: usize = 3, within(1, 128);
        /// Keeps cliffs sharp, by ignoring neighbours at a very different height.
        preserve_edges: bool = false;
        /// With `preserve_edges`, neighbours this far above or below count for nothing, in world units. By default, a
        /// twentieth of the map's range.
        edge_height: Option<f64> = None, within(1e-6, 1e12);
    }
}

impl Step for Smooth {
    fn cost(&self, grid: &Grid) -> Cost {
        let taps = (2 * self.radius + 1) as f64;
        Cost::per_cell(grid.cell_count(), 4.0, if self.preserve_edges { taps * taps } else { taps })
    }

    fn action(&self) -> Action<'_> {
        Action::Global(self)
    }
}

impl MapStep for Smooth {
    fn apply(&self, Canvas { field, .. }: &mut Canvas, progress: Progress) -> Result<(), Error> {
        let radius = self.radius as isize;
        if self.preserve_edges {
            let edge = self.edge_height.map_or_else(|| field.range().span() / 20.0, |height| height as f32).max(1e-6);
            let offsets: Vec<_> =
                (-radius..=radius).flat_map(|dz| (-radius..=radius).map(move |dx| [dx, dz])).collect();
            let likeness = |difference: f32| {
                let near = (1.0 - (difference / edge) * (difference / edge)).clamp(0.0, 1.0);
                near * near
            };
            return self.filter(field, &offsets, likeness, progress);
        }
        for [along_x, along_z] in [[1, 0], [0, 1]] {
            let offsets: Vec<_> = (-radius..=radius).map(|step| [step * along_x, step * along_z]).collect();
            self.filter(field, &offsets, |_| 1.0, progress.part(0.5))?;
        }
        Ok(())
    }
}

impl Smooth {
    /// The weighted mean of the neighbours at `offsets` that lie on the map.
    fn filter(
        &self,
        field: &mut HeightField,
        offsets: &[[isize; 2]],
        likeness: impl Fn(f32) -> f32 + Sync,
        progress: Progress,
    ) -> Result<(), Error> {
        let gaussian =
            |&[dx, dz]: &[isize; 2]| libm::expf(-2.0 * (dx * dx + dz * dz) as f32 / (self.radius * self.radius) as f32);
        let nearnesses: Vec<f32> = offsets.iter().map(gaussian).collect();
        let mut smoothed = vec![0.0; field.heights.len()];
        smoothed.par_chunks_mut(field.columns).enumerate().try_for_each(|(row, sums)| {
            let (own, mut totals) = (field.row(row), vec![0.0; field.columns]);
            for (&[dx, dz], nearness) in offsets.iter().zip(&nearnesses) {
                let Some(other_row) = row.checked_add_signed(dz).filter(|&row| row < field.rows) else { continue };
                progress.check()?;
                let [first, other_first] = [-dx, dx].map(|skip| (skip.max(0) as usize).min(field.columns));
                let cells = sums[first..].iter_mut().zip(&mut totals[first..]).zip(&own[first..]);
                for (((sum, total), own), other) in cells.zip(&field.row(other_row)[other_first..]) {
                    let weight = nearness * likeness(other - own);
                    *sum += weight * (other - own);
                    *total += weight;
                }
            }
            sums.iter_mut().zip(totals).zip(own).for_each(|((sum, total), own)| *sum = own + *sum / total);
            progress.advance(1.0 / field.rows as f64)
        })?;
        field.heights = smoothed;
        Ok(())
    }
}
