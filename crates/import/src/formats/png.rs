//! PNG, with palettes and small depths widened to 8 bits.

use crate::header::Format;
use crate::samples::{Number, Samples};
use crate::{ByteOrder, Header, Input, damaged, unreadable};
use png::{BitDepth, Decoder, DecodingError, Reader, Transformations};

pub fn header(file: &mut dyn Input) -> Result<Header, String> {
    let mut decoder = decoder(file);
    let (width, height) = decoder.read_header_info().map_err(refusal)?.size();
    let header = Header::new(Format::Png, [width as usize, height as usize], "")?;
    let (number, channel_count) = layout(&decoder.read_info().map_err(refusal)?);
    let (numbers, white) = if number == Number::U16 { ("16-bit shades", 65535.0) } else { ("8-bit shades", 255.0) };
    let bytes_per_cell = channel_count * number.bytes();
    Ok(Header { numbers: numbers.into(), white: Some(white), channel_count, bytes_per_cell, ..header })
}

pub fn samples(file: &mut dyn Input, header: &Header) -> Result<Samples, String> {
    let mut reader = decoder(file).read_info().map_err(refusal)?;
    let (number, channel_count) = layout(&reader);
    let mut bytes = vec![0; header.cell_count() * header.bytes_per_cell];
    reader.next_frame(&mut bytes).map_err(refusal)?;
    Ok(Samples::new(bytes, number, ByteOrder::Big, channel_count))
}

fn refusal(error: DecodingError) -> String {
    match error {
        DecodingError::LimitsExceeded => unreadable("PNG", "its metadata is too large", "save it without"),
        other => damaged(other),
    }
}

fn decoder(file: &mut dyn Input) -> Decoder<&mut dyn Input> {
    let mut decoder = Decoder::new(file);
    decoder.set_transformations(Transformations::EXPAND);
    decoder
}

fn layout(reader: &Reader<&mut dyn Input>) -> (Number, usize) {
    let (colour, depth) = reader.output_color_type();
    (if depth == BitDepth::Sixteen { Number::U16 } else { Number::U8 }, colour.samples())
}
