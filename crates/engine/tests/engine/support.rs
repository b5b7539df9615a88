//! What keeps a test short.

use heightmap_engine::{Control, Job, ReadOptions, Terrain};
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use std::fs;
use std::path::PathBuf;
use zune_png::zune_core::bytestream::ZCursor;
use zune_png::zune_core::result::DecodingResult;

/// A 64 × 48 job with seed 1, but for what `keys` say.
pub fn job_text(keys: Value) -> String {
    let mut job = json!({ "job_id": "map", "width": 64, "height": 48, "seed": 1 });
    job.as_object_mut().unwrap().extend(keys.as_object().unwrap().clone());
    job.to_string()
}

pub fn job(keys: Value) -> Job {
    Job::parse(job_text(keys)).unwrap()
}

pub fn terrain(keys: Value) -> Terrain {
    job(keys).generate().unwrap()
}

pub fn heights(pipeline: Value) -> Vec<f32> {
    terrain(json!({ "pipeline": pipeline })).heights().to_vec()
}

pub fn refusal(keys: Value) -> String {
    Job::parse(job_text(keys)).unwrap_err().to_string()
}

#[track_caller]
pub fn assert_says(message: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| message.contains(part)), "{message:?} lacks one of {parts:?}");
}

pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

pub fn on_threads<T: Send>(count: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap().install(work)
}

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// A temporary folder.
pub struct Workshop(tempfile::TempDir);

impl Workshop {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// One that holds `map.heightmap` and its exports.
    pub fn with_output(keys: Value) -> Self {
        let workshop = Self::new();
        job(keys).write_file(&workshop.path("map.heightmap"), None, &Control::default()).unwrap();
        workshop
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_slice(&self.read(name)).unwrap()
    }

    pub fn floats(&self, name: &str) -> Vec<f32> {
        self.read(name).as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect()
    }

    pub fn names(&self) -> Vec<String> {
        let mut names: Vec<_> = fs::read_dir(self.0.path())
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// Runs a job whose imports are here.
    pub fn generate(&self, keys: Value) -> Result<Terrain, heightmap_engine::Error> {
        Job::parse_with(job_text(keys), &ReadOptions::default().for_file(&self.path("job.json")))?.generate()
    }

    pub fn command(&self, arguments: &str) -> std::process::Command {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_heightmap-engine"));
        command.current_dir(self.0.path()).args(arguments.split_whitespace());
        command
    }

    /// Makes `map.heightmap` of `job.json` on two threads, under the limits that these arguments of `ulimit` set.
    #[cfg(target_os = "linux")]
    pub fn engine_under(&self, limits: &[String]) -> std::process::Output {
        let limits: String = limits.iter().map(|limit| format!("ulimit {limit}; ")).collect();
        let script = format!("{limits}exec \"$0\" {} --threads 2", crate::command_line::RUN);
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_heightmap-engine")]).current_dir(self.0.path()).output().unwrap()
    }

    pub fn engine(&self, arguments: &str) -> assert_cmd::assert::Assert {
        assert_cmd::Command::from_std(self.command(arguments)).assert()
    }
}

/// Runs `stages` on heights of the test's own, one world unit apart.
pub fn starting_from(heights: &[f32], width: usize, stages: Value) -> Terrain {
    let workshop = Workshop::new();
    workshop.write("start.f32", heights.iter().flat_map(|height| height.to_le_bytes()).collect::<Vec<_>>());
    let pipeline = [&[json!({ "stage": "import", "file": "start.f32" })], &stages.as_array().unwrap()[..]].concat();
    workshop.generate(json!({ "width": width, "height": heights.len() / width, "pipeline": pipeline })).unwrap()
}

/// For each cell, whether it is sea: at or below 0, and joined to the border or to a hundredth of the map.
pub fn sea_cells(heights: &[f32], width: usize) -> Vec<bool> {
    let (mut is_sea, mut is_seen) = (vec![false; heights.len()], vec![false; heights.len()]);
    for start in (0..heights.len()).filter(|&cell| heights[cell] <= 0.0) {
        let (mut body, mut waiting, mut is_open) = (Vec::new(), vec![start], false);
        while let Some(cell) = waiting.pop() {
            if heights[cell] <= 0.0 && !std::mem::replace(&mut is_seen[cell], true) {
                body.push(cell);
                for (dx, dz) in (0..9).map(|step| (step % 3, step / 3)) {
                    let (x, z) = ((cell % width + dx).wrapping_sub(1), (cell / width + dz).wrapping_sub(1));
                    if x < width && z < heights.len() / width { waiting.push(z * width + x) } else { is_open = true }
                }
            }
        }
        body.iter().for_each(|&cell| is_sea[cell] = is_open || body.len() >= (heights.len() / 100).max(16));
    }
    is_sea
}

/// The size and the samples of a PNG, from a decoder that shares no code with our encoder.
pub fn decoded_png(workshop: &Workshop, name: &str) -> ((usize, usize), Vec<u16>) {
    let bytes = workshop.read(name);
    let mut decoder = zune_png::PngDecoder::new(ZCursor::new(&bytes));
    let samples = match decoder.decode().unwrap() {
        DecodingResult::U16(samples) => samples,
        other => other.u8().unwrap().into_iter().map(u16::from).collect(),
    };
    (decoder.dimensions().unwrap(), samples)
}

/// The samples of one that must have this size.
pub fn png(workshop: &Workshop, name: &str, size: (usize, usize)) -> Vec<u16> {
    let (own_size, samples) = decoded_png(workshop, name);
    assert_eq!(own_size, size);
    samples
}
