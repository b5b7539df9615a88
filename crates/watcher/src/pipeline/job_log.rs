//! The pipeline's log of each job: `<root>/jobs/<job_id>/heightmap.log.jsonl`, which its controller follows.
//!
//! A thread of its own writes the lines, so that a log which fails or hangs stops no job.

use crate::console::one_line;
use crate::store::Journal;
use nix::fcntl::OFlag;
use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::time::{Duration, UNIX_EPOCH};
use tracing::warn;

const STAGE: &str = "heightmap";
const MOST_WAITING_LINES: usize = 4096;
const FLUSH_PATIENCE: Duration = Duration::from_secs(2);

#[derive(Clone, Copy)]
pub enum Event {
    Started,
    Warning,
    Finished,
    Failed,
}

enum Request {
    Append { id: String, line: String },
    Confirm(SyncSender<()>),
}

/// By default it logs nothing.
#[derive(Clone, Default)]
pub struct JobLog {
    requests: Option<SyncSender<Request>>,
    /// From a flush that timed out until the writer gets on again.
    is_hanging: Arc<AtomicBool>,
}

impl JobLog {
    pub fn new(root: Option<PathBuf>) -> io::Result<Self> {
        let Some(root) = root else { return Ok(Self::default()) };
        let ((requests, received), is_hanging) = (mpsc::sync_channel(MOST_WAITING_LINES), Arc::default());
        let log = Self { requests: Some(requests), is_hanging: Arc::clone(&is_hanging) };
        std::thread::Builder::new().spawn(move || serve(&root, &received, &is_hanging))?;
        Ok(log)
    }

    /// A job whose `job_id` cannot be made out has no log.
    pub fn record(&self, id: Option<&str>, event: Event, message: &str) {
        let Some((requests, id)) = self.requests.as_ref().zip(id) else { return };
        let (event, level) = match event {
            Event::Started => ("stage_started", "INFO"),
            Event::Warning => ("warning", "WARN"),
            Event::Finished => ("stage_finished", "INFO"),
            Event::Failed => ("stage_failed", "ERROR"),
        };
        let milliseconds = UNIX_EPOCH.elapsed().unwrap_or_default().as_millis() as u64;
        let line = serde_json::json!({
            "ts": milliseconds, "stage": STAGE, "job_id": id, "level": level, "event": event, "msg": message,
        });
        let _ = requests.try_send(Request::Append { id: id.into(), line: format!("{line}\n") });
    }
}

impl Journal for JobLog {
    fn warn(&self, id: Option<&str>, warning: &str) {
        self.record(id, Event::Warning, warning);
    }

    fn finish(&self, id: &str, ending: Result<&str, &str>) {
        match ending {
            Ok(message) => self.record(Some(id), Event::Finished, message),
            Err(reason) => self.record(Some(id), Event::Failed, reason),
        }
    }

    /// It does not wait for a log that hangs.
    fn flush(&self) {
        let Some(requests) = self.requests.as_ref().filter(|_| !self.is_hanging.load(Relaxed)) else { return };
        let (confirm, confirmation) = mpsc::sync_channel(1);
        if requests.try_send(Request::Confirm(confirm)).is_err() || confirmation.recv_timeout(FLUSH_PATIENCE).is_err() {
            self.is_hanging.store(true, Relaxed);
            warn!("The job logs hang; jobs go on without waiting for them");
        }
    }
}

pub fn log_path(root: &Path, id: &str) -> PathBuf {
    root.join("jobs").join(id).join(format!("{STAGE}.log.jsonl"))
}

fn serve(root: &Path, requests: &Receiver<Request>, is_hanging: &AtomicBool) {
    let mut last_error = None;
    for request in requests {
        match request {
            Request::Confirm(confirm) => drop(confirm.send(())),
            Request::Append { id, line } => {
                let path = log_path(root, &id);
                let error = append(&path, &line).err();
                if let Some(error) = error.as_ref().filter(|error| Some(error.kind()) != last_error) {
                    warn!("Cannot write the job log {}; jobs go on without it: {error}", one_line(&path));
                }
                last_error = error.map(|error| error.kind());
            }
        }
        is_hanging.store(false, Relaxed);
    }
}

/// In one write, so that a reader never sees half a line.
fn append(path: &Path, line: &str) -> io::Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    File::options()
        .append(true)
        .create(true)
        .custom_flags(OFlag::O_NONBLOCK.bits())
        .open(path)?
        .write_all(line.as_bytes())
}
