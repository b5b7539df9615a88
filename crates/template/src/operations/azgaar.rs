//! Azgaar's arithmetic. It keeps whole units and drops fractions, which would leave terraces. Here a height keeps its
//! fraction, and loses what is dropped on average.

use super::adjust::change_where;
use crate::Landmass;
use crate::dialect::{AZGAAR_COAST, METRES_PER_UNIT, to_metres, to_units};
use crate::script::Filter;

pub fn add(landmass: &mut Landmass, metres: f32, filter: Filter) {
    let units = metres * landmass.settings.tuning.add_magnitude_scale / METRES_PER_UNIT;
    let metres = units.floor() * METRES_PER_UNIT;
    let lowest = if matches!(filter, Filter::FromCoast(_)) { 0.0 } else { f32::MIN };
    change_where(landmass, filter, |height| (height + metres).max(height.min(lowest)));
}

pub fn multiply(landmass: &mut Landmass, factor: f32, filter: Filter) {
    if matches!(filter, Filter::FromCoast(_)) {
        let factor = 1.0 + (factor - 1.0) * landmass.settings.tuning.land_multiply_factor_scale;
        return change_where(landmass, filter, |height| AZGAAR_COAST + (height - AZGAAR_COAST) * factor);
    }
    let dropped = (0..100u8).map(|units| (f32::from(units) * factor + 1e-3).fract()).sum::<f32>() / 100.0;
    change_where(landmass, filter, |height| to_metres(to_units(height) * factor - dropped));
}

/// Brings the coast to 0 by bending the heights near it, so that all others keep their metres.
pub fn lift_coast(landmass: &mut Landmass) {
    const REACH: f32 = 2.5 * METRES_PER_UNIT;
    landmass.map_cells(|Landmass { heights, .. }, cell| {
        let nearness = 1.0 - ((heights[cell] - AZGAAR_COAST).abs() / REACH).min(1.0);
        heights[cell] - AZGAAR_COAST * nearness * nearness * (3.0 - 2.0 * nearness)
    });
}
