//! Rectangles of the world.

/// It holds its low borders, and not its high ones, so neighbours share no place.
#[derive(Clone, Copy, Debug)]
pub struct Area {
    /// The least x and z.
    pub low: [f64; 2],
    /// The x and z at which it ends.
    pub high: [f64; 2],
}

impl Area {
    /// All the world.
    pub const ENDLESS: Self = Self { low: [f64::MIN; 2], high: [f64::MAX; 2] };

    /// Along x and z.
    pub fn sides(&self) -> [f64; 2] {
        [0, 1].map(|axis| (self.high[axis] - self.low[axis]).max(0.0))
    }

    #[inline]
    pub(crate) fn holds(&self, [x, z]: [f64; 2]) -> bool {
        (self.low[0] <= x) & (x < self.high[0]) & (self.low[1] <= z) & (z < self.high[1])
    }

    /// With a margin on every side.
    #[must_use]
    pub fn widened(&self, margin: f64) -> Self {
        Self { low: self.low.map(|own| own - margin), high: self.high.map(|own| own + margin) }
    }

    /// What it shares with another, if anything.
    pub fn within(&self, other: &Self) -> Option<Self> {
        let low = [0, 1].map(|axis| self.low[axis].max(other.low[axis]));
        let high = [0, 1].map(|axis| self.high[axis].min(other.high[axis]));
        (low[0] < high[0] && low[1] < high[1]).then_some(Self { low, high })
    }

    /// Pieces with sides of at most `side`, row by row.
    pub fn pieces(self, side: f64) -> impl Iterator<Item = Self> {
        let counts = self.sides().map(|own| (own / side).ceil().max(1.0) as u64);
        let border = move |axis: usize, index: u64| match index {
            _ if index == counts[axis] => self.high[axis],
            _ => self.low[axis] + self.sides()[axis] * index as f64 / counts[axis] as f64,
        };
        let piece = move |column: u64, row: u64| Self {
            low: [border(0, column), border(1, row)],
            high: [border(0, column + 1), border(1, row + 1)],
        };
        (0..counts[1]).flat_map(move |row| (0..counts[0]).map(move |column| piece(column, row)))
    }
}
