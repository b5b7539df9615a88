//! TIFF and BigTIFF: some bands of the first image, and what marks its holes.

use super::geo_keys::Keys;
use super::geo_tags::{self, Notes};
use super::tiff_image::{Kind, Layout, refusal};
use crate::doubts::roughness_both_ways;
use crate::header::Format;
use crate::samples::Samples;
use crate::{Channel, Header, Input, Options};
use tiff::TiffError;
use tiff::decoder::Decoder;
use tiff::tags::Tag;

const MOST_CHANNELS: usize = 4;

pub fn header(file: &mut dyn Input, options: &Options) -> Result<Header, String> {
    let mut decoder = Decoder::new(file).map_err(refusal)?;
    let mut header = Header::new(Format::Tiff, size(&mut decoder)?, "")?;
    let layout = Layout::of(&mut decoder, header.size)?;
    let (keys, notes, bits) = (Keys::of(&mut decoder), Notes::of(&mut decoder), layout.coding.bits);
    let is_geographic = geo_tags::read_place(&mut decoder, &keys, &notes, &mut header);
    let is_picture =
        layout.kind == Kind::Unsigned && bits <= 16 && (!is_geographic || (bits <= 8 && layout.band_count >= 3));
    header.numbers = match layout.kind {
        _ if is_picture => format!("{bits}-bit shades"),
        Kind::Float => format!("{bits}-bit floats"),
        Kind::Signed | Kind::Unsigned => format!("{bits}-bit whole numbers"),
    };
    header.white = is_picture.then(|| ((1 << bits) - 1) as f32);

    let descriptions = (0..layout.band_count.min(256)).map(|band| notes.description(band).to_owned());
    header.band_names = descriptions.collect();
    let by_number =
        |wanted: &str| wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&band| band < layout.band_count);
    // A colour stands for a band's place, whatever the bands are called.
    let wanted = options.channel.as_deref().filter(|wanted| Channel::called(wanted).is_none());
    let named = wanted.and_then(|wanted| header.band_called(wanted).or(by_number(wanted)));
    header.choose_bands(named, (0..layout.band_count.min(MOST_CHANNELS)).collect());
    let by_colour = || header.index_of(Channel::called(options.channel.as_deref()?)?);
    let band = named.or_else(by_colour).unwrap_or_default();
    geo_tags::read_meaning(&keys, &notes, band, &mut header);

    header.alpha_band = alpha_band(&mut decoder, layout.band_count)
        .filter(|&alpha| alpha != band && (is_geographic || !is_picture || options.makes_heights_real()));
    match find_mask(&mut decoder, header.size) {
        Ok(has_mask) => header.has_mask = has_mask,
        Err(cause) => header.oddities.push(format!("a mask of its holes may be lost, since {cause}")),
    }
    header.bytes_per_cell = 4 * header.channel_count + 1 + layout.chunk_bytes().div_ceil(header.cell_count());
    Ok(header)
}

pub fn samples(file: &mut dyn Input, header: &Header) -> Result<Samples, String> {
    let mut decoder = Decoder::new(file).map_err(refusal)?;
    let layout = Layout::of(&mut decoder, header.size)?;
    let mut samples = Samples::floats(header.cell_count(), header.channel_count);
    let bands: Vec<usize> = header.bands.iter().copied().chain(header.alpha_band).collect();
    layout.read(&mut decoder, &bands, |cell, channel, value| {
        if channel < header.channel_count {
            samples.set(cell, channel, value.or(header.no_data).unwrap_or_default());
        } else if value.unwrap_or_default() == 0.0 {
            samples.mark_hole(cell);
        }
    })?;
    if (layout.kind, layout.coding.bits) == (Kind::Unsigned, 24) {
        order_bytes_of_24_bits(header, &mut samples);
    }
    if header.has_mask && find_mask(&mut decoder, header.size)? {
        mark_holes(&mut decoder, header.size, &mut samples)?;
    }
    Ok(samples)
}

/// GDAL may keep a mask in a TIFF of its own.
pub fn apply_mask_file(file: &mut dyn Input, header: &Header, samples: &mut Samples) -> Result<(), String> {
    let mut decoder = Decoder::new(file).map_err(refusal)?;
    if size(&mut decoder)? != header.size {
        return Err("it is of another size".into());
    }
    mark_holes(&mut decoder, header.size, samples)
}

fn size(decoder: &mut Decoder<&mut dyn Input>) -> Result<[usize; 2], String> {
    let (width, height) = decoder.dimensions().map_err(refusal)?;
    Ok([width as usize, height as usize])
}

/// The tag tells what each band beyond the colours is: 1 and 2 are kinds of alpha.
fn alpha_band(decoder: &mut Decoder<&mut dyn Input>, band_count: usize) -> Option<usize> {
    let extras = decoder.find_tag_unsigned_vec::<u16>(Tag::ExtraSamples).ok()??;
    Some(band_count.checked_sub(extras.len())? + extras.iter().position(|extra| matches!(extra, 1 | 2))?)
}

/// Goes on to the image that is the first one's mask, if there is one. Overviews may come before it.
fn find_mask(decoder: &mut Decoder<&mut dyn Input>, own_size: [usize; 2]) -> Result<bool, String> {
    const MASK_AT_FULL_SIZE: u32 = 4;
    const MOST_IMAGES: usize = 64;
    for _ in 0..MOST_IMAGES {
        if !decoder.more_images() {
            break;
        }
        match decoder.next_image() {
            Err(TiffError::UnsupportedError(_)) => continue,
            other => other.map_err(refusal)?,
        }
        match decoder.find_tag_unsigned::<u32>(Tag::NewSubfileType).ok().flatten().unwrap_or_default() {
            MASK_AT_FULL_SIZE if size(decoder)? == own_size => return Ok(true),
            // Another page, with a mask of its own.
            0 | 2 => break,
            _ => {}
        }
    }
    Ok(false)
}

fn mark_holes(decoder: &mut Decoder<&mut dyn Input>, size: [usize; 2], samples: &mut Samples) -> Result<(), String> {
    Layout::of(decoder, size)?.read(decoder, &[0], |cell, _, value| {
        if value.unwrap_or_default() == 0.0 {
            samples.mark_hole(cell);
        }
    })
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
