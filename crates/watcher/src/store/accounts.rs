//! A queue that several accounts use. What one of them leaves behind must not lock the others out.

use super::Folder;
use nix::unistd::geteuid;
use std::fs::{File, Permissions};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

const GROUP_WRITE: u32 = 0o020;
const SET_GROUP: u32 = 0o2000;
const STICKY: u32 = 0o1000;

/// Hands a new folder or lock to those who may write in its parent, as far as this account is allowed to.
pub(super) fn share(parent: &File, new: &File) {
    let (Ok(parent), Ok(own)) = (parent.metadata(), new.metadata()) else { return };
    if own.uid() != parent.uid() {
        let _ = fchown(new, Some(parent.uid()), Some(parent.gid()));
    }
    if parent.mode() & GROUP_WRITE != 0 && fchown(new, None, Some(parent.gid())).is_ok() {
        let _ = new.set_permissions(Permissions::from_mode(own.mode() | (own.mode() & 0o700) >> 3));
    }
}

/// Gives a file that was made elsewhere the group and the access list that it would have got in `folder`.
pub(super) fn inherit(folder: &Folder, file: &File) {
    if let Ok(metadata) = folder.handle().metadata()
        && metadata.mode() & SET_GROUP != 0
    {
        let _ = fchown(file, None, Some(metadata.gid()));
    }
    let mut list = [0; 4096];
    if let Ok(length) = rustix::fs::fgetxattr(folder.handle(), "system.posix_acl_default", &mut list[..])
        && rustix::fs::fsetxattr(file, "system.posix_acl_access", &list[..length], rustix::fs::XattrFlags::empty())
            .is_ok()
        && let Ok(metadata) = file.metadata()
    {
        let _ = file.set_permissions(Permissions::from_mode(metadata.mode() & 0o666));
    }
}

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
