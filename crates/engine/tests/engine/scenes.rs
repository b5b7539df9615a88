//! Drafts, close-ups and overlays, and presets written out.

use crate::support::*;
use heightmap_engine::{ChunkOptions, Control, Job, Overlay, ReadOptions, View, ViewOptions, presets};
use serde_json::{Value, json};

fn view(keys: Value, most_cells: usize, options: ViewOptions) -> View {
    job(keys).scene(most_cells, &Control::default()).unwrap().view(&options, &Control::default()).unwrap()
}

fn every(step: usize, heights: &[f32], columns: usize) -> Vec<f32> {
    heights.chunks(columns).step_by(step).flat_map(|row| row.iter().step_by(step)).copied().collect()
}

#[test]
fn a_draft_and_a_thinned_view_cover_the_same_world() {
    let window = json!({ "x": 40, "y": 8, "width": 65, "height": 65 });
    for keys in [
        json!({ "width": 65, "height": 65, "pipeline": ["noise"] }),
        json!({ "width": 257, "height": 129, "window": window, "pipeline": ["biomes"] }),
    ] {
        let expected = every(4, terrain(keys.clone()).heights(), 65);
        let draft = view(keys.clone(), 17, ViewOptions::default());
        let thinned = view(keys, 999, ViewOptions::default().with_max_resolution(17));
        assert_eq!((&draft.heights, &thinned.heights), (&expected, &expected));
        assert_eq!((draft.origin, draft.spacing), (thinned.origin, thinned.spacing));
    }
}

#[test]
fn a_close_up_is_a_window_of_the_same_job_on_more_cells() {
    let keys = |side: usize| json!({ "width": side, "height": side, "preset": "alps" });
    let area = ViewOptions::default().with_area([0.0, 1000.0], [1900.0, 2000.0]).with_max_resolution(40);
    let near = view(keys(17), 17, area.with_min_spacing(0.0));
    let mut window = keys(257);
    window["window"] = json!({ "x": 128, "y": 144, "width": 33, "height": 17 });
    assert_eq!((near.origin, near.spacing), ([0.0, 1000.0], [62.5; 2]));
    assert_eq!(near.heights, terrain(window).heights());

    assert_eq!(view(keys(17), 17, area.with_min_spacing(250.0)).spacing, [250.0; 2]);
    let whole_map = json!({ "width": 17, "height": 17, "world": { "size": [16000, 16000] } });
    let part = view(whole_map.clone(), 17, area.with_min_spacing(0.0));
    assert_eq!(part.heights[..3], terrain(whole_map).heights()[9 * 17 + 8..][..3]);
}

#[test]
fn colours_and_overlays_agree_with_the_exports() {
    let low = json!({ "height": { "to": 0, "falloff": 6 } });
    let hills = json!({ "stage": "noise", "frequency": 0.04 });
    let rules = json!([{ "color": "#102030" }, { "color": "#f0e0d0", "slope": [30, 90], "noise": 0.2 }]);
    let keys = json!({
        "pipeline": [hills, { "stage": "flatten", "height": 9, "mask": low }],
        "exports": [{ "kind": "colors", "color_rules": rules }, "slope", "flow"],
    });
    let (after, size) = (Workshop::with_output(keys.clone()), (64, 48));
    let before = Workshop::with_output(json!({ "pipeline": [hills], "exports": [{ "kind": "mask", "mask": low }] }));
    let with = |overlay| view(keys.clone(), 64, ViewOptions::default().with_overlay(overlay));
    assert_eq!(with(Overlay::Layers).overlay, terrain(keys.clone()).layer_bytes());
    let colors = with(Overlay::Layers).colors.into_iter().flatten().map(u16::from);
    assert!(colors.eq(png(&after, "map.colors.png", size)));
    for (overlay, workshop, name) in
        [(Overlay::Slope, &after, "slope"), (Overlay::Flow, &after, "flow"), (Overlay::Mask(1), &before, "mask")]
    {
        let (bytes, words) = (with(overlay).overlay, png(workshop, &format!("map.{name}.png"), size));
        assert!(bytes.len() == words.len() && bytes.iter().any(|&byte| byte > 100), "{name}");
        assert!(bytes.iter().zip(words).all(|(&byte, word)| (257 * u16::from(byte)).abs_diff(word) <= 130), "{name}");
    }

    let (scene, control) = (job(keys).scene(64, &Control::default()).unwrap(), Control::default());
    for index in [0, 2, usize::MAX] {
        let refusal = scene.view(&ViewOptions::default().with_overlay(Overlay::Mask(index)), &control).unwrap_err();
        assert_says(&refusal.to_string(), &["no such stage with a mask"]);
    }
}

#[test]
fn a_lake_has_a_level_surface_above_its_bed() {
    let hollow = json!({ "stage": "flatten", "height": 5, "mask": { "circle": { "radius": 4, "falloff": 9 } } });
    let keys = json!({ "pipeline": [{ "stage": "flatten", "height": 20 }, hollow, "rivers"] });
    let (View { heights, surface, water, .. }, middle) = (view(keys, 64, ViewOptions::default()), 24 * 64 + 32);
    assert_eq!((heights[middle], water[middle]), (5.0, 255));
    assert!(surface[middle] > 19.0 && surface[middle] == surface[middle + 8] && surface[0] == heights[0]);
}

#[test]
fn any_shape_of_map_and_any_area_give_a_view() {
    let areas = [[0.0, 0.0], [-1e300, 1e300], [1e300, -1e300], [f64::NAN, 3.0], [-2.5, 2.5]];
    for [width, height] in [[1, 1], [1, 90], [90, 1], [2, 2], [300, 3]] {
        for keys in [json!({ "pipeline": ["noise"] }), json!({ "preset": "planet" }), json!({})] {
            let mut keys = keys;
            (keys["width"], keys["height"]) = (width.into(), height.into());
            let scene = job(keys).scene(50, &Control::default()).unwrap();
            assert!(scene.thumbnail_png(&Control::default()).unwrap().starts_with(b"\x89PNG"));
            for [from, to] in areas {
                let options = ViewOptions::default().with_area([from; 2], [to; 2]).with_max_resolution(9);
                let view = scene.view(&options.with_min_spacing(0.0), &Control::default()).unwrap();
                assert!((1..=9).contains(&view.width_in_cells) && (1..=9).contains(&view.height_in_cells));
                assert_eq!(
                    [view.heights.len(), view.colors.len(), view.water.len()],
                    [view.width_in_cells * view.height_in_cells; 3]
                );
            }
        }
    }
}

#[test]
fn a_preset_that_is_written_out_gives_the_same_map_and_follows_the_seed() {
    let files = |text: &str, seed: u64| {
        let (workshop, job) = (Workshop::new(), Job::parse(text).unwrap());
        let job = Job::parse(job.to_json_with_seed("map", seed)).unwrap();
        job.write_file(&workshop.path("map.heightmap"), None, &Control::default()).unwrap();
        [workshop.read("map.heightmap"), workshop.read("map.preview.png")]
    };
    let own_stage = json!({ "preset": "skirmish", "pipeline": ["terrace"] });
    // The templates' presets are all alike, and come last.
    for mut keys in presets()[..11].iter().map(|(name, _)| json!({ "preset": name })).chain([own_stage]) {
        keys["exports"] = json!(["preview"]);
        let unfolded = job(keys.clone()).to_json_without_preset();
        assert!(!unfolded.contains("\"preset\""));
        assert!(files(&unfolded, 5) == files(&job_text(keys), 5), "{unfolded}");
    }
    let unfolded: Value = serde_json::from_str(&job(json!({ "preset": "alps" })).to_json_without_preset()).unwrap();
    assert_eq!(unfolded["exports"][0]["color_rules"][0]["color"], "#86a862");
}

#[test]
fn a_preset_whose_stages_are_written_out_keeps_its_colours_and_takes_playable() {
    let keys = json!({ "preset": "mesas", "pipeline": ["terrace"] });
    let unfolded: Value = serde_json::from_str(&job(keys.clone()).to_json_with_stages()).unwrap();
    assert_eq!(unfolded["pipeline"].as_array().unwrap().len(), 7);
    let again: Value = serde_json::from_str(&Job::parse(unfolded.to_string()).unwrap().to_json_with_stages()).unwrap();
    assert_eq!(again["pipeline"].as_array().unwrap().len(), 7);
    let files = |text: String| {
        let options = ReadOptions::default().with_exports(r#"["colors", "glb"]"#);
        Job::parse_with(text, &options).unwrap().write_to_memory(&Control::default()).unwrap()
    };
    assert!(files(unfolded.to_string()) == files(job_text(keys)));

    let mut playable = unfolded;
    playable["pipeline"].as_array_mut().unwrap().push("playable".into());
    assert_eq!(Job::parse(playable.to_string()).unwrap().stage_names().last(), Some("playable"));
}

#[test]
fn a_scenes_world_has_its_ground_colours_and_overlays() {
    let control = Control::default();
    let road = json!({ "stage": "road", "width": 6 });
    let hills = json!({ "stage": "noise", "frequency": 0.02 });
    for (stages, step) in [(json!([hills, "climate"]), 4), (json!([hills, road, "climate"]), 1)] {
        let scene = job(json!({ "width": 33, "height": 33, "pipeline": stages })).scene(33, &control).unwrap();
        let world = scene.world(0.3, &control).unwrap();
        assert_eq!(world.width_in_cells(), 32 * step + 1);
        let options = ChunkOptions::default().with_colors().with_roads().with_climate();
        let chunk = world.chunk_with(0, 0, 33, step.ilog2(), &options, &control).unwrap();
        for overlay in [Overlay::Layers, Overlay::Temperature, Overlay::Rainfall, Overlay::Biomes] {
            let view = scene.view(&ViewOptions::default().with_overlay(overlay), &control).unwrap();
            assert_eq!(chunk.heights, view.heights);
            assert_eq!(scene.overlay_on(&chunk, overlay, &control).unwrap(), view.overlay, "{overlay:?}");
            // A view paints its roads.
            let differs = |cell: &usize| chunk.colors[*cell] != view.colors[*cell];
            let beside_roads = (0..33 * 33).filter(|&cell| chunk.roads[cell] == 0).filter(differs).count();
            assert!(beside_roads < 33, "{beside_roads}");
            assert!((0..33 * 33).filter(|&cell| chunk.roads[cell] == 255).all(|cell| differs(&cell)));
        }
        assert_eq!(chunk.roads.contains(&255), step == 1);
    }
}
