//! The jobs of a queue with their `job_id`s, for the commands that must know which jobs belong together.

use super::submission::stated_id;
use crate::store::{Failure, Folder, Inbox, Stamp, Time, defaults_name, name_at, survey_claims, unnumbered};
use heightmap_engine::{Job, ReadOptions};
use std::ffi::{OsStr, OsString};
use std::io;

/// A job file. What cannot be read is taken to be empty.
pub struct Known {
    pub bytes: Vec<u8>,
    /// The archive numbers its files, so `a.1.json` may have had either of two ids.
    pub ids: Vec<String>,
}

fn id_from_name(name: &OsStr) -> Option<String> {
    Job::id_of(&[], &ReadOptions::default().for_file(name.as_ref()))
}

impl Known {
    /// For a file that was called `name` in the inbox.
    pub fn named(folder: &Folder, place: &OsStr, name: &OsStr) -> Self {
        let bytes = folder.read_job(place).unwrap_or_default();
        Self { ids: Vec::from_iter(stated_id(&bytes).or_else(|| id_from_name(name))), bytes }
    }

    pub fn failed(failed: &Folder, filed: &OsStr) -> Self {
        Self::named(failed, filed, &Failure::read(failed, filed).original_name)
    }

    pub fn archived(archive: &Folder, filed: &OsStr) -> Self {
        let bytes = archive.read_job(filed).unwrap_or_default();
        let ids = match stated_id(&bytes).or_else(|| stated_id(&archive.read_job(defaults_name(filed)).ok()?)) {
            Some(id) => vec![id],
            None => id_from_name(filed)
                .into_iter()
                .chain(unnumbered(filed).and_then(|(name, _)| id_from_name(&name)))
                .collect(),
        };
        Self { bytes, ids }
    }
}

/// Those that wait or run, each with its name. A job that moves meanwhile may come twice.
pub fn unfinished_jobs(inbox: &Inbox) -> io::Result<Vec<(OsString, Known)>> {
    let waiting = |place: OsString| (name_at(&place).into(), Known::named(&inbox.folder, &place, name_at(&place)));
    let mut jobs: Vec<_> = inbox.places()?.into_iter().map(waiting).collect();
    for claim in survey_claims(inbox)? {
        jobs.push((claim.name.clone(), Known::named(&claim.shelf, &claim.name, &claim.name)));
    }
    Ok(jobs)
}

/// The jobs in `archive/` or `failed/`, in the order in which they came there.
pub fn finished_jobs(folder: &Folder) -> io::Result<Vec<(OsString, Stamp)>> {
    let mut jobs = Vec::new();
    for name in folder.job_names()? {
        jobs.extend(folder.stamp(&name)?.map(|stamp| (name, stamp)));
    }
    jobs.sort_by(|(a, own), (b, other)| (finish_time(own), a).cmp(&(finish_time(other), b)));
    Ok(jobs)
}

/// A finished job's last rename, and then its date, which decides within one tick of the filesystem's clock.
pub fn finish_time(stamp: &Stamp) -> [Time; 2] {
    [stamp.changed, stamp.modified]
}
