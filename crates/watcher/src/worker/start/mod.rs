//! From waiting to running: which job is next, and its launch.

mod claim;
mod recover;

use super::examine::{Plan, Reading, WRITER_PATIENCE};
use super::floor::Floor;
use super::gauge::Gauge;
use super::lanes::SMALL;
use super::parking::{Held, Parked, Ticket};
use super::site::Site;
use super::suspect::{Child, is_suspect};
use super::task::Task;
use super::trouble::Hold;
use crate::console::one_line;
use crate::pipeline::Event;
use crate::store::{Claim, Folder, IdLock, Identity, Settlement, Verdict, live_workers, now};
use std::ffi::OsStr;
use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};
use tracing::{info, warn};

/// For a change that no event will announce.
const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// Then signals and finished jobs get their turn.
const MOST_STEPS_A_ROUND: usize = 256;

pub enum Step {
    Read(Arc<OsStr>),
    Claim(Arc<OsStr>),
    Resume(usize),
}

/// Files are read only as far as needed to find one that can start, and never past one that can.
pub fn next_step(Floor { intake, parking, flights, .. }: &Floor) -> Option<Step> {
    if flights.is_full() {
        return None;
    }
    let is_blocked = |parked: &Parked| {
        flights.has_name(&parked.held.claim.name) || flights.has_id(parked.ticket.profile.id.as_ref())
    };
    let parked = parking.candidates(is_blocked).into_iter().map(|(index, profile)| (Ok(index), profile));
    let waiting = intake.backlog.candidates().into_iter().map(|(key, profile)| (Err(key), profile));
    match (flights.choose(parked.chain(waiting)), intake.backlog.oldest_unread()) {
        (Some(Ok(index)), _) => Some(Step::Resume(index)),
        (Some(Err(ready)), Some(unread)) if unread < ready => Some(Step::Read(unread.place.clone())),
        (Some(Err(ready)), _) => Some(Step::Claim(ready.place.clone())),
        (None, Some(unread)) if !intake.backlog.has_ready(SMALL) => Some(Step::Read(unread.place.clone())),
        (None, _) => None,
    }
}

/// One round's starting.
pub struct Starter<'a> {
    pub floor: &'a mut Floor,
    pub site: Site,
}

impl Starter<'_> {
    /// Gives whether there is more to start at once.
    pub fn start_jobs(&mut self) -> io::Result<bool> {
        // Before every start, since a dead worker may hold an older job with the same id.
        self.adopt()?;
        for _ in 0..MOST_STEPS_A_ROUND {
            match next_step(self.floor) {
                None => return Ok(false),
                Some(Step::Resume(index)) => self.resume(index),
                Some(_) if self.floor.intake.are_slots_stale() => break,
                Some(Step::Read(place)) => drop(self.read(&place)),
                Some(Step::Claim(place)) => self.claim(&place)?,
            }
        }
        Ok(true)
    }

    fn examine(&mut self, folder: &Folder, place: &OsStr) -> io::Result<Option<Reading>> {
        self.floor.examiner.read(&self.floor.settings, &self.site.lodging.read_options, folder, place)
    }

    /// `None` if another worker has the id.
    fn lock(&self, id: Option<&String>) -> io::Result<Option<Option<IdLock>>> {
        id.map_or(Ok(Some(None)), |id| Ok(self.site.lodging.id_locks.try_lock(id)?.map(Some)))
    }

    /// What a job that is next in turn, and has been as it is since `since`, must still wait for.
    fn hold_for(&self, name: &OsStr, reading: &Reading, since: Instant) -> Option<Hold> {
        match &reading.plan {
            Plan::Wait(hold) => Some(hold.clone()),
            Plan::FailSoon(reason) if since.elapsed() < WRITER_PATIENCE => {
                Some(Hold::briefly(format!("it may not be whole yet: {reason}")))
            }
            Plan::TooLarge(_, memory) if !self.floor.settings.reserved.contains(&reading.stamp.modified) => {
                let workers = live_workers(&self.site.inbox).unwrap_or_default();
                let can_run = workers.iter().any(|worker| worker.memory_limit >= memory.0);
                can_run
                    .then(|| Hold::briefly(format!("it needs {memory}, and is left for a worker that has that much")))
            }
            Plan::Run(_) => self.floor.trouble.shortage_of(name),
            _ => None,
        }
    }

    fn settle(&mut self, claim: Claim, bytes: Vec<u8>, ticket: Ticket, verdict: Verdict) {
        let id = ticket.profile.id.clone();
        let number = self.floor.flights.add(claim.name.clone(), ticket);
        self.floor.settler.push(number, Settlement::new(claim, bytes, id, verdict));
    }

    fn launch(&mut self, claim: Claim, delivered: Vec<Identity>, ticket: Ticket, reading: Reading) {
        let (name, log, id) = (one_line(&claim.name), &self.floor.settings.job_log, ticket.profile.id.as_deref());
        info!("Claimed job: {name}");
        log.record(id, Event::Started, &format!("claimed {name}"));
        self.floor.trouble.forget(&claim.name);
        let mut job = match reading.plan {
            Plan::Run(job) => *job,
            Plan::Fail(reason)
            | Plan::FailSoon(reason)
            | Plan::TooLarge(reason, _)
            | Plan::Wait(Hold { reason, .. }) => {
                return self.settle(claim, reading.bytes, ticket, Verdict::Fail(reason));
            }
        };
        for warning in job.warnings() {
            warn!("{name}: {warning}");
            log.record(id, Event::Warning, warning);
        }
        if !job.states_seed() {
            info!("{name} has no seed, so it gets {} from its job_id", job.seed());
        }
        self.floor.last_world.offer_to(&mut job, now());
        let mut destinations = self.site.destinations.clone();
        destinations.0.retain(|destination| !delivered.contains(&destination.identity));
        let root = self.floor.settings.root.clone();
        let child = is_suspect(&claim, &ticket.profile)
            .then(|| Child::new(&root, &claim, &reading.bytes, self.floor.flights.threads()));
        let habits = delivered.is_empty().then(|| self.floor.settings.habits.clone());
        let task = Task { job, claim: claim.clone(), destinations, root, gauge: Gauge::default(), habits, child };
        self.floor.flights.launch(Held { claim, bytes: reading.bytes, delivered }, ticket, task);
    }
}
