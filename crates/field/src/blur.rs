//! A Gaussian blur, and a bilateral filter that keeps cliffs.

use crate::{Cancelled, HeightField, Progress};
use rayon::prelude::*;

impl HeightField {
    /// Blurs over `radius` cells, which is at least 1. The Gaussian's standard deviation is half of that.
    pub fn blur(&mut self, radius: usize, progress: Progress) -> Result<(), Cancelled> {
        let radius = radius as isize;
        for [along_x, along_z] in [[1, 0], [0, 1]] {
            let offsets: Vec<_> = (-radius..=radius).map(|step| [step * along_x, step * along_z]).collect();
            self.filter(radius, &offsets, |_| 1.0, progress.part(0.5))?;
        }
        Ok(())
    }

    /// Like [`Self::blur`], but neighbours that lie `edge` above or below count for nothing.
    pub fn blur_within_edges(&mut self, radius: usize, edge: f32, progress: Progress) -> Result<(), Cancelled> {
        let radius = radius as isize;
        let offsets: Vec<_> = (-radius..=radius).flat_map(|dz| (-radius..=radius).map(move |dx| [dx, dz])).collect();
        let likeness = |difference: f32| {
            let near = (1.0 - (difference / edge) * (difference / edge)).clamp(0.0, 1.0);
            near * near
        };
        self.filter(radius, &offsets, likeness, progress)
    }

    /// The weighted mean of the neighbours at `offsets` that lie on the map.
    fn filter(
        &mut self,
        radius: isize,
        offsets: &[[isize; 2]],
        likeness: impl Fn(f32) -> f32 + Sync,
        progress: Progress,
    ) -> Result<(), Cancelled> {
        let gaussian =
            |&[dx, dz]: &[isize; 2]| libm::expf(-2.0 * (dx * dx + dz * dz) as f32 / (radius * radius) as f32);
        let nearnesses: Vec<f32> = offsets.iter().map(gaussian).collect();
        let mut smoothed = vec![0.0; self.heights.len()];
        smoothed.par_chunks_mut(self.columns).enumerate().try_for_each(|(row, sums)| {
            let (own, mut totals) = (self.row(row), vec![0.0; self.columns]);
            for (&[dx, dz], nearness) in offsets.iter().zip(&nearnesses) {
                let Some(other_row) = row.checked_add_signed(dz).filter(|&row| row < self.rows) else { continue };
                progress.check()?;
                let [first, other_first] = [-dx, dx].map(|skip| (skip.max(0) as usize).min(self.columns));
                let cells = sums[first..].iter_mut().zip(&mut totals[first..]).zip(&own[first..]);
                for (((sum, total), own), other) in cells.zip(&self.row(other_row)[other_first..]) {
                    let weight = nearness * likeness(other - own);
                    *sum += weight * (other - own);
                    *total += weight;
                }
            }
            sums.iter_mut().zip(totals).zip(own).for_each(|((sum, total), own)| *sum = own + *sum / total);
            progress.advance(1.0 / self.rows as f64)
        })?;
        self.heights = smoothed;
        Ok(())
    }
}
