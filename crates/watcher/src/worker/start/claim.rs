//! Starts a job from the inbox.

use super::{POLL_INTERVAL, Starter};
use crate::store::{Claim, IdLock, Return, SECOND, Sighting, Time, name_at, now, unvouched_claims};
use crate::worker::examine::Reading;
use crate::worker::parking::{Held, Ticket};
use crate::worker::site::Lodging;
use crate::worker::trouble::Hold;
use heightmap_engine::{Job, ReadOptions};
use std::ffi::OsStr;
use std::io::{self, ErrorKind};
use std::time::{Duration, Instant};

/// A job file whose date is further than this from its arrival is redated, since `prune` goes by that date.
const MOST_DATE_ERROR: Time = 60 * SECOND;

/// A job's right to go next among those of its id.
enum Right {
    Won(Option<IdLock>),
    AskAgainIn(Duration),
    Withheld(Hold),
}

impl Starter<'_> {
    /// Brings the backlog up to date with a file. Gives the reading if it is what the backlog had.
    pub(super) fn read(&mut self, place: &OsStr) -> Option<Reading> {
        let inbox = self.site.inbox.clone();
        let read = self.floor.intake.observe(&inbox, place).and_then(|()| self.examine(&inbox.folder, place));
        let reading = read.inspect_err(|error| self.floor.hold_in_inbox(place, &Hold::until_mended(error.to_string())));
        let backlog = &mut self.floor.intake.backlog;
        let Some(reading) = reading.ok()? else { return backlog.remove(place).and(None) };
        let entry = backlog.get(place).filter(|entry| entry.stamp == reading.stamp)?;
        if entry.profile.as_deref() == Some(&reading.profile) {
            return Some(reading);
        }
        backlog.set_profile(place, reading.profile);
        None
    }

    pub(super) fn claim(&mut self, place: &OsStr) -> io::Result<()> {
        let Some(entry) = self.floor.intake.backlog.get(place) else { return Ok(()) };
        let (stamp, arrival, since) = (entry.stamp, entry.arrival, entry.unchanged_since);
        let id = entry.profile.as_ref().and_then(|profile| profile.id.clone());
        if self.floor.trouble.is_abandoned(id.as_ref()) {
            self.floor.intake.abandon(place);
            return Ok(());
        }
        let id_lock = match self.take_turn(place, id.as_ref(), stamp.modified, arrival)? {
            Right::Won(id_lock) => id_lock,
            Right::AskAgainIn(delay) => return self.look_again(place, delay),
            Right::Withheld(hold) => {
                self.floor.hold_in_inbox(place, &hold);
                return Ok(());
            }
        };
        let Some(reading) = self.read(place) else { return Ok(()) };
        if let Some(hold) = self.hold_for(name_at(place), &reading, since) {
            self.floor.hold_in_inbox(place, &hold);
            return Ok(());
        }
        let claim = match self.site.lodging.home.claim(&self.site.inbox, place) {
            Ok(claim) => claim,
            Err(error) if error.kind() == ErrorKind::AlreadyExists => return self.look_again(place, POLL_INTERVAL),
            Err(error) => {
                let reason = format!("Cannot claim {}, so it stays in the inbox: {error}", name_at(place).display());
                self.floor.hold_in_inbox(place, &Hold::until_mended(reason));
                return Ok(());
            }
        };
        self.floor.intake.backlog.remove(place);
        if let Some(claim) = claim {
            self.launch_if_as_read(claim, reading, arrival, id_lock);
        }
        Ok(())
    }

    fn take_turn(&mut self, place: &OsStr, id: Option<&String>, modified: Time, arrival: Time) -> io::Result<Right> {
        let locks = &self.site.lodging.id_locks;
        if !self.floor.settings.reserved.contains(&modified) && locks.is_reserved(modified)? {
            return Ok(Right::AskAgainIn(5 * POLL_INTERVAL));
        }
        let Some(id_lock) = self.lock(id)?.filter(|_| !self.floor.flights.has_name(name_at(place))) else {
            return Ok(Right::AskAgainIn(POLL_INTERVAL));
        };
        if let Some(earlier) = id.map_or(Ok(None), |id| self.claim_without_lock(id))? {
            return Ok(match earlier.shelf.check_writable() {
                Err(error) if !earlier.has_live_worker => Right::Withheld(Hold::until_mended(format!(
                    "an earlier job with its job_id is out of reach: {error}"
                ))),
                _ => Right::AskAgainIn(POLL_INTERVAL),
            });
        }
        if let Some(mut earlier) = id.and_then(|id| Return::of(id, locks)).filter(|returned| returned.name != place)
            && earlier.is_waiting(&self.site.inbox)?
        {
            earlier.arrival = earlier.arrival.min(arrival - 1);
            self.floor.intake.restore_turn(&self.site.inbox, &earlier)?;
            return Ok(Right::AskAgainIn(POLL_INTERVAL));
        }
        Ok(Right::Won(id_lock))
    }

    /// There is one from a worker's death until another has taken over its claims.
    fn claim_without_lock(&self, id: &str) -> io::Result<Option<Sighting>> {
        let Lodging { home, id_locks, read_options, .. } = &self.site.lodging;
        let has_id = |claim: &Sighting| {
            let options = ReadOptions::clone(read_options).for_file(claim.name.as_ref());
            claim.shelf.read_job(&claim.name).is_ok_and(|bytes| Job::id_of(&bytes, &options).as_deref() == Some(id))
        };
        Ok(unvouched_claims(&self.site.inbox, id_locks, home)?.into_iter().find(has_id))
    }

    /// A producer may have replaced the file between the reading and the claim.
    fn launch_if_as_read(&mut self, claim: Claim, reading: Reading, arrival: Time, id_lock: Option<IdLock>) {
        let Reading { stamp, bytes, profile, .. } = &reading;
        let is_as_read = claim.shelf.stamp(&claim.name).is_ok_and(|claimed| claimed == Some(*stamp))
            && (bytes.is_empty() || claim.shelf.read_job(&claim.name).is_ok_and(|claimed| claimed == *bytes));
        let ticket = self.floor.issue(Ticket { profile: profile.clone(), arrival, id_lock });
        if !is_as_read {
            let held = Held { claim, bytes: Vec::new(), delivered: Vec::new() };
            return self.floor.give_back(held, Ticket { arrival: now(), ..ticket }, None);
        }
        profile.id.iter().for_each(|id| Return::forget(id, &self.site.lodging.id_locks));
        // A reservation goes by the date, and a job that went back has been looked at before.
        let keeps_date = self.floor.settings.reserved.contains(&stamp.modified) || arrival != stamp.changed;
        if stamp.is_regular && !keeps_date && stamp.modified.abs_diff(arrival) > MOST_DATE_ERROR as u64 {
            let _ = claim.redate(arrival);
        }
        self.launch(claim, Vec::new(), ticket, reading);
    }

    fn look_again(&mut self, place: &OsStr, after: Duration) -> io::Result<()> {
        self.floor.intake.backlog.delay(place, Instant::now() + after);
        self.floor.intake.observe(&self.site.inbox, place)
    }
}
