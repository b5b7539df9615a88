//! The two layouts of a `.heightmap` file.

use super::bands::{Output, for_each_band};
use super::quantize::{WATER, layer_of};
use crate::control::Progress;
use crate::parameters::choices;
use crate::{Control, Error, Job, Terrain};
use rayon::prelude::*;
use std::ops::Range;
use std::str::FromStr;

choices! {
    /// The layout of a `.heightmap` file.
    #[non_exhaustive]
    pub enum Format {
        /// One byte a cell, row by row, and nothing else.
        Raw8,
        /// Width and height as u32 and the seed as u64, all little-endian; the `raw8` bytes; then a layer byte a cell.
        Tiler,
    }
}

impl Format {
    /// As a job or a flag spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Raw8 => "raw8",
            Self::Tiler => "tiler",
        }
    }
}

impl FromStr for Format {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let named =
            [Self::Raw8, Self::Tiler].into_iter().find(|format| format.name().eq_ignore_ascii_case(text.trim()));
        named.ok_or_else(|| "allowed: raw8, tiler".into())
    }
}

/// Turns bytes into their layers, in place. `coverage` is that of the same cells by rivers and lakes.
fn into_layers(bytes: &mut [u8], coverage: Option<&[u8]>) {
    bytes.iter_mut().for_each(|byte| *byte = layer_of(*byte));
    let covered = bytes.iter_mut().zip(coverage.unwrap_or_default()).filter(|(_, coverage)| **coverage >= 128);
    covered.for_each(|(layer, _)| *layer = WATER);
}

impl Job {
    fn header(&self) -> Vec<u8> {
        let [width, height] = [self.grid.columns(), self.grid.rows()].map(|count| (count as u32).to_le_bytes());
        match self.format {
            Format::Raw8 => Vec::new(),
            Format::Tiler => [&width[..], &height, &self.seed.to_le_bytes()].concat(),
        }
    }

    pub(super) fn write_heightmap(
        &self,
        output: &Output,
        bytes_of_rows: impl Fn(Range<usize>, &mut Vec<u8>) + Sync,
        coverage: Option<&[u8]>,
        progress: Progress,
    ) -> Result<(), Error> {
        let (header, columns) = (self.header(), self.grid.columns());
        if !header.is_empty() {
            output.write_at(0, &header)?;
        }
        for_each_band([columns, self.grid.rows()], progress, |rows, bytes| {
            let first_cell = rows.start * columns;
            bytes_of_rows(rows, bytes);
            output.write_at(header.len() + first_cell, bytes)?;
            if self.format == Format::Tiler {
                into_layers(bytes, coverage.map(|coverage| &coverage[first_cell..]));
                output.write_at(header.len() + self.grid.cell_count() + first_cell, bytes)?;
            }
            Ok(())
        })
    }
}

impl Terrain {
    /// Each cell's height as a byte, row by row, by the job's `normalize`.
    pub fn height_bytes(&self) -> Vec<u8> {
        let quantizer = self.quantizer();
        self.heights().par_iter().map(|&height| quantizer.byte(height)).collect()
    }

    /// Each cell's layer, row by row: 0 Water, 1 Land, 2 PineMountain, 3 RockMountain.
    pub fn layer_bytes(&self) -> Vec<u8> {
        let mut bytes = self.height_bytes();
        // Only cancelling could fail it.
        let water = self.marked_water(Progress::new(&Control::default())).unwrap_or_default();
        into_layers(&mut bytes, water.as_deref());
        bytes
    }

    /// The whole `.heightmap` file, in the job's format.
    pub fn heightmap_bytes(&self) -> Vec<u8> {
        let layers = if self.job().format == Format::Tiler { self.layer_bytes() } else { Vec::new() };
        [self.job().header(), self.height_bytes(), layers].concat()
    }

    fn marked_water(&self, progress: Progress) -> Result<Option<Vec<u8>>, Error> {
        let marked = self.waterways().filter(|waterways| waterways.rules.marks_water);
        marked.map(|waterways| waterways.coverage(self.field(), u8::MAX, progress)).transpose()
    }

    pub(super) fn write_heightmap(&self, output: &Output, progress: Progress) -> Result<(), Error> {
        let (quantizer, columns) = (self.quantizer(), self.field().columns);
        let bytes_of_rows = |rows: Range<usize>, bytes: &mut Vec<u8>| {
            bytes.clear();
            bytes.extend(
                self.heights()[rows.start * columns..rows.end * columns]
                    .iter()
                    .map(move |&height| quantizer.byte(height)),
            );
        };
        let water = if self.job().format == Format::Tiler { self.marked_water(progress)? } else { None };
        self.job().write_heightmap(output, bytes_of_rows, water.as_deref(), progress)
    }
}
