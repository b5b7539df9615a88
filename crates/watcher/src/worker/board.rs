//! Tells `status` and other workers what this one is doing.

use super::Settings;
use super::flights::Flights;
use super::trouble::Trouble;
use crate::store::{Inbox, Presence, WorkerState, now};
use std::path::PathBuf;
use std::time::{Duration, Instant};

const INTERVAL: Duration = Duration::from_millis(200);

pub struct Board {
    presence: Option<Presence>,
    log_root: Option<PathBuf>,
    state: WorkerState,
    is_published: bool,
    next_update: Instant,
    may_be_stale: bool,
}

impl Board {
    pub fn new(settings: &Settings, threads: usize) -> Self {
        let state = WorkerState {
            host: nix::unistd::gethostname().unwrap_or_default().to_string_lossy().into(),
            pid: std::process::id(),
            started: now(),
            threads,
            memory_limit: settings.memory_limit.0,
            ..WorkerState::default()
        };
        let log_root = settings.habits.log_root.clone();
        let mut board = Self {
            presence: None,
            log_root,
            state,
            is_published: false,
            next_update: Instant::now(),
            may_be_stale: false,
        };
        Inbox::open(&settings.root).iter().for_each(|inbox| board.register(inbox));
        board
    }

    /// Anew, if the inbox has been replaced. A worker that cannot register still works.
    pub fn register(&mut self, inbox: &Inbox) {
        if !self.presence.as_ref().is_some_and(Presence::is_in_place) {
            self.presence = Presence::register(inbox).ok();
            self.publish();
            let _ = self.log_root.as_ref().map(|folder| inbox.note_log_root(folder));
        }
    }

    /// Does nothing if the last update is recent. Gives whether it has looked.
    pub fn update(&mut self, flights: &Flights, trouble: &Trouble) -> bool {
        let now = Instant::now();
        self.may_be_stale = now < self.next_update || flights.len() > 0;
        if now < self.next_update {
            return false;
        }
        self.next_update = now + INTERVAL;
        let (trouble, waiting, running) = (trouble.general_reason(), trouble.reasons_of_jobs(), flights.describe());
        let state = WorkerState { trouble, waiting, running, ..self.state.clone() };
        if state != self.state || !self.is_published {
            self.state = state;
            self.publish();
        }
        true
    }

    pub fn next_update(&self) -> Option<Instant> {
        self.may_be_stale.then_some(self.next_update)
    }

    fn publish(&mut self) {
        self.is_published = self.presence.as_ref().is_some_and(|presence| presence.publish(&self.state).is_ok());
    }
}
