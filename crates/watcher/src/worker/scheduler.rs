//! One round of looking at everything, and when to have the next.

use super::board::Board;
use super::examine::Examiner;
use super::flights::Flights;
use super::floor::Floor;
use super::intake::Intake;
use super::parking::Parking;
use super::settler::Settler;
use super::site::Sites;
use super::start::{Starter, next_step};
use super::trouble::Trouble;
use super::watch::Hints;
use super::{Report, Reports, Settings, Until, finish};
use crate::store::Journal;
use anyhow::Result;
use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};
use tracing::info;

/// For a dead worker's jobs, before the inbox is listed. A worker that is killed again and again then still gets on.
const HEAD_START: Duration = Duration::from_millis(50);
/// While the worker is idle.
const WORLD_STAYS_OPEN: Duration = Duration::from_secs(60);

pub struct Scheduler {
    floor: Floor,
    sites: Sites,
    board: Board,
    head_start_ends: Option<Instant>,
    idle_since: Instant,
    has_ended_by_itself: bool,
}

impl Scheduler {
    pub fn new(settings: Settings, reports: &Reports) -> Result<Self> {
        let flights = Flights::new(&settings, reports.clone())?;
        let (sites, board) = (Sites::new(&settings), Board::new(&settings, flights.threads()));
        let floor = Floor {
            intake: Intake::new(&settings.root),
            parking: Parking::default(),
            flights,
            settler: Settler::new(reports.clone()),
            trouble: Trouble::default(),
            examiner: Examiner::default(),
            last_world: Default::default(),
            settings,
        };
        let now = Instant::now();
        Ok(Self {
            floor,
            sites,
            board,
            head_start_ends: Some(now + HEAD_START),
            idle_since: now,
            has_ended_by_itself: false,
        })
    }

    pub fn hints(&self) -> Arc<Hints> {
        self.floor.intake.hints()
    }

    pub fn receive(&mut self, report: Report) {
        finish::receive(&mut self.floor, report);
    }

    /// Does what can be done now. Gives the time of the next round, if no event comes first; `None` to exit.
    pub fn round(&mut self) -> Option<Instant> {
        let now = Instant::now();
        // Whatever goes wrong in it comes up again in the first full round.
        if let Some(end) = self.head_start_ends.take().filter(|&end| now < end && self.recover().unwrap_or(false)) {
            return Some(*self.head_start_ends.insert(end));
        }
        if !self.floor.is_idle() {
            self.idle_since = now;
        } else if now > self.idle_since + WORLD_STAYS_OPEN {
            self.floor.last_world.close();
        }
        // Exiting rests on a full look, never on events alone.
        let may_exit = self.exit_time().is_some_and(|time| time <= now);
        let mut has_more = false;
        if !self.gives_up() {
            match self.look_and_start(may_exit) {
                Ok(more) => has_more = more,
                Err(error) => self.floor.trouble.stall(&error.to_string()),
            }
        }
        self.floor.settler.begin_batch(&self.floor.settings);
        if self.board.update(&self.floor.flights, &self.floor.trouble) {
            self.notice_cancellations();
        }
        if (may_exit && self.exit_time().is_some_and(|time| time <= now)) || (self.gives_up() && !self.floor.is_busy())
        {
            self.has_ended_by_itself = true;
            return None;
        }
        let wake_times = [
            has_more.then_some(now),
            self.floor.intake.backlog.next_wake(),
            self.floor.parking.next_turn(now),
            self.floor.trouble.paused_until().filter(|&time| time > now),
            self.board.next_update(),
            self.exit_time(),
        ];
        let wake_times = wake_times.into_iter().flatten().filter(|&time| time > now || !self.gives_up());
        Some(wake_times.chain((!self.gives_up()).then(|| self.floor.intake.next_rescan())).min().unwrap_or(now))
    }

    /// Gives whether recovered jobs are under way.
    fn recover(&mut self) -> io::Result<bool> {
        let floor = &mut self.floor;
        let Some(inbox) = floor.intake.open(&floor.settings)? else { return Ok(false) };
        if inbox.has_claims_besides(self.sites.home_name())? {
            Starter { site: self.sites.open(&floor.settings, &inbox)?, floor }.start_jobs()?;
        }
        floor.settler.begin_batch(&floor.settings);
        Ok(floor.is_busy())
    }

    /// Gives whether there is more to start at once.
    fn look_and_start(&mut self, must_rescan: bool) -> io::Result<bool> {
        let floor = &mut self.floor;
        let is_rescan = floor.intake.look(&floor.settings, &mut floor.trouble, must_rescan)?;
        if is_rescan {
            floor.settler.retry_stuck();
            floor.trouble.forget_old();
        }
        let Some(inbox) = floor.intake.inbox().cloned() else { return Ok(false) };
        if is_rescan {
            self.board.register(&inbox);
        }
        if floor.trouble.paused_until().is_some_and(|time| Instant::now() < time)
            || (next_step(floor).is_none() && !(is_rescan && inbox.has_claims_besides(self.sites.home_name())?))
        {
            return Ok(false);
        }
        Starter { site: self.sites.open(&floor.settings, &inbox)?, floor }.start_jobs()
    }

    fn notice_cancellations(&mut self) {
        self.floor.flights.stop_cancelled();
        while let Some(parked) = self.floor.parking.first_cancelled().and_then(|index| self.floor.parking.take(index)) {
            self.floor.drop_cancelled(parked.held, parked.ticket);
        }
    }

    /// A drain does not wait for the machine.
    fn gives_up(&self) -> bool {
        self.floor.settings.until == Until::Drained && self.floor.trouble.has_stalled()
    }

    /// `None` while there is work.
    fn exit_time(&self) -> Option<Instant> {
        // A dead worker's claims may be waiting for the end of a pause.
        let since = self.floor.trouble.paused_until().map_or(self.idle_since, |time| time.max(self.idle_since));
        match self.floor.settings.until {
            _ if !self.floor.is_idle() => None,
            Until::Idle(patience) => patience.map(|patience| since + patience),
            Until::Drained => Some(since),
        }
    }

    pub fn stop(&mut self) {
        if self.floor.is_busy() {
            info!("Stopping; unfinished jobs go back to the inbox");
        }
        self.floor.flights.stop_all();
    }

    /// After [`Self::stop`]. Gives whether another thread still has a report to make.
    pub fn wind_down(&mut self) -> bool {
        self.floor.settler.begin_batch(&self.floor.settings);
        self.floor.is_busy()
    }

    /// Gives whether the worker did all that it was asked.
    pub fn close(mut self) -> bool {
        // A claim that stays behind loses its lock, so the home must no longer be vouched for.
        drop(self.sites);
        finish::give_back_all(&mut self.floor);
        self.floor.settings.job_log.flush();
        self.floor.settings.until != Until::Drained || (self.has_ended_by_itself && !self.floor.trouble.has_had_any())
    }
}
