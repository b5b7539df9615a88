//! Events from the inbox. They are only hints to look: the scheduler also rescans on a timer.

use crate::store::is_job_name;
use notify::{Config, Event, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};
use std::collections::HashSet;
use std::ffi::OsString;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use tokio::sync::Notify;
use tracing::warn;

#[derive(Default)]
pub struct Watch {
    watcher: Option<RecommendedWatcher>,
    hints: Arc<Hints>,
}

#[derive(Default)]
pub struct Hints {
    pending: Mutex<Changes>,
    arrival: Notify,
}

#[derive(Default)]
pub struct Changes {
    pub names: HashSet<OsString>,
    /// Events were lost, or the folder itself has changed.
    pub needs_rescan: bool,
}

impl Watch {
    pub fn hints(&self) -> Arc<Hints> {
        self.hints.clone()
    }

    pub fn restart(&mut self, inbox: &Path) {
        // Opens would make a reader wake itself, and the usual mask for leaving them out drops close-write too.
        let config = Config::default().with_event_kinds(EventKindMask::CORE | EventKindMask::ACCESS_CLOSE);
        let (hints, own_path) = (self.hints(), inbox.to_owned());
        let watcher = RecommendedWatcher::new(move |event| hints.add(&own_path, event), config);
        self.watcher = watcher
            .and_then(|mut watcher| watcher.watch(inbox, RecursiveMode::NonRecursive).map(|()| watcher))
            .inspect_err(|error| warn!("Cannot watch {inbox:?}, so new jobs are found only by rescanning: {error}"))
            .ok();
    }

    pub fn take_changes(&self) -> Changes {
        std::mem::take(&mut self.hints.pending.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Hints {
    fn add(&self, inbox: &Path, event: notify::Result<Event>) {
        let mut pending = self.pending.lock().unwrap_or_else(PoisonError::into_inner);
        match event {
            Ok(event) if !event.need_rescan() && !event.paths.iter().any(|path| path == inbox) => {
                let names = event.paths.iter().filter_map(|path| path.file_name());
                pending.names.extend(names.filter(|name| is_job_name(name)).map(OsString::from));
            }
            _ => pending.needs_rescan = true,
        }
        if pending.needs_rescan || !pending.names.is_empty() {
            self.arrival.notify_one();
        }
    }

    pub async fn arrival(&self) {
        self.arrival.notified().await;
    }
}
