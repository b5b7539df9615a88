//! The daemon on a real disk, with every sync, on 256² jobs of 200 lines.

use crate::measure::*;
use anyhow::{Context, Result, ensure};
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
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
    let large = folder()?;
    row("A job, in a backlog of 100,000", drain(bench, &large, 100_000)?, "10,000", ours, seconds, Target::Within(1.5));

    let empty = folder()?;
    let [ours, baseline] = best_of(3, [&mut || wait_for_seeds(bench, &large), &mut || wait_for_seeds(bench, &empty)])?;
    row(
        "`submit --seeds 1..200 --wait`, 100,000 archived",
        ours,
        "a new queue",
        baseline,
        seconds,
        Target::Within(2.0),
    );
    let [ours, baseline] =
        best_of(3, [&mut || submissions(bench, &folder()?, 1), &mut || submissions(bench, &folder()?, 1000)])?;
    row("Processor time, 1,000 jobs of one name", ours, "1,000 names", baseline, seconds, Target::Within(3.0));
    idle_daemon(bench, &folder()?, &folder()?)
}

/// From the second round on, the archive has the names already.
fn wait_for_seeds(bench: &Bench, root: &Path) -> Result<f64> {
    let mut daemon = worker(bench, "run", root)?.spawn()?;
    fs::write(root.join("hill.json"), JOB)?;
    let mut submit = worker(bench, "submit", root)?;
    let total = time(|| output(submit.arg(root.join("hill.json")).args(["--seeds", "1..200", "--wait"])));
    daemon.kill()?;
    daemon.wait()?;
    total
}

/// The processor time of submitting and draining 1,000 jobs that have `name_count` names between them.
fn submissions(bench: &Bench, root: &Path, name_count: usize) -> Result<f64> {
    let processor_time = || {
        let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
        anyhow::Ok((usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6)
    };
    let files: Vec<_> = (0..1000).map(|number| root.join(format!("{}.json", number % name_count))).collect();
    files.iter().try_for_each(|file| fs::write(file, JOB))?;
    let before = processor_time()?;
    output(worker(bench, "submit", root)?.args(&files))?;
    output(&mut worker(bench, "drain", root)?)?;
    Ok(processor_time()? - before)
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
