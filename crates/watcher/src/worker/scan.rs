//! Keeps the backlog true to the inbox, even one that has been replaced.

use super::Until;
use super::scheduler::{RESCAN_INTERVAL, Scheduler};
use crate::store::Inbox;
use std::ffi::OsStr;
use std::io;
use std::sync::Arc;
use std::time::Instant;

impl Scheduler {
    pub(super) fn observe(&mut self, inbox: &Inbox, name: &OsStr) -> io::Result<()> {
        // A drain gives up on such a file, or it would never end.
        if self.until != Until::Drained || !self.unclaimable.contains(name) {
            self.backlog.observe(name, inbox.folder.stamp(name)?);
        }
        Ok(())
    }

    pub(super) fn rescan(&mut self) -> io::Result<()> {
        if self.backlog.is_empty() {
            self.backlog.clear();
        }
        let inbox = match &self.inbox {
            Some(inbox) if inbox.folder.is_in_place() => inbox.clone(),
            _ => match self.open_inbox()? {
                Some(inbox) => inbox,
                None => return Ok(()),
            },
        };
        for name in inbox.folder.job_names()? {
            if self.backlog.get(&name).is_none() {
                self.observe(&inbox, &name)?;
            }
        }
        Ok(())
    }

    fn open_inbox(&mut self) -> io::Result<Option<Arc<Inbox>>> {
        (self.inbox, self.home) = (None, None);
        self.backlog.clear();
        if !self.root.inbox_path().exists() && self.until != Until::Drained {
            // Whoever took it away may be about to put another in its place, and would trip over ours.
            if self.inbox_missing_since.get_or_insert_with(Instant::now).elapsed() < RESCAN_INTERVAL {
                self.next_rescan = Instant::now() + RESCAN_INTERVAL / 10;
                return Ok(None);
            }
            self.root.create_inbox()?;
        }
        let inbox = Arc::new(Inbox::open(&self.root)?);
        self.watch.restart(inbox.folder.path());
        (self.inbox, self.inbox_missing_since) = (Some(inbox), None);
        Ok(self.inbox.clone())
    }
}
