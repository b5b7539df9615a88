//! From the command line to a command, and from its outcome to an exit status.

use crate::arguments::{Arguments, Command};
use crate::store::Root;
use crate::worker::{self, Settings, Until};
use crate::{commands, console};
use anyhow::Result;
use clap::{CommandFactory, Parser};
use heightmap_engine::JobError;
use std::process::ExitCode;

pub fn run() -> ExitCode {
    match dispatch(Arguments::parse().command) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            console::tell(format_args!("error: {error:#}"));
            ExitCode::from(if error.is::<JobError>() { 2 } else { 1 })
        }
    }
}

/// Gives whether every job that the command answers for has succeeded.
fn dispatch(command: Command) -> Result<bool> {
    match command {
        Command::Run { idle_exit, worker } => {
            console::start_logging(&worker.logging);
            worker::work(Settings::new(Root::create(&worker.root.root)?, &worker, Until::Idle(idle_exit))?)
        }
        Command::Drain { files, worker } => {
            console::start_logging(&worker.logging);
            commands::drain(&files, Settings::new(Root::create(&worker.root.root)?, &worker, Until::Drained)?)
        }
        Command::Submit(arguments) => commands::submit(&arguments),
        Command::Status { json, root } => commands::status(&Root::open(&root.root)?, json),
        Command::Retry { names, all, root } => commands::retry(&Root::open(&root.root)?, (!all).then_some(names)),
        Command::Cancel { names, job_logs, root } => {
            commands::cancel(&Root::open(&root.root)?, &names, job_logs.path())
        }
        Command::Prune { older_than, dry_run, job_logs, root } => {
            commands::prune(&Root::open(&root.root)?, older_than, dry_run, job_logs.path())
        }
        Command::RunSuspect { output } => worker::serve_as_child(&output),
        Command::HasWork(root) => commands::has_work(&root.root),
        Command::Describe(worker) => commands::describe(&worker),
        Command::Slurm(arguments) => commands::run_on_slurm(&arguments),
        Command::SlurmTask { plan_folder, index } => commands::run_slurm_task(&plan_folder, index),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "heightmap-queue", &mut script);
            console::say(String::from_utf8_lossy(&script))?;
            Ok(true)
        }
    }
}
