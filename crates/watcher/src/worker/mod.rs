//! The daemon. tokio waits for events, signals and timers; rayon computes; `scheduler` decides in between.
//!
//! A job waits in the `intake`, or in the `parking` if it is claimed already. `start` moves it to the `flights`, and
//! `finish` on to the `settler` or back. Each of those four parts keeps its state to itself.

mod backlog;
mod board;
mod compute;
mod examine;
mod finish;
mod flights;
mod floor;
mod gauge;
mod imports;
mod intake;
mod lanes;
mod parking;
mod scheduler;
mod settings;
mod settler;
mod site;
mod start;
mod suspect;
mod task;
mod trouble;
mod watch;

pub use compute::without_panic;
pub use settings::{Settings, Until};
pub use suspect::serve_as_child;

use anyhow::{Context, Result};
use nix::sys::signal::Signal;
use scheduler::Scheduler;
use sd_notify::NotifyState;
use std::time::{Duration, Instant};
use tokio::signal::unix::{SignalKind, signal};
use tracing::info;

/// How long running jobs get to notice a stop. It leaves time to exit within five seconds.
const GRACE: Duration = Duration::from_millis(2500);

/// What other threads tell the scheduler, about flights by their numbers.
enum Report {
    Computed(u64, Result<Vec<crate::store::Part>, compute::Setback>),
    Settled(Vec<(u64, crate::store::Settlement, crate::store::Outcome)>),
}

type Reports = tokio::sync::mpsc::UnboundedSender<Report>;

/// Gives `false` if it was to drain the inbox, and a job failed or is left.
pub fn work(settings: Settings) -> Result<bool> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().context("cannot start tokio")?;
    let outcome = runtime.block_on(serve(settings));
    // A sync that hangs must not hold up the exit; recovery takes over wherever it stops.
    runtime.shutdown_background();
    outcome
}

async fn serve(settings: Settings) -> Result<bool> {
    let (mut terminate, mut interrupt) = (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    let mut hangup =
        signal(if heightmap_engine::ignores_hangup() { SignalKind::terminate() } else { SignalKind::hangup() })?;
    // With a handler, passing the limit on file size is a write error instead of death.
    let _file_too_large = signal(SignalKind::from_raw(Signal::SIGXFSZ as i32))?;
    let (sender, mut reports) = tokio::sync::mpsc::unbounded_channel();
    let inbox_path = settings.root.inbox_path();
    let mut scheduler = Scheduler::new(settings, &sender)?;
    let hints = scheduler.hints();
    info!("Watching {inbox_path:?}");
    let _ = sd_notify::notify(&[NotifyState::Ready]);

    while let Some(next_round) = scheduler.round() {
        tokio::select! {
            biased;
            _ = terminate.recv() => break,
            _ = interrupt.recv() => break,
            _ = hangup.recv() => break,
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
    while scheduler.wind_down()
        && let Ok(Some(report)) = tokio::time::timeout_at(deadline, reports.recv()).await
    {
        scheduler.receive(report);
    }
    Ok(scheduler.close())
}

/// tokio's timers round up to a millisecond, which would slow a worker that has more to do at once.
async fn wait_until(time: Instant) {
    if time <= Instant::now() { tokio::task::yield_now().await } else { tokio::time::sleep_until(time.into()).await }
}
