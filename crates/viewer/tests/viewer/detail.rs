//! Finer ground, and the things on it.

use crate::*;

#[test]
fn a_block_of_chunks_has_the_maps_heights_with_each_border_once() {
    let (viewer, _folder) = viewer_of("");
    let map = job(json!({ "width": 300, "height": 140 }));
    let ask = |name: &str, is_finer: bool, part: Value| {
        let request = json!({ "job": map.to_string(), "cells": 300, "isFiner": is_finer, "part": part });
        viewer.post(name, request)
    };
    assert_eq!(ask("lattice", false, Value::Null).json()["counts"], json!([3, 2]));
    let heights = engine_heights(&map);
    let (header, block) = ask("chunks", false, json!({ "level": 0, "first": [0, 0], "counts": [3, 2] })).frame();
    assert_eq!([&header["columns"], &header["rows"]], [300, 140]);
    assert!(block == heights && header["hasMaterials"] == true);

    // Eight cells to each of the job's.
    assert_eq!(ask("lattice", true, Value::Null).json()["counts"], json!([19, 9]));
    let (_, finer) = ask("chunks", true, json!({ "level": 2, "first": [0, 0], "counts": [1, 1] })).frame();
    assert!(finer[..129].iter().step_by(2).eq(&heights[..65]));
    assert_refused(
        &ask("chunks", false, json!({ "level": 0, "first": [2, 0], "counts": [9, 0] })).json(),
        "off the map",
    );
}

#[test]
fn things_get_the_model_that_their_name_suggests() {
    let (viewer, _folder) = viewer_of("");
    let things = ["Pine_tree", "oak", "crate"]
        .map(|name| json!({ "name": name, "spacing": 5, "in_water": true, "clumping": 0, "density": 0.2 }));
    let map = job(json!({ "exports": [{ "kind": "scatter", "things": things }] }));
    let bytes = viewer.post("things", json!({ "job": map.to_string(), "cells": 40, "part": [0, 0] })).answer().1;
    let numbers: Vec<_> = bytes.as_chunks().0.iter().map(|&own| f32::from_le_bytes(own)).collect();
    let models: std::collections::BTreeSet<_> = numbers.chunks(7).map(|thing| thing[0] as u8).collect();
    assert_eq!(models, [0, 1, 3].into());
    assert!(numbers.chunks(7).all(|thing| (0.0..=39.0).contains(&thing[1]) && (0.0..=29.0).contains(&thing[3])));
}
