//! The finished map, cut into tiles.

use super::image::write_png;
use super::raw::Region;
use super::{Exporter, Files};
use crate::grid::pieces;
use crate::job::MOST_CELLS_A_SIDE;
use crate::parameters::{Cost, choices, parameters};
use crate::{Error, Job, JobError, Terrain};
use rayon::prelude::*;

const MOST_TILES: usize = 65_536;

choices! {
    pub enum TileFormat {
        R16,
        Png,
    }
}

parameters! {
    /// `_x0_y0.r16` or `.png`: the map cut into 16-bit tiles. They share their border cells and one height range.
    pub struct Tiles {
        /// Cells a side. The last column and row of tiles may be smaller.
        size: usize = 513, within(2, MOST_CELLS_A_SIDE);
        /// Each tile is like the export `r16` or `png16`.
        format: TileFormat = TileFormat::R16;
        /// Writes each tile's last row first. The names stay as they are.
        flip_y: bool = false;
    }
}

impl Tiles {
    fn count(&self, job: &Job) -> usize {
        pieces(job.grid.columns(), self.size).len() * pieces(job.grid.rows(), self.size).len()
    }
}

impl Exporter for Tiles {
    fn suffix(&self) -> &'static str {
        match self.format {
            TileFormat::R16 => "_x0_y0.r16",
            TileFormat::Png => "_x0_y0.png",
        }
    }

    fn resolve(&mut self, job: &Job) -> Result<(), JobError> {
        match self.count(job) {
            0..=MOST_TILES => Ok(()),
            count => {
                Err(JobError::new("size", format!("{} gives {count} tiles; the limit is {MOST_TILES}", self.size)))
            }
        }
    }

    fn cost(&self, job: &Job) -> Cost {
        Cost::per_cell(job.grid.cell_count(), 0.0, 20.0) + Cost::per_cell(self.count(job), 512.0, 1e6)
    }

    fn write(&self, terrain: &Terrain, files: &Files) -> Result<(), Error> {
        let (field, quantizer) = (terrain.field(), terrain.quantizer());
        let spans = |count: usize| pieces(count, self.size).map(|(first, length)| first..first + length).enumerate();
        let tiles: Vec<_> = spans(field.rows).flat_map(|y| spans(field.columns).map(move |x| (x, y.clone()))).collect();
        tiles.into_par_iter().try_for_each(|((x, columns), (y, rows))| {
            let region = Region { columns, rows, flip_y: self.flip_y };
            match self.format {
                TileFormat::R16 => region.write_r16(terrain, files, &format!("_x{x}_y{y}.r16")),
                TileFormat::Png => files.stream_to(&format!("_x{x}_y{y}.png"), |writer| {
                    write_png(writer, region.size(), |row| {
                        region.row(terrain, row).iter().map(|&height| quantizer.word(height))
                    })
                }),
            }
        })
    }
}
