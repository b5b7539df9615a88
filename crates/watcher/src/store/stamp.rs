//! What tells one file or folder from another, and when things happened to it.

use nix::sys::stat::{FileStat, SFlag, fstat};
use serde::{Deserialize, Serialize};
use std::fs::File;
use std::io;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

/// Nanoseconds since 1970.
pub type Time = i64;
pub const SECOND: Time = 1_000_000_000;

pub fn now() -> Time {
    SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_nanos() as Time
}

/// Zero for a time in the future.
pub fn age_of(time: Time) -> Duration {
    Duration::from_nanos(now().saturating_sub(time).max(0) as u64)
}

pub fn set_modified(file: &File, time: Time) -> io::Result<()> {
    file.set_modified(UNIX_EPOCH + Duration::from_nanos(time.max(0) as u64))
}

/// Sixteen hex digits of the time, then the process id: it sorts by age, and no other process makes the same.
pub fn unique_name() -> String {
    format!("{:016x}-{:x}", now(), std::process::id())
}

/// Tells a folder from a new one at its path, even after a reboot. Inode numbers alone are reused at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Identity {
    pub(super) inode: u64,
    pub(super) born: Option<Duration>,
}

/// Two are equal unless the file was written or replaced in between. A rename makes no difference.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Stamp {
    /// Whatever its writer says.
    pub modified: Time,
    /// When it was last written or renamed, by the filesystem's own clock.
    pub changed: Time,
    pub length: i64,
    inode: u64,
    pub is_regular: bool,
}

impl Stamp {
    pub fn of(file: &File) -> io::Result<Self> {
        Ok(fstat(file)?.into())
    }

    /// Even if it has been redated, or moved to another filesystem.
    pub fn could_be(&self, other: &Self) -> bool {
        self.length == other.length && (self.modified == other.modified || self.inode == other.inode)
    }
}

impl PartialEq for Stamp {
    fn eq(&self, other: &Self) -> bool {
        (self.modified, self.length, self.inode) == (other.modified, other.length, other.inode)
    }
}

impl From<FileStat> for Stamp {
    fn from(stat: FileStat) -> Self {
        let time = |seconds: i64, nanoseconds: i64| seconds.saturating_mul(SECOND).saturating_add(nanoseconds);
        Self {
            modified: time(stat.st_mtime, stat.st_mtime_nsec),
            changed: time(stat.st_ctime, stat.st_ctime_nsec),
            length: stat.st_size,
            inode: stat.st_ino,
            is_regular: SFlag::from_bits_truncate(stat.st_mode) & SFlag::S_IFMT == SFlag::S_IFREG,
        }
    }
}
