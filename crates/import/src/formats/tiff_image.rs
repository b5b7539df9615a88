//! One image of a TIFF, read a strip or a tile at a time.

use super::tiff_chunk::{Coding, unpacker};
use crate::{ByteOrder, Input, damaged, unreadable};
use std::io::Read;
use tiff::decoder::{ChunkType, Decoder};
use tiff::tags::Tag;
use tiff::{TiffError, TiffFormatError};

/// What an image's values mean, beside 1 for grey and 2 for RGB.
const MASK: u16 = 4;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Unsigned,
    Signed,
    Float,
}

pub struct Layout {
    size: [usize; 2],
    pub kind: Kind,
    pub band_count: usize,
    chunk_rows: usize,
    pub coding: Coding,
}

pub fn refusal(error: TiffError) -> String {
    match error {
        TiffError::UnsupportedError(cause) => unsupported(cause),
        TiffError::LimitsExceeded => unsupported("one of its tags is too large"),
        TiffError::FormatError(cause @ TiffFormatError::UnknownPredictor(_)) => unsupported(cause),
        other => damaged(other),
    }
}

fn unsupported(what: impl std::fmt::Display) -> String {
    unreadable("TIFF", what, "gdal_translate -b 1 -ot Float32 makes one that can")
}

impl Layout {
    pub fn of(decoder: &mut Decoder<&mut dyn Input>, size: [usize; 2]) -> Result<Self, String> {
        let mut first = |tag: Tag| {
            let values = decoder.find_tag_unsigned_vec::<u16>(tag).map_err(refusal)?;
            Ok::<_, String>(values.and_then(|values| values.first().copied()).unwrap_or(1))
        };
        let (kind, bits) = match (first(Tag::SampleFormat)?, first(Tag::BitsPerSample)?) {
            (1 | 4, bits @ (1..=56 | 64)) => (Kind::Unsigned, bits),
            (2, bits @ (1..=56 | 64)) => (Kind::Signed, bits),
            (3, bits @ (16 | 24 | 32 | 64)) => (Kind::Float, bits),
            (format, bits) => return Err(unsupported(format!("{bits}-bit samples of format {format}"))),
        };
        let unpack = unpacker(first(Tag::Compression)?).map_err(|name| unsupported(format!("{name} compression")))?;
        let predictor = first(Tag::Predictor)?;
        if predictor != 1 && !bits.is_multiple_of(8) {
            return Err(unsupported(format!("a predictor with {bits}-bit samples")));
        }
        let has_reversed_bits = first(Tag::FillOrder)? == 2;
        if !matches!(first(Tag::PhotometricInterpretation)?, 1 | 2 | MASK) {
            return Err(unsupported("colours that are neither grey from black nor RGB"));
        }
        let band_count = usize::from(first(Tag::SamplesPerPixel)?).max(1);
        let bands = if first(Tag::PlanarConfiguration)? == 2 { 1 } else { band_count };
        let (chunk_width, chunk_height) = decoder.chunk_dimensions();
        let is_strip = decoder.get_chunk_type() == ChunkType::Strip;
        let chunk_rows = (chunk_height as usize).min(if is_strip { size[1] } else { usize::MAX });
        let is_big = decoder.byte_order() == tiff::tags::ByteOrder::BigEndian;
        let byte_order = if is_big { ByteOrder::Big } else { ByteOrder::Little };
        let coding = Coding {
            unpack,
            predictor,
            byte_order,
            columns: chunk_width as usize,
            bands,
            bits: bits.into(),
            has_reversed_bits,
        };
        let layout = Self { size, kind, band_count, chunk_rows, coding };
        if !(1..=((size[0] * size[1]).saturating_mul(64)).max(1 << 26)).contains(&layout.chunk_bytes()) {
            return Err(damaged(format!(
                "its strips or tiles have {chunk_width}×{chunk_height} cells of {band_count} bands"
            )));
        }
        Ok(layout)
    }

    /// Calls `put` with each cell, each index into `bands`, and the value, if the file holds one.
    pub fn read(
        &self,
        decoder: &mut Decoder<&mut dyn Input>,
        bands: &[usize],
        mut put: impl FnMut(usize, usize, Option<f32>),
    ) -> Result<(), String> {
        let tags = match decoder.get_chunk_type() {
            ChunkType::Strip => [Tag::StripOffsets, Tag::StripByteCounts],
            ChunkType::Tile => [Tag::TileOffsets, Tag::TileByteCounts],
        };
        let [offsets, lengths] = tags.map(|tag| decoder.get_tag_u64_vec(tag).map_err(refusal));
        let mut places = offsets?.into_iter().zip(lengths?);

        let ([width, height], coding, mut chunk) = (self.size, &self.coding, Vec::new());
        let corners = (0..height)
            .step_by(self.chunk_rows)
            .flat_map(|top| (0..width).step_by(coding.columns).map(move |left| (top, left)));
        // Either all bands are in each chunk, or each has chunks of its own.
        for first_band in (0..=bands.iter().copied().max().unwrap_or_default()).step_by(coding.bands) {
            let own =
                bands.iter().enumerate().filter(|(_, band)| (first_band..first_band + coding.bands).contains(band));
            let own: Vec<_> = own.map(|(index, band)| (index, band - first_band)).collect();
            for (top, left) in corners.clone() {
                let (offset, length) = places.next().ok_or_else(|| damaged("it lists too few strips or tiles"))?;
                let [columns, rows] = [coding.columns.min(width - left), self.chunk_rows.min(height - top)];
                // GDAL leaves out a chunk that has no data.
                if length > 0 && !own.is_empty() {
                    decoder.goto_offset_u64(offset).map_err(damaged)?;
                    coding.read(&mut decoder.inner().take(length), rows, &mut chunk)?;
                }
                for &(index, band) in &own {
                    for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
                        let bits = || coding.sample(&chunk[row * coding.row_bytes()..], column * coding.bands + band);
                        put((top + row) * width + left + column, index, (length > 0).then(|| self.value(bits())));
                    }
                }
            }
        }
        Ok(())
    }

    pub fn chunk_bytes(&self) -> usize {
        self.coding.row_bytes().saturating_mul(self.chunk_rows)
    }

    fn value(&self, bits: u64) -> f32 {
        let spare = 64 - self.coding.bits;
        match (self.kind, self.coding.bits) {
            (Kind::Unsigned, _) => bits as f32,
            (Kind::Signed, _) => ((bits << spare) as i64 >> spare) as f32,
            (Kind::Float, 16) => exr::prelude::f16::from_bits(bits as u16).to_f32(),
            (Kind::Float, 24) => float_of_24_bits(bits as u32),
            (Kind::Float, 32) => f32::from_bits(bits as u32),
            (Kind::Float, _) => f64::from_bits(bits) as f32,
        }
    }
}

/// It has a sign, 7 bits of exponent and 16 of fraction. Numbers below 2^−62 become 0.
fn float_of_24_bits(bits: u32) -> f32 {
    match bits >> 16 & 0x7F {
        0 => 0.0,
        0x7F => f32::NAN,
        exponent => f32::from_bits(bits >> 23 << 31 | (exponent + 64) << 23 | (bits & 0xFFFF) << 7),
    }
}
