//! What a job chooses for one kind of thing.

use crate::area::Area;

/// Spots in a square whose side is the spacing, as measured.
pub(crate) const SPOTS_A_SQUARE: f64 = 0.423;

/// Lengths are in world units, seen from above.
#[derive(Clone, Debug)]
pub struct Kind {
    /// No two are closer.
    pub spacing: f64,
    /// How far later kinds keep from it. By default, the smaller of the two spacings.
    pub clearance: Option<f64>,
    /// From 0 to 1. It multiplies the ground's weights.
    pub density: f32,
    /// From 0 for an even spread to 1 for thickets with nothing between them.
    pub clumping: f32,
    /// About the width of a thicket.
    pub clump_size: f64,
    /// The least and the most.
    pub scale: [f32; 2],
    /// The least and the most, in degrees.
    pub tilt: [f32; 2],
    /// There is none beyond it.
    pub bounds: Area,
    /// Of all that is random.
    pub seed: u64,
}

impl Kind {
    /// Upright things of one size, spread evenly.
    pub fn new(spacing: f64, seed: u64) -> Self {
        Self {
            spacing,
            clearance: None,
            density: 1.0,
            clumping: 0.0,
            clump_size: spacing,
            scale: [1.0; 2],
            tilt: [0.0; 2],
            bounds: Area::ENDLESS,
            seed,
        }
    }

    /// The sides, in spacings, of the part of an area and its surroundings where it may have to be tried.
    pub fn spacings_in(&self, area: &Area) -> Option<[f64; 2]> {
        let own = area.widened(self.clearance.unwrap_or(self.spacing)).within(&self.bounds)?;
        Some(own.sides().map(|side| side / self.spacing))
    }

    /// About the most that an area and its surroundings can have.
    pub fn spots_in(&self, area: &Area) -> f64 {
        self.spacings_in(area).map_or(0.0, |[across, down]| SPOTS_A_SQUARE * (across + 1.0) * (down + 1.0))
    }

    pub(crate) fn clearance_for(&self, later: &Self) -> f64 {
        self.clearance.unwrap_or(self.spacing.min(later.spacing))
    }
}
