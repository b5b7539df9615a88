//! `cancel`: takes waiting and running jobs to `failed/`. A worker notices that its job is gone, and stops it.

use super::history::Known;
use crate::console::{one_line, say, tell};
use crate::pipeline::{Event, JobLog};
use crate::store::{
    Folder, Inbox, Journal, Root, Sighting, file_as_failed, if_found, is_job_name, name_at, survey_claims,
};
use anyhow::Result;
use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

const REASON: &str = "the job was cancelled with `heightmap-queue cancel`";
/// For the worker to stop the work. One that is suspended stops it later.
const WORKER_PATIENCE: Duration = Duration::from_secs(3);
/// A job that moves while we look can be missed, but not every time.
const LOOKS: usize = 3;

enum Target {
    Waiting(OsString),
    Claimed(Sighting),
}

impl Target {
    fn name(&self) -> &OsStr {
        match self {
            Self::Waiting(place) => name_at(place),
            Self::Claimed(claim) => &claim.name,
        }
    }

    fn id(&self, inbox: &Inbox) -> Option<String> {
        let mut job = match self {
            Self::Waiting(place) => Known::named(&inbox.folder, place, self.name()),
            Self::Claimed(claim) => Known::named(&claim.shelf, &claim.name, self.name()),
        };
        job.ids.pop()
    }

    /// Gives `false` if the job has moved on.
    fn cancel(&self, inbox: &Inbox, failed: &Folder) -> io::Result<bool> {
        let filed = match self {
            Self::Waiting(place) => file_as_failed(&inbox.folder, place, failed, self.name(), REASON)
                .inspect(|()| inbox.remove_slot_of(place)),
            Self::Claimed(claim) if claim.is_staged => return Ok(false),
            Self::Claimed(claim) => claim.cancel(failed, REASON),
        };
        let is_cancelled = if_found(filed)?.is_some();
        failed.sync().map(|()| is_cancelled)
    }
}

pub fn cancel(root: &Root, names: &[PathBuf], job_logs: Option<PathBuf>) -> Result<bool> {
    let inbox = Inbox::open(root)?;
    // The pipeline's controller must hear of it, though this shell may not have the service's settings.
    let log = JobLog::new(job_logs.or_else(|| inbox.log_root()))?;
    let (mut all_succeeded, mut stopping) = (true, Vec::new());
    for given in names {
        let (mut cancelled, mut is_too_late) = (Vec::new(), false);
        for _ in 0..LOOKS {
            let targets = find(&inbox, given.file_name().unwrap_or_default())?;
            is_too_late |= targets.iter().any(|target| matches!(target, Target::Claimed(claim) if claim.is_staged));
            for target in targets {
                let id = target.id(&inbox);
                if target.cancel(&inbox, &root.ensure_failed()?)? {
                    log.record(id.as_deref(), Event::Failed, REASON);
                    say(format_args!("cancelled {}", one_line(target.name())))?;
                    cancelled.push(target);
                }
            }
        }
        if is_too_late {
            tell(format_args!("error: it is too late to cancel {given:?}: its output is being delivered"));
        } else if cancelled.is_empty() {
            tell(format_args!("error: no job {given:?} is waiting or running; `heightmap-queue status` lists them"));
        }
        all_succeeded &= !is_too_late && !cancelled.is_empty();
        stopping.extend(cancelled);
    }
    log.flush();

    let deadline = Instant::now() + WORKER_PATIENCE;
    let is_at_work = |target: &Target| matches!(target, Target::Claimed(claim) if claim.is_still_at_work());
    while stopping.iter().any(is_at_work) && Instant::now() < deadline {
        std::thread::sleep(Duration::from_millis(10));
    }
    Ok(all_succeeded)
}

/// Waiting jobs come first, or stopping one that runs would start the next.
fn find(inbox: &Inbox, given: &OsStr) -> io::Result<Vec<Target>> {
    let waiting = inbox.places()?.into_iter().map(Target::Waiting);
    let is_meant = |target: &Target| match is_job_name(given) {
        true => target.name() == given,
        false => {
            Path::new(target.name()).file_stem() == Some(given) || target.id(inbox).is_some_and(|id| *id == *given)
        }
    };
    Ok(waiting.chain(survey_claims(inbox)?.into_iter().map(Target::Claimed)).filter(is_meant).collect())
}
