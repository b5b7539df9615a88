//! Hands finished jobs to the thread that syncs, delivers and files them.

use super::{Report, Reports, Settings};
use crate::store::{Settlement, settle};

pub struct Settler {
    waiting: Vec<(u64, Settlement)>,
    /// They met trouble, and are tried again at the next rescan.
    stuck: Vec<(u64, Settlement)>,
    is_at_work: bool,
    reports: Reports,
}

impl Settler {
    pub fn new(reports: Reports) -> Self {
        Self { waiting: Vec::new(), stuck: Vec::new(), is_at_work: false, reports }
    }

    pub fn push(&mut self, number: u64, settlement: Settlement) {
        self.waiting.push((number, settlement));
    }

    pub fn push_stuck(&mut self, number: u64, settlement: Settlement) {
        self.stuck.push((number, settlement));
    }

    pub fn stuck_count(&self) -> usize {
        self.stuck.len()
    }

    pub fn retry_stuck(&mut self) {
        self.waiting.append(&mut self.stuck);
    }

    /// One batch is on its way at a time. Jobs that finish meanwhile form the next, and so share its syncs.
    pub fn begin_batch(&mut self, settings: &Settings) {
        if self.is_at_work || self.waiting.is_empty() {
            return;
        }
        self.is_at_work = true;
        let (numbers, mut settlements): (Vec<_>, Vec<_>) = self.waiting.drain(..).unzip();
        let (root, log, reports) = (settings.root.clone(), settings.job_log.clone(), self.reports.clone());
        tokio::task::spawn_blocking(move || {
            let outcomes = settle(&root, &log, &mut settlements);
            let settled = numbers.into_iter().zip(settlements).zip(outcomes);
            let settled = settled.map(|((number, settlement), outcome)| (number, settlement, outcome));
            let _ = reports.send(Report::Settled(settled.collect()));
        });
    }

    pub fn end_batch(&mut self) {
        self.is_at_work = false;
    }
}
