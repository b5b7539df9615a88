//! The commands that work on a job.

use crate::advice;
use crate::arguments::{Arguments, DefaultsFile, Generate, Memory, Threads};
use crate::console::{print, report, tell, warn};
use crate::input::{named, options, read, with_defaults};
use crate::supervise::supervise;
use anyhow::{Context, Result};
use clap::CommandFactory;
use clap::error::ErrorKind;
use heightmap_engine::{Control, Error, PendingFile, ReadOptions};
use rayon::prelude::*;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

/// Each file comes with its flag.
fn refuse_to_overwrite(files: &[(&str, Option<&Path>)]) {
    let real = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
    let files: Vec<_> = files.iter().filter_map(|&(flag, path)| Some((flag, real(path?)?))).collect();
    for (index, (flag, path)) in files.iter().enumerate() {
        if let Some((earlier, _)) = files[..index].iter().find(|(_, earlier)| earlier == path) {
            let message = format!("{flag} is {earlier}, which would be lost");
            Arguments::command().error(ErrorKind::ArgumentConflict, message).exit();
        }
    }
}

pub fn generate(arguments: Generate) -> Result<()> {
    let (job_file, output_file) = arguments.job_file.zip(arguments.output_file).context("no job was given")?;
    let (height_bmp, layer_bmp) = (arguments.debug_height_bmp.as_deref(), arguments.debug_layer_bmp.as_deref());
    refuse_to_overwrite(&[
        ("the job file", Some(&job_file)),
        ("--output-file", Some(&output_file)),
        ("--debug-height-bmp", height_bmp),
        ("--debug-layer-bmp", layer_bmp),
    ]);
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
        job.write_file_with(&output_file, arguments.export_dir.as_deref(), control, |mut map| {
            height_bmp.map_or(Ok(()), |path| PendingFile::write_with(path, |file| map.write_height_bmp(file)))?;
            layer_bmp.map_or(Ok(()), |path| PendingFile::write_with(path, |file| map.write_layer_bmp(file)))
        })?;
        Ok(control.warnings())
    })?;
    warn(&job_file, &warnings);
    Ok(())
}

pub fn check(job_files: &[PathBuf], defaults: &DefaultsFile, memory: &Memory) -> u8 {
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

pub fn sample(job_file: &Path, defaults: &DefaultsFile, x: f64, z: f64) -> Result<()> {
    let job = read(job_file, &with_defaults(ReadOptions::default().without_output_limits(), defaults)?)?;
    print(&format!("{}\n", job.sampler()?.height_at(x, z)))
}

pub fn split(
    job_file: &Path,
    defaults: &DefaultsFile,
    chunk_size: usize,
    folder: &Path,
    threads: &Threads,
) -> Result<()> {
    let job = read(job_file, &with_defaults(ReadOptions::default().without_output_limits(), defaults)?)?;
    // The chunks' files are named after it.
    if let Some(letter) = job.id().chars().find(|&own| cfg!(windows) && r#"\:*?"<>|"#.contains(own)) {
        anyhow::bail!("the job_id has {letter:?}, which a file's name on Windows cannot have");
    }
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

pub fn sheet(
    job_file: &Path,
    options: ReadOptions,
    seeds: RangeInclusive<u64>,
    output_file: &Path,
    threads: &Threads,
) -> Result<()> {
    refuse_to_overwrite(&[("the job file", Some(job_file)), ("--output-file", Some(output_file))]);
    let job = read(job_file, &options.without_output_limits())?;
    let mut warnings = supervise(threads, |control| {
        PendingFile::write(output_file, &job.sheet_png(seeds, control)?).map(|()| control.warnings())
    })?;
    // Most come again with every seed.
    warnings.sort();
    warnings.dedup();
    warn(job_file, &warnings);
    Ok(())
}
