//! A job file in a worker's home.

use super::folder::if_found;
use super::home::shelves;
use super::names::fingerprint;
use super::{Folder, Home, Inbox, Time, name_at, set_modified};
use std::ffi::{OsStr, OsString};
use std::io::{self, ErrorKind};
use std::os::unix::fs::MetadataExt;
use std::sync::Arc;

#[derive(Clone)]
pub struct Claim {
    pub home: Arc<Home>,
    pub shelf: Arc<Folder>,
    pub name: OsString,
    /// How many workers have died with it, by its shelf.
    pub deaths: u32,
}

/// `cancel` leaves this in the home before it takes a job file away, so that the worker can tell that from a deletion.
pub(super) fn cancellation_mark(name: &OsStr) -> OsString {
    format!("cancelled-{:016x}", fingerprint(name)).into()
}

impl Home {
    /// `None` if the job is gone, to another worker perhaps.
    pub fn claim(self: &Arc<Self>, inbox: &Inbox, place: &OsStr) -> io::Result<Option<Claim>> {
        let claim = Claim { home: self.clone(), shelf: self.running.clone(), name: name_at(place).into(), deaths: 0 };
        require_free(&claim.shelf, &claim.name)?;
        let renamed = if_found(inbox.folder.rename(place, &claim.shelf, &claim.name))?;
        inbox.remove_slot_of(place);
        Ok(renamed.map(|()| claim))
    }

    pub(super) fn claims(self: &Arc<Self>) -> io::Result<Vec<Claim>> {
        let mut claims = Vec::new();
        for shelf in shelves(&self.folder)? {
            let folder = if shelf.is_staged { self.staged.clone() } else { Arc::new(shelf.folder) };
            let claim = |name| Claim { home: self.clone(), shelf: folder.clone(), name, deaths: shelf.attempt };
            claims.extend(shelf.names.into_iter().map(claim));
        }
        Ok(claims)
    }
}

/// Only the holder of a home's lock puts anything on its shelves, so looking first is enough.
fn require_free(shelf: &Folder, name: &OsStr) -> io::Result<()> {
    match shelf.stamp(name)? {
        Some(_) => Err(io::Error::new(ErrorKind::AlreadyExists, format!("an earlier job called {name:?} is not done"))),
        None => Ok(()),
    }
}

impl Claim {
    pub fn is_staged(&self) -> bool {
        Arc::ptr_eq(&self.shelf, &self.home.staged)
    }

    pub fn is_cancelled(&self) -> bool {
        matches!(self.shelf.stamp(&self.name), Ok(None))
            && matches!(self.home.folder.stamp(&cancellation_mark(&self.name)), Ok(Some(_)))
    }

    /// Puts the job back in the inbox, unless its name is taken. If someone has deleted the claim, `bytes` stand in.
    pub fn give_back(&self, inbox: &Inbox, bytes: &[u8]) -> io::Result<bool> {
        if self.shelf.stamp(&self.name)?.is_some() {
            return self.shelf.rename_if_free(&self.name, &inbox.folder, &self.name);
        }
        if !bytes.is_empty() && !self.is_cancelled() {
            inbox.folder.with_new_file(bytes, |copy, _| inbox.enqueue(&inbox.folder, copy, &self.name))?;
        }
        Ok(true)
    }

    /// A file with another name too is its producer's, so a copy takes its place and the date.
    pub fn redate(&self, modified: Time) -> io::Result<()> {
        let (file, home) = (self.shelf.open_file(&self.name)?, &self.home.folder);
        if file.metadata()?.nlink() == 1 {
            return set_modified(&file, modified);
        }
        home.with_new_file(&file, |name, copy| {
            copy.set_permissions(file.metadata()?.permissions())?;
            set_modified(copy, modified)?;
            // A plain rename would bring back a job that `cancel` has just taken.
            home.exchange(name, &self.shelf, &self.name)?;
            self.shelf.sync()?;
            home.remove_file(name)
        })
    }

    /// Tells `cancel` that the work has stopped.
    pub fn confirm_cancellation(self) {
        let _ = self.home.folder.remove_file(cancellation_mark(&self.name));
    }

    pub(super) fn stage(&mut self) -> io::Result<()> {
        self.move_to(self.home.staged.clone())
    }

    /// It must stop saying "staged" before its parts go.
    pub(super) fn unstage(&mut self) -> io::Result<()> {
        self.move_to(self.home.running.clone())?;
        self.shelf.sync()
    }

    pub fn move_into(&mut self, home: &Arc<Home>, attempt: u32) -> io::Result<()> {
        if !Arc::ptr_eq(&self.home, home) {
            self.move_to(home.shelf_for(attempt)?)?;
            self.home = home.clone();
        }
        Ok(())
    }

    /// A job whose file someone has deleted goes on without it; the worker has its bytes.
    fn move_to(&mut self, shelf: Arc<Folder>) -> io::Result<()> {
        if self.shelf.path() != shelf.path() {
            require_free(&shelf, &self.name)?;
            match self.shelf.rename(&self.name, &shelf, &self.name) {
                Err(error) if self.shelf.stamp(&self.name)?.is_some() || self.is_cancelled() => return Err(error),
                _ => self.shelf = shelf,
            }
        }
        Ok(())
    }
}
