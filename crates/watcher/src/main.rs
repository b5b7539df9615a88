//! The `heightmap-queue` program: a job queue made of folders and renames.
//!
//! `store` knows the files and the order of syncs, `worker` decides what runs when, `commands` are the operator's,
//! and `pipeline` has what the MapGenerator pipeline expects.

mod arguments;
mod commands;
mod console;
mod defaults_file;
mod fault;
mod last_world;
mod pipeline;
mod store;
mod worker;

use anyhow::Result;
use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use heightmap_engine::JobError;
use std::process::ExitCode;
use store::Root;
use worker::{Settings, Until};

fn main() -> ExitCode {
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
