//! The lines, and where each crosses a row. All arithmetic is unfused f32, because it defines the output's bytes.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

/// Lines handled at a time, as plain arrays that the compiler turns into vectors.
pub const BATCH: usize = 16;

#[derive(Clone, Copy, Default)]
pub struct Batch {
    x: [f32; BATCH],
    y: [f32; BATCH],
    dx: [f32; BATCH],
    dy: [f32; BATCH],
    /// Only for a first guess at the crossing.
    columns_per_row: [f32; BATCH],
    /// How the number of lines that raise a cell changes at the crossing: 1, −1, or 0 in an unused lane.
    pub steps: [i32; BATCH],
}

pub struct Lines {
    pub batches: Vec<Batch>,
    pub count: usize,
    /// How many lines raise what lies left of all crossings.
    pub rises_at_far_left: i32,
}

impl Lines {
    pub fn draw(seed: u64, iterations: u32, columns: usize, rows: usize) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut coordinate = |extent: usize| loop {
            let value = (random.next_u32() >> 9) as f32 / (1 << 23) as f32 * extent as f32;
            if value < extent as f32 {
                break value;
            }
        };
        let batches = Vec::with_capacity((iterations as usize).div_ceil(BATCH));
        let mut lines = Self { batches, count: 0, rises_at_far_left: 0 };
        for _ in 0..iterations {
            let [x1, y1, x2, y2] = [columns, rows, columns, rows].map(&mut coordinate);
            let (dx, dy) = (x2 - x1, y2 - y1);
            if dx * dx + dy * dy >= 0.0001 {
                lines.push(x1, y1, dx, dy);
            }
        }
        lines
    }

    fn push(&mut self, x: f32, y: f32, dx: f32, dy: f32) {
        let (index, lane) = (self.count / BATCH, self.count % BATCH);
        self.batches.resize(index + 1, Batch { dy: [1.0; BATCH], ..Batch::default() });
        let batch = &mut self.batches[index];
        (batch.x[lane], batch.y[lane], batch.dx[lane], batch.dy[lane]) = (x, y, dx, dy);
        batch.columns_per_row[lane] = dx / dy;
        batch.steps[lane] = if dy < 0.0 { -1 } else { 1 };
        self.rises_at_far_left += i32::from(dy < 0.0);
        self.count += 1;
    }
}

impl Batch {
    /// Whether a cell is on the line's right-hand side of the row. Rounding keeps order, so along a row the answer
    /// changes at most once.
    #[inline(always)]
    fn is_past(&self, lane: usize, column: f32, row: f32) -> bool {
        let side = (column + 0.5 - self.x[lane]) * self.dy[lane] - (row + 0.5 - self.y[lane]) * self.dx[lane];
        (side >= 0.0) != (self.dy[lane] < 0.0)
    }

    /// For each line, the first column that is past it; `width` if none is.
    #[inline(always)]
    pub fn crossings(&self, row: f32, width: f32) -> [u32; BATCH] {
        // Adding this rounds to a whole number and leaves it in the mantissa, which is faster than a cast.
        const ROUNDER: f32 = (1 << 23) as f32;
        let mut columns = [0; BATCH];
        let mut misses = 0;
        for (lane, slot) in columns.iter_mut().enumerate() {
            let estimate = self.x[lane] + (row + 0.5 - self.y[lane]) * self.columns_per_row[lane];
            let estimate = if estimate > 0.0 { estimate } else { 0.0 };
            let rounded = ROUNDER + if estimate < width { estimate } else { width };
            let column = rounded - ROUNDER;
            let is_early = (column < width) & !self.is_past(lane, column, row);
            let is_late = (column > 0.0) & self.is_past(lane, column - 1.0, row);
            misses |= u32::from(is_early | is_late);
            *slot = rounded.to_bits() & 0x7F_FFFF;
        }
        if misses == 0 { columns } else { self.search(row, width as u32) }
    }

    #[cold]
    fn search(&self, row: f32, width: u32) -> [u32; BATCH] {
        std::array::from_fn(|lane| {
            let (mut low, mut high) = (0, width);
            while low < high {
                let middle = (low + high) / 2;
                (low, high) = if self.is_past(lane, middle as f32, row) { (low, middle) } else { (middle + 1, high) };
            }
            low
        })
    }
}
