//! Where water goes. One drainage model serves erosion, filling, rivers and the exports.
//!
//! Every cell first drains to a lower neighbour (`descent`, `flats`). The hollows that this leaves are then joined
//! over their lowest passes (`basins`), as in Cordonnier, Bovy and Braun (2019). That gives the levels of a priority
//! flood exactly, but sorts only the passes instead of every cell.

mod basins;
mod channels;
mod descent;
mod drainage;
mod flats;
mod flow;
mod waterways;

pub use drainage::{Drainage, fill_depressions};
pub use flow::Flow;
pub use waterways::{Mouth, Rules, Waterways};

use crate::field::HeightField;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Steps in columns and rows, clockwise from east. The first four lead to later cells.
pub const NEIGHBOURS: [[isize; 2]; 8] = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]];

/// An index into [`NEIGHBOURS`], or one of two ends. Only cells off the border have a neighbour to drain to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Direction(u8);

impl Direction {
    /// Water leaves the map here: the border, or the sea.
    const OUTLET: Self = Self(8);
    /// No neighbour is lower.
    const PIT: Self = Self(9);

    pub fn neighbour(self) -> Option<usize> {
        (self.0 < 8).then_some(self.0.into())
    }

    fn opposite(self) -> Self {
        Self((self.0 + 4) % 8)
    }

    /// The cell that this leads to. An end leads to itself.
    #[inline]
    fn from(self, cell: usize, columns: usize) -> usize {
        const STEPS: [[isize; 2]; 16] = {
            let mut steps = [[0; 2]; 16];
            steps.split_at_mut(8).0.copy_from_slice(&NEIGHBOURS);
            steps
        };
        let [dx, dz] = STEPS[usize::from(self.0 % 16)];
        cell.wrapping_add_signed(dz * columns as isize + dx)
    }
}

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

impl HeightField {
    /// World units to each of [`NEIGHBOURS`].
    pub fn neighbour_distances(&self) -> [f32; 8] {
        NEIGHBOURS.map(|[dx, dz]| libm::hypot(dx as f64 * self.spacing[0], dz as f64 * self.spacing[1]) as f32)
    }

    /// Those of a cell's eight neighbours that lie on the map.
    fn neighbours(&self, cell: usize) -> impl Iterator<Item = usize> + use<> {
        let (columns, rows) = (self.columns, self.rows);
        NEIGHBOURS.into_iter().filter_map(move |[dx, dz]| {
            let (column, row) = ((cell % columns).checked_add_signed(dx)?, (cell / columns).checked_add_signed(dz)?);
            (column < columns && row < rows).then_some(row * columns + column)
        })
    }
}

/// Random bits for a cell.
#[inline]
pub fn hash_cell(cell: usize, seed: u32) -> u32 {
    let hash = (cell as u32 ^ seed).wrapping_mul(0x9E37_79B1);
    let hash = (hash ^ (hash >> 16)).wrapping_mul(0x85EB_CA6B);
    hash ^ (hash >> 15)
}
