//! The folders that outputs go to, and an output on its way into one.

use super::names::{escape, fingerprint, unescape};
use super::{Claim, Folder, Identity};
use serde::{Deserialize, Serialize};
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const TEMPORARY_SUFFIX: &str = ".part";

/// The outbox, then the `--also-to` folders. They are open only while in use, so that they can be unmounted.
#[derive(Clone)]
pub struct Destinations(pub Vec<Destination>);

#[derive(Clone)]
pub struct Destination {
    pub folder: Arc<Folder>,
    pub identity: Identity,
}

/// [`Destinations`], as a home keeps them on disk.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub(super) destinations: Vec<RecordedDestination>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct RecordedDestination {
    /// Percent-encoded.
    path: String,
    identity: Identity,
}

impl Destinations {
    pub fn open(paths: &[PathBuf]) -> io::Result<Self> {
        let mut destinations: Vec<Destination> = Vec::new();
        for path in paths {
            // One folder under two names still gets each output once.
            if !destinations.iter().any(|earlier| earlier.folder.is_at(path)) {
                destinations.push(Destination::open(path)?);
            }
        }
        Ok(Self(destinations))
    }

    pub fn record(&self) -> Record {
        let recorded = |own: &Destination| RecordedDestination {
            path: escape(own.folder.path().as_os_str()),
            identity: own.identity,
        };
        Record { destinations: self.0.iter().map(recorded).collect() }
    }

    /// The very folder that was recorded, among these or at its old path.
    pub(super) fn find(&self, recorded: &RecordedDestination) -> Option<Destination> {
        let at_old_path = unescape(&recorded.path).and_then(|path| Destination::open(path.as_ref()).ok());
        at_old_path.into_iter().chain(self.0.iter().cloned()).find(|found| found.identity == recorded.identity)
    }
}

impl Destination {
    fn open(path: &Path) -> io::Result<Self> {
        let folder = Folder::open(path)?;
        Ok(Self { identity: folder.identity()?, folder: folder.into() })
    }
}

/// An output under its temporary name, `.<home>.<hash of the job file's name>.<job_id>.part`. That tells recovery
/// whose it is and what to call it.
pub struct Part {
    pub destination: Destination,
    pub temporary_name: OsString,
    pub id: String,
    /// Until it is synced.
    pub file: Option<File>,
}

impl Part {
    fn prefix(claim: &Claim) -> String {
        format!(".{}.{:016x}.", claim.home.name, fingerprint(&claim.name))
    }

    pub fn create(destination: &Destination, claim: &Claim, id: &str) -> io::Result<Self> {
        let temporary_name = OsString::from(format!("{}{id}{TEMPORARY_SUFFIX}", Self::prefix(claim)));
        let file = destination.folder.create_file(&temporary_name)?;
        // Only a part that could not be removed has any length. Truncating an empty file would make ext4 flush on close.
        if file.metadata()?.len() > 0 {
            file.set_len(0)?;
        }
        Ok(Self { destination: destination.clone(), temporary_name, id: id.into(), file: Some(file) })
    }

    /// The part, if `name` is one of `claim`'s.
    pub(super) fn recognise(destination: &Destination, claim: &Claim, name: &OsStr) -> Option<Self> {
        let id = name.to_str()?.strip_prefix(&Self::prefix(claim))?.strip_suffix(TEMPORARY_SUFFIX)?;
        Some(Self { destination: destination.clone(), temporary_name: name.into(), id: id.into(), file: None })
    }

    pub fn final_name(&self) -> OsString {
        format!("{}.heightmap", self.id).into()
    }

    pub fn final_path(&self) -> PathBuf {
        self.destination.folder.path().join(self.final_name())
    }

    /// What cannot be removed now is overwritten when the job runs again.
    pub fn discard(self) {
        let _ = self.destination.folder.remove_file(&self.temporary_name);
    }
}

impl Claim {
    /// For a job that would not stop in time. The exports of its home's other jobs go too, as those are ending as well.
    pub fn discard_temporary_files(&self, destinations: &[PathBuf], exports: &Path) {
        let prefix = Part::prefix(self);
        for folder in destinations.iter().filter_map(|path| Folder::open(path).ok()) {
            let _ = sweep(&folder, &self.home.name, |name| !name.as_encoded_bytes().starts_with(prefix.as_bytes()));
        }
        let _ = Folder::open(exports).and_then(|folder| sweep(&folder, &self.home.name, |_| false));
    }
}

/// Removes the temporary files that carry a home's name, but for those that `keep` wants.
pub fn sweep(folder: &Folder, home_name: &str, mut keep: impl FnMut(&OsStr) -> bool) -> io::Result<()> {
    let prefix = format!(".{home_name}.");
    let own = folder.names()?.into_iter().filter(|name| name.as_encoded_bytes().starts_with(prefix.as_bytes()));
    own.filter(|name| !keep(name)).try_for_each(|name| folder.remove_file(name))
}
