//! Watching and stopping long work from another thread.

use std::fmt;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Progress is counted in this many parts.
const WHOLE: f64 = (1u64 << 48) as f64;

/// The work was stopped by [`Monitor::cancel`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;

impl fmt::Display for Cancelled {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("the work was stopped before it finished")
    }
}

impl std::error::Error for Cancelled {}

/// The side that watches and stops. Clones share one state.
#[derive(Clone, Debug, Default)]
pub struct Monitor {
    is_cancelled: Arc<AtomicBool>,
    parts_done: Arc<AtomicU64>,
    notes: Arc<Mutex<Notes>>,
}

#[derive(Debug, Default)]
struct Notes {
    activity: String,
    warnings: Vec<String>,
}

impl Monitor {
    /// A monitor that is cancelled once `flag` is set.
    pub fn with_cancel_flag(flag: Arc<AtomicBool>) -> Self {
        Self { is_cancelled: flag, ..Self::default() }
    }

    /// What the work reports to.
    pub fn whole(&self) -> Progress<'_> {
        Progress { monitor: self, parts: WHOLE }
    }

    /// Makes the work end soon.
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Relaxed);
    }

    /// From 0 to 1.
    pub fn share_done(&self) -> f64 {
        (self.parts_done.load(Relaxed) as f64 / WHOLE).min(1.0)
    }

    /// What was last given to [`Progress::begin`].
    pub fn activity(&self) -> String {
        self.notes().activity.clone()
    }

    /// All that was given to [`Progress::warn`].
    pub fn warnings(&self) -> Vec<String> {
        self.notes().warnings.clone()
    }

    fn notes(&self) -> MutexGuard<'_, Notes> {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The side that works: one piece of work's share of a [`Monitor`].
#[derive(Clone, Copy, Debug)]
pub struct Progress<'a> {
    monitor: &'a Monitor,
    parts: f64,
}

impl Progress<'_> {
    /// For a piece that is `share` of this work.
    #[inline]
    pub fn part(self, share: f64) -> Self {
        Self { parts: self.parts * share, ..self }
    }

    /// Counts `share` of this work as done, and fails if it is cancelled.
    #[inline]
    pub fn advance(self, share: f64) -> Result<(), Cancelled> {
        self.monitor.parts_done.fetch_add((self.parts * share) as u64, Relaxed);
        self.check()
    }

    /// Fails if the work is cancelled.
    #[inline]
    pub fn check(self) -> Result<(), Cancelled> {
        if self.monitor.is_cancelled.load(Relaxed) { Err(Cancelled) } else { Ok(()) }
    }

    /// For a loop whose steps are too small to check each one.
    #[inline]
    pub fn check_now_and_then(self, step: usize) -> Result<(), Cancelled> {
        if step.is_multiple_of(1 << 16) { self.check() } else { Ok(()) }
    }

    /// Says what the work is at.
    pub fn begin(self, activity: impl Into<String>) {
        self.monitor.notes().activity = activity.into();
    }

    /// See [`Monitor::warnings`].
    pub fn warnings(self) -> Vec<String> {
        self.monitor.warnings()
    }

    /// Says in one line what is odd about the result.
    pub fn warn(self, warning: String) {
        self.monitor.notes().warnings.push(warning);
    }
}
