//! The jobs that have started and are not yet filed, and the threads that they run on.

use super::gauge::Gauge;
use super::lanes::{Lanes, Profile, SMALL};
use super::parking::{Held, Ticket};
use super::task::Task;
use super::{Report, Reports, Settings};
use crate::store::{RunningJob, Time, now};
use anyhow::{Context, Result};
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};

/// Outputs that are open at once. It bounds a batch of syncs, and keeps well below the usual limit of 1,024 files.
const MOST_OPEN_OUTPUTS: usize = 96;

pub struct Flight {
    pub name: OsString,
    pub ticket: Ticket,
    pub started: Time,
    /// After that, its settlement has the claim.
    computing: Option<Computing>,
}

pub struct Computing {
    pub held: Held,
    pub applied_defaults: Option<String>,
    pub gauge: Gauge,
}

pub struct Flights {
    by_number: BTreeMap<u64, Flight>,
    count: u64,
    most_at_once: usize,
    lanes: Lanes,
    small_pool: ThreadPool,
    reports: Reports,
}

impl Flights {
    pub fn new(settings: &Settings, reports: Reports) -> Result<Self> {
        let small_pool =
            ThreadPoolBuilder::new().num_threads(settings.threads).build().context("cannot start the threads")?;
        Ok(Self {
            by_number: BTreeMap::new(),
            count: 0,
            most_at_once: (MOST_OPEN_OUTPUTS / settings.routes.len()).max(1),
            lanes: Lanes::new(small_pool.current_num_threads(), settings.memory_limit.0),
            small_pool,
            reports,
        })
    }

    pub fn threads(&self) -> usize {
        self.small_pool.current_num_threads()
    }

    pub fn len(&self) -> usize {
        self.by_number.len()
    }

    pub fn is_full(&self) -> bool {
        self.len() >= self.most_at_once
    }

    /// A home has room for one job of a name.
    pub fn has_name(&self, name: &OsStr) -> bool {
        self.by_number.values().any(|flight| flight.name == name)
    }

    pub fn has_id(&self, id: Option<&String>) -> bool {
        id.is_some() && self.by_number.values().any(|flight| flight.ticket.profile.id.as_ref() == id)
    }

    pub fn id_of(&self, number: u64) -> Option<String> {
        self.by_number.get(&number)?.ticket.profile.id.clone()
    }

    /// The first of the candidates that may start now.
    pub fn choose<'a, T>(&self, candidates: impl IntoIterator<Item = (T, &'a Profile)>) -> Option<T> {
        self.lanes.choose(candidates)
    }

    /// For a job that only has to be settled.
    pub fn add(&mut self, name: OsString, ticket: Ticket) -> u64 {
        self.count += 1;
        self.by_number.insert(self.count, Flight { name, ticket, started: now(), computing: None });
        self.count
    }

    pub fn launch(&mut self, held: Held, ticket: Ticket, task: Task) {
        self.lanes.enter(&ticket.profile);
        let (lane, number) = (ticket.profile.lane, self.add(held.claim.name.clone(), ticket));
        let computing = Computing { held, applied_defaults: task.job.applied_defaults(), gauge: task.gauge.clone() };
        self.by_number.entry(number).and_modify(|flight| flight.computing = Some(computing));

        // A suspect's thread only waits for its process, and must not take the place of a small job's.
        let own_threads = if task.child.is_some() { Some(1) } else { (lane != SMALL).then(|| self.threads()) };
        let reports = self.reports.clone();
        let work = move || drop(reports.send(Report::Computed(number, task.run())));
        // A pool of its own ends with the job. If the system has no threads to give, the shared one will do.
        let own_pool = own_threads.and_then(|count| ThreadPoolBuilder::new().num_threads(count).build().ok());
        own_pool.as_ref().unwrap_or(&self.small_pool).spawn_fifo(work);
    }

    pub fn end_computing(&mut self, number: u64) -> Option<Computing> {
        let flight = self.by_number.get_mut(&number)?;
        flight.computing.take().inspect(|_| self.lanes.leave(&flight.ticket.profile))
    }

    pub fn land(&mut self, number: u64) -> Option<Flight> {
        self.by_number.remove(&number)
    }

    pub fn computing_numbers(&self) -> Vec<u64> {
        self.by_number.iter().filter(|(_, flight)| flight.computing.is_some()).map(|(&number, _)| number).collect()
    }

    fn computing(&self) -> impl Iterator<Item = &Computing> {
        self.by_number.values().filter_map(|flight| flight.computing.as_ref())
    }

    pub fn stop_all(&self) {
        self.computing().for_each(|computing| computing.gauge.control.cancel());
    }

    pub fn stop_cancelled(&self) {
        let cancelled = self.computing().filter(|computing| computing.held.claim.is_cancelled());
        cancelled.for_each(|computing| computing.gauge.control.cancel());
    }

    pub fn describe(&self) -> Vec<RunningJob> {
        let describe = |flight: &Flight| {
            let (stage, progress) =
                flight.computing.as_ref().map_or(("delivering".into(), 1.0), |own| own.gauge.read());
            let (name, job_id) = (flight.name.to_string_lossy().into(), flight.ticket.profile.id.clone());
            RunningJob { name, job_id, stage, progress, started: flight.started }
        };
        self.by_number.values().map(describe).collect()
    }
}
