//! Writes a file in bands of rows, so that threads convert while another writes and no whole copy is in memory.

use crate::Error;
use heightmap_field::Progress;
use rayon::prelude::*;
use std::io::{Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

/// Small enough to be still in the cache when it is written.
const BAND_CELLS: usize = 1 << 17;
/// More threads would only wait for the file.
const MOST_WRITERS: usize = 16;

pub trait Sink: Write + Seek + Send {}
impl<T: Write + Seek + Send> Sink for T {}

pub struct Output<'a> {
    sink: Mutex<&'a mut dyn Sink>,
    name: &'a Path,
}

impl<'a> Output<'a> {
    pub fn new(sink: &'a mut dyn Sink, name: &'a Path) -> Self {
        Self { sink: Mutex::new(sink), name }
    }

    pub fn write_at(&self, offset: usize, bytes: &[u8]) -> Result<(), Error> {
        let mut sink = self.sink.lock().unwrap_or_else(PoisonError::into_inner);
        sink.seek(SeekFrom::Start(offset as u64))
            .and_then(|_| sink.write_all(bytes))
            .map_err(Error::io("write", self.name))
    }
}

/// Calls `write` for each band of rows, with a buffer to reuse. Bands start in order, so a file grows at its end.
pub fn for_each_band(
    [columns, rows]: [usize; 2],
    progress: Progress,
    write: impl Fn(Range<usize>, &mut Vec<u8>) -> Result<(), Error> + Sync,
) -> Result<(), Error> {
    let band_rows = BAND_CELLS.div_ceil(columns).min(512);
    let next_row = AtomicUsize::new(0);
    let writers = rayon::current_num_threads().min(MOST_WRITERS).min(rows.div_ceil(band_rows));
    (0..writers).into_par_iter().try_for_each(|_| {
        let mut buffer = Vec::new();
        loop {
            let first = next_row.fetch_add(band_rows, Relaxed);
            if first >= rows {
                return Ok(());
            }
            let band = first..rows.min(first + band_rows);
            write(band.clone(), &mut buffer)?;
            progress.advance(band.len() as f64 / rows as f64)?;
        }
    })
}
