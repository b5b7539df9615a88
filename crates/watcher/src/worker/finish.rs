//! From a computed job to the archive, to `failed/`, or back to the inbox.

use super::compute::Setback;
use super::flights::Computing;
use super::floor::Floor;
use super::parking::Held;
use super::trouble::Hold;
use super::{Report, Until};
use crate::console::one_line;
use crate::pipeline::Event;
use crate::store::{Delivery, Destinations, Folder, Outcome, Part, Settlement, Verdict, age_of, sweep};
use std::io::ErrorKind;
use std::path::PathBuf;
use std::time::Duration;
use tracing::{error, info, warn};

/// Longer than the pause for all jobs, so that the others get on if the trouble is with this one alone.
const SHORTEST_REST: Duration = Duration::from_secs(4);
const LONGEST_REST: Duration = Duration::from_secs(600);
/// A job rests this many times as long as it ran, so that trying does not keep the machine busy.
const REST_FACTOR: u32 = 4;
/// A full disk is watched instead, and tried blindly only after this many rests.
const RESTS_ON_A_FULL_DISK: u32 = 15;

pub fn receive(floor: &mut Floor, report: Report) {
    match report {
        Report::Computed(number, result) => computed(floor, number, result),
        Report::Settled(batch) => {
            floor.settler.end_batch();
            batch.into_iter().for_each(|(number, settlement, outcome)| settled(floor, number, settlement, outcome));
        }
    }
}

fn computed(floor: &mut Floor, number: u64, result: Result<Vec<Part>, Setback>) {
    let Some(Computing { held, applied_defaults, gauge }) = floor.flights.end_computing(number) else { return };
    let id = floor.flights.id_of(number);
    for warning in gauge.warnings() {
        warn!("{}: {warning}", one_line(&held.claim.name));
        floor.settings.job_log.record(id.as_deref(), Event::Warning, &warning);
    }
    let verdict = match result {
        Ok(parts) => Verdict::Deliver(Delivery { parts, delivered: held.delivered, loss: None, applied_defaults }),
        Err(Setback::Job(reason)) => Verdict::Fail(reason),
        Err(Setback::Import { reason, path, is_in_defaults }) => {
            match floor.examiner.hold_for_bad_import(&floor.settings, path.as_ref(), is_in_defaults, &reason) {
                Some(hold) => return turn_back(floor, number, held, Some(hold)),
                None => Verdict::Fail(reason),
            }
        }
        Err(Setback::Machine { reason, full_folder, affects_all }) => {
            rest(floor, number, held, &reason, full_folder.map(Into::into));
            if affects_all {
                floor.trouble.stall(&reason);
            }
            return;
        }
        Err(Setback::Cancelled) => return turn_back(floor, number, held, None),
    };
    floor.settler.push(number, Settlement::new(held.claim, held.bytes, id, verdict));
}

fn settled(floor: &mut Floor, number: u64, settlement: Settlement, outcome: Outcome) {
    if let Outcome::Stuck(error) = outcome {
        floor.trouble.stall(&error.to_string());
        return floor.settler.push_stuck(number, settlement);
    }
    let Settlement { claim, bytes, verdict, .. } = settlement;
    let name = one_line(&claim.name);
    match (outcome, verdict) {
        (Outcome::Cancelled, _) => turn_back(floor, number, Held { claim, bytes, delivered: Vec::new() }, None),
        // A folder that has gone may have been replaced. If not, the next try will say so.
        (Outcome::Lost(error), Verdict::Deliver(Delivery { delivered, .. })) if error.kind() == ErrorKind::NotFound => {
            info!("Running {name} again: {}", one_line(error.to_string()));
            turn_back(floor, number, Held { claim, bytes, delivered }, None);
        }
        (Outcome::Lost(error), Verdict::Deliver(Delivery { delivered, .. })) => {
            floor.trouble.stall(&error.to_string());
            rest(floor, number, Held { claim, bytes, delivered }, &error.to_string(), None);
        }
        (_, Verdict::Fail(reason)) => {
            error!("Job failed: {name}: {}", one_line(reason));
            floor.trouble.let_down();
            floor.land(number);
        }
        (_, Verdict::Deliver(_)) => {
            info!("Job completed successfully: {name}");
            if floor.settings.until != Until::Drained && floor.settler.stuck_count() == 0 {
                floor.trouble.resume();
            }
            floor.land(number);
        }
    }
}

/// Ends a flight that came to nothing.
fn turn_back(floor: &mut Floor, number: u64, held: Held, hold: Option<Hold>) {
    if let Some(flight) = floor.flights.land(number) {
        floor.give_back(held, flight.ticket, hold.as_ref());
    }
}

/// Ends a flight that the machine has spoilt.
fn rest(floor: &mut Floor, number: u64, held: Held, reason: &str, full_folder: Option<PathBuf>) {
    let Some(flight) = floor.flights.land(number) else { return };
    let mut rest = (age_of(flight.started) * REST_FACTOR).clamp(SHORTEST_REST, LONGEST_REST);
    // The room is measured before anyone hears of the trouble and can make more.
    if let Some(folder) = full_folder {
        floor.trouble.note_shortage(&flight.name, folder, reason, (rest * RESTS_ON_A_FULL_DISK).min(LONGEST_REST));
        rest = SHORTEST_REST;
    }
    let warning = format!("the job will run again: {reason}");
    floor.settings.job_log.record(flight.ticket.profile.id.as_deref(), Event::Warning, &warning);
    floor.give_back(held, flight.ticket, Some(&Hold { retry_in: rest, ..Hold::until_mended(reason) }));
}

/// Gives back whatever has not finished, as the worker ends.
pub fn give_back_all(floor: &mut Floor) {
    let root = floor.settings.root.clone();
    for number in floor.flights.computing_numbers() {
        let Some(Computing { held, .. }) = floor.flights.end_computing(number) else { continue };
        let destinations = Destinations::open(&root, &floor.settings.routes).into_iter().flat_map(|open| open.0);
        for folder in destinations.map(|own| own.staging).chain(Folder::open(&root.exports_path()).map(Into::into)) {
            let _ = sweep(&folder, &held.claim.tag());
        }
        turn_back(floor, number, held, None);
    }
    for parked in floor.parking.take_all() {
        floor.give_back(parked.held, parked.ticket, None);
    }
}
