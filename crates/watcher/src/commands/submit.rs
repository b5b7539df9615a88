//! `submit`: checks jobs, and puts them in the inbox.

use super::receipts::{Receipt, Tracker};
use super::submission::{Submission, enqueue};
use super::wait::wait_for_all;
use crate::arguments::SubmitArguments;
use crate::console::{one_line, say, tell};
use crate::defaults_file::DefaultsFile;
use crate::store::{Inbox, Root, if_found, name_at, now};
use anyhow::{Context, Result};
use heightmap_engine::{Defaults, Job, ReadOptions};
use std::ffi::OsStr;
use std::io;
use std::path::Path;

pub fn submit(arguments: &SubmitArguments) -> Result<bool> {
    // All are checked before any is submitted, and before any folder is made.
    let intended = Root::at(std::path::absolute(&arguments.root.root)?);
    let checked = check_all(&intended, arguments)?;
    let root = open_or_create(intended.path())?;

    let (inbox, mut tracker, mut receipts) = (Inbox::open(&root)?, Tracker::new(&root), Vec::new());
    let mut send = |name: &OsStr, bytes: &[u8], id: &str| {
        let mut own_stamp = None;
        let place = enqueue(&inbox, name, bytes, now(), |name, stamp| {
            own_stamp = arguments.wait.then_some(stamp);
            own_stamp.map_or(Ok(()), |_| tracker.expect(name))
        })?;
        match own_stamp {
            Some(stamp) => receipts.push(Receipt { place, stamp, id: id.into() }),
            None => say(format_args!("submitted {}", one_line(name_at(&place))))?,
        }
        anyhow::Ok(())
    };
    for (Submission { name, bytes, .. }, job) in &checked {
        match arguments.seeds.clone() {
            None => send(name, bytes, job.id())?,
            Some(seeds) => seeds
                .map(|seed| with_seed(job, seed))
                .try_for_each(|(text, id)| send(format!("{id}.json").as_ref(), text.as_bytes(), &id))?,
        }
    }
    inbox.folder.sync()?;
    if arguments.wait { wait_for_all(&root, tracker, &receipts) } else { Ok(true) }
}

/// Its text and its id.
fn with_seed(job: &Job, seed: u64) -> (String, String) {
    let id = format!("{}_seed{seed}", job.id());
    (job.to_json_with_seed(&id, seed), id)
}

fn warn(path: &Path, warning: &str) {
    tell(format_args!("warning: {path:?}: {warning}"));
}

fn check_all(root: &Root, arguments: &SubmitArguments) -> Result<Vec<(Submission, Job)>> {
    // No worker knows of this command's flags, so what they say is written into the jobs.
    let mut flagged = Defaults::default();
    if let Some(path) = arguments.defaults.path() {
        flagged = DefaultsFile::new(root, Some(path)).read(warn)?.cloned().unwrap_or_default();
    }
    let flagged = arguments.format.into_iter().fold(flagged, Defaults::with_format);
    let mut of_queue = DefaultsFile::new(root, None);
    let defaults = of_queue.read(warn).map(|defaults| defaults.cloned().unwrap_or_default());
    let defaults = defaults.inspect_err(|error| tell(format_args!("warning: jobs will wait, since {error}")));
    let options = root.read_options().with_defaults(defaults.unwrap_or_default());

    let check = |submission: Submission| {
        let path = submission.path.clone();
        check(submission, &flagged, &options, arguments).with_context(|| format!("{path:?}"))
    };
    let defaults_path = arguments.defaults.path().unwrap_or(of_queue.path);
    Submission::read_all(&arguments.files, &defaults_path)?.into_iter().map(check).collect()
}

fn check(
    mut submission: Submission,
    flagged: &Defaults,
    options: &ReadOptions,
    arguments: &SubmitArguments,
) -> Result<(Submission, Job)> {
    submission.bytes = flagged.write_into(&submission.bytes)?;
    let job = Job::parse_with(&submission.bytes, &options.clone().for_file(submission.name.as_ref()))?;
    job.warnings().iter().for_each(|warning| warn(&submission.path, warning));
    if let Some(seeds) = &arguments.seeds {
        Job::parse_with(with_seed(&job, *seeds.end()).0, options).context("with --seeds")?;
    }
    Ok((submission, job))
}

/// A queue that is there is left as it is: a worker may be waiting for its outbox to come back.
fn open_or_create(path: &Path) -> io::Result<Root> {
    if let Some(root) = if_found(Root::open(path))? {
        return Ok(root);
    }
    let root = Root::create(path)?;
    tell(format_args!(
        "warning: created a new queue in {:?}, where no worker is running yet. If you meant another, {}",
        root.path(),
        Root::advice()
    ));
    Ok(root)
}
