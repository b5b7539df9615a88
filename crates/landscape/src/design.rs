//! What a designer draws on the ground, and why it may not hold.

use heightmap_field::Cancelled;

/// Lists of weights have a value from 0 to 1 for each of the given ground's cells.
#[derive(Clone, Debug, Default)]
pub struct Design {
    /// Weights, or none.
    pub hardness: Vec<f32>,
    /// In mm a year for each cell, or none if it is the same everywhere.
    pub rainfall: Vec<f32>,
    /// Those that are wanted besides what the land gives.
    pub rivers: Vec<DrawnRiver>,
    /// They count toward those that the rules ask for.
    pub lakes: Vec<DrawnLake>,
}

/// A line that a river is to follow.
#[derive(Clone, Debug)]
pub struct DrawnRiver {
    /// From source to mouth, in metres from the ground's first cell.
    pub points: Vec<[f64; 2]>,
    /// Without what its tributaries add. By default it suits the world.
    pub width: Option<f32>,
}

/// A place that a lake is to cover.
#[derive(Clone, Debug)]
pub struct DrawnLake {
    /// It covers those of a half or more.
    pub weights: Vec<f32>,
    /// By default, that at which it can drain.
    pub level: Option<f32>,
}

/// Why there is no land.
#[derive(Debug)]
pub enum Refusal {
    /// The work was stopped.
    Cancelled,
    /// Of a drawn river: its index, and what is wrong.
    River(usize, String),
    /// The same of a lake.
    Lake(usize, String),
}

impl From<Cancelled> for Refusal {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}
