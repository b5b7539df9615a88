//! A job that runs, but probably not as meant, says so.

use crate::support::*;
use serde_json::json;

fn complaints(keys: serde_json::Value, output: &str) -> String {
    let workshop = Workshop::new();
    workshop.write("job.json", job_text(keys));
    let run = workshop.engine(&format!("--job-file job.json --output-file {output}")).success();
    String::from_utf8_lossy(&run.get_output().stderr).into()
}

#[test]
fn a_flat_map_and_chunks_that_will_not_meet_get_a_warning() {
    for (keys, says) in [
        (json!({ "pipeline": ["hydraulic_erosion"] }), ["flat", "every height is 0"]),
        (json!({ "fault_line_iteration_count": 0 }), ["flat", "every byte 128"]),
        (json!({ "normalize": { "min": 5000, "max": 6000 } }), ["flat", "normalize spans 5000 to 6000"]),
        (json!({ "pipeline": ["noise"], "normalize": { "min": -900, "max": -800 } }), ["flat", "every byte 255"]),
        (json!({ "pipeline": ["noise", "smooth"], "world": { "origin": [0, 0] } }), ["smooth", "will not meet"]),
    ] {
        assert_says(&complaints(keys, "map.heightmap"), &says);
    }
    for keys in [json!({ "width": 1, "height": 1 }), json!({ "pipeline": ["noise"], "world": { "origin": [0, 0] } })] {
        assert_eq!(complaints(keys, "map.heightmap"), "");
    }
}

#[test]
fn keys_that_need_playable_or_that_it_overrules_get_a_warning() {
    assert_says(&complaints(json!({ "exports": ["starts"] }), "map.heightmap"), &["starts is empty", "playable"]);
    let marked = json!({ "pipeline": ["noise", { "stage": "rivers", "mark_water": true }, "playable"] });
    assert_says(&complaints(marked, "map.heightmap"), &["mark_water has no effect"]);
}

#[test]
fn an_output_that_is_called_like_an_export_gets_a_warning() {
    assert_says(&complaints(json!({}), "map.PNG"), &["raw bytes", "--export png16"]);
    assert_says(&complaints(json!({}), "map.r16"), &["raw8", "--export r16"]);
    assert_eq!(complaints(json!({}), "map.bin"), "");
}

#[test]
#[cfg(unix)]
fn file_names_that_are_not_utf8_keep_their_letters() {
    use heightmap_engine::{Job, ReadOptions};
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;
    for (name, id) in [(&b"caf\xE9.json"[..], "café"), (b"caf\xE8.json", "cafè")] {
        let options = ReadOptions::default().for_file(OsStr::from_bytes(name).as_ref());
        let job = Job::parse_with(r#"{"test": 1}"#, &options).unwrap();
        assert_eq!(job.id(), id);
        assert_says(&job.warnings()[0], &["Windows-1252"]);
    }
}

#[test]
fn a_preset_in_a_world_of_quite_another_size_says_what_to_set() {
    let sized = |preset: &str, side: f64| json!({ "preset": preset, "world": { "size": [side, side] } });
    for (preset, side) in [("alps", 2e5), ("mainland", 4e6)] {
        assert_says(&complaints(sized(preset, side), "map.heightmap"), &["world.size", preset, "set at most"]);
    }
    for (preset, side) in [("alps", 3e4), ("high_island", 5e4), ("continents", 4e6)] {
        assert_eq!(complaints(sized(preset, side), "map.heightmap"), "");
    }
    let mut tiny = sized("high_island", 500.0);
    let said = complaints(tiny.clone(), "map.heightmap");
    assert_says(&said, &["world.size", "median slope of 8"]);
    let advice: serde_json::Value = serde_json::from_str(&said[said.find('{').unwrap()..]).unwrap();
    tiny["pipeline"] = json!([advice]);
    assert_eq!(complaints(tiny, "map.heightmap"), "");
}

#[test]
fn no_preset_gets_a_warning() {
    for (preset, _) in heightmap_engine::presets() {
        let (job, control) = (job(json!({ "preset": preset })), heightmap_engine::Control::default());
        job.generate_with(&control).unwrap();
        assert_eq!([job.warnings(), &control.warnings()].concat().join(""), "", "{preset}");
    }
}
