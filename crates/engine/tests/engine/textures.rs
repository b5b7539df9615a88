//! The exports `mask`, `splat` and `colors`.

use crate::support::*;
use heightmap_engine::Control;
use serde_json::{Value, json};

const SIZE: (usize, usize) = (64, 48);

fn keys(exports: Value) -> Value {
    json!({ "pipeline": [{ "stage": "noise", "frequency": 0.02, "octaves": 3 }], "exports": exports })
}

#[test]
fn a_mask_export_holds_the_weights_of_the_finished_ground() {
    let high = json!({ "kind": "mask", "name": "high", "mask": { "height": { "from": 5, "falloff": 10 } } });
    let workshop = Workshop::with_output(keys(json!(["f32", "mask", high])));
    assert!(png(&workshop, "map.mask.png", SIZE).iter().all(|&weight| weight == 65535));
    for (weight, height) in png(&workshop, "map.high.png", SIZE).into_iter().zip(workshop.floats("map.f32")) {
        let t = ((height + 5.0) / 10.0).clamp(0.0, 1.0);
        assert!((f32::from(weight) - t * t * (3.0 - 2.0 * t) * 65535.0).abs() < 0.6);
    }
    for name in ["", "../up", "a.b", "Splat1", &"x".repeat(33)] {
        assert_says(&refusal(keys(json!([{ "kind": "mask", "name": name }]))), &["exports[0].name"]);
    }
    assert_says(&refusal(keys(json!([{ "kind": "mask", "name": "Slope" }, "slope"]))), &["exports[1]", "another name"]);
}

#[test]
fn splat_weights_are_painted_in_order_and_sum_to_255() {
    let masks: Vec<_> = (0..6)
        .map(|seed| json!({ "noise": { "seed": seed, "softness": 1 }, "slope": { "to": 30, "falloff": 30 } }))
        .collect();
    let textures: Vec<_> =
        masks.iter().zip(0..).map(|(mask, index)| json!({ "name": format!("t{index}"), "mask": mask })).collect();
    let pictures =
        textures.iter().map(|texture| json!({ "kind": "mask", "name": texture["name"], "mask": texture["mask"] }));
    let workshop = Workshop::with_output(keys(
        pictures.chain([json!({ "kind": "splat", "textures": textures }), json!("meta")]).collect(),
    ));
    let files = [0, 1].map(|index| png(&workshop, &format!("map.splat{index}.png"), SIZE));
    let masks: Vec<_> = (0..6).map(|index| png(&workshop, &format!("map.t{index}.png"), SIZE)).collect();
    for cell in 0..64 * 48 {
        let mut plain = [255.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];
        for (index, mask) in masks.iter().enumerate().skip(1) {
            let weight = f64::from(mask[cell]) / 65535.0;
            plain = plain.map(|earlier| earlier * (1.0 - weight));
            plain[index] = 255.0 * weight;
        }
        let weights = [&files[0][4 * cell..][..4], &files[1][4 * cell..][..4]].concat();
        assert_eq!(weights.iter().sum::<u16>(), 255);
        assert!(weights.iter().zip(plain).all(|(&weight, plain)| (f64::from(weight) - plain).abs() < 1.01));
    }
    assert_eq!(
        workshop.json("map.meta.json")["splat"][5],
        json!({ "name": "t5", "suffix": ".splat1.png", "channel": "green" })
    );

    job(keys(json!(["splat"]))).write_file(&workshop.path("map.heightmap"), None, &Control::default()).unwrap();
    assert!(!workshop.path("map.splat1.png").exists());
}

#[test]
fn the_default_textures_are_sand_grass_rock_and_snow() {
    let cone = json!({ "stage": "flatten", "height": 20, "mask": { "circle": { "radius": 3, "falloff": 26 } } });
    let workshop = Workshop::with_output(json!({ "pipeline": [cone], "exports": ["splat"] }));
    let weights = png(&workshop, "map.splat0.png", SIZE);
    for (texture, column) in [0, 5, 16, 32].into_iter().enumerate() {
        assert_eq!(weights[4 * (24 * 64 + column) + texture], 255, "{texture}");
    }
}

#[test]
fn colors_have_no_shading() {
    let rules = json!([{ "color": "#102030" }, { "color": "#c08040", "height": [0, 1], "blend": 0 }]);
    let workshop = Workshop::with_output(keys(json!(["f32", { "kind": "colors", "color_rules": rules }])));
    for (color, height) in png(&workshop, "map.colors.png", SIZE).chunks(3).zip(workshop.floats("map.f32")) {
        assert_eq!(color, if height > 0.0 { [0xc0, 0x80, 0x40] } else { [0x10, 0x20, 0x30] });
    }
}

#[test]
fn a_windows_textures_equal_the_crop() {
    let mut keys = keys(
        json!(["splat", "colors", { "kind": "mask", "mask": { "curvature": { "to": 0, "falloff": 0.2 }, "circle": {} } }]),
    );
    keys["normalize"] = "bounds".into();
    let whole = Workshop::with_output(keys.clone());
    keys["window"] = json!({ "x": 20, "y": 9, "width": 30, "height": 20 });
    let window = Workshop::with_output(keys);
    for (name, channels) in [("map.splat0.png", 4), ("map.colors.png", 3), ("map.mask.png", 1)] {
        let whole = png(&whole, name, SIZE);
        let crop = whole.chunks(64 * channels).skip(9).take(20).map(|row| &row[20 * channels..50 * channels]);
        assert!(png(&window, name, (30, 20)).chunks(30 * channels).eq(crop), "{name}");
    }
}
