//! Every export is read back.

use crate::golden::listed;
use crate::support::*;
use heightmap_engine::{Assets, Control, Job, ReadOptions};
use serde_json::{Value, json};
use std::collections::BTreeMap;

fn exported(exports: Value) -> Workshop {
    Workshop::with_output(
        json!({ "world": { "size": [126, 47] }, "pipeline": [{ "stage": "noise", "frequency": 0.03 }], "exports": exports }),
    )
}

fn words(workshop: &Workshop, name: &str) -> Vec<u16> {
    workshop.read(name).as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair)).collect()
}

#[test]
fn sixteen_bit_files_match_the_floats_the_right_way_up() {
    let workshop = exported(json!(["f32", "png16", { "kind": "r16", "flip_y": true }, "meta"]));
    let (heights, meta) = (workshop.floats("map.f32"), workshop.json("map.meta.json"));
    let [min, max] = ["min", "max"].map(|end| meta["encoded_range"][end].as_f64().unwrap());
    let samples = png(&workshop, "map.png", (64, 48));
    assert!(samples.contains(&0) && samples.contains(&65535));
    assert!(
        samples
            .iter()
            .zip(heights)
            .all(|(&sample, height)| (f64::from(sample) - (f64::from(height) - min) / (max - min) * 65535.0).abs()
                < 0.52)
    );
    assert!(words(&workshop, "map.r16").chunks(64).rev().eq(samples.chunks(64)));
    assert!((meta["unreal"]["scale"]["z"].as_f64().unwrap() - (max - min) * 100.0 / 512.0).abs() < 1e-5);
    assert_eq!((&meta["unreal"]["scale"]["x"], &meta["unity"]["flip_vertically"]), (&json!(200.0), &json!(false)));

    let fixed = Workshop::with_output(
        json!({ "normalize": { "min": -1, "max": 3 }, "pipeline": ["clamp"], "exports": ["r16"] }),
    );
    assert_eq!(words(&fixed, "map.r16"), [16384; 64 * 48]);
}

#[test]
fn exr_holds_the_real_heights_in_rgb() {
    // A large map has its rough ground packed in one way, and its level ground in another.
    let partly_level =
        json!(["noise", { "stage": "flatten", "height": 0, "mask": { "rectangle": { "to": ["100%", "5%"] } } }]);
    let large = json!({ "width": 1031, "height": 1018, "pipeline": partly_level, "exports": ["f32", "exr"] });
    for workshop in [exported(json!(["f32", "exr"])), Workshop::with_output(large)] {
        let image = exr::prelude::read_first_flat_layer_from_file(workshop.path("map.exr")).unwrap();
        let (channels, heights) = (&image.layer_data.channel_data.list, workshop.floats("map.f32"));
        assert_eq!(channels.iter().map(|channel| channel.name.to_string()).collect::<String>(), "BGR");
        assert!(channels.iter().all(|channel| channel.sample_data.values_as_f32().eq(heights.iter().copied())));
    }
}

#[test]
fn normals_and_slope_follow_real_distances() {
    let workshop = exported(json!(["f32", "normals", "slope"]));
    let (heights, normals, slopes) = (
        workshop.floats("map.f32"),
        png(&workshop, "map.normals.png", (64, 48)),
        png(&workshop, "map.slope.png", (64, 48)),
    );
    for cell in (64..47 * 64).filter(|cell| (1..63).contains(&(cell % 64))) {
        let (east, north) =
            ((heights[cell + 1] - heights[cell - 1]) / 4.0, (heights[cell - 64] - heights[cell + 64]) / 2.0);
        let length = (east * east + north * north + 1.0).sqrt();
        for (found, expected) in normals[3 * cell..].iter().zip([-east, -north, 1.0]) {
            assert!((f32::from(*found) - (expected / length * 127.5 + 127.5)).abs() < 0.51);
        }
        assert!((f32::from(slopes[cell]) / 65535.0 * 90.0 - libm::acosf(1.0 / length).to_degrees()).abs() < 0.01);
    }
}

#[test]
fn pictures_of_layers_flow_basins_and_relief_show_the_terrain() {
    let workshop = exported(json!(["layers", "flow", "basins", "preview", "meta"]));
    let terrain = Job::parse(workshop.json("map.meta.json")["job"].to_string()).unwrap().generate().unwrap();
    assert_eq!(terrain.heightmap_bytes(), workshop.read("map.heightmap"));
    let [layers, areas, basins, preview] =
        ["layers", "flow", "basins", "preview"].map(|kind| png(&workshop, &format!("map.{kind}.png"), (64, 48)));
    let (flow, own_layers) = (terrain.flow(Some(0.0)).unwrap(), terrain.layer_bytes());
    for (cell, &height) in terrain.heights().iter().enumerate() {
        let color = |picture: &[u16], cell: usize| [0, 1, 2].map(|channel| picture[3 * cell + channel]);
        assert_eq!(color(&layers, cell) == color(&layers, 0), own_layers[cell] == own_layers[0]);
        assert_eq!(
            libm::round(libm::pow(64.0 * 48.0, f64::from(areas[cell]) / 65535.0)) as u32,
            flow.drainage_areas[cell]
        );
        assert_eq!(color(&basins, cell) == [0; 3], height <= 0.0);
        let [red, _, blue] = color(&preview, cell);
        assert_eq!(blue > red + 40, height <= 0.0);
    }
}

#[test]
fn tiles_are_crops_that_share_their_borders() {
    let workshop =
        exported(json!(["r16", { "kind": "tiles", "size": 25 }, { "kind": "tiles", "size": 25, "format": "png" }]));
    let whole = words(&workshop, "map.r16");
    assert_eq!(workshop.names().len(), 2 + 2 * 6);
    for (x, y) in (0..3).flat_map(|x| [(x, 0), (x, 1)]) {
        let (width, height) = (25.min(64 - 24 * x), 25.min(48 - 24 * y));
        let crop: Vec<u16> =
            whole.chunks(64).skip(24 * y).take(height).flat_map(|row| &row[24 * x..][..width]).copied().collect();
        assert_eq!(words(&workshop, &format!("map_x{x}_y{y}.r16")), crop);
        assert_eq!(png(&workshop, &format!("map_x{x}_y{y}.png"), (width, height)), crop);
    }
}

#[test]
fn no_export_depends_on_the_number_of_threads() {
    let keys = json!({ "width": 300, "height": 200, "pipeline": ["noise", "rivers", "climate"], "exports": listed("Exports") });
    let [one, many] = [1, 4].map(|threads| on_threads(threads, || Workshop::with_output(keys.clone())));
    assert!(one.names().len() >= 3 + listed("Exports").len() && one.names() == many.names());
    one.names().iter().for_each(|name| assert!(one.read(name) == many.read(name), "{name}"));
}

#[test]
fn if_one_export_fails_nothing_is_published() {
    let workshop = Workshop::new();
    std::fs::create_dir(workshop.path("map.r16")).unwrap();
    let error = job(json!({ "exports": ["preview", "r16", "meta"] })).write_file(
        &workshop.path("map.heightmap"),
        None,
        &Control::default(),
    );
    assert_says(&error.unwrap_err().to_string(), &["map.r16"]);
    assert_eq!(workshop.names(), ["map.r16"]);
}

#[test]
fn a_rerun_removes_its_stale_tiles_but_no_export_of_a_chunk() {
    let workshop = Workshop::new();
    let run = |name: &str, exports: serde_json::Value| {
        let path = workshop.path(&format!("{name}.heightmap"));
        job(json!({ "exports": exports })).write_file(&path, None, &heightmap_engine::Control::default()).unwrap();
        workshop.names().into_iter().filter(|name| !name.ends_with(".heightmap")).collect::<Vec<_>>()
    };
    assert_eq!(run("map", json!([{ "kind": "tiles", "size": 17 }])).len(), 4 * 3);
    assert_eq!(run("map", json!([{ "kind": "tiles", "size": 50 }])), ["map_x0_y0.r16", "map_x1_y0.r16"]);
    assert_eq!(run("map", json!([{ "kind": "tiles", "format": "png" }])), ["map_x0_y0.png"]);
    assert_eq!(run("map", json!(["tiles", { "kind": "tiles", "format": "png" }])), ["map_x0_y0.png", "map_x0_y0.r16"]);
    run("map_x1_y0", json!(["r16"]));
    assert_eq!(run("map", json!(["tiles"])), ["map_x0_y0.r16", "map_x1_y0.r16"]);
}

#[test]
fn a_job_that_reads_and_writes_only_memory_gives_the_bytes_of_its_files() {
    let workshop = Workshop::new();
    let heights: Vec<_> = (0..2 * 30 * 30).map(|index| (index * index / 7) as u8).collect();
    workshop.write("start.r16", &heights);
    let mask = json!({ "image": "start.r16" });
    let pipeline = json!([{ "stage": "import", "file": "start.r16" }, { "stage": "noise", "mask": mask }, "climate"]);
    workshop.write("job.json", job_text(json!({ "pipeline": pipeline, "exports": listed("Exports") })));
    workshop.engine("--job-file job.json --output-file map.heightmap").success();

    let in_memory = |name: &str| {
        let assets = Assets::InMemory(BTreeMap::from([(name.into(), heights.clone().into())]).into());
        let options = ReadOptions::default().with_assets(assets).with_exports(json!(listed("Exports")).to_string());
        Job::parse_with(job_text(json!({ "pipeline": pipeline, "exports": ["glb"] })), &options)
    };
    let files = in_memory("start.r16").unwrap().write_to_memory(&Control::default()).unwrap();
    assert_eq!(files.len(), workshop.names().len() - 2);
    files.iter().for_each(|(suffix, bytes)| assert!(*bytes == workshop.read(&format!("map{suffix}")), "{suffix}"));
    assert_says(&in_memory("other.r16").unwrap_err().to_string(), &["start.r16", "not among", "other.r16"]);
}
