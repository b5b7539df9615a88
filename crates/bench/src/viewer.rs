//! From saving a job file to the first new heights, asked for as the page does.

#[path = "../../viewer/tests/viewer/client.rs"]
mod client;

use crate::measure::*;
use anyhow::Result;
use client::Viewer;
use serde_json::{Value, json};

pub fn run(bench: &Bench) -> Result<()> {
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
            let allowed = 2.0 * bench.time_process(&mut bench.engine("small", &job(257, seed))?)? + 0.1;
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
        row(&what, served, "2× the engine at 257², + 100 ms", allowed, seconds, Target::Within(1.0));
    }
    Ok(())
}
