//! Blending, seeds, normalisation and the shaping stages.

use crate::support::*;
use heightmap_engine::Control;
use serde_json::{Value, json};

#[test]
fn each_blend_joins_two_generators_cell_by_cell() {
    let (first, second) = (heights(json!(["noise"])), heights(json!(["layers"])));
    type Join = fn(f32, f32) -> f32;
    let joins: [(&str, Join); 5] = [
        ("add", |a, b| a + b),
        ("replace", |_, b| b),
        ("multiply", |a, b| a * b),
        ("min", f32::min),
        ("max", f32::max),
    ];
    for (blend, join) in joins {
        let expected: Vec<f32> = first.iter().zip(&second).map(|(&a, &b)| join(a, b)).collect();
        assert_eq!(heights(json!(["noise", { "stage": "layers", "blend": blend }])), expected, "{blend}");
    }
}

#[test]
fn a_stages_seed_depends_on_its_name_and_its_namesakes_only() {
    let replace = json!({ "stage": "noise", "blend": "replace" });
    assert_eq!(heights(json!(["layers", "fault_lines", replace])), heights(json!(["noise"])));
    assert_ne!(heights(json!(["noise", replace])), heights(json!(["noise"])));
    let own_seed =
        |seed| terrain(json!({ "seed": seed, "pipeline": [{ "stage": "noise", "seed": 5 }] })).heights().to_vec();
    assert_eq!(own_seed(1), own_seed(2));
    assert_eq!(heights(json!(["fault_lines"])), terrain(json!({})).heights());
}

#[test]
fn each_normalize_mode_follows_its_formula() {
    let noise = json!([{ "stage": "noise", "frequency": 0.05, "height_scale": 10 }]);
    let own = terrain(json!({ "pipeline": noise })).height_range();
    let linear = |min: f32, max: f32| move |height: f32| libm::roundf((height - min) / (max - min) * 255.0) as u8;
    let split = |height: f32| {
        if height > 0.0 {
            80 + libm::roundf(height / own.max * 175.0) as u8
        } else {
            libm::roundf((height - own.min) / -own.min * 79.0) as u8
        }
    };
    let modes: [(Value, &dyn Fn(f32) -> u8); 6] = [
        (json!({}), &linear(own.min, own.max)),
        (json!({ "normalize": "bounds" }), &linear(-10.0, 10.0)),
        (json!({ "world": { "origin": [5, 5] } }), &linear(-10.0, 10.0)),
        (json!({ "normalize": { "min": -1, "max": 2 } }), &linear(-1.0, 2.0)),
        (json!({ "normalize": "sea_level" }), &split),
        (json!({ "normalize": { "min": own.min, "max": own.max, "sea_level": true } }), &split),
    ];
    for (mut keys, byte) in modes {
        keys["pipeline"] = noise.clone();
        let terrain = terrain(keys.clone());
        assert_eq!(
            terrain.height_bytes(),
            terrain.heights().iter().map(|&height| byte(height)).collect::<Vec<_>>(),
            "{keys}"
        );
    }
    assert_eq!(terrain(json!({ "pipeline": ["clamp"] })).height_bytes(), [128; 64 * 48]);
}

#[test]
fn a_templates_sea_is_exactly_the_water_layer_at_any_aspect_ratio() {
    for (width, height) in [(120, 40), (40, 120), (1, 50), (50, 1)] {
        let terrain = terrain(
            json!({ "width": width, "height": height, "pipeline": [{ "stage": "template", "cell_count": 2000 }] }),
        );
        assert!(
            terrain.heights().iter().zip(terrain.layer_bytes()).all(|(&height, layer)| (height <= 0.0) == (layer == 0))
        );
        assert!(terrain.height_range().max > 0.0 && terrain.heights()[0] < 0.0);
    }
}

#[test]
fn the_first_stage_sets_the_worlds_size() {
    for (stage, size) in [("noise", [63.0, 47.0]), ("biomes", [1008.0, 752.0]), ("template", [1e5, 1e5 * 47.0 / 63.0])]
    {
        let filled: Value = serde_json::from_str(&job(json!({ "pipeline": [stage] })).to_json()).unwrap();
        assert_eq!(filled["world"], json!({ "origin": size.map(|size| -size / 2.0), "size": size }));
    }
}

#[test]
fn remap_clamp_and_terrace_follow_their_formulas() {
    let after = |stage: Value| starting_from(&[-4.0, 0.5, 5.0, 9.0, 16.0], 5, json!([stage])).heights().to_vec();
    assert_eq!(after(json!({ "stage": "remap", "min": 10, "max": 50 })), [10.0, 19.0, 28.0, 36.0, 50.0]);
    assert_eq!(after(json!({ "stage": "clamp", "min": 0, "max": 8 })), [0.0, 0.5, 5.0, 8.0, 8.0]);
    assert_eq!(after(json!({ "stage": "clamp", "max": 8 })), [-4.0, 0.5, 5.0, 8.0, 8.0]);
    assert_eq!(
        after(json!({ "stage": "terrace", "step_height": 10, "sharpness": 0.9, "strength": 1 })),
        [0.0, 0.0, 5.0, 10.0, 20.0]
    );
}

#[test]
fn smooth_blurs_and_can_keep_a_cliff() {
    let cliff: Vec<f32> =
        (0..400).map(|cell| f32::from(cell % 20 >= 10) * 100.0 + f32::from((cell + cell / 20) % 2 == 0)).collect();
    let row = |preserve_edges: bool| {
        starting_from(&cliff, 20, json!([{ "stage": "smooth", "preserve_edges": preserve_edges }])).heights()[200..220]
            .to_vec()
    };
    let (blurred, kept) = (row(false), row(true));
    assert!((blurred[4] - blurred[5]).abs() < 0.02 && blurred[10] - blurred[9] < 30.0);
    assert!((kept[4] - kept[5]).abs() < 0.1 && kept[10] - kept[9] > 99.0);
}

#[test]
fn a_reach_in_world_units_spreads_a_point_as_far_as_a_gaussian() {
    let point: Vec<f32> = (0..61 * 57).map(|cell| f32::from(cell == 28 * 61 + 30)).collect();
    for reach in [0.0, 0.8, 3.0, 7.3, 16.0] {
        let terrain = starting_from(&point, 61, json!([{ "stage": "smooth", "reach": reach }]));
        let moment = |weight: fn(f64, f64) -> f64| -> f64 {
            let cells = terrain.heights().iter().zip(0..);
            cells
                .map(|(&height, cell)| f64::from(height) * weight(f64::from(cell % 61 - 30), f64::from(cell / 61 - 28)))
                .sum()
        };
        assert!((moment(|_, _| 1.0) - 1.0).abs() < 0.01 && moment(|x, z| x + 2.0 * z).abs() < 1e-4, "{reach}");
        for variance in [moment(|x, _| x * x), moment(|_, z| z * z)] {
            assert!((variance.sqrt() - reach / 2.0).abs() <= 0.02 * reach, "{reach}: {variance}");
        }
    }
    let level = starting_from(&[7.0; 60], 20, json!([{ "stage": "smooth", "reach": 1e12 }]));
    assert!(level.heights().iter().all(|&height| height == 7.0));
    for (key, value) in [("preserve_edges", json!(true)), ("radius", json!(9))] {
        assert_says(
            &refusal(json!({ "pipeline": [{ "stage": "smooth", "reach": 3, key: value }] })),
            &["reach", "radius"],
        );
    }
}

#[test]
fn island_sinks_every_edge() {
    for first in ["biomes", "noise", "clamp"] {
        let heights = heights(json!([first, "island"]));
        let is_edge = |cell: usize| [0, 63].contains(&(cell % 64)) || [0, 47].contains(&(cell / 64));
        assert!((0..heights.len()).filter(|&cell| is_edge(cell)).all(|cell| heights[cell] < 0.0));
        assert!(heights.iter().any(|&height| height > 0.0), "{first}");
    }
}

#[test]
fn progress_reaches_the_end_and_a_cancelled_job_writes_nothing() {
    for keys in [json!({}), json!({ "preset": "full", "exports": ["preview"] })] {
        let (workshop, control) = (Workshop::new(), Control::default());
        job(keys.clone()).write_file(&workshop.path("a.heightmap"), None, &control).unwrap();
        assert!(control.progress() > 0.99, "{}", control.progress());
        let before = workshop.names();
        control.cancel();
        assert!(matches!(
            job(keys).write_file(&workshop.path("b.heightmap"), None, &control),
            Err(heightmap_engine::Error::Cancelled)
        ));
        assert_eq!(workshop.names(), before);
    }
}

#[test]
fn stages_can_be_stopped_midway_and_say_which_is_at_work() {
    let template = json!({ "stage": "template", "cell_count": 4_000_000 });
    for stage in [template, json!({ "stage": "fill_depressions" }), json!({ "stage": "playable" })] {
        let rough = json!({ "stage": "noise", "frequency": 0.7, "octaves": 1 });
        let job = job(json!({ "width": 3000, "height": 3000, "pipeline": [rough, stage] }));
        let control = heightmap_engine::Control::default();
        std::thread::scope(|scope| {
            let work = scope.spawn(|| on_threads(1, || job.generate_with(&control)));
            while stage["stage"] != control.stage() && !work.is_finished() {
                std::thread::yield_now();
            }
            control.cancel();
            assert!(matches!(work.join().unwrap(), Err(heightmap_engine::Error::Cancelled)));
        });
        // Finishing the stage before noticing would count all of it.
        assert!(control.progress() < 0.7, "{stage}: {}", control.progress());
    }
}

#[test]
fn a_stage_that_is_switched_off_is_as_if_it_were_not_there() {
    let off = json!({ "stage": "noise", "enabled": false, "label": "Hills" });
    let group = |stages: Value| json!({ "stage": "group", "pipeline": stages });
    let with = terrain(json!({ "pipeline": [off, "noise", group(json!([off, "noise"]))] }));
    assert_eq!(with.heights(), terrain(json!({ "pipeline": ["noise", group(json!(["noise"]))] })).heights());
    for (stages, words) in [
        (json!([off]), "pipeline: no stage is enabled"),
        (json!(["noise", group(json!([off]))]), "pipeline[1].pipeline: no stage is enabled"),
        (json!([off, "noise", { "stage": "clamp", "min": 2, "max": 1 }]), "pipeline[2]"),
    ] {
        let refusal = heightmap_engine::Job::parse(job_text(json!({ "pipeline": stages }))).unwrap_err();
        assert_says(&refusal.to_string(), &[words]);
    }
}
