//! Sound files, and ways to damage them.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

/// What every sound file holds.
pub fn ground(column: usize, row: usize) -> f32 {
    (10 + 3 * column + 7 * row) as f32
}

/// With their names, by which they are sorted.
pub fn files_in(folder: &str) -> Vec<(String, Vec<u8>)> {
    let folder = std::fs::read_dir(format!("{}/tests/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let read =
        |entry: std::fs::DirEntry| (entry.file_name().into_string().unwrap(), std::fs::read(entry.path()).unwrap());
    let mut files: Vec<_> = folder.map(|entry| read(entry.unwrap())).collect();
    files.sort();
    files
}

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// A place, a byte and a kind of change.
pub type Change = (Index, u8, u8);

pub fn changes() -> impl Strategy<Value = Vec<Change>> {
    let byte = prop_oneof![any::<u8>(), 0..4u8, Just(0xFF), prop::sample::select(&b"0919e-.[],\" "[..])];
    prop::collection::vec((any::<Index>(), byte, 0..8u8), 1..5)
}

pub fn mutate(bytes: &mut Vec<u8>, changes: Vec<Change>) {
    for (place, byte, kind) in changes {
        // Headers are short, and matter most.
        let place = place.index(if kind < 4 { bytes.len().min(400) } else { bytes.len() });
        match kind {
            6 => bytes.insert(place, byte),
            7 => drop(bytes.remove(place)),
            _ => bytes[place] = byte,
        }
    }
}
