//! The command line's grammar.

use clap::{Args, Parser, Subcommand};
use heightmap_engine::{ByteSize, Format};
use std::ffi::OsString;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

/// Turns a JSON job into a heightmap, and into pictures, meshes and game-engine files on request.
#[derive(Parser)]
#[command(name = "heightmap-engine", version, args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
#[command(after_help = "Exit status: 0 done, 2 wrong usage or an invalid job, 1 anything else.\n\
                        HEIGHTMAP_SIMD=baseline|avx2|avx512 caps the instruction set.")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub generate: Generate,
}

#[derive(Args)]
pub struct Generate {
    /// The job to run, or - for standard input
    #[arg(long, value_name = "PATH", required = true)]
    pub job_file: Option<PathBuf>,
    /// Where to write the .heightmap
    #[arg(long, value_name = "PATH", required = true)]
    pub output_file: Option<PathBuf>,
    /// The format, unless the job names one: raw8 (the default) or tiler (the only one that the Tiler reads)
    #[arg(long)]
    pub format: Option<Format>,
    /// Fault lines, unless the job gives a count
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    pub fault_iterations: Option<u32>,
    #[command(flatten)]
    pub defaults: DefaultsFile,
    /// Also write this export; `list` shows the kinds
    #[arg(long, value_name = "KIND", value_delimiter = ',')]
    pub export: Vec<String>,
    /// Where exports go [default: beside the output file]
    #[arg(long, value_name = "DIR")]
    pub export_dir: Option<PathBuf>,
    /// Also write the height bytes as a grey BMP
    #[arg(long, value_name = "PATH")]
    pub debug_height_bmp: Option<PathBuf>,
    /// Also write the layers as a BMP in blue, green, dark green and grey
    #[arg(long, value_name = "PATH")]
    pub debug_layer_bmp: Option<PathBuf>,
    #[command(flatten)]
    pub threads: Threads,
    #[command(flatten)]
    pub memory: Memory,
}

#[derive(Args)]
pub struct DefaultsFile {
    /// A JSON file of keys for a job that lacks them
    #[arg(long, value_name = "FILE", env = "HEIGHTMAP_DEFAULTS")]
    defaults: Option<OsString>,
}

impl DefaultsFile {
    /// An empty variable counts as none.
    pub fn path(&self) -> Option<&Path> {
        self.defaults.as_ref().filter(|path| !path.is_empty()).map(Path::new)
    }
}

#[derive(Args)]
pub struct Threads {
    /// Threads to work on [default: one for each processor]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

#[derive(Args)]
pub struct Memory {
    /// Refuse a job that is estimated to need more, such as 4G [default: half of the machine's or the cgroup's]
    #[arg(long, value_name = "SIZE")]
    pub memory_limit: Option<ByteSize>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Validate jobs, and print their size, stages, and estimated memory and time
    Check {
        #[arg(value_name = "JOB", required = true)]
        job_files: Vec<PathBuf>,
        #[command(flatten)]
        defaults: DefaultsFile,
        #[command(flatten)]
        memory: Memory,
    },
    /// Print the height at a world position, without building a map
    #[command(allow_negative_numbers = true)]
    Sample {
        /// A job of local stages
        #[arg(long, value_name = "PATH")]
        job_file: PathBuf,
        #[command(flatten)]
        defaults: DefaultsFile,
        #[arg(value_parser = position)]
        x: f64,
        #[arg(value_parser = position)]
        z: f64,
    },
    /// Cut a world into one job file for each chunk
    Split {
        /// A job of local stages
        #[arg(long, value_name = "PATH")]
        job_file: PathBuf,
        #[command(flatten)]
        defaults: DefaultsFile,
        /// Cells a side, with the border cell that neighbours share
        #[arg(long, value_name = "N")]
        chunk_size: usize,
        /// Where the job files go; it may be a queue's inbox
        #[arg(long, value_name = "DIR")]
        output_dir: PathBuf,
        #[command(flatten)]
        threads: Threads,
    },
    /// Draw a job for many seeds, as one labelled picture
    Sheet {
        /// The job to draw, or - for standard input
        #[arg(long, value_name = "PATH")]
        job_file: PathBuf,
        #[command(flatten)]
        defaults: DefaultsFile,
        /// The first seed and the last; up to 256 in all
        #[arg(long, value_name = "A..B", value_parser = seeds, default_value = "1..12")]
        seeds: RangeInclusive<u64>,
        /// Where to write the PNG
        #[arg(long, value_name = "PATH")]
        output_file: PathBuf,
        #[command(flatten)]
        threads: Threads,
        #[command(flatten)]
        memory: Memory,
    },
    /// List the stages, exports, presets and templates
    List {
        /// Print every key with its default, range and meaning, as Markdown
        #[arg(long)]
        markdown: bool,
    },
    /// Print the JSON Schema of a job file
    Schema,
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
}

fn position(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|position: &f64| position.abs() <= 1e16).ok_or("allowed: a number from -1e16 to 1e16")
}

fn seeds(text: &str) -> Result<RangeInclusive<u64>, &'static str> {
    let ends = text.split_once("..").map(|(first, last)| [first, last.trim_start_matches('=')]);
    match ends.map(|ends| ends.map(|seed| seed.trim().parse())) {
        Some([Ok(first), Ok(last)]) => Ok(first..=last),
        _ => Err("allowed: the first seed and the last, such as 1..12"),
    }
}
