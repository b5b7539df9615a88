//! JPEG, grey or in colour.

use crate::header::Format;
use crate::samples::{Number, Samples};
use crate::{ByteOrder, Header, Input, damaged, unreadable};
use zune_jpeg::JpegDecoder;
use zune_jpeg::errors::DecodeErrors;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

pub fn header(file: &mut dyn Input) -> Result<Header, String> {
    let mut decoder = JpegDecoder::new_with_options(file, options());
    decoder.decode_headers().map_err(refusal)?;
    let header = Header::new(Format::Jpeg, decoder.dimensions().unwrap_or_default().into(), "8-bit shades")?;
    let channel_count = if decoder.input_colorspace() == Some(ColorSpace::Luma) { 1 } else { 3 };
    // A progressive file is held whole, at two bytes a sample.
    Ok(Header { white: Some(255.0), channel_count, bytes_per_cell: 3 * channel_count, ..header })
}

pub fn samples(file: &mut dyn Input, header: &Header) -> Result<Samples, String> {
    require_end(file)?;
    let colours = if header.channel_count == 1 { ColorSpace::Luma } else { ColorSpace::RGB };
    let mut bytes = vec![0; header.cell_count() * header.channel_count];
    let mut decoder = JpegDecoder::new_with_options(file, options().jpeg_set_out_colorspace(colours));
    decoder.decode_into(&mut bytes).map_err(refusal)?;
    Ok(Samples::new(bytes, Number::U8, ByteOrder::Big, header.channel_count))
}

/// Even when it is strict, the decoder makes up the last rows of a file that is cut short.
fn require_end(file: &mut dyn Input) -> Result<(), String> {
    const END_OF_IMAGE: u8 = 0xD9;
    // The headers may hold a thumbnail, with an end of its own.
    JpegDecoder::new_with_options(&mut *file, options()).decode_headers().map_err(damaged)?;
    while file.skip_until(0xFF).map_err(damaged)? > 0 {
        if file.fill_buf().map_err(damaged)?.first() == Some(&END_OF_IMAGE) {
            return file.rewind().map_err(damaged);
        }
    }
    Err(damaged("its picture has no end"))
}

fn refusal(error: DecodeErrors) -> String {
    let cause = error.to_string();
    let is_sound = matches!(error, DecodeErrors::Unsupported(_))
        || ["Unsupported", "Unimplemented", "only parse 8-bit"].iter().any(|words| cause.contains(words));
    if is_sound { unreadable("JPEG", cause.trim(), "save it as a PNG") } else { damaged(cause) }
}

fn options() -> DecoderOptions {
    DecoderOptions::new_safe().set_strict_mode(true).set_max_width(usize::MAX).set_max_height(usize::MAX)
}
