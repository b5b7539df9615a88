//! The limits on a whole job. Those on a single parameter stand beside the parameter.

use crate::error::quoted;
use crate::limits::check_map_size;
use crate::parameters::Cost;
use crate::{Job, JobError};

pub const MOST_FILE_BYTES: usize = 1 << 20;
pub const MOST_MAP_CELLS_A_SIDE: usize = 1 << 24;
/// With those in groups.
pub const MOST_STAGES_IN_ALL: usize = 256;
pub const MOST_NESTED_GROUPS: usize = 8;
const MOST_ID_BYTES: usize = 200;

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
        check_map_size(self.grid(), "a larger map needs a window, or `heightmap-engine split`")
    }

    pub(super) fn check_cost(&self, cost: Cost) -> Result<(), JobError> {
        cost.check(self.memory_limit)
    }
}
