//! A designer's lakes, and the ground that holds them at their levels.

use super::lakes::Lakes;
use super::plot::Plot;
use crate::design::{DrawnLake, Refusal};
use crate::nodes::UNREACHED;
use crate::rules::{Purpose, Rules};
use heightmap_field::{Cancelled, Progress, higher, lower};
use heightmap_noise::{Basis, Noise};
use heightmap_sheet::{Sheet, noise_over};

/// Each patch of a mask is a lake. Specks are left out.
pub fn draw(drawn: &[DrawnLake], plot: &Plot, lakes: &mut Lakes, rules: &Rules) -> Result<(), Refusal> {
    for (index, lake) in drawn.iter().enumerate() {
        let refuse = |message: String| Err(Refusal::Lake(index, message));
        let (weights, cell, highest) = (plot.laid_out(&lake.weights), plot.cell, plot.lowest + plot.relief);
        let mut patches = plot.patches(|cell| weights.values()[cell] >= 0.5);
        patches.retain(|cells| cells.len() >= Lakes::LEAST_CELLS);
        if rules.keeps_ground() {
            return refuse(format!("a drawn lake needs a basin; give a depth of at least {}", Rules::SHALLOWEST));
        } else if patches.is_empty() {
            let least = Lakes::LEAST_CELLS as f32 * cell * cell;
            return refuse(format!(
                "its mask covers no patch of {least:.0} square metres; enlarge it, or raise base_resolution"
            ));
        } else if let Some(level) = lake.level.filter(|&level| level <= plot.lowest || level >= highest) {
            return refuse(format!(
                "found the level {level}; allowed: one between the lowest land and the highest, {} and {highest}",
                plot.lowest
            ));
        }
        for cells in &patches {
            if lakes.count() == usize::from(u8::MAX) {
                return refuse(format!("the masks have more than {} patches in all", u8::MAX));
            } else if !lakes.add(plot, cells) {
                let [border, apart] = [3.0, Lakes::APART as f32 + 1.0].map(|cells| cells * cell);
                return refuse(format!(
                    "a lake must lie {border:.0} m within the border, and {apart:.0} m from the sea and from other lakes; move it, or raise base_resolution"
                ));
            }
            lakes.set_last_drawn(index, lake.level);
        }
    }
    Ok(())
}

/// The land falls away from a lake that has a level no faster than a hillside does, and has room to rise above it.
pub fn hold(plot: &mut Plot, lakes: &Lakes, rules: &Rules, progress: Progress) -> Result<(), Cancelled> {
    if lakes.held().next().is_none() {
        return Ok(());
    }
    let (mut levels, mut away) = (vec![UNREACHED; plot.count()], vec![UNREACHED; plot.count()]);
    let fall = 0.4 * rules.steepest * plot.cell;
    for (_, level, cells) in lakes.held() {
        cells.iter().for_each(|&cell| (levels[cell], away[cell]) = (-level, 0.0));
    }
    plot.spread_cones(&mut levels, fall, progress)?;
    plot.spread_cones(&mut away, 1.0, progress)?;
    let noise = Noise::new(Basis::Simplex, rules.seed_of(Purpose::Lakes, 1)).with_frequency(0.05).with_octaves(3);
    let (spurs, given) = (noise_over(noise, &plot.given.area(), 1.0), plot.given.clone());
    let cone = |cell: usize| {
        let away = lower(away[cell], 1e4);
        higher(
            fall * (lower(away, 2.5) + 0.45 * higher(away - 2.5, 0.0) * spurs[cell]) - levels[cell],
            plot.lowest - fall,
        )
    };
    let cone = given.with(cone).blurred(1.0, progress)?;
    let raised = |own: &Sheet, by: &(dyn Fn(usize) -> f32 + Sync)| {
        let is_land = |cell: usize| given.values()[cell] >= plot.sea_level;
        own.with(|cell| {
            if is_land(cell) { higher(own.values()[cell], cone.values()[cell] + by(cell)) } else { own.values()[cell] }
        })
    };
    // Blurring has lowered the cone's top.
    let top = |cell: usize| if away[cell] < 2.5 { fall * away[cell] - levels[cell] - cone.values()[cell] } else { 0.0 };
    let headroom = |cell: usize| 0.4 * (cone.values()[cell] - plot.lowest) * lower(away[cell] / 8.0 + 0.3, 1.0);
    (plot.least, plot.given) = (raised(&plot.least, &top), raised(&given, &headroom));
    Ok(())
}

/// `water` is what has been built.
pub fn check(plot: &Plot, lakes: &Lakes, water: &[f32]) -> Result<(), Refusal> {
    for (index, level, cells) in lakes.held() {
        let found = cells.iter().map(|&cell| water[cell]).fold(f32::MAX, lower);
        if found > level + 0.03 * plot.relief {
            let message = format!(
                "it cannot drain at the level {level}, since a lake or a rim below it holds the water at {found:.0}"
            );
            return Err(Refusal::Lake(index, message));
        }
    }
    Ok(())
}
