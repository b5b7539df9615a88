//! Claims as they are seen from outside their workers.

use super::claims::cancellation_mark;
use super::home::{is_alive, shelves};
use super::{Folder, Home, IdLocks, Inbox, file_as_failed};
use std::ffi::OsString;
use std::io;
use std::sync::Arc;

pub struct Sighting {
    home: Arc<Folder>,
    pub shelf: Arc<Folder>,
    pub name: OsString,
    pub has_live_worker: bool,
    pub is_staged: bool,
}

/// Every claimed job.
pub fn survey_claims(inbox: &Inbox) -> io::Result<Vec<Sighting>> {
    survey_homes(inbox, |_| true)
}

/// The claims of other workers whose ids may not be locked.
pub fn unvouched_claims(inbox: &Inbox, locks: &IdLocks, own: &Home) -> io::Result<Vec<Sighting>> {
    // The files beside the homes have extensions.
    let is_other_home = |name: &&str| *name != own.name && !name.contains('.');
    survey_homes(inbox, |name| {
        name.to_str().filter(is_other_home).is_some_and(|name| !locks.is_vouched_for(name).unwrap_or(false))
    })
}

fn survey_homes(inbox: &Inbox, is_wanted: impl Fn(&OsString) -> bool) -> io::Result<Vec<Sighting>> {
    let mut sightings = Vec::new();
    for claimed in inbox.all_claimed()? {
        // Homes come and go while we look.
        for home in claimed
            .names()?
            .iter()
            .filter(|name| is_wanted(name))
            .filter_map(|name| claimed.child(name).ok())
            .map(Arc::new)
        {
            let shelves = shelves(&home).unwrap_or_default();
            let has_live_worker = is_alive(&home);
            for shelf in shelves {
                let (folder, is_staged) = (Arc::new(shelf.folder), shelf.is_staged);
                let sighting =
                    |name| Sighting { home: home.clone(), shelf: folder.clone(), name, has_live_worker, is_staged };
                sightings.extend(shelf.names.into_iter().map(sighting));
            }
        }
    }
    Ok(sightings)
}

impl Sighting {
    /// Takes the job from its worker to `failed/`. One rename decides between this and the worker's staging it.
    pub fn cancel(&self, failed: &Folder, reason: &str) -> io::Result<()> {
        let mark = cancellation_mark(&self.name);
        self.home.create_file(&mark)?;
        file_as_failed(&self.shelf, &self.name, failed, &self.name, reason)
            .inspect_err(|_| drop(self.home.remove_file(&mark)))
    }

    /// After [`Self::cancel`].
    pub fn is_still_at_work(&self) -> bool {
        is_alive(&self.home) && matches!(self.home.stamp(&cancellation_mark(&self.name)), Ok(Some(_)))
    }
}
