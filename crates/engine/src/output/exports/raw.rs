//! Heights with no header: `f32` and `r16`.

use super::{Exporter, Files, Subject};
use crate::Error;
use crate::output::bands::{Output, for_each_band};
use crate::parameters::{Cost, parameters};
use crate::quantize::Quantizer;
use crate::stages::Pipeline;
use heightmap_field::HeightField;
use std::borrow::Cow;
use std::ops::Range;

/// A rectangle of the map.
pub struct Region {
    pub columns: Range<usize>,
    pub rows: Range<usize>,
    pub flip_y: bool,
}

impl Region {
    fn whole(field: &HeightField, flip_y: bool) -> Self {
        Self { columns: 0..field.columns, rows: 0..field.rows, flip_y }
    }

    pub fn size(&self) -> [usize; 2] {
        [self.columns.len(), self.rows.len()]
    }

    /// The heights of the file's row `index`.
    pub fn row<'a>(&self, field: &'a HeightField, index: usize) -> &'a [f32] {
        let row = if self.flip_y { self.rows.end - 1 - index } else { self.rows.start + index };
        &field.row(row)[self.columns.clone()]
    }

    pub fn write_r16(
        &self,
        field: &HeightField,
        quantizer: Quantizer,
        files: &Files,
        suffix: &str,
    ) -> Result<(), Error> {
        self.write(field, files, suffix, move |height| quantizer.word(height).to_le_bytes())
    }

    fn write<const BYTES: usize>(
        &self,
        field: &HeightField,
        files: &Files,
        suffix: &str,
        encode: impl Fn(f32) -> [u8; BYTES] + Sync + Copy,
    ) -> Result<(), Error> {
        let row_bytes = self.columns.len() * BYTES;
        let fill = |rows: Range<usize>, bytes: &mut Vec<u8>| {
            bytes.resize(rows.len() * row_bytes, 0);
            for (bytes, row) in bytes.chunks_mut(row_bytes).zip(rows) {
                let cells = bytes.as_chunks_mut().0.iter_mut().zip(self.row(field, row));
                cells.for_each(move |(bytes, &height)| *bytes = encode(height));
            }
        };
        files.with_file(suffix, |sink, name| {
            let mut output = Output { sink, name };
            for_each_band(self.size(), files.progress, fill, |rows, bytes| {
                output.write_at(rows.start * row_bytes, bytes)
            })
        })
    }
}

parameters! {
    /// `.f32`: little-endian heights in world units, row by row, with no header.
    pub struct Floats {}
}

impl Exporter for Floats {
    fn suffix(&self) -> Cow<'static, str> {
        ".f32".into()
    }

    fn cost(&self, pipeline: &Pipeline) -> Cost {
        Cost::per_cell(pipeline.grid().cell_count(), 0.0, 4.0)
    }

    fn write(&self, &Subject { ground, .. }: &Subject, files: &Files) -> Result<(), Error> {
        write_floats(ground.field(), files, &self.suffix())
    }
}

pub fn write_floats(field: &HeightField, files: &Files, suffix: &str) -> Result<(), Error> {
    Region::whole(field, false).write(field, files, suffix, f32::to_le_bytes)
}

parameters! {
    /// `.r16`: little-endian 16-bit heights with no header, for Unity and Unreal. They are linear over the job's fixed
    /// range, or else over the map's own.
    pub struct R16 {
        /// Writes the map's last row first, as Unity expects.
        pub flip_y: bool = false;
    }
}

impl Exporter for R16 {
    fn suffix(&self) -> Cow<'static, str> {
        ".r16".into()
    }

    fn cost(&self, pipeline: &Pipeline) -> Cost {
        Cost::per_cell(pipeline.grid().cell_count(), 0.0, 2.0)
    }

    fn write(&self, &Subject { ground, .. }: &Subject, files: &Files) -> Result<(), Error> {
        Region::whole(ground.field(), self.flip_y).write_r16(ground.field(), ground.quantizer, files, &self.suffix())
    }
}
