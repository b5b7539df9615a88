//! What a mask adds to a `noise` stage, and what it saves, on one thread at 2048².
//!
//! The stage runs several times after another, whose time is taken off. So mapping the field's pages is no part of any
//! figure. It adds little height, so that a mask of heights stays in its place.

use crate::measure::*;
use anyhow::Result;
use heightmap_engine::Job;
use serde_json::{Value, json};

pub fn run(_: &Bench) -> Result<()> {
    let star: Vec<_> = (0..24)
        .map(|corner| {
            let (sine, cosine) = libm::sincos(f64::from(corner) * std::f64::consts::TAU / 24.0);
            [sine, cosine].map(|part| part * if corner % 2 == 0 { 1100.0 } else { 800.0 })
        })
        .collect();
    let adds = [
        ("a circle that fades over the whole map", json!({ "circle": { "radius": "5%", "falloff": "70%" } })),
        ("a rough circle", json!({ "circle": { "radius": "45%", "falloff": "10%", "roughness": 0.3 } })),
        ("a polygon of 24 sides", json!({ "polygon": { "points": star, "falloff": "10%" } })),
        ("a height that fades over the whole map", json!({ "height": { "from": 10, "falloff": 30 } })),
    ];
    let mut heights = Job::parse(job(json!([ground()])).to_string())?.generate()?.heights().to_vec();
    heights.sort_by(f32::total_cmp);
    let tenths = [
        ("a circle", json!({ "circle": { "radius": "15%", "falloff": "2.85%" } })),
        ("a diagonal line", json!({ "line": { "points": [["0%", "0%"], ["100%", "100%"]], "width": "7.3%" } })),
        ("the highest ground", json!({ "height": { "from": heights[heights.len() * 9 / 10] } })),
    ];
    for (what, mask) in adds {
        let [masked, full] = times(&mask)?;
        row(&format!("`noise` under {what}"), masked, "no mask", full, seconds, Target::Within(1.5));
    }
    for (what, mask) in tenths {
        let [masked, full] = times(&mask)?;
        row(&format!("`noise` on a tenth of the map: {what}"), masked, "no mask", full, seconds, Target::Within(0.33));
    }
    Ok(())
}

fn ground() -> Value {
    json!({ "stage": "noise", "frequency": 0.0012 })
}

fn job(pipeline: Value) -> Value {
    json!({ "job_id": "a", "seed": 1, "width": 2048, "height": 2048, "pipeline": pipeline })
}

fn times(mask: &Value) -> Result<[f64; 2]> {
    const REPEATS: usize = 3;
    let time = |mask: &Value, count: usize| {
        let stages = vec![json!({ "stage": "noise", "height_scale": 0.001, "mask": mask }); count];
        time_generation(&job([ground()].into_iter().chain(stages).collect()), 1)
    };
    median_round(31, || {
        let [masked, none, full] = [time(mask, REPEATS)?, time(mask, 0)?, time(&Value::Null, REPEATS)?];
        Ok([masked, full].map(|seconds| (seconds - none) / REPEATS as f64))
    })
}
