//! The flags for the MapGenerator pipeline, and the variables that all its stages share.

use super::unless_empty;
use clap::Args;
use std::ffi::OsString;
use std::path::PathBuf;

#[derive(Args)]
pub struct JobLogsArgument {
    /// Each job's log is DIR/jobs/JOB_ID/heightmap.log.jsonl
    #[arg(long, value_name = "DIR", env = "MAPGEN_LOG_ROOT")]
    job_logs: Option<OsString>,
}

impl JobLogsArgument {
    pub fn path(&self) -> Option<PathBuf> {
        unless_empty(&self.job_logs)
    }
}

#[derive(Args)]
pub struct PipelineArguments {
    #[command(flatten)]
    pub job_logs: JobLogsArgument,
    /// SimulateCity's folder. While it exists, its inbox gets a picture of each map
    #[arg(long, value_name = "DIR", env = "HEIGHTMAP_SIMULATE_CITY")]
    simulate_city: Option<OsString>,
    /// Where the BMP files go that MAPGEN_DEBUG=1 asks for, with MAPGEN_DEBUG_HEIGHTMAP_BMP=1 or
    /// MAPGEN_DEBUG_LAYER_BMP=1 [default: debug/ in the root]
    #[arg(long, value_name = "DIR", env = "MAPGEN_DEBUG_OUTPUT_DIR")]
    debug_dir: Option<OsString>,
}

impl PipelineArguments {
    pub fn simulate_city(&self) -> Option<PathBuf> {
        unless_empty(&self.simulate_city)
    }

    pub fn debug_folder(&self) -> Option<PathBuf> {
        unless_empty(&self.debug_dir)
    }

    pub fn wants_height_bmp(&self) -> bool {
        is_on("MAPGEN_DEBUG") && is_on("MAPGEN_DEBUG_HEIGHTMAP_BMP")
    }

    pub fn wants_layer_bmp(&self) -> bool {
        is_on("MAPGEN_DEBUG") && is_on("MAPGEN_DEBUG_LAYER_BMP")
    }
}

fn is_on(variable: &str) -> bool {
    let value = std::env::var(variable).unwrap_or_default();
    ["1", "true", "yes", "on"].iter().any(|word| value.trim().eq_ignore_ascii_case(word))
}
