//! The habits of the MapGenerator pipeline: all that its controller and its other stages expect of us, besides the output.

mod debug_pictures;
mod job_log;
mod simulate_city;

pub use debug_pictures::DebugPictures;
pub use job_log::{Event, JobLog, log_path};
pub use simulate_city::SimulateCity;

use crate::arguments::PipelineArguments;
use crate::store::Root;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf, absolute};

/// Its paths are absolute.
pub struct Habits {
    pub log_root: Option<PathBuf>,
    pub simulate_city: Option<SimulateCity>,
    pub debug_pictures: DebugPictures,
}

impl Habits {
    pub fn new(root: &Root, arguments: &PipelineArguments) -> io::Result<Self> {
        Ok(Self {
            log_root: arguments.job_logs.path().map(absolute).transpose()?,
            simulate_city: arguments.simulate_city().map(|folder| SimulateCity::new(&folder)).transpose()?,
            debug_pictures: DebugPictures {
                folder: absolute(arguments.debug_folder().unwrap_or_else(|| root.path().join("debug")))?,
                has_heights: arguments.wants_height_bmp(),
                has_layers: arguments.wants_layer_bmp(),
            },
        })
    }
}

fn write_buffered(file: &File, path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut writer = BufWriter::new(file);
    write(&mut writer).and_then(|()| writer.flush()).map_err(crate::store::failure("write", path))
}
