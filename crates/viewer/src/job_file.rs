//! Follows the job file, and the files that it imports.
//!
//! It is read again and again while a page waits. Unlike events from the system, that holds for every way in which
//! editors save, for links, and for network drives.

use crate::plan;
use anyhow::{Context, Result, ensure};
use heightmap_engine::{Assets, Defaults, Extras, Job, JobError, ReadOptions};
use serde_json::{Value, json};
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

pub struct JobFile {
    pub path: PathBuf,
    options: ReadOptions,
    defaults: Defaults,
    last: Mutex<Arc<Reading>>,
}

#[derive(Default)]
pub struct Reading {
    bytes: Option<Vec<u8>>,
    imports: Vec<PathBuf>,
    stamps: Stamps,
    /// The job in its plain spelling, if it is valid.
    pub text: Option<String>,
    /// It differs whenever the file or an import does.
    pub version: String,
    /// It differs whenever the file's own bytes do.
    pub digest: String,
    /// Of the last text that was JSON.
    pub extras: Extras,
    /// Whether it is missing or cut short, as it is for a moment while an editor saves it.
    pub is_unfinished: bool,
    /// For the page.
    pub report: Value,
}

/// Each file's length and time, if it is there.
pub type Stamps = Vec<Option<(u64, SystemTime)>>;

pub fn stamps<'a>(paths: impl Iterator<Item = &'a Path>) -> Stamps {
    paths.map(|path| fs::metadata(path).and_then(|file| Ok((file.len(), file.modified()?))).ok()).collect()
}

fn hash(value: impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    format!("{:x}", hasher.finish())
}

impl JobFile {
    /// The file must be there, but need not be valid yet.
    pub fn open(path: &Path, options: ReadOptions, defaults: Defaults) -> Result<Self> {
        let file = Self { path: path.into(), options: options.for_file(path), defaults, last: Mutex::default() };
        file.read_bytes()?;
        Ok(file)
    }

    pub fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().display().to_string()
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().filter(|folder| *folder != "").unwrap_or(".".as_ref())
    }

    /// The file's own job imports as it does in the engine. Any other cannot leave the file's folder.
    pub fn assets_for(&self, text: &str) -> Assets {
        let folder = self.folder().to_owned();
        let is_own = self.last.lock().unwrap_or_else(PoisonError::into_inner).text.as_deref() == Some(text);
        if is_own { Assets::RelativeTo(folder) } else { Assets::ConfinedTo(folder) }
    }

    pub fn read(&self) -> Arc<Reading> {
        let mut last = self.last.lock().unwrap_or_else(PoisonError::into_inner);
        let bytes = self.read_bytes();
        let is_same = last.bytes.as_ref() == bytes.as_ref().ok()
            && last.stamps == stamps(last.imports.iter().map(PathBuf::as_path))
            && !last.version.is_empty();
        if !is_same {
            *last = self.examine(bytes, &last.extras).into();
        }
        last.clone()
    }

    fn read_bytes(&self) -> Result<Vec<u8>> {
        let context = || format!("cannot read {:?}", self.path);
        // Opening a FIFO would wait for ever.
        ensure!(fs::metadata(&self.path).with_context(context)?.is_file(), "{:?} is not a regular file", self.path);
        File::open(&self.path).and_then(Job::read_bytes).with_context(context)
    }

    fn parse(&self, bytes: &[u8]) -> Result<Job, JobError> {
        // With the defaults written in, the job that the page hands out needs none.
        Job::parse_with(self.defaults.write_into(bytes)?, &self.options)
    }

    fn examine(&self, bytes: Result<Vec<u8>>, earlier: &Extras) -> Reading {
        let extras = bytes.as_ref().ok().and_then(|bytes| Extras::of(bytes).ok());
        let mut reading = Reading { extras: extras.unwrap_or_else(|| earlier.clone()), ..Reading::default() };
        reading.report = match bytes.as_ref().map(|bytes| self.parse(bytes)) {
            Ok(Ok(job)) => {
                reading.imports = job.imported_files().map(Into::into).collect();
                json!({ "job": reading.text.insert(plan::plain_text(&job)), "warnings": job.warnings() })
            }
            Ok(Err(error)) => {
                reading.imports.extend(error.imported_file().map(Into::into));
                reading.is_unfinished = error.is_unfinished();
                plan::refusal(&error.into())
            }
            Err(error) => {
                reading.is_unfinished = true;
                plan::failure(error)
            }
        };
        (reading.bytes, reading.stamps) = (bytes.ok(), stamps(reading.imports.iter().map(PathBuf::as_path)));
        reading.digest = hash((&self.path, &reading.bytes));
        reading.version = hash((&reading.digest, &reading.stamps));
        for (key, text) in [("version", &reading.version), ("digest", &reading.digest), ("name", &self.name())] {
            reading.report[key] = text.as_str().into();
        }
        reading
    }
}
