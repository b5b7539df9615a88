//! From the inbox to a running job.

use super::Until;
use super::compute::Task;
use super::examine::{Reading, Refusal};
use super::lanes::SMALL;
use super::scheduler::{Flight, Held, Report, Scheduler};
use crate::console::one_line;
use crate::store::{Destinations, Home, IdLock, IdLocks, Inbox, Record, Settlement, Verdict};
use rayon::ThreadPoolBuilder;
use std::ffi::OsStr;
use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};
use tracing::{error, info, warn};

/// How long a file that is empty or cut short must stay as it is before it fails.
const WRITER_PATIENCE: Duration = Duration::from_secs(5);
/// For a change that no event will announce.
const POLL_INTERVAL: Duration = Duration::from_millis(100);
const UNCLAIMABLE_RETRY_INTERVAL: Duration = Duration::from_secs(5);
/// Outputs that are open at once. It bounds a batch of syncs, and keeps well below the usual limit of 1,024 files.
const MOST_OPEN_OUTPUTS: usize = 96;
/// Then signals and finished jobs get their turn.
const MOST_STEPS_A_ROUND: usize = 256;

/// What all jobs that start in one round share.
pub struct Site<'a> {
    pub inbox: &'a Inbox,
    pub destinations: Destinations,
    pub home: Arc<Home>,
    pub id_locks: Arc<IdLocks>,
}

enum Step {
    Read(Arc<OsStr>),
    Claim(Arc<OsStr>),
}

impl Scheduler {
    /// Gives whether there is more to start at once.
    pub(super) fn start_jobs(&mut self, inbox: &Inbox, is_rescan: bool) -> io::Result<bool> {
        if is_rescan || self.backlog.is_empty() || self.flights.is_empty() {
            inbox.admit_queued()?.iter().try_for_each(|name| self.observe(inbox, name))?;
        }
        let can_start_recovered = !self.recovered.is_empty() && !self.is_busy();
        if self.next_step().is_none()
            && !can_start_recovered
            && !(is_rescan && inbox.has_claims_besides(self.home.as_ref().map(|(home, _)| &**home))?)
        {
            return Ok(false);
        }
        let site = self.site(inbox)?;
        // Before every start, since a dead worker may hold an older job with the same id.
        self.adopt(&site)?;
        if !self.recovered.is_empty() {
            return self.start_recovered(&site).map(|()| !self.is_busy());
        }
        for _ in 0..MOST_STEPS_A_ROUND {
            match self.next_step() {
                Some(Step::Read(name)) => self.read(inbox, &name)?,
                Some(Step::Claim(name)) => self.claim(&site, &name)?,
                None => return Ok(false),
            }
        }
        Ok(true)
    }

    fn site<'a>(&mut self, inbox: &'a Inbox) -> io::Result<Site<'a>> {
        let destinations = Destinations::open(&self.root, &self.destination_paths)?;
        let record = Record { destinations: destinations.record()? };
        let (home, id_locks) = match self.home.take() {
            Some((home, id_locks)) if home.is_intact() && home.record == record => (home, id_locks),
            _ => (Home::create(inbox, record)?, Arc::new(IdLocks::open(inbox)?)),
        };
        self.home = Some((home.clone(), id_locks.clone()));
        Ok(Site { inbox, destinations, home, id_locks })
    }

    /// Files are read only as far as needed to find one that can start, and never past one that can.
    fn next_step(&self) -> Option<Step> {
        let is_full = self.flights.len() >= (MOST_OPEN_OUTPUTS / self.destination_paths.len()).max(1);
        if is_full || !self.recovered.is_empty() || self.flights.values().any(|flight| flight.is_alone) {
            return None;
        }
        match (self.lanes.choose(self.backlog.candidates()), self.backlog.oldest_unread()) {
            (Some(ready), Some(unread)) if unread < ready => Some(Step::Read(unread.name.clone())),
            (Some(ready), _) => Some(Step::Claim(ready.name.clone())),
            (None, Some(unread)) if !self.backlog.has_ready(SMALL) => Some(Step::Read(unread.name.clone())),
            (None, _) => None,
        }
    }

    fn read(&mut self, inbox: &Inbox, name: &OsStr) -> io::Result<()> {
        let reading = Reading::new(&inbox.folder, name, &self.read_options).inspect_err(|_| {
            // Other jobs get their turn first, in case the trouble is with this file alone.
            self.backlog.delay(name, Instant::now() + UNCLAIMABLE_RETRY_INTERVAL);
        })?;
        self.backlog.observe(name, reading.as_ref().map(|reading| reading.stamp));
        if let (Some(reading), Some(entry)) = (reading, self.backlog.get(name)) {
            if matches!(reading.job, Err(Refusal { is_unfinished: true, .. }))
                && entry.unchanged_since.elapsed() < WRITER_PATIENCE
            {
                self.backlog.delay(name, Instant::now() + 5 * POLL_INTERVAL);
            } else {
                self.backlog.set_profile(name, reading.profile());
            }
        }
        Ok(())
    }

    fn claim(&mut self, site: &Site, name: &OsStr) -> io::Result<()> {
        let Some((stamp, Some(profile))) = self.backlog.get(name).map(|entry| (entry.stamp, entry.profile.clone()))
        else {
            return Ok(());
        };
        let id_lock = profile.id.as_deref().map(|id| site.id_locks.try_lock(id)).transpose()?;
        if matches!(id_lock, Some(None)) || self.flights.values().any(|flight| flight.name == name) {
            self.backlog.delay(name, Instant::now() + POLL_INTERVAL);
            return self.observe(site.inbox, name);
        }
        let claim = match site.home.claim(site.inbox, name) {
            Ok(claim) => claim,
            Err(error) => {
                self.give_up_on(name, &error);
                return Ok(());
            }
        };
        self.backlog.remove(name);
        self.unclaimable.remove(name);
        let Some(claim) = claim else { return Ok(()) };

        let held = Held { claim, bytes: Vec::new(), delivered: Vec::new() };
        match Reading::new(&held.claim.shelf, name, &self.read_options) {
            Ok(Some(reading)) if reading.stamp == stamp && reading.profile() == *profile => {
                info!("Claimed job: {}", one_line(name));
                self.launch(site, held, reading, id_lock.flatten(), false);
            }
            // It changed between the look and the claim.
            other => {
                self.give_back(held, None);
                other?;
            }
        }
        Ok(())
    }

    fn give_up_on(&mut self, name: &OsStr, error: &io::Error) {
        if self.unclaimable.insert(name.into()) {
            error!("Cannot claim {}, so it stays in the inbox: {}", one_line(name), one_line(error.to_string()));
        }
        self.has_failures = true;
        match self.until {
            Until::Drained => drop(self.backlog.remove(name)),
            Until::Idle(_) => self.backlog.delay(name, Instant::now() + UNCLAIMABLE_RETRY_INTERVAL),
        }
    }

    pub(super) fn take_off(&mut self, flight: Flight) -> u64 {
        if let Some(id) = &flight.profile.id {
            self.backlog.set_running(id, true);
        }
        self.flight_count += 1;
        self.flights.insert(self.flight_count, flight);
        self.flight_count
    }

    pub(super) fn launch(
        &mut self,
        site: &Site,
        Held { claim, delivered, .. }: Held,
        reading: Reading,
        id_lock: Option<IdLock>,
        is_alone: bool,
    ) {
        let (name, profile, bytes) = (claim.name.clone(), reading.profile(), reading.bytes);
        let lane = profile.lane;
        let mut flight = Flight { name, profile, started: Instant::now(), is_alone, computing: None, id_lock };
        let job = match reading.job {
            Ok(job) => job,
            Err(Refusal { reason, .. }) => {
                let number = self.take_off(flight);
                return self.to_settle.push((number, Settlement { claim, bytes, verdict: Verdict::Fail(reason) }));
            }
        };
        job.warnings().iter().for_each(|warning| warn!("{}: {warning}", one_line(&claim.name)));
        if !job.states_seed() {
            info!("{} has no seed, so it gets {} from its job_id", one_line(&claim.name), job.seed());
        }

        let mut destinations = site.destinations.clone();
        destinations.0.retain(|destination| !delivered.contains(&destination.identity));
        let task = Task {
            job,
            claim: claim.clone(),
            destinations,
            export_folder: self.root.exports_path(),
            control: self.control.clone(),
        };
        self.lanes.enter(&flight.profile);
        flight.computing = Some(Held { claim, bytes, delivered });
        let (number, reports) = (self.take_off(flight), self.reports.clone());
        let work = move || drop(reports.send(Report::Computed(number, task.run())));
        // A pool of its own ends with the job. If the system has no threads to give, the shared one will do.
        let own_pool = || ThreadPoolBuilder::new().num_threads(self.small_pool.current_num_threads()).build().ok();
        (lane != SMALL).then(own_pool).flatten().as_ref().unwrap_or(&self.small_pool).spawn_fifo(work);
    }
}
