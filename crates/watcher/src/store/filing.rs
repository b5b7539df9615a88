//! Moves finished jobs to `archive/` and `failed/`, which never overwrite.

use super::folder::failure;
use super::names::{escape, unescape};
use super::{Folder, defaults_name, is_job_name, numbered, reason_name};
use std::ffi::{OsStr, OsString};
use std::io::{self, ErrorKind, Read};
use std::os::unix::ffi::OsStrExt;

const ORIGINAL_NAME: &str = "\nOriginal file name: ";

/// Moves a file, even to another filesystem, unless its new name is taken.
pub fn move_if_free(from: &Folder, name: &OsStr, to: &Folder, new_name: &OsStr) -> io::Result<bool> {
    match from.rename_if_free(name, to, new_name) {
        Err(error)
            if error.kind() == ErrorKind::CrossesDevices && from.stamp(name)?.is_some_and(|stamp| stamp.is_regular) =>
        {
            let original = from.open_file(name)?;
            let is_moved = to.with_new_file(&original, |copy_name, copy| {
                copy.set_modified(original.metadata()?.modified()?)?;
                Ok(to.rename_if_free(copy_name, to, new_name)? || to.remove_file(copy_name).map(|()| false)?)
            })?;
            if is_moved {
                to.sync()?;
                if !from.remove_if_present(name)? {
                    // Someone else has taken the original meanwhile.
                    to.remove_file(new_name)?;
                    return Err(io::Error::new(ErrorKind::NotFound, format!("{:?} is gone", from.path().join(name))));
                }
            }
            Ok(is_moved)
        }
        other => other,
    }
}

pub fn free_name(folder: &Folder, name: &OsStr) -> io::Result<OsString> {
    Ok(numbered(name, free_number(folder, name)?))
}

/// By doubling and halving: trying each number in turn would be quadratic for a name used again and again.
pub fn free_number(folder: &Folder, name: &OsStr) -> io::Result<u64> {
    let is_taken = |number| folder.stamp(&numbered(name, number)).map(|stamp| stamp.is_some());
    let (mut taken, mut free) = (0, 0);
    while is_taken(free)? {
        (taken, free) = (free, 2 * free + 1);
    }
    while free - taken > 1 {
        let middle = (taken + free) / 2;
        if is_taken(middle)? { taken = middle } else { free = middle }
    }
    Ok(free)
}

/// Moves `file` to the archive, under `name` or a numbered form of it, beside the defaults that it took.
pub fn file_as_done(
    from: &Folder,
    file: &OsStr,
    archive: &Folder,
    name: &OsStr,
    defaults: Option<&str>,
) -> io::Result<()> {
    file_with_note(from, file, archive, name, |filed| (defaults_name(filed), defaults.map(String::from)))
}

pub fn file_as_failed(from: &Folder, file: &OsStr, failed: &Folder, name: &OsStr, reason: &str) -> io::Result<()> {
    file_with_note(from, file, failed, name, |filed| {
        let origin = if filed == name { String::new() } else { format!("{ORIGINAL_NAME}{}\n", escape(name)) };
        (reason_name(filed), Some(format!("{reason}\n{origin}")))
    })
}

/// The note comes first, so that no job is ever without it. `note_for` gives its name and its text, if it has any.
fn file_with_note(
    from: &Folder,
    file: &OsStr,
    to: &Folder,
    name: &OsStr,
    note_for: impl Fn(&OsStr) -> (OsString, Option<String>),
) -> io::Result<()> {
    // Keeps another worker from choosing the same name between the two steps.
    to.handle().lock().map_err(failure("lock", to.path()))?;
    let file_both = || loop {
        let filed = free_name(to, name)?;
        let (note, text) = note_for(&filed);
        match text {
            Some(text) => to.replace_file(&note, text.as_bytes())?,
            // A crash has left another job's.
            None if to.stamp(&note)?.is_some() => to.remove_file(&note)?,
            None => {}
        }
        if move_if_free(from, file, to, &filed).inspect_err(|_| drop(to.remove_file(&note)))? {
            return Ok(());
        }
    };
    file_both().and(to.handle().unlock())
}

/// What `failed/` says of one job.
pub struct Failure {
    pub reason: String,
    /// Its name in the inbox, on which its `job_id` and seed may depend.
    pub original_name: OsString,
}

impl Failure {
    pub fn read(failed: &Folder, filed: &OsStr) -> Self {
        const MOST_BYTES: u64 = 1 << 16;
        let mut bytes = Vec::new();
        let text =
            match failed.open_file(reason_name(filed)).and_then(|file| file.take(MOST_BYTES).read_to_end(&mut bytes)) {
                Ok(_) => String::from_utf8_lossy(&bytes),
                Err(_) => "no reason is on record".into(),
            };
        let (reason, original) = text.rsplit_once(ORIGINAL_NAME).unwrap_or((&text, ""));
        let original = unescape(original.trim()).filter(|name| is_job_name(name) && !name.as_bytes().contains(&b'/'));
        Self { reason: reason.trim_end().into(), original_name: original.unwrap_or_else(|| filed.into()) }
    }
}
