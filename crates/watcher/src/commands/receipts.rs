//! Finds a submitted job again, by its name and its stamp. The output itself proves nothing: it may be an earlier one,
//! or already taken.

use crate::store::{
    Failure, Folder, Inbox, Root, Stamp, Time, could_be_filed_as, free_number, name_at, numbered, survey_claims,
};
use std::collections::HashMap;
use std::ffi::{OsStr, OsString};
use std::io;

pub struct Receipt {
    /// Where it entered the inbox.
    pub place: OsString,
    pub stamp: Stamp,
    pub id: String,
}

pub enum Whereabouts {
    Waiting,
    Running,
    /// Its worker has died.
    Orphaned,
    Done,
    Failed(String),
    /// It may have moved while we looked.
    Unknown,
}

type Mark = (Time, i64);

fn mark(stamp: Stamp) -> Mark {
    (stamp.modified, stamp.length)
}

/// Looks for jobs in `archive/` or `failed/` without listing it, and at each file only once.
#[derive(Default)]
struct Filed {
    /// For each name, the first number that has not been seen taken.
    next_numbers: HashMap<OsString, u64>,
    seen: HashMap<(OsString, Mark), OsString>,
}

impl Filed {
    fn expect(&mut self, folder: Option<Folder>, name: &OsStr) -> io::Result<()> {
        if !self.next_numbers.contains_key(name) {
            self.next_numbers.insert(name.into(), folder.map_or(Ok(0), |folder| free_number(&folder, name))?);
        }
        Ok(())
    }

    fn find(&mut self, folder: &Folder, name: &OsStr, own: Stamp, is_thorough: bool) -> io::Result<Option<OsString>> {
        let number = self.next_numbers.entry(name.into()).or_default();
        while let Some(stamp) = folder.stamp(&numbered(name, *number))? {
            self.seen.insert((name.into(), mark(stamp)), numbered(name, *number));
            *number += 1;
        }
        let found = self.seen.get(&(name.into(), mark(own))).cloned();
        if found.is_some() || !is_thorough {
            return Ok(found);
        }
        // Where older files have been removed, the numbers have gaps. And a worker may have redated the job.
        let is_own = |filed: &OsString| matches!(folder.stamp(filed), Ok(Some(stamp)) if stamp.could_be(&own));
        Ok(folder.names()?.into_iter().find(|filed| could_be_filed_as(name, filed) && is_own(filed)))
    }
}

pub struct Tracker<'a> {
    root: &'a Root,
    archived: Filed,
    failed: Filed,
}

impl<'a> Tracker<'a> {
    pub fn new(root: &'a Root) -> Self {
        Self { root, archived: Filed::default(), failed: Filed::default() }
    }

    /// Before a job of this name is submitted.
    pub fn expect(&mut self, name: &OsStr) -> io::Result<()> {
        self.archived.expect(self.root.archive()?, name)?;
        self.failed.expect(self.root.failed()?, name)
    }

    /// With `is_thorough`, it lists the finished jobs before it says that it does not know.
    pub fn find(&mut self, receipt: &Receipt, is_thorough: bool) -> io::Result<Whereabouts> {
        let (inbox, name, own) = (Inbox::open(self.root)?, name_at(&receipt.place), receipt.stamp);
        let is_at =
            |folder: &Folder, place: &OsStr| matches!(folder.stamp(place), Ok(Some(stamp)) if stamp.could_be(&own));
        if is_at(&inbox.folder, &receipt.place) || is_at(&inbox.folder, name) {
            return Ok(Whereabouts::Waiting);
        }
        if let Some(end) = self.find_filed(name, own, false)? {
            return Ok(end);
        }
        if let Some(claim) = survey_claims(&inbox)?.iter().find(|claim| claim.name == name && is_at(&claim.shelf, name))
        {
            return Ok(if claim.has_live_worker { Whereabouts::Running } else { Whereabouts::Orphaned });
        }
        Ok(self.find_filed(name, own, is_thorough)?.unwrap_or(Whereabouts::Unknown))
    }

    fn find_filed(&mut self, name: &OsStr, own: Stamp, is_thorough: bool) -> io::Result<Option<Whereabouts>> {
        if let Some(archive) = self.root.archive()?
            && self.archived.find(&archive, name, own, is_thorough)?.is_some()
        {
            return Ok(Some(Whereabouts::Done));
        }
        let Some(failed) = self.root.failed()? else { return Ok(None) };
        let filed = self.failed.find(&failed, name, own, is_thorough)?;
        Ok(filed.map(|filed| Whereabouts::Failed(Failure::read(&failed, &filed).reason)))
    }
}
