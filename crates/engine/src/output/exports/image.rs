//! Writing PNG files.

use super::Files;
use crate::Error;
use crate::stoppable::Stoppable;
use heightmap_field::{HeightField, Progress, lower};
use png::{BitDepth, ColorType, Compression};
use rayon::prelude::*;
use std::io::{self, Write};
use std::ops::Range;

/// One cell's value in a PNG.
pub trait Pixel: Copy + Send {
    const LAYOUT: (ColorType, BitDepth);
    fn into_bytes(row: Vec<Self>) -> Vec<u8>;
}

impl Pixel for u8 {
    const LAYOUT: (ColorType, BitDepth) = (ColorType::Grayscale, BitDepth::Eight);
    fn into_bytes(row: Vec<Self>) -> Vec<u8> {
        row
    }
}

impl Pixel for u16 {
    const LAYOUT: (ColorType, BitDepth) = (ColorType::Grayscale, BitDepth::Sixteen);
    fn into_bytes(row: Vec<Self>) -> Vec<u8> {
        row.into_iter().map(u16::to_be_bytes).collect::<Vec<_>>().into_flattened()
    }
}

impl Pixel for [u8; 3] {
    const LAYOUT: (ColorType, BitDepth) = (ColorType::Rgb, BitDepth::Eight);
    fn into_bytes(row: Vec<Self>) -> Vec<u8> {
        row.into_flattened()
    }
}

impl Pixel for [u8; 4] {
    const LAYOUT: (ColorType, BitDepth) = (ColorType::Rgba, BitDepth::Eight);
    fn into_bytes(row: Vec<Self>) -> Vec<u8> {
        row.into_flattened()
    }
}

pub fn to_rgb8(color: [f32; 3]) -> [u8; 3] {
    color.map(to_byte)
}

/// It equals `(channel * 255.0 + 0.5) as u8`, but compiles to vectors.
#[inline(always)]
pub fn to_byte(channel: f32) -> u8 {
    const ROUNDER: f32 = (1 << 23) as f32;
    let value = channel * 255.0 + 0.5;
    let value = if value > 0.0 { lower(value, 255.0) } else { 0.0 };
    let nearest = value + ROUNDER;
    (nearest.to_bits() as u8).wrapping_sub(u8::from(nearest - ROUNDER > value))
}

/// Writes a PNG whose rows come from `pixels_of_row`, in parallel.
pub fn write_png<P: Pixel, Row: IntoIterator<Item = P>>(
    writer: impl Write,
    size: [usize; 2],
    pixels_of_row: impl Fn(usize) -> Row + Sync,
) -> io::Result<()> {
    write_png_by_strips(writer, size, |rows| rows.map(|row| pixels_of_row(row).into_iter().collect()).collect())
}

pub fn png_encoder<P: Pixel, W: Write>(writer: W, size: [usize; 2]) -> png::Encoder<'static, W> {
    encoder_of(P::LAYOUT, writer, size)
}

fn encoder_of<W: Write>(
    (color, depth): (ColorType, BitDepth),
    writer: W,
    [columns, rows]: [usize; 2],
) -> png::Encoder<'static, W> {
    let mut encoder = png::Encoder::new(writer, columns as u32, rows as u32);
    encoder.set_color(color);
    encoder.set_depth(depth);
    // Tighter packing would take longer than making a large map.
    encoder.set_compression(if columns * rows < 1 << 20 { Compression::Balanced } else { Compression::Fast });
    encoder
}

/// For pixels that are quicker to make for some rows at a time.
pub fn write_png_by_strips<P: Pixel>(
    mut writer: impl Write,
    size: [usize; 2],
    pixels_of_rows: impl Fn(Range<usize>) -> Vec<Vec<P>> + Sync,
) -> io::Result<()> {
    write_bands(&mut writer, P::LAYOUT, size, &|rows| pixels_of_rows(rows).into_iter().map(P::into_bytes).collect())
}

/// It is not generic, so that all pictures share one copy of the encoder and of the parallel loop.
fn write_bands(
    writer: &mut dyn Write,
    layout: (ColorType, BitDepth),
    [columns, rows]: [usize; 2],
    bytes_of_rows: &(dyn Fn(Range<usize>) -> Vec<Vec<u8>> + Sync),
) -> io::Result<()> {
    const BAND_CELLS: usize = 1 << 19;
    const STRIP_ROWS: usize = 32;
    let mut png = encoder_of(layout, writer, [columns, rows]).write_header().map_err(cause)?;
    let mut stream = png.stream_writer_with_size(1 << 16).map_err(cause)?;
    let band_rows = BAND_CELLS.div_ceil(columns);
    let strip_rows = band_rows.div_ceil(2 * rayon::current_num_threads()).min(STRIP_ROWS);
    let bytes_of_band = |band: Range<usize>| -> Vec<Vec<u8>> {
        let strips = band.clone().into_par_iter().step_by(strip_rows);
        strips.flat_map_iter(|first| bytes_of_rows(first..band.end.min(first + strip_rows))).collect()
    };
    let mut band: Vec<Vec<u8>> = Vec::new();
    // The encoder has one thread, so it takes each band while the others make the next.
    for first in (0..rows + band_rows).step_by(band_rows) {
        let mut next = Vec::new();
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| next = bytes_of_band(first..rows.min(first + band_rows)));
            band.iter().try_for_each(|bytes| stream.write_all(bytes))
        })?;
        band = next;
    }
    stream.finish().map_err(cause)?;
    png.finish().map_err(cause)
}

/// Writes a PNG whose pixels are indices into a palette.
pub fn write_indexed_png(
    writer: &mut dyn Write,
    columns: usize,
    indices: &[u8],
    palette: &[[u8; 3]],
) -> io::Result<()> {
    let mut encoder = png_encoder::<[u8; 3], _>(writer, [columns, indices.len() / columns]);
    encoder.set_color(ColorType::Indexed);
    encoder.set_palette(palette.as_flattened().to_vec());
    let mut png = encoder.write_header().map_err(cause)?;
    png.write_image_data(indices).and_then(|()| png.finish()).map_err(cause)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn to_byte_equals_a_cast() {
        let steps = (-20..540).map(|half| half as f32 / 510.0).chain([f32::NAN, f32::INFINITY, f32::MIN]);
        for channel in steps.flat_map(|step| [step.next_down(), step, step.next_up()]) {
            assert_eq!(to_byte(channel), (channel * 255.0 + 0.5) as u8);
        }
    }
}
