//! Keeps the backlog true to the inbox, even one that has been replaced.

use super::backlog::Backlog;
use super::trouble::Trouble;
use super::watch::{Hints, Watch};
use super::{Settings, Until};
use crate::store::{Identity, Inbox, Return, Root, name_at};
use std::collections::HashSet;
use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

const RESCAN_INTERVAL: Duration = Duration::from_secs(2);
/// A huge inbox is rescanned less often, so that rescans never take more than a fiftieth of the time.
const RESCAN_REST_FACTOR: u32 = 50;
const LONG_BACKLOG: usize = 1000;

pub struct Intake {
    pub backlog: Backlog,
    watch: Watch,
    inbox: Option<Arc<Inbox>>,
    root_identity: Option<Identity>,
    inbox_missing_since: Option<Instant>,
    next_rescan: Instant,
    /// Those whose job is in the backlog, or was.
    known_slots: HashSet<PathBuf>,
    /// No event tells of a new slot, so they are listed before any job that may be later than one can start.
    are_slots_stale: bool,
    /// What a drain has given up on, or it would never end.
    abandoned: HashSet<OsString>,
}

impl Intake {
    pub fn new(root: &Root) -> Self {
        Self {
            backlog: Backlog::default(),
            watch: Watch::default(),
            inbox: None,
            root_identity: root.identity().ok(),
            inbox_missing_since: None,
            next_rescan: Instant::now(),
            known_slots: HashSet::new(),
            are_slots_stale: true,
            abandoned: HashSet::new(),
        }
    }

    pub fn hints(&self) -> Arc<Hints> {
        self.watch.hints()
    }

    pub fn inbox(&self) -> Option<&Arc<Inbox>> {
        self.inbox.as_ref()
    }

    pub fn next_rescan(&self) -> Instant {
        self.next_rescan
    }

    /// Takes in the events, and rescans if that is due or `must_rescan`. Gives whether it has rescanned.
    pub fn look(&mut self, settings: &Settings, trouble: &mut Trouble, must_rescan: bool) -> io::Result<bool> {
        let (now, changes) = (Instant::now(), self.watch.take_changes());
        self.backlog.wake(now);
        let is_rescan = must_rescan || changes.needs_rescan || now >= self.next_rescan;
        if is_rescan {
            self.next_rescan = now + RESCAN_INTERVAL;
            self.rescan(settings)?;
            self.next_rescan = self.next_rescan.max(now + now.elapsed() * RESCAN_REST_FACTOR);
        }
        if let Some(inbox) = self.inbox.clone() {
            changes.names.iter().try_for_each(|name| self.observe(&inbox, name))?;
            if is_rescan || self.are_slots_stale || self.backlog.is_empty() {
                self.list_slots(&inbox, trouble)?;
            }
        }
        Ok(is_rescan)
    }

    pub fn observe(&mut self, inbox: &Inbox, place: &OsStr) -> io::Result<()> {
        if !self.abandoned.contains(place) {
            self.are_slots_stale |= self.backlog.observe(place, inbox.folder.stamp(place)?);
        }
        Ok(())
    }

    pub fn are_slots_stale(&self) -> bool {
        self.are_slots_stale
    }

    pub fn restore_turn(&mut self, inbox: &Inbox, returned: &Return) -> io::Result<()> {
        if returned.is_waiting(inbox)? {
            self.observe(inbox, &returned.name)?;
            self.backlog.set_arrival(&returned.name, returned.arrival);
        }
        Ok(())
    }

    pub fn abandon(&mut self, place: &OsStr) {
        self.backlog.remove(place);
        self.abandoned.insert(place.into());
    }

    /// Opens the inbox if need be, without listing it. `None` while it is missing.
    pub fn open(&mut self, settings: &Settings) -> io::Result<Option<Arc<Inbox>>> {
        if !self.inbox.as_ref().is_some_and(|inbox| inbox.folder.is_in_place()) {
            self.open_anew(settings)?;
        }
        Ok(self.inbox.clone())
    }

    fn rescan(&mut self, settings: &Settings) -> io::Result<()> {
        if self.backlog.is_empty() {
            self.forget_all();
        }
        self.open(settings)?.map_or(Ok(()), |inbox| self.list_names(&inbox))
    }

    fn list_names(&mut self, inbox: &Inbox) -> io::Result<()> {
        for name in inbox.folder.job_names()? {
            if self.backlog.get(&name).is_none() {
                self.observe(inbox, &name)?;
            }
        }
        Ok(())
    }

    fn forget_all(&mut self) {
        self.backlog.clear();
        self.known_slots = HashSet::new();
    }

    fn list_slots(&mut self, inbox: &Inbox, trouble: &mut Trouble) -> io::Result<()> {
        let mut slots: HashSet<_> = inbox.slots()?.into_iter().collect();
        let (new, mut has_found): (Vec<_>, _) = (slots.difference(&self.known_slots).cloned().collect(), false);
        for slot in new {
            match self.observe_slot(inbox, &slot) {
                Ok(true) => {
                    has_found = true;
                    continue;
                }
                Ok(false) => inbox.remove_if_abandoned(&slot),
                Err(error) => trouble.note_obstacle(&format!("A waiting job is out of reach: {error}")),
            }
            slots.remove(&slot);
        }
        (self.known_slots, self.are_slots_stale) = (slots, false);
        // The events of earlier jobs may still be on their way. Behind a long backlog they have time to arrive.
        if has_found && self.backlog.len() < LONG_BACKLOG { self.list_names(inbox) } else { Ok(()) }
    }

    /// Gives whether it holds a job.
    fn observe_slot(&mut self, inbox: &Inbox, slot: &Path) -> io::Result<bool> {
        let Some(place) = inbox.place_in(slot)? else { return Ok(false) };
        self.observe(inbox, name_at(&place))?;
        self.observe(inbox, &place).map(|()| true)
    }

    fn open_anew(&mut self, Settings { root, until, .. }: &Settings) -> io::Result<()> {
        self.inbox = None;
        self.forget_all();
        if !root.inbox_path().exists() && *until != Until::Drained {
            // Whoever took it away may be about to put another in its place, and would trip over ours.
            if self.inbox_missing_since.get_or_insert_with(Instant::now).elapsed() < RESCAN_INTERVAL {
                self.next_rescan = Instant::now() + RESCAN_INTERVAL / 10;
                return Ok(());
            }
            root.create_inbox()?;
        }
        // A root that was made again is set up as at the start. In the same root, a missing outbox is waited for.
        let identity = Some(root.identity()?);
        if identity != self.root_identity {
            Root::create(root.path())?;
        }
        let inbox = Arc::new(Inbox::open(root)?);
        self.watch.restart(inbox.folder.path());
        Return::all(&inbox)?.iter().try_for_each(|returned| self.restore_turn(&inbox, returned))?;
        (self.inbox, self.root_identity, self.inbox_missing_since) = (Some(inbox), identity, None);
        Ok(())
    }
}
