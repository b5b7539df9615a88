//! Timing, peak memory, and the rows of the tables.

use anyhow::{Context, Result, ensure};
use heightmap_engine::Job;
use nix::sys::resource::{UsageWho, getrusage};
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use tempfile::TempDir;

pub const PEAK_FLAG: &str = "--peak-memory-of";
pub const MIB: f64 = 1024.0 * 1024.0;

pub struct Bench {
    /// Cargo's, which is on a real disk.
    pub target: PathBuf,
    pub tmpfs: TempDir,
}

impl Bench {
    pub fn new() -> Result<Self> {
        output(cargo().args([
            "build",
            "--release",
            "-p",
            "heightmap-engine",
            "-p",
            "heightmap-viewer",
            "-p",
            "heightmap-watcher",
        ]))?;
        let target = std::env::current_exe()?.ancestors().nth(2).context("not in a target folder")?.to_owned();
        Ok(Self { target, tmpfs: tempfile::tempdir_in("/dev/shm")? })
    }

    pub fn program(&self, name: &str) -> Command {
        Command::new(self.target.join("release").join(name))
    }

    pub fn scratch(&self, name: &str) -> PathBuf {
        self.tmpfs.path().join(name)
    }

    /// The engine, set to write `job` to `NAME.heightmap` on tmpfs.
    pub fn engine(&self, name: &str, job: &Value) -> Result<Command> {
        let job_file = self.scratch(&format!("{name}.json"));
        std::fs::write(&job_file, job.to_string())?;
        let mut command = self.program("heightmap-engine");
        command.arg("--job-file").arg(job_file).arg("--output-file").arg(self.scratch(&format!("{name}.heightmap")));
        Ok(command)
    }

    pub fn engine_on(&self, threads: usize, name: &str, job: &Value) -> Result<Command> {
        let mut command = self.engine(name, job)?;
        command.arg("--threads").arg(threads.to_string());
        Ok(command)
    }

    /// Times a command that writes to tmpfs. Freeing the files of the run before is no part of it.
    pub fn time_process(&self, command: &mut Command) -> Result<f64> {
        for entry in std::fs::read_dir(self.tmpfs.path())? {
            let path = entry?.path();
            if path.extension().is_none_or(|extension| extension != "json") {
                std::fs::remove_file(path)?;
            }
        }
        time(|| {
            ensure!(command.status()?.success(), "{command:?} failed");
            Ok(())
        })
    }
}

pub fn crate_folder() -> &'static Path {
    env!("CARGO_MANIFEST_DIR").as_ref()
}

pub fn cargo() -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.arg("--quiet").current_dir(crate_folder());
    command
}

pub fn output(command: &mut Command) -> Result<String> {
    let output = command.stdin(Stdio::null()).output().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed: {}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?)
}

/// The number on the last line that a command prints.
pub fn printed_number(command: &mut Command) -> Result<f64> {
    Ok(output(command)?.lines().next_back().unwrap_or_default().trim().parse()?)
}

/// In seconds, without the time to drop the result.
pub fn time<T>(work: impl FnOnce() -> Result<T>) -> Result<f64> {
    let start = Instant::now();
    let result = std::hint::black_box(work()?);
    let seconds = start.elapsed().as_secs_f64();
    drop(result);
    Ok(seconds)
}

/// The best time of each contender. They take turns, so that a noisy machine treats them alike.
pub fn best_of<const COUNT: usize>(
    rounds: usize,
    mut contenders: [&mut dyn FnMut() -> Result<f64>; COUNT],
) -> Result<[f64; COUNT]> {
    let mut best = [f64::MAX; COUNT];
    for _ in 0..rounds {
        for (best, contender) in best.iter_mut().zip(&mut contenders) {
            *best = best.min(contender()?);
        }
    }
    Ok(best)
}

/// The two figures of the round in which their ratio is the median. That suits differences of times, for which the best
/// times would come from unlike moments.
pub fn median_round(rounds: usize, mut round: impl FnMut() -> Result<[f64; 2]>) -> Result<[f64; 2]> {
    let mut all = (0..rounds).map(|_| round()).collect::<Result<Vec<_>>>()?;
    all.sort_by(|a, b| (a[0] / a[1]).total_cmp(&(b[0] / b[1])));
    Ok(all[rounds / 2])
}

pub fn time_generation(job: &Value, threads: usize) -> Result<f64> {
    let (job, pool) = (Job::parse(job.to_string())?, rayon::ThreadPoolBuilder::new().num_threads(threads).build()?);
    pool.install(|| time(|| Ok(job.generate()?)))
}

/// A command's peak resident memory in bytes. A fresh copy of this program measures it, since the kernel keeps only
/// one peak for all children.
pub fn peak_memory(command: &Command) -> Result<f64> {
    printed_number(
        Command::new(std::env::current_exe()?).arg(PEAK_FLAG).arg(command.get_program()).args(command.get_args()),
    )
}

pub fn print_peak_of(command: &[String]) -> Result<()> {
    output(Command::new(&command[0]).args(&command[1..]))?;
    println!("{}", getrusage(UsageWho::RUSAGE_CHILDREN)?.max_rss() * 1024);
    Ok(())
}

pub enum Target {
    /// At least this many times as fast.
    Faster(f64),
    /// At most this many times the other's figure.
    Within(f64),
    /// At least this share of the other's figure.
    AtLeast(f64),
    None,
}

pub fn seconds(value: f64) -> String {
    match value {
        1.0.. => format!("{value:.2} s"),
        1e-4.. => format!("{:.2} ms", value * 1e3),
        1e-6.. => format!("{:.1} µs", value * 1e6),
        _ => format!("{:.0} ns", value * 1e9),
    }
}

pub fn mebibytes(bytes: f64) -> String {
    format!("{:.1} MiB", bytes / MIB)
}

pub fn row(what: &str, ours: f64, beside: &str, theirs: f64, unit: fn(f64) -> String, target: Target) {
    let (speed, share) = (format!("{:.2}× as fast", theirs / ours), format!("{:.2}× of it", ours / theirs));
    let (result, target, is_met) = match target {
        Target::Faster(least) => (speed, format!("≥ {least}×"), theirs / ours >= least),
        Target::Within(most) => (share, format!("≤ {most}×"), ours / theirs <= most),
        Target::AtLeast(least) => (share, format!("≥ {least}×"), ours / theirs >= least),
        Target::None => (speed, String::new(), true),
    };
    println!(
        "| {what} | {} | {beside} | {} | {result} | {target}{} |",
        unit(ours),
        unit(theirs),
        if is_met { "" } else { ", **missed**" }
    );
}

/// A figure with nothing beside it.
pub fn lone_row(what: &str, figure: &str) {
    println!("| {what} | {figure} | | | | |");
}
