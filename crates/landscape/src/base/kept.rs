//! Ground that stays as it was given, or nearly: the tree is fitted to it.

use super::draft::Draft;
use super::flood::Flood;
use super::lakes::Lakes;
use super::march::Shores;
use super::outlets::Outlets;
use super::pins::Pins;
use super::plot::Plot;
use crate::law::{Law, lowest};
use crate::nodes::UNREACHED;
use crate::rules::Rules;
use heightmap_field::{Cancelled, Progress, higher, lower};

/// The given ground, moved toward any that was grown.
pub fn kept(
    plot: &Plot,
    grown: Option<Draft>,
    lakes: &Lakes,
    rules: &Rules,
    progress: Progress,
) -> Result<Draft, Cancelled> {
    let (law, given, rock, share) =
        (Law::new(rules, plot.side), plot.given.values(), plot.rock.values(), rules.share_grown());
    // What the law would need to give the slopes that the ground has.
    let slopes = plot.given.slopes().blurred(1.0, progress)?;
    let (mut ground, mut ceiling) = (given.to_vec(), given.to_vec());
    for cell in (0..plot.count()).filter(|&cell| given[cell] >= plot.sea_level) {
        let needed = slopes.values()[cell] / plot.cell / law.eagerness(plot.cell * plot.cell, rock[cell], plot.cell);
        let headroom = lower(1.5 * needed, 3.0 * (given[cell] - plot.sea_level));
        let own = given[cell] - law.rise_to_come(headroom, rock[cell], plot.cell);
        let toward = |own: f32, grown: Option<f32>| own + share * (grown.unwrap_or(own) - own);
        ground[cell] = toward(own, grown.as_ref().map(|grown| grown.ground[cell]));
        ceiling[cell] = toward(own + headroom, grown.as_ref().map(|grown| grown.ceiling[cell]));
        if lakes.has(cell) {
            ground[cell] = higher(ground[cell], plot.least.values()[cell]);
        }
    }
    progress.check()?;
    let shores = Shores::new(plot, rules, progress)?;
    let pins = Pins::new(plot);
    let outlets = Outlets::new(plot, &shores.is_edge, &pins, rules);
    let exits: Vec<_> = outlets.cells.iter().map(|&cell| (cell, ground[cell])).collect();
    progress.check()?;
    let is_pit = |cell: usize| {
        !shores.is_edge[cell]
            && (lakes.has(cell)
                || ground[cell] <= lowest(&plot.steps().map(|step| ground[cell.wrapping_add_signed(step)])))
    };
    let mut cut: Vec<_> = (0..plot.count())
        .map(|cell| if is_pit(cell) { higher(ground[cell], plot.sea_level) } else { UNREACHED })
        .collect();
    Flood::of(plot, &shores, &ground, &exits, progress)?.cut_gorges(plot, &ground, &mut cut);
    cut.iter_mut().zip(&ground).for_each(|(cut, &ground)| *cut = lower(*cut, ground));
    let exits: Vec<_> = exits.into_iter().map(|(cell, _)| (cell, cut[cell])).collect();
    let Flood { mut surface, tree } = Flood::of(plot, &shores, &cut, &exits, progress)?;
    plot.close_edge(&mut surface);
    progress.check()?;
    let catchments = outlets.catchments(plot, &tree, progress)?;
    Ok(Draft { water: surface, ground, ceiling, tree, catchments, pins, belts: Vec::new() })
}
