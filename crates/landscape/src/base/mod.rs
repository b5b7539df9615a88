//! All that takes the whole map: the tree on its coarsest lattice.

mod draft;
mod flood;
mod hollows;
mod kept;
mod lakes;
mod march;
mod outlets;
mod plot;
mod sea;
mod spreading;
mod summits;
mod tree;
mod valleys;
mod weather;

use crate::law::Law;
use crate::nodes::Nodes;
use crate::pools::Pools;
use crate::refine::Level;
use crate::rules::Rules;
use heightmap_field::{Cancelled, HeightField, Progress};
use heightmap_sheet::Sheet;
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

impl Land {
    /// `hardness` has a value from 0 to 1 for each of the ground's cells, or none. The ground's first cell is at the origin.
    pub fn new(ground: &HeightField, hardness: &[f32], rules: &Rules, progress: Progress) -> Result<Self, Cancelled> {
        let (mut plot, idle) = (Plot::new(ground, hardness, rules), progress.part(0.0));
        sea::settle_sea(&mut plot, rules);
        let mut lakes = hollows::keep_hollows(&mut plot, rules, idle)?;
        let grown = if rules.depth > 0.0 {
            // A lake in a valley that is only half cut would not be level.
            let rules = Rules { lakes: if rules.keeps_ground() { 0 } else { rules.lakes }, ..rules.clone() };
            let built = Valleys::grow(&plot, &mut lakes, &rules, progress)?.into_draft();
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
        let size = [0, 1].map(|axis| ([ground.columns, ground.rows][axis] - 1) as f64 * ground.spacing[axis]);
        let cell = ground.spacing[usize::from(size[1] > size[0])];
        let law = Law::new(rules, plot.side);
        Ok(Self {
            rules: rules.clone(),
            law,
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
