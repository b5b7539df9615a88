//! From a computed job to the archive, to `failed/`, or back to the inbox.

use super::Until;
use super::compute::Setback;
use super::scheduler::{Flight, Held, Report, Scheduler};
use crate::console::one_line;
use crate::store::{Delivery, Destinations, Folder, IdLock, Inbox, Outcome, Part, Settlement, Verdict, settle, sweep};
use std::io::ErrorKind;
use std::time::{Duration, Instant};
use tracing::{error, info};

/// Longer than the pause for all jobs, so that the others get on if the trouble is with this one alone.
const SHORTEST_REST: Duration = Duration::from_secs(4);
const LONGEST_REST: Duration = Duration::from_secs(30);

impl Scheduler {
    pub fn receive(&mut self, report: Report) {
        match report {
            Report::Computed(number, result) => self.computed(number, result),
            Report::Settled(settled) => {
                self.is_settling = false;
                settled.into_iter().for_each(|(number, settlement, outcome)| self.settled(number, settlement, outcome));
            }
        }
    }

    fn computed(&mut self, number: u64, result: Result<Vec<Part>, Setback>) {
        let Some(flight) = self.flights.get_mut(&number) else { return };
        let Some(Held { claim, bytes, delivered }) = flight.computing.take() else { return };
        self.lanes.leave(&flight.profile);
        match result {
            Ok(parts) => {
                let verdict = Verdict::Deliver(Delivery { parts, delivered, loss: None });
                self.to_settle.push((number, Settlement { claim, bytes, verdict }));
            }
            Err(Setback::Job(reason)) => {
                self.to_settle.push((number, Settlement { claim, bytes, verdict: Verdict::Fail(reason) }))
            }
            Err(Setback::Machine(reason)) => {
                self.stall(&reason);
                self.turn_back(number, Held { claim, bytes, delivered }, true);
            }
            Err(Setback::Cancelled) => self.turn_back(number, Held { claim, bytes, delivered }, false),
        }
    }

    /// One batch is on its way at a time. Jobs that finish meanwhile form the next, and so share its syncs.
    pub fn begin_settling(&mut self) {
        if self.is_settling || self.to_settle.is_empty() {
            return;
        }
        self.is_settling = true;
        let (numbers, mut settlements): (Vec<_>, Vec<_>) = self.to_settle.drain(..).unzip();
        let (root, reports) = (self.root.clone(), self.reports.clone());
        tokio::task::spawn_blocking(move || {
            let outcomes = settle(&root, &mut settlements);
            let settled = numbers
                .into_iter()
                .zip(settlements)
                .zip(outcomes)
                .map(|((number, settlement), outcome)| (number, settlement, outcome));
            let _ = reports.send(Report::Settled(settled.collect()));
        });
    }

    fn settled(&mut self, number: u64, settlement: Settlement, outcome: Outcome) {
        let name = one_line(&settlement.claim.name);
        match (outcome, settlement) {
            (Outcome::Stuck(error), settlement) => {
                self.stall(&error.to_string());
                self.stuck.push((number, settlement));
            }
            (
                Outcome::Lost(error),
                Settlement { claim, bytes, verdict: Verdict::Deliver(Delivery { delivered, .. }) },
            ) => {
                // A folder that has gone may have been replaced. If not, the next try will say so.
                let has_vanished = error.kind() == ErrorKind::NotFound;
                if has_vanished {
                    info!("Running {name} again: {}", one_line(error.to_string()));
                } else {
                    self.stall(&error.to_string());
                }
                self.turn_back(number, Held { claim, bytes, delivered }, !has_vanished);
            }
            (_, Settlement { verdict: Verdict::Fail(reason), .. }) => {
                error!("Job failed: {name}: {}", one_line(reason));
                self.has_failures = true;
                self.land(number);
            }
            (_, Settlement { verdict: Verdict::Deliver(_), .. }) => {
                info!("Job completed successfully: {name}");
                if self.until != Until::Drained && self.stuck.is_empty() && self.trouble.take().is_some() {
                    info!("Work has resumed");
                }
                self.land(number);
            }
        }
    }

    fn land(&mut self, number: u64) -> Option<Flight> {
        let flight = self.flights.remove(&number)?;
        if let Some(id) = &flight.profile.id {
            self.backlog.set_running(id, false);
        }
        Some(flight)
    }

    /// Ends a flight that came to nothing. A long job rests for longer, so that trying does not keep the machine busy.
    fn turn_back(&mut self, number: u64, held: Held, rests: bool) {
        if let Some(flight) = self.land(number) {
            let (name, rest) =
                (held.claim.name.clone(), (flight.started.elapsed() * 4).clamp(SHORTEST_REST, LONGEST_REST));
            if self.give_back(held, flight.id_lock) && rests {
                self.backlog.set_profile(&name, flight.profile);
                self.backlog.delay(&name, Instant::now() + rest);
            }
        }
    }

    /// Puts a job back in the inbox, and gives whether it could. Otherwise it stays claimed, and runs before the others.
    pub(super) fn give_back(&mut self, mut held: Held, id_lock: Option<IdLock>) -> bool {
        let claim = &held.claim;
        // The inbox cannot remember that some destinations already have the output.
        let inbox = Inbox::open(&self.root).ok().filter(|_| held.delivered.is_empty());
        if let Some(inbox) = inbox.filter(|inbox| inbox.take_back(claim, &held.bytes).unwrap_or(false)) {
            self.backlog.observe(&claim.name, inbox.folder.stamp(&claim.name).ok().flatten());
            return true;
        }
        // This attempt killed no worker. If it stays counted, that costs the job one of five.
        let (home, attempts) = (claim.home.clone(), claim.attempts.saturating_sub(1));
        let _ = held.claim.set_attempts(&home, attempts);
        self.recovered.push_back((held, id_lock));
        false
    }

    /// Gives back whatever has not finished, and gives whether the worker did all that it was asked.
    pub fn close(mut self) -> bool {
        let computing = self.flights.values_mut().filter_map(|flight| flight.computing.take());
        let mut unfinished: Vec<Held> = computing.collect();
        for held in &unfinished {
            let destinations = Destinations::open(&self.root, &self.destination_paths).map(|open| open.0);
            let stagings = destinations.into_iter().flatten().map(|own| own.staging);
            for folder in stagings.chain(Folder::open(&self.root.exports_path()).map(Into::into)) {
                let _ = sweep(&folder, &held.claim.tag(), |_| false);
            }
        }
        unfinished.extend(self.recovered.drain(..).map(|(held, _)| held));
        for held in unfinished {
            self.give_back(held, None);
        }
        self.until != Until::Drained || !(self.has_failures || self.trouble.is_some())
    }
}
