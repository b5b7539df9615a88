//! A worker's folder of claims. The worker holds a kernel lock in it, which tells others that it is alive.

use super::destinations::RecordedDestination;
use super::folder::{failure, if_found};
use super::{Folder, Inbox, Root, Stamp, unique_name};
use heightmap_engine::{Defaults, Format, JobError, ReadOptions};
use serde::{Deserialize, Serialize};
use std::ffi::OsString;
use std::fs::{File, TryLockError};
use std::io::{self, ErrorKind};
use std::sync::Arc;

const LOCK: &str = "lock";
const RECORD: &str = "record.json";
/// Under this name, a worker of release 1 would look for our parts in the wrong folder, and take them for delivered.
const RECORD_OF_RELEASE_1: &str = "destinations.json";
const STAGED: &str = "staged";
/// With a number: a count of the workers that will have died with a job on that shelf, if this one does.
const ATTEMPT: &str = "attempt-";

/// How a home's staged jobs were made, and where their outputs go. It never changes: a worker makes another home.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub destinations: Vec<RecordedDestination>,
    #[serde(default)]
    pub recipe: Recipe,
}

/// What a job takes from its worker.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Recipe {
    pub format: Option<Format>,
    /// As a defaults file.
    pub defaults: Option<String>,
}

impl Recipe {
    /// The count joins the defaults, and so is archived with the jobs that take it.
    pub fn new(format: Option<Format>, defaults: Option<&Defaults>, fault_line_count: Option<u32>) -> Self {
        let counted = fault_line_count.map(|count| defaults.cloned().unwrap_or_default().with_fault_line_count(count));
        Self { format, defaults: counted.as_ref().or(defaults).map(Defaults::to_json) }
    }

    pub fn apply_to(&self, options: ReadOptions) -> Result<ReadOptions, JobError> {
        let defaults = self.defaults.as_ref().map(Defaults::parse).transpose()?.unwrap_or_default();
        Ok(self.format.into_iter().fold(options.with_defaults(defaults), ReadOptions::with_default_format))
    }

    pub fn read_options(&self, root: &Root) -> Result<ReadOptions, JobError> {
        self.apply_to(root.read_options())
    }
}

/// Removed when it is dropped, unless it still holds a job.
pub struct Home {
    pub name: String,
    pub record: Record,
    claimed: Arc<Folder>,
    pub(super) folder: Folder,
    pub(super) staged: Arc<Folder>,
    pub(super) running: Arc<Folder>,
    _lock: File,
}

impl Home {
    pub fn create(inbox: &Inbox, record: Record) -> io::Result<Arc<Self>> {
        let claimed = Arc::new(inbox.claimed()?);
        // Until it is locked, another worker may take the new folder for a dead one's and remove it.
        for _ in 0..100 {
            let name = unique_name();
            claimed.create_folder(&name)?;
            if let Some(mut home) = Self::take(&claimed, &name)? {
                home.record = record;
                home.folder.replace_file(RECORD.as_ref(), &serde_json::to_vec(&home.record)?)?;
                return Ok(Arc::new(home));
            }
        }
        Err(io::Error::other(format!("cannot hold a lock in {:?}", claimed.path())))
    }

    /// Locks a home, unless a living worker has it or it is gone.
    pub(super) fn take(claimed: &Arc<Folder>, name: &str) -> io::Result<Option<Self>> {
        let take = || {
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
            Ok(Some(Self {
                name: name.into(),
                record: record.unwrap_or_default(),
                claimed: claimed.clone(),
                staged: folder.ensure_child(STAGED)?.into(),
                running: folder.ensure_child(format!("{ATTEMPT}1"))?.into(),
                folder,
                _lock: lock,
            }))
        };
        match take() {
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => Ok(None),
            other => other,
        }
    }

    pub(super) fn shelf_for(&self, attempt: u32) -> io::Result<Arc<Folder>> {
        Ok(if attempt == 1 {
            self.running.clone()
        } else {
            self.folder.ensure_child(format!("{ATTEMPT}{attempt}"))?.into()
        })
    }

    pub fn is_intact(&self) -> bool {
        self.staged.is_in_place() && self.running.is_in_place()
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

pub(super) fn is_alive(home: &Folder) -> bool {
    home.open_file(LOCK).is_ok_and(|lock| is_locked(&lock))
}

/// If not, the file stays locked for reading until it is closed.
pub(super) fn is_locked(file: &File) -> bool {
    matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock))
}

/// A folder of a home, and its jobs.
pub(super) struct Shelf {
    pub folder: Folder,
    pub is_staged: bool,
    pub attempt: u32,
    pub names: Vec<OsString>,
}

pub(super) fn shelves(home: &Folder) -> io::Result<Vec<Shelf>> {
    let mut names = home.names()?;
    names.retain(|name| name == STAGED || name.as_encoded_bytes().starts_with(ATTEMPT.as_bytes()));
    // A job only moves on to the staged shelf, so looking there last misses none.
    names.sort_by_key(|name| name == STAGED);
    let shelf = |name: OsString| {
        let folder = home.child(&name)?;
        let attempt = name.to_str().and_then(|name| name.strip_prefix(ATTEMPT)?.parse().ok()).unwrap_or(1);
        Ok(Shelf { names: folder.job_names()?, folder, is_staged: name == STAGED, attempt })
    };
    names.into_iter().map(shelf).collect()
}
