//! The six-field job and the two formats.

use crate::plain_fault_lines;
use crate::support::*;
use proptest::prelude::*;
use serde_json::json;

#[test]
fn the_original_engines_bytes_come_out_on_any_number_of_threads() {
    for line in include_str!("fault_lines.txt").lines().skip(1) {
        let [width, height, seed, iterations, expected] = line.split(' ').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let workshop = Workshop::new();
        workshop.write(
            "job.json",
            format!(
                r#"{{"job_id": "vector", "map_width_in_cells": {width}, "map_height_in_cells": {height}, "random_seed": {seed},
                    "fault_line_iteration_count": {iterations}, "requested_at_utc": "2026-01-05T10-11-12Z"}}"#
            ),
        );
        for threads in [1, 5] {
            workshop.engine(&format!("--job-file job.json --output-file out --threads {threads}")).success();
            assert_eq!(sha256(&workshop.read("out")), expected, "{line}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn both_fast_paths_equal_the_plain_loop(
        (width, height) in prop_oneof![(1..200usize, 1..200usize), (1..4usize, 1..3000usize), (30_000..=65_536usize, 1..4usize)],
        seed: u64,
        iterations in 0..120u32,
    ) {
        let keys = json!({ "width": width, "height": height, "seed": seed, "fault_line_iteration_count": iterations });
        let expected = plain_fault_lines::bytes(width, height, seed, iterations);
        prop_assert!(Workshop::with_output(keys.clone()).read("map.heightmap") == expected);
        prop_assert!(terrain(keys).heightmap_bytes() == expected);
    }
}

#[test]
fn the_tiler_format_has_a_header_the_heights_and_the_locked_layers() {
    for pipeline in ["fault_lines", "noise"] {
        let keys = |format| json!({ "width": 700, "height": 400, "seed": u64::MAX - 1, "format": format, "pipeline": [pipeline] });
        let [raw, tiler] = ["raw8", "tiler"].map(|format| Workshop::with_output(keys(format)).read("map.heightmap"));
        let layer = |&byte: &u8| match byte {
            0..=79 => 0,
            80..=159 => 1,
            160..=219 => 2,
            220..=255 => 3,
        };
        let layers: Vec<u8> = raw.iter().map(layer).collect();
        assert!(
            tiler
                == [&700u32.to_le_bytes()[..], &400u32.to_le_bytes(), &(u64::MAX - 1).to_le_bytes(), &raw, &layers]
                    .concat()
        );
        assert!(tiler == terrain(keys("tiler")).heightmap_bytes());
    }
}
