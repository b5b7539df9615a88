//! The pieces in which a map is worked on, each while it is in the cache.

use heightmap_field::{Cancelled, Progress};
use rayon::prelude::*;
use std::sync::{Mutex, PoisonError};

const TILE_COLUMNS: usize = 256;

/// The heights at every pair of `xs` and `zs`, a row for each z.
pub struct Tile<'a> {
    pub xs: &'a [f64],
    pub zs: &'a [f64],
    pub heights: &'a mut [f32],
    pub scratch: &'a mut Scratch,
}

/// Buffers that outlive a tile, since allocating them anew costs as much as the noise.
#[derive(Default)]
pub struct Scratch(Vec<Vec<f32>>);

impl Scratch {
    /// Buffers of `length` values, holding whatever was left in them.
    pub fn buffers<const COUNT: usize>(&mut self, length: usize) -> [&mut [f32]; COUNT] {
        self.0.resize(self.0.len().max(COUNT), Vec::new());
        let mut buffers = self.0.iter_mut().rev();
        std::array::from_fn(|_| buffers.next().map_or(&mut [][..], |buffer| at_least(buffer, length)))
    }

    /// Lends such a buffer to work that needs others too.
    pub fn lend<T>(&mut self, length: usize, work: impl FnOnce(&mut [f32], &mut Self) -> T) -> T {
        let mut buffer = self.0.pop().unwrap_or_default();
        let result = work(at_least(&mut buffer, length), self);
        self.0.push(buffer);
        result
    }
}

fn at_least(buffer: &mut Vec<f32>, length: usize) -> &mut [f32] {
    buffer.resize(buffer.len().max(length), 0.0);
    &mut buffer[..length]
}

pub trait TileStep: Sync {
    fn apply(&self, tile: &mut Tile);
}

/// Has `change` change `heights` tile by tile, in parallel. It is also given each tile's first column and row.
///
/// With `is_blank`, `heights` is taken to be all zero and is not read, which would make the system map each of a new
/// field's pages twice.
pub fn for_each_tile(
    [xs, zs]: [&[f64]; 2],
    heights: &mut [f32],
    is_blank: bool,
    progress: Progress,
    change: &(dyn Fn(&mut Tile, [usize; 2]) + Sync),
) -> Result<(), Cancelled> {
    // Tall tiles share the work on their columns among more rows, but every thread needs some.
    let band_rows = (zs.len() / (8 * rayon::current_num_threads())).clamp(16, 128);
    let share_of_cell = 1.0 / heights.len() as f64;
    let bands = heights.par_chunks_mut(band_rows * xs.len()).zip(zs.par_chunks(band_rows));
    // One set of buffers for each thread. New ones for each band would have to be mapped anew.
    let buffers = Mutex::new(Vec::<(Vec<f32>, Scratch)>::new());
    let spare = || buffers.lock().unwrap_or_else(PoisonError::into_inner);
    bands.with_max_len(1).enumerate().try_for_each(|(band_index, (band, zs))| {
        let mut own = spare().pop().unwrap_or_default();
        let (tile, scratch) = &mut own;
        for (index, tile_xs) in xs.chunks(TILE_COLUMNS).enumerate() {
            let columns = index * TILE_COLUMNS..index * TILE_COLUMNS + tile_xs.len();
            tile.clear();
            if is_blank {
                tile.resize(zs.len() * tile_xs.len(), 0.0);
            } else {
                band.chunks(xs.len()).for_each(|row| tile.extend_from_slice(&row[columns.clone()]));
            }
            change(&mut Tile { xs: tile_xs, zs, heights: tile, scratch }, [columns.start, band_index * band_rows]);
            for (row, tile_row) in band.chunks_mut(xs.len()).zip(tile.chunks(tile_xs.len())) {
                row[columns.clone()].copy_from_slice(tile_row);
            }
            progress.advance(tile.len() as f64 * share_of_cell)?;
        }
        spare().push(own);
        Ok(())
    })
}
