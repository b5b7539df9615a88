//! The queue's defaults file, which may be edited at any time.

use crate::store::Root;
use heightmap_engine::{Defaults, Job};
use nix::fcntl::OFlag;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

pub struct DefaultsFile {
    pub path: PathBuf,
    /// One that was asked for by name must be there.
    is_required: bool,
    last_read: Option<(Vec<u8>, Defaults)>,
}

impl DefaultsFile {
    pub fn new(root: &Root, named: Option<PathBuf>) -> Self {
        let is_required = named.is_some();
        Self { path: named.unwrap_or_else(|| root.path().join("defaults.json")), is_required, last_read: None }
    }

    /// As the file is now. `warn` hears of its oddities once for each edit.
    pub fn read(&mut self, warn: impl Fn(&Path, &str)) -> io::Result<Option<&Defaults>> {
        let unusable = |cause: &dyn std::fmt::Display| {
            io::Error::other(format!("the defaults file {:?} cannot be used: {cause}", self.path))
        };
        let file = File::options().read(true).custom_flags(OFlag::O_NONBLOCK.bits()).open(&self.path);
        let bytes = match file.and_then(Job::read_bytes) {
            Ok(bytes) => bytes,
            Err(error) if error.kind() == ErrorKind::NotFound && !self.is_required && !self.path.is_symlink() => {
                return Ok(None);
            }
            Err(error) => return Err(unusable(&error)),
        };
        if self.last_read.as_ref().is_none_or(|(known, _)| *known != bytes) {
            let defaults = Defaults::parse(&bytes).map_err(|error| unusable(&error))?;
            defaults.warnings().iter().for_each(|warning| warn(&self.path, warning));
            self.last_read = Some((bytes, defaults));
        }
        Ok(self.last_read.as_ref().map(|(_, defaults)| defaults))
    }
}
