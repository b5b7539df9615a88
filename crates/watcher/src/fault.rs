//! Lets tests kill the real program at an exact point. Release builds compile none of it.
//!
//! `HEIGHTMAP_FAULT` is `kill-at-step:N`, `kill-in-job:JOB_ID`, `panic-in-job:JOB_ID` or `skip:syncs`.

use nix::sys::signal::{Signal, raise};
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};

fn is_asked_for(fault: &str, subject: impl FnOnce() -> String) -> bool {
    cfg!(debug_assertions)
        && std::env::var("HEIGHTMAP_FAULT").is_ok_and(|asked| asked == format!("{fault}:{}", subject()))
}

/// Called before everything that changes or syncs a file.
pub fn before_step() {
    static STEPS: AtomicU64 = AtomicU64::new(1);
    if is_asked_for("kill-at-step", || STEPS.fetch_add(1, SeqCst).to_string()) {
        let _ = raise(Signal::SIGKILL);
    }
}

pub fn in_job(id: &str) {
    assert!(!is_asked_for("panic-in-job", || id.into()), "an injected fault");
    if is_asked_for("kill-in-job", || id.into()) {
        let _ = raise(Signal::SIGKILL);
    }
}

/// Shows that the test of power cuts can fail.
pub fn skips_syncs() -> bool {
    is_asked_for("skip", || "syncs".into())
}
