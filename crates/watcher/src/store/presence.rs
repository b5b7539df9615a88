//! What each live worker says of itself, in a file that it keeps locked. Nothing's safety rests on it, so it is never
//! synced.

use super::home::is_locked;
use super::{Folder, Inbox, Stamp, Time, unique_name};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufReader, Seek};
use std::os::unix::fs::FileExt;

const SUFFIX: &str = ".worker";
/// It takes this much from the start, so that a full disk leaves room to say so.
const LEAST_BYTES: usize = 4096;

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct WorkerState {
    pub host: String,
    pub pid: u32,
    pub started: Time,
    pub threads: usize,
    pub memory_limit: u64,
    /// Why all jobs wait.
    pub trouble: Option<String>,
    /// Why single jobs do, by their names.
    pub waiting: BTreeMap<String, String>,
    pub running: Vec<RunningJob>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct RunningJob {
    pub name: String,
    pub job_id: Option<String>,
    pub stage: String,
    pub progress: f64,
    pub started: Time,
}

pub struct Presence {
    folder: Folder,
    name: OsString,
    file: File,
}

impl Presence {
    /// Also removes those of dead workers.
    pub fn register(inbox: &Inbox) -> io::Result<Self> {
        let folder = inbox.claimed()?;
        for (name, _file) in files(&folder)?.into_iter().filter(|(_, file)| !is_locked(file)) {
            let _ = folder.remove_file(name);
        }
        loop {
            let name = OsString::from(unique_name() + SUFFIX);
            let file = folder.open_lock(&name)?;
            file.lock()?;
            // Until it was locked, another worker may have taken it for a dead one's.
            if folder.stamp(&name)?.is_some() {
                return Ok(Self { folder, name, file });
            }
        }
    }

    pub fn is_in_place(&self) -> bool {
        let own = Stamp::of(&self.file).ok();
        self.folder.is_in_place() && self.folder.stamp(&self.name).is_ok_and(|there| there == own)
    }

    /// In place, since the lock is on this very file. Readers ignore what is left of a longer text.
    pub fn publish(&self, state: &WorkerState) -> io::Result<()> {
        let mut text = serde_json::to_vec(state)?;
        text.resize(text.len().max(LEAST_BYTES), b' ');
        self.file.write_all_at(&text, 0)
    }
}

impl Drop for Presence {
    fn drop(&mut self) {
        let _ = self.folder.remove_file(&self.name);
    }
}

fn files(folder: &Folder) -> io::Result<Vec<(OsString, File)>> {
    let mut names = folder.names()?;
    names.retain(|name| name.as_encoded_bytes().ends_with(SUFFIX.as_bytes()));
    names.sort();
    Ok(names.into_iter().filter_map(|name| folder.open_file(&name).ok().map(|file| (name, file))).collect())
}

/// Oldest first.
pub fn live_workers(inbox: &Inbox) -> io::Result<Vec<WorkerState>> {
    let read = |mut file: &File| {
        file.rewind().ok()?;
        serde_json::Deserializer::from_reader(BufReader::new(file)).into_iter().next()?.ok()
    };
    let mut workers = Vec::new();
    for claimed in inbox.all_claimed()? {
        let live = files(&claimed)?.into_iter().filter(|(_, file)| is_locked(file));
        for (name, file) in live {
            // A read that meets a write may see half of each, and on a full disk there may be only the name.
            let pid = || u32::from_str_radix(name.to_str()?.strip_suffix(SUFFIX)?.split_once('-')?.1, 16).ok();
            let nameless = || {
                Some(WorkerState { pid: pid()?, started: Stamp::of(&file).ok()?.modified, ..WorkerState::default() })
            };
            workers.extend((0..3).find_map(|_| read(&file)).or_else(nameless));
        }
    }
    Ok(workers)
}
