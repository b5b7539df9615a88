//! `submit --wait`. It polls, which also works over NFS.

use super::receipts::{Receipt, Tracker, Whereabouts};
use crate::console::{one_line, say, tell};
use crate::store::{Inbox, Root, live_workers, name_at};
use anyhow::{Result, bail};
use indicatif::{ProgressBar, ProgressStyle};
use std::io;
use std::time::{Duration, Instant};

/// A job that moves while we look can be missed once, but not for this long.
const LOST_AFTER: Duration = Duration::from_millis(300);
const GONE_AFTER: Duration = Duration::from_secs(3);
/// Time for the service to start, before the lack of a worker is worth a word.
const WORKER_PATIENCE: Duration = Duration::from_secs(3);
const QUIET_TIME: Duration = Duration::from_millis(300);
const STEPS_A_JOB: u64 = 1000;

struct Waiter<'a> {
    root: &'a Root,
    /// It draws only on a terminal.
    bar: ProgressBar,
    start: Instant,
    last_notice: Option<String>,
}

pub fn wait_for_all(root: &Root, mut tracker: Tracker, receipts: &[Receipt]) -> Result<bool> {
    let style = ProgressStyle::with_template("{bar:30} {percent:>3}% {elapsed} {wide_msg}")?;
    let bar = ProgressBar::new(receipts.len() as u64 * STEPS_A_JOB).with_style(style);
    let mut waiter = Waiter { root, bar, start: Instant::now(), last_notice: None };
    let mut wait = |(done, receipt)| waiter.wait_for(&mut tracker, receipt, done);
    let outcome = (0..).zip(receipts).try_fold(true, |all_succeeded, next| Ok(wait(next)? && all_succeeded));
    waiter.bar.finish_and_clear();
    outcome
}

impl Waiter<'_> {
    fn wait_for(&mut self, tracker: &mut Tracker, receipt: &Receipt, done: u64) -> Result<bool> {
        let (start, name) = (Instant::now(), one_line(name_at(&receipt.place)));
        let mut last_seen = start;
        loop {
            match tracker.find(receipt, last_seen.elapsed() > LOST_AFTER)? {
                Whereabouts::Done => {
                    return self.bar.suspend(|| say(self.root.output_path(&receipt.id).display())).map(|()| true);
                }
                Whereabouts::Failed(reason) => {
                    self.bar.suspend(|| tell(format_args!("{name} failed: {reason}")));
                    return Ok(false);
                }
                Whereabouts::Unknown if last_seen.elapsed() > GONE_AFTER => {
                    bail!("{name} has left the queue, but is in neither archive/ nor failed/")
                }
                Whereabouts::Unknown => {}
                unfinished => {
                    last_seen = Instant::now();
                    if self.start.elapsed() > QUIET_TIME {
                        self.show(receipt, &unfinished, done)?;
                    }
                }
            }
            std::thread::sleep((start.elapsed() / 10).clamp(Duration::from_millis(2), Duration::from_millis(200)));
        }
    }

    fn show(&mut self, receipt: &Receipt, whereabouts: &Whereabouts, done: u64) -> io::Result<()> {
        let (workers, name) = (live_workers(&Inbox::open(self.root)?)?, name_at(&receipt.place).to_string_lossy());
        let running = workers.iter().flat_map(|worker| &worker.running).find(|job| job.name == name);
        let running = running.filter(|_| matches!(whereabouts, Whereabouts::Running));
        self.bar.set_message(format!("{}: {}", one_line(&*name), running.map_or("waiting", |job| &job.stage)));
        self.bar.set_position(done * STEPS_A_JOB + running.map_or(0, |job| (job.progress * STEPS_A_JOB as f64) as u64));

        let notice = match whereabouts {
            Whereabouts::Orphaned => Some("its worker has died; the next worker takes it over".into()),
            Whereabouts::Waiting if workers.is_empty() && self.start.elapsed() > WORKER_PATIENCE => {
                Some(format!("no worker is running on {:?}", self.root.path()))
            }
            _ => workers.iter().find_map(|worker| worker.waiting.get(&*name).or(worker.trouble.as_ref()).cloned()),
        };
        if let Some(notice) = notice.as_ref().filter(|_| notice != self.last_notice) {
            self.bar.suspend(|| tell(format_args!("{} is still waiting: {}", one_line(&*name), one_line(notice))));
        }
        self.last_notice = notice;
        Ok(())
    }
}
