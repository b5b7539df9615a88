//! The main valleys, on the coarsest grid.
//!
//! Each cell comes to rest where the ground as it was given pulls it up as hard as its stream cuts it down, by the
//! stream-power law. Only ratios of heights enter that, so it suits any terrain at any scale.

use crate::rules::{Rules, Stream};
use crate::warp::Warp;
use heightmap_field::{Cancelled, Progress, higher, lower};
use heightmap_noise::{Basis, Noise, mix_seed};
use heightmap_sheet::{Sheet, noise_over};
use heightmap_water::{Drainage, Sea};

const ROUNDS: u64 = 32;
/// After so many, water chooses alike between nearly equal slopes, so that the valleys settle.
const RESTLESS_ROUNDS: u64 = 10;
/// The streams grow stronger over so many, and so cut back into the land as real ones do.
const GROWING_ROUNDS: f32 = 20.0;
const AREA_EXPONENT: f32 = 0.65;
/// From the border to where the rivers that leave reach their base level.
const CELLS_TO_LOWLAND: f32 = 6.0;

/// `spacing` is in world units. Hollows come out filled or drained.
pub fn cut(
    given: &Sheet,
    hardness: &Sheet,
    spacing: f32,
    rules: &Rules,
    progress: Progress,
) -> Result<Sheet, Cancelled> {
    // The valleys are cut in a warped copy, so that they do not keep to the grid's eight bearings.
    let warp = Warp::new(given, rules);
    let (ground, hardness) = (warp.undo(given), warp.undo(hardness));
    let (sea, range) = (Sea::find(&ground.field, rules.sea_level, progress)?, ground.field.range());
    let lowest = higher(rules.base_level.unwrap_or(range.min), rules.sea_level);
    let relief = higher(range.max - lowest, 0.0);
    let powers: Vec<_> = (0..=ground.values().len()).map(|cells| libm::powf(cells as f32, AREA_EXPONENT)).collect();

    let goals = roughened(&ground, rules, progress)?;
    let mut land = goals.clone();
    for round in 0..ROUNDS {
        let seed = mix_seed(rules.seed_of(Stream::Valleys), round.min(RESTLESS_ROUNDS)) as u32;
        let drainage = Drainage::new(&land.field, &sea, seed, progress.part(1.0 / ROUNDS as f64))?;
        let strength = 3.0 * rules.depth * rules.depth * lower((round + 1) as f32 / GROWING_ROUNDS, 1.0);
        for cell in drainage.upstream() {
            let (goal, softness) = (goals.values()[cell], 1.0 - 0.9 * hardness.values()[cell].clamp(0.0, 1.0));
            let (below, run) = match drainage.receiver(cell) {
                Some(receiver) => (higher(land.values()[receiver], rules.sea_level), land.run(cell, receiver)),
                None if sea.covers(cell, goal) => continue,
                None => (lower(lowest, higher(goal, rules.sea_level)), CELLS_TO_LOWLAND),
            };
            let slope = (goal - below) / (run + strength * softness * powers[drainage.catchments[cell] as usize]);
            // The finer levels will add to the slope.
            let excess = higher(slope - 0.65 * rules.steepest * spacing / softness, 0.0);
            land.field.heights[cell] =
                below + run * higher(slope - excess * lower(4.0 * rules.depth, 1.0), 1e-4 * relief);
        }
    }

    // The peaks get their height back.
    let stretch = relief / higher(land.field.range().max - lowest, 0.25 * relief + f32::MIN_POSITIVE);
    land.field
        .heights
        .iter_mut()
        .filter(|height| **height > lowest)
        .for_each(|height| *height = lowest + (*height - lowest) * stretch);
    Ok(warp.apply(&with_coastal_plains(&land, relief, rules)))
}

/// On a smooth slope, streams would run side by side and never join. The shore stays where it is.
fn roughened(ground: &Sheet, rules: &Rules, progress: Progress) -> Result<Sheet, Cancelled> {
    let bumps = Noise::new(Basis::Simplex, rules.seed_of(Stream::Bumps)).with_frequency(0.12).with_octaves(3);
    let (bumps, slopes) =
        (noise_over(bumps.with_persistence(0.7), &ground.area(), 1.0), ground.blurred(1.5, progress)?.slopes());
    Ok(ground.with(|cell| {
        let (height, bump) = (ground.values()[cell], 3.0 * rules.depth * bumps[cell] * slopes.values()[cell]);
        let most = 0.5 * (height - rules.sea_level).abs();
        height + higher(lower(bump, most), -most)
    }))
}

/// Presses the ground near the sea's level into plains and shallows, along some of the coast.
fn with_coastal_plains(land: &Sheet, relief: f32, rules: &Rules) -> Sheet {
    let coasts = Noise::new(Basis::Simplex, rules.seed_of(Stream::Coasts)).with_frequency(0.05).with_octaves(2);
    let coasts = noise_over(coasts, &land.area(), 1.0);
    land.with(|cell| {
        let (height, reach) =
            (land.values()[cell], 0.25 * rules.sediment * relief * higher(0.7 + 2.0 * coasts[cell], 0.0));
        let share = (height - rules.sea_level) / reach;
        if share.is_finite() { height - 0.85 * (height - rules.sea_level) / (1.0 + share * share) } else { height }
    })
}

/// Doubling leaves a valley's bottom round, and blocked where it runs askew. This cuts it through again.
pub fn reopen(rock: &mut Sheet, rules: &Rules, progress: Progress) -> Result<(), Cancelled> {
    let (sea, shore) = (Sea::find(&rock.field, rules.sea_level, progress)?, rules.sea_level.next_up());
    let drainage = Drainage::new(&rock.field, &sea, rules.seed_of(Stream::Routing) as u32, progress)?;
    let before = rock.clone();
    let heights = &mut rock.field.heights;
    for cell in drainage.downstream_order.iter().map(|&cell| cell as usize) {
        if let Some(receiver) = drainage.receiver(cell) {
            heights[cell] = higher(heights[cell], shore);
            heights[receiver] = lower(heights[receiver], heights[cell]);
        }
    }
    for cell in drainage.upstream() {
        if let Some(receiver) = drainage.receiver(cell) {
            let (below, run) = (higher(heights[receiver], shore), before.run(cell, receiver));
            let strength = 0.08 * rules.depth * (drainage.catchments[cell] as f32).sqrt();
            heights[cell] = lower(heights[cell], below + (heights[cell] - below) * run / (run + strength));
        }
    }
    // A cut one cell wide would stay a slot, so its sides go down too, though not into the sea.
    let cuts = before.with(|cell| higher(before.values()[cell] - heights[cell], 0.0)).blurred(1.1, progress)?;
    for ((height, before), cut) in heights.iter_mut().zip(before.values()).zip(cuts.values()) {
        *height = lower(*height, higher(before - 1.7 * cut, shore + 0.3 * higher(*height - shore, 0.0)));
    }
    Ok(())
}
