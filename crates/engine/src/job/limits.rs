//! The limits on a whole job. Those on a single parameter stand beside the parameter.

use crate::error::quoted;
use crate::parameters::{Cost, MOST_CELLS_A_SIDE};
use crate::{ByteSize, Job, JobError};

pub const MOST_FILE_BYTES: usize = 1 << 20;
pub const MOST_CELLS: usize = 1 << 30;
pub const MOST_MAP_CELLS_A_SIDE: usize = 1 << 24;
/// With those in groups.
pub const MOST_STAGES_IN_ALL: usize = 256;
pub const MOST_NESTED_GROUPS: usize = 8;
const MOST_ID_BYTES: usize = 200;
const MOST_HOURS: f64 = 6.0;

pub fn check_id(id: &str) -> Result<(), String> {
    let breaks_a_line = |letter: char| letter.is_control() || matches!(letter, '\u{2028}' | '\u{2029}');
    let allowed = if id.is_empty() || id.len() > MOST_ID_BYTES {
        format!("1 to {MOST_ID_BYTES} bytes")
    } else if id.contains('/') || id.contains(breaks_a_line) || id.starts_with('.') {
        "text with no / or control character, and no dot at its start".into()
    } else {
        return Ok(());
    };
    Err(format!("found {}; allowed: {allowed}", quoted(id)))
}

impl Job {
    pub(super) fn check_output_size(&self) -> Result<(), JobError> {
        const REMEDY: &str = "a larger map needs a window, or `heightmap-engine split`";
        for (key, count) in [("map_width_in_cells", self.grid().columns()), ("map_height_in_cells", self.grid().rows())]
        {
            if count > MOST_CELLS_A_SIDE {
                return Err(JobError::new(key, format!("found {count}; the limit is {MOST_CELLS_A_SIDE} ({REMEDY})")));
            }
        }
        match self.grid().cell_count() {
            0..=MOST_CELLS => Ok(()),
            count => Err(JobError::new("", format!("the output has {count} cells; the limit is 2^30 ({REMEDY})"))),
        }
    }

    pub(super) fn check_cost(&self, cost: Cost) -> Result<(), JobError> {
        let (memory, memory_limit, hours) = (ByteSize(cost.bytes as u64), self.memory_limit, cost.nanoseconds / 3.6e12);
        let message = if memory > memory_limit {
            format!(
                "the job needs about {memory} of memory; the memory limit is {memory_limit} \
                 (make the job smaller, or raise --memory-limit)"
            )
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
