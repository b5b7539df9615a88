//! The hidden folders of a queue, when an account finds another's closed to it.

use super::Folder;
use nix::unistd::geteuid;
use std::io::{self, ErrorKind};
use std::os::unix::fs::MetadataExt;

const STICKY: u32 = 0o1000;

/// The folders `name`, `name.1` and so on. One is added only by an account that can write in none of the others.
pub struct Series<'a> {
    pub parent: &'a Folder,
    pub name: &'static str,
}

impl Series<'_> {
    fn name(&self, index: usize) -> String {
        if index == 0 { self.name.into() } else { format!("{}.{index}", self.name) }
    }

    fn count(&self) -> io::Result<usize> {
        let mut count = 0;
        while self.parent.stamp(self.name(count).as_ref())?.is_some() {
            count += 1;
        }
        Ok(count)
    }

    /// Those that this account can read.
    pub fn folders(&self) -> io::Result<Vec<Folder>> {
        let open = |index| match self.parent.child(self.name(index)) {
            Err(error) if is_closed_to_us(&error) || error.kind() == ErrorKind::NotFound => None,
            other => Some(other),
        };
        (0..self.count()?).filter_map(open).collect()
    }

    /// The last one that this account can write in, so that all accounts come to use the same.
    pub fn writable(&self) -> io::Result<Folder> {
        self.writable_for(Ok)
    }

    /// Like [`Self::writable`], but in a folder such as /tmp, where anyone could have made one, it must be our own.
    pub fn trusted(&self) -> io::Result<Folder> {
        let is_public = self.parent.handle().metadata()?.mode() & STICKY != 0;
        self.writable_for(|folder| match folder.handle().metadata()?.uid() {
            owner if is_public && owner != geteuid().as_raw() && owner != self.parent.handle().metadata()?.uid() => {
                Err(ErrorKind::PermissionDenied.into())
            }
            _ => Ok(folder),
        })
    }

    /// Like [`Self::writable`], but `open` must be permitted too.
    pub fn writable_for<T>(&self, open: impl Fn(Folder) -> io::Result<T>) -> io::Result<T> {
        let count = self.count()?;
        for index in (0..count).rev() {
            match self
                .parent
                .child(self.name(index))
                .and_then(|folder| folder.check_writable().and_then(|()| open(folder)))
            {
                Err(error) if is_closed_to_us(&error) => {}
                other => return other,
            }
        }
        open(self.parent.ensure_child(self.name(count))?)
    }
}

fn is_closed_to_us(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::NotADirectory)
}
