//! `slurm`: runs a folder of jobs as a job array. The outputs are its only state: a job without one is still to do.

mod cluster;
mod plan;
mod sbatch;

pub use plan::run_slurm_task;

use crate::arguments::SlurmArguments;
use crate::console::{one_line, say, tell};
use crate::store::{Folder, Recipe};
use anyhow::{Context, Result, bail};
use cluster::Array;
use heightmap_engine::{ByteSize, Defaults, Job, ReadOptions};
use plan::{Plan, PlannedJob};
use std::collections::HashMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

const MOST_JOBS_PER_TASK_BY_DEFAULT: usize = 16;
/// Fewer tasks than this would leave even a small cluster idle.
const FEWEST_TASKS_BY_DEFAULT: usize = 4;

pub fn run_on_slurm(arguments: &SlurmArguments) -> Result<bool> {
    let sbatch_options = sbatch::usable_options(&arguments.sbatch_options)?;
    let defaults =
        arguments.engine.defaults.path().map(|path| Defaults::from_file(&path).with_context(|| format!("{path:?}")));
    let recipe =
        Recipe::new(arguments.engine.format, defaults.transpose()?.as_ref(), arguments.engine.fault_line_count());
    let most_tasks = cluster::most_array_tasks()?;
    let job_folder =
        arguments.job_dir.canonicalize().with_context(|| format!("cannot open {:?}", arguments.job_dir))?;
    let output_folder = create(&arguments.output_dir)?;
    let lock = Folder::open(&output_folder)?;
    if matches!(lock.handle().try_lock(), Err(fs::TryLockError::WouldBlock)) {
        bail!("another `heightmap-queue slurm` is writing to {output_folder:?}");
    }
    let plan_folder = output_folder.join(".slurm");
    if let Some(array) = Array::recorded_in(&plan_folder) {
        array.wait()?;
    }

    let (jobs, mut failures) = read_jobs(&job_folder, &recipe)?;
    let total = jobs.len() + failures.len();
    let mut plan = Plan {
        export_folder: arguments.export_dir.as_deref().map_or(Ok(output_folder.clone()), create)?.into(),
        job_folder: job_folder.into(),
        output_folder: output_folder.into(),
        recipe,
        threads: arguments.engine.threads,
        memory_limit: arguments.engine.memory_limit.map(|limit| limit.0),
        jobs_per_task: 1,
        jobs: Vec::new(),
    };
    plan.jobs = jobs.into_iter().filter(|job| !plan.output_of(job).exists()).collect();
    say(format_args!(
        "{total} jobs: {} already done, {} to run",
        total - failures.len() - plan.jobs.len(),
        plan.jobs.len()
    ))?;

    if plan_folder.exists() {
        fs::remove_dir_all(&plan_folder).with_context(|| format!("cannot remove {plan_folder:?}"))?;
    }
    if !plan.jobs.is_empty() {
        let by_default = plan.jobs.len().div_ceil(FEWEST_TASKS_BY_DEFAULT).min(MOST_JOBS_PER_TASK_BY_DEFAULT);
        let asked = arguments.jobs_per_task.map_or(by_default, |count| count as usize);
        plan.jobs_per_task = asked.max(plan.jobs.len().div_ceil(most_tasks));
        plan.save(&create(&plan_folder)?)?;
        let task_count = plan.jobs.len().div_ceil(plan.jobs_per_task);
        let array = Array::submit(&plan_folder, task_count, arguments, &sbatch_options)?;
        say(format_args!("submitted Slurm job {}: {task_count} tasks of up to {} jobs", array.id, plan.jobs_per_task))?;
        array.wait()?;
        failures.extend(plan.failures(&plan_folder)?);
        for (name, warning) in plan.warnings(&plan_folder) {
            tell(format_args!("warning: {}: {warning}", one_line(name)));
        }
    }
    plan.remove_unfinished_files(&plan_folder)?;

    for (name, reason) in &failures {
        tell(format_args!("failed: {}: {}", one_line(name), one_line(reason)));
    }
    say(format_args!("{} of {total} jobs are done, {} failed", total - failures.len(), failures.len()))?;
    if failures.is_empty() && plan_folder.exists() {
        fs::remove_dir_all(&plan_folder).with_context(|| format!("cannot remove {plan_folder:?}"))?;
    }
    Ok(failures.is_empty())
}

fn create(folder: &Path) -> Result<PathBuf> {
    fs::create_dir_all(folder).and_then(|()| folder.canonicalize()).with_context(|| format!("cannot create {folder:?}"))
}

/// A job file's name, and why it has no output.
type Failure = (OsString, String);

fn read_jobs(folder: &Path, recipe: &Recipe) -> Result<(Vec<PlannedJob>, Vec<Failure>)> {
    let mut names = Folder::open(folder)?.job_names()?;
    if names.is_empty() {
        bail!("there is no .json file in {folder:?}");
    }
    names.sort();
    // How much memory is too much is for each node to say.
    let options = recipe.apply_to(ReadOptions::default().with_memory_limit(ByteSize(u64::MAX)))?;
    let (mut jobs, mut failures, mut name_of_id) = (Vec::new(), Vec::new(), HashMap::<String, OsString>::new());
    for name in names {
        let path = folder.join(&name);
        let job = path.is_file().then(|| Job::from_file(&path, &options));
        match job
            .ok_or_else(|| "it is not a regular file".to_owned())
            .and_then(|job| job.map_err(|error| error.to_string()))
        {
            Err(reason) => failures.push((name, reason)),
            Ok(job) if let Some(first) = name_of_id.get(job.id()) => {
                failures.push((
                    name,
                    format!("{first:?} has the job_id {:?} too, and both would write one file", job.id()),
                ));
            }
            Ok(job) => {
                name_of_id.insert(job.id().into(), name.clone());
                jobs.push(PlannedJob { name, id: job.id().into() });
            }
        }
    }
    Ok((jobs, failures))
}
