//! What a mask does to any stage, and what is said of a wrong one.

use crate::golden::listed;
use crate::support::*;
use heightmap_engine::Control;
use serde_json::{Value, json};

#[test]
fn every_stage_is_mixed_in_by_its_mask_and_keeps_the_other_bits() {
    let workshop = Workshop::new();
    workshop.write("start.r16", (0..2 * 30 * 30).map(|index| (index * index / 7) as u8).collect::<Vec<_>>());
    let run =
        |pipeline: Value| workshop.generate(json!({ "width": 140, "pipeline": pipeline })).unwrap().heights().to_vec();
    let (ground, mask) =
        (json!({ "stage": "noise", "frequency": 0.03 }), json!({ "circle": { "radius": 12, "falloff": 20 } }));
    let (before, weights) = (run(json!([ground])), run(json!([{ "stage": "flatten", "height": 1, "mask": mask }])));
    for name in listed("Stages") {
        let mut stage = match &*name {
            "import" => json!({ "stage": name, "file": "start.r16" }),
            "template" => json!({ "stage": name, "cell_count": 500 }),
            "strata" => json!({ "stage": name, "sea_level": false }),
            "clamp" => json!({ "stage": name, "max": -3 }),
            "flatten" => json!({ "stage": name, "height": 3 }),
            "curve" => json!({ "stage": name, "points": [[0, 1]] }),
            _ => json!({ "stage": name }),
        };
        let after = run(json!([ground, stage]));
        stage["mask"] = mask.clone();
        let mixed = |cell: usize| match weights[cell] {
            0.0 => before[cell],
            1.0 => after[cell],
            weight => before[cell] + (after[cell] - before[cell]) * weight,
        };
        let masked = run(json!([ground, stage]));
        assert!(name == "climate" || (masked != before && masked != after), "{name}");
        assert!((0..masked.len()).all(|cell| masked[cell].to_bits() == mixed(cell).to_bits()), "{name}");
    }
    let zeros = starting_from(
        &[-0.0; 4],
        2,
        json!([{ "stage": "flatten", "height": -0.0 }, { "stage": "noise", "mask": { "invert": true } }]),
    );
    assert!(zeros.heights().iter().all(|height| height.is_sign_negative()));
}

#[test]
fn a_mask_on_a_lone_stage_is_not_skipped() {
    for stage in ["fault_lines", "layers"] {
        let keys = json!({ "pipeline": [{ "stage": stage, "mask": { "rectangle": { "to": ["100%", "50%"] } } }] });
        assert!(
            Workshop::with_output(keys.clone()).read("map.heightmap")[64 * 24..].windows(2).all(|two| two[0] == two[1])
        );
        assert_eq!(terrain(keys).mesh(&Default::default()).unwrap().normals[64 * 40], [0.0, 1.0, 0.0]);
    }
}

#[test]
fn percentages_mean_the_same_at_any_size() {
    let pipeline = json!([
        { "stage": "flatten", "height": 1, "mask": { "circle": { "center": ["30 %", "60%"], "falloff": "20%", "roughness": 1 }, "noise": {} } },
        { "stage": "smooth", "reach": "10%" },
    ]);
    let [small, large] = [81, 241].map(|side| terrain(json!({ "width": side, "height": side, "pipeline": pipeline })));
    assert!(small.height_range().max > 0.3);
    for (cell, height) in small.heights().iter().enumerate() {
        assert!((height - large.heights()[cell / 81 * 3 * 241 + cell % 81 * 3]).abs() < 0.05, "{cell}");
    }
}

#[test]
fn masked_rivers_mark_no_water_outside_their_mask() {
    let ground = json!([{ "stage": "noise", "frequency": 0.04 }, { "stage": "remap", "min": 10, "max": 50 }]);
    let (rivers, west) =
        (json!({ "stage": "rivers", "mark_water": true }), json!({ "rectangle": { "to": ["50%", "100%"] } }));
    for stages in [
        json!([ground[0], ground[1], { "stage": "rivers", "mark_water": true, "mask": west }]),
        json!([{ "stage": "flatten", "height": 10 }, { "stage": "group", "pipeline": [ground[0], ground[1], rivers], "mask": west }]),
    ] {
        let layers = terrain(json!({ "pipeline": stages, "normalize": "sea_level" })).layer_bytes();
        assert!(
            layers.chunks(64).any(|row| row[..32].contains(&0)) && layers.chunks(64).all(|row| !row[33..].contains(&0))
        );
    }
}

fn nested(stage: Value) -> Value {
    json!({ "pipeline": ["noise", { "stage": "group", "pipeline": ["noise", "terrace", stage] }] })
}

#[test]
fn an_error_gives_the_path_into_a_mask_or_group() {
    for (mask, says) in [
        (json!({ "circle": { "radius": -1 } }), &["mask.circle.radius: found -1", "0 to 1e12", "25%"][..]),
        (json!([{}, { "circle": { "center": [0, "1e9%"] } }]), &["mask[1].circle.center[1]", "10000%"]),
        (json!({ "circle": { "radius": "NaN%" } }), &["mask.circle.radius", "NaN"]),
        (json!({ "circle": { "centre": [0, 0] } }), &["mask.circle.centre", "did you mean \"center\""]),
        (json!({ "slope": [40, 10] }), &["mask.slope", "lower end first"]),
        (json!({ "slope": { "to": 91 } }), &["mask.slope.to", "0 to 90"]),
        (json!({ "height": ["10%", 5] }), &["mask.height[0]", "10%"]),
        (json!({ "height": 5 }), &["mask.height", "a list of 2", "from, to, falloff"]),
        (json!({ "polygon": {} }), &["mask.polygon.points", "missing"]),
        (json!({ "line": { "points": [[0, 0]] } }), &["mask.line.points", "2 to 1024"]),
        (json!([{ "image": "absent.png" }]), &["mask[0].image", "absent.png"]),
        (json!([]), &["mask", "1 to 64"]),
        (json!("north"), &["mask", "north", "a mask, or a list"]),
    ] {
        let message = refusal(nested(json!({ "stage": "noise", "mask": mask })));
        assert!(message.starts_with("pipeline[1].pipeline[2].mask"), "{message}");
        assert_says(&message, says);
    }
    assert_says(&refusal(nested(json!("playable"))), &["pipeline[1].pipeline[2]", "last stage"]);
    let sphere = json!({ "stage": "layers", "surface": "sphere", "mask": {} });
    assert_says(&refusal(json!({ "pipeline": [sphere] })), &["pipeline[0].mask", "flat ground"]);
    assert_says(&refusal(json!({ "pipeline": [{ "stage": "group", "pipeline": [sphere] }] })), &["only stage"]);
}

#[test]
fn the_error_for_a_window_names_what_is_not_local() {
    let window = json!({ "width": 2, "height": 2 });
    for (stage, says) in [
        (
            json!({ "stage": "noise", "mask": [{ "slope": [0, 9] }, { "flow": [0, 9] }] }),
            ".mask[1].flow: the selector flow works",
        ),
        (
            json!({ "stage": "noise", "mask": { "shore_distance": [0, 9] } }),
            ".mask.shore_distance: the selector shore_distance",
        ),
        (json!("flatten"), ": the stage flatten, without a height, works"),
        (json!("road"), ": the stage road works"),
    ] {
        let mut keys = nested(stage);
        keys["window"] = window.clone();
        assert_says(&refusal(keys), &[&format!("pipeline[1].pipeline[2]{says}")]);
    }
    let export = json!({ "kind": "splat", "textures": [{}, { "mask": { "flow": [0, 9] } }] });
    assert_says(
        &refusal(json!({ "pipeline": ["noise"], "window": window, "exports": [export] })),
        &["exports[0].textures[1].mask.flow"],
    );
}

#[test]
fn a_mask_that_is_probably_not_as_meant_gets_a_warning() {
    let warnings = |mask: Value, origin: Value| {
        job(json!({ "world": { "origin": origin }, "pipeline": [{ "stage": "noise", "mask": mask }] }))
            .warnings()
            .join("\n")
    };
    let far = json!({ "circle": { "center": [50, 0], "radius": 9 } });
    assert_says(&warnings(far.clone(), Value::Null), &["pipeline[0].mask.circle", "outside the map", "-31.5 to 31.5"]);
    assert_eq!(warnings(far, json!([900, 0])) + &warnings(json!({ "circle": {} }), Value::Null), "");
    assert_says(&warnings(json!({ "circle": {} }), json!([0, 0])), &["pipeline[0].mask.circle", "will not meet"]);
    assert_says(
        &job(json!({ "pipeline": ["noise", { "stage": "playable", "mask": {} }] })).warnings()[0],
        &["promises"],
    );

    let (workshop, control) = (Workshop::new(), Control::default());
    workshop.write("black.r16", [0; 8]);
    let keys =
        json!({ "pipeline": ["noise", { "stage": "terrace", "mask": { "image": workshop.path("black.r16") } }] });
    job(keys).generate_with(&control).unwrap();
    assert_says(&control.warnings()[0], &["all black"]);
}

#[test]
fn a_picture_that_is_damaged_is_an_import_at_fault_also_for_a_sampler() {
    let workshop = Workshop::with_output(json!({ "exports": ["png16"] }));
    workshop.write("map.png", &workshop.read("map.png")[..200]);
    let job = job(nested(json!({ "stage": "noise", "mask": { "image": workshop.path("map.png") } })));
    let error = job.sampler().unwrap_err();
    assert_eq!(
        (error.path(), error.imported_file()),
        ("pipeline[1].pipeline[2].mask.image", Some(&*workshop.path("map.png")))
    );
    assert_eq!(job.generate().unwrap_err().to_string(), error.to_string());
}

#[test]
fn estimates_count_masks_and_groups() {
    let estimate = |stage: Value| {
        let job = job(json!({ "width": 2000, "height": 2000, "pipeline": ["noise", stage] }));
        (job.estimated_memory().0 / 4_000_000, job.estimated_time())
    };
    let plain = estimate(json!("noise"));
    assert_eq!(estimate(json!({ "stage": "noise", "mask": { "circle": {} } })).0, plain.0);
    assert!(estimate(json!({ "stage": "noise", "mask": { "flow": [0, 9] } })).0 >= plain.0 + 28);
    let (alone, grouped) =
        (estimate(json!("fluvial_erosion")), estimate(json!({ "stage": "group", "pipeline": ["fluvial_erosion"] })));
    assert!(grouped.0 == alone.0 + 4 && grouped.1 > alone.1);
}
