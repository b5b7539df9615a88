//! The limits on one piece of work: its cells, its memory and its time.

use crate::parameters::{Cost, MOST_CELLS_A_SIDE};
use crate::{ByteSize, JobError};
use heightmap_field::Grid;

const MOST_CELLS: u64 = 1 << 30;
const MOST_HOURS: f64 = 6.0;
/// No list can be longer. That matters where addresses have 32 bits.
pub const ADDRESSABLE: ByteSize = ByteSize(isize::MAX as u64);

/// For cells that are all made at once.
pub fn check_map_size(grid: &Grid, remedy: &str) -> Result<(), JobError> {
    for (key, count) in [("map_width_in_cells", grid.columns()), ("map_height_in_cells", grid.rows())] {
        if count > MOST_CELLS_A_SIDE {
            return Err(JobError::new(key, format!("found {count}; the limit is {MOST_CELLS_A_SIDE} ({remedy})")));
        }
    }
    match grid.columns() as u64 * grid.rows() as u64 {
        0..=MOST_CELLS => Ok(()),
        count => Err(JobError::new("", format!("the output has {count} cells; the limit is 2^30 ({remedy})"))),
    }
}

impl Cost {
    pub fn check(self, memory_limit: ByteSize) -> Result<(), JobError> {
        let (memory, hours) = (ByteSize(self.bytes as u64), self.nanoseconds / 3.6e12);
        let message = if memory > memory_limit {
            format!(
                "the job needs about {memory} of memory; the memory limit is {memory_limit} \
                 (make the job smaller, or raise --memory-limit)"
            )
        } else if memory > ADDRESSABLE {
            format!("the job needs about {memory} of memory; this platform has room for {ADDRESSABLE}")
        } else if hours > MOST_HOURS {
            format!(
                "the job's estimated work is {hours:.1} hours on one thread; the limit is {MOST_HOURS} hours \
                 (use a smaller map, or fewer stages, octaves or iterations)"
            )
        } else {
            return Ok(());
        };
        Err(JobError::new("", message))
    }
}
