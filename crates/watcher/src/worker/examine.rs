//! Reads a job file, in the inbox or in a claim, and says what is to become of it.

use super::Settings;
use super::compute::without_panic;
use super::imports::{Imports, QUIET_BEFORE_USE};
use super::lanes::Profile;
use super::trouble::Hold;
use crate::store::{Folder, Stamp, name_at};
use heightmap_engine::{ByteSize, Job, JobError, ReadOptions};
use std::ffi::OsStr;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::time::Duration;

/// How long a job file or an import that is missing, empty or cut short must stay so before the job fails.
pub const WRITER_PATIENCE: Duration = Duration::from_secs(5);

pub struct Reading {
    pub stamp: Stamp,
    pub bytes: Vec<u8>,
    pub profile: Profile,
    pub plan: Plan,
}

pub enum Plan {
    Run(Box<Job>),
    Wait(Hold),
    Fail(String),
    /// It fails unless something changes within [`WRITER_PATIENCE`].
    FailSoon(String),
    /// It fails unless another worker has this much memory.
    TooLarge(String, ByteSize),
}

#[derive(Default)]
pub struct Examiner {
    imports: Imports,
}

impl Examiner {
    /// `None` if the file is gone. An error is the machine's, not the job's.
    pub fn read(
        &mut self,
        settings: &Settings,
        options: &ReadOptions,
        folder: &Folder,
        place: &OsStr,
    ) -> io::Result<Option<Reading>> {
        let Some(stamp) = folder.stamp(place)? else { return Ok(None) };
        let options = options.clone().for_file(name_at(place).as_ref());
        let (bytes, plan) = match stamp.is_regular.then(|| folder.read_job(place)) {
            None => (
                Vec::new(),
                Plan::Fail("a job must be a regular file, not a link, a folder, a FIFO or a device".into()),
            ),
            Some(Err(error)) if error.kind() == ErrorKind::NotFound => return Ok(None),
            // Some tools set a file's permissions only after writing it.
            Some(Err(error)) if error.kind() == ErrorKind::PermissionDenied => {
                (Vec::new(), Plan::FailSoon("the worker has no permission to read the job file".into()))
            }
            Some(read) => {
                let bytes = read?;
                let plan = without_panic(|| self.plan(settings, &options, &bytes)).unwrap_or_else(Plan::Fail);
                (bytes, plan)
            }
        };
        let profile = match &plan {
            Plan::Run(job) => Profile::of(job),
            _ => Profile { id: without_panic(|| Job::id_of(&bytes, &options)).ok().flatten(), ..Profile::default() },
        };
        Ok(Some(Reading { stamp, bytes, profile, plan }))
    }

    fn plan(&mut self, settings: &Settings, options: &ReadOptions, bytes: &[u8]) -> Plan {
        let job = match Job::parse_with(bytes, options) {
            Ok(job) => job,
            Err(error) => return self.plan_after(settings, &error),
        };
        if job.estimated_memory() > settings.memory_limit
            && let Err(error) = Job::parse_with(bytes, &options.clone().with_memory_limit(settings.memory_limit))
        {
            return Plan::TooLarge(error.to_string(), job.estimated_memory());
        }
        if let Some(hold) =
            job.imported_files().find_map(|path| self.imports.hold(&settings.root, path, QUIET_BEFORE_USE))
        {
            return Plan::Wait(hold);
        }
        // Exports come last, so the job would find this out only after all its work.
        let check_exports = || settings.root.ensure_exports()?.check_writable();
        if let Some(Err(error)) = job.export_kinds().next().map(|_| check_exports()) {
            return Plan::Wait(Hold::until_mended(error.to_string()));
        }
        Plan::Run(job.into())
    }

    fn plan_after(&mut self, settings: &Settings, error: &JobError) -> Plan {
        let hold = |path| self.hold_for_bad_import(settings, path, error.is_in_defaults(), &error.to_string());
        match error.imported_file().map(hold) {
            Some(Some(hold)) => Plan::Wait(hold),
            Some(None) => Plan::FailSoon(error.to_string()),
            None if error.is_unfinished() => Plan::FailSoon(error.to_string()),
            None => Plan::Fail(error.to_string()),
        }
    }

    /// `None` if the job itself is to blame.
    pub fn hold_for_bad_import(
        &mut self,
        settings: &Settings,
        path: &Path,
        is_in_defaults: bool,
        reason: &str,
    ) -> Option<Hold> {
        let broken_defaults = || is_in_defaults.then(|| Hold::until_mended(reason));
        self.imports.hold(&settings.root, path, WRITER_PATIENCE).or_else(broken_defaults)
    }
}
