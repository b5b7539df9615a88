//! From saving a job file, or moving a handle, to the first new heights, asked for as the page does.

#[path = "../../viewer/tests/viewer/client.rs"]
mod client;

use crate::measure::*;
use anyhow::{Context, Result};
use client::Viewer;
use serde_json::{Value, json};

const ALLOWED: &str = "2× the engine at 257², + 100 ms";

pub fn run(bench: &Bench) -> Result<()> {
    saves(bench)?;
    handles(bench)
}

fn allowed(bench: &Bench, job: &Value) -> Result<f64> {
    Ok(2.0 * bench.time_process(&mut bench.engine("small", job)?)? + 0.1)
}

fn saves(bench: &Bench) -> Result<()> {
    for (what, key, value) in
        [("noise", "pipeline", json!(["noise"])), ("alps", "preset", json!("alps")), ("full", "preset", json!("full"))]
    {
        let job = |side: usize, seed: u64| json!({ "width": side, "height": side, "seed": seed, key: value });
        let path = bench.scratch("watched.json");
        std::fs::write(&path, job(1025, 0).to_string())?;
        let viewer = Viewer::start(bench.program("heightmap-view").arg(&path).arg("--no-open"));
        let (mut file, mut seed) = (viewer.next_file(&Value::Null).json(), 0);
        let [served, allowed] = median_round(15, || {
            seed += 1;
            let allowed = allowed(bench, &job(257, seed))?;
            // The job before is still being made sharp when the save comes.
            let (waiting, sharp) = (viewer.next_file(&file), viewer.pass(&viewer.plan(&file["job"]), 1));
            let served = time(|| {
                std::fs::write(&path, job(1025, seed).to_string())?;
                file = waiting.json();
                drop(sharp);
                Ok(viewer.pass(&viewer.plan(&file["job"]), 0).frame())
            })?;
            Ok([served, allowed])
        })?;
        let what = format!("From a save of `{what}` at 1025² to new heights");
        row(&what, served, ALLOWED, allowed, seconds, Target::Within(1.0));
    }
    Ok(())
}

fn handles(bench: &Bench) -> Result<()> {
    let viewer = Viewer::start(bench.program("heightmap-view").arg("--no-open"));
    for (what, center) in
        [("lake", "/pipeline/1/lakes/0/mask/1/circle/center/0"), ("site", "/pipeline/2/mask/circle/center/0")]
    {
        let mut plan = viewer.plan(&json!({ "width": 1025, "height": 1025, "seed": 2, "preset": "glen" }));
        let [served, allowed] = median_round(15, || {
            let mut job = plan["unfolded"].clone();
            let x = job.pointer_mut(center).context("glen has no such circle")?;
            *x = format!("{}%", x.as_str().unwrap_or_default().trim_end_matches('%').parse::<f64>()? + 0.25).into();
            let mut small = job.clone();
            (small["map_width_in_cells"], small["map_height_in_cells"]) = (257.into(), 257.into());
            let (allowed, sharp) = (allowed(bench, &small)?, viewer.pass(&plan, 1));
            wait_for_work(&viewer);
            let served = time(|| {
                drop(sharp);
                plan = viewer.plan(&job);
                Ok(viewer.pass(&plan, 0).frame())
            })?;
            Ok([served, allowed])
        })?;
        let what = format!("From moving the {what} of `glen` at 1025² to new heights");
        row(&what, served, ALLOWED, allowed, seconds, Target::Within(1.0));
    }
    Ok(())
}

/// A pass that is already over would never be seen, so it gives up.
fn wait_for_work(viewer: &Viewer) {
    (0..1000).find(|_| !viewer.get("/api/progress").json().is_null());
}
