//! Winds the rivers that are too wide for finer levels to wind: the drawn ones, and the largest that have grown.

use super::curves::{Point, resampled, smoothed, wound};
use super::pins::{Pins, STEP};
use super::plot::Plot;
use super::tree::Tree;
use crate::law::Law;
use crate::rules::{Purpose, Rules};
use heightmap_field::length_of;

/// In widths, after Leopold and Wolman.
const WAVELENGTH: f64 = 11.0;
/// In cells: the narrowest that is wound here, and the shortest wavelength that the lattice can hold.
const NARROWEST: f32 = 0.2;
const SHORTEST: f64 = 5.5;

/// The valleys as they stand. The lists have a value for each cell.
pub struct Plain<'a> {
    pub plot: &'a Plot,
    pub tree: &'a Tree,
    pub pins: &'a Pins,
    pub catchments: &'a [f32],
    /// From a stream to the edge of its floor, or 0 in a lake.
    pub half_floors: &'a [f32],
}

impl Plain<'_> {
    pub fn pins(&self, law: &Law, rules: &Rules) -> Pins {
        let (plot, mut pins) = (self.plot, Pins::new(self.plot));
        let seed = |number: usize| rules.seed_of(Purpose::Bends, 1000 + number as u32) as u32;
        for course in &plot.courses {
            let line = resampled(&course.in_cells(plot), STEP);
            pins.lay(
                plot,
                &self.wound(&line, 0.04 * length_of(&course.points) / f64::from(plot.cell), law, seed(course.index)),
            );
        }
        for stem in self.stems(law).into_iter().filter(|stem| stem.len() as f64 > 2.0 * SHORTEST) {
            let line = resampled(&stem.iter().map(|&cell| plot.given.place(cell)).collect::<Vec<_>>(), STEP);
            pins.lay(plot, &self.wound(&smoothed(&line, 8), f64::MAX, law, seed(stem[0])));
        }
        pins.free_trapped(plot);
        pins
    }

    /// Lines of cells that are free and wide, each after the one that it ends in.
    fn stems(&self, law: &Law) -> Vec<Vec<usize>> {
        let is_wide = |cell: usize| {
            2.0 * law.half_channel(self.catchments[cell]) > NARROWEST * self.plot.cell
                && self.plot.given.values()[cell] >= self.plot.sea_level
                && !self.pins.has(cell)
        };
        let links: Vec<_> = self.tree.links(self.plot).filter(|&(cell, _)| is_wide(cell)).collect();
        let mut main_donors = vec![usize::MAX; self.plot.count()];
        for &(cell, receiver) in links.iter().filter(|&&(_, receiver)| is_wide(receiver)) {
            let main = &mut main_donors[receiver];
            *main = if self.catchments.get(*main) < Some(&self.catchments[cell]) { cell } else { *main };
        }
        let is_root = |cell: usize| self.plot.inward(cell) != cell;
        let mouths = links.iter().filter(|&&(cell, receiver)| main_donors[receiver] != cell || is_root(receiver));
        let stem = |&(cell, receiver): &(usize, usize)| {
            let above =
                std::iter::successors(Some(cell), |&own| Some(main_donors[own]).filter(|&own| own != usize::MAX));
            let mut stem: Vec<_> = [receiver].into_iter().chain(above).collect();
            stem.reverse();
            stem
        };
        mouths.map(stem).collect()
    }

    /// The line and `widest` are in cells.
    fn wound(&self, line: &[Point], widest: f64, law: &Law, seed: u32) -> Vec<Point> {
        let (plot, cell) = (self.plot, f64::from(self.plot.cell));
        let bend = |&point: &Point| {
            let own = plot.inward(plot.given.index_at(point));
            let about = plot.steps().map(|step| own.wrapping_add_signed(step));
            let river = about
                .into_iter()
                .fold(own, |most, own| if self.catchments[own] > self.catchments[most] { own } else { most });
            let half_width = f64::from(law.half_channel(self.catchments[river]));
            let room = (f64::from(self.half_floors[river]) - half_width).max(0.0);
            [(WAVELENGTH * 2.0 * half_width / cell).max(SHORTEST), (0.9 * room / cell).min(widest)]
        };
        wound(line, &smoothed(&line.iter().map(bend).collect::<Vec<_>>(), 12), seed)
    }
}
