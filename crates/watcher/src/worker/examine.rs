//! Reads a job file, in the inbox or in a claim.

use super::compute::without_panic;
use super::lanes::Profile;
use crate::store::{Folder, Stamp};
use heightmap_engine::{Job, ReadOptions};
use std::ffi::OsStr;
use std::io::{self, ErrorKind};

pub struct Reading {
    pub stamp: Stamp,
    pub bytes: Vec<u8>,
    pub job: Result<Job, Refusal>,
}

pub struct Refusal {
    pub reason: String,
    /// Its writer may not have finished.
    pub is_unfinished: bool,
}

impl Refusal {
    pub fn outright(reason: impl Into<String>) -> Self {
        Self { reason: reason.into(), is_unfinished: false }
    }
}

impl Reading {
    /// `None` if the file is gone. An error is the machine's, not the job's.
    pub fn new(folder: &Folder, name: &OsStr, options: &ReadOptions) -> io::Result<Option<Self>> {
        let Some(stamp) = folder.stamp(name)? else { return Ok(None) };
        let refused = |refusal| Ok(Some(Self { stamp, bytes: Vec::new(), job: Err(refusal) }));
        if !stamp.is_regular {
            return refused(Refusal::outright(
                "a job must be a regular file, not a link, a folder, a FIFO or a device",
            ));
        }
        let bytes = match folder.open_file(name).and_then(Job::read_bytes) {
            Ok(bytes) => bytes,
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            // Some tools set a file's permissions only after writing it.
            Err(error) if error.kind() == ErrorKind::PermissionDenied => {
                return refused(Refusal {
                    reason: "the worker has no permission to read the job file".into(),
                    is_unfinished: true,
                });
            }
            Err(error) => return Err(error),
        };
        let job = match without_panic(|| Job::parse_with(&bytes, &options.clone().for_file(name.as_ref()))) {
            Ok(parsed) => {
                parsed.map_err(|error| Refusal { reason: error.to_string(), is_unfinished: error.is_unfinished() })
            }
            Err(reason) => Err(Refusal::outright(reason)),
        };
        Ok(Some(Self { stamp, bytes, job }))
    }

    pub fn profile(&self) -> Profile {
        self.job.as_ref().map(Profile::of).unwrap_or_default()
    }
}
