//! Gives the base's built slopes what finer levels give their own: round crests, lumps and gullies.

use super::draft::Draft;
use super::lakes::Lakes;
use super::plot::Plot;
use crate::law::{by_cell, room_to_steepen};
use crate::rules::{Purpose, Rules};
use heightmap_field::{Cancelled, Progress, higher};
use heightmap_noise::{Basis, Noise};
use heightmap_sheet::{Sheet, noise_over};

/// A stream that drains this many cells stays as it was built.
const RIVER: f32 = 150.0;
/// In cells: from a river to where slopes are wholly weathered.
const CALM: f32 = 3.0;

pub fn weathered(
    mut draft: Draft,
    plot: &Plot,
    lakes: &Lakes,
    rules: &Rules,
    progress: Progress,
) -> Result<Draft, Cancelled> {
    let (built, area) = (Sheet::new(&plot.given.area(), draft.ground), plot.given.area());
    // A crest has no slope of its own, but it has tops and notches.
    let slopes = plot.highest_within(1, built.slopes().field.heights, progress)?;
    let (rounded, smooth) = (plot.rounded(&built, progress)?, built.blurred(0.8, progress)?);
    let cells = |cell: usize| draft.catchments[cell] / (plot.cell * plot.cell);
    let mut to_river: Vec<_> = (0..plot.count())
        .map(|cell| if lakes.has(cell) || draft.pins.has(cell) || cells(cell) > RIVER { 0.0 } else { CALM })
        .collect();
    plot.spread_cones(&mut to_river, 1.0, progress)?;
    progress.check()?;
    let noise = |which: u32| Noise::new(Basis::Simplex, rules.seed_of(Purpose::Lumps, 100 + which));
    let lumps = noise_over(noise(0).with_frequency(0.05).with_octaves(3).with_persistence(0.6), &area, 1.0);
    let patches = noise_over(noise(1).with_frequency(0.03).with_octaves(1), &area, 1.0);
    let strength = (0.3 + 1.4 * rules.roughness) * by_cell(plot.cell, &[(120.0, 1.0), (500.0, 0.0)]);
    let ground = |cell: usize| {
        let [own, slope, rock, least] = [&built, &slopes, &plot.rock, &plot.least].map(|sheet| sheet.values()[cell]);
        let lump =
            lumps[cell] * (0.7 + 0.4 * rock).clamp(0.4, 1.0) * room_to_steepen(slope / plot.cell, rules.steepest);
        let gully = 0.5 * (cells(cell) - 1.0) / (cells(cell) + 6.0) * (0.8 + patches[cell]).clamp(0.1, 1.3);
        let (away, marked) = (to_river[cell] / CALM, rounded.values()[cell] + strength * slope * (lump - gully));
        // Beside a river that runs aslant, every other cell is built from further away, which would rib its banks.
        let bank = if away > 0.0 && plot.cell < 500.0 { smooth.values()[cell] } else { own };
        higher(bank + away * (marked - bank), least.min(own))
    };
    draft.ground = plot.each(ground, progress)?;
    progress.check()?;
    for (cell, receiver) in draft.tree.links(plot) {
        if plot.given.values()[cell] >= plot.sea_level {
            draft.water[cell] = higher(draft.ground[cell], draft.water[receiver]);
            draft.ground[cell] = draft.water[cell];
        }
    }
    progress.check().map(|()| draft)
}
