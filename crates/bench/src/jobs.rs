//! Whole processes on all threads, as users run them, with the output on tmpfs.

use crate::measure::*;
use anyhow::Result;
use serde_json::json;

pub fn run(bench: &Bench) -> Result<()> {
    let chunk = json!({ "seed": 1, "width": 1 << 24, "height": 1 << 24, "pipeline": ["biomes"], "window": { "x": 16_000_000, "y": 9_000_000, "width": 4097, "height": 4097 } });
    let (mut chunk, mut alone) = (
        bench.engine("chunk", &chunk)?,
        bench.engine("alone", &json!({ "seed": 1, "width": 4097, "height": 4097, "pipeline": ["biomes"] }))?,
    );
    let [of_chunk, of_alone] =
        best_of(10, [&mut || bench.time_process(&mut chunk), &mut || bench.time_process(&mut alone)])?;
    row(
        "A 4097² `biomes` chunk of a world 2^24 wide",
        of_chunk,
        "a map of its size",
        of_alone,
        seconds,
        Target::Within(1.2),
    );
    row("Its memory", peak_memory(&chunk)?, "a map of its size", peak_memory(&alone)?, mebibytes, Target::Within(1.2));

    for (what, mut job, [width, height]) in [
        ("`noise`", json!({ "pipeline": ["noise"] }), [2048, 2048]),
        ("`biomes`", json!({ "pipeline": ["biomes"] }), [2048, 2048]),
        ("`layers`", json!({ "pipeline": ["layers"] }), [2048, 2048]),
        ("`planet`", json!({ "preset": "planet" }), [2048, 1024]),
        ("`continents`", json!({ "preset": "continents" }), [2048, 2048]),
        ("`full`", json!({ "preset": "full" }), [1024, 1024]),
        ("`full`", json!({ "preset": "full" }), [4096, 4096]),
    ] {
        (job["seed"], job["width"], job["height"]) = (1.into(), width.into(), height.into());
        let mut engine = bench.engine("job", &job)?;
        let [best] = best_of(if width > 2048 { 1 } else { 5 }, [&mut || bench.time_process(&mut engine)])?;
        lone_row(&format!("{what}, {width}×{height}"), &seconds(best));
    }
    Ok(())
}
