//! PNG files, and the `png16` export.

use super::{Exporter, Files, Subject};
use crate::Error;
use crate::parameters::{Cost, parameters};
use crate::stages::Pipeline;
use crate::stoppable::Stoppable;
use heightmap_field::{HeightField, Progress};
use png::{BitDepth, ColorType, Compression};
use rayon::prelude::*;
use std::borrow::Cow;
use std::io::{self, Write};

/// One cell's value in a PNG.
pub trait Pixel: Copy + Send {
    const LAYOUT: (ColorType, BitDepth);
    fn append_to(self, bytes: &mut Vec<u8>);
}

impl Pixel for u16 {
    const LAYOUT: (ColorType, BitDepth) = (ColorType::Grayscale, BitDepth::Sixteen);
    fn append_to(self, bytes: &mut Vec<u8>) {
        bytes.extend(self.to_be_bytes());
    }
}

impl Pixel for [u8; 3] {
    const LAYOUT: (ColorType, BitDepth) = (ColorType::Rgb, BitDepth::Eight);
    fn append_to(self, bytes: &mut Vec<u8>) {
        bytes.extend(self);
    }
}

impl Pixel for [u8; 4] {
    const LAYOUT: (ColorType, BitDepth) = (ColorType::Rgba, BitDepth::Eight);
    fn append_to(self, bytes: &mut Vec<u8>) {
        bytes.extend(self);
    }
}

pub fn to_rgb8(color: [f32; 3]) -> [u8; 3] {
    color.map(|channel| (channel * 255.0 + 0.5) as u8)
}

/// Writes a PNG whose rows come from `pixels_of_row`, a band of them at a time and in parallel.
pub fn write_png<P: Pixel, Row: IntoIterator<Item = P>>(
    writer: impl Write,
    [columns, rows]: [usize; 2],
    pixels_of_row: impl Fn(usize) -> Row + Sync,
) -> io::Result<()> {
    const BAND_CELLS: usize = 1 << 18;
    let mut encoder = png::Encoder::new(writer, columns as u32, rows as u32);
    encoder.set_color(P::LAYOUT.0);
    encoder.set_depth(P::LAYOUT.1);
    // Tighter packing would take longer than making a large map.
    encoder.set_compression(if columns * rows < 1 << 20 { Compression::Balanced } else { Compression::Fast });
    let mut png = encoder.write_header().map_err(cause)?;
    let mut stream = png.stream_writer_with_size(1 << 16).map_err(cause)?;
    let band_rows = BAND_CELLS.div_ceil(columns);
    for first in (0..rows).step_by(band_rows) {
        let bytes_of_row = |row| {
            let mut bytes = Vec::with_capacity(3 * columns);
            pixels_of_row(row).into_iter().for_each(|pixel| pixel.append_to(&mut bytes));
            bytes
        };
        let band: Vec<_> = (first..rows.min(first + band_rows)).into_par_iter().map(bytes_of_row).collect();
        band.iter().try_for_each(|bytes| stream.write_all(bytes))?;
    }
    stream.finish().map_err(cause)?;
    png.finish().map_err(cause)
}

pub fn in_memory(
    progress: Progress,
    write: impl FnOnce(&mut Stoppable<Vec<u8>>) -> io::Result<()>,
) -> Result<Vec<u8>, Error> {
    let mut writer = Stoppable { inner: Vec::new(), progress };
    let written = write(&mut writer);
    progress.check()?;
    written.map(|()| writer.inner).map_err(Error::io("encode", "a picture".as_ref()))
}

fn cause(error: png::EncodingError) -> io::Error {
    match error {
        png::EncodingError::IoError(error) => error,
        other => io::Error::other(other),
    }
}

impl Files<'_> {
    /// Writes the export's only file: a picture with one pixel for each cell.
    pub fn picture<P: Pixel>(
        &self,
        field: &HeightField,
        pixel: impl Fn(usize, usize) -> P + Sync,
    ) -> Result<(), Error> {
        let (columns, pixel) = (field.columns, &pixel);
        self.stream(|writer| {
            write_png(writer, [columns, field.rows], |row| (0..columns).map(move |column| pixel(column, row)))
        })
    }
}

parameters! {
    /// `.png`: 16-bit grey, for Unreal and Blender. It is linear over the job's fixed range, or else over the map's own.
    pub struct Png16 {}
}

impl Exporter for Png16 {
    fn suffix(&self) -> Cow<'static, str> {
        ".png".into()
    }

    fn cost(&self, pipeline: &Pipeline) -> Cost {
        Cost::per_cell(pipeline.grid().cell_count(), 0.0, 20.0)
    }

    fn write(&self, &Subject { ground, .. }: &Subject, files: &Files) -> Result<(), Error> {
        let quantizer = ground.quantizer;
        files.picture(ground.field(), |column, row| quantizer.word(ground.field().row(row)[column]))
    }
}
