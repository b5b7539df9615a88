//! Takes finished jobs from their claim to `archive/` or `failed/`, many at a time so that they share their syncs.
//!
//! The order is what makes delivery happen exactly once:
//!
//! 1. Sync each output in its staging folder, and that folder.
//! 2. Move the claim to `staged/`, and sync that. From here on, a missing temporary file means "delivered".
//! 3. Rename each output into place, and sync its folder.
//! 4. Write the job's log, so that a crash can repeat that line but never lose it.
//! 5. Move the job to `archive/`, and sync that.

use super::{Claim, Folder, Identity, Part, Root, filing};
use crate::console::one_line;
use std::ffi::OsStr;
use std::io::{self, ErrorKind};
use std::sync::Arc;
use tracing::warn;

/// Syncs that are in flight together share the disk's cache flush.
const MOST_PARALLEL_SYNCS: usize = 8;

pub struct Settlement {
    pub claim: Claim,
    /// The job file's content, in case someone deletes the inbox with the claim in it.
    pub bytes: Vec<u8>,
    id: Option<String>,
    pub verdict: Verdict,
    is_logged: bool,
}

impl Settlement {
    pub fn new(claim: Claim, bytes: Vec<u8>, id: Option<String>, verdict: Verdict) -> Self {
        Self { claim, bytes, id, verdict, is_logged: false }
    }
}

/// Where the ends of jobs are recorded. A job whose `job_id` cannot be made out has none.
pub trait Journal {
    fn warn(&self, id: Option<&str>, warning: &str);
    fn finish(&self, id: &str, ending: Result<&str, &str>);
    /// Waits until what was recorded is written.
    fn flush(&self);
}

pub enum Verdict {
    Deliver(Delivery),
    Fail(String),
}

#[derive(Default)]
pub struct Delivery {
    /// Those that are still under their temporary names.
    pub parts: Vec<Part>,
    /// The destinations that have the output.
    pub delivered: Vec<Identity>,
    /// Why the job must run again, for the destinations that do not have it.
    pub loss: Option<io::Error>,
    /// To be kept with the archived job.
    pub applied_defaults: Option<String>,
}

pub enum Outcome {
    Done,
    /// The machine is in trouble. Settle this again later.
    Stuck(io::Error),
    /// The output is gone, and the claim is no longer staged. Run the job again.
    Lost(io::Error),
    /// `cancel` has filed it, and nothing was delivered.
    Cancelled,
}

struct Item<'a> {
    settlement: &'a mut Settlement,
    /// Set when it drops out of the batch.
    outcome: Option<Outcome>,
    /// The folders that its last step changed.
    changed: Vec<Arc<Folder>>,
}

pub fn settle(root: &Root, log: &impl Journal, settlements: &mut [Settlement]) -> Vec<Outcome> {
    let mut items: Vec<_> =
        settlements.iter_mut().map(|settlement| Item { settlement, outcome: None, changed: Vec::new() }).collect();
    let items_per_thread = items.len().div_ceil(MOST_PARALLEL_SYNCS).max(1);
    std::thread::scope(|scope| {
        let mut shares = items.chunks_mut(items_per_thread);
        let own = shares.next().unwrap_or_default();
        for share in shares {
            scope.spawn(|| share.iter_mut().for_each(Item::sync_outputs));
        }
        own.iter_mut().for_each(Item::sync_outputs);
    });
    sync_changed_folders(&mut items);

    let (mut archive, mut failed) = (None, None);
    take_step(&mut items, Item::stage);
    take_step(&mut items, |item| item.publish(log));
    take_step(&mut items, Item::give_up_if_lost);
    items.iter_mut().filter(|item| item.outcome.is_none()).for_each(|item| item.log(root, log));
    log.flush();
    take_step(&mut items, |item| item.file(root, &mut archive, &mut failed));
    items.into_iter().map(|item| item.outcome.unwrap_or(Outcome::Done)).collect()
}

fn take_step<'a>(items: &mut [Item<'a>], mut step: impl FnMut(&mut Item<'a>) -> io::Result<()>) {
    for item in items.iter_mut().filter(|item| item.outcome.is_none()) {
        match step(item) {
            Ok(()) => {}
            Err(_) if item.settlement.claim.is_cancelled() => item.abandon(Outcome::Cancelled),
            Err(error) => item.outcome = Some(Outcome::Stuck(error)),
        }
    }
    sync_changed_folders(items);
}

/// Syncs each folder once, however many jobs changed it.
fn sync_changed_folders(items: &mut [Item]) {
    let mut results: Vec<(Arc<Folder>, io::Result<()>)> = Vec::new();
    for item in items {
        for folder in std::mem::take(&mut item.changed) {
            let is_same = |(known, _): &(Arc<Folder>, _)| {
                Arc::ptr_eq(known, &folder)
                    || (known.path() == folder.path() && known.identity().ok() == folder.identity().ok())
            };
            let index = results.iter().position(is_same).unwrap_or_else(|| {
                results.push((folder.clone(), folder.sync()));
                results.len() - 1
            });
            match &results[index].1 {
                // The job is filed, and settling it again would file it twice. At worst a power cut stages it again.
                Err(error) if matches!(item.outcome, Some(Outcome::Done)) => warn!("{}", one_line(error.to_string())),
                Err(error) => item.outcome = Some(Outcome::Stuck(io::Error::new(error.kind(), error.to_string()))),
                Ok(()) => {}
            }
        }
    }
}

impl Item<'_> {
    fn abandon(&mut self, outcome: Outcome) {
        if let Verdict::Deliver(delivery) = &mut self.settlement.verdict {
            delivery.parts.drain(..).for_each(Part::discard);
        }
        self.outcome = Some(outcome);
    }

    fn sync_outputs(&mut self) {
        let Verdict::Deliver(delivery) = &mut self.settlement.verdict else { return };
        for part in &mut delivery.parts {
            // After a failed sync the kernel may have dropped the data, so trying again would prove nothing.
            if let Err(error) = part.sync() {
                delivery.loss = Some(error);
            }
            self.changed.push(part.destination.staging.clone());
        }
    }

    fn stage(&mut self) -> io::Result<()> {
        let Settlement { claim, verdict: Verdict::Deliver(delivery), .. } = self.settlement else { return Ok(()) };
        if !claim.is_staged() {
            if let Some(error) = delivery.loss.take() {
                self.abandon(Outcome::Lost(error));
                return Ok(());
            }
            claim.stage()?;
        }
        self.changed.push(claim.shelf.clone());
        Ok(())
    }

    fn publish(&mut self, log: &impl Journal) -> io::Result<()> {
        let Verdict::Deliver(delivery) = &mut self.settlement.verdict else { return Ok(()) };
        let mut index = 0;
        while let Some(part) = delivery.parts.get(index) {
            match part.publish() {
                Ok(has_replaced) => {
                    if has_replaced {
                        let warning =
                            format!("Replaced an earlier output with the same job_id: {}", one_line(part.final_path()));
                        warn!("{warning}");
                        log.warn(self.settlement.id.as_deref(), &warning);
                    }
                    let destination = delivery.parts.remove(index).destination;
                    delivery.delivered.push(destination.identity);
                    self.changed.push(destination.folder);
                }
                Err(error) if error.kind() == ErrorKind::NotFound => (delivery.loss, index) = (Some(error), index + 1),
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    fn give_up_if_lost(&mut self) -> io::Result<()> {
        let Settlement { claim, verdict, .. } = self.settlement;
        match verdict {
            Verdict::Deliver(Delivery { loss: loss @ Some(_), .. }) => {
                claim.unstage()?;
                loss.take().into_iter().for_each(|error| self.abandon(Outcome::Lost(error)));
            }
            Verdict::Fail(_) if claim.is_cancelled() => self.abandon(Outcome::Cancelled),
            _ => {}
        }
        Ok(())
    }

    fn log(&mut self, root: &Root, log: &impl Journal) {
        let Settlement { id: Some(id), verdict, is_logged: is_logged @ false, .. } = self.settlement else { return };
        match verdict {
            Verdict::Deliver(_) => log.finish(id, Ok(&format!("wrote {}", root.output_path(id).display()))),
            Verdict::Fail(reason) => log.finish(id, Err(reason)),
        }
        *is_logged = true;
    }

    fn file(
        &mut self,
        root: &Root,
        archive: &mut Option<Arc<Folder>>,
        failed: &mut Option<Arc<Folder>>,
    ) -> io::Result<()> {
        let Settlement { claim, bytes, verdict, .. } = self.settlement;
        let to = match (&*verdict, archive, failed) {
            (Verdict::Deliver(_), Some(open), _) | (Verdict::Fail(_), _, Some(open)) => open,
            (Verdict::Deliver(_), slot, _) => slot.insert(root.ensure_archive()?.into()),
            (Verdict::Fail(_), _, slot) => slot.insert(root.ensure_failed()?.into()),
        };
        let file = |from: &Folder, file_name: &OsStr| match &*verdict {
            Verdict::Deliver(Delivery { applied_defaults, .. }) => {
                filing::file_as_done(from, file_name, to, &claim.name, applied_defaults.as_deref())
            }
            Verdict::Fail(reason) => filing::file_as_failed(from, file_name, to, &claim.name, reason),
        };
        match claim.shelf.stamp(&claim.name)? {
            Some(_) => file(&claim.shelf, &claim.name)?,
            None if claim.is_cancelled() => return Err(ErrorKind::NotFound.into()),
            None => to.with_new_file(&bytes[..], |copy, _| file(to, copy))?,
        }
        self.changed.push(to.clone());
        self.outcome = Some(Outcome::Done);
        Ok(())
    }
}
