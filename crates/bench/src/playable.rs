//! The preset `skirmish`, as whole processes. Its work varies with the seed, so each figure is a mean over seeds.

use crate::measure::*;
use anyhow::Result;
use serde_json::json;

const SEEDS: u32 = 12;

pub fn run(bench: &Bench) -> Result<()> {
    let engine = |preset: &str, side: u32, seed: u32| {
        bench.engine(
            &format!("{preset}{side}"),
            &json!({ "seed": seed, "width": side, "height": side, "preset": preset }),
        )
    };
    let mut means = [0.0; 3];
    for seed in 1..=SEEDS {
        let (mut small, mut full, mut large) =
            (engine("skirmish", 256, seed)?, engine("full", 256, seed)?, engine("skirmish", 2048, seed)?);
        let times = best_of(
            2,
            [&mut || bench.time_process(&mut small), &mut || bench.time_process(&mut full), &mut || {
                bench.time_process(&mut large)
            }],
        )?;
        means.iter_mut().zip(times).for_each(|(mean, time)| *mean += time / f64::from(SEEDS));
    }
    let [small, full, large] = means;
    row("`skirmish`, 256²", small, "`full`", full, seconds, Target::Within(1.0));
    row(
        "`skirmish`, for each cell of 2048²",
        large / (2048.0 * 2048.0),
        "256²",
        small / (256.0 * 256.0),
        seconds,
        Target::Within(2.0),
    );
    lone_row("Memory, `skirmish`, 2048²", &mebibytes(peak_memory(&engine("skirmish", 2048, 1)?)?));
    Ok(())
}
