//! Counts the cells that drain through each cell, and finds an order in which to follow the water.

use crate::direction::Direction;
use heightmap_field::{Cancelled, Progress};
use rayon::prelude::*;

/// Every cell but the outlets is in one of its lists. There, each comes before the one that it drains to.
pub struct Catchments {
    /// How many cells drain through each cell, itself included.
    pub sizes: Vec<u32>,
    /// For each band, the cells that neither take water from another band nor give it straight to one.
    pub bands: Vec<Vec<u32>>,
    /// The rest, none of which drains to a cell of `bands`.
    pub trunks: Vec<u32>,
}

impl Catchments {
    /// Bands of `band_cells`, which are whole rows, are worked on side by side.
    pub fn new(
        directions: &[Direction],
        columns: usize,
        band_cells: usize,
        progress: Progress,
    ) -> Result<Self, Cancelled> {
        let (mut sizes, mut waiting_for) = (vec![0; directions.len()], vec![0; directions.len()]);
        let parts = sizes.par_chunks_mut(band_cells).zip(waiting_for.par_chunks_mut(band_cells)).enumerate();
        let bands = parts.map(|(band, (sizes, waiting_for))| {
            let first = band * band_cells;
            sizes.fill(1);
            count_donors(directions, columns, first, waiting_for);
            let mut part = Part { directions: &directions[first..][..sizes.len()], columns, first, sizes, waiting_for };
            let (mut order, mut leaving) = (Vec::with_capacity(part.sizes.len()), Vec::new());
            // Following the scan keeps to nearby memory, which a search up from the outlets would not.
            for cell in 0..part.sizes.len() {
                progress.check_now_and_then(cell)?;
                // The scan passes over outlets, which therefore wait for ever.
                if part.directions[cell] != Direction::OUTLET {
                    leaving.extend(part.release(cell, &mut order));
                }
            }
            Ok((order, leaving))
        });
        let (bands, leaving): (Vec<_>, Vec<Vec<usize>>) = bands.collect::<Result<Vec<_>, _>>()?.into_iter().unzip();

        let mut trunks = Vec::new();
        let mut whole = Part { directions, columns, first: 0, sizes: &mut sizes, waiting_for: &mut waiting_for };
        for cell in leaving.into_iter().flatten() {
            progress.check()?;
            whole.waiting_for[cell] = 1;
            whole.release(cell, &mut trunks);
        }
        Ok(Self { sizes, bands, trunks })
    }
}

/// A cell waits for each cell that drains to it, and for the scan, so that none is taken twice.
fn count_donors(directions: &[Direction], columns: usize, first: usize, waiting_for: &mut [u8]) {
    const CACHED_CELLS: usize = 4096;
    for (waiting_for, first) in waiting_for.chunks_mut(CACHED_CELLS).zip((first..).step_by(CACHED_CELLS)) {
        waiting_for.fill(1);
        for way in (0..8).map(Direction) {
            // Where this runs over a row's end, it finds the border, which drains to no cell.
            let neighbour = way.from(first, columns).cast_signed();
            let neighbours = directions.get(neighbour.max(0).cast_unsigned()..).unwrap_or_default();
            let counts = waiting_for.iter_mut().skip(neighbour.min(0).unsigned_abs());
            counts.zip(neighbours).for_each(|(count, &own)| *count += u8::from(own == way.opposite()));
        }
    }
}

/// Some whole rows, whose cells are counted from the map's cell `first`.
struct Part<'a> {
    directions: &'a [Direction],
    columns: usize,
    first: usize,
    sizes: &'a mut [u32],
    waiting_for: &'a mut [u8],
}

impl Part<'_> {
    /// Follows a cell's water for as long as nothing else has still to join it. If it would then leave the part, this
    /// gives the map's cell from which it would.
    #[inline]
    fn release(&mut self, mut cell: usize, order: &mut Vec<u32>) -> Option<usize> {
        loop {
            self.waiting_for[cell] -= 1;
            if self.waiting_for[cell] > 0 {
                return None;
            }
            let receiver = self.directions[cell].from(cell, self.columns);
            if receiver >= self.sizes.len() {
                return Some(self.first + cell);
            }
            order.push((self.first + cell) as u32);
            self.sizes[receiver] += self.sizes[cell];
            cell = receiver;
        }
    }
}
