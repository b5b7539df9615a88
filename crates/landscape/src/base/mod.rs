//! All that takes the whole map: the tree on its coarsest lattice.

mod berms;
mod captures;
mod curves;
mod draft;
mod drawn_lakes;
mod drawn_rivers;
mod fjords;
mod flood;
mod hollows;
mod kept;
mod lakes;
mod march;
mod meanders;
mod outlets;
mod pins;
mod plot;
mod sea;
mod shelves;
mod spreading;
mod summits;
mod tree;
mod valleys;
mod weather;

use crate::design::{Design, Refusal};
use crate::law::Law;
use crate::nodes::Nodes;
use crate::pools::Pools;
use crate::refine::Level;
use crate::rules::Rules;
use heightmap_field::{HeightField, Progress};
use heightmap_sheet::Sheet;
use lakes::Lakes;
use plot::Plot;
use valleys::Valleys;

/// A world's streams and valleys, from which any part of its ground can be made.
#[derive(Debug)]
pub struct Land {
    pub(crate) rules: Rules,
    pub(crate) law: Law,
    /// The base's.
    pub(crate) cell: f64,
    /// The map's, along x and z.
    pub(crate) size: [f64; 2],
    pub(crate) relief: f32,
    pub(crate) has_sea: bool,
    /// The half width of its widest river.
    pub(crate) widest: f32,
    pub(crate) base: Nodes,
    pub(crate) pools: Pools,
    pub(crate) given: Sheet,
}

/// How many cells a world's longer side is best given in. Smaller ones would break up the faces of its mountains.
pub fn base_cells_for(side: f64) -> usize {
    (144.0 * (side / 16_000.0).sqrt().sqrt()).clamp(144.0, 512.0) as usize
}

/// Each block frees some megabytes of lists, which glibc would hand back and fault in again: a quarter of all the time. Once it
/// has freed one large allocation it keeps twice as much, so it is shown one that is never touched.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(16 << 20)));
}

impl Land {
    /// The ground's first cell is at the origin.
    pub fn new(ground: &HeightField, design: &Design, rules: &Rules, progress: Progress) -> Result<Self, Refusal> {
        keep_freed_memory();
        let (mut plot, idle) = (Plot::new(ground, &design.hardness, rules, progress)?, progress.part(0.0));
        let size = [0, 1].map(|axis| ([ground.columns, ground.rows][axis] - 1) as f64 * ground.spacing[axis]);
        plot.water_with(&design.rainfall);
        progress.check()?;
        sea::settle_sea(&mut plot, rules, progress)?;
        progress.check()?;
        fjords::dig_fjords(&mut plot, rules, idle)?;
        plot.courses = drawn_rivers::courses(&design.rivers, &plot, size, rules)?;
        progress.check()?;
        let mut lakes = Lakes::new(&plot, progress)?;
        drawn_lakes::draw(&design.lakes, &plot, &mut lakes, rules)?;
        hollows::keep_hollows(&mut plot, &mut lakes, rules, idle)?;
        drawn_lakes::hold(&mut plot, &lakes, rules, idle)?;
        let grown = if rules.depth > 0.0 {
            // A lake in a valley that is only half cut would not be level.
            let rules = Rules { lakes: if rules.keeps_ground() { 0 } else { rules.lakes }, ..rules.clone() };
            let mut built = Valleys::grow(&plot, Some(&mut lakes), &rules, progress)?.into_draft();
            progress.check()?;
            drawn_rivers::check(&plot, &built, &design.rivers)?;
            drawn_lakes::check(&plot, &lakes, &built.water)?;
            progress.check()?;
            berms::raise_berms(&mut built, &plot, &lakes, progress)?;
            progress.check()?;
            Some(weather::weathered(built, &plot, &lakes, &rules, idle)?)
        } else {
            progress.advance(1.0)?;
            None
        };
        let draft = match grown {
            Some(grown) if !rules.keeps_ground() => grown,
            grown => kept::kept(&plot, grown, &lakes, rules, idle)?,
        };
        let (base, pools) = draft.into_nodes(&plot, &lakes, rules, idle)?;
        let cell = ground.spacing[usize::from(size[1] > size[0])];
        let law = Law::new(rules, plot.side);
        Ok(Self {
            rules: rules.clone(),
            law,
            has_sea: base.ceiling.iter().any(|&own| own < plot.sea_level),
            widest: law.half_channel(base.catchment.iter().copied().fold(0.0, f32::max)),
            cell,
            size,
            relief: plot.relief,
            base,
            pools,
            given: plot.given,
        })
    }

    pub(crate) fn level(&self, number: u32) -> Level {
        Level::new(number, (self.cell / (1_u64 << number) as f64) as f32, self.law, &self.rules)
    }
}
