//! Tells an import that is wrong from one that is away or still being copied.

use super::trouble::Hold;
use crate::store::{Root, Stamp, Time, age_of};
use nix::errno::Errno;
use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Half a file of raw heights can pass for a smaller map, so even one that fits must have been left alone this long.
pub const QUIET_BEFORE_USE: Duration = Duration::from_millis(500);
/// A copy that has stalled for longer is taken to be over, even if its file is still open.
const LONGEST_STALL: Duration = Duration::from_secs(600);
const MOST_REMEMBERED: usize = 1024;

#[derive(Default)]
pub struct Imports {
    /// When each had last changed, as it was found to have no writer. Looking for one takes milliseconds.
    closed: HashMap<PathBuf, Time>,
}

impl Imports {
    /// What the job must wait for, unless the file is there to stay and has not changed for `quiet`.
    pub fn hold(&mut self, root: &Root, path: &Path, quiet: Duration) -> Option<Hold> {
        if let Err(error) = fs::read_dir(root.assets_path()) {
            return Some(Hold::until_mended(format!("cannot open {:?} for an import: {error}", root.assets_path())));
        }
        let is_arriving = match stamp_of(path) {
            Ok(Some(stamp)) => age_of(stamp.changed) < quiet || self.has_writer(path, stamp.changed),
            Ok(None) => has_temporary_twin(path, quiet),
            Err(error) => return Some(Hold::until_mended(format!("cannot read {path:?} for an import: {error}"))),
        };
        is_arriving.then(|| Hold::briefly(format!("{path:?} is still being written")))
    }

    fn has_writer(&mut self, path: &Path, changed: Time) -> bool {
        if age_of(changed) > LONGEST_STALL || self.closed.get(path) == Some(&changed) {
            return false;
        }
        let has_writer = is_open_for_writing(path);
        if !has_writer {
            if self.closed.len() >= MOST_REMEMBERED {
                self.closed.clear();
            }
            self.closed.insert(path.into(), changed);
        }
        has_writer
    }
}

/// `None` if no regular file has the name. An error is the machine's.
fn stamp_of(path: &Path) -> io::Result<Option<Stamp>> {
    let is_fault_of_name = |error: &io::Error| {
        use ErrorKind::{InvalidFilename, InvalidInput, NotADirectory, NotFound};
        matches!(error.kind(), NotFound | NotADirectory | InvalidFilename | InvalidInput)
            || error.raw_os_error() == Some(Errno::ELOOP as i32)
    };
    match path.metadata() {
        Ok(metadata) if metadata.is_file() => Stamp::of(&File::open(path)?).map(Some),
        Err(error) if !is_fault_of_name(&error) => Err(error),
        _ => Ok(None),
    }
}

/// rsync and browsers write under a longer name first.
fn has_temporary_twin(path: &Path, quiet: Duration) -> bool {
    let Some((folder, name)) = path.parent().zip(path.file_name()) else { return false };
    let mut entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.any(|entry| {
        entry.file_name().to_string_lossy().contains(&*name.to_string_lossy())
            && matches!(stamp_of(&entry.path()), Ok(Some(stamp)) if age_of(stamp.changed) < quiet)
    })
}

/// By any process that this account may look into.
fn is_open_for_writing(path: &Path) -> bool {
    const OWNER_WRITE: u32 = 0o200;
    let Ok(path) = path.canonicalize() else { return false };
    let entries = |folder: PathBuf| fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    entries("/proc".into()).flat_map(|process| entries(process.join("fd"))).any(|link| {
        link.read_link().is_ok_and(|target| target == path)
            && link.symlink_metadata().is_ok_and(|link| link.mode() & OWNER_WRITE != 0)
    })
}
