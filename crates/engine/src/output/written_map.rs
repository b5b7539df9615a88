//! Pictures of the very bytes in a finished `.heightmap` file.

use super::exports::png_encoder;
use super::{Format, HeightmapFile};
use crate::Control;
use heightmap_field::layer_of;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::RangeInclusive;

const COLOR_OF_LAYER: [[u8; 3]; 4] = [[0, 0, 255], [0, 200, 0], [0, 100, 0], [128, 128, 128]];

/// A job's `.heightmap` file, read a row at a time. [`Job::written_map`](crate::Job::written_map) makes one. Every
/// method fails as the file or its writer does, or once the control is cancelled.
pub struct WrittenMap<'a, R> {
    pub(crate) layout: HeightmapFile,
    pub(crate) file: R,
    pub(crate) control: &'a Control,
}

impl<R: Read + Seek> WrittenMap<'_, R> {
    /// The lowest and the highest height byte.
    pub fn byte_range(&mut self) -> io::Result<RangeInclusive<u8>> {
        let (mut lowest, mut highest) = (u8::MAX, 0);
        for row in 0..self.layout.rows {
            for byte in self.row(row)? {
                (lowest, highest) = (lowest.min(byte), highest.max(byte));
            }
        }
        Ok(lowest..=highest)
    }

    /// A 16-bit grey PNG of each height byte times 257.
    pub fn write_height_png(&mut self, writer: impl Write) -> io::Result<()> {
        let mut png = png_encoder::<u16, _>(writer, [self.layout.columns, self.layout.rows]).write_header()?;
        let mut stream = png.stream_writer_with_size(1 << 16)?;
        for row in 0..self.layout.rows {
            stream.write_all(self.row(row)?.into_iter().map(|byte| [byte; 2]).collect::<Vec<_>>().as_flattened())?;
        }
        stream.finish()?;
        Ok(png.finish()?)
    }

    /// A 24-bit BMP with each height byte as a grey.
    pub fn write_height_bmp(&mut self, writer: impl Write) -> io::Result<()> {
        self.write_bmp(writer, 0, |byte| [byte; 3])
    }

    /// A 24-bit BMP in which Water is blue, Land green, PineMountain dark green and RockMountain grey.
    pub fn write_layer_bmp(&mut self, writer: impl Write) -> io::Result<()> {
        let color = |layer: u8| COLOR_OF_LAYER[usize::from(layer.min(3))];
        match self.layout.format {
            Format::Raw8 => self.write_bmp(writer, 0, |byte| color(layer_of(byte))),
            Format::Tiler => self.write_bmp(writer, self.layout.rows, color),
        }
    }

    /// The rows of layers follow those of heights.
    fn row(&mut self, row: usize) -> io::Result<Vec<u8>> {
        self.control.check().map_err(io::Error::other)?;
        let mut bytes = vec![0; self.layout.columns];
        self.file.seek(SeekFrom::Start(self.layout.header().len() as u64 + row as u64 * bytes.len() as u64))?;
        self.file.read_exact(&mut bytes).map(|()| bytes)
    }

    fn write_bmp(&mut self, mut writer: impl Write, first_row: usize, color: impl Fn(u8) -> [u8; 3]) -> io::Result<()> {
        const HEADER_BYTES: u32 = 54;
        const ONE_PLANE_OF_24_BITS: u32 = 24 << 16 | 1;
        const PIXELS_A_METRE: u32 = 2835;
        let HeightmapFile { columns, rows, .. } = self.layout;
        // With at most 2^30 cells, the length fits.
        let row_bytes = (3 * columns).next_multiple_of(4);
        let pixel_bytes = row_bytes as u32 * rows as u32;
        let of_file = [HEADER_BYTES + pixel_bytes, 0, HEADER_BYTES];
        let of_picture = [40, columns as u32, rows as u32, ONE_PLANE_OF_24_BITS, 0, pixel_bytes];
        writer.write_all(b"BM")?;
        for word in of_file.into_iter().chain(of_picture).chain([PIXELS_A_METRE, PIXELS_A_METRE, 0, 0]) {
            writer.write_all(&word.to_le_bytes())?;
        }
        for row in (first_row..first_row + rows).rev() {
            let pixels = self.row(row)?.into_iter().map(&color).map(|[red, green, blue]| [blue, green, red]);
            let mut bytes = pixels.collect::<Vec<_>>().into_flattened();
            bytes.resize(row_bytes, 0);
            writer.write_all(&bytes)?;
        }
        Ok(())
    }
}
