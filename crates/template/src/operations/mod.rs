//! Runs one operation, in the way of the script's dialect.

mod adjust;
mod azgaar;
mod blob;
mod ridge;
mod strait;

use crate::random::Random;
use crate::script::{Features, Operation};
use crate::{Check, Dialect, Landmass};

pub fn apply<E>(
    landmass: &mut Landmass,
    operation: &Operation,
    mut random: Random,
    check: &mut Check<E>,
) -> Result<(), E> {
    let is_azgaar = landmass.dialect == Dialect::Azgaar;
    match *operation {
        Operation::Blob(features) => repeat(landmass, &features, random, check, blob::place)?,
        Operation::Ridge(features) => repeat(landmass, &features, random, check, ridge::place)?,
        Operation::Mask { fraction, to_floor } => adjust::mask(landmass, random.within(fraction), to_floor),
        Operation::Add { metres, filter } if is_azgaar => azgaar::add(landmass, random.within(metres), filter),
        Operation::Add { metres, filter } => adjust::add(landmass, random.within(metres), filter),
        Operation::Multiply { factor, filter } if is_azgaar => {
            azgaar::multiply(landmass, random.within(factor), filter)
        }
        Operation::Multiply { factor, filter } => adjust::multiply(landmass, random.within(factor), filter),
        Operation::Smooth { gentleness } if let Some(home) = &landmass.home => {
            adjust::smooth_over(landmass, random.within(gentleness), home.cell_width(), home.truncation());
        }
        Operation::Smooth { gentleness } => adjust::smooth(landmass, random.within(gentleness)),
        Operation::Strait { width, is_vertical } if landmass.dialect == Dialect::Econ => {
            strait::lower(landmass, random.within(width), is_vertical, random, check)?
        }
        Operation::Strait { width, is_vertical } if landmass.home.is_some() => {
            strait::wear_down(landmass, random.count(width), is_vertical, random, check)?
        }
        Operation::Strait { width, is_vertical } => {
            strait::carve(landmass, random.within(width), is_vertical, random, check)?
        }
        Operation::Invert { probability, axes } => {
            if random.within(probability) > random.unit() {
                landmass.is_mirrored = [0, 1].map(|axis| landmass.is_mirrored[axis] != axes[axis]);
            }
        }
        Operation::DepthRemap { .. } => {}
    }
    Ok(())
}

/// What follows the last line.
pub fn finish(landmass: &mut Landmass, operations: &[Operation], mut random: Random) {
    let exponent = |operation: &Operation| match *operation {
        Operation::DepthRemap { exponent } => Some(exponent),
        _ => None,
    };
    if let Some(exponent) = operations.iter().rev().find_map(exponent) {
        adjust::remap_depths(landmass, random.within(exponent));
    }
    if landmass.dialect == Dialect::Azgaar {
        azgaar::lift_coast(landmass);
    }
}

fn repeat<E>(
    landmass: &mut Landmass,
    features: &Features,
    mut random: Random,
    check: &mut Check<E>,
    place: impl Fn(&mut Landmass, &Features, f32, Random, &mut Check<E>) -> Result<(), E>,
) -> Result<(), E> {
    // Beyond this a feature only takes longer to reach the same clamp.
    const MOST_METRES: f32 = 1e7;
    for _ in 0..random.count(features.count) {
        check()?;
        let metres = random.within(features.metres) * landmass.settings.tuning.terrain_magnitude_scale;
        place(landmass, features, metres.min(MOST_METRES), random.branch(), check)?;
    }
    Ok(())
}
