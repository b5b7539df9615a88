//! Takes over the claims of dead workers, and starts the claims that are parked.

use super::{POLL_INTERVAL, Starter};
use crate::console::one_line;
use crate::store::{Delivery, Remains, Verdict, adopt_dead_workers};
use crate::worker::examine::{Plan, Reading};
use crate::worker::lanes::Profile;
use crate::worker::parking::{Held, Parked, Ticket, Turn};
use crate::worker::suspect::next_death;
use crate::worker::trouble::Hold;
use heightmap_engine::Job;
use std::io::{self, ErrorKind};
use std::time::{Duration, Instant};
use tracing::warn;

enum Preparation {
    Ready(Reading),
    Later(Duration),
    Hold(Hold),
    GiveBack(Hold),
}

impl Starter<'_> {
    pub(super) fn adopt(&mut self) -> io::Result<()> {
        let adoption = adopt_dead_workers(&self.floor.settings.root, &self.site.inbox, &self.site.destinations)?;
        for error in adoption.obstacles {
            self.floor.trouble.note_obstacle(&format!("The jobs of a worker that died are out of reach: {error}"));
        }
        for (claim, remains) in adoption.claims {
            warn!("Recovered job from a worker that died: {}", one_line(&claim.name));
            let bytes = claim.shelf.read_job(&claim.name).unwrap_or_default();
            // An output that is already made took its defaults from the worker that made it.
            let recipe = &claim.home.record.recipe;
            let options =
                recipe.read_options(&self.floor.settings.root).unwrap_or_default().for_file(claim.name.as_ref());
            let profile = Profile { id: Job::id_of(&bytes, &options), ..Profile::default() };
            let id_lock = self.lock(profile.id.as_ref())?.flatten();
            let ticket = self.floor.issue(Ticket { profile, arrival: 0, id_lock });
            match remains {
                Remains::Run { delivered } => {
                    let (held, now) = (Held { claim, bytes, delivered }, Instant::now());
                    self.floor.parking.push(Parked { held, ticket, since: now, turn: Turn::At(now) });
                }
                Remains::Deliver(delivery) => {
                    let applied_defaults = recipe.defaults.as_ref().and_then(|all| {
                        Job::parse_with(&bytes, &options).map_or(Some(all.clone()), |job| job.applied_defaults())
                    });
                    let delivery = Delivery { applied_defaults, ..delivery };
                    self.settle(claim, bytes, ticket, Verdict::Deliver(delivery));
                }
            }
        }
        Ok(())
    }

    pub(super) fn resume(&mut self, index: usize) {
        let Some(mut parked) = self.floor.parking.take(index) else { return };
        match self.prepare(&mut parked) {
            _ if parked.held.claim.is_cancelled() => self.floor.drop_cancelled(parked.held, parked.ticket),
            Ok(Preparation::Ready(reading)) => {
                self.launch(parked.held.claim, parked.held.delivered, parked.ticket, reading)
            }
            Ok(Preparation::Later(delay)) => {
                self.floor.park(Parked { turn: Turn::At(Instant::now() + delay), ..parked })
            }
            Ok(Preparation::Hold(hold)) => self.floor.hold_in_parking(parked, &hold),
            Ok(Preparation::GiveBack(hold)) => self.floor.give_back(parked.held, parked.ticket, Some(&hold)),
            Err(error) => self.floor.hold_in_parking(parked, &Hold::until_mended(error.to_string())),
        }
    }

    fn prepare(&mut self, Parked { held, ticket, since, .. }: &mut Parked) -> io::Result<Preparation> {
        let Some(reading) = self.examine(&held.claim.shelf, &held.claim.name)? else {
            // Someone has deleted the file, and the inbox gets its bytes.
            held.delivered.clear();
            return Ok(Preparation::GiveBack(Hold::briefly("its file was deleted while it was claimed")));
        };
        if reading.profile != ticket.profile {
            self.floor.intake.backlog.unblock(ticket.profile.id.as_deref());
            self.floor.intake.backlog.block(reading.profile.id.as_deref());
            if reading.profile.id != ticket.profile.id {
                ticket.id_lock = None;
            }
            ticket.profile = reading.profile;
            return Ok(Preparation::Later(Duration::ZERO));
        }
        if ticket.id_lock.is_none() {
            let Some(id_lock) = self.lock(ticket.profile.id.as_ref())? else {
                return Ok(Preparation::Later(POLL_INTERVAL));
            };
            ticket.id_lock = id_lock;
        }
        match self.hold_for(&held.claim.name, &reading, *since) {
            Some(hold) if matches!(reading.plan, Plan::TooLarge(..)) => return Ok(Preparation::GiveBack(hold)),
            Some(hold) => return Ok(Preparation::Hold(hold)),
            None => {}
        }
        match held.claim.move_into(&self.site.lodging.home, next_death(&held.claim)) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(Preparation::Later(POLL_INTERVAL)),
            moved => moved.map(|()| Preparation::Ready(reading)),
        }
    }
}
