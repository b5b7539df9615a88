//! The six-field job, as a whole process.

#[path = "../../engine/tests/engine/plain_fault_lines.rs"]
mod plain;

use crate::measure::*;
use anyhow::Result;
use serde_json::json;
use std::process::Command;

pub fn run(bench: &Bench) -> Result<()> {
    let engine = |side: u32| {
        bench.engine("faults", &json!({ "width": side, "height": side, "seed": 42, "fault_line_iteration_count": 200 }))
    };
    let dd_of = |size: &str, count: &str| {
        let mut dd = Command::new("dd");
        dd.args(["if=/dev/zero", "status=none", &format!("bs={size}"), &format!("count={count}")]);
        dd.arg(format!("of={}", bench.scratch("dd").display()));
        dd
    };
    let (mut command, mut dd) = (engine(4096)?, dd_of("1M", "16"));
    let [ours, dd] = best_of(60, [&mut || bench.time_process(&mut command), &mut || bench.time_process(&mut dd)])?;
    let (mut tiny, mut tiny_dd) = (engine(16)?, dd_of("1", "1"));
    let [start, start_of_dd] =
        best_of(60, [&mut || bench.time_process(&mut tiny), &mut || bench.time_process(&mut tiny_dd)])?;
    let [plain] =
        best_of(2, [&mut || time(|| Ok(std::fs::write(bench.scratch("plain"), plain::bytes(4096, 4096, 42, 200))?))])?;
    row("4096², 200 lines", ours, "`dd`, 16 MiB", dd, seconds, Target::Within(1.3));
    row("Of that, starting and ending: a map of 16²", start, "`dd`, 1 byte", start_of_dd, seconds, Target::None);
    row("4096², 200 lines", ours, "a plain loop over cells", plain, seconds, Target::Faster(100.0));
    for side in [4096, 16_384] {
        let allowed = f64::from(side * side) + 32.0 * MIB;
        row(
            &format!("Memory, {side}²"),
            peak_memory(&engine(side)?)?,
            "the output + 32 MiB",
            allowed,
            mebibytes,
            Target::Within(1.0),
        );
    }
    Ok(())
}
