//! Moves finished jobs to `archive/` and `failed/`, which never overwrite.

use super::folder::failure;
use super::names::{escape, unescape};
use super::{Folder, is_job_name, numbered, reason_name};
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
                from.remove_file(name)?;
            }
            Ok(is_moved)
        }
        other => other,
    }
}

/// A free name, by doubling and halving: trying each number in turn would be quadratic for a name used again and again.
pub fn free_name(folder: &Folder, name: &OsStr) -> io::Result<OsString> {
    let is_taken = |number| folder.stamp(&numbered(name, number)).map(|stamp| stamp.is_some());
    let (mut taken, mut free) = (0, 0);
    while is_taken(free)? {
        (taken, free) = (free, 2 * free + 1);
    }
    while free - taken > 1 {
        let middle = (taken + free) / 2;
        if is_taken(middle)? { taken = middle } else { free = middle }
    }
    Ok(numbered(name, free))
}

/// Moves `file` to `to`, under `name` or a numbered form of it.
pub fn file_under(from: &Folder, file: &OsStr, to: &Folder, name: &OsStr) -> io::Result<()> {
    while !move_if_free(from, file, to, &free_name(to, name)?)? {}
    Ok(())
}

/// The reason comes first, so that no failed job is ever without one.
pub fn file_as_failed(from: &Folder, file: &OsStr, failed: &Folder, name: &OsStr, reason: &str) -> io::Result<()> {
    // Keeps another worker from choosing the same name between the two steps.
    failed.handle().lock().map_err(failure("lock", failed.path()))?;
    let file_both = || loop {
        let filed = free_name(failed, name)?;
        let note = if filed == name { String::new() } else { format!("{ORIGINAL_NAME}{}\n", escape(name)) };
        failed.replace_file(&reason_name(&filed), format!("{reason}\n{note}").as_bytes())?;
        if move_if_free(from, file, failed, &filed)? {
            return Ok(());
        }
    };
    file_both().and(failed.handle().unlock())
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
