//! Runs consecutive local stages fused: all of them on one tile while it is in the cache.

use super::tile::{Scratch, Tile};
use super::{Action, Stage};
use crate::JobError;
use heightmap_field::{Cancelled, Progress};
use rayon::prelude::*;
use std::sync::{Mutex, PoisonError};

const TILE_COLUMNS: usize = 256;

pub fn require_local(pipeline: &[Stage], purpose: &str) -> Result<(), JobError> {
    let Some(index) = pipeline.iter().position(|stage| !stage.is_local()) else { return Ok(()) };
    let message = format!(
        "the stage {} works on the whole map, but {purpose} needs local stages (noise, biomes, layers on a plane, \
         clamp, terrace); to cut a finished map into pieces, use the tiles export",
        pipeline[index].name()
    );
    Err(JobError::new(format!("pipeline[{index}]"), message))
}

/// Gives the height at any world position without building a map. A job's `sampler` method makes one.
#[derive(Clone, Copy, Debug)]
pub struct Sampler<'a> {
    stages: &'a [Stage],
}

impl<'a> Sampler<'a> {
    pub(super) fn of(stages: &'a [Stage]) -> Self {
        Self { stages }
    }

    /// The height at a world position: the very bits that a map cell there has. Positions are kept within ±10^16.
    pub fn height_at(&self, x: f64, z: f64) -> f32 {
        let [x, z] = [x, z].map(|position| position.clamp(-1e16, 1e16));
        let mut heights = [0.0];
        self.change_tile(&mut Tile { xs: &[x], zs: &[z], heights: &mut heights, scratch: &mut Scratch::default() });
        heights[0]
    }

    fn change_tile(&self, tile: &mut Tile) {
        for stage in self.stages {
            if let Action::Local(step) = stage.action() {
                step.apply(tile);
            }
        }
    }

    pub(crate) fn fill_grid(&self, xs: &[f64], zs: &[f64], progress: Progress) -> Result<Vec<f32>, Cancelled> {
        let mut heights = vec![0.0; xs.len() * zs.len()];
        self.change_grid(xs, zs, &mut heights, true, progress)?;
        Ok(heights)
    }

    /// With `is_blank`, `heights` is taken to be all zero and is not read, which would make the system map each of a
    /// new field's pages twice.
    pub(super) fn change_grid(
        &self,
        xs: &[f64],
        zs: &[f64],
        heights: &mut [f32],
        is_blank: bool,
        progress: Progress,
    ) -> Result<(), Cancelled> {
        // Tall tiles share the work on their columns among more rows, but every thread needs some.
        let band_rows = (zs.len() / (8 * rayon::current_num_threads())).clamp(16, 128);
        let share_of_cell = 1.0 / heights.len() as f64;
        let bands = heights.par_chunks_mut(band_rows * xs.len()).zip(zs.par_chunks(band_rows));
        // One set of buffers for each thread. New ones for each band would have to be mapped anew.
        let buffers = Mutex::new(Vec::<(Vec<f32>, Scratch)>::new());
        let spare = || buffers.lock().unwrap_or_else(PoisonError::into_inner);
        bands.with_max_len(1).try_for_each(|(band, zs)| {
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
                self.change_tile(&mut Tile { xs: tile_xs, zs, heights: tile, scratch });
                for (row, tile_row) in band.chunks_mut(xs.len()).zip(tile.chunks(tile_xs.len())) {
                    row[columns.clone()].copy_from_slice(tile_row);
                }
                progress.advance(tile.len() as f64 * share_of_cell)?;
            }
            spare().push(own);
            Ok(())
        })
    }
}
