//! From a dead worker's claims to running jobs, one at a time, so that the next death has only one suspect.

use super::examine::{Reading, Refusal};
use super::scheduler::{Flight, Held, Scheduler};
use super::start::Site;
use crate::console::one_line;
use crate::store::{Settlement, Verdict, adopt_dead_workers};
use std::io;
use std::time::Instant;
use tracing::{info, warn};

const MOST_DEATHS: u32 = 5;

impl Scheduler {
    pub(super) fn adopt(&mut self, site: &Site) -> io::Result<()> {
        for (claim, delivery) in adopt_dead_workers(&self.root, site.inbox, &site.destinations)? {
            warn!("Recovered job from a worker that died: {}", one_line(&claim.name));
            let Ok(Some(reading)) = Reading::new(&claim.shelf, &claim.name, &self.read_options) else {
                // It stays claimed, and the next look tries again.
                continue;
            };
            let profile = reading.profile();
            let id_lock = profile.id.as_deref().and_then(|id| site.id_locks.try_lock(id).ok().flatten());
            match delivery {
                None => {
                    self.recovered.push_back((Held { claim, bytes: reading.bytes, delivered: Vec::new() }, id_lock))
                }
                Some(delivery) => {
                    let name = claim.name.clone();
                    let number = self.take_off(Flight {
                        name,
                        profile,
                        started: Instant::now(),
                        is_alone: true,
                        computing: None,
                        id_lock,
                    });
                    self.to_settle.push((
                        number,
                        Settlement { claim, bytes: reading.bytes, verdict: Verdict::Deliver(delivery) },
                    ));
                }
            }
        }
        Ok(())
    }

    pub(super) fn start_recovered(&mut self, site: &Site) -> io::Result<()> {
        let is_busy = self.is_busy();
        let Some((held, _)) = self.recovered.front_mut().filter(|_| !is_busy) else { return Ok(()) };
        let (deaths, claim) = (held.claim.attempts, &mut held.claim);
        // Its name is in use in the home, by a settlement that is stuck.
        if self.flights.values().any(|flight| flight.name == claim.name) {
            return Err(io::Error::other(format!("an earlier job called {:?} cannot be filed", claim.name)));
        }
        let mut reading = Reading::new(&claim.shelf, &claim.name, &self.read_options)?;
        match &mut reading {
            Some(reading) if deaths >= MOST_DEATHS => {
                let reason = format!(
                    "the worker died {deaths} times while running this job; it may need more memory than there is"
                );
                reading.job = Err(Refusal::outright(reason));
            }
            // Counted before it runs, since afterwards there may be nobody left to count.
            _ => claim.set_attempts(&site.home, deaths + 1)?,
        }
        if let Some(((held, id_lock), reading)) = self.recovered.pop_front().zip(reading) {
            info!("Claimed job: {}", one_line(&held.claim.name));
            self.launch(site, held, reading, id_lock, true);
        }
        Ok(())
    }
}
