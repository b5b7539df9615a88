//! Reading the files that the command line names.

use crate::arguments::{DefaultsFile, Memory};
use crate::console::warn;
use anyhow::{Context, Result};
use heightmap_engine::{Defaults, Error, Job, ReadOptions};
use std::io;
use std::path::Path;

/// Names the file in its error or in each of its warnings.
pub fn named<T>(path: &Path, read: Result<T, Error>, warnings: fn(&T) -> &[String]) -> Result<T> {
    let read = match read {
        Err(Error::Job(error)) => Err(error).with_context(|| format!("{path:?}"))?,
        other => other?,
    };
    warn(path, warnings(&read));
    Ok(read)
}

pub fn with_defaults(options: ReadOptions, file: &DefaultsFile) -> Result<ReadOptions> {
    let defaults = file.path().map(|path| named(path, Defaults::from_file(path), Defaults::warnings));
    Ok(options.with_defaults(defaults.transpose()?.unwrap_or_default()))
}

pub fn read(path: &Path, options: &ReadOptions) -> Result<Job> {
    if path != "-" {
        return named(path, Job::from_file(path, options), Job::warnings);
    }
    let bytes = Job::read_bytes(io::stdin()).context("cannot read standard input")?;
    let name = Path::new("stdin");
    named(name, Job::parse_with(bytes, &options.clone().for_file(name)).map_err(Error::Job), Job::warnings)
}

pub fn options(memory: &Memory) -> ReadOptions {
    memory.memory_limit.into_iter().fold(ReadOptions::default(), ReadOptions::with_memory_limit)
}
