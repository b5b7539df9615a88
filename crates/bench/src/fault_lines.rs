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
    let mut dd = Command::new("dd");
    dd.args(["if=/dev/zero", "bs=1M", "count=16", "status=none", &format!("of={}", bench.scratch("dd").display())]);
    let mut command = engine(4096)?;
    let [ours, dd] = best_of(60, [&mut || bench.time_process(&mut command), &mut || bench.time_process(&mut dd)])?;
    let [plain] =
        best_of(2, [&mut || time(|| Ok(std::fs::write(bench.scratch("plain"), plain::bytes(4096, 4096, 42, 200))?))])?;
    row("4096², 200 lines", ours, "`dd`, 16 MiB", dd, seconds, Target::Within(3.0));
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
