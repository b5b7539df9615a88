//! Grows the valleys: the ground is built up by the law and drained, again and again, on ever finer lattices.

use super::draft::Draft;
use super::flood::Flood;
use super::lakes::Lakes;
use super::march::Shores;
use super::outlets::Outlets;
use super::plot::Plot;
use super::summits::Summits;
use super::tree::Tree;
use crate::dice::face;
use crate::law::{Law, built_among, just_above, lowest};
use crate::rules::{Purpose, Rules};
use heightmap_field::{Cancelled, Progress, higher, lower};
use heightmap_noise::{Basis, Noise};
use heightmap_sheet::{Sheet, catmull_rom, noise_over, positions};

pub struct Valleys<'a> {
    plot: &'a Plot,
    law: Law,
    shores: Shores,
    outlets: Outlets,
    summits: Summits<'a>,
    ground: Vec<f32>,
    tree: Tree,
    catchments: Vec<f32>,
    /// What the slopes go by. They follow the catchments, but slowly, so that streams can shift.
    remembered: Vec<f32>,
}

/// Smooth over about `1 / frequency` cells.
fn noise(plot: &Plot, rules: &Rules, which: u32, frequency: f32) -> Vec<f32> {
    let noise = Noise::new(Basis::Simplex, rules.seed_of(Purpose::Bends, 4 * plot.columns() as u32 + which));
    noise_over(noise.with_frequency(frequency.into()).with_octaves(3).with_persistence(0.55), &plot.given.area(), 1.0)
}

/// The ground on which a lattice's streams are first found, and how far its ceiling is lifted.
fn start(plot: &Plot, rules: &Rules, progress: Progress) -> Result<(Sheet, Sheet), Cancelled> {
    if plot.is_coarsest() {
        // On smooth ground streams would run side by side, and never meet.
        let (bumps, slopes) = (noise(plot, rules, 0, 0.06), plot.given.slopes().blurred(2.0, progress)?);
        let bumpy = plot.given.with(|cell| plot.given.values()[cell] + 3.0 * slopes.values()[cell] * bumps[cell]);
        return Ok((bumpy, plot.given.with(|_| 0.0)));
    }
    let halved = plot.halved();
    let coarse = Valleys::grow(&halved, &mut Lakes::new(&halved), &Rules { lakes: 0, ..rules.clone() }, progress)?;
    // Or the streams would keep to the coarse lattice.
    let bends = [1, 2].map(|which| noise(plot, rules, which, 0.055));
    let ground = Sheet::new(&halved.given.area(), coarse.ground);
    let bent = |cell: usize| {
        let place = plot.given.place(cell);
        ground.at([0, 1].map(|axis| 0.5 * place[axis] + f64::from(1.4 * bends[axis][cell])), catmull_rom)
    };
    let [xs, zs] = plot.given.area().map(|range| positions(&range, 0.5));
    Ok((plot.given.with(bent), Sheet::new(&plot.given.area(), coarse.summits.lift.sample(&xs, &zs, catmull_rom))))
}

impl<'a> Valleys<'a> {
    pub fn grow(plot: &'a Plot, lakes: &mut Lakes, rules: &Rules, progress: Progress) -> Result<Self, Cancelled> {
        let (share, rounds) = if plot.is_coarsest() { (0.0, 8) } else { (0.25, 5) };
        let (start, lift) = start(plot, rules, progress.part(share))?;
        let (shores, idle) = (Shores::new(plot, rules, progress)?, progress.part(0.0));
        let (outlets, slopes) = (Outlets::new(plot, &shores.is_edge, rules), start.slopes());
        let shaken =
            start.with(|cell| start.values()[cell] + 0.5 * face(shores.throws[cell], 0) * slopes.values()[cell]);
        let exits: Vec<_> = outlets.cells.iter().map(|&cell| (cell, shaken.values()[cell])).collect();
        let Flood { surface: ground, tree } = Flood::of(plot, &shores, shaken.values(), &exits, idle)?;
        let (catchments, summits) = (outlets.catchments(plot, &tree), Summits::new(plot, lift, idle)?);
        let mut valleys = Self {
            plot,
            law: Law::new(rules, plot.side),
            shores,
            outlets,
            summits,
            ground,
            tree,
            remembered: catchments.clone(),
            catchments,
        };
        for to_come in (0..rounds).rev() {
            // Chance lets streams leave the lattice's lines, but it would mottle the last ground.
            valleys.build(lakes, if to_come > 0 { 0.25 } else { 0.03 }, idle)?;
            if to_come == 2 && lakes.count() < rules.lakes {
                lakes.add_to_valleys(plot, &valleys.ground, &valleys.tree, &valleys.catchments, rules);
            }
            if to_come > 0 {
                valleys.summits.fit(&valleys.ground, &valleys.law, idle)?;
            }
            progress.advance((1.0 - share) / rounds as f64)?;
        }
        Ok(valleys)
    }

    fn build(&mut self, lakes: &Lakes, shake: f32, progress: Progress) -> Result<(), Cancelled> {
        let (plot, law, cell) = (self.plot, self.law, self.plot.cell);
        let ceiling = self.summits.ceiling();
        let own_floor = |index: usize| {
            let ground = self.ground[index];
            law.half_floor(self.remembered[index], plot.rock_at(index, ground, &law), ceiling[index] - ground)
        };
        let own_floors: Vec<_> = (0..plot.count()).map(own_floor).collect();
        let floors = plot.depths_within(|index| own_floors[index]);
        // A river cuts through what would dam the ground behind it.
        let mut limits = ceiling.clone();
        self.tree
            .links(plot)
            .rev()
            .for_each(|(index, receiver)| limits[receiver] = lower(limits[receiver], limits[index]));
        let terms = |index: usize| {
            // A floor is level across its stream, and not along it.
            let (tilt, own) =
                (law.tilt(floors[index], cell), lower(own_floors[index] / higher(floors[index], 1e-3), 1.0));
            let run = cell * (tilt + (1.0 - tilt) * own * own) * (1.0 + shake * face(self.shores.throws[index], 1));
            let run = if lakes.has(index) { 0.0 } else { run };
            let bounds = [plot.least.values()[index], lower(limits[index], plot.most.values()[index])];
            (bounds, run)
        };
        let terms: Vec<_> = (0..plot.count()).map(terms).collect();
        let height = |index: usize, around: &[f32; 8]| {
            let (([least, most], run), lowest) = (terms[index], lowest(around));
            let rock = plot.rock_at(index, lowest, &law);
            let rise = run * law.slope(ceiling[index] - lowest, self.remembered[index], rock, cell);
            higher(higher(lower(built_among(around, rise), most), least), just_above(lowest) + 0.05 * rise + 1e-5 * run)
        };
        (self.ground, self.tree) =
            self.shores.march(plot, &self.outlets.heights(plot, &self.remembered), height, progress)?;
        plot.close_edge(&mut self.ground);
        self.catchments = self.outlets.catchments(plot, &self.tree);
        self.remembered
            .iter_mut()
            .zip(&self.catchments)
            .for_each(|(old, new)| *old = higher(old.sqrt() * new.sqrt(), 0.3 * new));
        Ok(())
    }

    pub fn into_draft(self) -> Draft {
        let Self { ground, tree, catchments, summits, .. } = self;
        Draft { water: ground.clone(), ground, ceiling: summits.ceiling(), tree, catchments }
    }
}
