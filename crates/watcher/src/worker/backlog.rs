//! The jobs in the inbox, by their places, in the order of their arrival. Every change takes logarithmic time, whatever the jobs are waiting for.
//!
//! A job is unread, or has a profile. It is ready if it has a profile, no timer, and is the oldest of a `job_id` that
//! is not blocked by a claimed job.

use super::lanes::{LANE_COUNT, Profile};
use crate::store::{SECOND, Stamp, Time};
use std::collections::{BTreeSet, HashMap};
use std::ffi::OsStr;
use std::sync::Arc;
use std::time::Instant;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    arrival: Time,
    /// Decides within one tick of the filesystem's clock.
    written: Time,
    pub place: Arc<OsStr>,
}

impl Key {
    fn of(place: Arc<OsStr>, Entry { arrival, stamp, .. }: &Entry) -> Self {
        let is_in_the_future = stamp.modified > stamp.changed.saturating_add(SECOND);
        Self { arrival: *arrival, written: if is_in_the_future { Time::MIN } else { stamp.modified }, place }
    }
}

pub struct Entry {
    pub stamp: Stamp,
    /// When it was renamed into the inbox or last written there. Its own date is whatever `cp -p` or a clock made it.
    pub arrival: Time,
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
    /// How many claimed jobs have each.
    blocked_ids: HashMap<String, usize>,
}

impl Backlog {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn get(&self, place: &OsStr) -> Option<&Entry> {
        self.entries.get(place)
    }

    /// Notes what is at a place now, and gives whether it is new. A file that has changed is unread again.
    pub fn observe(&mut self, place: &OsStr, stamp: Option<Stamp>) -> bool {
        if self.get(place).map(|entry| entry.stamp) == stamp {
            return false;
        }
        self.remove(place);
        let Some(stamp) = stamp else { return false };
        let (arrival, unchanged_since) = (stamp.changed, Instant::now());
        self.insert(place, Entry { stamp, arrival, unchanged_since, profile: None, wake_at: None });
        true
    }

    pub fn set_arrival(&mut self, place: &OsStr, arrival: Time) {
        self.change(place, |entry| entry.arrival = arrival);
    }

    pub fn set_profile(&mut self, place: &OsStr, profile: Profile) {
        self.change(place, |entry| entry.profile = Some(profile.into()));
    }

    /// Sets a job aside. Later ones with its `job_id` still wait behind it.
    pub fn delay(&mut self, place: &OsStr, until: Instant) {
        self.change(place, |entry| entry.wake_at = Some(until));
    }

    /// Ends the delays that are over.
    pub fn wake(&mut self, now: Instant) {
        while let Some((_, key)) = self.timers.first().filter(|(time, _)| *time <= now).cloned() {
            self.change(&key.place, |entry| entry.wake_at = None);
        }
    }

    pub fn next_wake(&self) -> Option<Instant> {
        self.timers.first().map(|(time, _)| *time)
    }

    pub fn oldest_unread(&self) -> Option<&Key> {
        self.unread.first()
    }

    pub fn has_ready(&self, lane: usize) -> bool {
        !self.ready[lane].is_empty()
    }

    /// Each lane's oldest ready job, oldest first.
    pub fn candidates(&self) -> Vec<(&Key, &Profile)> {
        let with_profile = |key| Some((key, self.get(&Key::clone(key).place)?.profile.as_deref()?));
        let mut candidates: Vec<_> = self.ready.iter().filter_map(BTreeSet::first).filter_map(with_profile).collect();
        candidates.sort_by_key(|(key, _)| *key);
        candidates
    }

    pub fn block(&mut self, id: Option<&str>) {
        self.change_blocks(id, |count| count + 1);
    }

    pub fn unblock(&mut self, id: Option<&str>) {
        self.change_blocks(id, |count| count.saturating_sub(1));
    }

    /// However many jobs block it.
    pub fn lift_block(&mut self, id: Option<&str>) {
        self.change_blocks(id, |_| 0);
    }

    fn change_blocks(&mut self, id: Option<&str>, change: impl FnOnce(usize) -> usize) {
        let Some(id) = id else { return };
        self.change_id(id, |backlog| {
            let count = change(backlog.blocked_ids.remove(id).unwrap_or(0));
            backlog.blocked_ids.extend((count > 0).then(|| (id.into(), count)));
        });
    }

    /// Forgets every job, and frees the memory that a long backlog took.
    pub fn clear(&mut self) {
        *self = Self { blocked_ids: std::mem::take(&mut self.blocked_ids), ..Self::default() };
    }

    pub fn remove(&mut self, place: &OsStr) -> Option<Entry> {
        let (place, entry) = (self.entries.get_key_value(place)?.0.clone(), self.get(place)?);
        let key = Key::of(place, entry);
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
        self.entries.remove(&key.place)
    }

    fn insert(&mut self, place: &OsStr, entry: Entry) {
        let key = Key::of(place.into(), &entry);
        let (profile, wake_at) = (entry.profile.clone(), entry.wake_at);
        self.entries.insert(key.place.clone(), entry);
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

    fn change(&mut self, place: &OsStr, change: impl FnOnce(&mut Entry)) {
        if let Some(mut entry) = self.remove(place) {
            change(&mut entry);
            self.insert(place, entry);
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
        let key = self.keys_of_id.get(id)?.first().filter(|_| !self.blocked_ids.contains_key(id))?;
        let entry = self.get(&key.place).filter(|entry| entry.wake_at.is_none())?;
        Some((entry.profile.as_ref()?.lane, key.clone()))
    }
}
