//! `landscape` and `uplift` in jobs, and the presets that use them.

use crate::erode::{assert_small_map_shows_large, assert_windows_equal_crops, with};
use crate::open_worlds::huge;
use crate::support::*;
use heightmap_engine::{ByteSize, ChunkOptions, Control, Job, WorldOptions};
use proptest::prelude::*;
use serde_json::{Value, json};

#[test]
fn a_window_equals_the_crop_whatever_came_before_or_after() {
    let landscape = json!({ "stage": "landscape", "mark_water": true, "base_resolution": 48, "lakes": 5 });
    let traces = json!([{ "flow": { "from": 3e4, "falloff": 2e4 } }, { "sediment": [1, 900] }, { "wear": [0, 200] }]);
    let after = json!({ "stage": "noise", "mask": traces, "height_scale": 1 });
    let masked = with(landscape.clone(), json!({ "mask": { "circle": { "radius": "40%", "falloff": "9%" } } }));
    let wide_river = with(landscape.clone(), json!({ "inflow": 1e10 }));
    for (size, keys) in [
        ([700, 530], json!({ "pipeline": [{ "stage": "template", "cell_count": 2000 }, landscape, "strata", after] })),
        (
            [900, 300],
            json!({ "pipeline": [{ "stage": "uplift", "country": "valley" }, wide_river], "world": { "size": [3000, 1000] } }),
        ),
        ([120, 100], json!({ "pipeline": ["noise", masked], "world": { "size": [900, 300] } })),
        ([300, 300], json!({ "pipeline": ["uplift", landscape, { "stage": "erode", "mask": { "flow": [0, 1e5] } }] })),
    ] {
        assert_windows_equal_crops(size, keys);
    }
}

#[test]
fn a_small_map_shows_the_land_and_the_main_river_of_a_large_one() {
    assert_small_map_shows_large("highlands");
    assert_small_map_shows_large("river_country");
}

#[test]
fn chunks_deep_in_a_continent_are_the_same_in_any_order_with_any_cache_and_as_a_window() {
    let cells = 2_000_001;
    let keys = json!({ "width": cells, "height": cells, "pipeline": [{ "stage": "uplift", "country": "continents" }, { "stage": "landscape", "base_resolution": 96 }] });
    let open = |cache: u64| {
        huge(keys.clone())
            .world_with(WorldOptions::default().with_cache_limit(ByteSize(cache)), &Control::default())
            .unwrap()
    };
    let (roomy, cramped) = (open(64 << 20), open(1 << 20));
    let overview = roomy.chunk(0, 0, 129, 14).unwrap().heights;
    let top = (0..overview.len()).max_by(|&a, &b| overview[a].total_cmp(&overview[b])).unwrap();
    let [x, y] = [top % overview.len().isqrt(), top / overview.len().isqrt()].map(|own| 128 * own as i64);
    let (steps, options) = ([0, 1, 9, 2], ChunkOptions::default().with_water());
    let forwards = steps.map(|step| roomy.chunk_with(x + step, y, 129, 0, &options, &Control::default()).unwrap());
    for (step, known) in steps.into_iter().zip(&forwards).rev() {
        let again = cramped.chunk_with(x + step, y, 129, 0, &options, &Control::default()).unwrap();
        assert!(again.heights == known.heights && again.water == known.water);
    }
    let window =
        terrain(with(keys.clone(), json!({ "window": { "x": 128 * x, "y": 128 * y, "width": 129, "height": 129 } })));
    assert!(window.heights() == forwards[0].heights && window.heights()[0] > 1000.0);
}

#[test]
fn lakes_are_the_same_in_the_export_the_layers_a_split_and_a_world() {
    let keys = json!({ "preset": "highlands", "width": 257, "height": 257, "exports": ["rivers", "f32"] });
    let (workshop, world) = (Workshop::with_output(keys.clone()), job(keys.clone()).world().unwrap());
    let cells_of = |listing: &Value| -> Vec<(f32, [usize; 2])> {
        let cells = |lake: &Value| serde_json::from_value::<Vec<[usize; 2]>>(lake["cells"].clone()).unwrap();
        let lakes = listing["lakes"].as_array().unwrap();
        lakes
            .iter()
            .flat_map(|lake| cells(lake).into_iter().map(|cell| (lake["level"].as_f64().unwrap() as f32, cell)))
            .collect()
    };
    let (listing, heights) = (workshop.json("map.rivers.json"), workshop.floats("map.f32"));
    assert_eq!(listing["lakes"].as_array().unwrap().len(), 3);
    let chunk = world.chunk_with(0, 0, 257, 0, &ChunkOptions::default().with_water(), &Control::default()).unwrap();
    let marked = json!({ "stage": "landscape", "lakes": 3, "inflow": "50%", "sediment": 0.22, "base_level": 25, "mark_water": true });
    let layers = terrain(json!({ "pipeline": ["uplift", marked], "width": 257, "height": 257 })).layer_bytes();
    for (level, [x, y]) in cells_of(&listing) {
        let cell = y * 257 + x;
        assert!(heights[cell] < level && chunk.surface[cell] == level && chunk.water[cell] == 255);
        assert_eq!(layers[cell], heightmap_field::WATER);
    }
    let (chunks, mut count) = (Workshop::new(), 0);
    for (_, text) in job(keys).split(129, &Control::default()).unwrap() {
        Job::parse(text).unwrap().write_file(&chunks.path("chunk.heightmap"), None, &Control::default()).unwrap();
        count += cells_of(&chunks.json("chunk.rivers.json"))
            .iter()
            .filter(|(_, cell)| cell[0] < 128 && cell[1] < 128)
            .count();
    }
    assert_eq!(count, cells_of(&listing).len());
}

#[test]
fn flow_selects_the_streams_that_are_listed() {
    let mask = json!({ "kind": "mask", "mask": { "flow": { "from": 1e7 } } });
    let window = json!({ "x": 20, "y": 20, "width": 260, "height": 260 });
    let workshop = Workshop::with_output(
        json!({ "preset": "highlands", "width": 300, "height": 300, "window": window, "exports": ["rivers", mask] }),
    );
    let (weights, mut wide) = (png(&workshop, "map.mask.png", (260, 260)), 0);
    for river in workshop.json("map.rivers.json")["rivers"].as_array().unwrap() {
        for (cell, width) in river["cells"].as_array().unwrap().iter().zip(river["widths"].as_array().unwrap()) {
            if width.as_f64().unwrap() > 0.002 * 1e7_f64.sqrt() {
                assert_eq!(weights[(cell[1].as_u64().unwrap() * 260 + cell[0].as_u64().unwrap()) as usize], u16::MAX);
                wide += 1;
            }
        }
    }
    assert!(wide > 100 && weights.iter().filter(|&&weight| weight > 0).count() < 2 * wide);
    let before = json!({ "stage": "noise", "mask": { "flow": { "from": 9 } } });
    assert_says(
        &refusal(json!({ "pipeline": ["uplift", "erode", before], "window": { "width": 9, "height": 9 } })),
        &["flow", "whole map"],
    );
}

#[test]
fn a_smaller_world_has_lower_hills_and_a_larger_one_more_of_them() {
    for (preset, own_side) in [("highlands", 16e3), ("river_country", 16e3), ("earthlike", 4e5)] {
        let [small, large] = [own_side / 16.0, own_side * 2.0].map(|side| {
            let job = job(json!({ "preset": preset, "width": 200, "height": 200, "world": { "size": [side, side] } }));
            let terrain = job.generate().unwrap();
            assert!(job.warnings().is_empty());
            let heights = terrain.heights();
            let is_top = |cell: &usize| {
                heights[*cell] > 0.0
                    && [1, 199, 200, 201]
                        .iter()
                        .all(|step| heights[cell - step].max(heights[cell + step]) < heights[*cell])
            };
            (heights.iter().copied().fold(0.0, f32::max), (201..heights.len() - 201).filter(is_top).count())
        });
        assert!(small.0 < 0.5 * large.0 && small.1 < large.1, "{preset}: {small:?}, {large:?}");
    }
}

#[test]
fn with_no_depth_an_import_keeps_its_own_cells() {
    let (workshop, ground) = (Workshop::new(), terrain(json!({ "preset": "alps", "width": 301, "height": 301 })));
    workshop.write("start.f32", ground.heights().iter().flat_map(|own| own.to_le_bytes()).collect::<Vec<_>>());
    let pipeline = json!([{ "stage": "import", "file": "start.f32" }, { "stage": "landscape", "depth": 0 }]);
    let made = workshop
        .generate(json!({ "pipeline": pipeline, "width": 301, "height": 301, "world": { "size": [16e3, 16e3] } }))
        .unwrap();
    let kept = made.heights().iter().zip(ground.heights()).filter(|(made, given)| (*made - *given).abs() < 0.5).count();
    assert!(kept > 301 * 301 * 8 / 10, "{kept}");
}

#[test]
fn what_cannot_work_is_refused() {
    assert_says(&refusal(json!({ "pipeline": ["uplift", "landscape", "landscape"] })), &["pipeline[2]", "only once"]);
    assert_says(
        &refusal(json!({ "preset": "highlands", "world": { "size": [1e9, 1e9] } })),
        &["1e9 wide", "world.size"],
    );
    let hardness = json!({ "stage": "landscape", "hardness": { "wear": [0, 1] } });
    assert_says(&refusal(json!({ "pipeline": ["uplift", hardness] })), &["hardness.wear", "before it"]);
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn any_ground_at_any_scale_gives_finite_heights_and_rivers(
        size in [1..40usize, 1..40],
        world in [prop::sample::select(vec![1.0, 1e4, 1e8]), prop::sample::select(vec![1e-3, 1e4, 1e8])],
        heights in prop::sample::select(vec![[0.0, 1e-9], [-1e9, 1e9], [-5.0, -1.0], [1e6, 1e6 + 1.0], [-3.0, 900.0]]),
        shares in prop::array::uniform4(prop::sample::select(vec![0.0, 0.1, 1.0])),
        (angle, inflow) in (prop::sample::select(vec![1, 80]), prop::sample::select(vec![0.0, 1e14])),
        (sea_level, base_level) in (any::<bool>(), prop::sample::select(vec![None, Some(-1e9), Some(1e9)])),
    ) {
        let landscape = json!({
            "stage": "landscape", "base_resolution": 24, "depth": shares[0], "sediment": shares[1], "roughness": shares[2], "ice": shares[1],
            "width_factor": 0.01 * shares[3], "max_slope_angle": angle, "inflow": inflow, "lakes": 250,
            "sea_level": sea_level, "base_level": base_level,
        });
        let ground = json!({ "stage": "noise", "frequency": 3.0 / f64::max(world[0], world[1]) });
        let pipeline = json!([ground, { "stage": "remap", "min": heights[0], "max": heights[1] }, landscape, "dunes", { "stage": "flatten", "mask": { "circle": {} } }]);
        let keys = json!({ "width": size[0], "height": size[1], "world": { "size": world }, "pipeline": pipeline, "exports": ["f32", "rivers", "splat", "water", "colors"] });
        prop_assert!(Workshop::with_output(keys).floats("map.f32").iter().all(|own| own.abs() < 3e9));
    }
}
