//! The inbox, and the ways into it. A waiting job's place is its path from there: a name, or a slot and a name.

use super::folder::if_found;
use super::series::Series;
use super::{Folder, Root, age_of, filing, unique_name};
use std::ffi::{OsStr, OsString};
use std::io::{self, ErrorKind};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

const CLAIMED: &str = ".claimed";
pub(super) const ID_LOCKS: &str = "ids.lock";
/// A file that says where workers last kept the job logs.
const LOG_ROOT: &str = "job-logs";
/// Holds jobs whose name is taken in the inbox. They cannot be renamed, since the name may be their `job_id` and seed.
const QUEUED: &str = ".queued";
/// A slot that is empty for this long was left by a crash.
const EMPTY_SLOT_LIFE: Duration = Duration::from_secs(600);

pub struct Inbox {
    pub folder: Folder,
}

/// The name of the job file at a place.
pub fn name_at(place: &OsStr) -> &OsStr {
    Path::new(place).file_name().unwrap_or(place)
}

impl Inbox {
    pub fn open(root: &Root) -> io::Result<Self> {
        Ok(Self { folder: Folder::open(&root.inbox_path())? })
    }

    fn series(&self, name: &'static str) -> Series<'_> {
        Series { parent: &self.folder, name }
    }

    /// Where this account's workers keep their homes and locks.
    pub(super) fn claimed(&self) -> io::Result<Folder> {
        self.series(CLAIMED).writable_for(|folder| folder.open_lock(ID_LOCKS).map(|_| folder))
    }

    pub(super) fn all_claimed(&self) -> io::Result<Vec<Folder>> {
        self.series(CLAIMED).folders()
    }

    /// For the commands of a shell that does not have the service's settings.
    pub fn note_log_root(&self, log_root: &Path) -> io::Result<()> {
        let claimed = self.claimed()?;
        if self.log_root().as_deref() == Some(log_root) {
            return Ok(());
        }
        claimed
            .with_new_file(log_root.as_os_str().as_bytes(), |new, _| claimed.rename(new, &claimed, LOG_ROOT.as_ref()))
    }

    pub fn log_root(&self) -> Option<PathBuf> {
        let noted = self.all_claimed().ok()?.iter().rev().find_map(|claimed| claimed.read_job(LOG_ROOT).ok())?;
        Some(OsStr::from_bytes(&noted).into())
    }

    fn place_of(&self, folder: &Folder) -> PathBuf {
        folder.path().strip_prefix(self.folder.path()).unwrap_or(folder.path()).into()
    }

    /// Moves a file in under `name`, or into a slot if that is taken, and gives its place. The caller syncs the inbox.
    pub fn enqueue(&self, from: &Folder, file: &OsStr, name: &OsStr) -> io::Result<OsString> {
        if filing::move_if_free(from, file, &self.folder, name)? {
            return Ok(name.into());
        }
        let slot = self.series(QUEUED).writable()?.ensure_child(unique_name())?;
        filing::move_if_free(from, file, &slot, name)?;
        slot.sync()?;
        Ok(self.place_of(&slot).join(name).into())
    }

    /// Whether another worker, living or dead, has a folder of claims here.
    pub fn has_claims_besides(&self, own_home: Option<&str>) -> io::Result<bool> {
        for claimed in self.all_claimed()? {
            let is_other = |name: &OsString| own_home.is_none_or(|own| name != own) && claimed.child(name).is_ok();
            if claimed.names()?.iter().any(is_other) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// As paths from the inbox.
    pub fn slots(&self) -> io::Result<Vec<PathBuf>> {
        let mut slots = Vec::new();
        for queued in self.series(QUEUED).folders()? {
            let place = self.place_of(&queued);
            slots.extend(queued.names()?.into_iter().map(|slot| place.join(slot)));
        }
        Ok(slots)
    }

    /// `None` if the slot is not yet filled, or a worker has just emptied it.
    pub fn place_in(&self, slot: &Path) -> io::Result<Option<OsString>> {
        match if_found(self.folder.child(slot).and_then(|slot| slot.job_names())) {
            Err(error) if error.kind() == ErrorKind::NotADirectory => Ok(None),
            names => Ok(names?.unwrap_or_default().first().map(|name| slot.join(name).into())),
        }
    }

    /// Of every waiting job that this account can see.
    pub fn places(&self) -> io::Result<Vec<OsString>> {
        let mut places = self.folder.job_names()?;
        places.extend(self.slots()?.iter().filter_map(|slot| self.place_in(slot).ok().flatten()));
        Ok(places)
    }

    pub fn remove_slot_of(&self, place: &OsStr) {
        if let Some(slot) = Path::new(place).parent().filter(|slot| *slot != "") {
            let _ = self.folder.remove_folder(slot);
        }
    }

    pub fn remove_if_abandoned(&self, slot: &Path) {
        if matches!(self.folder.stamp(slot.as_ref()), Ok(Some(stamp)) if age_of(stamp.changed) > EMPTY_SLOT_LIFE) {
            let _ = self.folder.remove_folder(slot);
        }
    }
}
