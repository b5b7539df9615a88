//! Writes a file in bands of rows, so that threads convert while one writes and no whole copy is in memory.
//!
//! One thread does all the writing. A file takes one write at a time anyway, and handing it on costs more than a band.

use crate::Error;
use heightmap_field::Progress;
use std::io::{Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError, mpsc};

/// Small enough to be still in the cache when it is written.
const BAND_CELLS: usize = 1 << 17;
const MOST_BANDS_READY: usize = 4;
/// More threads would only wait for the file.
const MOST_HELPERS: usize = 7;

pub trait Sink: Write + Seek {}
impl<T: Write + Seek> Sink for T {}

pub struct Output<'a> {
    pub sink: &'a mut dyn Sink,
    pub name: &'a Path,
}

impl Output<'_> {
    pub fn write_at(&mut self, offset: usize, bytes: &[u8]) -> Result<(), Error> {
        let written = self.sink.seek(SeekFrom::Start(offset as u64)).and_then(|_| self.sink.write_all(bytes));
        written.map_err(Error::io("write", self.name))
    }
}

/// Has `fill` make the bytes of each band of rows on any thread, and then calls `write` with them on this one. Bands
/// start in order, so a file grows at its end.
///
/// Neither may use the pool: this thread could then take up a helper's work, and wait for itself.
pub fn for_each_band(
    [columns, rows]: [usize; 2],
    progress: Progress,
    fill: impl Fn(Range<usize>, &mut Vec<u8>) + Sync,
    mut write: impl FnMut(Range<usize>, &mut [u8]) -> Result<(), Error>,
) -> Result<(), Error> {
    let band_rows = BAND_CELLS.div_ceil(columns).min(512);
    let (next_row, buffers) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
    let spare = || buffers.lock().unwrap_or_else(PoisonError::into_inner);
    let make_next = || {
        let first = Some(next_row.fetch_add(band_rows, Relaxed)).filter(|&first| first < rows)?;
        let (band, mut bytes) = (first..rows.min(first + band_rows), spare().pop().unwrap_or_default());
        fill(band.clone(), &mut bytes);
        Some((band, bytes))
    };
    let band_count = rows.div_ceil(band_rows);
    rayon::in_place_scope(|scope| {
        let (sender, ready) = mpsc::sync_channel(MOST_BANDS_READY);
        for _ in 0..(rayon::current_num_threads().min(band_count) - 1).min(MOST_HELPERS) {
            let sender = sender.clone();
            scope.spawn(move |_| while make_next().is_some_and(|band| sender.send(band).is_ok()) {});
        }
        drop(sender);
        // Counting, since a helper that has not started yet must not be waited for.
        for _ in 0..band_count {
            let Some((band, mut bytes)) = ready.try_recv().ok().or_else(make_next).or_else(|| ready.recv().ok()) else {
                break;
            };
            write(band.clone(), &mut bytes)?;
            spare().push(bytes);
            progress.advance(band.len() as f64 / rows as f64)?;
        }
        Ok(())
    })
}
