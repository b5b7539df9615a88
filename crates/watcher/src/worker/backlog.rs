//! The jobs in the inbox, oldest first. Every change takes logarithmic time, whatever the jobs are waiting for.
//!
//! A job is unread, or has a profile. It is ready if it has a profile, no timer, and is the oldest of a `job_id` that
//! is not running.

use super::lanes::{LANE_COUNT, Profile};
use crate::store::Stamp;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::ffi::OsStr;
use std::sync::Arc;
use std::time::Instant;

/// Sorts by time of modification, then by name.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    modified: i64,
    pub name: Arc<OsStr>,
}

pub struct Entry {
    pub stamp: Stamp,
    pub unchanged_since: Instant,
    pub profile: Option<Box<Profile>>,
    wake_at: Option<Instant>,
}

#[derive(Default)]
pub struct Backlog {
    entries: HashMap<Arc<OsStr>, Entry>,
    unread: BTreeSet<Key>,
    ready: [BTreeSet<Key>; LANE_COUNT],
    timers: BTreeSet<(Instant, Key)>,
    keys_of_id: HashMap<String, BTreeSet<Key>>,
    running_ids: HashSet<String>,
}

impl Backlog {
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn get(&self, name: &OsStr) -> Option<&Entry> {
        self.entries.get(name)
    }

    /// Notes what is in the inbox under a name now. A file that has changed is unread again.
    pub fn observe(&mut self, name: &OsStr, stamp: Option<Stamp>) {
        if self.get(name).map(|entry| entry.stamp) != stamp {
            self.remove(name);
            if let Some(stamp) = stamp {
                self.insert(name, Entry { stamp, unchanged_since: Instant::now(), profile: None, wake_at: None });
            }
        }
    }

    pub fn set_profile(&mut self, name: &OsStr, profile: Profile) {
        self.change(name, |entry| entry.profile = Some(profile.into()));
    }

    /// Sets a job aside. Later ones with its `job_id` still wait behind it.
    pub fn delay(&mut self, name: &OsStr, until: Instant) {
        self.change(name, |entry| entry.wake_at = Some(until));
    }

    /// Ends the delays that are over, and gives the time at which the next one ends.
    pub fn wake(&mut self, now: Instant) -> Option<Instant> {
        while let Some((time, key)) = self.timers.first().cloned() {
            if time > now {
                return Some(time);
            }
            self.change(&key.name, |entry| entry.wake_at = None);
        }
        None
    }

    pub fn oldest_unread(&self) -> Option<&Key> {
        self.unread.first()
    }

    pub fn has_ready(&self, lane: usize) -> bool {
        !self.ready[lane].is_empty()
    }

    /// Each lane's oldest ready job, oldest first.
    pub fn candidates(&self) -> Vec<(&Key, &Profile)> {
        let with_profile = |key| Some((key, self.get(&Key::clone(key).name)?.profile.as_deref()?));
        let mut candidates: Vec<_> = self.ready.iter().filter_map(BTreeSet::first).filter_map(with_profile).collect();
        candidates.sort_by_key(|(key, _)| *key);
        candidates
    }

    pub fn set_running(&mut self, id: &str, is_running: bool) {
        self.change_id(id, |backlog| {
            if is_running {
                backlog.running_ids.insert(id.into())
            } else {
                backlog.running_ids.remove(id)
            };
        });
    }

    /// Forgets every job, and frees the memory that a long backlog took.
    pub fn clear(&mut self) {
        *self = Self { running_ids: std::mem::take(&mut self.running_ids), ..Self::default() };
    }

    pub fn remove(&mut self, name: &OsStr) -> Option<Entry> {
        let (name, entry) = (self.entries.get_key_value(name)?.0.clone(), self.get(name)?);
        let key = Key { modified: entry.stamp.modified, name };
        let (profile, wake_at) = (entry.profile.clone(), entry.wake_at);
        if let Some(time) = wake_at {
            self.timers.remove(&(time, key.clone()));
        }
        match profile.as_deref() {
            None => drop(self.unread.remove(&key)),
            Some(Profile { id: None, lane, .. }) => drop(self.ready[*lane].remove(&key)),
            Some(Profile { id: Some(id), .. }) => self.change_id(id, |backlog| {
                if backlog.keys_of_id.get_mut(id).is_some_and(|keys| keys.remove(&key) && keys.is_empty()) {
                    backlog.keys_of_id.remove(id);
                }
            }),
        }
        self.entries.remove(&key.name)
    }

    fn insert(&mut self, name: &OsStr, entry: Entry) {
        let key = Key { modified: entry.stamp.modified, name: name.into() };
        let (profile, wake_at) = (entry.profile.clone(), entry.wake_at);
        self.entries.insert(key.name.clone(), entry);
        self.timers.extend(wake_at.map(|time| (time, key.clone())));
        match profile.as_deref() {
            Some(Profile { id: Some(id), .. }) => {
                self.change_id(id, |backlog| backlog.keys_of_id.entry(id.clone()).or_default().extend([key]));
            }
            _ if wake_at.is_some() => {}
            Some(Profile { lane, .. }) => drop(self.ready[*lane].insert(key)),
            None => drop(self.unread.insert(key)),
        }
    }

    fn change(&mut self, name: &OsStr, change: impl FnOnce(&mut Entry)) {
        if let Some(mut entry) = self.remove(name) {
            change(&mut entry);
            self.insert(name, entry);
        }
    }

    /// Makes a change that may give an id another ready job, or none.
    fn change_id(&mut self, id: &str, change: impl FnOnce(&mut Self)) {
        if let Some((lane, key)) = self.ready_job_of(id) {
            self.ready[lane].remove(&key);
        }
        change(self);
        if let Some((lane, key)) = self.ready_job_of(id) {
            self.ready[lane].insert(key);
        }
    }

    fn ready_job_of(&self, id: &str) -> Option<(usize, Key)> {
        let key = self.keys_of_id.get(id)?.first().filter(|_| !self.running_ids.contains(id))?;
        let entry = self.get(&key.name).filter(|entry| entry.wake_at.is_none())?;
        Some((entry.profile.as_ref()?.lane, key.clone()))
    }
}
