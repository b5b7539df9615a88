//! Claims that wait to run: a dead worker's, and those that could not go back to the inbox. They go before all others.

use super::lanes::Profile;
use crate::store::{Claim, IdLock, Identity, Time};
use std::collections::{HashSet, VecDeque};
use std::time::Instant;

/// A claimed job.
pub struct Held {
    pub claim: Claim,
    pub bytes: Vec<u8>,
    /// The destinations that already have its output.
    pub delivered: Vec<Identity>,
}

/// What scheduling keeps of a job from its claim until it is filed or back in the inbox.
pub struct Ticket {
    pub profile: Profile,
    pub arrival: Time,
    pub id_lock: Option<IdLock>,
}

pub struct Parked {
    pub held: Held,
    pub ticket: Ticket,
    pub since: Instant,
    pub turn: Turn,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Turn {
    At(Instant),
    /// A drain has given up on it.
    Never,
}

#[derive(Default)]
pub struct Parking(VecDeque<Parked>);

impl Parking {
    pub fn is_idle(&self) -> bool {
        self.0.iter().all(|parked| parked.turn == Turn::Never)
    }

    pub fn push(&mut self, parked: Parked) {
        self.0.push_back(parked);
    }

    /// For a job that has had its turn before, and so comes before the others of its id.
    pub fn push_front(&mut self, parked: Parked) {
        self.0.push_front(parked);
    }

    pub fn take(&mut self, index: usize) -> Option<Parked> {
        self.0.remove(index)
    }

    pub fn take_all(&mut self) -> VecDeque<Parked> {
        std::mem::take(&mut self.0)
    }

    /// Those whose time has come and who are the first of their id, unless they are `is_blocked`.
    pub fn candidates(&self, is_blocked: impl Fn(&Parked) -> bool) -> Vec<(usize, &Profile)> {
        let (now, mut ids) = (Instant::now(), HashSet::new());
        let mut ready = Vec::new();
        for (index, parked) in self.0.iter().enumerate() {
            let is_first = parked.ticket.profile.id.as_ref().is_none_or(|id| ids.insert(id));
            if is_first && matches!(parked.turn, Turn::At(time) if time <= now) && !is_blocked(parked) {
                ready.push((index, &parked.ticket.profile));
            }
        }
        ready
    }

    pub fn next_turn(&self, now: Instant) -> Option<Instant> {
        let time = |parked: &Parked| if let Turn::At(time) = parked.turn { Some(time) } else { None };
        self.0.iter().filter_map(time).filter(|&time| time > now).min()
    }

    pub fn first_cancelled(&self) -> Option<usize> {
        self.0.iter().position(|parked| parked.held.claim.is_cancelled())
    }

    /// Gives up on the jobs that wait behind one that has been given up on.
    pub fn abandon(&mut self, id: Option<&String>) {
        let later = self.0.iter_mut().filter(|parked| id.is_some() && parked.ticket.profile.id.as_ref() == id);
        later.for_each(|parked| parked.turn = Turn::Never);
    }
}
