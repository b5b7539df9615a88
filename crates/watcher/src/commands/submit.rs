//! `submit`: puts jobs in the inbox, whole or not at all.

use super::wait::{Receipt, wait_for};
use crate::console::{one_line, say, tell};
use crate::store::{Inbox, Root, Stamp, free_name, is_job_name, unique_name};
use anyhow::{Context, Result};
use heightmap_engine::{ByteSize, Job, JobError};
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

struct Submission {
    name: OsString,
    bytes: Vec<u8>,
    job: Result<Job, JobError>,
}

impl Submission {
    fn read(root: &Root, path: &Path) -> Result<Self> {
        let (bytes, mut name) = if path == "-" {
            (Job::read_bytes(io::stdin()), format!("stdin-{}", unique_name()).into())
        } else {
            (File::open(path).and_then(Job::read_bytes), path.file_name().unwrap_or_default().to_owned())
        };
        let bytes = bytes.with_context(|| format!("cannot read {path:?}"))?;
        if !is_job_name(&name) {
            name = format!("{}.json", name.to_string_lossy().trim_start_matches('.')).into();
        }
        // How much memory is too much is for the worker to say.
        let options = root.read_options().with_memory_limit(ByteSize(u64::MAX)).for_file(name.as_ref());
        let job = Job::parse_with(&bytes, &options);
        if let (Ok(job), true) = (&job, path == "-") {
            name = format!("{}.json", job.id()).into();
        }
        Ok(Self { name, bytes, job })
    }
}

/// Gives the job's name in the inbox, and its file's stamp. The caller syncs the inbox.
fn enqueue(inbox: &Inbox, name: &OsStr, bytes: &[u8], may_rename: bool) -> io::Result<(OsString, Stamp)> {
    inbox.folder.with_new_file(bytes, |temporary, file| {
        let name = if may_rename { free_name(&inbox.folder, name)? } else { name.into() };
        let stamp = Stamp::of(file)?;
        inbox.enqueue(&inbox.folder, temporary, &name).map(|()| (name, stamp))
    })
}

/// For `drain`, whose bad jobs go to `failed/` like any others.
pub fn submit_unchecked(root: &Root, files: &[PathBuf]) -> Result<()> {
    let submissions: Vec<_> = files.iter().map(|path| Submission::read(root, path)).collect::<Result<_>>()?;
    let inbox = Inbox::open(root)?;
    for (Submission { name, bytes, job }, path) in submissions.iter().zip(files) {
        // `drain inbox/*.json` must not run each job twice.
        if !path.parent().is_some_and(|folder| inbox.folder.is_at(&Path::new(".").join(folder)))
            || path.file_name() != Some(name)
        {
            enqueue(&inbox, name, bytes, job.as_ref().is_ok_and(Job::states_id))?;
        }
    }
    Ok(inbox.folder.sync()?)
}

pub fn submit(root: &Root, files: &[PathBuf], seeds: Option<RangeInclusive<u64>>, waits: bool) -> Result<bool> {
    let seeded = |job: &Job, seed: u64| {
        let id = format!("{}_seed{seed}", job.id());
        (job.to_json_with_seed(&id, seed), id)
    };
    // All are checked before any is submitted.
    let mut checked = Vec::new();
    for path in files {
        let Submission { name, bytes, job } = Submission::read(root, path)?;
        let job = job.with_context(|| format!("{path:?}"))?;
        job.warnings().iter().for_each(|warning| tell(format_args!("warning: {path:?}: {warning}")));
        if let Some(seeds) = &seeds {
            let options = root.read_options().with_memory_limit(ByteSize(u64::MAX));
            Job::parse_with(seeded(&job, *seeds.end()).0, &options)
                .with_context(|| format!("{path:?} with --seeds"))?;
        }
        checked.push((name, bytes, job));
    }

    let (inbox, mut receipts) = (Inbox::open(root)?, Vec::new());
    let mut send = |name: &OsStr, bytes: &[u8], id: &str, may_rename: bool| {
        let (name, stamp) = enqueue(&inbox, name, bytes, may_rename)?;
        if waits {
            receipts.push(Receipt { name, stamp, id: id.into() });
            Ok(())
        } else {
            say(format_args!("submitted {}", one_line(name)))
        }
    };
    for (name, bytes, job) in &checked {
        match seeds.clone() {
            None => send(name, bytes, job.id(), job.states_id())?,
            Some(seeds) => seeds
                .map(|seed| seeded(job, seed))
                .try_for_each(|(text, id)| send(format!("{id}.json").as_ref(), text.as_bytes(), &id, true))?,
        }
    }
    inbox.folder.sync()?;
    receipts.iter().try_fold(true, |all_succeeded, receipt| Ok(wait_for(root, receipt)? && all_succeeded))
}
