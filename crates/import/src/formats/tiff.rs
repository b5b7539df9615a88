//! TIFF and BigTIFF: up to four bands of the first image, a strip or a tile at a time.

use super::geo_tags;
use super::tiff_chunk::{Coding, unpacker};
use crate::doubts::roughness_both_ways;
use crate::header::Format;
use crate::samples::Samples;
use crate::{ByteOrder, Header, Input, damaged, unreadable};
use std::io::Read;
use tiff::decoder::{ChunkType, Decoder};
use tiff::tags::Tag;
use tiff::{TiffError, TiffFormatError};

const MOST_CHANNELS: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Unsigned,
    Signed,
    Float,
}

struct Layout {
    kind: Kind,
    band_count: usize,
    chunk_rows: usize,
    coding: Coding,
}

pub fn header(file: &mut dyn Input) -> Result<Header, String> {
    let mut decoder = Decoder::new(file).map_err(refusal)?;
    let (width, height) = decoder.dimensions().map_err(refusal)?;
    let mut header = Header::new(Format::Tiff, [width as usize, height as usize], "")?;
    let layout = Layout::of(&mut decoder, &header)?;
    let is_geographic = geo_tags::read(&mut decoder, &mut header);
    let bits = layout.coding.bits;
    let is_picture =
        layout.kind == Kind::Unsigned && bits <= 16 && (!is_geographic || (bits <= 8 && layout.band_count >= 3));
    header.numbers = match layout.kind {
        _ if is_picture => format!("{bits}-bit shades"),
        Kind::Float => format!("{bits}-bit floats"),
        Kind::Signed | Kind::Unsigned => format!("{bits}-bit whole numbers"),
    };
    header.white = is_picture.then(|| ((1 << bits) - 1) as f32);
    header.channel_count = layout.band_count.min(MOST_CHANNELS);
    header.bytes_per_cell = 4 * header.channel_count + layout.chunk_bytes().div_ceil(header.cell_count());
    Ok(header)
}

pub fn samples(file: &mut dyn Input, header: &Header) -> Result<Samples, String> {
    let mut decoder = Decoder::new(file).map_err(refusal)?;
    let layout = Layout::of(&mut decoder, header)?;
    let tags = match decoder.get_chunk_type() {
        ChunkType::Strip => [Tag::StripOffsets, Tag::StripByteCounts],
        ChunkType::Tile => [Tag::TileOffsets, Tag::TileByteCounts],
    };
    let [offsets, lengths] = tags.map(|tag| decoder.get_tag_u64_vec(tag).map_err(refusal));
    let mut places = offsets?.into_iter().zip(lengths?);

    let ([width, height], coding) = (header.size, &layout.coding);
    let corners = (0..height)
        .step_by(layout.chunk_rows)
        .flat_map(|top| (0..width).step_by(coding.columns).map(move |left| (top, left)));
    let (mut samples, mut chunk) = (Samples::floats(header.cell_count(), header.channel_count), Vec::new());
    // Either all bands are in each chunk, or each has chunks of its own.
    for first_band in (0..header.channel_count).step_by(coding.bands) {
        for (top, left) in corners.clone() {
            let (offset, length) = places.next().ok_or_else(|| damaged("it lists too few strips or tiles"))?;
            let [columns, rows] = [coding.columns.min(width - left), layout.chunk_rows.min(height - top)];
            // GDAL leaves out a chunk that has no data.
            if length > 0 {
                decoder.goto_offset_u64(offset).map_err(damaged)?;
                coding.read(&mut decoder.inner().take(length), rows, &mut chunk)?;
            }
            for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
                for band in 0..coding.bands.min(header.channel_count) {
                    let value = if length > 0 {
                        layout.value(coding.sample(&chunk[row * coding.row_bytes()..], column * coding.bands + band))
                    } else {
                        header.no_data.unwrap_or_default()
                    };
                    samples.set((top + row) * width + left + column, first_band + band, value);
                }
            }
        }
    }
    if (layout.kind, coding.bits) == (Kind::Unsigned, 24) {
        order_bytes_of_24_bits(header, &mut samples);
    }
    Ok(samples)
}

/// GDAL stores such numbers back to front, and nothing says which program wrote a file. The wrong order is noise, or
/// has no use for its lowest byte.
fn order_bytes_of_24_bits(header: &Header, samples: &mut Samples) {
    let reversed = |value: f32| ((value as u32).swap_bytes() >> 8) as f32;
    let roughness = |order: &dyn Fn(f32) -> f32| roughness_both_ways(header, |cell| Some(order(samples.get(cell, 0))));
    let is_reversed = match roughness(&|value| value).zip(roughness(&reversed)) {
        Some((own, other)) if own.max(other) > 2.0 * own.min(other) => other < own,
        _ => (0..header.cell_count()).all(|cell| samples.get(cell, 0) % 256.0 == 0.0),
    };
    for cell in (0..header.cell_count()).filter(|_| is_reversed) {
        (0..header.channel_count).for_each(|channel| samples.set(cell, channel, reversed(samples.get(cell, channel))));
    }
}

fn refusal(error: TiffError) -> String {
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
    fn of(decoder: &mut Decoder<&mut dyn Input>, header: &Header) -> Result<Self, String> {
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
        if !matches!(first(Tag::PhotometricInterpretation)?, 1 | 2) {
            return Err(unsupported("colours that are neither grey from black nor RGB"));
        }
        let band_count = usize::from(first(Tag::SamplesPerPixel)?).max(1);
        let bands = if first(Tag::PlanarConfiguration)? == 2 { 1 } else { band_count };
        let (chunk_width, chunk_height) = decoder.chunk_dimensions();
        let is_strip = decoder.get_chunk_type() == ChunkType::Strip;
        let chunk_rows = (chunk_height as usize).min(if is_strip { header.size[1] } else { usize::MAX });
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
        let layout = Self { kind, band_count, chunk_rows, coding };
        if !(1..=(64 * header.cell_count()).max(1 << 26)).contains(&layout.chunk_bytes()) {
            return Err(damaged(format!(
                "its strips or tiles have {chunk_width}×{chunk_height} cells of {band_count} bands"
            )));
        }
        Ok(layout)
    }

    fn chunk_bytes(&self) -> usize {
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
