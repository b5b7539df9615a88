//! The operator's commands. Each gives whether every job that it answers for has succeeded.

mod cancel;
mod drain;
mod history;
mod prune;
mod receipts;
mod retry;
mod service;
mod slurm;
mod status;
mod submission;
mod submit;
mod wait;

pub use cancel::cancel;
pub use drain::drain;
pub use prune::prune;
pub use retry::retry;
pub use service::{describe, has_work};
pub use slurm::{run_on_slurm, run_slurm_task};
pub use status::status;
pub use submit::submit;
