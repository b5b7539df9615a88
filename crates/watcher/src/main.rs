//! The `heightmap-queue` program: a job queue made of folders and renames.
//!
//! `store` knows the files and the order of syncs, `worker` decides what runs when, `commands` are the operator's,
//! and `pipeline` has what the MapGenerator pipeline expects.

#[cfg(target_os = "linux")]
mod arguments;
#[cfg(target_os = "linux")]
mod commands;
#[cfg(target_os = "linux")]
mod console;
#[cfg(target_os = "linux")]
mod defaults_file;
#[cfg(target_os = "linux")]
mod fault;
#[cfg(target_os = "linux")]
mod last_world;
#[cfg(target_os = "linux")]
mod pipeline;
#[cfg(target_os = "linux")]
mod program;
#[cfg(target_os = "linux")]
mod store;
#[cfg(target_os = "linux")]
mod worker;

use std::process::ExitCode;

#[cfg(target_os = "linux")]
fn main() -> ExitCode {
    program::run()
}

#[cfg(not(target_os = "linux"))]
fn main() -> ExitCode {
    eprintln!(
        "error: heightmap-queue needs Linux, whose renames and locks keep its jobs safe. Here, run a job with:\n  \
         heightmap-engine --job-file JOB.json --output-file MAP.heightmap"
    );
    ExitCode::FAILURE
}
