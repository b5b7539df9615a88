//! The folders that outputs go to, and where each output waits until it is whole.
//!
//! A destination sees one event for an output: its arrival by rename. A consumer that systemd wakes on any change
//! would be started by a temporary file, and the rename would then be missed while it runs.

use super::names::{escape, unescape};
use super::series::Series;
use super::{Folder, Identity, Root};
use serde::{Deserialize, Serialize};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const STAGING: &str = ".heightmap-staging";

/// A destination as it was asked for.
#[derive(Clone)]
pub struct Route {
    pub path: PathBuf,
    /// Set once it has refused a rename from its own filesystem, as a folder with a project quota does.
    is_walled: Arc<AtomicBool>,
}

/// The outbox, then the `--also-to` folders. They are open only while in use, so that they can be unmounted.
#[derive(Clone)]
pub struct Destinations(pub Vec<Destination>);

#[derive(Clone)]
pub struct Destination {
    pub folder: Arc<Folder>,
    pub identity: Identity,
    pub staging: Arc<Folder>,
    /// Tells its parts from those of the other destinations that share the staging folder.
    pub(super) tag: String,
    is_walled: Arc<AtomicBool>,
}

/// A [`Destination`], as a home keeps it on disk.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct RecordedDestination {
    #[serde(flatten)]
    folder: RecordedFolder,
    /// Release 1 has none: it staged in the destination itself.
    pub(super) staging: Option<RecordedFolder>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct RecordedFolder {
    /// Percent-encoded.
    path: String,
    identity: Identity,
}

impl Route {
    pub fn new(path: &Path) -> io::Result<Self> {
        Ok(Self { path: std::path::absolute(path)?, is_walled: Arc::default() })
    }

    /// Has later files staged within it, if `error` is its refusal of a rename from outside.
    pub fn learn_from(&self, error: &io::Error) {
        self.is_walled.fetch_or(error.kind() == io::ErrorKind::CrossesDevices, Relaxed);
    }

    /// The first of the root, the destination's parent and the destination that can hold a staging folder.
    pub fn staging(&self, root: &Root, destination: &Folder) -> io::Result<Folder> {
        let within = |parent: &Folder| Series { parent, name: STAGING }.trusted();
        let outside = |path: &Path| {
            let parent = Folder::open(path).ok()?;
            let is_usable =
                !self.is_walled.load(Relaxed) && !destination.is_at(path) && parent.shares_mount(destination);
            within(Some(&parent).filter(|_| is_usable)?).ok().filter(|staging| staging.shares_mount(destination))
        };
        let beside = || outside(self.path.canonicalize().ok()?.parent()?);
        outside(root.path()).or_else(beside).map_or_else(|| within(destination), Ok)
    }
}

impl Destinations {
    pub fn open(root: &Root, routes: &[Route]) -> io::Result<Self> {
        let mut destinations: Vec<Destination> = Vec::new();
        for route in routes {
            // One folder under two names still gets each output once.
            if !destinations.iter().any(|earlier| earlier.folder.is_at(&route.path)) {
                let folder = Folder::open(&route.path)?;
                // Otherwise a job would find this out only after all its work.
                folder.check_writable()?;
                destinations.push(Destination {
                    identity: folder.identity()?,
                    staging: route.staging(root, &folder)?.into(),
                    folder: folder.into(),
                    tag: tag(destinations.len()),
                    is_walled: route.is_walled.clone(),
                });
            }
        }
        Ok(Self(destinations))
    }

    pub fn record(&self) -> io::Result<Vec<RecordedDestination>> {
        let recorded = |own: &Destination| {
            let staging = Some(RecordedFolder::of(&own.staging)?);
            Ok(RecordedDestination { folder: RecordedFolder::of(&own.folder)?, staging })
        };
        self.0.iter().map(recorded).collect()
    }

    /// The very folder that was recorded, among these or at its old path.
    pub(super) fn find_folder(&self, recorded: &RecordedFolder) -> Option<Arc<Folder>> {
        let at_old_path = unescape(&recorded.path).and_then(|path| Folder::open(path.as_ref()).ok()).map(Arc::new);
        let current = self.0.iter().flat_map(|own| [own.folder.clone(), own.staging.clone()]);
        at_old_path.into_iter().chain(current).find(|folder| folder.identity().ok() == Some(recorded.identity))
    }

    /// The destination that was recorded in place `index`, if it and its staging folder are still the same.
    pub(super) fn find(&self, index: usize, recorded: &RecordedDestination) -> Option<Destination> {
        let folder = self.find_folder(&recorded.folder)?;
        let (staging, tag) = match &recorded.staging {
            Some(staging) => (self.find_folder(staging)?, tag(index)),
            None => (folder.clone(), String::new()),
        };
        Some(Destination { folder, identity: recorded.folder.identity, staging, tag, is_walled: Arc::default() })
    }
}

fn tag(index: usize) -> String {
    format!("{index}.")
}

impl Destination {
    /// Has later outputs staged within it. Gives `false` if they already were.
    pub(super) fn stage_inside(&self) -> bool {
        self.is_walled.store(true, Relaxed);
        !self.staging.path().parent().is_some_and(|parent| self.folder.is_at(parent))
    }
}

impl RecordedFolder {
    fn of(folder: &Folder) -> io::Result<Self> {
        Ok(Self { path: escape(folder.path().as_os_str()), identity: folder.identity()? })
    }
}
