//! Job files as people write them, and the limits.

use crate::support::*;
use heightmap_engine::{ByteSize, Job, ReadOptions};
use proptest::prelude::*;
use serde_json::{Value, json};

const CLEAN: &str = r#"{"job_id": "café 7", "width": 256, "height": 9, "seed": 18446744073709551615,
    "metadata": {"a": ["}"]}, "pipeline": [{"stage": "noise", "noise_type": "ridged_multi", "frequency": 0.5}]}"#;

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn every_way_of_saving_or_spelling_gives_the_same_job() {
    let marked = format!("\u{feff}{CLEAN}");
    let encodings = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        CLEAN.chars().map(|letter| letter as u8).collect(),
    ];
    let spellings = [
        ("\n", "\r\n"),
        ("\n", " // why\n /* and\n why */"),
        ("0.5}]", "0.5,},],"),
        ("256", "256.0"),
        ("256", "\" 256 \""),
        ("256", "2.56e2"),
        ("0.5", "\".5\""),
        ("18446744073709551615", "\"18446744073709551615\""),
        ("\"width\"", "\" mapWidthInCells \""),
        ("\"seed\"", "\"RANDOM-SEED\""),
        ("ridged_multi", "RidgedMulti"),
        ("\"stage\": \"noise\"", "\"octaves\": null, \"Stage\": \" Noise\""),
        ("café 7", " café 7 "),
        ("\"height\": 9", "\"height\": 9, \"format\": null, \"producer\": {\"x\": 1}"),
    ];
    let expected = Job::parse(CLEAN).unwrap().to_json();
    for bytes in encodings.into_iter().chain(spellings.map(|(from, to)| CLEAN.replace(from, to).into_bytes())) {
        assert_eq!(Job::parse(&bytes).unwrap().to_json(), expected, "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn a_file_cut_anywhere_is_unfinished_and_a_broken_one_is_not() {
    for whole in [format!("\u{feff}/* }} */{CLEAN}").into_bytes(), utf16(&format!("\u{feff}{CLEAN}"), u16::to_le_bytes)]
    {
        for length in 0..whole.len() {
            assert!(Job::parse(&whole[..length]).unwrap_err().is_unfinished(), "{length}");
        }
    }
    let error = Job::parse("{\n  \"width\": 5 \"height\": 5}").unwrap_err();
    assert!(!error.is_unfinished());
    assert_says(&error.to_string(), &["line 2, column", "comma"]);
    // In Shift JIS, the second byte of a character can be a backslash.
    assert_says(&Job::parse(b"{\"comment\": \"\x83\\ \"}").unwrap_err().to_string(), &["save it as UTF-8"]);
}

#[test]
fn defaults_come_from_the_files_name() {
    let job = Job::parse_with(
        r#"{"test": "job_002", "sent_by": "me"}"#,
        &ReadOptions::default().for_file("in/a.JSON".as_ref()),
    )
    .unwrap();
    assert_eq!(
        (job.id(), job.seed(), job.width_in_cells(), job.height_in_cells()),
        ("a", 0xAF63_DC4C_8601_EC8C, 256, 256)
    );
    assert_eq!(job.warnings(), ["the unknown key \"sent_by\" is ignored"]);
    assert_eq!(Job::parse(r#"{"job_id": 42, "test": 1}"#).unwrap().id(), "42");
}

#[test]
fn a_refusal_names_the_path_the_value_and_what_is_allowed() {
    let stage = |stage: Value| json!({ "pipeline": ["clamp", "clamp", stage] });
    for (keys, says) in [
        (stage(json!({ "stage": "noise", "octaves": 25 })), &["pipeline[2].octaves", "25", "1 to 24"][..]),
        (stage(json!({ "stage": "noise", "frequency": "NaN" })), &["pipeline[2].frequency", "NaN", "1000"]),
        (stage(json!({ "stage": "noise", "colour": 1 })), &["pipeline[2].colour", "unknown key", "noise_type"]),
        (stage(json!({ "stage": "nosie" })), &["pipeline[2].stage", "did you mean \"noise\""]),
        (stage(json!({ "octaves": 3 })), &["pipeline[2].stage", "fault_lines"]),
        (
            stage(json!({ "stage": "layers", "layers": [{ "weight_min": 11 }] })),
            &["pipeline[2].layers[0].weight_min", "-10 to 10"],
        ),
        (stage(json!({ "stage": "layers", "surface": "sphere" })), &["pipeline[2].surface", "only stage"]),
        (stage(json!({ "stage": "remap", "min": 200 })), &["pipeline[2].min", "below max"]),
        (stage(json!({ "stage": "biomes", "biome_count": 2 })), &["pipeline[2].biome_count", "allowed: 4"]),
        (
            stage(json!({ "stage": "template", "script": ["Smooth", "Add 5x"] })),
            &["pipeline[2].script", "line 2, column 5"],
        ),
        (stage(json!({ "stage": "template", "name": "atoll", "script": "Smooth" })), &["a name or a script"]),
        (json!({ "random_sed": 1 }), &["random_sed", "did you mean \"random_seed\""]),
        (json!({ "RandomSeed": 1 }), &["random_seed", "twice"]),
        (json!({ "width": 2.5 }), &["map_width_in_cells", "2.5", "whole number"]),
        (json!({ "height": -4 }), &["map_height_in_cells", "-4"]),
        (json!({ "height": null }), &["map_height_in_cells", "missing"]),
        (json!({ "seed": 1e19 }), &["random_seed", "exactly"]),
        (json!({ "seed": "18446744073709551616" }), &["random_seed", "18446744073709551615"]),
        (json!({ "preset": "full", "pipeline": [{ "stage": "remap", "min": 200 }] }), &["pipeline[0].min"]),
        (json!({ "preset": "planet", "pipeline": ["noise"] }), &["preset.surface", "only stage"]),
        (json!({ "normalize": { "min": 3, "max": 1 } }), &["normalize.min", "below max"]),
        (json!({ "window": { "width": 2, "height": 2 } }), &["pipeline[0]", "fault_lines", "local"]),
        (json!({ "pipeline": ["noise"], "window": { "x": 60, "width": 5, "height": 2 } }), &["window", "65", "64"]),
        (
            json!({ "pipeline": ["noise"], "normalize": "min_max", "window": { "width": 2, "height": 2 } }),
            &["normalize", "seams"],
        ),
        (json!({ "exports": ["r16", { "kind": "r16", "flip_y": true }] }), &["exports[1]", "twice"]),
        (
            json!({ "exports": [{ "kind": "glb", "color_rules": [{ "color": "red" }] }] }),
            &["exports[0].color_rules[0].color"],
        ),
    ] {
        assert_says(&refusal(keys), says);
    }
    for id in ["../up", "a/b", ".hidden", "two\nlines", "", &"x".repeat(201)] {
        let message = refusal(json!({ "job_id": id }));
        assert!(message.starts_with("job_id: ") && !message.contains('\n'), "{message}");
    }
}

#[test]
fn every_limit_is_named() {
    let multiply = json!({ "stage": "noise", "height_scale": 1e6, "blend": "multiply" });
    for (keys, says) in [
        (json!({ "comment": "x".repeat(1 << 20) }), "1 MiB"),
        (json!({ "width": 65_537 }), "65536"),
        (json!({ "width": 65_536, "height": 16_385 }), "2^30"),
        (json!({ "width": (1 << 24) + 1, "pipeline": ["noise"], "window": { "width": 2, "height": 2 } }), "16777216"),
        (json!({ "fault_line_iteration_count": 1_000_001 }), "1000000"),
        (json!({ "pipeline": vec!["clamp"; 65] }), "1 to 64"),
        (
            json!({ "width": 4096, "height": 4096, "pipeline": [{ "stage": "fluvial_erosion", "iteration_count": 100_000 }] }),
            "6 hours",
        ),
        (json!({ "pipeline": ["noise", multiply, multiply] }), "1e12"),
        (json!({ "width": 1, "exports": ["glb"] }), "one vertex wide"),
        (json!({ "exports": [{ "kind": "glb", "resolution": 8000 }] }), "4 GiB"),
        (json!({ "width": 999, "height": 999, "exports": [{ "kind": "tiles", "size": 2 }] }), "65536"),
    ] {
        assert_says(&refusal(keys), &[says]);
    }
    let options = ReadOptions::default().with_memory_limit(ByteSize(1 << 20));
    let error = Job::parse_with(job_text(json!({ "width": 2000, "height": 2000, "pipeline": ["noise"] })), &options)
        .unwrap_err();
    assert_says(&error.to_string(), &["1.0 MiB", "--memory-limit"]);
    assert_says(&Job::parse("[".repeat(100_000) + "}").unwrap_err().to_string(), &["depth"]);
}

fn numbers_in<'a>(value: &'a mut Value, found: &mut Vec<&'a mut Value>) {
    match value {
        Value::Number(_) => found.push(value),
        Value::Array(items) => items.iter_mut().for_each(|item| numbers_in(item, found)),
        Value::Object(entries) => entries.values_mut().for_each(|item| numbers_in(item, found)),
        _ => {}
    }
}

fn assert_refused_or_runs(bytes: &[u8]) {
    if let Ok(job) = Job::parse(bytes)
        && job.estimated_time().as_millis() < 60
    {
        assert!(job.generate().unwrap().heights().iter().all(|height| height.is_finite()), "{}", job.to_json());
        job.write_file(&Workshop::new().path("map.heightmap"), None, &Default::default()).unwrap();
    }
}

fn any_stage() -> impl Strategy<Value = Value> {
    let names = "fault_lines noise biomes layers remap terrace smooth island thermal_erosion hydraulic_erosion fluvial_erosion fill_depressions rivers group curve flatten strata";
    let masks = [
        json!({ "circle": { "center": [1, 1], "radius": 3, "roughness": 0.5 }, "slope": [0, 60], "noise": { "size": 4 } }),
        json!([{ "polygon": { "points": [[0, 0], [5, 1], [2, 4]], "falloff": 2 } }, { "flow": { "from": 2, "falloff": 1 } }]),
        json!({ "shore_distance": [-2, 2], "curvature": { "to": 1, "falloff": 1 }, "line": { "points": [[0, 0], [1, 1]], "width": 4 } }),
    ];
    let more = [
        json!({ "stage": "template", "cell_count": 500 }),
        json!({ "stage": "smooth", "preserve_edges": true }),
        json!({ "stage": "road", "points": [[0, 0], ["100%", "100%"], [0, 0]], "width": 2 }),
        json!({ "stage": "curve", "points": [[-1, 3], [0, 0], [2, 9]] }),
    ];
    let more = more.into_iter().chain(masks.map(|mask| json!({ "stage": "noise", "mask": mask })));
    prop::sample::select(names.split(' ').map(Value::from).chain(more).collect::<Vec<_>>())
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn arbitrary_bytes_cause_no_panic(bytes: Vec<u8>, text in r#"[\[\]{}",:\\/*'u0-9a-fé .+\n-]{0,30}"#) {
        assert_refused_or_runs(&bytes);
        assert_refused_or_runs(text.as_bytes());
    }

    #[test]
    fn mutated_jobs_cause_no_panic(edits in prop::collection::vec((any::<prop::sample::Index>(), 0..3usize, any::<Option<u8>>()), 1..4)) {
        let mut bytes = CLEAN.as_bytes().to_vec();
        for (place, removed, inserted) in edits {
            let start = place.index(bytes.len() - 2);
            bytes.splice(start..start + removed, inserted);
        }
        assert_refused_or_runs(&bytes);
    }

    #[test]
    fn extreme_parameters_give_a_refusal_or_finite_heights(
        pipeline in prop::collection::vec(any_stage(), 1..4),
        size in [1..14usize, 1..14],
        export in prop::sample::select(vec!["preview", "meta", "normals", "slope", "flow", "basins", "rivers", "tiles", "glb", "collider", "exr", "mask", "splat", "colors", "roads"]),
        edits in prop::collection::vec(
            (any::<prop::sample::Index>(), prop::sample::select(vec![0.0, 1e-9, 1e-6, 1e-3, 1.0, 2.0, 4.0, 24.0, 89.0, 1e3, 1e6, 1e9, 1e12, -1.0, -1e9])),
            1..4,
        ),
    ) {
        let Ok(job) = Job::parse(job_text(json!({ "width": size[0], "height": size[1], "pipeline": pipeline, "exports": [export] }))) else { return Ok(()) };
        let mut filled: Value = serde_json::from_str(&job.to_json()).unwrap();
        for (place, value) in edits {
            let mut numbers = Vec::new();
            numbers_in(&mut filled, &mut numbers);
            *numbers.swap_remove(place.index(numbers.len())) = value.into();
        }
        assert_refused_or_runs(filled.to_string().as_bytes());
    }
}
