//! An output on its way into a destination.

use super::destinations::Destination;
use super::names::fingerprint;
use super::{Claim, Folder, accounts};
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::PathBuf;

const TEMPORARY_SUFFIX: &str = ".part";

/// An output in a staging folder, as `.<home>.<hash of the job file's name>.<destination's number>.<job_id>.part`.
/// That tells recovery whose it is, where it goes and what to call it.
pub struct Part {
    pub destination: Destination,
    temporary_name: OsString,
    id: String,
    /// Until it is synced.
    pub file: Option<File>,
}

impl Claim {
    /// What the names of its temporary files start with, after a dot.
    pub fn tag(&self) -> String {
        format!("{}.{:016x}", self.home.name, fingerprint(&self.name))
    }
}

impl Part {
    fn prefix(destination: &Destination, claim: &Claim) -> String {
        format!(".{}.{}", claim.tag(), destination.tag)
    }

    pub fn create(destination: &Destination, claim: &Claim, id: &str) -> io::Result<Self> {
        let temporary_name = OsString::from(format!("{}{id}{TEMPORARY_SUFFIX}", Self::prefix(destination, claim)));
        let file = destination.staging.create_file(&temporary_name)?;
        // Only a part that could not be removed has any length. Truncating an empty file would make ext4 flush on close.
        if file.metadata()?.len() > 0 {
            file.set_len(0)?;
        }
        accounts::inherit(destination.folder.handle(), &file);
        Ok(Self { destination: destination.clone(), temporary_name, id: id.into(), file: Some(file) })
    }

    /// The part, if `name` is the one of `claim` for this destination.
    pub(super) fn recognise(destination: &Destination, claim: &Claim, name: &OsStr) -> Option<Self> {
        let id = name.to_str()?.strip_prefix(&Self::prefix(destination, claim))?.strip_suffix(TEMPORARY_SUFFIX)?;
        Some(Self { destination: destination.clone(), temporary_name: name.into(), id: id.into(), file: None })
    }

    fn final_name(&self) -> OsString {
        format!("{}.heightmap", self.id).into()
    }

    pub fn final_path(&self) -> PathBuf {
        self.destination.folder.path().join(self.final_name())
    }

    pub(super) fn sync(&mut self) -> io::Result<()> {
        self.file.take().map_or(Ok(()), |file| self.destination.staging.sync_file(&self.temporary_name, &file))
    }

    /// Gives whether it replaced an earlier output. "Not found" means that the output must be made again.
    pub(super) fn publish(&self) -> io::Result<bool> {
        let (Destination { folder, staging, .. }, name) = (&self.destination, self.final_name());
        if !folder.is_in_place() {
            return Err(io::Error::new(ErrorKind::NotFound, format!("{:?} was removed or replaced", folder.path())));
        }
        let replaces = folder.stamp(&name)?.is_some();
        match staging.rename(&self.temporary_name, folder, &name) {
            Err(error) if error.kind() == ErrorKind::CrossesDevices && self.destination.stage_inside() => {
                Err(io::Error::new(ErrorKind::NotFound, error))
            }
            renamed => renamed.map(|()| replaces),
        }
    }

    /// What cannot be removed now is overwritten when the job runs again.
    pub fn discard(self) {
        let _ = self.destination.staging.remove_file(&self.temporary_name);
    }
}

/// The temporary files whose names start with `.<tag>.`.
pub(super) fn tagged_names(folder: &Folder, tag: &str) -> io::Result<Vec<OsString>> {
    let prefix = format!(".{tag}.");
    Ok(folder.names()?.into_iter().filter(|name| name.as_encoded_bytes().starts_with(prefix.as_bytes())).collect())
}

/// Removes the temporary files that carry a tag.
pub fn sweep(folder: &Folder, tag: &str) -> io::Result<()> {
    tagged_names(folder, tag)?.iter().try_for_each(|name| folder.remove_file(name))
}
