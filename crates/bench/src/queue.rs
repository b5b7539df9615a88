//! The daemon on a real disk, with every sync, on 256² jobs of 200 lines.

use crate::measure::*;
use anyhow::{Context, Result, ensure};
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

const JOB: &str = r#"{"width": 256, "height": 256, "fault_line_iteration_count": 200}"#;

pub fn run(bench: &Bench) -> Result<()> {
    // Nothing is deleted until the end, because a filesystem that has just freed many files is slow for a while.
    let disk = tempfile::tempdir_in(&bench.target)?;
    let folder = || anyhow::Ok(tempfile::tempdir_in(&disk)?.keep());
    let mut write_loop = || {
        let folder = folder()?;
        Ok(time(|| (0..3000).try_for_each(|number| write_durably(&folder, number)))? / 3000.0)
    };
    let [ours, baseline] = best_of(3, [&mut || drain(bench, &folder()?, 10_000), &mut write_loop])?;
    row("A job, in a backlog of 10,000", ours, "one durable write", baseline, seconds, Target::Faster(0.7));
    row(
        "A job, in a backlog of 100,000",
        drain(bench, &folder()?, 100_000)?,
        "10,000",
        ours,
        seconds,
        Target::Within(1.5),
    );
    idle_daemon(bench, &folder()?, &folder()?)
}

fn write_durably(folder: &Path, number: usize) -> Result<()> {
    let mut file = File::create(folder.join(".part"))?;
    file.write_all(&[7; 256 * 256])?;
    file.sync_all()?;
    fs::rename(folder.join(".part"), folder.join(number.to_string()))?;
    Ok(File::open(folder)?.sync_all()?)
}

fn worker(bench: &Bench, subcommand: &str, root: &Path) -> Result<Command> {
    fs::create_dir_all(root.join("inbox"))?;
    let mut command = bench.program("heightmap-queue");
    command.arg(subcommand).arg("--root").arg(root).stderr(Stdio::null());
    Ok(command)
}

/// Seconds for each job.
fn drain(bench: &Bench, root: &Path, count: usize) -> Result<f64> {
    let mut drain = worker(bench, "drain", root)?;
    (0..count).try_for_each(|number| fs::write(root.join(format!("inbox/{number}.json")), JOB))?;
    nix::unistd::sync();
    let total = time(|| Ok(drain.status()?))?;
    ensure!(fs::read_dir(root.join("outbox"))?.count() == count, "the drain left jobs undone");
    Ok(total / count as f64)
}

fn idle_daemon(bench: &Bench, root: &Path, other: &Path) -> Result<()> {
    let mut daemon = worker(bench, "run", root)?.args(["--idle-exit", "5"]).spawn()?;
    let rest = || std::thread::sleep(Duration::from_millis(20));
    let (mut latencies, mut writes) = (Vec::new(), Vec::new());
    for number in 0..201 {
        rest();
        writes.push(time(|| write_durably(other, number))?);
        rest();
        let output = root.join(format!("outbox/{number}.heightmap"));
        latencies.push(time(|| {
            fs::write(root.join(format!("inbox/{number}.json")), JOB)?;
            while !output.exists() {
                ensure!(daemon.try_wait()?.is_none(), "the daemon has exited");
                std::thread::sleep(Duration::from_micros(20));
            }
            Ok(())
        })?);
    }
    let [latency, write] = [latencies, writes].map(|mut times| *times.select_nth_unstable_by(100, f64::total_cmp).1);
    row("From drop to output when idle, median", latency, "one durable write", write, seconds, Target::Within(5.0));

    let status = fs::read_to_string(format!("/proc/{}/status", daemon.id()))?;
    let resident =
        status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.split_whitespace().next()?.parse::<f64>().ok());
    row(
        "Memory of the idle daemon",
        resident.context("no VmRSS")? * 1024.0,
        "16 MiB",
        16.0 * MIB,
        mebibytes,
        Target::Within(1.0),
    );
    daemon.wait()?;
    Ok(())
}
