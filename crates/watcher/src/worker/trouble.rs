//! Why jobs wait. The log says each reason once, and again only now and then.

use crate::console::one_line;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::ffi::{OsStr, OsString};
use std::path::PathBuf;
use std::time::{Duration, Instant};
use tracing::{error, info};

const PAUSE: Duration = Duration::from_secs(1);
const REMINDER_INTERVAL: Duration = Duration::from_secs(600);
/// A reason is shown for this long past the next try, which renews it.
const LINGER: Duration = Duration::from_millis(2500);
const MOST_SHOWN_REASONS: usize = 100;

/// Why one job cannot run yet.
#[derive(Clone)]
pub struct Hold {
    pub reason: String,
    pub retry_in: Duration,
    /// Otherwise it ends by itself, as a copy does.
    pub needs_mending: bool,
}

impl Hold {
    pub fn until_mended(reason: impl Into<String>) -> Self {
        Self { reason: reason.into(), retry_in: Duration::from_secs(3), needs_mending: true }
    }

    pub fn briefly(reason: impl Into<String>) -> Self {
        Self { reason: reason.into(), retry_in: Duration::from_millis(500), needs_mending: false }
    }
}

/// A job has filled a disk. Until there is more room, running it again would only waste its work.
struct Shortage {
    folder: PathBuf,
    room: [u64; 2],
    reason: String,
    /// Then it tries anyway, since the room may have been taken only for a moment.
    until: Instant,
}

#[derive(Default)]
pub struct Trouble {
    /// Of all jobs, and the end of the pause that it caused.
    general: Option<(String, Instant)>,
    /// With the time until which each is shown.
    of_jobs: HashMap<OsString, (String, Instant)>,
    shortages: HashMap<OsString, Shortage>,
    logged: HashMap<String, Instant>,
    /// Those that a drain has given up on. Later jobs of theirs must not overtake.
    abandoned_ids: HashSet<String>,
    has_let_a_job_down: bool,
}

impl Trouble {
    /// The machine is at fault, and all jobs wait.
    pub fn stall(&mut self, reason: &str) {
        // File names differ from one try to the next; the cause comes last.
        if self.is_news(reason.rsplit(": ").next().unwrap_or(reason)) {
            error!(
                "Jobs are waiting for the machine, and go on by themselves once this is mended: {}",
                one_line(reason)
            );
        }
        self.general = Some((reason.into(), Instant::now() + PAUSE));
    }

    pub fn resume(&mut self) {
        if self.general.take().is_some() {
            self.logged.clear();
            info!("Work has resumed");
        }
    }

    pub fn has_stalled(&self) -> bool {
        self.general.is_some()
    }

    pub fn paused_until(&self) -> Option<Instant> {
        self.general.as_ref().map(|(_, time)| *time)
    }

    pub fn hold(&mut self, name: &OsStr, hold: &Hold) {
        // Most brief holds are over by the second look, and not worth a line.
        let is_worth_a_line = hold.needs_mending || self.of_jobs.contains_key(name);
        match (is_worth_a_line && self.is_news(&hold.reason), hold.needs_mending) {
            (true, true) => {
                error!("{} is waiting, and goes on once this is mended: {}", one_line(name), one_line(&hold.reason))
            }
            (true, false) => info!("{} is waiting: {}", one_line(name), one_line(&hold.reason)),
            (false, _) => {}
        }
        self.of_jobs.insert(name.into(), (hold.reason.clone(), Instant::now() + hold.retry_in + LINGER));
    }

    /// Some job is stuck where this worker cannot get at it.
    pub fn note_obstacle(&mut self, reason: &str) {
        if self.is_news(reason) {
            error!("{}", one_line(reason));
        }
        self.let_down();
    }

    pub fn abandon(&mut self, id: Option<&String>) {
        self.abandoned_ids.extend(id.cloned());
        self.let_down();
    }

    pub fn is_abandoned(&self, id: Option<&String>) -> bool {
        id.is_some_and(|id| self.abandoned_ids.contains(id))
    }

    pub fn let_down(&mut self) {
        self.has_let_a_job_down = true;
    }

    pub fn has_had_any(&self) -> bool {
        self.has_let_a_job_down || self.has_stalled()
    }

    pub fn note_shortage(&mut self, name: &OsStr, folder: PathBuf, reason: &str, patience: Duration) {
        let (room, until) = (room_in(&folder), Instant::now() + patience);
        self.shortages.insert(name.into(), Shortage { folder, room, reason: reason.into(), until });
    }

    pub fn shortage_of(&self, name: &OsStr) -> Option<Hold> {
        let shortage = self.shortages.get(name).filter(|shortage| Instant::now() < shortage.until)?;
        let has_grown = room_in(&shortage.folder).iter().zip(shortage.room).any(|(&now, then)| now > then);
        (!has_grown).then(|| Hold::until_mended(&shortage.reason))
    }

    pub fn forget(&mut self, name: &OsStr) {
        self.of_jobs.remove(name);
        self.shortages.remove(name);
    }

    pub fn forget_old(&mut self) {
        let now = Instant::now();
        self.of_jobs.retain(|_, (_, until)| now < *until);
        self.shortages.retain(|_, shortage| now < shortage.until);
        self.logged.retain(|_, time| now < *time + REMINDER_INTERVAL);
    }

    /// Why all jobs wait, if they do.
    pub fn general_reason(&self) -> Option<String> {
        self.general.clone().filter(|(_, until)| Instant::now() < *until + LINGER).map(|(reason, _)| reason)
    }

    pub fn reasons_of_jobs(&self) -> BTreeMap<String, String> {
        let reasons = self.of_jobs.iter().take(MOST_SHOWN_REASONS);
        reasons.map(|(name, (reason, _))| (name.to_string_lossy().into(), reason.clone())).collect()
    }

    fn is_news(&mut self, cause: &str) -> bool {
        !self.logged.contains_key(cause) && self.logged.insert(cause.into(), Instant::now()).is_none()
    }
}

/// Free blocks and free inodes.
fn room_in(folder: &std::path::Path) -> [u64; 2] {
    rustix::fs::statvfs(folder).map_or([u64::MAX; 2], |disk| [disk.f_bavail, disk.f_favail])
}
