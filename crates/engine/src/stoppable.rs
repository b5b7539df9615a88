//! Stops another crate's decoder or encoder, by failing its next read or write.

use heightmap_field::Progress;
use std::io::{self, Read, Seek, SeekFrom, Write};

/// Cancelling shows as an error of I/O, so ask `progress` before believing one.
pub struct Stoppable<'a, T> {
    pub inner: T,
    pub progress: Progress<'a>,
}

impl<T> Stoppable<'_, T> {
    fn check(&self) -> io::Result<()> {
        self.progress.check().map_err(|_| io::Error::other("cancelled"))
    }
}

impl<T: Read> Read for Stoppable<'_, T> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.check()?;
        self.inner.read(bytes)
    }
}

impl<T: Seek> Seek for Stoppable<'_, T> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.inner.seek(to)
    }
}

impl<T: Write> Write for Stoppable<'_, T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.check()?;
        self.inner.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}
