//! Runs one job on a rayon pool, and leaves its output under a temporary name in every destination.

use crate::fault;
use crate::store::{Claim, Destinations, Part};
use heightmap_engine::{Control, Error, ExportTarget, Job};
use nix::fcntl::{PosixFadviseAdvice, posix_fadvise};
use std::io::{self, ErrorKind, Seek};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

pub enum Setback {
    /// The job must change.
    Job(String),
    /// The job may work later.
    Machine(String),
    Cancelled,
}

pub struct Task {
    pub job: Job,
    pub claim: Claim,
    pub destinations: Destinations,
    pub export_folder: PathBuf,
    pub control: Control,
}

/// Turns a panic into the reason why one job failed.
pub fn without_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        format!("the engine panicked, which is a bug in Heightmap: {}", message.unwrap_or("no message"))
    })
}

impl From<Error> for Setback {
    fn from(error: Error) -> Self {
        match &error {
            Error::Cancelled => Self::Cancelled,
            Error::Io { cause, .. } if !is_fault_of_name(cause) => Self::Machine(error.to_string()),
            _ => Self::Job(error.to_string()),
        }
    }
}

impl From<io::Error> for Setback {
    fn from(error: io::Error) -> Self {
        if is_fault_of_name(&error) { Self::Job(error.to_string()) } else { Self::Machine(error.to_string()) }
    }
}

/// No amount of waiting makes the filesystem take this job's name.
fn is_fault_of_name(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::InvalidFilename | ErrorKind::InvalidInput | ErrorKind::IsADirectory)
}

impl Task {
    pub fn run(self) -> Result<Vec<Part>, Setback> {
        let mut parts = Vec::new();
        match without_panic(|| self.write(&mut parts)).unwrap_or_else(|reason| Err(Setback::Job(reason))) {
            Ok(()) => Ok(parts),
            Err(setback) => {
                parts.into_iter().for_each(Part::discard);
                Err(setback)
            }
        }
    }

    fn write(&self, parts: &mut Vec<Part>) -> Result<(), Setback> {
        self.control.check()?;
        for destination in &self.destinations.0 {
            let path = parts.push_mut(Part::create(destination, &self.claim, self.job.id())?).final_path();
            if path.is_dir() && !path.is_symlink() {
                return Err(Setback::Job(format!("{path:?} is a folder; remove it, or use another job_id")));
            }
        }
        fault::in_job(self.job.id());

        let mut files = parts.iter().filter_map(|part| Some((part.file.as_ref()?, part.final_path())));
        let Some((mut original, path)) = files.next() else { return Ok(()) };
        let exports = ExportTarget::new(&self.export_folder, self.job.id()).with_temporary_tag(self.claim.tag());
        self.job.write(&mut original, &path, &exports, &self.control)?;
        for (mut copy, path) in files {
            original.rewind().and_then(|()| io::copy(&mut original, &mut copy)).map_err(Error::io("write", &path))?;
            self.control.check()?;
        }
        // This starts the write to disk without waiting for it, so the sync finds less to do.
        for file in parts.iter().filter_map(|part| part.file.as_ref()) {
            let _ = posix_fadvise(file, 0, 0, PosixFadviseAdvice::POSIX_FADV_DONTNEED);
        }
        Ok(())
    }
}
