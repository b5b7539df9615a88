//! Writes a `.heightmap` file.

use super::Format;
use super::bands::{Output, for_each_band};
use super::bytes::{into_layers, marked_water};
use crate::Error;
use crate::quantize::Quantizer;
use crate::stages::{Canvas, FaultField};
use heightmap_field::Progress;
use std::ops::Range;

pub struct HeightmapFile {
    pub format: Format,
    pub columns: usize,
    pub rows: usize,
    pub seed: u64,
}

impl HeightmapFile {
    pub fn header(&self) -> Vec<u8> {
        let [width, height] = [self.columns, self.rows].map(|count| (count as u32).to_le_bytes());
        match self.format {
            Format::Raw8 => Vec::new(),
            Format::Tiler => [&width[..], &height, &self.seed.to_le_bytes()].concat(),
        }
    }

    pub fn write_canvas(
        &self,
        output: &mut Output,
        canvas: &Canvas,
        quantizer: Quantizer,
        progress: Progress,
    ) -> Result<(), Error> {
        let bytes_of_rows = |rows: Range<usize>, bytes: &mut Vec<u8>| {
            let heights = &canvas.field.heights[rows.start * self.columns..rows.end * self.columns];
            bytes.clear();
            bytes.extend(heights.iter().map(move |&height| quantizer.byte(height)));
        };
        let water = if self.format == Format::Tiler { marked_water(canvas, progress)? } else { None };
        self.write(output, bytes_of_rows, water.as_deref(), progress)
    }

    pub fn write_faults(
        &self,
        output: &mut Output,
        faults: &FaultField,
        quantizer: Quantizer,
        progress: Progress,
    ) -> Result<(), Error> {
        self.write(output, faults.byte_source(|height| quantizer.byte(height)), None, progress)
    }

    fn write(
        &self,
        output: &mut Output,
        bytes_of_rows: impl Fn(Range<usize>, &mut Vec<u8>) + Sync,
        coverage: Option<&[u8]>,
        progress: Progress,
    ) -> Result<(), Error> {
        let header = self.header();
        if !header.is_empty() {
            output.write_at(0, &header)?;
        }
        for_each_band([self.columns, self.rows], progress, bytes_of_rows, |rows, bytes| {
            let first_cell = rows.start * self.columns;
            output.write_at(header.len() + first_cell, bytes)?;
            if self.format == Format::Tiler {
                into_layers(bytes, coverage.map(|coverage| &coverage[first_cell..]));
                output.write_at(header.len() + self.columns * self.rows + first_cell, bytes)?;
            }
            Ok(())
        })
    }
}
