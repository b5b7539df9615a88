//! Job files from the command line, and their way into the inbox, whole or not at all.

use crate::store::{Folder, Inbox, Stamp, Time, free_name, is_job_name, set_modified, unique_name};
use anyhow::{Context, Result, ensure};
use heightmap_engine::{Job, ReadOptions};
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};

pub struct Submission {
    /// As it was given.
    pub path: PathBuf,
    /// For the inbox.
    pub name: OsString,
    pub bytes: Vec<u8>,
}

impl Submission {
    /// A folder stands for its job files, in the order of their names, but for the defaults file.
    pub fn read_all(paths: &[PathBuf], defaults_path: &Path) -> Result<Vec<Self>> {
        let mut files = Vec::new();
        for path in paths {
            if path == "-" || !path.is_dir() {
                files.push(path.clone());
                continue;
            }
            let mut names = Folder::open(path)?.job_names()?;
            let is_beside_defaults = |defaults: &PathBuf| defaults.parent() == path.canonicalize().ok().as_deref();
            if let Some(defaults) = defaults_path.canonicalize().ok().filter(is_beside_defaults) {
                names.retain(|name| defaults.file_name() != Some(name));
            }
            ensure!(!names.is_empty(), "there is no .json job file in {path:?}");
            names.sort();
            files.extend(names.iter().map(|name| path.join(name)));
        }
        files.into_iter().map(Self::read).collect()
    }

    fn read(path: PathBuf) -> Result<Self> {
        let bytes = if path == Path::new("-") {
            Job::read_bytes(io::stdin())
        } else {
            File::open(&path).and_then(Job::read_bytes)
        };
        let bytes = bytes.with_context(|| format!("cannot read {path:?}"))?;
        let name = match path.file_name().unwrap_or_default() {
            _ if path == Path::new("-") => {
                let id = stated_id(&bytes).unwrap_or_else(|| format!("stdin-{}", unique_name()));
                format!("{id}.json").into()
            }
            name if is_job_name(name) => name.into(),
            name => {
                let stem = name.as_encoded_bytes().iter().skip_while(|&&byte| byte == b'.');
                OsString::from_vec(stem.chain(b".json").copied().collect())
            }
        };
        Ok(Self { path, name, bytes })
    }
}

pub fn stated_id(bytes: &[u8]) -> Option<String> {
    Job::id_of(bytes, &ReadOptions::default())
}

/// The name means nothing to a job that states its id, so that one gets a free name and need not wait for this one.
pub fn name_for(inbox: &Inbox, name: &OsStr, bytes: &[u8]) -> io::Result<OsString> {
    if stated_id(bytes).is_some() { free_name(&inbox.folder, name) } else { Ok(name.into()) }
}

/// Gives the job's place. Its date, which is `modified` if the filesystem can hold that, is how it is known again;
/// `prepare` sees its stamp before any worker can. The caller syncs the inbox.
pub fn enqueue(
    inbox: &Inbox,
    name: &OsStr,
    bytes: &[u8],
    modified: Time,
    prepare: impl FnOnce(&OsStr, Stamp) -> io::Result<()>,
) -> io::Result<OsString> {
    inbox.folder.with_new_file(bytes, |temporary, file| {
        let name = name_for(inbox, name, bytes)?;
        set_modified(file, modified)?;
        prepare(&name, Stamp::of(file)?)?;
        inbox.enqueue(&inbox.folder, temporary, &name)
    })
}
