//! Keeps two workers from running jobs with one `job_id` at once, in which case the older might finish last.

use super::Inbox;
use super::claims::CLAIMED;
use super::folder::failure;
use super::names::fingerprint;
use nix::errno::Errno;
use nix::fcntl::{FcntlArg, fcntl};
use nix::libc;
use std::fs::File;
use std::io;
use std::sync::Arc;

/// One empty file, of which each id locks one byte. The kernel frees a dead worker's locks.
pub struct IdLocks(Arc<File>);

pub struct IdLock {
    file: Arc<File>,
    offset: i64,
}

impl IdLocks {
    pub fn open(inbox: &Inbox) -> io::Result<Self> {
        Ok(Self(inbox.folder.ensure_child(CLAIMED)?.open_lock("ids.lock")?.into()))
    }

    /// `None` if another worker has the id.
    pub fn try_lock(&self, id: &str) -> io::Result<Option<IdLock>> {
        let offset = (fingerprint(id.as_ref()) >> 2) as i64;
        match set(&self.0, offset, libc::F_WRLCK) {
            Ok(()) => Ok(Some(IdLock { file: self.0.clone(), offset })),
            Err(Errno::EAGAIN | Errno::EACCES) => Ok(None),
            Err(errno) => Err(failure("lock a file in", CLAIMED.as_ref())(errno)),
        }
    }
}

impl Drop for IdLock {
    fn drop(&mut self) {
        let _ = set(&self.file, self.offset, libc::F_UNLCK);
    }
}

fn set(file: &File, offset: i64, kind: i32) -> nix::Result<()> {
    let range =
        libc::flock { l_type: kind as i16, l_whence: libc::SEEK_SET as i16, l_start: offset, l_len: 1, l_pid: 0 };
    fcntl(file, FcntlArg::F_OFD_SETLK(&range)).map(drop)
}
