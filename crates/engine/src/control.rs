//! Watching and stopping a job from another thread.

use crate::Error;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Progress is counted in this many parts.
const WHOLE: f64 = (1u64 << 48) as f64;

/// Shows how far one job has got, and stops it. Clones share one state.
#[derive(Clone, Debug, Default)]
pub struct Control {
    is_cancelled: Arc<AtomicBool>,
    parts_done: Arc<AtomicU64>,
    notes: Arc<Mutex<Notes>>,
}

#[derive(Debug, Default)]
struct Notes {
    stage: String,
    warnings: Vec<String>,
}

impl Control {
    /// A control that is cancelled once `flag` is set, which a signal handler can do.
    pub fn with_cancel_flag(flag: Arc<AtomicBool>) -> Self {
        Self { is_cancelled: flag, ..Self::default() }
    }

    /// Makes the job end soon with [`Error::Cancelled`].
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Relaxed);
    }

    /// For work of the caller's own that should stop with the job.
    ///
    /// # Errors
    /// [`Error::Cancelled`], once the control is cancelled.
    pub fn check(&self) -> Result<(), Error> {
        if self.is_cancelled.load(Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// The share of the estimated work that is done, from 0 to 1.
    pub fn progress(&self) -> f64 {
        (self.parts_done.load(Relaxed) as f64 / WHOLE).min(1.0)
    }

    /// What the job is at: a stage's name, those of stages that run fused, `writing` or `exports`. Empty at first.
    pub fn stage(&self) -> String {
        self.notes().stage.clone()
    }

    /// What was odd about the result, such as a flat map. Each is one line.
    pub fn warnings(&self) -> Vec<String> {
        self.notes().warnings.clone()
    }

    fn notes(&self) -> MutexGuard<'_, Notes> {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// One piece of work's share of a [`Control`].
#[derive(Clone, Copy)]
pub struct Progress<'a> {
    control: &'a Control,
    parts: f64,
}

impl<'a> Progress<'a> {
    pub fn new(control: &'a Control) -> Self {
        Self { control, parts: WHOLE }
    }

    pub fn part(self, share: f64) -> Self {
        Self { parts: self.parts * share, ..self }
    }

    /// Counts `share` of this work as done, and fails if the job is cancelled.
    pub fn advance(self, share: f64) -> Result<(), Error> {
        self.control.parts_done.fetch_add((self.parts * share) as u64, Relaxed);
        self.check()
    }

    pub fn check(self) -> Result<(), Error> {
        self.control.check()
    }

    /// For a loop whose steps are too small to check each one.
    #[inline]
    pub fn check_now_and_then(self, step: usize) -> Result<(), Error> {
        if step.is_multiple_of(1 << 16) { self.check() } else { Ok(()) }
    }

    pub fn begin(self, stage: impl Into<String>) {
        self.control.notes().stage = stage.into();
    }

    pub fn warn(self, warning: String) {
        self.control.notes().warnings.push(warning);
    }
}
