//! The worker's state, and one round of looking at it. `scan`, `start`, `recover` and `finish` are its steps.

use super::Until;
use super::backlog::Backlog;
use super::compute::Setback;
use super::lanes::{Lanes, Profile};
use super::watch::Watch;
use crate::arguments::WorkerArguments;
use crate::console::one_line;
use crate::store::{Claim, Home, IdLock, IdLocks, Identity, Inbox, Outcome, Part, Root, Route, Settlement};
use anyhow::{Context, Result};
use heightmap_engine::{ByteSize, Control, ReadOptions};
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::collections::{HashMap, HashSet, VecDeque};
use std::ffi::OsString;
use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};
use tokio::sync::mpsc::UnboundedSender;
use tracing::{error, info};

pub const RESCAN_INTERVAL: Duration = Duration::from_secs(2);
/// A huge inbox is rescanned less often, so that rescans never take more than a fiftieth of the time.
const RESCAN_REST_FACTOR: u32 = 50;
const PAUSE_AFTER_TROUBLE: Duration = Duration::from_secs(1);
const TROUBLE_REMINDER_INTERVAL: Duration = Duration::from_secs(600);

/// What other threads tell the scheduler.
pub enum Report {
    Computed(u64, Result<Vec<Part>, Setback>),
    Settled(Vec<(u64, Settlement, Outcome)>),
}

/// A job that is claimed and not yet filed.
pub struct Flight {
    pub name: OsString,
    pub profile: Profile,
    pub started: Instant,
    /// It comes from a dead worker, so nothing runs beside it.
    pub is_alone: bool,
    /// While it is being computed; after that, its settlement has these.
    pub computing: Option<Held>,
    pub id_lock: Option<IdLock>,
}

/// A claim, and the destinations that already have its output.
pub struct Held {
    pub claim: Claim,
    pub bytes: Vec<u8>,
    pub delivered: Vec<Identity>,
}

pub struct Scheduler {
    pub(super) root: Root,
    pub(super) destination_paths: Vec<Route>,
    pub(super) read_options: ReadOptions,
    pub(super) until: Until,
    pub(super) reports: UnboundedSender<Report>,
    pub(super) small_pool: ThreadPool,
    pub(super) control: Control,

    pub(super) watch: Watch,
    pub(super) inbox: Option<Arc<Inbox>>,
    pub(super) home: Option<(Arc<Home>, Arc<IdLocks>)>,
    pub(super) backlog: Backlog,
    /// Claims that must run, one at a time, before anything in the inbox.
    pub(super) recovered: VecDeque<(Held, Option<IdLock>)>,
    /// Names that could not be claimed, each logged once.
    pub(super) unclaimable: HashSet<OsString>,

    pub(super) lanes: Lanes,
    pub(super) flights: HashMap<u64, Flight>,
    pub(super) flight_count: u64,
    pub(super) to_settle: Vec<(u64, Settlement)>,
    /// Settlements that met trouble, to be tried again at the next rescan.
    pub(super) stuck: Vec<(u64, Settlement)>,
    pub(super) is_settling: bool,

    pub(super) has_failures: bool,
    /// What the machine's trouble is, and when it was last logged.
    pub(super) trouble: Option<(String, Instant)>,
    paused_until: Instant,
    pub(super) next_rescan: Instant,
    pub(super) inbox_missing_since: Option<Instant>,
    idle_since: Instant,
}

impl Scheduler {
    pub fn new(
        root: Root,
        arguments: &WorkerArguments,
        until: Until,
        reports: UnboundedSender<Report>,
    ) -> Result<Self> {
        let (engine, now) = (&arguments.engine, Instant::now());
        let memory_limit = engine.memory_limit.unwrap_or_else(ByteSize::default_memory_limit);
        let small_pool = ThreadPoolBuilder::new()
            .num_threads(engine.threads.unwrap_or(0).into())
            .build()
            .context("cannot start the threads")?;
        let paths = [root.outbox_path()].into_iter().chain(arguments.also_to());
        Ok(Self {
            destination_paths: paths.map(|path| Route::new(&path)).collect::<io::Result<_>>().context("--also-to")?,
            read_options: root.read_options().with_default_format(engine.format).with_memory_limit(memory_limit),
            lanes: Lanes::new(small_pool.current_num_threads(), memory_limit.0),
            root,
            until,
            reports,
            small_pool,
            control: Control::default(),
            watch: Watch::default(),
            inbox: None,
            home: None,
            backlog: Backlog::default(),
            recovered: VecDeque::new(),
            unclaimable: HashSet::new(),
            flights: HashMap::new(),
            flight_count: 0,
            to_settle: Vec::new(),
            stuck: Vec::new(),
            is_settling: false,
            has_failures: false,
            trouble: None,
            paused_until: now,
            next_rescan: now,
            inbox_missing_since: None,
            idle_since: now,
        })
    }

    /// Does what can be done now. Gives the time of the next round, if no event comes first; `None` to exit.
    pub fn round(&mut self) -> Option<Instant> {
        let now = Instant::now();
        if !self.is_idle() {
            self.idle_since = self.idle_since.max(now);
        }
        // Exiting rests on a full look, never on events alone.
        let may_exit = self.is_idle() && self.exit_time().is_some_and(|time| time <= now);
        let gives_up = |own: &Self| own.until == Until::Drained && own.trouble.is_some();

        let mut has_more = false;
        if !gives_up(self) {
            match self.look_and_start(now, may_exit) {
                Ok(more) => has_more = more,
                Err(error) => self.stall(&error.to_string()),
            }
        }
        self.begin_settling();
        if (may_exit && self.is_idle() && self.idle_since <= now) || (gives_up(self) && !self.is_busy()) {
            return None;
        }
        let wake_times = [
            has_more.then_some(now),
            self.backlog.wake(now),
            Some(self.paused_until).filter(|&time| time > now),
            self.exit_time().filter(|_| self.is_idle()),
        ];
        Some(wake_times.into_iter().flatten().fold(self.next_rescan, Instant::min))
    }

    /// Gives whether there is more to start at once.
    fn look_and_start(&mut self, now: Instant, must_rescan: bool) -> io::Result<bool> {
        let changes = self.watch.take_changes();
        let is_rescan = must_rescan || changes.needs_rescan || now >= self.next_rescan;
        if is_rescan {
            self.next_rescan = now + RESCAN_INTERVAL;
            self.to_settle.append(&mut self.stuck);
            self.rescan()?;
            self.next_rescan = self.next_rescan.max(now + now.elapsed() * RESCAN_REST_FACTOR);
        }
        let Some(inbox) = self.inbox.clone() else { return Ok(false) };
        changes.names.iter().try_for_each(|name| self.observe(&inbox, name))?;
        self.backlog.wake(now);
        if now < self.paused_until { Ok(false) } else { self.start_jobs(&inbox, is_rescan) }
    }

    /// The machine is at fault: jobs wait, and the log says why, but not again and again.
    pub(super) fn stall(&mut self, reason: &str) {
        let now = Instant::now();
        // File names differ from one try to the next; the cause comes last.
        let cause = reason.rsplit(": ").next().unwrap_or(reason);
        if !self
            .trouble
            .as_ref()
            .is_some_and(|(known, logged)| known == cause && now < *logged + TROUBLE_REMINDER_INTERVAL)
        {
            error!(
                "Jobs are waiting for the machine, and go on by themselves once this is mended: {}",
                one_line(reason)
            );
            self.trouble = Some((cause.into(), now));
        }
        self.paused_until = now + PAUSE_AFTER_TROUBLE;
        // A dead worker's claims may be waiting for this, and nothing would start the service again for them.
        self.idle_since = self.paused_until;
    }

    /// If it stays idle.
    fn exit_time(&self) -> Option<Instant> {
        match self.until {
            Until::Idle(patience) => patience.map(|patience| self.idle_since + patience),
            Until::Drained => Some(self.idle_since),
        }
    }

    fn is_idle(&self) -> bool {
        self.backlog.is_empty() && self.flights.is_empty() && self.recovered.is_empty()
    }

    /// Whether another thread still has a report to make.
    pub fn is_busy(&self) -> bool {
        self.flights.len() > self.stuck.len()
    }

    pub fn stop(&mut self) {
        if self.is_busy() {
            info!("Stopping; unfinished jobs go back to the inbox");
        }
        self.control.cancel();
    }
}
