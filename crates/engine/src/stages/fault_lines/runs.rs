//! A row is a few runs of equal height, so the cost is rows × lines + cells, and no map is held in memory.

use super::lines::{BATCH, Lines};
use heightmap_field::{Cancelled, HeightRange, Progress};
use heightmap_noise::vectorized;
use rayon::prelude::*;
use std::ops::Range;

/// Runs are written in blocks of this size whatever their length, which saves a branch. The next run mends the excess.
const BLOCK: usize = 64;

pub struct FaultField {
    lines: Lines,
    columns: usize,
    rows: usize,
    displacement: f32,
}

/// All zero between rows.
pub struct RowScratch {
    step_at_column: Vec<i32>,
    /// One bit for each column at which a line crosses.
    crossed: Vec<u64>,
    crossings: Vec<[u32; BATCH]>,
}

impl FaultField {
    pub fn new(lines: Lines, columns: usize, rows: usize, displacement: f32) -> Self {
        Self { lines, columns, rows, displacement }
    }

    /// The height of a cell that `rises` of the lines raise and the others sink.
    pub fn height(&self, rises: i32) -> f32 {
        (2 * rises - self.lines.count as i32) as f32 * self.displacement + 0.0
    }

    pub fn row_scratch(&self) -> RowScratch {
        RowScratch {
            step_at_column: vec![0; self.columns + 1],
            crossed: vec![0; self.columns / 64 + 1],
            crossings: vec![[0; BATCH]; self.lines.batches.len()],
        }
    }

    /// Visits a row's runs from left to right, each with the number of lines that raise it.
    #[inline]
    pub fn for_each_run(&self, row: usize, scratch: &mut RowScratch, mut visit: impl FnMut(Range<usize>, i32)) {
        let (step_at_column, crossed) = (&mut scratch.step_at_column[..], &mut scratch.crossed[..]);
        let crossings = &mut scratch.crossings[..];
        vectorized(
            #[inline(always)]
            || {
                for (batch, crossings) in self.lines.batches.iter().zip(&mut *crossings) {
                    *crossings = batch.crossings(row as f32, self.columns as f32);
                }
            },
        );
        for (batch, crossings) in self.lines.batches.iter().zip(crossings) {
            for (&column, step) in crossings.iter().zip(&batch.steps) {
                step_at_column[column as usize] += step;
                crossed[column as usize / 64] |= 1 << (column % 64);
            }
        }
        crossed[0] &= !1;
        crossed[self.columns / 64] |= 1 << (self.columns % 64);

        let (mut start, mut rises) = (0, self.lines.rises_at_far_left + std::mem::take(&mut step_at_column[0]));
        for (word, bits) in crossed.iter_mut().enumerate() {
            let mut bits = std::mem::take(bits);
            while bits != 0 {
                let end = word * 64 + bits.trailing_zeros() as usize;
                visit(start..end, rises);
                rises += std::mem::take(&mut step_at_column[end]);
                (start, bits) = (end, bits & (bits - 1));
            }
        }
    }

    pub fn range(&self, progress: Progress) -> Result<HeightRange, Cancelled> {
        const ROWS_AT_A_TIME: usize = 16;
        let of_band = |scratch: &mut RowScratch, first_row: usize| {
            let rows = first_row..self.rows.min(first_row + ROWS_AT_A_TIME);
            progress.advance(rows.len() as f64 / self.rows as f64)?;
            let (mut fewest, mut most) = (i32::MAX, 0);
            for row in rows {
                self.for_each_run(row, scratch, |_, rises| (fewest, most) = (fewest.min(rises), most.max(rises)));
            }
            Ok(HeightRange { min: self.height(fewest), max: self.height(most) })
        };
        let bands = (0..self.rows).into_par_iter().step_by(ROWS_AT_A_TIME).map_init(|| self.row_scratch(), of_band);
        bands.try_reduce(|| HeightRange::EMPTY, |a, b| Ok(a.union(b)))
    }

    /// A function that fills a buffer with the bytes of some rows.
    pub fn byte_source(&self, byte_of: impl Fn(f32) -> u8) -> impl Fn(Range<usize>, &mut Vec<u8>) + Sync {
        let byte_of_rises: Vec<u8> = (0..=self.lines.count as i32).map(|rises| byte_of(self.height(rises))).collect();
        move |rows, bytes| {
            let length = rows.len() * self.columns;
            bytes.resize(length + BLOCK, 0);
            let mut scratch = self.row_scratch();
            for (index, row) in rows.enumerate() {
                let bytes = &mut bytes[index * self.columns..];
                self.for_each_run(row, &mut scratch, |run, rises| {
                    let block = [byte_of_rises[rises as usize]; BLOCK];
                    let mut start = run.start;
                    while start < run.end {
                        bytes[start..start + BLOCK].copy_from_slice(&block);
                        start += BLOCK;
                    }
                });
            }
            bytes.truncate(length);
        }
    }
}
