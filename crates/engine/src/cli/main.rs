//! The `heightmap-engine` program.

mod advice;
mod arguments;
mod supervise;

use anyhow::{Context, Result};
use arguments::{Arguments, Command, DefaultsFile, Generate, Memory, Threads};
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{CommandFactory, Parser};
use heightmap_engine::{Control, Defaults, Error, Job, JobError, PendingFile, ReadOptions};
use rayon::prelude::*;
use std::io::{self, Write};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use supervise::supervise;

const INVALID: u8 = 2;

fn main() -> ExitCode {
    let arguments = Arguments::try_parse().unwrap_or_else(|error| exit_with_usage(error));
    if let Err(message) = heightmap_noise::SimdLevel::from_environment() {
        Arguments::command().error(ErrorKind::InvalidValue, message).exit();
    }
    let outcome = match arguments.command {
        None => generate(arguments.generate),
        Some(Command::Check { job_files, defaults, memory }) => return check(&job_files, &defaults, &memory).into(),
        Some(Command::Sample { job_file, defaults, x, z }) => sample(&job_file, &defaults, x, z),
        Some(Command::Split { job_file, defaults, chunk_size, output_dir, threads }) => {
            split(&job_file, &defaults, chunk_size, &output_dir, &threads)
        }
        Some(Command::Sheet { job_file, defaults, seeds, output_file, threads, memory }) => {
            with_defaults(options(&memory), &defaults)
                .and_then(|options| sheet(&job_file, options, seeds, &output_file, &threads))
        }
        Some(Command::List { markdown: false }) => print(&heightmap_engine::catalogue()),
        Some(Command::List { markdown: true }) => print(&heightmap_engine::reference_markdown()),
        Some(Command::Schema) => print(&heightmap_engine::json_schema()),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "heightmap-engine", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
    };
    report(outcome).into()
}

/// clap leaves the usage text out when only a value is wrong.
fn exit_with_usage(mut error: clap::Error) -> ! {
    if let Some(advice) = advice::on_bare_job_file(&error) {
        Arguments::command().error(error.kind(), advice).exit();
    }
    if error.get(ContextKind::Usage).is_none() {
        error.insert(ContextKind::Usage, ContextValue::StyledStr(Arguments::command().render_usage()));
    }
    error.exit()
}

/// Prints an error, if there is one, and gives the exit status.
fn report(outcome: Result<()>) -> u8 {
    let Err(error) = outcome else { return 0 };
    tell(format_args!("error: {error:#}"));
    if error.is::<JobError>() || matches!(error.downcast_ref(), Some(Error::Job(_))) { INVALID } else { 1 }
}

/// Unlike `eprintln!`, this does not panic when nobody is listening.
fn tell(message: std::fmt::Arguments) {
    let _ = writeln!(io::stderr(), "{message}");
}

fn print(text: &str) -> Result<()> {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(error).context("cannot write to standard output")
        }
        _ => Ok(()),
    }
}

/// Names the file in its error or in each of its warnings.
fn named<T>(path: &Path, read: Result<T, Error>, warnings: fn(&T) -> &[String]) -> Result<T> {
    let read = match read {
        Err(Error::Job(error)) => Err(error).with_context(|| format!("{path:?}"))?,
        other => other?,
    };
    warnings(&read).iter().for_each(|warning| tell(format_args!("warning: {path:?}: {warning}")));
    Ok(read)
}

fn with_defaults(options: ReadOptions, file: &DefaultsFile) -> Result<ReadOptions> {
    let defaults = file.path().map(|path| named(path, Defaults::from_file(path), Defaults::warnings));
    Ok(options.with_defaults(defaults.transpose()?.unwrap_or_default()))
}

fn read(path: &Path, options: &ReadOptions) -> Result<Job> {
    if path != "-" {
        return named(path, Job::from_file(path, options), Job::warnings);
    }
    let bytes = Job::read_bytes(io::stdin()).context("cannot read standard input")?;
    let name = Path::new("stdin");
    named(name, Job::parse_with(bytes, &options.clone().for_file(name)).map_err(Error::Job), Job::warnings)
}

fn options(memory: &Memory) -> ReadOptions {
    memory.memory_limit.into_iter().fold(ReadOptions::default(), ReadOptions::with_memory_limit)
}

fn refuse_to_overwrite(job_file: &Path, output_file: &Path) {
    if output_file.canonicalize().is_ok_and(|output| job_file.canonicalize().is_ok_and(|job| job == output)) {
        let message = "--output-file is the job file, which would be lost";
        Arguments::command().error(ErrorKind::ArgumentConflict, message).exit();
    }
}

fn generate(arguments: Generate) -> Result<()> {
    let (job_file, output_file) = arguments.job_file.zip(arguments.output_file).context("no job was given")?;
    refuse_to_overwrite(&job_file, &output_file);
    let options = arguments.format.into_iter().fold(options(&arguments.memory), ReadOptions::with_default_format);
    let options = arguments.fault_iterations.into_iter().fold(options, ReadOptions::with_default_fault_line_count);
    let options = arguments.export.iter().fold(options, ReadOptions::with_export);
    let job = read(&job_file, &with_defaults(options, &arguments.defaults)?)?;
    if !job.states_seed() {
        tell(format_args!("note: the job has no seed, so it gets {} from its job_id", job.seed()));
    }
    if let Some(advice) = advice::on_output_name(&output_file, job.format()) {
        tell(format_args!("warning: {advice}"));
    }
    let warnings = supervise(&arguments.threads, |control| {
        job.write_file(&output_file, arguments.export_dir.as_deref(), control).map(|()| control.warnings())
    })?;
    warnings.iter().for_each(|warning| tell(format_args!("warning: {job_file:?}: {warning}")));
    Ok(())
}

fn check(job_files: &[PathBuf], defaults: &DefaultsFile, memory: &Memory) -> u8 {
    let options = match with_defaults(options(memory), defaults) {
        Ok(options) => options,
        Err(error) => return report(Err(error)),
    };
    let describe = |path: &PathBuf| {
        let job = read(path, &options)?;
        let control = Control::default();
        let imports = job.describe_imports(&control).map(|lines| (lines, control.warnings()));
        let imports: String =
            named(path, imports, |(_, warnings)| warnings)?.0.iter().map(|line| format!("  {line}\n")).collect();
        let exports = job.export_kinds().collect::<Vec<_>>().join(", ");
        print(&format!(
            "{path:?}: ok: job {:?}, {}×{} cells, seed {}, stages: {}; exports: {}; estimated memory {}; \
             estimated time {:.1?} on one thread\n{imports}",
            job.id(),
            job.width_in_cells(),
            job.height_in_cells(),
            job.seed(),
            job.stage_names().collect::<Vec<_>>().join(", "),
            if exports.is_empty() { "none" } else { &exports },
            job.estimated_memory(),
            job.estimated_time(),
        ))
    };
    job_files.iter().map(describe).map(report).max().unwrap_or(0)
}

fn sample(job_file: &Path, defaults: &DefaultsFile, x: f64, z: f64) -> Result<()> {
    let job = read(job_file, &with_defaults(ReadOptions::default().without_output_limits(), defaults)?)?;
    print(&format!("{}\n", job.sampler()?.height_at(x, z)))
}

fn split(job_file: &Path, defaults: &DefaultsFile, chunk_size: usize, folder: &Path, threads: &Threads) -> Result<()> {
    let job = read(job_file, &with_defaults(ReadOptions::default().without_output_limits(), defaults)?)?;
    let count = supervise(threads, |control| {
        let chunks = job.split(chunk_size, control)?;
        let count = chunks.len();
        std::fs::create_dir_all(folder).map_err(Error::io("create", folder))?;
        chunks.par_bridge().try_for_each(|(id, text)| {
            control.check()?;
            PendingFile::write(&folder.join(id + ".json"), text.as_bytes())
        })?;
        Ok(count)
    })?;
    if let Some(file) = job.imported_files().next() {
        tell(format_args!("warning: the chunks read {file:?} too; put it beside them, or in the queue's assets/"));
    }
    print(&format!("wrote {count} job files to {folder:?}\n"))
}

fn sheet(
    job_file: &Path,
    options: ReadOptions,
    seeds: RangeInclusive<u64>,
    output_file: &Path,
    threads: &Threads,
) -> Result<()> {
    refuse_to_overwrite(job_file, output_file);
    let job = read(job_file, &options.without_output_limits())?;
    let mut warnings = supervise(threads, |control| {
        PendingFile::write(output_file, &job.sheet_png(seeds, control)?).map(|()| control.warnings())
    })?;
    // Most come again with every seed.
    warnings.sort();
    warnings.dedup();
    warnings.iter().for_each(|warning| tell(format_args!("warning: {job_file:?}: {warning}")));
    Ok(())
}
