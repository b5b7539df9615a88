//! `prune`: removes old finished jobs, and the exports and logs that no remaining job accounts for.

use super::history::{Known, finished_jobs, unfinished_jobs};
use crate::console::{one_line, say};
use crate::pipeline::log_path;
use crate::store::{Folder, Inbox, Root, age_of, defaults_name, if_found, reason_name};
use anyhow::Result;
use heightmap_engine::{ExportTarget, Job};
use std::cell::LazyCell;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::ffi::{OsStr, OsString};
use std::io;
use std::path::PathBuf;
use std::time::Duration;

/// `archive/` or `failed/`, with its jobs sorted by their fate.
struct Shelf {
    folder: Folder,
    old: Vec<OsString>,
    kept: Vec<OsString>,
    read: fn(&Folder, &OsStr) -> Known,
    note_name: fn(&OsStr) -> OsString,
}

impl Shelf {
    fn ids(&self, names: &[OsString]) -> Vec<String> {
        names.iter().flat_map(|name| (self.read)(&self.folder, name).ids).collect()
    }

    /// The files of the old jobs' `mask` exports, each with its job's id. Only the job knows their names.
    fn old_masks(&self) -> Vec<(OsString, String)> {
        let mut masks = Vec::new();
        for name in &self.old {
            let (job, note) = ((self.read)(&self.folder, name), self.folder.read_job((self.note_name)(name)));
            for suffix in [job.bytes, note.unwrap_or_default()].iter().flat_map(|bytes| Job::mask_suffixes_of(bytes)) {
                masks.extend(job.ids.iter().map(|id| (format!("{id}{suffix}").into(), id.clone())));
            }
        }
        masks
    }
}

pub fn prune(root: &Root, older_than: Duration, is_dry_run: bool, log_root: Option<PathBuf>) -> Result<bool> {
    let inbox = Inbox::open(root)?;
    // Before the finished ones, so that a job which finishes meanwhile is not missed.
    let unfinished = unfinished_jobs(&inbox)?;
    let shelf = |folder: Folder, read, note_name| {
        let (old, kept): (Vec<_>, Vec<_>) = finished_jobs(&folder)?
            .into_iter()
            .partition(|(_, stamp)| age_of(stamp.modified.min(stamp.changed)) >= older_than);
        let [old, kept] = [old, kept].map(|jobs| jobs.into_iter().map(|(name, _)| name).collect());
        io::Result::Ok(Shelf { folder, old, kept, read, note_name })
    };
    let archive = root.archive()?.map(|folder| shelf(folder, Known::archived, defaults_name));
    let failed = root.failed()?.map(|folder| shelf(folder, Known::failed, reason_name));
    let shelves: Vec<_> = archive.into_iter().chain(failed).collect::<Result<_, _>>()?;

    let verb = if is_dry_run { "would remove" } else { "removed" };
    let remove = |folder: &Folder, name: &OsStr| {
        let path = folder.path().join(name);
        if !is_dry_run {
            // A folder with a job's name may be in failed/.
            let is_folder = path.symlink_metadata().is_ok_and(|metadata| metadata.is_dir());
            if is_folder { std::fs::remove_dir_all(&path)? } else { folder.remove_file(name)? }
        }
        say(format_args!("{verb} {}", one_line(path.strip_prefix(root.path()).unwrap_or(&path))))
    };
    let old_ids: HashSet<_> = shelves.iter().flat_map(|shelf| shelf.ids(&shelf.old)).collect();
    let in_use = unfinished.into_iter().flat_map(|(_, job)| job.ids);
    let kept_ids = LazyCell::new(|| shelves.iter().flat_map(|shelf| shelf.ids(&shelf.kept)).chain(in_use).collect());
    // Exports and logs go first: without their job, a second run would not know them.
    let mut export_count = 0;
    if let Some(exports) = if_found(Folder::open(&root.exports_path()))? {
        for name in spent_exports(&exports, &shelves, &old_ids, &kept_ids)? {
            remove(&exports, &name)?;
            export_count += 1;
        }
    }
    if let Some(log_root) = log_root.or_else(|| inbox.log_root()) {
        let spent = old_ids.iter().filter(|id| !kept_ids.contains(*id)).map(|id| log_path(&log_root, id));
        for log in spent.filter(|log| log.is_file()).collect::<BTreeSet<_>>() {
            let (Some(folder), Some(name)) = (log.parent(), log.file_name()) else { continue };
            remove(&Folder::open(folder)?, name)?;
            // It stays if other stages have their logs in it.
            let _ = (!is_dry_run).then(|| std::fs::remove_dir(folder));
        }
    }
    for Shelf { folder, old, note_name, .. } in &shelves {
        for name in old {
            // A worker must not file a new job under the name while its note is still to go.
            folder.handle().lock()?;
            remove(folder, name)?;
            if !is_dry_run {
                folder.remove_file(note_name(name))?;
            }
            folder.handle().unlock()?;
        }
    }
    let job_count: usize = shelves.iter().map(|shelf| shelf.old.len()).sum();
    say(format_args!("{verb} {job_count} jobs and {export_count} exports"))?;
    Ok(true)
}

/// Those that could be an old job's, and no other job's.
fn spent_exports(
    exports: &Folder,
    shelves: &[Shelf],
    old_ids: &HashSet<String>,
    kept_ids: &LazyCell<HashSet<String>, impl FnOnce() -> HashSet<String>>,
) -> io::Result<Vec<OsString>> {
    let masks: HashMap<_, _> = shelves.iter().flat_map(Shelf::old_masks).collect();
    let belongs_to = |name: &OsString, ids: &HashSet<String>| {
        let owners = ExportTarget::possible_owners(name.to_str().unwrap_or_default());
        owners.into_iter().chain(masks.get(name).map(String::as_str)).any(|owner| ids.contains(owner))
    };
    let mut names = exports.names()?;
    names
        .retain(|name| belongs_to(name, old_ids) && !exports.path().join(name).is_dir() && !belongs_to(name, kept_ids));
    names.sort();
    Ok(names)
}
