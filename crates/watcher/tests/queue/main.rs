//! The queue's guarantees, on the real binary.

#[cfg(debug_assertions)]
mod crashes;
mod defaults;
mod delivery;
mod drain;
mod imports;
mod job_logs;
mod jobs;
mod machine;
mod scheduling;
mod slurm;
mod stored_files;
mod support;
mod suspects;
mod workers;
