//! The finished map, cut into tiles.

use super::files::TILE_EXTENSIONS;
use super::image::write_png;
use super::raw::Region;
use super::{ExportTarget, Exporter, Files, Subject};
use crate::parameters::{Cost, MOST_CELLS_A_SIDE, choices, parameters};
use crate::stages::Pipeline;
use crate::{Error, JobError};
use heightmap_field::{Grid, pieces};
use rayon::prelude::*;
use std::borrow::Cow;
use std::ops::Range;

const MOST_TILES: usize = 65_536;
const USUAL_SIZE: usize = 513;

choices! {
    pub enum TileFormat {
        R16,
        Png,
    }
}

parameters! {
    /// `_x0_y0.r16` or `.png`: the map cut into 16-bit tiles, which share one height range.
    pub struct Tiles {
        /// Cells a side. By default 513 or, without `overlap`, the size nearest to that which fits the map.
        size: Option<usize> = None, within(2, MOST_CELLS_A_SIDE);
        /// Whether neighbours share their border cells, as for Unity; the last column and row of tiles may then be smaller.
        /// Otherwise they are equal squares, side by side, as for Unreal.
        pub overlap: bool = true;
        /// Each tile is like the export `r16` or `png16`.
        pub format: TileFormat = TileFormat::R16;
        /// Writes each tile's last row first. The names stay as they are.
        pub flip_y: bool = false;
    }
}

pub struct Tile {
    pub suffix: String,
    pub region: Region,
}

impl Tiles {
    pub fn size(&self) -> usize {
        self.size.unwrap_or(USUAL_SIZE)
    }

    /// Row by row.
    pub fn all(&self, grid: &Grid) -> Vec<Tile> {
        let (across, extension) = (self.spans(grid.columns()), self.suffix().replace("_x0_y0", ""));
        let mut tiles = Vec::new();
        for (y, rows) in self.spans(grid.rows()).into_iter().enumerate() {
            tiles.extend(across.iter().cloned().enumerate().map(|(x, columns)| Tile {
                suffix: format!("_x{x}_y{y}{extension}"),
                region: Region { columns, rows: rows.clone(), flip_y: self.flip_y },
            }));
        }
        tiles
    }

    fn spans(&self, cell_count: usize) -> Vec<Range<usize>> {
        if self.overlap {
            return pieces(cell_count, self.size()).map(|(first, length)| first..first + length).collect();
        }
        (0..cell_count).step_by(self.size()).map(|first| first..first + self.size()).collect()
    }

    /// For tiles that lie side by side: a size that divides both of the map's.
    fn fitting_size(&self, cells: [usize; 2]) -> Result<usize, JobError> {
        let (wanted, fits) = (self.size(), |size: &usize| cells.iter().all(|count| count.is_multiple_of(*size)));
        let mut sizes: Vec<usize> = (2..=cells[0].min(cells[1])).filter(fits).collect();
        // Nearest by ratio.
        sizes.sort_by_key(|&size| 1000 * size.max(wanted) / size.min(wanted));
        if let Some(&nearest) = sizes.first().filter(|&&nearest| nearest == wanted || self.size.is_none()) {
            return Ok(nearest);
        }
        sizes.truncate(4);
        sizes.sort();
        let sizes: Vec<String> = sizes.iter().map(usize::to_string).collect();
        let tile_sizes =
            if sizes.is_empty() { "no size fits it".into() } else { format!("sizes that fit: {}", sizes.join(", ")) };
        let ([columns, rows], [width, height]) =
            (cells, cells.map(|count| ((count + wanted / 2) / wanted).max(1) * wanted));
        Err(JobError::new(
            "size",
            format!(
                "without overlap, tiles of {wanted} do not fill a map of {columns}×{rows}; {tile_sizes}; or make the map {width}×{height}"
            ),
        ))
    }

    /// Across and down.
    fn counts(&self, pipeline: &Pipeline) -> [usize; 2] {
        [pipeline.grid().columns(), pipeline.grid().rows()].map(|cells| self.spans(cells).len())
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
        let cells = [pipeline.grid().columns(), pipeline.grid().rows()];
        self.size = Some(if self.overlap { self.size() } else { self.fitting_size(cells)? });
        match self.count(pipeline) {
            0..=MOST_TILES => Ok(()),
            count => {
                Err(JobError::new("size", format!("{} gives {count} tiles; the limit is {MOST_TILES}", self.size())))
            }
        }
    }

    fn cost(&self, pipeline: &Pipeline) -> Cost {
        Cost::per_cell(pipeline.grid().cell_count(), 0.0, 20.0) + Cost::per_cell(self.count(pipeline), 512.0, 1e6)
    }

    fn remove_stale(&self, subject: &Subject, &Files { target, .. }: &Files) -> Result<(), Error> {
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
        self.all(ground.pipeline.grid()).into_par_iter().try_for_each(|Tile { suffix, region }| match self.format {
            TileFormat::R16 => region.write_r16(field, quantizer, files, &suffix),
            TileFormat::Png => files.stream_to(&suffix, |writer| {
                write_png(writer, region.size(), |row| {
                    region.row(field, row).iter().map(|&height| quantizer.word(height))
                })
            }),
        })
    }
}
