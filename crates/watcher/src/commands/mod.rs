//! The operator's commands. Each gives whether every job that it answers for has succeeded.

mod retry;
mod slurm;
mod status;
mod submit;
mod wait;

pub use retry::retry;
pub use slurm::{run_on_slurm, run_slurm_task};
pub use status::status;
pub use submit::{submit, submit_unchecked};
