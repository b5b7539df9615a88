//! The key `sea_level`.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The sea: `true` for one at height 0, a number for one at that height, or `false` for none.
#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum SeaLevel {
    AtZero(bool),
    At(#[schemars(range(min = -1e9, max = 1e9))] f64),
}

impl SeaLevel {
    /// Cells at or below this are sea. Without a sea, none is.
    pub fn height(self) -> f32 {
        match self {
            Self::AtZero(true) => 0.0,
            Self::AtZero(false) => f32::NEG_INFINITY,
            Self::At(height) => height as f32,
        }
    }
}
