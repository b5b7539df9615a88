//! What the units and `install.sh` ask of the program.

use crate::arguments::WorkerArguments;
use crate::console::say;
use crate::defaults_file::DefaultsFile;
use crate::pipeline::{Habits, SimulateCity, log_path};
use crate::store::{Inbox, Root, if_found, survey_claims};
use anyhow::Result;
use heightmap_engine::{Format, Job};
use std::path::{Path, PathBuf};

pub fn has_work(root: &Path) -> Result<bool> {
    let Some(root) = if_found(Root::open(root))? else { return Ok(false) };
    let inbox = Inbox::open(&root)?;
    Ok(!inbox.places()?.is_empty() || survey_claims(&inbox)?.iter().any(|claim| !claim.has_live_worker))
}

/// It is worked out as a worker would, so that it cannot say anything else.
pub fn describe(arguments: &WorkerArguments) -> Result<bool> {
    let real = |path: PathBuf| path.canonicalize().or_else(|_| std::path::absolute(&path)).unwrap_or(path);
    let root = Root::at(real(arguments.root.root.clone()));
    let mut defaults_file = DefaultsFile::new(&root, arguments.engine.defaults.path().map(real));
    let defaults = defaults_file.read(|_, _| ()).map(|defaults| defaults.cloned());
    let options = root.read_options().with_defaults(defaults.as_ref().ok().cloned().flatten().unwrap_or_default());
    let of_defaults =
        Job::parse_with(r#"{"job_id": "a", "test": true}"#, &options).map_or(Format::Raw8, |job| job.format());
    let format = arguments.engine.format.unwrap_or(of_defaults);

    let (inbox, outbox) = (root.inbox_path(), real(root.outbox_path()));
    say(format_args!(
        "Jobs go into {}. Outputs arrive in {}, in the {} format.",
        inbox.display(),
        outbox.display(),
        format.name()
    ))?;
    for folder in arguments.also_to().into_iter().map(real) {
        let problem = if folder.is_dir() { "" } else { " That folder is missing, and jobs wait until it is there." };
        say(format_args!("A copy of each goes to {}.{problem}", folder.display()))?;
    }
    match defaults {
        Ok(None) => {}
        Ok(Some(_)) => say(format_args!("Jobs take the keys that they lack from {}.", defaults_file.path.display()))?,
        Err(error) => say(format_args!("Jobs wait, since {error}."))?,
    }
    if let Some(count) = arguments.engine.fault_line_count() {
        say(format_args!("Jobs that give no count of fault lines get {count}."))?;
    }
    let Habits { log_root, simulate_city, debug_pictures } = Habits::new(&root, &arguments.pipeline)?;
    if let Some(folder) = log_root.map(real) {
        say(format_args!("Each job is logged in {}.", log_path(&folder, "JOB_ID").display()))?;
    }
    if let Some(inbox) = simulate_city.as_ref().and_then(SimulateCity::inbox) {
        say(format_args!("A picture of each map goes to {}/JOB_ID/.", inbox.display()))?;
    }
    for suffix in debug_pictures.suffixes() {
        say(format_args!("Each job also gives {}/JOB_ID{suffix}.", debug_pictures.folder.display()))?;
    }
    Ok(true)
}
