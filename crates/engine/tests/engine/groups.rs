//! `group`, `flatten`, `curve`, and a preset with a pipeline.

use crate::support::*;
use serde_json::{Value, json};

#[test]
fn a_group_runs_on_a_blank_field_and_is_blended_in() {
    let (ground, own) = (heights(json!(["layers"])), json!({ "stage": "noise", "seed": 5 }));
    for last in [json!("terrace"), json!("smooth"), json!({ "stage": "clamp", "max": 0, "mask": { "slope": [0, 20] } })]
    {
        let alone = heights(json!([own, last]));
        let grouped = heights(json!(["layers", { "stage": "group", "pipeline": [own, last], "blend": "max" }]));
        assert!(grouped.into_iter().eq(ground.iter().zip(alone).map(|(ground, alone)| alone.max(*ground))), "{last}");
    }
}

#[test]
fn a_groups_stages_have_seeds_of_their_own_and_reshuffle_no_other() {
    let replace = json!({ "stage": "noise", "blend": "replace" });
    assert_eq!(heights(json!(["group", replace])), heights(json!(["noise"])));
    for name in ["noise", "fault_lines"] {
        let group = json!({ "stage": "group", "pipeline": [name], "blend": "replace" });
        let all = [json!([name]), json!([group]), json!([group, group])].map(heights);
        assert!(all[0] != all[1] && all[1] != all[2], "{name}");
    }
}

#[test]
fn groups_have_limits_of_depth_and_number() {
    let nest = |depth| (0..depth).fold(json!("noise"), |inner, _| json!({ "stage": "group", "pipeline": [inner] }));
    assert!(terrain(json!({ "pipeline": [nest(8)] })).height_range().span() > 1.0);
    for depth in [9, 100] {
        assert_says(&refusal(json!({ "pipeline": [nest(depth)] })), &["pipeline[0].pipeline[0]", "nested", "8"]);
    }
    assert_says(&refusal(json!({ "pipeline": vec![nest(4); 52] })), &["260 stages", "256"]);
    assert_says(&refusal(json!({ "preset": "atoll", "pipeline": vec!["clamp"; 63] })), &["65 stages", "64"]);
}

#[test]
fn flatten_without_a_height_takes_the_mean_under_its_mask() {
    let mask = json!({ "rectangle": { "from": [-2, 0], "to": [-1, 0], "falloff": 2 } });
    let flattened =
        |mask: Value| starting_from(&[1.0, 4.0, 10.0, 7.0, 8.0], 5, json!([{ "stage": "flatten", "mask": mask }]));
    assert_eq!(flattened(mask).heights(), [4.0, 4.0, 7.0, 7.0, 8.0]);
    assert_eq!(flattened(Value::Null).heights(), [6.0; 5]);
    assert_eq!(flattened(json!({ "invert": true })).heights(), [1.0, 4.0, 10.0, 7.0, 8.0]);
}

#[test]
fn a_curve_passes_its_points_and_never_overshoots() {
    let (old, points): (Vec<_>, _) =
        ((-10..=40).map(|height| height as f32).collect(), json!([[0, 0], [10, 1], [20, 50], [30, 20]]));
    let curved =
        |smooth: bool| starting_from(&old, 51, json!([{ "stage": "curve", "points": points, "smooth": smooth }]));
    let (smooth, straight) = (curved(true), curved(false));
    for new in [smooth.heights(), straight.heights()] {
        assert_eq!([0, 10, 20, 30, 40, 50].map(|index| new[index]), [-10.0, 0.0, 1.0, 50.0, 20.0, 30.0]);
        assert!(new[..=30].is_sorted() && new[30..=40].iter().rev().is_sorted());
    }
    assert!(straight.heights()[29] == 45.1 && smooth.heights()[29] > 48.0);
    let bounded = terrain(
        json!({ "normalize": "bounds", "pipeline": [{ "stage": "flatten", "height": 20, "mask": { "circle": {} } }, { "stage": "curve", "points": points }] }),
    );
    assert!(bounded.height_bytes().iter().all(|byte| [0, 255].contains(byte)));
    assert_says(
        &refusal(json!({ "pipeline": [{ "stage": "curve", "points": [[3, 0], [3, 1]] }] })),
        &["pipeline[0].points[1]"],
    );
}

#[test]
fn a_pipeline_follows_its_preset_but_playable_stays_last() {
    let (plain, cut) = (
        terrain(json!({ "preset": "mountains" })),
        terrain(json!({ "preset": "mountains", "pipeline": [{ "stage": "clamp", "max": 900 }] })),
    );
    assert!(
        plain.height_range().max > 900.0
            && cut.heights().iter().copied().eq(plain.heights().iter().map(|height| height.min(900.0)))
    );

    let extended = |pipeline: Value| job(json!({ "preset": "skirmish", "pipeline": pipeline }));
    assert!(extended(json!(["terrace"])).stage_names().skip(3).eq(["noise", "terrace", "playable"]));
    assert_eq!(extended(json!([{ "stage": "playable", "players": 2 }])).generate().unwrap().starts().len(), 2);
}
