//! Grows the valleys: the ground is built up by the law and drained, again and again, on ever finer lattices.

use super::captures::cut_down;
use super::draft::Draft;
use super::flood::Flood;
use super::lakes::Lakes;
use super::march::Shores;
use super::meanders::Plain;
use super::outlets::Outlets;
use super::pins::Pins;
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
    pins: Pins,
    belts: Vec<f32>,
    /// The most ground that each cell may have.
    most: Vec<f32>,
}

/// Of a cell's height in one march.
struct Terms {
    bounds: [f32; 2],
    run: f32,
    /// Its lowest neighbour when it was last asked about, and its rise from that. It is asked four times or so, and the
    /// lowest is nearly always the first.
    lowest: f32,
    rise: f32,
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
    let coarse = Valleys::sketch(&halved, rules, progress)?;
    // Or the streams would keep to the coarse lattice.
    let bends = [1, 2].map(|which| noise(plot, rules, which, 0.055));
    let ground = Sheet::new(&halved.given.area(), coarse.ground);
    let bent = |cell: usize| {
        let place = plot.given.place(cell);
        ground.at([0, 1].map(|axis| 0.5 * place[axis] + f64::from(1.4 * bends[axis][cell])), catmull_rom)
    };
    let [xs, zs] = plot.given.area().map(|range| positions(&range, 0.5));
    let bent = Sheet::new(&plot.given.area(), plot.each(bent, progress)?);
    Ok((bent, Sheet::new(&plot.given.area(), coarse.summits.lift.sample(&xs, &zs, catmull_rom))))
}

impl<'a> Valleys<'a> {
    /// With no lakes or meanders.
    pub fn sketch(plot: &'a Plot, rules: &Rules, progress: Progress) -> Result<Self, Cancelled> {
        Self::grow(plot, None, rules, progress)
    }

    pub fn grow(
        plot: &'a Plot,
        mut lakes: Option<&mut Lakes>,
        rules: &Rules,
        progress: Progress,
    ) -> Result<Self, Cancelled> {
        let (share, rounds) = if plot.is_coarsest() { (0.0, 8) } else { (0.25, 5) };
        let (start, lift) = start(plot, rules, progress.part(share))?;
        let (mut shores, mut pins, idle) = (Shores::new(plot, rules, progress)?, Pins::new(plot), progress.part(0.0));
        plot.courses.iter().for_each(|course| pins.lay(plot, &course.in_cells(plot)));
        pins.free_trapped(plot);
        shores.ways = pins.ways.clone();
        progress.check()?;
        let (outlets, slopes) = (Outlets::new(plot, &shores.is_edge, &pins, rules), start.slopes());
        let shaken =
            start.with(|cell| start.values()[cell] + 0.5 * face(shores.throws[cell], 0) * slopes.values()[cell]);
        let exits: Vec<_> = outlets.cells.iter().map(|&cell| (cell, shaken.values()[cell])).collect();
        let Flood { surface: ground, tree } = Flood::of(plot, &shores, shaken.values(), &exits, idle)?;
        progress.check()?;
        let (catchments, summits) = (outlets.catchments(plot, &tree, progress)?, Summits::new(plot, lift, idle)?);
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
            pins,
            belts: Vec::new(),
            most: plot.most.values().into(),
        };
        for to_come in (0..rounds).rev() {
            // Chance lets streams leave the lattice's lines, but it would mottle the last ground.
            valleys.build(lakes.as_deref(), if to_come > 0 { 0.25 } else { 0.03 }, idle)?;
            if let Some(lakes) = lakes.as_deref().filter(|_| to_come == 3) {
                valleys.wind(lakes, rules, progress)?;
            }
            progress.check()?;
            cut_down(&mut valleys.most, plot, &valleys.pins, &valleys.tree, &valleys.ground, progress)?;
            if let Some(lakes) = lakes.as_deref_mut().filter(|lakes| to_come == 2 && lakes.count() < rules.lakes) {
                lakes.add_to_valleys(plot, &valleys.ground, &valleys.tree, &valleys.catchments, rules);
            }
            if to_come > 0 {
                valleys.summits.fit(&valleys.ground, &valleys.law, idle)?;
            }
            progress.advance((1.0 - share) / rounds as f64)?;
        }
        Ok(valleys)
    }

    fn half_floors(&self, catchments: &[f32], ceiling: &[f32], progress: Progress) -> Result<Vec<f32>, Cancelled> {
        let own = |index: usize| {
            let ground = self.ground[index];
            self.law.half_floor(catchments[index], self.plot.rock_at(index, ground, &self.law), ceiling[index] - ground)
        };
        self.plot.each(own, progress)
    }

    fn wind(&mut self, lakes: &Lakes, rules: &Rules, progress: Progress) -> Result<(), Cancelled> {
        let (plot, floors) = (self.plot, self.half_floors(&self.catchments, &self.summits.ceiling(), progress)?);
        let half_floors: Vec<_> =
            (0..plot.count()).map(|cell| if lakes.has(cell) { 0.0 } else { floors[cell] }).collect();
        let plain =
            Plain { plot, tree: &self.tree, pins: &self.pins, catchments: &self.catchments, half_floors: &half_floors };
        progress.check()?;
        self.pins = plain.pins(&self.law, rules);
        progress.check()?;
        if !self.pins.chains.is_empty() {
            self.most = plot.most.values().into();
            (self.belts, self.shores.ways) =
                (plot.depths_within(|cell| floors[cell], progress)?, lakes.ways_to(plot, &self.pins));
            self.outlets = Outlets::new(plot, &self.shores.is_edge, &self.pins, rules);
            // Or the new course would at first be as steep as the hillside that it was.
            let largest = plot.highest_within(4, self.catchments.clone(), progress)?;
            for chain in &self.pins.chains {
                let mut most = 0.0;
                for &cell in &chain[..chain.len() - 1] {
                    most = higher(most, largest.values()[cell]);
                    self.remembered[cell] = most;
                }
            }
        }
        Ok(())
    }

    /// For each cell, the most that it may have if the lakes that were given a level are to drain.
    fn outflows(&self, lakes: &Lakes) -> Vec<f32> {
        let mut limits = vec![f32::MAX; self.plot.count()];
        lakes.held().for_each(|(_, level, cells)| cells.iter().for_each(|&cell| limits[cell] = level));
        for (cell, receiver) in self.tree.links(self.plot).rev() {
            let fall = if lakes.has(receiver) { 0.0 } else { 0.01 * self.plot.cell };
            limits[receiver] = lower(limits[receiver], higher(limits[cell] - fall, self.plot.lowest));
        }
        limits
    }

    fn build(&mut self, lakes: Option<&Lakes>, shake: f32, progress: Progress) -> Result<(), Cancelled> {
        let (plot, law, cell) = (self.plot, self.law, self.plot.cell);
        let ceiling = self.summits.ceiling();
        let own_floors = self.half_floors(&self.remembered, &ceiling, progress)?;
        let mut floors = plot.depths_within(|index| own_floors[index], progress)?;
        floors.iter_mut().zip(&self.belts).for_each(|(floor, &belt)| *floor = higher(*floor, belt));
        progress.check()?;
        let mut exits = self.outlets.heights(plot, &self.remembered);
        // A river cuts through what would dam the ground behind it.
        let mut limits = ceiling.clone();
        self.tree
            .links(plot)
            .rev()
            .for_each(|(index, receiver)| limits[receiver] = lower(limits[receiver], limits[index]));
        if let Some(outflows) = lakes.filter(|lakes| lakes.held().next().is_some()).map(|lakes| self.outflows(lakes)) {
            exits.iter_mut().for_each(|(cell, height)| *height = lower(*height, outflows[*cell]));
            limits.iter_mut().zip(outflows).for_each(|(limit, outflow)| *limit = lower(*limit, outflow));
        }
        let terms = |index: usize| {
            // A floor is level across its stream, and not along it.
            let (tilt, own) =
                (law.tilt(floors[index], cell), lower(own_floors[index] / higher(floors[index], 1e-3), 1.0));
            let run = cell * (tilt + (1.0 - tilt) * own * own) * (1.0 + shake * face(self.shores.throws[index], 1));
            let run = self.pins.run(plot, index).map_or(run, |own| own * cell);
            let run = if lakes.is_some_and(|lakes| lakes.has(index)) { 0.0 } else { run };
            let bounds = [plot.least.values()[index], lower(limits[index], self.most[index])];
            Terms { bounds, run, lowest: f32::NAN, rise: 0.0 }
        };
        let mut terms = plot.each(terms, progress)?;
        let height = |index: usize, around: &[f32; 8]| {
            let (own, lowest) = (&mut terms[index], lowest(around));
            if own.lowest.to_bits() != lowest.to_bits() {
                let rock = plot.rock_at(index, lowest, &law);
                own.rise = own.run * law.slope(ceiling[index] - lowest, self.remembered[index], rock, cell);
                own.lowest = lowest;
            }
            let Terms { bounds: [least, most], run, rise, .. } = *own;
            higher(higher(lower(built_among(around, rise), most), least), just_above(lowest) + 0.05 * rise + 1e-5 * run)
        };
        (self.ground, self.tree) = self.shores.march(plot, &exits, height, progress)?;
        progress.check()?;
        plot.close_edge(&mut self.ground);
        self.catchments = self.outlets.catchments(plot, &self.tree, progress)?;
        self.remembered
            .iter_mut()
            .zip(&self.catchments)
            .for_each(|(old, new)| *old = higher(old.sqrt() * new.sqrt(), 0.3 * new));
        Ok(())
    }

    pub fn into_draft(self) -> Draft {
        let Self { ground, tree, catchments, summits, pins, belts, .. } = self;
        Draft { water: ground.clone(), ground, ceiling: summits.ceiling(), tree, catchments, pins, belts }
    }
}
