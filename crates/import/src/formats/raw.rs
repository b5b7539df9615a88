//! Files that are little or nothing but their cells.

use crate::header::Format;
use crate::place::{Placement, Projection, System};
use crate::samples::{Number, Samples, unsigned};
use crate::{ByteOrder, Header, Input, Request, damaged, extension};
use std::io::{Read, SeekFrom};

const TILER_HEADER_BYTES: usize = 16;

/// `None` if `name` is not that of such a file.
pub fn header(
    file: &mut dyn Input,
    name: &str,
    start: &[u8],
    length: usize,
    request: &Request,
) -> Option<Result<Header, String>> {
    let of = |number: Number| size(length, number, request).and_then(|size| grid(size, number));
    Some(match &*extension(name) {
        "heightmap" => match tiler_size(start, length) {
            Some(size) => grid(size, Number::U8).map(|header| Header { format: Format::Tiler, ..header }),
            None => of(Number::U8),
        },
        "r16" => of(Number::U16),
        "f32" | "r32" => of(Number::F32),
        "raw"
            if let Ok(header) = of(Number::F32)
                && holds_floats(file, length) =>
        {
            Ok(header)
        }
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
    Ok(Samples::new(bytes, number, header.request.byte_order.unwrap_or(usual_order), 1))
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

/// The same length may be floats, or two or four times as many shades. Floats are of a likely size, and their leading
/// bytes are unlike those two bytes on, which among shades are a neighbour's.
fn holds_floats(file: &mut dyn Input, length: usize) -> bool {
    const PROBES: usize = 64;
    let mut words: Vec<[u8; 4]> = Vec::new();
    for probe in 0..PROBES {
        let mut bytes = Vec::new();
        let first = SeekFrom::Start((length / 4 / PROBES * probe * 4) as u64);
        if file.seek(first).and_then(|_| file.take(256).read_to_end(&mut bytes)).is_ok() {
            words.extend(bytes.as_chunks().0.iter().filter(|word: &&[u8; 4]| word.iter().any(|&byte| byte != word[0])));
        }
    }
    [ByteOrder::Little, ByteOrder::Big].into_iter().any(|order| {
        let floats =
            words.iter().map(|word| unsigned(word, order) as u32).filter(|&bits| f32::from_bits(bits).abs() < 1e37);
        let (mut count, mut likely, mut unlikeness) = (0, 0, 0);
        for bits in floats {
            count += 1;
            likely += usize::from((1e-7..1e7).contains(&f32::from_bits(bits).abs()));
            unlikeness += usize::from(bits.to_be_bytes()[0].abs_diff(bits.to_be_bytes()[2]));
        }
        16 * count > words.len() && 10 * likely > 9 * count && unlikeness > 24 * count
    })
}

/// One degree each way, with its borders. Its name tells its south-west corner.
fn srtm(name: &str, size: [usize; 2]) -> Result<Header, String> {
    let mut header = Header { format: Format::Hgt, no_data: Some(-32768.0), ..grid(size, Number::I16)? };
    let name = name.rsplit('/').next().unwrap_or_default().to_ascii_uppercase().into_bytes();
    let degrees = |text: &[u8], [positive, negative]: [u8; 2]| {
        let (&side, digits) = text.split_first().filter(|(_, digits)| digits.iter().all(u8::is_ascii_digit))?;
        let degrees: f64 = str::from_utf8(digits).ok()?.parse().ok()?;
        (side == positive).then_some(degrees).or((side == negative).then_some(-degrees))
    };
    let south = name.windows(4).filter(|part| b"EW_".contains(&part[3])).find_map(|part| degrees(&part[..3], *b"NS"));
    let west = name.windows(4).find_map(|part| degrees(part, *b"EW"));
    if south.is_none() {
        header.oddities.push(
            "its name tells no latitude, as N46E007.hgt would, so its cells are as wide as on the equator".into(),
        );
    }
    let ([across, down], middle_y) =
        (size.map(|count| 1.0 / (count - 1).max(1) as f64), south.map_or(0.0, |south| 0.5 + south));
    let corner = [west.unwrap_or_default() - across / 2.0, middle_y + 0.5 + down / 2.0];
    let placement = Placement { middle_y, ..Placement::new(corner, [across, 0.0], [0.0, -down], size) };
    header.tells_place = south.is_some() && west.is_some();
    Ok(Header { placement: Some(placement), system: Some(System::of(Projection::Angles)), ..header })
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
