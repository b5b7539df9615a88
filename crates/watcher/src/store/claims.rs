//! A worker's folder of claims. The worker holds a kernel lock in it, which tells others that it is alive.

use super::destinations::RecordedDestination;
use super::folder::{failure, if_found};
use super::{Folder, Inbox, Stamp, unique_name};
use serde::{Deserialize, Serialize};
use std::ffi::{OsStr, OsString};
use std::fs::{File, TryLockError};
use std::io::{self, ErrorKind};
use std::sync::Arc;

pub const CLAIMED: &str = ".claimed";
const LOCK: &str = "lock";
const RECORD: &str = "record.json";
/// Under this name, a worker of release 1 would look for our parts in the wrong folder, and take them for delivered.
const RECORD_OF_RELEASE_1: &str = "destinations.json";
const STAGED: &str = "staged";
const ATTEMPT: &str = "attempt-";

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub destinations: Vec<RecordedDestination>,
}

/// Removed when it is dropped, unless it still holds a job.
pub struct Home {
    pub name: String,
    /// Where its staged jobs' outputs go. It never changes: with other destinations, a worker makes another home.
    pub record: Record,
    claimed: Folder,
    folder: Folder,
    pub(super) staged: Arc<Folder>,
    first_attempt: Arc<Folder>,
    _lock: File,
}

/// A job file in a [`Home`].
#[derive(Clone)]
pub struct Claim {
    pub home: Arc<Home>,
    pub shelf: Arc<Folder>,
    pub name: OsString,
    /// How often it has been started. If its worker dies, that is also how many it may have killed.
    pub attempts: u32,
}

impl Home {
    pub fn create(inbox: &Inbox, record: Record) -> io::Result<Arc<Self>> {
        // Until it is locked, another worker may take the new folder for a dead one's and remove it.
        for _ in 0..100 {
            let name = unique_name();
            inbox.folder.ensure_child(CLAIMED)?.create_folder(&name)?;
            if let Some(mut home) = Self::take(inbox, &name)? {
                home.record = record;
                home.folder.replace_file(RECORD.as_ref(), &serde_json::to_vec(&home.record)?)?;
                return Ok(Arc::new(home));
            }
        }
        Err(io::Error::other(format!("cannot hold a lock in {:?}", inbox.folder.path().join(CLAIMED))))
    }

    /// Locks a home, unless a living worker has it or it is gone.
    pub(super) fn take(inbox: &Inbox, name: &str) -> io::Result<Option<Self>> {
        let take = || {
            let claimed = inbox.folder.child(CLAIMED)?;
            let folder = claimed.child(name)?;
            let lock = folder.open_lock(LOCK)?;
            match lock.try_lock() {
                Err(TryLockError::WouldBlock) => return Ok(None),
                Err(TryLockError::Error(error)) => return Err(failure("lock", folder.path())(error)),
                // Its last holder may have removed it just before letting go.
                Ok(()) if folder.stamp(LOCK.as_ref())? != Some(Stamp::of(&lock)?) => return Ok(None),
                Ok(()) => {}
            }
            let record = if_found(folder.open_file(RECORD))?
                .or(if_found(folder.open_file(RECORD_OF_RELEASE_1))?)
                .and_then(|file| serde_json::from_reader(io::BufReader::new(file)).ok());
            let (staged, first_attempt) =
                (folder.ensure_child(STAGED)?.into(), folder.ensure_child(format!("{ATTEMPT}1"))?.into());
            Ok(Some(Self {
                name: name.into(),
                record: record.unwrap_or_default(),
                claimed,
                folder,
                staged,
                first_attempt,
                _lock: lock,
            }))
        };
        match take() {
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => Ok(None),
            other => other,
        }
    }

    pub fn is_intact(&self) -> bool {
        self.staged.is_in_place() && self.first_attempt.is_in_place()
    }

    /// `None` if the job is gone, to another worker perhaps.
    pub fn claim(self: &Arc<Self>, inbox: &Inbox, name: &OsStr) -> io::Result<Option<Claim>> {
        let claim = || Claim { home: self.clone(), shelf: self.first_attempt.clone(), name: name.into(), attempts: 1 };
        Ok(if_found(inbox.folder.rename(name, &self.first_attempt, name))?.map(|()| claim()))
    }

    pub(super) fn claims(self: &Arc<Self>) -> io::Result<Vec<Claim>> {
        let mut claims = Vec::new();
        for (shelf, attempts, names) in shelves(&self.folder)? {
            let (shelf, attempts) = attempts.map_or((self.staged.clone(), 1), |attempts| (Arc::new(shelf), attempts));
            claims.extend(names.into_iter().map(|name| Claim {
                home: self.clone(),
                shelf: shelf.clone(),
                name,
                attempts,
            }));
        }
        Ok(claims)
    }

    fn remove(&self) -> io::Result<()> {
        // The shelves go first: one that still holds a job stops the removal, and the record stays.
        let (shelves, files): (Vec<_>, Vec<_>) =
            self.folder.names()?.into_iter().partition(|name| self.folder.child(name).is_ok());
        shelves.iter().try_for_each(|name| self.folder.remove_folder(name))?;
        files.iter().try_for_each(|name| self.folder.remove_file(name))?;
        self.claimed.remove_folder(&self.name)
    }
}

impl Drop for Home {
    fn drop(&mut self) {
        // What stays is taken over by the next worker.
        let _ = self.remove();
    }
}

/// A folder of a home, its attempt unless it is the staged one, and its jobs.
type Shelf = (Folder, Option<u32>, Vec<OsString>);

fn shelves(home: &Folder) -> io::Result<Vec<Shelf>> {
    let mut shelves = Vec::new();
    for name in home.names()? {
        let attempts = name.to_str().and_then(|name| name.strip_prefix(ATTEMPT)?.parse().ok());
        if attempts.is_some() || name == STAGED {
            let shelf = home.child(name)?;
            let names = shelf.job_names()?;
            shelves.push((shelf, attempts, names));
        }
    }
    // A job only moves on to the staged shelf, so looking there last misses none.
    shelves.sort_by_key(|(_, attempts, _)| attempts.is_none());
    Ok(shelves)
}

/// Visits every claimed job with its folder, and whether its worker is alive.
pub fn survey_claims(inbox: &Inbox, mut visit: impl FnMut(&Folder, OsString, bool)) -> io::Result<()> {
    let Some(claimed) = if_found(inbox.folder.child(CLAIMED))? else { return Ok(()) };
    // Homes come and go while we look.
    for home in claimed.names()?.iter().filter_map(|name| claimed.child(name).ok()) {
        let shelves = shelves(&home).unwrap_or_default();
        let is_alive =
            home.open_file(LOCK).is_ok_and(|lock| matches!(lock.try_lock_shared(), Err(TryLockError::WouldBlock)));
        for (shelf, _, names) in shelves {
            names.into_iter().for_each(|name| visit(&shelf, name, is_alive));
        }
    }
    Ok(())
}

impl Claim {
    pub fn is_staged(&self) -> bool {
        Arc::ptr_eq(&self.shelf, &self.home.staged)
    }

    pub(super) fn stage(&mut self) -> io::Result<()> {
        self.move_to(self.home.staged.clone())
    }

    /// Moves it to a shelf of `home` that says how often it has been started.
    pub fn set_attempts(&mut self, home: &Arc<Home>, attempts: u32) -> io::Result<()> {
        self.move_to(home.folder.ensure_child(format!("{ATTEMPT}{attempts}"))?.into())?;
        (self.home, self.attempts) = (home.clone(), attempts);
        self.shelf.sync()
    }

    /// A job whose file someone has deleted goes on without it; the worker has its bytes.
    fn move_to(&mut self, shelf: Arc<Folder>) -> io::Result<()> {
        match self.shelf.rename(&self.name, &shelf, &self.name) {
            Err(error) if self.shelf.stamp(&self.name)?.is_some() => return Err(error),
            _ => self.shelf = shelf,
        }
        Ok(())
    }
}
