//! Kernel locks by which workers keep off each other's jobs. A dead process's are freed.

use super::folder::failure;
use super::inbox::ID_LOCKS;
use super::names::fingerprint;
use super::{Folder, Home, Inbox, Time};
use nix::errno::Errno;
use nix::fcntl::{FcntlArg, fcntl};
use nix::libc;
use std::fs::File;
use std::io;
use std::sync::Arc;

/// Each id has one byte below this, and each nanosecond one from here on.
const FIRST_TIME_BYTE: i64 = 1 << 62;

/// One empty file, whose bytes are locked.
pub struct IdLocks {
    file: Arc<File>,
    pub(super) folder: Folder,
}

/// Keeps two workers from running jobs with one `job_id` at once, in which case the older might finish last.
pub struct IdLock {
    file: Arc<File>,
    offset: i64,
}

impl IdLocks {
    pub fn open(inbox: &Inbox) -> io::Result<Self> {
        let folder = inbox.claimed()?;
        Ok(Self { file: folder.open_lock(ID_LOCKS)?.into(), folder })
    }

    /// `None` if another worker has the id.
    pub fn try_lock(&self, id: &str) -> io::Result<Option<IdLock>> {
        let offset = id_byte(id);
        match set(&self.file, offset, libc::F_WRLCK) {
            Ok(()) => Ok(Some(IdLock { file: self.file.clone(), offset })),
            Err(Errno::EAGAIN | Errno::EACCES) => Ok(None),
            Err(errno) => Err(self.failure(errno)),
        }
    }

    /// Says that every claim in a home has its id locked. A death frees this and those locks in one stroke, whereas the
    /// home's own lock may outlast them, or pass to a worker that has yet to lock the ids.
    pub fn vouch_for(&self, home: &Home) -> io::Result<Option<IdLock>> {
        self.try_lock(&voucher(&home.name))
    }

    /// By another worker.
    pub(super) fn is_vouched_for(&self, home_name: &str) -> io::Result<bool> {
        self.is_locked(id_byte(&voucher(home_name)))
    }

    /// Keeps other workers off the job files with this time of modification, for as long as this is open. The kernel
    /// merges the locks of consecutive times.
    pub fn reserve(&self, modified: Time) -> io::Result<()> {
        set(&self.file, time_byte(modified), libc::F_RDLCK).map_err(|errno| self.failure(errno))
    }

    pub fn is_reserved(&self, modified: Time) -> io::Result<bool> {
        self.is_locked(time_byte(modified))
    }

    fn is_locked(&self, offset: i64) -> io::Result<bool> {
        let mut range = range(offset, libc::F_WRLCK);
        fcntl(&self.file, FcntlArg::F_OFD_GETLK(&mut range)).map_err(|errno| self.failure(errno))?;
        Ok(range.l_type != libc::F_UNLCK as i16)
    }

    fn failure(&self, errno: Errno) -> io::Error {
        failure("lock", &self.folder.path().join(ID_LOCKS))(errno)
    }
}

impl Drop for IdLock {
    fn drop(&mut self) {
        let _ = set(&self.file, self.offset, libc::F_UNLCK);
    }
}

/// No `job_id` has a slash.
fn voucher(home_name: &str) -> String {
    format!("/{home_name}")
}

fn id_byte(id: &str) -> i64 {
    (fingerprint(id.as_ref()) >> 2) as i64
}

fn time_byte(time: Time) -> i64 {
    FIRST_TIME_BYTE + time.rem_euclid(FIRST_TIME_BYTE - 1)
}

fn range(offset: i64, kind: i32) -> libc::flock {
    libc::flock { l_type: kind as i16, l_whence: libc::SEEK_SET as i16, l_start: offset, l_len: 1, l_pid: 0 }
}

fn set(file: &File, offset: i64, kind: i32) -> nix::Result<()> {
    fcntl(file, FcntlArg::F_OFD_SETLK(&range(offset, kind))).map(drop)
}
