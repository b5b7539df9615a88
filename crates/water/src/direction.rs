//! The way that water takes out of a cell.

use heightmap_field::NEIGHBOURS;

/// An index into [`NEIGHBOURS`], or one of two ends. Only cells off the border have a neighbour to drain to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Direction(pub u8);

impl Direction {
    /// Water leaves the map here: the border, or the sea.
    pub const OUTLET: Self = Self(8);
    /// No neighbour is lower.
    pub const PIT: Self = Self(9);

    pub fn neighbour(self) -> Option<usize> {
        (self.0 < 8).then_some(self.0.into())
    }

    pub fn opposite(self) -> Self {
        Self((self.0 + 4) % 8)
    }

    /// The cell that this leads to. An end leads to itself.
    #[inline]
    pub fn from(self, cell: usize, columns: usize) -> usize {
        const STEPS: [[isize; 2]; 16] = {
            let mut steps = [[0; 2]; 16];
            steps.split_at_mut(8).0.copy_from_slice(&NEIGHBOURS);
            steps
        };
        let [dx, dz] = STEPS[usize::from(self.0 % 16)];
        cell.wrapping_add_signed(dz * columns as isize + dx)
    }
}

/// Random bits for a cell.
#[inline]
pub fn hash_cell(cell: usize, seed: u32) -> u32 {
    let hash = (cell as u32 ^ seed).wrapping_mul(0x9E37_79B1);
    let hash = (hash ^ (hash >> 16)).wrapping_mul(0x85EB_CA6B);
    hash ^ (hash >> 15)
}
