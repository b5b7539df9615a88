//! The inbox, and the ways into it.

use super::claims::CLAIMED;
use super::folder::if_found;
use super::{Claim, Folder, Home, Root, filing, unique_name};
use std::ffi::{OsStr, OsString};
use std::io;

/// Holds jobs whose name is taken in the inbox. They cannot be renamed, since the name may be their `job_id` and seed.
const QUEUED: &str = ".queued";

pub struct Inbox {
    pub folder: Folder,
}

impl Inbox {
    pub fn open(root: &Root) -> io::Result<Self> {
        Ok(Self { folder: Folder::open(&root.inbox_path())? })
    }

    /// Moves a file in under `name`, or has it wait behind the job of that name. The caller syncs the inbox.
    pub fn enqueue(&self, from: &Folder, file: &OsStr, name: &OsStr) -> io::Result<()> {
        if !filing::move_if_free(from, file, &self.folder, name)? {
            let slot = self.folder.ensure_child(QUEUED)?.ensure_child(unique_name())?;
            filing::move_if_free(from, file, &slot, name)?;
            slot.sync()?;
        }
        Ok(())
    }

    /// Takes a claimed job back, unless its name is taken. If someone has deleted the claim, `bytes` stand in for it.
    pub fn take_back(&self, claim: &Claim, bytes: &[u8]) -> io::Result<bool> {
        if claim.shelf.stamp(&claim.name)?.is_some() {
            return claim.shelf.rename_if_free(&claim.name, &self.folder, &claim.name);
        }
        if !bytes.is_empty() {
            self.folder.with_new_file(bytes, |copy, _| self.enqueue(&self.folder, copy, &claim.name))?;
        }
        Ok(true)
    }

    /// Whether another worker, living or dead, has a folder of claims here.
    pub fn has_claims_besides(&self, own: Option<&Home>) -> io::Result<bool> {
        let Some(claimed) = if_found(self.folder.child(CLAIMED))? else { return Ok(false) };
        Ok(claimed.names()?.iter().any(|name| own.is_none_or(|own| *name != *own.name) && claimed.child(name).is_ok()))
    }

    /// Visits each queued job, oldest first, with the folder of all slots, its slot's name and its slot.
    fn for_each_queued(
        &self,
        mut visit: impl FnMut(&Folder, &OsStr, &Folder, OsString) -> io::Result<()>,
    ) -> io::Result<()> {
        let Some(queued) = if_found(self.folder.child(QUEUED))? else { return Ok(()) };
        let mut slot_names = queued.names()?;
        slot_names.sort();
        for slot_name in slot_names {
            // Another worker may empty and remove a slot at any moment.
            let Ok(slot) = queued.child(&slot_name) else { continue };
            for name in slot.job_names().unwrap_or_default() {
                visit(&queued, &slot_name, &slot, name)?;
            }
        }
        Ok(())
    }

    /// The jobs that wait for their name, each with the folder that holds it.
    pub fn queued_jobs<T>(&self, mut describe: impl FnMut(&Folder, OsString) -> T) -> io::Result<Vec<T>> {
        let mut jobs = Vec::new();
        self.for_each_queued(|_, _, slot, name| {
            jobs.push(describe(slot, name));
            Ok(())
        })?;
        Ok(jobs)
    }

    /// Moves in the queued jobs whose name is free, and gives their names.
    pub fn admit_queued(&self) -> io::Result<Vec<OsString>> {
        let mut admitted = Vec::new();
        self.for_each_queued(|queued, slot_name, slot, name| {
            if if_found(slot.rename_if_free(&name, &self.folder, &name))? == Some(true) {
                self.folder.sync()?;
                admitted.push(name);
                queued.remove_folder(slot_name)?;
            }
            Ok(())
        })?;
        Ok(admitted)
    }
}
