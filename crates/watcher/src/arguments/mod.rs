//! The command line's grammar.

mod pipeline;
mod values;

pub use pipeline::{JobLogsArgument, PipelineArguments};

use clap::builder::FalseyValueParser;
use clap::{Args, Parser, Subcommand, ValueEnum};
use heightmap_engine::{ByteSize, Format};
use std::ffi::OsString;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;
use values::{LineCount, age, line_count, seconds, seeds};

/// A job queue made of folders: JSON jobs go into inbox/, and heightmaps come out of outbox/.
#[derive(Parser)]
#[command(name = "heightmap-queue", version)]
#[command(after_help = "Exit status: 0 done, 2 wrong usage or an invalid job given to submit, 1 anything else.")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Watch the inbox and work
    Run {
        /// Exit after this long with nothing to do
        #[arg(long, value_name = "SECONDS", env = "HEIGHTMAP_IDLE_EXIT", value_parser = seconds)]
        idle_exit: Option<Duration>,
        #[command(flatten)]
        worker: WorkerArguments,
    },
    /// Run the files and print their outputs' paths, work until the inbox is empty, and exit; with status 1 if a job
    /// failed or is left
    Drain {
        /// A job file, a folder of them, or - for standard input
        #[arg(value_name = "FILE")]
        files: Vec<PathBuf>,
        #[command(flatten)]
        worker: WorkerArguments,
    },
    /// Validate jobs, then put them in the inbox atomically
    Submit(SubmitArguments),
    /// Show the workers, and the waiting, running, done and failed jobs
    Status {
        /// Print every job, as JSON
        #[arg(long, env = "HEIGHTMAP_JSON", value_parser = FalseyValueParser::new())]
        json: bool,
        #[command(flatten)]
        root: RootArgument,
    },
    /// Move jobs from failed/ back to inbox/
    Retry {
        /// A file's name in failed/
        #[arg(value_name = "NAME", required_unless_present = "all", conflicts_with = "all")]
        names: Vec<PathBuf>,
        /// Every failed job
        #[arg(long)]
        all: bool,
        #[command(flatten)]
        root: RootArgument,
    },
    /// Stop waiting or running jobs, on whichever worker; they go to failed/
    Cancel {
        /// A job's file name, with or without .json, or its job_id
        #[arg(value_name = "NAME", required = true)]
        names: Vec<PathBuf>,
        #[command(flatten)]
        job_logs: JobLogsArgument,
        #[command(flatten)]
        root: RootArgument,
    },
    /// Remove old archived and failed jobs, their exports and their logs, but never an output
    Prune {
        /// Since the job was submitted, such as 30d, 12h, 90m or 2w
        #[arg(long, value_name = "AGE", value_parser = age)]
        older_than: Duration,
        /// Only list what would be removed
        #[arg(long)]
        dry_run: bool,
        #[command(flatten)]
        job_logs: JobLogsArgument,
        #[command(flatten)]
        root: RootArgument,
    },
    /// Run a folder of jobs as a Slurm job array, and wait for it; a second run does only what is missing
    Slurm(SlurmArguments),
    #[command(hide = true)]
    SlurmTask {
        plan_folder: PathBuf,
        #[arg(env = "SLURM_ARRAY_TASK_ID")]
        index: usize,
    },
    #[command(hide = true)]
    RunSuspect { output: PathBuf },
    /// Exit with status 0 if a job waits or is claimed, and otherwise with 1
    #[command(hide = true)]
    HasWork(RootArgument),
    /// Print what a worker with these settings does
    #[command(hide = true)]
    Describe(WorkerArguments),
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct SubmitArguments {
    /// A job file, a folder of them, or - for standard input
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// Wait for a worker to finish each job, and print its output's path or its failure
    #[arg(long, env = "HEIGHTMAP_WAIT", value_parser = FalseyValueParser::new())]
    pub wait: bool,
    /// Submit the job once for each seed from A to B, both included, as JOB_ID_seedN
    #[arg(long, value_name = "A..B", env = "HEIGHTMAP_SEEDS", value_parser = seeds)]
    pub seeds: Option<RangeInclusive<u64>>,
    /// Write this format into the jobs that name none: raw8 or tiler
    #[arg(long)]
    pub format: Option<Format>,
    #[command(flatten)]
    pub defaults: DefaultsArgument,
    #[command(flatten)]
    pub root: RootArgument,
}

#[derive(Args)]
pub struct DefaultsArgument {
    /// A JSON file of keys for the jobs that lack them [default for a queue: defaults.json in its root, if there is one]
    #[arg(long, value_name = "FILE", env = "HEIGHTMAP_DEFAULTS")]
    defaults: Option<OsString>,
}

impl DefaultsArgument {
    pub fn path(&self) -> Option<PathBuf> {
        unless_empty(&self.defaults)
    }
}

/// An empty variable is how an environment file turns a setting off.
fn unless_empty(path: &Option<OsString>) -> Option<PathBuf> {
    path.as_ref().filter(|path| !path.is_empty()).map(PathBuf::from)
}

#[derive(Args)]
pub struct RootArgument {
    /// The folder that holds inbox/, outbox/, archive/ and failed/
    #[arg(long, value_name = "DIR", env = "HEIGHTMAP_ROOT", default_value = ".")]
    pub root: PathBuf,
}

#[derive(Args)]
pub struct WorkerArguments {
    #[command(flatten)]
    pub root: RootArgument,
    /// Another stage's inbox, which gets every output too; repeatable [env: HEIGHTMAP_ALSO_TO, a list like PATH]
    #[arg(long, value_name = "DIR")]
    also_to: Vec<PathBuf>,
    #[command(flatten)]
    pub engine: EngineArguments,
    #[command(flatten)]
    pub pipeline: PipelineArguments,
    #[command(flatten)]
    pub logging: LoggingArguments,
}

impl WorkerArguments {
    /// The variable is split here, because clap would also split a flag's value at a colon.
    pub fn also_to(&self) -> Vec<PathBuf> {
        match std::env::var_os("HEIGHTMAP_ALSO_TO") {
            Some(list) if self.also_to.is_empty() => {
                std::env::split_paths(&list).filter(|path| *path != PathBuf::new()).collect()
            }
            _ => self.also_to.clone(),
        }
    }
}

#[derive(Args)]
pub struct EngineArguments {
    /// The format of jobs that name none: raw8 (the default), or tiler (the only one that the Tiler reads)
    #[arg(long, env = "HEIGHTMAP_FORMAT")]
    pub format: Option<Format>,
    #[command(flatten)]
    pub defaults: DefaultsArgument,
    /// Fault lines, for the jobs that give no count
    #[arg(long, value_name = "N", env = "HEIGHTMAP_FAULT_ITERATIONS", value_parser = line_count)]
    fault_iterations: Option<LineCount>,
    /// Threads for a job [default: one for each processor]
    #[arg(long, value_name = "N", env = "HEIGHTMAP_THREADS", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// The most estimated memory of all running jobs, such as 4G [default: half of the machine's or the cgroup's]
    #[arg(long, value_name = "SIZE", env = "HEIGHTMAP_MEMORY_LIMIT")]
    pub memory_limit: Option<ByteSize>,
}

impl EngineArguments {
    pub fn fault_line_count(&self) -> Option<u32> {
        self.fault_iterations.and_then(|LineCount(count)| count)
    }
}

#[derive(Args)]
pub struct LoggingArguments {
    /// How log lines are written, to standard error
    #[arg(long, value_name = "FORMAT", env = "HEIGHTMAP_LOG_FORMAT", default_value = "text")]
    pub log_format: LogFormat,
    /// error, warn, info, or debug, which shows every rename and sync
    #[arg(long, value_name = "LEVEL", env = "HEIGHTMAP_LOG_LEVEL", default_value = "info")]
    pub log_level: tracing::Level,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum LogFormat {
    Text,
    Json,
}

#[derive(Args)]
pub struct SlurmArguments {
    /// The folder of job files, on a filesystem that all nodes share
    #[arg(long, value_name = "DIR", env = "HEIGHTMAP_JOB_DIR")]
    pub job_dir: PathBuf,
    /// Where each JOB_ID.heightmap goes, on a shared filesystem too
    #[arg(long, value_name = "DIR", env = "HEIGHTMAP_OUTPUT_DIR")]
    pub output_dir: PathBuf,
    /// Where exports go [default: beside the outputs]
    #[arg(long, value_name = "DIR", env = "HEIGHTMAP_EXPORT_DIR")]
    pub export_dir: Option<PathBuf>,
    /// Jobs for each array task; raised if the cluster's array limit demands it [default: up to 16]
    #[arg(long, value_name = "N", env = "HEIGHTMAP_JOBS_PER_TASK", value_parser = clap::value_parser!(u32).range(1..))]
    pub jobs_per_task: Option<u32>,
    /// The most tasks that run at once
    #[arg(long, value_name = "N", env = "HEIGHTMAP_MAX_RUNNING_TASKS", value_parser = clap::value_parser!(u32).range(1..))]
    pub max_running_tasks: Option<u32>,
    #[command(flatten)]
    pub engine: EngineArguments,
    /// Passed to sbatch as they are
    #[arg(last = true, value_name = "SBATCH_OPTION")]
    pub sbatch_options: Vec<OsString>,
}
