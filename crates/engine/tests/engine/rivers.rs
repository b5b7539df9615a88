//! Rivers, as their export and the final heights show them.

use crate::support::*;
use serde_json::{Value, json};
use std::collections::{HashMap, HashSet};

const SIDE: usize = 256;
/// By the default `min_lake_area`.
const LEAST_LAKE_CELLS: usize = 13;

fn cells(entry: &Value) -> Vec<usize> {
    let pairs: Vec<[usize; 2]> = serde_json::from_value(entry["cells"].clone()).unwrap();
    pairs.iter().map(|[x, y]| y * SIDE + x).collect()
}

/// Checks every river and lake, and gives the kinds of mouth that occur.
fn check(mut keys: Value) -> (Workshop, HashSet<String>) {
    (keys["width"], keys["height"], keys["exports"]) = (SIDE.into(), SIDE.into(), json!(["f32", "rivers", "meta"]));
    let workshop = Workshop::with_output(keys.clone());
    let (heights, listing) = (workshop.floats("map.f32"), workshop.json("map.rivers.json"));
    // Only a stage that carves can cut through a hollow that is too small for a lake.
    let last = keys["pipeline"].as_array().and_then(|stages| stages.last());
    let crosses_ponds = last.is_some_and(|last| last == "noise" || last["stage"] == "noise");
    let (rivers, mut level_of_cell) = (listing["rivers"].as_array().unwrap(), HashMap::new());
    for lake in listing["lakes"].as_array().unwrap() {
        assert!(cells(lake).len() >= LEAST_LAKE_CELLS, "{keys}");
        level_of_cell.extend(cells(lake).into_iter().map(|cell| (cell, lake["level"].as_f64().unwrap() as f32)));
    }
    for (&cell, &level) in &level_of_cell {
        let mut around = [cell - SIDE, cell, cell + SIDE].into_iter().flat_map(|middle| middle - 1..=middle + 1);
        assert!(
            heights[cell] < level && around.all(|other| heights[other] >= level || level_of_cell.contains_key(&other)),
            "a lake leaks: {keys}"
        );
    }

    let courses: HashSet<usize> = rivers
        .iter()
        .flat_map(|river| cells(river).into_iter().rev().skip(usize::from(river["mouth"] != "border")))
        .collect();
    let steps = rivers.iter().flat_map(|river| {
        cells(river).windows(2).map(|two| [two[0].min(two[1]), two[0].max(two[1])]).collect::<Vec<_>>()
    });
    let steps: HashSet<_> = steps.collect();
    assert!(
        !steps.iter().any(|&[top, end]| end == top + SIDE + 1 && steps.contains(&[top + 1, top + SIDE])),
        "rivers cross: {keys}"
    );
    let is_sea = sea_cells(&heights, SIDE);
    assert!(rivers.len() > 10, "{keys}");
    for river in rivers {
        let (cells, widths) = (cells(river), river["widths"].as_array().unwrap());
        assert!(cells.windows(2).all(|pair| [1, SIDE - 1, SIDE, SIDE + 1].contains(&pair[0].abs_diff(pair[1]))));
        let climbs = cells.chunk_by(|&from, &to| heights[to] > heights[from]);
        let longest_climb = climbs.map(|climb| climb.len() - 1).max().unwrap();
        assert!(longest_climb < if crosses_ponds { LEAST_LAKE_CELLS } else { 1 }, "{keys}");
        assert!(widths.is_sorted_by_key(|width| width.as_f64()));
        let mouth = cells[cells.len() - 1];
        let is_proper = match river["mouth"].as_str().unwrap() {
            "sea" => is_sea[mouth],
            "lake" => level_of_cell[&mouth] <= heights[cells[cells.len() - 2]] || crosses_ponds,
            "river" => courses.contains(&mouth),
            _ => [mouth % SIDE, mouth / SIDE].iter().any(|index| [0, SIDE - 1].contains(index)),
        };
        assert!(is_proper, "{keys}: {river}");
    }
    let mouths = rivers.iter().map(|river| river["mouth"].as_str().unwrap().into()).collect();
    (workshop, mouths)
}

#[test]
fn on_ten_seeds_of_full_rivers_descend_to_a_mouth_and_all_layers_occur() {
    for seed in 0..10 {
        let (workshop, mouths) = check(json!({ "preset": "full", "seed": seed }));
        assert!(mouths.contains("sea") && mouths.contains("river"));
        assert!(
            workshop.json("map.meta.json")["layer_shares"]
                .as_object()
                .unwrap()
                .values()
                .all(|share| share.as_f64() > Some(1e-4))
        );
    }
}

#[test]
fn rivers_descend_on_raw_filled_breached_and_later_changed_ground() {
    let ground = json!({ "stage": "noise", "frequency": 0.02 });
    let inland = |lakes| json!({ "stage": "rivers", "sea_level": false, "lakes": lakes });
    let mouths = |pipeline: Value| check(json!({ "pipeline": pipeline })).1;
    assert!(mouths(json!([ground, inland("keep")])).is_superset(&["lake".into(), "border".into()].into()));
    assert!(!mouths(json!([ground, inland("breach")])).contains("lake"));
    assert!(!mouths(json!([ground, "fill_depressions", inland("keep")])).contains("lake"));
    for pipeline in [json!([ground]), json!([ground, "rivers", "noise"]), json!(["fault_lines", "remap", "rivers"])] {
        assert!(mouths(pipeline).contains("river"));
    }
}

#[test]
fn rivers_and_lakes_are_water_only_on_request() {
    let run = |mark_water: bool| {
        check(json!({ "format": "tiler", "normalize": "sea_level", "pipeline": ["noise", { "stage": "remap", "min": 1 }, { "stage": "rivers", "mark_water": mark_water }] })).0
    };
    let (plain, marked) = (run(false), run(true));
    let [plain_bytes, marked_bytes] = [&plain, &marked].map(|workshop| workshop.read("map.heightmap"));
    let start = 16 + SIDE * SIDE;
    assert!(plain_bytes[..start] == marked_bytes[..start] && !plain_bytes[start..].contains(&0));
    let listing = marked.json("map.rivers.json");
    let mut water = ["rivers", "lakes"].into_iter().flat_map(|key| listing[key].as_array().unwrap()).flat_map(cells);
    assert!(water.all(|cell| marked_bytes[start + cell] == 0));
}

#[test]
fn rivers_on_a_tilted_plane_join_where_they_meet() {
    let workshop = Workshop::new();
    let plane = (0..SIDE * SIDE).map(|cell| 999.0 - (cell % SIDE) as f32 - 0.1 * (cell / SIDE) as f32);
    workshop.write("plane.f32", plane.flat_map(f32::to_le_bytes).collect::<Vec<_>>());
    check(json!({ "pipeline": [{ "stage": "import", "file": workshop.path("plane.f32") }, "rivers"] }));
}

#[test]
fn the_rivers_of_erode_descend_to_a_mouth_and_can_be_water() {
    for (seed, preset) in (0..).zip(["alps", "lowlands", "mesas", "volcanic_island", "mainland", "mainland"]) {
        let mouths = check(json!({ "preset": preset, "seed": seed })).1;
        assert!(mouths.contains("river") && mouths.contains(if seed < 3 { "border" } else { "sea" }), "{preset}");
    }
    let erode = json!({ "stage": "erode", "mark_water": true, "min_catchment": 0.001 });
    let (workshop, _) = check(json!({ "preset": "pangea", "pipeline": [erode], "format": "tiler" }));
    let (bytes, listing) = (workshop.read("map.heightmap"), workshop.json("map.rivers.json"));
    assert!(
        listing["rivers"].as_array().unwrap().iter().flat_map(cells).all(|cell| bytes[16 + SIDE * SIDE + cell] == 0)
    );
}
