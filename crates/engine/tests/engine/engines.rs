//! Tiles and numbers for game engines.

use crate::support::*;
use serde_json::{Value, json};

fn meta(mut keys: Value, exports: Value) -> Value {
    keys["exports"] = [&[json!("meta")], &exports.as_array().unwrap()[..]].concat().into();
    Workshop::with_output(keys).json("map.meta.json")
}

#[test]
fn tiles_without_overlap_are_equal_and_stitch_to_the_map() {
    let workshop =
        Workshop::with_output(json!({ "exports": ["r16", { "kind": "tiles", "size": 16, "overlap": false }] }));
    let mut stitched = Vec::new();
    for (row, x) in (0..48).flat_map(|row| (0..4).map(move |x| (row, x))) {
        let tile = workshop.read(&format!("map_x{x}_y{}.r16", row / 16));
        assert_eq!(tile.len(), 2 * 16 * 16);
        stitched.extend(&tile[row % 16 * 32..][..32]);
    }
    assert_eq!((stitched, workshop.names().len()), (workshop.read("map.r16"), 2 + 12));
}

#[test]
fn tiles_without_overlap_find_a_size_or_name_those_that_fit() {
    let keys = |width: usize, height: usize, size: Value| json!({ "width": width, "height": height, "exports": [{ "kind": "tiles", "overlap": false, "size": size }] });
    for (side, size) in [(127, 127), (505, 505), (1009, 1009), (4033, 109), (8129, 739), (2048, 512)] {
        let resolved: Value = serde_json::from_str(&job(keys(side, side, Value::Null)).to_json()).unwrap();
        assert_eq!(resolved["exports"][0]["size"], size);
    }
    assert_says(&refusal(keys(505, 505, json!(253))), &["exports[0].size", "sizes that fit: 5, 101, 505", "506×506"]);
    assert_says(&refusal(keys(505, 253, Value::Null)), &["no size fits", "513×513"]);
}

#[test]
fn unity_is_told_of_one_tile_and_where_each_goes() {
    let keys = json!({ "width": 97, "height": 65, "world": { "origin": [10, 100], "size": [192, 64] }, "normalize": { "min": -5, "max": 45 } });
    let tiles = json!({ "kind": "tiles", "size": 33, "flip_y": true });
    let unity = meta(keys.clone(), json!([tiles]))["unity"].take();
    assert_eq!(
        [&unity["resolution"], &unity["size_is_supported"], &unity["flip_vertically"]],
        [&json!(33), &json!(true), &json!(false)]
    );
    assert_eq!((&unity["terrain_size"], &unity["problems"]), (&json!({ "x": 64.0, "y": 50.0, "z": 32.0 }), &json!([])));
    let places: Vec<_> =
        unity["tiles"].as_array().unwrap().iter().map(|tile| json!([tile["suffix"], tile["position"]])).collect();
    assert_eq!((places.len(), &places[0]), (6, &json!(["_x0_y0.r16", { "x": 10.0, "y": -5.0, "z": -132.0 }])));
    assert_eq!(places[5], json!(["_x2_y1.r16", { "x": 138.0, "y": -5.0, "z": -164.0 }]));
    assert_eq!(meta(keys, json!([tiles, "r16"]))["unity"]["resolution"], 97);
}

#[test]
fn meta_says_when_an_engine_cannot_take_a_map_and_what_would_fit() {
    let sized =
        |cells: [usize; 2], size: [f64; 2]| json!({ "width": cells[0], "height": cells[1], "world": { "size": size } });
    let tiles = json!([{ "kind": "tiles", "size": 33 }]);
    for (keys, exports, engine, says) in [
        (sized([65, 65], [1e4, 1e4]), json!([]), "godot", vec!["156.25", "101×101", "[6400, 6400]"]),
        (sized([65, 65], [8.0, 8.0]), json!([]), "godot", vec!["33×33", "[16, 16]"]),
        (sized([65, 65], [64.0, 128.0]), json!([]), "godot", vec!["square", "1 by 2", "65×129", "[64, 64]"]),
        (sized([100, 100], [99.0, 99.0]), json!([]), "unity", vec!["65 or 129"]),
        (sized([100, 100], [99.0, 99.0]), tiles.clone(), "unity", vec!["smaller", "97×97"]),
        (sized([65, 65], [2e5, 2e5]), json!([]), "unity", vec!["100000"]),
        (sized([127, 127], [9.0, 9.0]), tiles, "unreal", vec!["overlap to false"]),
        (sized([127, 253], [9.0, 9.0]), json!(["r16"]), "unreal", vec!["square", "png16"]),
        (sized([129, 129], [9.0, 9.0]), json!([]), "unreal", vec!["127 or 253"]),
        (sized([127, 127], [9.0, 9.0]), json!(["r16"]), "unreal", vec!["NAME.json", "sidecar"]),
        (sized([127, 127], [9.0, 9.0]), json!([{ "kind": "r16", "flip_y": true }]), "unreal", vec!["flipped"]),
        (sized([127, 127], [9.0, 9.0]), json!(["splat"]), "unreal", vec!["grey PNG"]),
        (sized([65, 65], [9.0, 9.0]), json!(["splat"]), "unity", vec!["power of two", "65×65"]),
        (sized([65, 65], [64.0, 64.0]), json!(["splat"]), "godot", vec!["control map"]),
        (sized([65, 65], [64.0, 64.0]), json!(["splat"]), "godot", vec!["fix_alpha_border"]),
        (sized([257, 65], [256.0, 64.0]), json!([]), "godot", vec!["cliff", "512×256"]),
        (sized([65, 65], [64.0, 64.0]), json!([]), "godot", vec!["import_position lies between"]),
        (sized([4097, 3], [4096.0, 2.0]), json!([]), "godot", vec!["4096 cells a side"]),
        (json!({ "preset": "planet" }), json!([]), "blender", vec!["glb"]),
    ] {
        let problems = meta(keys, exports)[engine]["problems"].take();
        let tells = |own: &&Value| says.iter().all(|part| own.as_str().unwrap().contains(part));
        assert_eq!(problems.as_array().unwrap().iter().filter(tells).count(), 1, "{says:?} in {problems}");
    }
    let mut regions = sized([256, 512], [510.0, 1022.0]);
    regions["world"]["origin"] = json!([-512, 1024]);
    for (keys, export, engine) in [
        (sized([65, 65], [6400.0, 6400.0]), "r16", "unity"),
        (sized([65, 65], [6400.0, 6400.0]), "r16", "blender"),
        (sized([127, 253], [9.0, 9.0]), "png16", "unreal"),
        (regions, "exr", "godot"),
    ] {
        assert_eq!(meta(keys, json!([export]))[engine]["problems"], json!([]));
    }
}

#[test]
fn meta_has_the_sidecar_the_step_and_the_import_position() {
    let world = json!({ "origin": [10, -100], "size": [256, 64] });
    let meta = meta(
        json!({ "width": 257, "height": 65, "world": world, "normalize": { "min": 0, "max": 16_383 } }),
        json!([]),
    );
    assert_eq!(meta["unreal"]["sidecar"], json!({ "width": 257, "height": 65, "bpp": 16 }));
    assert_eq!(meta["unity"]["height_step"], 0.5);
    assert_eq!(
        [&meta["godot"]["import_position"], &meta["godot"]["padded_size"]],
        [&json!([10.0, 0.0, -100.0]), &json!([512, 256])]
    );
}
