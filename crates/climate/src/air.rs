//! What the ground does to the rain of one wind.
//!
//! It is the upslope model with a time delay (Smith, "A linear upslope-time-delay model for orographic precipitation",
//! 2003): cloud forms as the air rises, drifts for a while, and evaporates as the air sinks. Behind a barrier the vapour is
//! depleted, as in Smith and Evans (2007). Inland, sea air fades exponentially, as in Savenije (1995).

use crate::rules::Rules;
use heightmap_field::{HeightField, higher};

/// The rise within one drift that multiplies the rain by e, and the bounds of that power.
const LIFT: f32 = 900.0;
const POWERS: [f32; 2] = [-0.45, 0.6];
/// The barrier that leaves 1/e of the rain.
const DRYING: f32 = 2300.0;
/// Clouds drift this far, but on a small map less, so that its hills still have a wet and a dry side.
const DRIFT: f64 = 45_000.0;
const DRIFTS_ON_A_MAP: f64 = 12.0;
/// Over these, on land and at sea, a barrier is forgotten, and sea air is lost or gained.
const RECOVERY: [f64; 2] = [800_000.0, 150_000.0];
const FETCH: [f64; 2] = [380_000.0, 120_000.0];
/// Of air that enters the map over land.
const SEA_AIR_FROM_BEYOND: f32 = 0.4;

#[derive(Clone, Copy, Default)]
pub struct Air {
    /// The mean height of the ground that it has lately crossed.
    behind: f32,
    /// The highest that it has been, as far as that still tells.
    barrier: f32,
    /// From 1 when it is fresh from the sea, to 0.
    pub sea_air: f32,
}

impl Air {
    /// What multiplies the rain of level ground where it is.
    pub fn rainfall_factor(self, altitude: f32) -> f32 {
        libm::expf(((altitude - self.behind) / LIFT).clamp(POWERS[0], POWERS[1]) - self.barrier / DRYING)
    }

    fn toward(self, other: Self, share: f32) -> Self {
        let mix = |own: f32, other: f32| own + (other - own) * share;
        Self {
            behind: mix(self.behind, other.behind),
            barrier: mix(self.barrier, other.barrier),
            sea_air: mix(self.sea_air, other.sea_air),
        }
    }
}

/// The air at each cell, in a wind from a compass bearing. It crosses the grid one column or row at a time.
pub fn blow(ground: &HeightField, bearing: f32, rules: &Rules) -> Vec<Air> {
    let (counts, strides) = ([ground.columns, ground.rows], [1, ground.columns]);
    let (sine, cosine) = libm::sincos(f64::from(bearing).to_radians());
    let cells_a_metre = [-sine / ground.spacing[0], cosine / ground.spacing[1]];
    let along = usize::from(cells_a_metre[1].abs() > cells_a_metre[0].abs());
    let (across, step) = (1 - along, 1.0 / cells_a_metre[along].abs());
    let sideways = (cells_a_metre[across] * step) as f32;

    let side = (0..2).map(|axis| counts[axis] as f64 * ground.spacing[axis]).fold(0.0, f64::max);
    let kept = |length: f64| libm::exp(-step / length) as f32;
    let (cloud, barrier, sea_air) = (kept(DRIFT.min(side / DRIFTS_ON_A_MAP)), RECOVERY.map(kept), FETCH.map(kept));

    let mut all = vec![Air::default(); ground.heights.len()];
    let line = |count: usize| if cells_a_metre[along] > 0.0 { count } else { counts[along] - 1 - count };
    for count in 0..counts[along] {
        for place in 0..counts[across] {
            let cell = line(count) * strides[along] + place * strides[across];
            let (altitude, is_sea) = (rules.altitude(ground.heights[cell]), rules.is_sea(ground.heights[cell]));
            let before = if count == 0 {
                Air { behind: altitude, barrier: altitude, sea_air: if is_sea { 1.0 } else { SEA_AIR_FROM_BEYOND } }
            } else {
                let beside = if sideways > 0.0 { place.saturating_sub(1) } else { (place + 1).min(counts[across] - 1) };
                let upwind = |place: usize| all[line(count - 1) * strides[along] + place * strides[across]];
                upwind(place).toward(upwind(beside), sideways.abs())
            };
            let (surface, fresh) = (usize::from(is_sea), f32::from(is_sea));
            all[cell] = Air {
                behind: altitude + (before.behind - altitude) * cloud,
                barrier: higher(before.barrier * barrier[surface], altitude),
                sea_air: fresh + (before.sea_air - fresh) * sea_air[surface],
            };
        }
    }
    all
}
