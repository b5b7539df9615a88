//! Runs one job, and leaves its output in the staging folder of every destination.

use super::suspect::Child;
use crate::fault;
use crate::store::{Claim, Destinations, Part, Root};
use heightmap_engine::{Control, Error, ExportTarget, Job};
use nix::fcntl::{PosixFadviseAdvice, posix_fadvise};
use serde::{Deserialize, Serialize};
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, ErrorKind, Seek};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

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
            Error::Job(error) if let Some(path) = error.import() => {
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

/// How far a job has got.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Standing {
    stage: String,
    progress: f64,
    warnings: Vec<String>,
}

impl Standing {
    pub fn of(control: &Control) -> Self {
        Self { stage: control.stage(), progress: control.progress(), warnings: control.warnings() }
    }
}

/// Shows a job's standing and stops it, in this process or in a child.
#[derive(Clone, Default)]
pub struct Gauge {
    pub control: Control,
    relayed: Arc<Mutex<Option<Standing>>>,
}

impl Gauge {
    pub fn relay(&self, standing: Standing) {
        *self.relayed.lock().unwrap_or_else(PoisonError::into_inner) = Some(standing);
    }

    fn standing(&self) -> Standing {
        let relayed = self.relayed.lock().unwrap_or_else(PoisonError::into_inner).clone();
        relayed.unwrap_or_else(|| Standing::of(&self.control))
    }

    /// The stage, and the share of the work that is done.
    pub fn read(&self) -> (String, f64) {
        let Standing { stage, progress, .. } = self.standing();
        (if stage.is_empty() { "starting".into() } else { stage }, progress)
    }

    pub fn warnings(&self) -> Vec<String> {
        self.standing().warnings
    }
}

pub struct Task {
    pub job: Job,
    pub claim: Claim,
    pub destinations: Destinations,
    pub root: Root,
    pub gauge: Gauge,
    /// For a suspect.
    pub child: Option<Child>,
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

impl Task {
    pub fn run(self) -> Result<Vec<Part>, Setback> {
        let mut parts = Vec::new();
        match self.write(&mut parts) {
            Ok(()) => Ok(parts),
            Err(setback) => {
                parts.into_iter().for_each(Part::discard);
                Err(setback)
            }
        }
    }

    fn write(&self, parts: &mut Vec<Part>) -> Result<(), Setback> {
        let check = || self.gauge.control.check().map_err(|_| Setback::Cancelled);
        check()?;
        for destination in &self.destinations.0 {
            let path = parts.push_mut(Part::create(destination, &self.claim, self.job.id())?).final_path();
            if path.is_dir() && !path.is_symlink() {
                return Err(Setback::Job(format!("{path:?} is a folder; remove it, or use another job_id")));
            }
        }
        let mut files = parts.iter().filter_map(|part| Some((part.file.as_ref()?, part.final_path())));
        let Some((mut original, path)) = files.next() else { return Ok(()) };
        match &self.child {
            Some(child) => child.generate(&self.root, original, &path, &self.gauge)?,
            None => generate(&self.job, &self.root, &self.claim.tag(), original, &path, &self.gauge.control)?,
        }
        for (mut copy, path) in files {
            let copied = original.rewind().and_then(|()| io::copy(&mut original, &mut copy));
            copied.map_err(|error| Setback::of(Error::io("write", &path)(error), &self.root))?;
            check()?;
        }
        // This starts the write to disk without waiting for it, so the sync finds less to do.
        for file in parts.iter().filter_map(|part| part.file.as_ref()).filter(|_| !fault::skips_syncs()) {
            let _ = posix_fadvise(file, 0, 0, PosixFadviseAdvice::POSIX_FADV_DONTNEED);
        }
        Ok(())
    }
}
