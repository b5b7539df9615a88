//! The queue on disk. Every change of a job's state is one rename, so a crash leaves each job in exactly one state.
//!
//! ```text
//! inbox/a.json                              waiting
//! inbox/.queued/<n>/a.json                  waiting; its name was taken in the inbox
//! inbox/.claimed/<worker>/attempt-1/a.json  running; its output, if any, is worthless
//! inbox/.claimed/<worker>/staged/a.json     its output is whole and durable in a staging folder, or already delivered
//! archive/a.json, failed/a.json             finished
//! ```

mod accounts;
mod claims;
mod destinations;
mod filing;
mod folder;
mod home;
mod id_locks;
mod inbox;
mod names;
mod part;
mod presence;
mod recovery;
mod returns;
mod root;
mod series;
mod settle;
mod stamp;
mod survey;

pub use accounts::inherit;
pub use claims::Claim;
pub use destinations::{Destinations, Route};
pub use filing::{Failure, file_as_failed, free_name, free_number};
pub use folder::{Folder, failure, if_found};
pub use home::{Home, Recipe, Record};
pub use id_locks::{IdLock, IdLocks};
pub use inbox::{Inbox, name_at};
pub use names::{could_be_filed_as, defaults_name, is_job_name, numbered, reason_name, unnumbered};
pub use part::{Part, sweep};
pub use presence::{Presence, RunningJob, WorkerState, live_workers};
pub use recovery::{Remains, adopt_dead_workers};
pub use returns::Return;
pub use root::Root;
pub use settle::{Delivery, Journal, Outcome, Settlement, Verdict, settle};
pub use stamp::{Identity, SECOND, Stamp, Time, age_of, now, set_modified, unique_name};
pub use survey::{Sighting, survey_claims, unvouched_claims};
