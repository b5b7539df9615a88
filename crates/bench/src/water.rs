//! Filling and stream-power erosion on one thread, beside two C++ libraries on the same terrain; and on two threads.

use crate::measure::*;
use anyhow::Result;
use serde_json::{Value, json};
use std::process::Command;

const WORLD: f64 = 32_000.0;

fn job(side: u32, stage: Option<&Value>) -> Value {
    let ground = json!({ "stage": "noise", "frequency": 0.0002, "octaves": 9, "height_scale": 800 });
    let pipeline: Vec<_> = [&ground].into_iter().chain(stage).collect();
    json!({ "job_id": "a", "seed": 1, "width": side, "height": side, "world": { "size": [WORLD, WORLD] }, "pipeline": pipeline })
}

/// What the stage adds to making its ground.
fn time_stage(side: u32, stage: &Value) -> Result<f64> {
    let [with, without] = best_of(
        3,
        [&mut || time_generation(&job(side, Some(stage)), 1), &mut || time_generation(&job(side, None), 1)],
    )?;
    Ok(with - without)
}

pub fn run(bench: &Bench) -> Result<()> {
    let (environment, scripts) = (bench.target.join("bench-python"), crate_folder().join("python"));
    output(Command::new("python3").args(["-m", "venv"]).arg(&environment))?;
    output(
        Command::new(environment.join("bin/pip"))
            .args(["install", "--requirement"])
            .arg(scripts.join("requirements.txt")),
    )?;
    output(bench.engine("ground", &job(2048, None))?.args(["--export", "f32"]))?;

    let step = json!({ "stage": "fluvial_erosion", "iteration_count": 1, "sea_level": false });
    for (what, stage, kind, peer, least) in [
        ("Filling", &json!("fill_depressions"), "fill", "richdem2", 2.0),
        ("An erosion step", &step, "erode", "fastscapelib", 3.0),
    ] {
        let mut python = Command::new(environment.join("bin/python"));
        python.arg(scripts.join("water_peers.py")).arg(kind).arg(bench.scratch("ground.f32")).args([
            "2048",
            &(WORLD / 2047.0).to_string(),
            "2",
        ]);
        let [ours, theirs] = best_of(2, [&mut || time_stage(2048, stage), &mut || printed_number(&mut python)])?;
        row(&format!("{what}, 2048²"), ours, peer, theirs, seconds, Target::Faster(least));
        let per_cell = |side: u32| time_stage(side, stage).map(|time| time / f64::from(side * side));
        row(
            &format!("{what}, for each cell of 4096²"),
            per_cell(4096)?,
            "1024²",
            per_cell(1024)?,
            seconds,
            Target::Within(2.0),
        );
    }
    for preset in ["mountains", "full"] {
        let job = json!({ "seed": 1, "width": 2048, "height": 2048, "preset": preset });
        let on_threads = |count: &str| bench.time_process(bench.engine(preset, &job)?.args(["--threads", count]));
        let [one, two] = best_of(3, [&mut || on_threads("1"), &mut || on_threads("2")])?;
        row(&format!("`{preset}`, 2048², two threads"), two, "one thread", one, seconds, Target::Faster(1.6));
    }
    let peak =
        peak_memory(&bench.engine("full", &json!({ "seed": 1, "width": 2048, "height": 2048, "preset": "full" }))?)?;
    row("Memory, `full`, 2048²", peak, "40 bytes a cell", 40.0 * 2048.0 * 2048.0, mebibytes, Target::Within(1.0));
    Ok(())
}
