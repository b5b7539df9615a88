//! The parts that hold jobs, and the moves between them that both `start` and `finish` make.

use super::examine::Examiner;
use super::flights::{Flight, Flights};
use super::intake::Intake;
use super::parking::{Held, Parked, Parking, Ticket, Turn};
use super::settler::Settler;
use super::trouble::{Hold, Trouble};
use super::{Settings, Until};
use crate::console::one_line;
use crate::last_world::LastWorld;
use crate::store::{Inbox, Return, name_at};
use std::ffi::OsStr;
use std::io;
use std::time::Instant;
use tracing::info;

pub struct Floor {
    pub settings: Settings,
    pub intake: Intake,
    pub parking: Parking,
    pub flights: Flights,
    pub settler: Settler,
    pub trouble: Trouble,
    pub examiner: Examiner,
    pub last_world: LastWorld,
}

impl Floor {
    pub fn is_idle(&self) -> bool {
        self.intake.backlog.is_empty() && self.flights.len() == 0 && self.parking.is_idle()
    }

    /// Whether another thread still has a report to make.
    pub fn is_busy(&self) -> bool {
        self.flights.len() > self.settler.stuck_count()
    }

    /// From here until it is released, later jobs of its id wait.
    pub fn issue(&mut self, ticket: Ticket) -> Ticket {
        self.intake.backlog.block(ticket.profile.id.as_deref());
        ticket
    }

    pub fn release(&mut self, ticket: Ticket) {
        self.intake.backlog.unblock(ticket.profile.id.as_deref());
    }

    pub fn land(&mut self, number: u64) {
        self.flights.land(number).into_iter().for_each(|Flight { ticket, .. }| self.release(ticket));
    }

    pub fn drop_cancelled(&mut self, held: Held, ticket: Ticket) {
        info!("Job cancelled: {}", one_line(&held.claim.name));
        self.trouble.let_down();
        self.release(ticket);
        held.claim.confirm_cancellation();
    }

    /// When a job that is held up gets its next turn.
    fn turn_after(&mut self, name: &OsStr, id: Option<&String>, hold: &Hold) -> Turn {
        self.trouble.hold(name, hold);
        if !hold.needs_mending || self.settings.until != Until::Drained {
            return Turn::At(Instant::now() + hold.retry_in);
        }
        self.trouble.abandon(id);
        self.parking.abandon(id);
        Turn::Never
    }

    pub fn hold_in_inbox(&mut self, place: &OsStr, hold: &Hold) {
        let id = self.intake.backlog.get(place).and_then(|entry| entry.profile.as_ref()?.id.clone());
        match self.turn_after(name_at(place), id.as_ref(), hold) {
            Turn::At(time) => self.intake.backlog.delay(place, time),
            Turn::Never => self.intake.abandon(place),
        }
    }

    pub fn hold_in_parking(&mut self, parked: Parked, hold: &Hold) {
        let turn = self.turn_after(&parked.held.claim.name, parked.ticket.profile.id.as_ref(), hold);
        self.park(Parked { turn, ..parked });
    }

    pub fn park(&mut self, parked: Parked) {
        if parked.turn == Turn::Never {
            // Its later jobs must come up, to be given up on in their turn.
            self.intake.backlog.lift_block(parked.ticket.profile.id.as_deref());
        }
        self.parking.push_front(parked);
    }

    /// Puts a job back in the inbox, where any worker can take it. If that cannot be, it stays claimed, and is parked.
    pub fn give_back(&mut self, held: Held, ticket: Ticket, hold: Option<&Hold>) {
        if held.claim.is_cancelled() {
            return self.drop_cancelled(held, ticket);
        }
        // The inbox cannot remember that some destinations already have the output.
        if held.delivered.is_empty() && self.return_to_inbox(&held, &ticket).unwrap_or(false) {
            self.intake.backlog.set_profile(&held.claim.name, ticket.profile.clone());
            hold.inspect(|hold| self.hold_in_inbox(&held.claim.name, hold));
            return self.release(ticket);
        }
        let parked = Parked { held, ticket, since: Instant::now(), turn: Turn::At(Instant::now()) };
        match hold {
            Some(hold) => self.hold_in_parking(parked, hold),
            None => self.park(parked),
        }
    }

    fn return_to_inbox(&mut self, Held { claim, bytes, .. }: &Held, ticket: &Ticket) -> io::Result<bool> {
        let inbox = Inbox::open(&self.settings.root)?;
        let stamp = claim.shelf.stamp(&claim.name)?;
        let returned = stamp.map(|stamp| Return { name: claim.name.clone(), stamp, arrival: ticket.arrival });
        if let Some((returned, id)) = returned.as_ref().zip(ticket.profile.id.as_ref()) {
            if inbox.folder.stamp(&claim.name)?.is_some() {
                return Ok(false);
            }
            returned.note(id, &inbox)?;
        }
        let is_back = claim.give_back(&inbox, bytes)?;
        if let Some(returned) = returned {
            // Otherwise the next rescan finds it.
            let _ = self.intake.restore_turn(&inbox, &returned);
        }
        Ok(is_back)
    }
}
