//! Passes over a tile that read only a cell's eight neighbours.
//!
//! A tile is treated as one long row, in which a neighbour is a fixed step away. What that mixes up at the sides moves
//! in by one cell a pass, as the lack of neighbours does anyway, and the loops compile to whole vectors.

use heightmap_field::higher;

/// The cells that the passes so far can have got right.
#[derive(Clone, Copy)]
pub struct Span {
    columns: usize,
    /// The index of the first.
    pub first: usize,
    /// How many they are.
    pub count: usize,
}

/// The cells of a span, and their neighbours.
pub struct Around<'a, T = f32> {
    /// The cells themselves.
    pub own: &'a [T],
    /// West, east, north and south, and then the corners, in opposite pairs too.
    pub others: [&'a [T]; 8],
}

impl Span {
    /// All of a tile.
    pub fn whole(columns: usize, count: usize) -> Self {
        Self { columns, first: 0, count }
    }

    /// For the next pass.
    #[inline(always)]
    pub fn shrink(&mut self) {
        self.first += self.columns + 1;
        self.count -= 2 * (self.columns + 1);
    }

    /// Its part of a tile's values.
    #[inline(always)]
    pub fn of<T>(self, values: &[T]) -> &[T] {
        &values[self.first..][..self.count]
    }

    /// The same, to write to.
    #[inline(always)]
    pub fn of_mut<T>(self, values: &mut [T]) -> &mut [T] {
        &mut values[self.first..][..self.count]
    }

    /// It must have been shrunk since the values were made.
    #[inline(always)]
    pub fn around<T>(self, values: &[T]) -> Around<'_, T> {
        let at = |index: usize| &values[index..][..self.count];
        let (own, up, down) = (self.first, self.first - self.columns, self.first + self.columns);
        let others = [at(own - 1), at(own + 1), at(up), at(down), at(up - 1), at(down + 1), at(up + 1), at(down - 1)];
        Around { own: at(own), others }
    }

    /// Each pass adds half a square cell to the variance.
    #[inline(always)]
    pub fn blur(&mut self, values: &mut Vec<f32>, spare: &mut Vec<f32>, passes: usize) {
        for _ in 0..passes {
            self.shrink();
            blur_once(&self.around(values), self.of_mut(spare));
            std::mem::swap(values, spare);
        }
    }
}

#[inline(always)]
fn blur_once(&Around { own, others }: &Around, blurred: &mut [f32]) {
    for (cell, blurred) in blurred.iter_mut().enumerate() {
        let sum = |first: usize| {
            (others[first][cell] + others[first + 1][cell]) + (others[first + 2][cell] + others[first + 3][cell])
        };
        *blurred = 0.25 * own[cell] + 0.125 * sum(0) + 0.0625 * sum(4);
    }
}

impl Around<'_> {
    /// From a cell down to each neighbour.
    #[inline(always)]
    pub fn drops(&self, cell: usize) -> [f32; 8] {
        let mut drops = [0.0; 8];
        for (drop, other) in drops.iter_mut().zip(self.others) {
            *drop = self.own[cell] - other[cell];
        }
        drops
    }
}

/// Downhill, from cell to cell. It is exact on a plane of any bearing, so the grid's own do not show.
#[inline(always)]
pub fn steepest_drop(drops: &[f32; 8]) -> f32 {
    let along = |pair: usize| higher(higher(drops[pair], drops[pair + 1]), 0.0);
    higher(along(0) * along(0) + along(2) * along(2), 0.5 * (along(4) * along(4) + along(6) * along(6))).sqrt()
}
