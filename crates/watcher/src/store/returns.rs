//! The turn of a job that went back to the inbox.
//!
//! Jobs take their turns by when they entered the inbox, and going back would make a job the newest of its `job_id`.
//! So a note keeps its turn. Only one job of an id runs at a time, so an id has at most one note.

use super::names::fingerprint;
use super::{Folder, IdLocks, Inbox, Stamp, Time, age_of};
use serde::{Deserialize, Serialize};
use std::ffi::{OsStr, OsString};
use std::io;
use std::time::Duration;

const SUFFIX: &str = ".returned";
/// A new note may be of a job that is just about to move.
const STALE_AFTER: Duration = Duration::from_secs(600);

#[derive(Serialize, Deserialize)]
pub struct Return {
    pub name: OsString,
    pub stamp: Stamp,
    pub arrival: Time,
}

fn note_name(id: &str) -> OsString {
    format!("{:016x}{SUFFIX}", fingerprint(id.as_ref())).into()
}

impl Return {
    fn read(folder: &Folder, note: &OsStr) -> Option<Self> {
        serde_json::from_reader(io::BufReader::new(folder.open_file(note).ok()?)).ok()
    }

    /// Also removes the notes of jobs that have long left, as cancelled ones have.
    pub fn all(inbox: &Inbox) -> io::Result<Vec<Self>> {
        let mut returns = Vec::new();
        for claimed in inbox.all_claimed()? {
            for note in claimed.names()?.into_iter().filter(|name| name.as_encoded_bytes().ends_with(SUFFIX.as_bytes()))
            {
                match Self::read(&claimed, &note) {
                    Some(returned) if returned.is_waiting(inbox)? => returns.push(returned),
                    _ if claimed.stamp(&note)?.is_some_and(|stamp| age_of(stamp.modified) > STALE_AFTER) => {
                        let _ = claimed.remove_file(note);
                    }
                    _ => {}
                }
            }
        }
        Ok(returns)
    }

    pub fn of(id: &str, locks: &IdLocks) -> Option<Self> {
        Self::read(&locks.folder, &note_name(id))
    }

    /// Durably, and before the job moves.
    pub fn note(&self, id: &str, inbox: &Inbox) -> io::Result<()> {
        let claimed = inbox.claimed()?;
        claimed
            .with_new_file(&serde_json::to_vec(self)?[..], |new, _| claimed.rename(new, &claimed, &note_name(id)))?;
        claimed.sync()
    }

    /// A note that stays does no harm, since it fits no other file.
    pub fn forget(id: &str, locks: &IdLocks) {
        let note = note_name(id);
        if matches!(locks.folder.stamp(&note), Ok(Some(_))) {
            let _ = locks.folder.remove_file(note);
        }
    }

    pub fn is_waiting(&self, inbox: &Inbox) -> io::Result<bool> {
        Ok(inbox.folder.stamp(&self.name)? == Some(self.stamp))
    }
}
