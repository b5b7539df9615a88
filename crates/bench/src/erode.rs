//! The preset `alps`, as whole processes.

use crate::measure::*;
use crate::noise_kernels::two_threads_row;
use anyhow::Result;
use serde_json::json;

pub fn run(bench: &Bench) -> Result<()> {
    let job = |preset: &str, side: usize| json!({ "seed": 1, "width": side, "height": side, "preset": preset });
    let mut two = bench.engine_on(2, "alps", &job("alps", 4097))?;
    let mut mountains = bench.engine_on(2, "mountains", &job("mountains", 4097))?;
    let [of_alps, of_mountains] =
        best_of(2, [&mut || bench.time_process(&mut two), &mut || bench.time_process(&mut mountains)])?;
    row("`alps`, 4097²", of_alps, "`mountains`", of_mountains, seconds, Target::Faster(5.0));
    row(
        "Its memory",
        peak_memory(&two)?,
        "12 bytes a cell + 64 MiB",
        12.0 * 4097.0 * 4097.0 + 64.0 * MIB,
        mebibytes,
        Target::Within(1.0),
    );

    two_threads_row("it", 11, |threads| {
        bench.time_process(&mut bench.engine_on(threads, "alps", &job("alps", 4097))?)
    })?;

    let mut world = job("alps", 1 << 20);
    world["window"] = json!({ "x": 400_000, "y": 600_000, "width": 1025, "height": 1025 });
    let mut whole = bench.engine("whole", &job("alps", 1025))?;
    for (what, size) in [("16 km", 16e3), ("4,000 km", 4e6)] {
        world["world"] = json!({ "size": [size, size] });
        let mut window = bench.engine("window", &world)?;
        // It warns that the preset is made for a smaller world.
        window.stderr(std::process::Stdio::null());
        let [of_window, of_whole] =
            best_of(7, [&mut || bench.time_process(&mut window), &mut || bench.time_process(&mut whole)])?;
        row(
            &format!("A 1025² window of 2^20 cells over {what}"),
            of_window,
            "a whole 1025² map",
            of_whole,
            seconds,
            Target::Within(3.0),
        );
    }
    Ok(())
}
