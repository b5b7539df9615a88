//! Runs work on a pool, with a progress bar and an orderly stop on a signal.

use crate::arguments::Threads;
use anyhow::{Context, Result};
use heightmap_engine::{Control, Error, PendingFile};
use indicatif::{ProgressBar, ProgressStyle};
use std::io::IsTerminal;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

const TICK: Duration = Duration::from_millis(100);
/// Shorter work shows no bar.
const QUIET_TIME: Duration = Duration::from_millis(400);
/// For the work to notice a stop. On the largest maps a single pass, or an export's encoder, takes longer.
const GRACE: Duration = Duration::from_millis(300);

pub fn supervise<T: Send>(threads: &Threads, work: impl FnOnce(&Control) -> Result<T, Error> + Send) -> Result<T> {
    let control = Control::with_cancel_flag(stop_on_signals().context("cannot listen for signals")?);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.threads.unwrap_or(0).into()).use_current_thread();
    pool.build_global().context("cannot start the threads")?;
    let (working, finished) = mpsc::channel();
    std::thread::scope(|scope| {
        let watcher = std::thread::Builder::new().spawn_scoped(scope, || watch(&control, finished));
        watcher.context("cannot start the threads")?;
        let outcome = work(&control);
        drop(working);
        Ok(outcome?)
    })
}

#[cfg(unix)]
fn stop_on_signals() -> Result<Arc<AtomicBool>> {
    use signal_hook::{consts, flag};
    let is_stopping = Arc::<AtomicBool>::default();
    for signal in [consts::SIGINT, consts::SIGTERM] {
        flag::register(signal, is_stopping.clone())?;
    }
    // Only Linux tells whether this runs under `nohup`.
    if cfg!(target_os = "linux") && !heightmap_engine::ignores_hangup() {
        flag::register(consts::SIGHUP, is_stopping.clone())?;
    }
    // With a handler, passing the limit on file size is a write error instead of death.
    flag::register(consts::SIGXFSZ, Arc::default())?;
    Ok(is_stopping)
}

/// On Ctrl-C and Ctrl-Break.
#[cfg(windows)]
fn stop_on_signals() -> Result<Arc<AtomicBool>> {
    let is_stopping = Arc::<AtomicBool>::default();
    let flag = is_stopping.clone();
    ctrlc::set_handler(move || flag.store(true, std::sync::atomic::Ordering::Relaxed))?;
    Ok(is_stopping)
}

fn watch(control: &Control, finished: Receiver<()>) {
    let is_running_after = |time| finished.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
    let (start, mut bar) = (Instant::now(), None);
    while is_running_after(TICK) && control.check().is_ok() {
        if start.elapsed() > QUIET_TIME && std::io::stderr().is_terminal() {
            let bar = bar.get_or_insert_with(new_bar);
            bar.set_message(control.stage());
            bar.set_position((control.progress() * 1000.0) as u64);
        }
    }
    bar.inspect(ProgressBar::finish_and_clear);
    if is_running_after(GRACE) {
        crate::console::tell(format_args!("error: {}", Error::Cancelled));
        PendingFile::discard_all_and_exit(1);
    }
}

fn new_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}% {elapsed} {msg}");
    ProgressBar::new(1000).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}
