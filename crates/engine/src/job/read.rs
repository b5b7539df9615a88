//! The ways to read a job, and its defaults.

use super::conform::{self, Keys};
use super::{Defaults, Job, ReadOptions, limits, resolve};
use crate::{ByteSize, Error, JobError};
use std::io::Read;
use std::path::Path;

impl Job {
    /// Reads a job from JSON text. It must have a `job_id`.
    ///
    /// # Errors
    /// If the job is not valid.
    pub fn parse(text: impl AsRef<[u8]>) -> Result<Self, JobError> {
        Self::parse_with(text, &ReadOptions::default())
    }

    /// Reads a job from the bytes of a job file.
    ///
    /// # Errors
    /// If the job is not valid, or is past a limit.
    pub fn parse_with(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Self, JobError> {
        let mut warnings = Vec::new();
        let mut own_keys = conform::keys(bytes.as_ref(), &mut warnings)?;
        if let Some(list) = &options.exports {
            own_keys.insert("exports".into(), conform::export_list(list).map_err(|error| error.within("exports"))?);
        }
        let mut keys = own_keys.clone();
        if let Some(count) = options.default_fault_lines {
            keys.entry("fault_line_iteration_count").or_insert(count.into());
        }
        let mut defaulted = options.defaults.lacking_in(&keys);
        defaulted.retain(|key, _| key != "format" || options.default_format.is_none());
        let defaulted_names: Vec<String> = defaulted.keys().cloned().collect();
        keys.extend(defaulted);

        let job = resolve::job(conform::job_file(keys.clone())?, options, warnings)
            .map_err(|error| error.with_defaulted_keys(defaulted_names.clone()))?;
        let mut applied_keys = Keys::new();
        if !defaulted_names.is_empty() {
            // The archive may give the file another name, and the flags are not kept anywhere else.
            keys.extend([("job_id".into(), job.id().into()), ("format".into(), job.format.name().into())]);
            applied_keys.extend(keys.into_iter().filter(|(key, _)| !own_keys.contains_key(key)));
        }
        Ok(Self { own_keys, applied_keys, ..job })
    }

    /// Reads a job file. Its name is the default `job_id`, and imports are relative to its folder.
    ///
    /// # Errors
    /// If the file cannot be read, or the job is not valid.
    pub fn from_file(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, Error> {
        let path = path.as_ref();
        Ok(Self::parse_with(Self::read_file(path)?, &options.clone().for_file(path))?)
    }

    /// Reads a job's bytes, but no more than it takes to tell that they are past the size limit.
    ///
    /// # Errors
    /// Those of `reader`.
    pub fn read_bytes(reader: impl Read) -> std::io::Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(1024);
        reader.take(limits::MOST_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// The `job_id` of a job file that need not be valid: its own if that can be made out, or else the default.
    pub fn id_of(bytes: &[u8], options: &ReadOptions) -> Option<String> {
        let defaulted = options.defaults.keys.get("job_id").and_then(|id| id.as_str()).map(String::from);
        let ids = [conform::job_id(bytes), defaulted, options.default_id.clone()];
        ids.into_iter().flatten().map(|id| id.trim().to_owned()).find(|id| limits::check_id(id).is_ok())
    }

    /// What follows the name in the files of a job file's `mask` exports, which the job names itself. It reads a
    /// defaults file too.
    pub fn mask_suffixes_of(bytes: &[u8]) -> Vec<String> {
        conform::exports(bytes)
            .iter()
            .filter(|export| export.name() == "mask")
            .map(|mask| mask.suffix().into())
            .collect()
    }

    fn read_file(path: &Path) -> Result<Vec<u8>, Error> {
        std::fs::File::open(path).and_then(Self::read_bytes).map_err(Error::io("read", path))
    }
}

impl Defaults {
    /// Reads a defaults file's bytes. It is written like a job, but needs no key.
    ///
    /// # Errors
    /// If it is not valid, or would spoil even a plain small job.
    pub fn parse(bytes: impl AsRef<[u8]>) -> Result<Self, JobError> {
        let mut warnings = Vec::new();
        let defaults = Self { keys: conform::keys(bytes.as_ref(), &mut warnings)?, warnings };
        defaults.try_on_a_small_job()?;
        Ok(defaults)
    }

    /// Reads a defaults file.
    ///
    /// # Errors
    /// If it cannot be read, or is not valid.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self::parse(Job::read_file(path.as_ref())?)?)
    }

    /// Finds the faults that span several keys, which would otherwise be blamed on every job.
    fn try_on_a_small_job(&self) -> Result<(), JobError> {
        const SIDE: usize = 64;
        let mut file = conform::job_file(self.keys.clone())?;
        let [width, height] =
            file.window.map_or([SIDE; 2], |window| [window.x + window.width, window.y + window.height]);
        file.map_width_in_cells.get_or_insert(width);
        file.map_height_in_cells.get_or_insert(height);
        let options = ReadOptions::default().for_file("job".as_ref()).with_memory_limit(ByteSize(u64::MAX));
        match resolve::job(file, &ReadOptions { is_trial: true, ..options }, Vec::new()) {
            // Where imports are is not known here.
            Err(error) if error.imported_file().is_none() => Err(error),
            _ => Ok(()),
        }
    }
}
