//! `retry`: from `failed/` back to the inbox, under the name that the job had there.

use super::history::{Known, finish_time, finished_jobs, unfinished_jobs};
use super::submission::name_for;
use crate::console::{one_line, say, tell};
use crate::store::{Failure, Inbox, Root, Stamp, Time, reason_name};
use anyhow::{Result, bail};
use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::io;
use std::path::PathBuf;

/// Without `chosen` names, all.
pub fn retry(root: &Root, chosen: Option<Vec<PathBuf>>) -> Result<bool> {
    let (inbox, failed) = (Inbox::open(root)?, root.ensure_failed()?);
    let mut jobs = finished_jobs(&failed)?;
    if let Some(paths) = chosen {
        let names = resolve(&paths, &jobs)?;
        jobs.retain(|(name, _)| names.contains(name));
    }
    let Some((_, oldest)) = jobs.first() else { return Ok(true) };
    let latest_of_id = latest_jobs(root, &inbox, oldest.changed)?;

    for (name, stamp) in jobs {
        let own = Known::failed(&failed, &name);
        let latest = own.ids.first().and_then(|id| latest_of_id.get(id));
        if let Some(later) = latest.filter(|latest| latest.time >= finish_time(&stamp) && latest.bytes != own.bytes) {
            tell(format_args!(
                "warning: {} stays in failed/, since it would replace the output of {}, a later job with its job_id. \
                 To run it all the same, submit it anew",
                one_line(&name),
                one_line(&later.name)
            ));
            continue;
        }
        let inbox_name = name_for(&inbox, &Failure::read(&failed, &name).original_name, &own.bytes)?;
        // A worker that fails the job again at once must not write its reason before the old one is removed.
        failed.handle().lock()?;
        inbox.enqueue(&failed, &name, &inbox_name)?;
        inbox.folder.sync()?;
        failed.remove_file(reason_name(&name))?;
        failed.handle().unlock()?;
        say(format_args!("retrying {}", one_line(name)))?;
    }
    Ok(true)
}

/// A job may be named without its extension, or by the file of its reason, as `retry failed/*` does.
fn resolve(paths: &[PathBuf], jobs: &[(OsString, Stamp)]) -> Result<HashSet<OsString>> {
    let mut job_of_spelling = HashMap::new();
    for (name, _) in jobs {
        let stem = PathBuf::from(name).with_extension("").into_os_string();
        job_of_spelling.entry(stem).or_insert(name);
        job_of_spelling.extend([(reason_name(name), name), (name.clone(), name)]);
    }
    let find = |path: &PathBuf| match job_of_spelling.get(path.file_name().unwrap_or_default()) {
        Some(&name) => Ok(name.clone()),
        None => bail!("there is no job {path:?} in failed/; `heightmap-queue status` lists them"),
    };
    paths.iter().map(find).collect()
}

struct Latest {
    name: OsString,
    bytes: Vec<u8>,
    time: [Time; 2],
}

/// Each id's last job, of those that are unfinished or were archived from `since` on. Jobs of one id finish in the
/// order of their submission, so whichever finishes after a failure was submitted after it.
fn latest_jobs(root: &Root, inbox: &Inbox, since: Time) -> io::Result<HashMap<String, Latest>> {
    // In this order, a job that finishes meanwhile is seen twice, and not missed.
    let unfinished: Vec<_> =
        unfinished_jobs(inbox)?.into_iter().map(|(name, job)| (name, job, [Time::MAX; 2])).collect();
    let mut archived = Vec::new();
    if let Some(archive) = root.archive()? {
        for (name, stamp) in finished_jobs(&archive)?.into_iter().filter(|(_, stamp)| stamp.changed >= since) {
            archived.push((name.clone(), Known::archived(&archive, &name), finish_time(&stamp)));
        }
    }
    let mut latest = HashMap::new();
    for (name, Known { bytes, ids }, time) in archived.into_iter().chain(unfinished) {
        latest.extend(ids.into_iter().map(|id| (id, Latest { name: name.clone(), bytes: bytes.clone(), time })));
    }
    Ok(latest)
}
