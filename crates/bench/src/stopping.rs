//! How soon each stage obeys a stop, on one thread and a map of 6000².

use crate::measure::*;
use anyhow::Result;
use heightmap_engine::{Control, Job};
use serde_json::{Value, json};
use std::time::{Duration, Instant};

const MOMENTS: u32 = 5;

pub fn run(_: &Bench) -> Result<()> {
    // The roughest ground has the most hollows.
    let rough = json!({ "stage": "noise", "frequency": 0.7, "octaves": 1 });
    for (name, pipeline) in [
        ("`template`, 4,000,000 cells", json!([{ "stage": "template", "cell_count": 4_000_000 }])),
        ("`fill_depressions`", json!([rough, "fill_depressions"])),
        ("`playable`", json!([{ "stage": "noise", "frequency": 0.0005 }, "playable"])),
        (
            "`road`, under a mask of the shore",
            json!(["noise", { "stage": "road", "mask": { "shore_distance": [-99, 99] } }]),
        ),
        ("`landscape`, on a base of 1024²", json!(["noise", { "stage": "landscape", "base_resolution": 1024 }])),
        (
            "`uplift`, `landscape`, a masked `flatten`, `road`, `dunes` and `climate`",
            json!(["uplift", "landscape", { "stage": "flatten", "mask": { "water_distance": [9, 99] } }, "road", "dunes", "climate"]),
        ),
        ("`erode`, on a base of 4096²", json!(["noise", { "stage": "erode", "base_resolution": 4096 }])),
        ("`rivers`", json!([rough, "rivers"])),
        (
            "`fluvial_erosion`",
            json!([rough, { "stage": "fluvial_erosion", "iteration_count": 1, "max_slope_angle": 30 }]),
        ),
        (
            "The other erosions, `smooth` and `island`",
            json!(["noise", { "stage": "thermal_erosion", "iteration_count": 5 },
                { "stage": "hydraulic_erosion", "droplets_per_cell": 0.02 }, "smooth", "island"]),
        ),
    ] {
        row(name, slowest_stop(&pipeline)?, "a second", 1.0, seconds, Target::Within(1.0));
    }
    Ok(())
}

/// Of stops at moments that are spread over the job.
fn slowest_stop(pipeline: &Value) -> Result<f64> {
    let text = json!({ "job_id": "a", "width": 6000, "height": 6000, "pipeline": pipeline });
    let whole = Duration::from_secs_f64(time_generation(&text, 1)?);
    let (job, pool) = (Job::parse(text.to_string())?, rayon::ThreadPoolBuilder::new().num_threads(1).build()?);
    let stop_after = |delay: Duration| {
        let control = Control::default();
        let asked = std::thread::scope(|scope| {
            scope.spawn(|| pool.install(|| drop(job.generate_with(&control))));
            std::thread::sleep(delay);
            control.cancel();
            Instant::now()
        });
        asked.elapsed().as_secs_f64()
    };
    Ok((1..=MOMENTS).map(|moment| stop_after(whole * moment / (MOMENTS + 1))).fold(0.0, f64::max))
}
