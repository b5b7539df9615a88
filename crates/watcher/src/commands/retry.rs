//! `retry`: from `failed/` back to the inbox, under the name that the job had there.

use crate::console::{one_line, say};
use crate::store::{Failure, Inbox, Root, reason_name};
use anyhow::{Context, Result};
use std::path::PathBuf;

/// Without `chosen` names, all.
pub fn retry(root: &Root, chosen: Option<Vec<PathBuf>>) -> Result<bool> {
    let (inbox, failed) = (Inbox::open(root)?, root.failed()?);
    let present = failed.job_names()?;
    let find = |path: &PathBuf| {
        let given = path.file_name().unwrap_or_default();
        let spellings = [given.to_owned(), [given, ".json".as_ref()].into_iter().collect()];
        let found = spellings.into_iter().find(|name| present.contains(name));
        found.with_context(|| {
            format!("there is no job {given:?} in {:?}; `heightmap-queue status` lists them", failed.path())
        })
    };
    let mut names = match chosen {
        Some(paths) => paths.iter().map(find).collect::<Result<_>>()?,
        None => present,
    };
    names.sort_by_cached_key(|name| (failed.stamp(name).ok().flatten().map(|stamp| stamp.modified), name.clone()));
    names.dedup();

    for name in names {
        // A worker that fails the job again at once must not write its reason before the old one is removed.
        failed.handle().lock()?;
        inbox.enqueue(&failed, &name, &Failure::read(&failed, &name).original_name)?;
        inbox.folder.sync()?;
        failed.remove_file(reason_name(&name))?;
        failed.handle().unlock()?;
        say(format_args!("retrying {}", one_line(name)))?;
    }
    Ok(true)
}
