//! The queue's guarantees, on the real binary.

mod commands;
#[cfg(debug_assertions)]
mod crashes;
mod delivery;
mod jobs;
mod machine;
mod scheduling;
mod slurm;
mod stored_files;
mod support;
mod workers;
