//! Runs work on a pool, with a progress bar and an orderly stop on a signal.

use crate::arguments::Threads;
use anyhow::{Context, Result};
use heightmap_engine::{Control, Error};
use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::{consts, flag};
use std::io::IsTerminal;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

pub fn supervise<T: Send>(threads: &Threads, work: impl FnOnce(&Control) -> Result<T, Error> + Send) -> Result<T> {
    let control = Control::with_cancel_flag(stop_on_signals().context("cannot listen for signals")?);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.threads.unwrap_or(0).into()).use_current_thread();
    pool.build_global().context("cannot start the threads")?;
    let (working, finished) = mpsc::channel();
    std::thread::scope(|scope| {
        if std::io::stderr().is_terminal() {
            scope.spawn(|| show_progress(&control, finished));
        }
        let outcome = work(&control);
        drop(working);
        Ok(outcome?)
    })
}

/// The first signal lets the work remove its unfinished files. A second one ends the program at once.
fn stop_on_signals() -> std::io::Result<Arc<AtomicBool>> {
    let is_stopping = Arc::<AtomicBool>::default();
    for signal in [consts::SIGINT, consts::SIGTERM] {
        flag::register_conditional_shutdown(signal, 1, is_stopping.clone())?;
        flag::register(signal, is_stopping.clone())?;
    }
    // With a handler, passing the limit on file size is a write error instead of death.
    #[cfg(unix)]
    flag::register(consts::SIGXFSZ, Arc::default())?;
    Ok(is_stopping)
}

fn show_progress(control: &Control, finished: Receiver<()>) {
    let is_running_after =
        |milliseconds| finished.recv_timeout(Duration::from_millis(milliseconds)) == Err(RecvTimeoutError::Timeout);
    if is_running_after(400) {
        let style = ProgressStyle::with_template("{wide_bar} {percent:>3}% {elapsed}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(1000).with_style(style);
        while is_running_after(100) {
            bar.set_position((control.progress() * 1000.0) as u64);
        }
        bar.finish_and_clear();
    }
}
