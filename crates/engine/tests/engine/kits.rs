//! The kits for game engines. What the engines make of them is checked in `.ci/test_kits.py`.

use crate::erode::with;
use crate::support::*;
use heightmap_engine::{Control, ExportTarget, Job};
use serde_json::{Value, json};
use std::collections::BTreeMap;

const ENGINES: [&str; 4] = ["unity", "unreal", "godot", "blender"];

type Files = BTreeMap<String, Vec<u8>>;

fn files(keys: Value) -> Files {
    job(keys).write_to_memory(&Control::default()).unwrap()
}

fn facts(files: &Files, engine: &str) -> Value {
    serde_json::from_slice(&files[&format!(".{engine}.kit.json")]).unwrap()
}

fn floats(bytes: &[u8]) -> Vec<f32> {
    bytes.as_chunks().0.iter().map(|&own| f32::from_le_bytes(own)).collect()
}

fn flat(cells: [usize; 2], size: [f64; 2], engine: &str) -> Value {
    let scatter = json!({ "kind": "scatter", "things": [{ "name": "post", "spacing": "30%" }] });
    let exports = json!([engine, scatter, { "kind": "splat", "textures": [{}] }]);
    let pipeline = json!([{ "stage": "flatten", "height": 5 }]);
    json!({ "width": cells[0], "height": cells[1], "world": { "size": size }, "pipeline": pipeline, "exports": exports })
}

#[test]
fn each_takes_the_nearest_size_that_its_engine_does() {
    for (engine, cells, size, fitting, tiles) in [
        ("unity", [2, 2], [1.0, 1.0], [33, 33], 1),
        ("unity", [90, 91], [9.0, 9.0], [65, 65], 1),
        ("unity", [93, 300], [9.0, 30.0], [129, 257], 2),
        ("unity", [129, 65], [2.5e5, 1e5], [129, 65], 8),
        ("unreal", [257, 64], [9.0, 9.0], [253, 127], 1),
        ("godot", [64, 48], [630.0, 470.0], [257, 193], 1),
        ("godot", [65, 5], [4e4, 100.0], [513, 3], 1),
        ("godot", [1025, 5], [150.0, 0.6], [513, 5], 1),
        ("godot", [9, 129], [1e-3, 1e3], [3, 257], 1),
        ("blender", [2050, 2], [9.0, 9.0], [2050, 2], 2),
    ] {
        let facts = facts(&files(flat(cells, size, engine)), engine);
        assert_eq!((&facts["cells"], facts["tiles"].as_array().unwrap().len()), (&json!(fitting), tiles), "{engine}");
        assert_eq!(facts["notes"], json!([]));
    }
}

#[test]
fn what_no_engine_takes_is_refused_or_told() {
    for engine in ENGINES {
        assert_says(&refusal(json!({ "preset": "planet", "exports": [engine] })), &["exports[0]", "flat ground"]);
        assert_says(&refusal(json!({ "width": 1, "exports": [engine] })), &["2 cells a side", "1×48"]);
    }
    assert_says(&refusal(flat([9, 9], [1e7, 1e7], "unity")), &["10000 tiles", "4096"]);
    let far = json!({ "origin": [-1e12, 1e12], "size": [50, 50] });
    assert!(files(json!({ "world": far, "exports": ["blender"] })).contains_key(".blender.things.csv"));
    let wide = files(flat([9, 9], [1e6, 1e4], "godot"));
    assert!(wide.contains_key(".godot.heights.f32") && !wide.keys().any(|suffix| suffix.contains("terrain3d")));
    assert_says(str::from_utf8(&wide[".godot.txt"]).unwrap(), &["no files for Terrain3D", "3906.25"]);
    let (high, control) = (json!([{ "stage": "noise", "height_scale": 4e4 }]), Control::default());
    job(json!({ "pipeline": high, "exports": ["unity"] })).write_to_memory(&control).unwrap();
    assert_says(&control.warnings().concat(), &["at most 10000 high"]);
}

#[test]
fn a_window_with_a_road_has_the_ground_of_the_whole_maps_kit() {
    let road = json!({ "stage": "road", "width": 40, "points": [["10%", "20%"], ["90%", "20%"]] });
    let keys =
        json!({ "preset": "glen", "width": 129, "height": 33, "world": { "size": [2048, 512] }, "pipeline": [road] });
    let whole = files(with(keys.clone(), json!({ "exports": ["godot"] })));
    let window = json!({ "x": 64, "y": 0, "width": 65, "height": 33 });
    let part = files(with(keys.clone(), json!({ "window": window, "exports": ["godot"] })));
    assert_eq!(
        [&facts(&whole, "godot")["cells"], &facts(&part, "godot")["cells"]],
        [&json!([257, 65]), &json!([257, 129])]
    );
    let bare = files(with(keys, json!({ "pipeline": ["climate"], "exports": ["godot"] })));
    let [whole, part, bare] = [whole, part, bare].map(|own| floats(&own[".godot.heights.f32"]));
    let cells = (0..65 * 129).map(|index| [index % 129, index / 129]);
    let on_road = cells.filter(|[x, z]| (whole[z * 257 + 128 + x] - bare[z * 257 + 128 + x]).abs() > 3.0);
    let errors: Vec<f32> = on_road.map(|[x, z]| (whole[z * 257 + 128 + x] - part[2 * z * 257 + 2 * x]).abs()).collect();
    assert!(errors.len() > 100 && errors.iter().sum::<f32>() < errors.len() as f32, "{errors:?}");
}

#[test]
fn roads_show_in_the_colours_whether_the_ground_is_made_again_or_resampled() {
    let road = json!({ "stage": "road", "width": 60, "points": [["10%", "30%"], ["90%", "70%"]] });
    let exports = json!([{ "kind": "godot", "color_rules": [{ "color": [0, 0, 0] }] }, "roads"]);
    let keys = json!({ "width": 129, "height": 65, "world": { "origin": [700, -90], "size": [2048, 1024] }, "exports": exports });
    let window = json!({ "x": 64, "y": 0, "width": 65, "height": 65 });
    for (more, left) in [
        (json!({ "pipeline": [{ "stage": "flatten", "height": 5 }, road] }), 700.0),
        (json!({ "preset": "glen", "pipeline": [road], "window": window }), 1724.0),
    ] {
        let workshop = Workshop::with_output(with(keys.clone(), more));
        let ((columns, _), samples) = decoded_png(&workshop, "map.godot.colors.png");
        let roads: Value = serde_json::from_slice(&workshop.read("map.roads.json")).unwrap();
        let line: Vec<[f64; 3]> = serde_json::from_value(roads["roads"][0]["points"].clone()).unwrap();
        let (spacing, mut on_road) = ((2748.0 - left) / (columns - 1) as f64, 0);
        for (cell, color) in samples.chunks(3).enumerate() {
            let [x, z] = [left + (cell % columns) as f64 * spacing, (cell / columns) as f64 * spacing - 90.0];
            let square = |point: &[f64; 3]| (point[0] - x) * (point[0] - x) + (point[2] - z) * (point[2] - z);
            let distance = line.iter().map(square).fold(f64::MAX, f64::min).sqrt();
            assert!(distance > 25.0 || color == [204, 184, 143], "{x}, {z}: {color:?}");
            assert!(distance < 40.0 || color == [0; 3], "{x}, {z}: {color:?}");
            on_road += usize::from(distance <= 25.0);
        }
        assert!(on_road > 500, "{on_road}");
    }
}

#[test]
fn ground_that_cannot_be_made_again_is_resampled_with_its_lakes_and_things() {
    let pipeline = json!([{ "stage": "noise", "frequency": 0.01, "height_scale": 30 }, "thermal_erosion", "rivers"]);
    let keys = json!({ "width": 65, "height": 65, "world": { "size": [512, 512] }, "pipeline": pipeline });
    let files = files(with(keys, json!({ "exports": ["godot", "blender", "f32", "scatter"] })));
    let (own, fine) = (floats(&files[".f32"]), floats(&files[".godot.heights.f32"]));
    assert!((0..65 * 65).all(|cell| own[cell] == fine[cell / 65 * 4 * 257 + cell % 65 * 4]));
    assert_eq!(files[".blender.heights.f32"], files[".f32"]);
    assert_eq!(
        [&facts(&files, "godot")["ground"], &facts(&files, "godot")["has_water"]],
        [&json!("resampled from the map's"), &json!(true)]
    );
    assert_says(str::from_utf8(&files[".godot.txt"]).unwrap(), &["no rivers"]);
    let lines = files[".scatter.csv"].iter().filter(|&&byte| byte == b'\n').count();
    assert!(lines > 100 && files[".godot.things.f32"].len() == 48 * (lines - 1));
}

#[test]
fn a_later_run_removes_what_it_lacks_and_every_file_has_its_owner() {
    let workshop =
        Workshop::with_output(json!({ "width": 97, "height": 33, "pipeline": ["noise"], "exports": ENGINES }));
    assert!(workshop.names().contains(&"map.unity.tile2.splat0.png".into()));
    for name in workshop.names().iter().filter(|name| *name != "map.heightmap") {
        assert!(ExportTarget::possible_owners(name).contains(&"map"), "{name}");
    }
    assert!(ExportTarget::possible_owners("map.unity.notes.md").is_empty());
    let kept = ["map.unity.notes.md", "map.unreal.layer3.heightmap", "map.unreal.layer3.png"];
    kept.iter().for_each(|name| workshop.write(name, "another's"));
    let mut keys = flat([33, 33], [64.0, 64.0], "unity");
    keys["exports"].as_array_mut().unwrap().extend(ENGINES[1..].iter().map(|&own| own.into()));
    job(keys.clone()).write_file(&workshop.path("map.heightmap"), None, &Control::default()).unwrap();
    let mut expected = [Workshop::with_output(keys).names(), kept.map(Into::into).into()].concat();
    expected.sort();
    assert_eq!(workshop.names(), expected);
}

#[test]
fn they_are_the_same_on_any_threads_and_from_the_job_in_meta() {
    let keys = json!({ "pipeline": ["noise"], "world": { "origin": [5, 9] }, "exports": ["unity", "unreal", "godot", "blender", "meta"] });
    let one = on_threads(1, || files(keys.clone()));
    let recipe = serde_json::from_slice::<Value>(&one[".meta.json"]).unwrap()["job"].to_string();
    assert!(one == on_threads(3, || Job::parse(recipe).unwrap().write_to_memory(&Control::default()).unwrap()));
}

#[test]
fn a_jobs_text_stays_out_of_the_scripts_and_within_quotes_in_the_steps() {
    let keys = |id: &str, name: &str| {
        let splat = json!({ "kind": "splat", "textures": [{ "name": name }] });
        json!({ "job_id": id, "exports": ["unity", "godot", "blender", splat] })
    };
    let (plain, odd) = (files(keys("map", "sand")), files(keys("\"; Run(); {cells} é", "\"\n1. Run {name}")));
    assert!([".godot.gd", ".blender.py"].iter().all(|suffix| plain[*suffix] == odd[*suffix]));
    let [plain_code, odd_code] = [&plain, &odd].map(|own| {
        str::from_utf8(&own[".unity.cs"]).unwrap().replace(facts(own, "unity")["menu"].as_str().unwrap(), "")
    });
    assert_eq!(plain_code, odd_code);
    assert!(facts(&odd, "unity")["menu"].as_str().unwrap().starts_with("Make____Run_____cells____"));
    assert_says(
        str::from_utf8(&odd[".godot.txt"]).unwrap(),
        &[r#""\"; Run(); {cells} é" for"#, r#""\"\n1. Run {name}""#],
    );
}
