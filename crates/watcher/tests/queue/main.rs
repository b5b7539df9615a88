//! The queue's guarantees, on the real binary.

#![cfg(target_os = "linux")]

mod accounts;
mod cancel;
mod commands;
#[cfg(debug_assertions)]
mod crashes;
mod defaults;
mod delivery;
mod drain;
mod imports;
mod job_logs;
mod jobs;
mod machine;
mod order;
mod pipeline;
mod power_cuts;
mod prune;
mod scheduling;
mod slurm;
mod status;
mod stored_files;
mod support;
mod suspects;
mod workers;
