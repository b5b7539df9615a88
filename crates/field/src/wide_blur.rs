//! A blur whose cost does not grow with its reach: three running means along each axis, which are nearly a Gaussian.

use crate::{Cancelled, HeightField, Progress};
use rayon::prelude::*;

/// Lines that are blurred side by side.
const LANES: usize = 16;
type Lanes = [f32; LANES];

impl HeightField {
    /// Blurs over `radii` cells along x and z, which may be fractions. The standard deviation is half of that.
    pub fn blur_widely(&mut self, radii: [f64; 2], progress: Progress) -> Result<(), Cancelled> {
        if radii == [0.0; 2] {
            return progress.advance(1.0);
        }
        let mut turned = vec![0.0; self.heights.len()];
        blur_columns_into_rows(&self.heights, self.rows, radii[1], &mut turned, progress.part(0.5))?;
        blur_columns_into_rows(&turned, self.columns, radii[0], &mut self.heights, progress.part(0.5))
    }
}

fn blur_columns_into_rows(
    from: &[f32],
    length: usize,
    radius: f64,
    to: &mut [f32],
    progress: Progress,
) -> Result<(), Cancelled> {
    let (count, window) = (from.len() / length, Window::new(radius.min(4.0 * length as f64)));
    let buffers = || (vec![[0.0; LANES]; length], vec![[0.0; LANES]; length]);
    to.par_chunks_mut(LANES * length).enumerate().try_for_each_init(buffers, |(lines, spare), (strip, to)| {
        let lanes = to.len() / length;
        for (cells, row) in lines.iter_mut().zip(from.chunks(count)) {
            cells[..lanes].copy_from_slice(&row[strip * LANES..][..lanes]);
        }
        window.average(lines, spare);
        window.average(spare, lines);
        window.average(lines, spare);
        for (lane, row) in to.chunks_mut(length).enumerate() {
            row.iter_mut().zip(&*spare).for_each(|(height, cells)| *height = cells[lane]);
        }
        progress.advance(lanes as f64 / count as f64)
    })
}

/// `whole` cells to each side count in full, and the next by `edge`.
struct Window {
    whole: usize,
    edge: f64,
}

impl Window {
    /// With exactly a third of the variance that is wanted.
    fn new(radius: f64) -> Self {
        let variance = radius * radius / 12.0;
        let whole = (((12.0 * variance + 1.0).sqrt() - 1.0) / 2.0).floor();
        let edge = (2.0 * whole + 1.0) * (variance - whole * (whole + 1.0) / 3.0)
            / (2.0 * ((whole + 1.0) * (whole + 1.0) - variance));
        Self { whole: whole as usize, edge: edge.clamp(0.0, 1.0) }
    }

    /// The mean of the cells that lie on the map.
    fn average(&self, from: &[Lanes], to: &mut [Lanes]) {
        let at = |index: usize| from.get(index).map_or(([0.0; LANES], 0.0), |cells| (cells.map(f64::from), 1.0));
        let (mut sums, mut count) = ([0.0; LANES], 0.0);
        for cells in from.iter().take(self.whole + 1) {
            sums.iter_mut().zip(cells).for_each(|(sum, &cell)| *sum += f64::from(cell));
            count += 1.0;
        }
        let mut behind = ([0.0; LANES], 0.0);
        for (index, means) in to.iter_mut().enumerate() {
            let (ahead, leaving) = (at(index + self.whole + 1), at(index.wrapping_sub(self.whole)));
            let scale = 1.0 / (count + self.edge * (ahead.1 + behind.1));
            for lane in 0..LANES {
                means[lane] = ((sums[lane] + self.edge * (ahead.0[lane] + behind.0[lane])) * scale) as f32;
                sums[lane] += ahead.0[lane] - leaving.0[lane];
            }
            (count, behind) = (count + ahead.1 - leaving.1, leaving);
        }
    }
}
