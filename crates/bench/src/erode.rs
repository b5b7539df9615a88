//! The preset `alps`, as whole processes.

use crate::measure::*;
use crate::noise_kernels::time_bare_kernel;
use anyhow::Result;
use serde_json::{Value, json};

pub fn run(bench: &Bench) -> Result<()> {
    let job = |preset: &str, side: usize| json!({ "seed": 1, "width": side, "height": side, "preset": preset });
    let on_threads = |name: &str, job: &Value, count: &str| {
        bench.engine(name, job).map(|mut command| {
            command.args(["--threads", count]);
            command
        })
    };
    let (mut one, mut two) =
        (on_threads("alps", &job("alps", 4097), "1")?, on_threads("alps", &job("alps", 4097), "2")?);
    let mut mountains = on_threads("mountains", &job("mountains", 4097), "2")?;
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

    let [gain, gain_of_kernel] = median_round(11, || {
        let [alone, together] = [bench.time_process(&mut one)?, bench.time_process(&mut two)?];
        Ok([alone / together, time_bare_kernel(1)? / time_bare_kernel(2)?])
    })?;
    let times = |gain: f64| format!("{gain:.2}×");
    row("What two threads give it", gain, "the bare noise kernel", gain_of_kernel, times, Target::AtLeast(0.9));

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
