//! Where stages are to run, and what they take from outside their own keys.

use crate::Assets;
use crate::JobError;
use crate::amount::{Amount, Place};
use heightmap_field::Grid;

#[derive(Clone, Debug)]
pub struct Setting {
    pub grid: Grid,
    /// The size of the job's whole map, even if `grid` is the base of a source.
    pub map_cells: [usize; 2],
    pub placement: Placement,
    /// Whether the job places its whole map among others.
    pub has_origin: bool,
    /// Whether the stages are only being checked, and the grid stands for one of any size.
    pub is_trial: bool,
    pub seed: u64,
    pub fault_line_count: u32,
    pub assets: Assets,
}

/// How the grid belongs to a larger world.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    Alone,
    /// Its neighbours are maps of their own.
    ByOrigin,
    /// Its neighbours are parts of the same map.
    Window,
}

impl Setting {
    /// Of the whole map, in world units.
    pub fn longer_side(&self) -> f64 {
        self.grid.x.size.max(self.grid.z.size)
    }

    pub fn length(&self, length: Amount) -> f64 {
        length.of(self.longer_side())
    }

    /// In the world.
    pub fn position(&self, Place([x, z]): Place) -> [f64; 2] {
        [(x, self.grid.x), (z, self.grid.z)]
            .map(|(amount, axis)| amount.of(axis.size) + if amount.is_percent() { axis.origin } else { 0.0 })
    }

    /// From the whole map's corner. They are those of a key `points`, and must lie on the map.
    pub fn places_on_map(&self, points: &[Place]) -> Result<Vec<[f64; 2]>, JobError> {
        let axes = [self.grid.x, self.grid.z];
        let place = |(index, &point): (usize, &Place)| {
            let position = self.position(point);
            let is_within =
                |own: usize| (axes[own].origin..=axes[own].origin + axes[own].size).contains(&position[own]);
            if !(self.is_trial || (is_within(0) && is_within(1))) {
                let message = format!("found {position:?}; allowed: a place on the map, with {}", self.describe_map());
                return Err(JobError::new(format!("points[{index}]"), message));
            }
            Ok([0, 1].map(|own| (position[own] - axes[own].origin).clamp(0.0, axes[own].size)))
        };
        points.iter().enumerate().map(place).collect()
    }

    /// For a message about something that lies off the map.
    pub fn describe_map(&self) -> String {
        let Grid { x, z } = self.grid;
        format!("x from {} to {} and z from {} to {}", x.origin, x.origin + x.size, z.origin, z.origin + z.size)
    }
}
