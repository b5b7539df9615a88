//! What spreads from cell to cell over a plot: patches, cones and bands.

use super::plot::Plot;
use crate::law::{built_among, lowest};
use crate::refine::FAR;
use heightmap_field::{Cancelled, Progress, higher, lower};
use heightmap_sheet::Sheet;

impl Plot {
    /// The cells of each connected patch, without those on the edge of the lattice.
    pub fn patches(&self, is_member: impl Fn(usize) -> bool) -> Vec<Vec<usize>> {
        let mut is_left: Vec<_> =
            self.edge().into_iter().enumerate().map(|(cell, is_edge)| !is_edge && is_member(cell)).collect();
        let patch = |first: usize| {
            let (mut cells, mut done) = (std::mem::take(&mut is_left[first]).then(|| vec![first])?, 0);
            while let Some(&cell) = cells.get(done) {
                let around = self.steps().map(|step| cell.wrapping_add_signed(step));
                cells.extend(around.into_iter().filter(|&other| std::mem::take(&mut is_left[other])));
                done += 1;
            }
            Some(cells)
        };
        (0..self.count()).filter_map(patch).collect()
    }

    /// Lowers the values until none is more than `rise` a cell above another.
    pub fn spread_cones(&self, values: &mut [f32], rise: f32, progress: Progress) -> Result<(), Cancelled> {
        progress.check()?;
        let (steps, columns, rows) = (self.steps(), self.columns(), self.given.field.rows);
        let cells = || (1..rows - 1).flat_map(|row| row * columns + 1..(row + 1) * columns - 1);
        for cell in cells().chain(cells().rev()) {
            progress.check_now_and_then(cell)?;
            let around = steps.map(|step| values[cell.wrapping_add_signed(step)]);
            if lowest(&around) + 0.7 * rise < values[cell] {
                values[cell] = lower(values[cell], built_among(&around, rise));
            }
        }
        Ok(())
    }

    /// How far within the edge of a band each cell is, which has some half width about each cell on land.
    pub fn depths_within(&self, half_width: impl Fn(usize) -> f32, progress: Progress) -> Result<Vec<f32>, Cancelled> {
        let shows = |cell: usize, width: f32| width > 0.4 * self.cell && self.given.values()[cell] >= self.sea_level;
        let outside =
            |cell: usize| -Some(half_width(cell)).filter(|&width| shows(cell, width)).unwrap_or(FAR * self.cell);
        let mut outside: Vec<_> = (0..self.count()).map(outside).collect();
        self.spread_cones(&mut outside, self.cell, progress)?;
        Ok(outside.into_iter().map(|outside| -outside).collect())
    }

    /// The highest value within a square about each cell.
    pub fn highest_within(&self, reach: usize, mut values: Vec<f32>, progress: Progress) -> Result<Sheet, Cancelled> {
        let mut covered = 0;
        while covered < reach {
            let step = (covered + 1).min(reach - covered);
            for (length, shift) in [(self.columns(), step), (self.count(), step * self.columns())] {
                progress.check()?;
                let before = values.clone();
                for (own, before) in values.chunks_mut(length).zip(before.chunks(length)) {
                    let shift = shift.min(length);
                    own[shift..].iter_mut().zip(before).for_each(|(own, &other)| *own = higher(*own, other));
                    own.iter_mut().zip(&before[shift..]).for_each(|(own, &other)| *own = higher(*own, other));
                }
            }
            covered += step;
        }
        Ok(Sheet::new(&self.given.area(), values))
    }
}
