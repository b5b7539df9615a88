//! The `heightmap-queue` program: a job queue made of folders and renames.
//!
//! `store` knows the files and the order of syncs, `worker` decides what runs when, and `commands` are the operator's.

mod arguments;
mod commands;
mod console;
mod fault;
mod store;
mod worker;

use anyhow::Result;
use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use heightmap_engine::JobError;
use std::process::ExitCode;
use store::Root;
use worker::Until;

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
            worker::work(Root::create(&worker.root.root)?, &worker, Until::Idle(idle_exit))
        }
        Command::Drain { files, worker } => {
            console::start_logging(&worker.logging);
            let root = Root::create(&worker.root.root)?;
            commands::submit_unchecked(&root, &files)?;
            worker::work(root, &worker, Until::Drained)
        }
        Command::Submit { files, wait, seeds, root } => {
            commands::submit(&Root::create(&root.root)?, &files, seeds, wait)
        }
        Command::Status { json, root } => commands::status(&Root::create(&root.root)?, json),
        Command::Retry { names, all, root } => commands::retry(&Root::create(&root.root)?, (!all).then_some(names)),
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
