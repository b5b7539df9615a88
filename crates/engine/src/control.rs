//! Watching and stopping a job from another thread.

use crate::Error;
use heightmap_field::{Monitor, Progress};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// Shows how far one job has got, and stops it. Clones share one state.
#[derive(Clone, Debug, Default)]
pub struct Control {
    monitor: Monitor,
}

impl Control {
    /// A control that is cancelled once `flag` is set, which a signal handler can do.
    pub fn with_cancel_flag(flag: Arc<AtomicBool>) -> Self {
        Self { monitor: Monitor::with_cancel_flag(flag) }
    }

    /// Makes the job end soon with [`Error::Cancelled`].
    pub fn cancel(&self) {
        self.monitor.cancel();
    }

    /// For work of the caller's own that should stop with the job.
    ///
    /// # Errors
    /// [`Error::Cancelled`], once the control is cancelled.
    pub fn check(&self) -> Result<(), Error> {
        Ok(self.whole().check()?)
    }

    /// The share of the estimated work that is done, from 0 to 1.
    pub fn progress(&self) -> f64 {
        self.monitor.share_done()
    }

    /// What the job is at: a stage's name, those of stages that run fused, `writing` or `exports`. Empty at first.
    pub fn stage(&self) -> String {
        self.monitor.activity()
    }

    /// What was odd about the result, such as a flat map. Each is one line.
    pub fn warnings(&self) -> Vec<String> {
        self.monitor.warnings()
    }

    pub(crate) fn whole(&self) -> Progress<'_> {
        self.monitor.whole()
    }
}
