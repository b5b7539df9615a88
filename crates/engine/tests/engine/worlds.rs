//! Chunks, windows, samples and splits all show one world.

use crate::support::*;
use heightmap_engine::{Job, MeshOptions, ReadOptions};
use serde_json::{Value, json};

fn local_pipeline() -> Value {
    json!([
        { "stage": "biomes", "biome_scale": 0.004 },
        { "stage": "noise", "noise_type": "ridged_multi", "warp": 30 },
        { "stage": "noise", "noise_type": "voronoi", "frequency": 0.3 },
        "layers",
        "terrace",
        { "stage": "noise", "mask": { "slope": { "from": 30, "falloff": 20 }, "height": { "to": 400, "falloff": 300 } } },
        {
            "stage": "group",
            "pipeline": ["noise", { "stage": "curve", "points": [[0, 0], [9, 3]], "mask": { "curvature": { "to": 0, "falloff": 0.1 } } }],
            "mask": [{ "noise": { "size": 60 } }, { "circle": { "center": [600, 110], "radius": 30, "falloff": 40, "roughness": 1 } }],
        },
        { "stage": "flatten", "height": 90, "mask": { "curvature": { "from": 2, "falloff": 2 } } },
        { "stage": "clamp", "min": 40 },
    ])
}

#[test]
fn a_window_equals_the_crop_and_a_sample_equals_the_cell() {
    for origin in [-70.25, 1e7] {
        let keys = json!({ "width": 301, "height": 41, "world": { "origin": [origin, -origin], "size": [900, 80] }, "pipeline": local_pipeline() });
        let whole = terrain(keys.clone());
        let mut windowed = keys;
        windowed["window"] = json!({ "x": 199, "y": 7, "width": 102, "height": 30 });
        let window = terrain(windowed);
        for row in 0..30 {
            let crop = (row + 7) * 301 + 199..(row + 8) * 301;
            assert_eq!(window.heights()[row * 102..][..102], whole.heights()[crop.clone()]);
            assert_eq!(window.height_bytes()[row * 102..][..102], whole.height_bytes()[crop]);
            assert_eq!(
                whole.height_at(origin + 27.0 * row as f64, 2.0 * row as f64 - origin),
                whole.heights()[row * 301 + 9 * row]
            );
        }
    }
}

#[test]
fn neighbouring_chunks_share_their_border_heights_and_normals() {
    for origin in [0.1, 1e7] {
        let chunk = |x: f64| {
            terrain(json!({ "world": { "origin": [x, 3], "size": [100.7, 90] }, "pipeline": local_pipeline() }))
        };
        let (left, right) = (chunk(origin), chunk(origin + 100.7));
        let [left_mesh, right_mesh] = [&left, &right].map(|terrain| terrain.mesh(&MeshOptions::default()).unwrap());
        assert!((right_mesh.translation[0] - left_mesh.translation[0] - 100.7).abs() < 1e-6);
        for (last, first) in (0..48).map(|row| (row * 64 + 63, row * 64)) {
            assert_eq!(
                (left.heights()[last], left.height_bytes()[last]),
                (right.heights()[first], right.height_bytes()[first])
            );
            assert!((0..3).all(|axis| (left_mesh.normals[last][axis] - right_mesh.normals[first][axis]).abs() < 1e-4));
        }
    }
}

#[test]
fn terrain_far_from_the_origin_is_as_smooth_as_near_it() {
    for stage in ["noise", "layers"] {
        let roughness = |origin: f64| {
            let terrain = terrain(
                json!({ "width": 4000, "height": 1, "world": { "origin": [origin, origin], "size": [400, 1] }, "pipeline": [stage] }),
            );
            terrain.heights().windows(3).map(|three| (three[0] + three[2] - 2.0 * three[1]).abs()).sum::<f32>()
        };
        assert!(roughness(1e7) < 1.5 * roughness(0.0), "{stage}");
    }
}

#[test]
fn a_split_worlds_chunks_put_together_equal_the_whole_map() {
    for (normalize, chunk_size) in
        [(Value::Null, 17), (json!("sea_level"), 22), (json!("bounds"), 64), (json!({ "min": -3, "max": 9 }), 100)]
    {
        let workshop = Workshop::new();
        let keys = json!({ "job_id": "a b", "seed": null, "normalize": normalize, "pipeline": [{ "stage": "noise", "frequency": 0.05 }, "layers"] });
        workshop.write("world.json", job_text(keys.clone()));
        workshop.engine(&format!("split --job-file world.json --chunk-size {chunk_size} --output-dir .")).success();
        let (whole, mut is_covered) = (terrain(keys).heightmap_bytes(), [false; 64 * 48]);
        for name in workshop.names().iter().filter(|name| *name != "world.json") {
            let (x, y) = name.trim_start_matches("a b_x").trim_end_matches(".json").split_once("_y").unwrap();
            let [x, y] = [x, y].map(|index| index.parse::<usize>().unwrap() * (chunk_size - 1));
            let chunk = Job::from_file(workshop.path(name), &ReadOptions::default()).unwrap();
            for (row, bytes) in chunk.generate().unwrap().heightmap_bytes().chunks(chunk.width_in_cells()).enumerate() {
                assert_eq!(bytes, &whole[(y + row) * 64 + x..][..bytes.len()]);
                is_covered[(y + row) * 64 + x..][..bytes.len()].fill(true);
            }
        }
        assert_eq!(is_covered, [true; 64 * 48]);
    }
}

#[test]
fn a_world_too_large_for_one_map_splits_but_a_global_stage_does_not() {
    let workshop = Workshop::new();
    workshop.write("huge.json", job_text(json!({ "width": 1 << 24, "height": 3, "pipeline": ["noise"] })));
    workshop.engine("split --job-file huge.json --chunk-size 65536 --output-dir chunks").success();
    assert_eq!(
        workshop.json("chunks/map_x256_y0.json")["window"],
        json!({ "x": 256 * 65_535, "y": 0, "width": 256, "height": 3 })
    );
    workshop.engine("split --job-file huge.json --chunk-size 2 --output-dir none").code(2);

    workshop.write("eroded.json", job_text(json!({ "pipeline": ["noise", "rivers"] })));
    let refused = workshop.engine("split --job-file eroded.json --chunk-size 9 --output-dir none").code(2);
    assert_says(&String::from_utf8_lossy(&refused.get_output().stderr), &["pipeline[1]", "rivers", "tiles"]);
    assert!(!workshop.path("none").exists());
}

#[test]
fn a_windows_pictures_equal_the_whole_maps_along_its_outer_border() {
    let exports = json!(["slope", "normals", "colors"]);
    let keys = json!({ "pipeline": ["noise"], "normalize": "bounds", "exports": exports });
    let whole = Workshop::with_output(keys.clone());
    let chunks: Vec<_> = job(keys.clone()).split(40, &Default::default()).unwrap().collect();
    for (index, [x, y, width, height]) in [(0, [0, 0, 40, 40]), (3, [39, 39, 25, 9])] {
        let mut windowed = keys.clone();
        windowed["window"] = json!({ "x": x, "y": y, "width": width, "height": height });
        for keys in [windowed, serde_json::from_str(&chunks[index].1).unwrap()] {
            let mut keys: Value = keys;
            keys["job_id"] = "map".into();
            let workshop = Workshop::new();
            workshop.write("job.json", if keys["world"].is_null() { job_text(keys) } else { keys.to_string() });
            workshop.engine("--job-file job.json --output-file map.heightmap").success();
            for name in ["map.slope.png", "map.normals.png", "map.colors.png"] {
                let (all, part) = (png(&whole, name, (64, 48)), png(&workshop, name, (width, height)));
                let channels = all.len() / (64 * 48);
                let rows = all.chunks(64 * channels).skip(y).take(height);
                let crop: Vec<u16> = rows.flat_map(|row| &row[x * channels..][..width * channels]).copied().collect();
                assert!(crop == part, "{name} of chunk {index}");
            }
        }
    }
}
