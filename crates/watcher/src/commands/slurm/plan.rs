//! What each array task is to do, and the task itself.

use super::Failure;
use crate::console::{one_line, say};
use crate::last_world::LastWorld;
use crate::store::{Folder, Recipe, now, sweep};
use crate::worker::without_panic;
use anyhow::{Context, Result};
use heightmap_engine::{ByteSize, Control, Error, ExportTarget, Job, ReadOptions};
use serde::{Deserialize, Serialize};
use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

const PLAN: &str = "plan.json";
/// Marks unfinished exports as ours.
const TAG: &str = "heightmap-slurm";

#[derive(Serialize, Deserialize)]
pub struct Plan {
    pub job_folder: OsString,
    pub output_folder: OsString,
    pub export_folder: OsString,
    pub recipe: Recipe,
    pub threads: Option<u16>,
    pub memory_limit: Option<u64>,
    pub jobs_per_task: usize,
    pub jobs: Vec<PlannedJob>,
}

#[derive(Serialize, Deserialize)]
pub struct PlannedJob {
    pub name: OsString,
    pub id: String,
}

fn reason_path(plan_folder: &Path, job_index: usize) -> PathBuf {
    plan_folder.join(format!("job-{job_index}.error.txt"))
}

fn warnings_path(plan_folder: &Path, job_index: usize) -> PathBuf {
    plan_folder.join(format!("job-{job_index}.warnings.txt"))
}

impl Plan {
    pub fn save(&self, folder: &Path) -> Result<()> {
        fs::write(folder.join(PLAN), serde_json::to_vec(self)?).with_context(|| format!("cannot write in {folder:?}"))
    }

    pub fn output_of(&self, job: &PlannedJob) -> PathBuf {
        Path::new(&self.output_folder).join(format!("{}.heightmap", job.id))
    }

    /// The jobs that still have no output.
    pub fn failures(&self, plan_folder: &Path) -> Result<Vec<Failure>> {
        // Opening a folder makes an NFS client forget that a file in it was missing.
        Folder::open(self.output_folder.as_ref())?.names()?;
        let failure = |(index, job): (usize, &PlannedJob)| {
            let log = plan_folder.join(format!("task-{}.log", index / self.jobs_per_task));
            let unfinished = |_| {
                format!(
                    "its task was cancelled, ran out of time or memory, or never started (see {log:?}); run this again"
                )
            };
            (job.name.clone(), fs::read_to_string(reason_path(plan_folder, index)).unwrap_or_else(unfinished))
        };
        Ok(self.jobs.iter().enumerate().filter(|(_, job)| !self.output_of(job).exists()).map(failure).collect())
    }

    /// Those of tasks that were killed.
    pub fn remove_unfinished_files(&self, plan_folder: &Path) -> Result<()> {
        for folder in [self.export_folder.as_ref(), plan_folder].into_iter().filter(|folder| folder.exists()) {
            sweep(&Folder::open(folder)?, TAG)?;
        }
        Ok(())
    }

    /// Gives its warnings.
    fn run(&self, planned: &PlannedJob, unfinished: &Path, last_world: &mut LastWorld) -> Result<Vec<String>, Error> {
        let options = self.recipe.apply_to(ReadOptions::default())?;
        let options = self.memory_limit.map(ByteSize).into_iter().fold(options, ReadOptions::with_memory_limit);
        let mut job = Job::from_file(Path::new(&self.job_folder).join(&planned.name), &options)?;
        last_world.offer_to(&mut job, now());
        let exports = ExportTarget::new(&self.export_folder, &planned.id).with_temporary_tag(TAG);
        let exports = exports.with_other_jobs_in(&self.output_folder).with_other_jobs_in(&self.job_folder);
        let (output, control) = (self.output_of(planned), Control::default());
        let mut file = File::create(unfinished).map_err(Error::io("write", &output))?;
        job.write(&mut file, &output, &exports, &control)?;
        file.sync_all().and_then(|()| fs::rename(unfinished, &output)).map_err(Error::io("write", &output))?;
        Ok([job.warnings(), &control.warnings()].concat())
    }

    /// Of the jobs that are done, each with its file's name.
    pub fn warnings(&self, plan_folder: &Path) -> Vec<(&OsString, String)> {
        let texts =
            (0..self.jobs.len()).map(|index| fs::read_to_string(warnings_path(plan_folder, index)).unwrap_or_default());
        let mut warnings = Vec::new();
        for (job, text) in self.jobs.iter().zip(texts) {
            warnings.extend(text.lines().map(|line| (&job.name, line.into())));
        }
        warnings
    }
}

pub fn run_slurm_task(plan_folder: &Path, task_index: usize) -> Result<bool> {
    let text = fs::read(plan_folder.join(PLAN))
        .with_context(|| format!("cannot read the plan in {plan_folder:?}; do all nodes share it?"))?;
    let plan: Plan = serde_json::from_slice(&text)?;
    let threads = plan.threads.or_else(|| std::env::var("SLURM_CPUS_PER_TASK").ok()?.parse().ok());
    rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0).into()).build_global()?;
    let node = std::env::var("SLURMD_NODENAME").unwrap_or_default();

    let (mut all_succeeded, mut last_world) = (true, LastWorld::default());
    let own_jobs =
        plan.jobs.iter().enumerate().skip(task_index.saturating_mul(plan.jobs_per_task)).take(plan.jobs_per_task);
    // A task that Slurm has requeued finds some of its work done.
    for (index, job) in own_jobs.filter(|(_, job)| !plan.output_of(job).exists()) {
        let unfinished = plan_folder.join(format!(".{TAG}.{index}.part"));
        match without_panic(|| plan.run(job, &unfinished, &mut last_world).map_err(|error| error.to_string())).flatten()
        {
            Ok(warnings) => {
                say(format_args!("done on {node}: {}", one_line(&job.name)))?;
                if !warnings.is_empty() {
                    fs::write(warnings_path(plan_folder, index), warnings.join("\n"))?;
                }
            }
            Err(reason) => {
                all_succeeded = false;
                say(format_args!("failed on {node}: {}: {}", one_line(&job.name), one_line(&reason)))?;
                fs::write(reason_path(plan_folder, index), reason)?;
            }
        }
    }
    Ok(all_succeeded)
}
