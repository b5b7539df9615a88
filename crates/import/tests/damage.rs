//! No file, however damaged, may cause a panic or claim more than the limits.

mod support;

use heightmap_field::HeightRange;
use heightmap_import::{Header, Heights, Request};
use proptest::prelude::*;
use proptest::sample::Index;
use std::io::Cursor;
use support::{changes, files_in, ground, mutate, seeded};

/// Each holds 20×18 cells of the ground, or 18×18 if it has no header. GDAL, OpenEXR and Pillow wrote those with headers.
fn sound_files() -> Vec<(String, Vec<u8>)> {
    files_in("files")
}

fn read(name: &str, bytes: &[u8]) -> Result<(Header, Heights), String> {
    let header = Header::read(&mut Cursor::new(bytes), name, &Request::default())?;
    assert!(header.cell_count() <= 1 << 28);
    if header.bytes_to_read() > 1 << 22 {
        return Err("it would take long".into());
    }
    let heights = header.heights(&mut Cursor::new(bytes), HeightRange::new(0.0, 255.0))?;
    Ok((header, heights))
}

#[test]
fn every_sound_file_gives_its_heights_whatever_it_is_called() {
    let files = sound_files();
    assert_eq!(files.len(), 23);
    for (name, bytes) in files {
        let (header, found) = read(&name, &bytes).unwrap();
        let expected = |cell: usize| ground(cell % header.size[0], cell / header.size[0]);
        let allowed = if name.ends_with(".jpg") { 2.0 } else { 0.0 };
        assert!(
            found.heights.iter().enumerate().all(|(cell, height)| (height - expected(cell)).abs() <= allowed),
            "{name}"
        );
        assert!(found.doubts.is_empty() && header.size[1] == 18, "{name}");
        for other_name in ["map", "map.png", "map.r16"].into_iter().filter(|_| header.size[0] == 20) {
            assert_eq!(read(other_name, &bytes).unwrap().1.heights, found.heights, "{name}");
        }
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused_or_has_lost_no_height() {
    // Where a file has nothing but cells, its start may be a smaller map.
    for (name, bytes) in sound_files() {
        let (header, whole) = read(&name, &bytes).unwrap();
        for length in 0..bytes.len() - 4 {
            if let Ok((_, found)) = read(&name, &bytes[..length]) {
                assert!(found.heights == whole.heights || header.size[0] == 18, "{name} at {length}");
            }
        }
    }
}

#[test]
fn a_header_that_claims_too_much_is_refused() {
    let refusal = |bytes: &[u8]| Header::read(&mut Cursor::new(bytes), "map", &Request::default()).unwrap_err();
    assert!(refusal(b"ncols 60000 nrows 60000 1 2").contains("2^28"));
    assert!(refusal(b"ncols 1e30 nrows 1e30 1 2").contains("2^28"));
    assert!(refusal(b"ncols 16000 nrows 16000 1 2").contains("cannot hold"));
    let (_, mut jpeg) = sound_files().into_iter().find(|(name, _)| name == "grey.jpg").unwrap();
    let size_at = jpeg.windows(4).position(|bytes| bytes == [0, 18, 0, 20]).unwrap();
    jpeg[size_at..size_at + 4].fill(0xF0);
    assert!(refusal(&jpeg).contains("2^28"));
}

#[test]
fn an_ascii_grid_is_read_as_people_save_it() {
    let plain = "ncols 3\nnrows 2\nxllcorner 5e5\nyllcorner 4e6\ncellsize 2.5\nNODATA_value -1\n1 2.5 3\n4 -1 6\n";
    let utf16: Vec<u8> = format!("\u{feff}{plain}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [
        plain.replace('\n', "\r\n").to_uppercase() + "\u{1a}",
        format!("\u{feff}\n  {}", plain.replace(' ', "\t ").replace('\n', "\r").trim()),
        plain.replace('.', ",").replace("corner", "center").replace("3\n4", "3 4"),
        plain.replace("-1", "nan"),
        plain.replace("NODATA_value -1\n", "").replace("-1", "-9999"),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain([utf16]) {
        let (header, found) = read("map.txt", &bytes).unwrap();
        assert_eq!(
            (header.cell_size, format!("{:?}", found.heights)),
            (Some([2.5; 2]), "[1.0, 2.5, 3.0, 4.0, NaN, 6.0]".into())
        );
    }
    for (text, says) in [
        (plain.replace("4 -1", "4 x"), "line 8: expected a number, found \"x\""),
        (plain.replace(" 6", ""), "it has 5 numbers"),
        (plain.replace(" 6", " 6 7"), "goes on after"),
        (plain.replace("nrows 2\n", ""), "needs nrows"),
    ] {
        let error = read("map.asc", text.as_bytes()).unwrap_err();
        assert!(error.contains(says), "{error}");
    }
}

proptest! {
    #![proptest_config(seeded(8000))]

    #[test]
    fn a_mutated_file_is_refused_or_gives_a_map(file: Index, changes in changes()) {
        static FILES: std::sync::LazyLock<Vec<(String, Vec<u8>)>> = std::sync::LazyLock::new(sound_files);
        let (name, mut bytes) = file.get(&FILES).clone();
        mutate(&mut bytes, changes);
        if let Ok((header, found)) = read(&name, &bytes) {
            prop_assert_eq!(found.heights.len(), header.cell_count());
            prop_assert!(found.heights.iter().all(|height| height.is_nan() || (0.0..=255.0).contains(height)));
        }
    }
}
