//! The queue on disk. Every change of a job's state is one rename, so a crash leaves each job in exactly one state.
//!
//! ```text
//! inbox/a.json                              waiting
//! inbox/.queued/<n>/a.json                  waiting for its name to be free in the inbox
//! inbox/.claimed/<worker>/attempt-1/a.json  running; its output, if any, is worthless
//! inbox/.claimed/<worker>/staged/a.json     its output is whole and durable in a staging folder, or already delivered
//! archive/a.json, failed/a.json             finished
//! ```

mod accounts;
mod claims;
mod destinations;
mod filing;
mod folder;
mod id_locks;
mod inbox;
mod names;
mod part;
mod recovery;
mod settle;
mod stamp;

pub use claims::{Claim, Home, Record, survey_claims};
pub use destinations::{Destinations, Route};
pub use filing::{Failure, free_name};
pub use folder::Folder;
pub use id_locks::{IdLock, IdLocks};
pub use inbox::Inbox;
pub use names::{could_be_filed_as, is_job_name, numbered, reason_name};
pub use part::{Part, sweep};
pub use recovery::adopt_dead_workers;
pub use settle::{Delivery, Outcome, Settlement, Verdict, settle};
pub use stamp::{Identity, Stamp, unique_name};

use heightmap_engine::{Assets, ReadOptions};
use std::io;
use std::path::{Path, PathBuf};

/// The folder that holds the queue's folders.
#[derive(Clone)]
pub struct Root(PathBuf);

impl Root {
    pub fn create(path: &Path) -> io::Result<Self> {
        std::fs::create_dir_all(path).map_err(folder::failure("create", path))?;
        let root = Self(path.canonicalize().map_err(folder::failure("open", path))?);
        let folder = Folder::open(&root.0)?;
        for name in ["inbox", "outbox", "archive", "failed"] {
            // A link to a folder that is away for now is for the worker to wait out.
            folder.create_folder(name)?;
        }
        Ok(root)
    }

    pub fn create_inbox(&self) -> io::Result<()> {
        Folder::open(&self.0)?.create_folder("inbox")
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn inbox_path(&self) -> PathBuf {
        self.0.join("inbox")
    }

    pub fn outbox_path(&self) -> PathBuf {
        self.0.join("outbox")
    }

    pub fn exports_path(&self) -> PathBuf {
        self.0.join("exports")
    }

    pub fn archive(&self) -> io::Result<Folder> {
        Folder::open(&self.0)?.ensure_child("archive")
    }

    pub fn failed(&self) -> io::Result<Folder> {
        Folder::open(&self.0)?.ensure_child("failed")
    }

    pub fn read_options(&self) -> ReadOptions {
        ReadOptions::default().with_assets(Assets::ConfinedTo(self.0.join("assets")))
    }
}
