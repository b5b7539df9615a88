//! Light meshes, beside @mapbox/martini. It needs Node.js.

use crate::measure::*;
use anyhow::{Context, Result};
use heightmap_engine::Job;
use heightmap_field::{HeightField, Monitor};
use serde_json::json;
use std::process::Command;

const SIDE: usize = 2049;

pub fn run(bench: &Bench) -> Result<()> {
    output(Command::new("npm").args(["install", "--no-package-lock"]).current_dir(crate_folder().join("../..")))?;
    for (preset, max_error) in [("alps", 1.0), ("alps", 5.0), ("alps", 25.0), ("mainland", 2.0), ("high_island", 2.0)] {
        let job = json!({ "job_id": "map", "seed": 1, "width": SIDE, "height": SIDE, "preset": preset });
        let heights = Job::parse(job.to_string())?.generate()?.heights().to_vec();
        std::fs::write(
            bench.scratch("map.f32"),
            heights.iter().flat_map(|height| height.to_le_bytes()).collect::<Vec<_>>(),
        )?;
        let (field, monitor) =
            (HeightField { columns: SIDE, rows: SIDE, spacing: [1.0; 2], heights }, Monitor::default());
        let simplify = || heightmap_simplify::simplify(&field, max_error, monitor.whole()).ok().context("cancelled");

        let (mut node, mut figures) = (Command::new("node"), Vec::<f64>::new());
        node.arg(crate_folder().join("js/martini.mjs")).arg(bench.scratch("map.f32")).arg(max_error.to_string());
        let mut martini = || {
            figures = output(&mut node)?.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
            Ok(figures[0])
        };
        let [ours, theirs] = best_of(3, [&mut || Ok(best_of(5, [&mut || time(simplify)])?[0]), &mut martini])?;
        row(
            &format!("`{preset}` within {max_error} m, one thread"),
            ours,
            "martini",
            theirs,
            seconds,
            Target::Faster(1.0),
        );
        let (count, beside) =
            (simplify()?.triangles.len() as f64, format!("martini, which is {:.1} m off", figures[2]));
        row("Its triangles", count, &beside, figures[1], |count| count.to_string(), Target::Within(1.0));
    }
    Ok(())
}
