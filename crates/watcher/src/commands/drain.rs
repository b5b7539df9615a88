//! `drain`: a worker that ends with the inbox. Its own files are reserved for it, so that they run with its flags
//! even beside other workers.

use super::receipts::{Receipt, Tracker, Whereabouts};
use super::submission::{Submission, enqueue};
use crate::console::{one_line, say};
use crate::defaults_file::DefaultsFile;
use crate::store::{IdLocks, Inbox, Stamp, name_at, now};
use crate::worker::{Settings, work};
use anyhow::{Context, Result};
use heightmap_engine::Job;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use tracing::error;

pub fn drain(files: &[PathBuf], mut settings: Settings) -> Result<bool> {
    if files.is_empty() {
        return work(settings);
    }
    let root = settings.root.clone();
    let (inbox, mut tracker) = (Inbox::open(&root)?, Tracker::new(&root));
    let locks = IdLocks::open(&inbox)?;
    let receipts = submit_unchecked(files, &mut settings, &inbox, &locks, &mut tracker)?;
    let mut all_succeeded = work(settings)?;

    for receipt in &receipts {
        let fate = match tracker.find(receipt, true)? {
            Whereabouts::Done => {
                say(root.output_path(&receipt.id).display())?;
                continue;
            }
            Whereabouts::Failed(_) => "it is in failed/, with the reason",
            Whereabouts::Waiting | Whereabouts::Orphaned => "it stays in the queue for the next worker",
            Whereabouts::Running => "another worker had taken it from the inbox",
            Whereabouts::Unknown => "it has left the queue",
        };
        error!("Not delivered: {}: {fate}", one_line(name_at(&receipt.place)));
        all_succeeded = false;
    }
    Ok(all_succeeded)
}

/// Bad jobs go to `failed/` like any others.
fn submit_unchecked(
    files: &[PathBuf],
    settings: &mut Settings,
    inbox: &Inbox,
    locks: &IdLocks,
    tracker: &mut Tracker,
) -> Result<Vec<Receipt>> {
    let mut defaults_file = DefaultsFile::new(&settings.root, settings.defaults_path.clone());
    let submissions = Submission::read_all(files, &defaults_file.path)?;
    // The worker says what is wrong with them.
    let defaults = defaults_file.read(|_, _| ()).ok().flatten().cloned().unwrap_or_default();
    let options = settings.root.read_options().with_defaults(defaults);

    let mut receipts = Vec::new();
    // Consecutive dates need only one lock.
    for (Submission { path, name, bytes }, modified) in submissions.into_iter().zip(now()..) {
        let mut own_stamp = None;
        let mut reserve = |name: &OsStr, stamp: Stamp| {
            own_stamp = Some(stamp);
            settings.reserved.insert(stamp.modified);
            locks.reserve(stamp.modified).and_then(|()| tracker.expect(name))
        };
        // `drain inbox/*.json` must not run each job twice.
        let is_in_inbox = path.file_name() == Some(&name)
            && path.parent().is_some_and(|folder| inbox.folder.is_at(&Path::new(".").join(folder)));
        let place = if is_in_inbox {
            reserve(&name, inbox.folder.stamp(&name)?.with_context(|| format!("another worker has taken {path:?}"))?)?;
            name.clone()
        } else {
            enqueue(inbox, &name, &bytes, modified, reserve)?
        };
        let id = Job::id_of(&bytes, &options.clone().for_file(name.as_ref())).unwrap_or_default();
        receipts.extend(own_stamp.map(|stamp| Receipt { place, stamp, id }));
    }
    inbox.folder.sync()?;
    Ok(receipts)
}
