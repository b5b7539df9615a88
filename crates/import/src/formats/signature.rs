//! What a file's first bytes tell of its format.

use super::{asc, bmp};
use crate::header::Format;

const KNOWN: &str = "a .png, .jpg, .bmp, .tif, .exr, .asc, .hgt, .heightmap, .r16, .raw, .f32 or .r32";

pub fn format(start: &[u8]) -> Option<Format> {
    match start {
        [0x89, b'P', b'N', b'G', ..] => Some(Format::Png),
        [0xFF, 0xD8, 0xFF, ..] => Some(Format::Jpeg),
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Some(Format::Tiff),
        [0x76, 0x2F, 0x31, 0x01, ..] => Some(Format::Exr),
        _ if bmp::starts(start) => Some(Format::Bmp),
        _ => asc::starts(start).then_some(Format::Asc),
    }
}

/// Why a file of no format of ours is refused. It may be a sound one of another, under a wrong name.
pub fn refusal(extension: &str, start: &[u8]) -> String {
    const ARCHIVES: [&[u8]; 7] =
        [b"PK\x03\x04", b"\x1F\x8B", b"7z\xBC\xAF", b"BZh", b"\xFD7zXZ", b"\x28\xB5\x2F\xFD", b"Rar!"];
    const OTHERS: [(usize, &[u8], &str); 16] = [
        (0, b"GIF8", "GIF"),
        (8, b"WEBP", "WebP"),
        (4, b"jP  ", "JPEG 2000"),
        (0, b"\xFF\x4F\xFF\x51", "JPEG 2000"),
        (4, b"JXL ", "JPEG XL"),
        (0, b"\xFF\x0A", "JPEG XL"),
        (4, b"ftyp", "AVIF or HEIF"),
        (0, b"8BPS", "Photoshop"),
        (0, b"DDS ", "DDS"),
        (0, b"P5", "PGM"),
        (0, b"CDF", "netCDF"),
        (0, b"\x89HDF", "HDF5 or netCDF"),
        (0, b"EHFA", "Erdas Imagine"),
        (0, b"SQLite", "GeoPackage or MBTiles"),
        (0, b"LASF", "LAS"),
        (0, b"<", "HTML or XML"),
    ];
    let other = OTHERS.iter().find(|(at, mark, _)| start.get(*at..).is_some_and(|rest| rest.starts_with(mark)));
    if ARCHIVES.iter().any(|mark| start.starts_with(mark)) {
        "it is a compressed archive, but no plain .zip or .gz of a map; unpack it first".into()
    } else if let Some((.., name)) = other {
        format!("its format is {name}, which cannot be read; allowed: {KNOWN}")
    } else if ["png", "jpg", "jpeg", "bmp", "tif", "tiff", "exr", "asc"].contains(&extension) {
        format!("it is damaged, or is no .{extension} file; allowed: {KNOWN}")
    } else {
        format!("its format is not known; allowed: {KNOWN}")
    }
}
