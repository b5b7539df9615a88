//! The job that the page hands out, and the views of it.

use crate::*;

#[test]
fn a_draft_comes_first_and_the_last_pass_is_the_engines_map() {
    let (viewer, _folder) = viewer_of("");
    let wide = job(json!({ "width": 513, "height": 65, "seed": u64::MAX }));
    let plan = viewer.plan(&wide);
    let ((draft, _), (_, heights)) = (viewer.pass(&plan, 0).frame(), viewer.pass(&plan, 1).frame());
    assert_eq!([&draft["columns"], &draft["rows"]], [257, 33]);
    assert_eq!(heights, engine_heights(&wide));
    assert_eq!(heights, engine_heights(&plan["job"]));
    // JavaScript would round the number.
    assert_eq!(plan["keys"]["random_seed"], u64::MAX.to_string());
    assert_eq!(viewer.plan(&plan["keys"])["job"], plan["job"]);

    let passes = |side: usize, stage: &str| {
        viewer.plan(&job(json!({ "width": side, "height": side, "pipeline": [stage] })))["passes"].clone()
    };
    assert_eq!(passes(300, "noise"), json!([300]));
    assert_eq!(passes(4097, "noise"), json!([257, 1025, 4097]));
    assert_eq!(passes(5000, "noise"), json!([257, 1025]));
    assert_eq!(passes(5000, "fault_lines"), json!([257, 1025, 5000]));
}

#[test]
fn the_ground_after_a_stage_is_a_job_of_its_own() {
    let (viewer, _folder) = viewer_of("");
    let worn = json!({ "kind": "mask", "mask": { "wear": [1, 2] } });
    let whole = job(json!({ "pipeline": ["noise", "terrace", "erode"], "exports": [worn, "r16"] }));
    let plan = viewer.post("plan", json!({ "job": whole.to_string(), "stageCount": 2 })).json();
    assert_eq!(viewer.pass(&plan, 0).frame().1, engine_heights(&job(json!({ "pipeline": ["noise", "terrace"] }))));
    let expected = r#"{
  "job_id": "map",
  "map_width_in_cells": 40,
  "map_height_in_cells": 30,
  "random_seed": 1,
  "pipeline": [{ "stage": "noise" }, { "stage": "terrace" }],
  "exports": [{ "kind": "r16" }]
}
"#;
    assert_eq!(plan["job"], expected);
}

#[test]
fn a_stage_that_is_switched_off_keeps_its_place() {
    let (viewer, _folder) = viewer_of("");
    let off = json!({ "stage": "terrace", "enabled": false });
    let stages = json!([off, { "stage": "group", "pipeline": [off, "noise"] }, "clamp"]);
    let whole = job(json!({ "pipeline": stages })).to_string();
    let plan = viewer.post("plan", json!({ "job": whole, "stageCount": 2 })).json();
    let resolved = &plan["resolved"]["pipeline"];
    assert_eq!([&resolved[0], &resolved[1]["pipeline"][0]], [&off; 2]);
    assert_eq!(resolved[1]["pipeline"][1]["octaves"], 7);
    assert!(resolved[2]["stage"] == "clamp" && !plan["job"].as_str().unwrap().contains("clamp"));
}
