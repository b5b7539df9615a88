//! The daemon. tokio waits for events, signals and timers; rayon computes; `scheduler` decides in between.

mod backlog;
mod compute;
mod examine;
mod finish;
mod lanes;
mod recover;
mod scan;
mod scheduler;
mod start;
mod watch;

pub use compute::without_panic;

use crate::arguments::WorkerArguments;
use crate::store::Root;
use anyhow::{Context, Result};
use nix::sys::signal::Signal;
use scheduler::Scheduler;
use sd_notify::NotifyState;
use std::time::{Duration, Instant};
use tokio::signal::unix::{SignalKind, signal};
use tracing::info;

/// How long running jobs get to notice a stop. It leaves time to exit within five seconds.
const GRACE: Duration = Duration::from_millis(3500);

#[derive(Clone, Copy, PartialEq)]
pub enum Until {
    /// Nothing has happened for this long, or for ever.
    Idle(Option<Duration>),
    Drained,
}

/// Gives `false` if it was to drain the inbox, and a job failed or had to wait.
pub fn work(root: Root, arguments: &WorkerArguments, until: Until) -> Result<bool> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().context("cannot start tokio")?;
    let outcome = runtime.block_on(serve(root, arguments, until));
    // A sync that hangs must not hold up the exit; recovery takes over wherever it stops.
    runtime.shutdown_background();
    outcome
}

async fn serve(root: Root, arguments: &WorkerArguments, until: Until) -> Result<bool> {
    let (mut terminate, mut interrupt) = (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    // With a handler, passing the limit on file size is a write error instead of death.
    let _file_too_large = signal(SignalKind::from_raw(Signal::SIGXFSZ as i32))?;
    let (sender, mut reports) = tokio::sync::mpsc::unbounded_channel();
    info!("Watching {:?}", root.inbox_path());
    let mut scheduler = Scheduler::new(root, arguments, until, sender)?;
    let hints = scheduler.watch.hints();
    let _ = sd_notify::notify(&[NotifyState::Ready]);

    while let Some(next_round) = scheduler.round() {
        tokio::select! {
            biased;
            _ = terminate.recv() => break,
            _ = interrupt.recv() => break,
            Some(report) = reports.recv() => {
                scheduler.receive(report);
                while let Ok(report) = reports.try_recv() {
                    scheduler.receive(report);
                }
            }
            () = hints.arrival() => {}
            () = wait_until(next_round) => {}
        }
    }

    let _ = sd_notify::notify(&[NotifyState::Stopping]);
    scheduler.stop();
    let deadline = tokio::time::Instant::now() + GRACE;
    while scheduler.is_busy()
        && let Ok(Some(report)) = tokio::time::timeout_at(deadline, reports.recv()).await
    {
        scheduler.receive(report);
        scheduler.begin_settling();
    }
    Ok(scheduler.close())
}

/// tokio's timers round up to a millisecond, which would slow a worker that has more to do at once.
async fn wait_until(time: Instant) {
    if time <= Instant::now() { tokio::task::yield_now().await } else { tokio::time::sleep_until(time.into()).await }
}
