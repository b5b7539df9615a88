//! The call into the engine, and whose fault it is when that fails.

use crate::fault;
use crate::store::Root;
use heightmap_engine::{Control, Error, ExportTarget, Job};
use serde::{Deserialize, Serialize};
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

#[derive(Serialize, Deserialize)]
pub enum Setback {
    /// The job must change.
    Job(String),
    /// The job must change, unless its import is still on its way.
    Import {
        reason: String,
        path: OsString,
        is_in_defaults: bool,
    },
    /// The job may work later.
    Machine {
        reason: String,
        full_folder: Option<OsString>,
        affects_all: bool,
    },
    Cancelled,
}

impl Setback {
    pub fn of_machine(reason: String) -> Self {
        Self::Machine { reason, full_folder: None, affects_all: false }
    }

    /// For an error of the job's own work.
    pub fn of(error: Error, root: &Root) -> Self {
        let reason = error.to_string();
        match &error {
            Error::Cancelled => Self::Cancelled,
            Error::Job(error) if let Some(path) = error.imported_file() => {
                Self::Import { reason, path: path.into(), is_in_defaults: error.is_in_defaults() }
            }
            Error::Io { cause, path, .. } if !is_fault_of_name(cause) => Self::Machine {
                reason,
                full_folder: path.parent().filter(|_| cause.kind() == ErrorKind::StorageFull).map(Into::into),
                affects_all: !path.starts_with(root.exports_path()),
            },
            _ => Self::Job(reason),
        }
    }
}

/// For an error in a staging folder.
impl From<io::Error> for Setback {
    fn from(error: io::Error) -> Self {
        match is_fault_of_name(&error) {
            true => Self::Job(error.to_string()),
            false => Self::Machine { reason: error.to_string(), full_folder: None, affects_all: true },
        }
    }
}

/// No amount of waiting makes the filesystem take this job's name.
fn is_fault_of_name(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::InvalidFilename | ErrorKind::InvalidInput | ErrorKind::IsADirectory)
}

/// Turns a panic into the reason why one job failed.
pub fn without_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        format!("the engine panicked, which is a bug in Heightmap: {}", message.unwrap_or("no message"))
    })
}

/// Publishes a job's exports, and writes its output to `file`, which errors call `path`.
pub fn generate(
    job: &Job,
    root: &Root,
    tag: &str,
    mut file: &File,
    path: &Path,
    control: &Control,
) -> Result<(), Setback> {
    let exports = ExportTarget::new(root.exports_path(), job.id()).with_temporary_tag(tag);
    let exports = exports.with_other_jobs_in(root.outbox_path()).with_other_jobs_in(root.archive_path());
    let written = without_panic(|| {
        fault::in_job(job.id());
        job.write(&mut file, path, &exports, control)
    });
    written.map_err(Setback::Job)?.map_err(|error| Setback::of(error, root))
}
