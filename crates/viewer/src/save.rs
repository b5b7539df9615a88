//! Writes the page's job to its file, or to a new one. It is all that the viewer writes.

use crate::layout::lay_out_with;
use crate::plan::plain_keys;
use crate::studio::{Studio, lock};
use anyhow::{Context, Result, bail, ensure};
use heightmap_engine::{Job, PendingFile};
use serde::Deserialize;
use serde_json::{Value, json};
use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::Path;
use std::sync::Mutex;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Request {
    job: String,
    /// Of a new file in the current folder.
    name: Option<String>,
    /// Of the file that may be replaced, as its report gave it.
    #[serde(default)]
    digest: String,
    #[serde(default)]
    may_lose_comments: bool,
}

/// Gives the saved file's report, or else under `ask` what the user must first agree to.
pub fn save(studio: &Studio, request: &Request) -> Result<Value> {
    // Two tabs must not both find the file unchanged.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = lock(&TURN);
    let (job, file) = (studio.parse(&request.job)?, studio.file());
    let reading = file.as_ref().map(|file| file.read()).unwrap_or_default();
    let text = lay_out_with(plain_keys(&job), &reading.extras.keys);
    let file = match (&request.name, file) {
        (Some(name), old) => {
            old.map_or(Ok(()), |old| check_imports(&job, old.folder()))?;
            studio.follow(create(name, &text)?)?
        }
        (None, None) => bail!("there is no job file yet, so a name is needed"),
        (None, Some(_)) if reading.digest != request.digest => {
            return Ok(json!({ "ask": "changed", "digest": reading.digest }));
        }
        (None, Some(_)) if reading.extras.has_comments && !request.may_lose_comments => {
            return Ok(json!({ "ask": "comments" }));
        }
        (None, Some(file)) => replace(&file.path, &text).map(|()| file)?,
    };
    Ok(file.read().report.clone())
}

fn check_imports(job: &Job, folder: &Path) -> Result<()> {
    let is_here = || fs::canonicalize(folder).ok() == fs::canonicalize(".").ok();
    ensure!(
        job.imported_files().next().is_none() || is_here(),
        "the job imports from {folder:?}, and a file in the current folder would not find that; \
         start heightmap-view there"
    );
    Ok(())
}

fn create<'a>(name: &'a str, text: &str) -> Result<&'a Path> {
    let is_plain = |letter: char| letter.is_alphanumeric() || "_-. ".contains(letter);
    ensure!(
        name.ends_with(".json") && !name.starts_with(['.', ' ']) && name.chars().all(is_plain),
        "found the name {name:?}; allowed: letters, digits, spaces and \"_-.\", with no dot first and \".json\" last"
    );
    let context = || format!("cannot write {name:?}");
    let mut file = match File::create_new(name) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => bail!("{name:?} is there already; take another name"),
        file => file.with_context(context)?,
    };
    let written = file.write_all(text.as_bytes()).and_then(|()| file.sync_all());
    drop(file);
    written.inspect_err(|_| drop(fs::remove_file(name))).with_context(context)?;
    Ok(name.as_ref())
}

fn replace(path: &Path, text: &str) -> Result<()> {
    let permissions = fs::metadata(path).map(|old| old.permissions()).ok();
    ensure!(!permissions.as_ref().is_some_and(|own| own.readonly()), "{path:?} is read-only; save under another name");
    let (pending, mut file) = PendingFile::create(path)?;
    let prepared = permissions.map_or(Ok(()), |own| file.set_permissions(own));
    let written = prepared.and_then(|()| file.write_all(text.as_bytes())).and_then(|()| file.sync_all());
    written.with_context(|| format!("cannot write {path:?}"))?;
    Ok(pending.publish()?)
}
