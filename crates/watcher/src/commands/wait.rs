//! `submit --wait`: follows one job file, by its stamp, to `archive/` or `failed/`.
//!
//! It polls, which also works over NFS. The output itself proves nothing: it may be an earlier one, or already taken.

use crate::console::{one_line, say, tell};
use crate::store::{Failure, Folder, Inbox, Root, Stamp, could_be_filed_as, numbered, survey_claims};
use anyhow::{Result, bail};
use std::ffi::{OsStr, OsString};
use std::io;
use std::time::{Duration, Instant};

/// A job that moves while we look can be missed once, but not for this long.
const GONE_AFTER: Duration = Duration::from_secs(3);
const HINT_AFTER: Duration = Duration::from_secs(10);

pub struct Receipt {
    pub name: OsString,
    pub stamp: Stamp,
    pub id: String,
}

impl Receipt {
    /// The inode is left out, since a move to another filesystem changes it.
    fn is_at(&self, folder: &Folder, name: &OsStr) -> bool {
        let found = folder.stamp(name).ok().flatten();
        found.is_some_and(|found| (found.modified, found.length) == (self.stamp.modified, self.stamp.length))
    }

    fn is_claimed_or_queued(&self, inbox: &Inbox) -> io::Result<bool> {
        let mut is_found =
            inbox.queued_jobs(|slot, name| name == self.name && self.is_at(slot, &name))?.contains(&true);
        survey_claims(inbox, |shelf, name, _| is_found |= name == self.name && self.is_at(shelf, &name))?;
        Ok(is_found)
    }

    fn name_in(&self, folder: &Folder) -> io::Result<Option<OsString>> {
        let plain = numbered(&self.name, 0);
        if self.is_at(folder, &plain) {
            return Ok(Some(plain));
        }
        Ok(folder.names()?.into_iter().find(|filed| could_be_filed_as(&self.name, filed) && self.is_at(folder, filed)))
    }
}

pub fn wait_for(root: &Root, receipt: &Receipt) -> Result<bool> {
    let (start, name) = (Instant::now(), one_line(&receipt.name));
    let (mut last_seen, mut has_hinted) = (start, false);
    loop {
        let inbox = Inbox::open(root)?;
        let is_waiting = receipt.is_at(&inbox.folder, &receipt.name);
        if is_waiting || receipt.is_claimed_or_queued(&inbox)? {
            last_seen = Instant::now();
        } else if receipt.name_in(&root.archive()?)?.is_some() {
            say(root.outbox_path().join(format!("{}.heightmap", receipt.id)).display())?;
            return Ok(true);
        } else if let Some(filed) = receipt.name_in(&root.failed()?)? {
            tell(format_args!("{name} failed: {}", Failure::read(&root.failed()?, &filed).reason));
            return Ok(false);
        } else if last_seen.elapsed() > GONE_AFTER {
            bail!("{name} has left the queue, but is in neither archive/ nor failed/");
        }
        if is_waiting && start.elapsed() > HINT_AFTER && !std::mem::replace(&mut has_hinted, true) {
            tell(format_args!("{name} is still waiting; is a worker running on {:?}?", inbox.folder.path()));
        }
        std::thread::sleep((start.elapsed() / 10).clamp(Duration::from_millis(2), Duration::from_millis(250)));
    }
}
