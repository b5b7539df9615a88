//! The finished map, cut into tiles.

use super::files::TILE_EXTENSIONS;
use super::image::write_png;
use super::raw::Region;
use super::{ExportTarget, Exporter, Files, Subject};
use crate::parameters::{Cost, MOST_CELLS_A_SIDE, choices, parameters};
use crate::stages::Pipeline;
use crate::{Error, JobError};
use heightmap_field::pieces;
use rayon::prelude::*;
use std::borrow::Cow;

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
    /// Across and down.
    fn counts(&self, pipeline: &Pipeline) -> [usize; 2] {
        [pipeline.grid().columns(), pipeline.grid().rows()].map(|cells| pieces(cells, self.size).len())
    }

    fn count(&self, pipeline: &Pipeline) -> usize {
        self.counts(pipeline).iter().product()
    }
}

/// Removes the tiles outside the first `kept` columns and rows. An earlier run left a rectangle, which is followed
/// from its corner, so that a folder of many files need not be listed. The far ones go first, so it stays whole.
fn remove_tiles(target: &ExportTarget, extension: &str, kept: [usize; 2]) -> Result<(), Error> {
    let path = |x: usize, y: usize| target.path(&format!("_x{x}_y{y}{extension}"));
    for y in (0..(0..).take_while(|&y| path(0, y).is_file()).count()).rev() {
        let first_stale = if y < kept[1] { kept[0] } else { 0 };
        let stale: Vec<_> = (first_stale..).take_while(|&x| path(x, y).is_file()).collect();
        for x in stale.into_iter().rev().filter(|x| !target.is_another_job(&format!("_x{x}_y{y}"))) {
            std::fs::remove_file(path(x, y)).map_err(Error::io("remove", &path(x, y)))?;
        }
    }
    Ok(())
}

impl Exporter for Tiles {
    fn suffix(&self) -> Cow<'static, str> {
        match self.format {
            TileFormat::R16 => "_x0_y0.r16".into(),
            TileFormat::Png => "_x0_y0.png".into(),
        }
    }

    fn resolve(&mut self, pipeline: &Pipeline) -> Result<(), JobError> {
        match self.count(pipeline) {
            0..=MOST_TILES => Ok(()),
            count => {
                Err(JobError::new("size", format!("{} gives {count} tiles; the limit is {MOST_TILES}", self.size)))
            }
        }
    }

    fn cost(&self, pipeline: &Pipeline) -> Cost {
        Cost::per_cell(pipeline.grid().cell_count(), 0.0, 20.0) + Cost::per_cell(self.count(pipeline), 512.0, 1e6)
    }

    fn remove_stale(&self, subject: &Subject, target: &ExportTarget) -> Result<(), Error> {
        for extension in TILE_EXTENSIONS {
            let is_written = |export: &super::Export| export.suffix().strip_prefix("_x0_y0") == Some(extension);
            if self.suffix().ends_with(extension) {
                remove_tiles(target, extension, self.counts(subject.ground.pipeline))?;
            } else if !subject.exports.iter().any(is_written) {
                remove_tiles(target, extension, [0, 0])?;
            }
        }
        Ok(())
    }

    fn write(&self, &Subject { ground, .. }: &Subject, files: &Files) -> Result<(), Error> {
        let (field, quantizer) = (ground.field(), ground.quantizer);
        let spans = |count: usize| pieces(count, self.size).map(|(first, length)| first..first + length).enumerate();
        let tiles: Vec<_> = spans(field.rows).flat_map(|y| spans(field.columns).map(move |x| (x, y.clone()))).collect();
        tiles.into_par_iter().try_for_each(|((x, columns), (y, rows))| {
            let region = Region { columns, rows, flip_y: self.flip_y };
            match self.format {
                TileFormat::R16 => region.write_r16(field, quantizer, files, &format!("_x{x}_y{y}.r16")),
                TileFormat::Png => files.stream_to(&format!("_x{x}_y{y}.png"), |writer| {
                    write_png(writer, region.size(), |row| {
                        region.row(field, row).iter().map(|&height| quantizer.word(height))
                    })
                }),
            }
        })
    }
}
