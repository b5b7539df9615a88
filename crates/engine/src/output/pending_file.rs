//! A file that appears whole or not at all.

use crate::Error;
use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The temporary names that this process has in use.
fn unfinished() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    static UNFINISHED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file that is being written under a dot-name beside its destination. Dropping it unpublished removes it.
#[derive(Debug)]
pub struct PendingFile {
    temporary: Option<PathBuf>,
    destination: PathBuf,
}

impl PendingFile {
    /// Starts a file. Sync it, then call [`Self::publish`].
    ///
    /// # Errors
    /// If the folder cannot be written, or `destination` is there and is not a regular file.
    pub fn create(destination: &Path) -> Result<(Self, File), Error> {
        Self::create_tagged(destination, "heightmap")
    }

    /// Writes a whole file, syncs it and publishes it.
    ///
    /// # Errors
    /// If it cannot be written.
    pub fn write(destination: &Path, bytes: &[u8]) -> Result<(), Error> {
        Self::write_with(destination, |file| file.write_all(bytes))
    }

    /// Like [`Self::write`], for bytes that `write` makes as it goes.
    ///
    /// # Errors
    /// If it cannot be written.
    pub fn write_with(destination: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
        let (pending, file) = Self::create(destination)?;
        let mut writer = BufWriter::new(&file);
        let written = write(&mut writer).and_then(|()| writer.flush());
        written.and_then(|()| file.sync_all()).map_err(Error::io("write", destination))?;
        pending.publish()
    }

    /// Removes every unfinished file of this process and ends it, for a program that cannot wait for its work to stop.
    pub fn discard_all_and_exit(status: i32) -> ! {
        // While this is held, no other file is started.
        let unfinished = unfinished();
        unfinished.iter().for_each(|temporary| drop(fs::remove_file(temporary)));
        std::process::exit(status)
    }

    pub(super) fn create_tagged(destination: &Path, tag: &str) -> Result<(Self, File), Error> {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        // Renaming over a device or a link would destroy it, instead of writing to it.
        let destination = match fs::metadata(destination) {
            Ok(found) if !found.is_file() => {
                return Err(Error::io("write", destination)(io::Error::new(
                    ErrorKind::InvalidInput,
                    "it is not a regular file",
                )));
            }
            Ok(_) if destination.is_symlink() => destination.canonicalize().map_err(Error::io("write", destination))?,
            _ => destination.to_owned(),
        };
        loop {
            let temporary = destination.with_file_name(format!(
                ".{tag}.{}.{}.part",
                // WebAssembly has none, and asking would panic.
                if cfg!(target_family = "wasm") { 0 } else { std::process::id() },
                COUNT.fetch_add(1, Relaxed)
            ));
            let mut unfinished = unfinished();
            match File::create_new(&temporary) {
                Ok(file) => {
                    unfinished.insert(temporary.clone());
                    return Ok((Self { temporary: Some(temporary), destination }, file));
                }
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                Err(error) => return Err(Error::io("write", &destination)(error)),
            }
        }
    }

    /// Renames the file to its destination, replacing what was there.
    ///
    /// # Errors
    /// If the rename fails. The file is then removed.
    pub fn publish(mut self) -> Result<(), Error> {
        if let Some(temporary) = &self.temporary {
            rename(temporary, &self.destination).map_err(Error::io("write", &self.destination))?;
            unfinished().remove(temporary);
        }
        self.temporary = None;
        Ok(())
    }
}

/// Windows replaces no file that another program has open. A virus scanner or a game engine's importer soon lets go of it.
fn rename(from: &Path, to: &Path) -> io::Result<()> {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    let tries = if cfg!(windows) { 60 } else { 0 };
    for _ in 0..tries {
        match fs::rename(from, to) {
            Err(error) if matches!(error.raw_os_error(), Some(ACCESS_DENIED | SHARING_VIOLATION)) => {
                std::thread::sleep(std::time::Duration::from_millis(50));
            }
            outcome => return outcome,
        }
    }
    fs::rename(from, to)
}

impl Drop for PendingFile {
    fn drop(&mut self) {
        if let Some(temporary) = &self.temporary {
            // The error that brought us here matters more than this one.
            let _ = fs::remove_file(temporary);
            unfinished().remove(temporary);
        }
    }
}
