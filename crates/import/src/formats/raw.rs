//! Files that are little or nothing but their cells.

use crate::header::Format;
use crate::samples::{Number, Samples};
use crate::{ByteOrder, Header, Input, Request, damaged, earth};
use std::io::SeekFrom;

const TILER_HEADER_BYTES: usize = 16;

/// `None` if `extension` is not that of such a file.
pub fn header(
    name: &str,
    extension: &str,
    start: &[u8],
    length: usize,
    request: &Request,
) -> Option<Result<Header, String>> {
    let of = |number: Number| size(length, number, request).and_then(|size| grid(size, number));
    Some(match extension {
        "heightmap" => match tiler_size(start, length) {
            Some(size) => grid(size, Number::U8).map(|header| Header { format: Format::Tiler, ..header }),
            None => of(Number::U8),
        },
        "r16" => of(Number::U16),
        "f32" | "r32" => of(Number::F32),
        "raw" => of(Number::U16).or_else(|error| of(Number::U8).or(of(Number::F32)).map_err(|_| error)),
        "hgt" => {
            // Far from the equator, a tile has only every second column.
            let likely_size = Some([1801, 3601]).filter(|_| length == 2 * 1801 * 3601);
            size(length, Number::I16, &Request { likely_size, ..*request }).and_then(|size| srtm(name, size))
        }
        _ => return None,
    })
}

pub fn samples(file: &mut dyn Input, header: &Header) -> Result<Samples, String> {
    let (number, usual_order, first_byte) = match header.format {
        Format::Raw(number) => (number, ByteOrder::Little, 0),
        Format::Hgt => (Number::I16, ByteOrder::Big, 0),
        _ => (Number::U8, ByteOrder::Little, TILER_HEADER_BYTES),
    };
    let mut bytes = vec![0; header.cell_count() * number.bytes()];
    file.seek(SeekFrom::Start(first_byte as u64)).and_then(|_| file.read_exact(&mut bytes)).map_err(damaged)?;
    Ok(Samples { bytes, number, byte_order: header.request.byte_order.unwrap_or(usual_order), channel_count: 1 })
}

fn grid(size: [usize; 2], number: Number) -> Result<Header, String> {
    let (numbers, white) = match number {
        Number::U8 => ("8-bit shades", Some(255.0)),
        Number::U16 => ("16-bit shades", Some(65535.0)),
        Number::I16 => ("16-bit whole numbers", None),
        Number::F32 => ("32-bit floats", None),
    };
    Ok(Header { white, bytes_per_cell: number.bytes(), ..Header::new(Format::Raw(number), size, numbers)? })
}

/// One degree each way, with its borders. Its name tells its south-west corner.
fn srtm(name: &str, size: [usize; 2]) -> Result<Header, String> {
    let mut header = Header { format: Format::Hgt, no_data: Some(-32768.0), ..grid(size, Number::I16)? };
    let latitude =
        name.rsplit('/').next().unwrap_or_default().to_ascii_uppercase().as_bytes().windows(4).find_map(|part| {
            let &[side @ (b'N' | b'S'), tens @ b'0'..=b'9', ones @ b'0'..=b'9', b'E' | b'W' | b'_'] = part else {
                return None;
            };
            let degrees = f64::from((tens - b'0') * 10 + ones - b'0');
            Some(0.5 + if side == b'N' { degrees } else { -degrees })
        });
    if latitude.is_none() {
        header.oddities.push(
            "its name tells no latitude, as N46E007.hgt would, so its cells are as wide as on the equator".into(),
        );
    }
    let degrees = size.map(|count| 1.0 / (count - 1).max(1) as f64);
    Ok(Header { cell_size: Some(earth::cell_at_latitude(degrees, latitude.unwrap_or_default())), ..header })
}

/// The size in the header, if the file's length bears it out.
fn tiler_size(start: &[u8], length: usize) -> Option<[usize; 2]> {
    let [width, height] = start.as_chunks().0.first_chunk()?.map(|bytes| u32::from_le_bytes(bytes) as usize);
    let cell_bytes = length.checked_sub(TILER_HEADER_BYTES).filter(|&bytes| bytes > 0)?;
    (width.checked_mul(height)?.checked_mul(2)? == cell_bytes).then_some([width, height])
}

fn size(length: usize, number: Number, request: &Request) -> Result<[usize; 2], String> {
    let (cell_bytes, cell_count) = (number.bytes(), length / number.bytes());
    let size = match (request.size, request.likely_size) {
        ([Some(width), height], _) => [width, height.unwrap_or(cell_count / width.max(1))],
        ([None, Some(height)], _) => [cell_count / height.max(1), height],
        (_, Some(likely)) if likely[0].checked_mul(likely[1]) == Some(cell_count) => likely,
        _ => [cell_count.isqrt(); 2],
    };
    if length > 0 && size[0].saturating_mul(size[1]).saturating_mul(cell_bytes) == length {
        return Ok(size);
    }
    let expected = match (request.size, request.likely_size) {
        ([None, None], None) => "a square",
        ([None, None], Some(_)) => "the map's size or a square",
        _ => "the stage's width and height",
    };
    Err(format!(
        "its {length} bytes, at {cell_bytes} a cell, do not fit {expected}; give its width and height, or check that it is whole"
    ))
}
