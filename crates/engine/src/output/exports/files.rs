//! Where exports go, and how each file gets there.

use super::kit_names::owner_of_kit_file;
use crate::output::bands::Sink;
use crate::{Error, PendingFile};
use heightmap_field::Progress;
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufWriter, Cursor, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

/// The folder and the name of a job's exports. Each file is the name plus its kind's suffix.
#[derive(Clone, Debug)]
pub struct ExportTarget {
    folder: PathBuf,
    name: OsString,
    tag: String,
    job_folders: Vec<PathBuf>,
    /// It takes the place of the folder.
    memory: Option<Arc<Mutex<BytesBySuffix>>>,
}

type BytesBySuffix = BTreeMap<String, Vec<u8>>;

impl ExportTarget {
    /// The folder is created if the job has exports.
    pub fn new(folder: impl Into<PathBuf>, name: impl Into<OsString>) -> Self {
        Self {
            folder: folder.into(),
            name: name.into(),
            tag: "heightmap".into(),
            job_folders: Vec::new(),
            memory: None,
        }
    }

    /// Gives what `write` writes to the target that it gets.
    pub(crate) fn gather(write: impl FnOnce(&Self) -> Result<(), Error>) -> Result<BytesBySuffix, Error> {
        let memory = Arc::<Mutex<_>>::default();
        write(&Self { memory: Some(memory.clone()), ..Self::new("", "") })?;
        Ok(std::mem::take(&mut memory.lock().unwrap_or_else(PoisonError::into_inner)))
    }

    pub(super) fn has_folder(&self) -> bool {
        self.memory.is_none()
    }

    /// Names a folder of other jobs' outputs or job files. A job removes the stale tiles of its name, but the export
    /// `world_x0_y0.r16` of the chunk `world_x0_y0` only looks like a tile of `world`, and this tells the two apart.
    #[must_use]
    pub fn with_other_jobs_in(mut self, folder: impl Into<PathBuf>) -> Self {
        self.job_folders.push(folder.into());
        self
    }

    /// The names that a file may be an export of. `a.preview.png` is the `preview` of `a`, or the `png16` of
    /// `a.preview`. A `mask` export has a name of the job's own; see [`Job::mask_suffixes_of`](crate::Job::mask_suffixes_of).
    pub fn possible_owners(file_name: &str) -> Vec<&str> {
        let stems = super::suffixes().iter().filter_map(|suffix| file_name.strip_suffix(suffix.as_str()));
        stems.chain(owner_of_tile(file_name)).chain(owner_of_kit_file(file_name)).collect()
    }

    /// Names unfinished files `.<tag>.….part`, so that those of a killed process can be told from others'.
    #[must_use]
    pub fn with_temporary_tag(self, tag: impl Into<String>) -> Self {
        Self { tag: tag.into(), ..self }
    }

    pub(crate) fn path(&self, suffix: &str) -> PathBuf {
        let mut name = self.name.clone();
        name.push(suffix);
        self.folder.join(name)
    }

    pub(super) fn is_another_job(&self, name_suffix: &str) -> bool {
        let names = [".heightmap", ".json"]
            .map(|extension| [&*self.name, name_suffix.as_ref(), extension.as_ref()].into_iter().collect::<OsString>());
        self.job_folders.iter().any(|folder| names.iter().any(|name| folder.join(name).exists()))
    }

    pub(super) fn create_folder(&self) -> Result<(), Error> {
        fs::create_dir_all(&self.folder).map_err(Error::io("create", &self.folder))
    }

    pub(super) fn sync_folder(&self) -> Result<(), Error> {
        if cfg!(unix) {
            let folder = File::open(Path::new(".").join(&self.folder));
            folder.and_then(|folder| folder.sync_all()).map_err(Error::io("sync", &self.folder))?;
        }
        Ok(())
    }
}

pub const TILE_EXTENSIONS: [&str; 2] = [".r16", ".png"];

/// The name before `_x0_y0.r16`, if the file is called like a tile.
fn owner_of_tile(file_name: &str) -> Option<&str> {
    let before = |text, marker| {
        let (before, number) = str::rsplit_once(text, marker)?;
        number.parse::<u32>().is_ok().then_some(before)
    };
    before(before(TILE_EXTENSIONS.iter().find_map(|extension| file_name.strip_suffix(extension))?, "_y")?, "_x")
}

/// The files of one export, written and synced but not yet published.
pub struct Files<'a> {
    pub target: &'a ExportTarget,
    suffix: Cow<'static, str>,
    pending: Mutex<Vec<PendingFile>>,
    written: Mutex<Vec<String>>,
    /// For noticing cancellation.
    pub progress: Progress<'a>,
}

impl<'a> Files<'a> {
    pub fn new(target: &'a ExportTarget, suffix: Cow<'static, str>, progress: Progress<'a>) -> Self {
        Self { target, suffix, pending: Mutex::default(), written: Mutex::default(), progress }
    }

    pub fn with_file(
        &self,
        suffix: &str,
        write: impl FnOnce(&mut dyn Sink, &Path) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.progress.check()?;
        let path = self.target.path(suffix);
        if let Some(memory) = &self.target.memory {
            let mut bytes = Cursor::new(Vec::new());
            write(&mut bytes, &path)?;
            memory.lock().unwrap_or_else(PoisonError::into_inner).insert(suffix.into(), bytes.into_inner());
            return Ok(());
        }
        let (pending, mut file) = PendingFile::create_tagged(&path, &self.target.tag)?;
        write(&mut file, &path)?;
        file.sync_all().map_err(Error::io("write", &path))?;
        self.pending.lock().unwrap_or_else(PoisonError::into_inner).push(pending);
        self.written.lock().unwrap_or_else(PoisonError::into_inner).push(suffix.into());
        Ok(())
    }

    pub fn stream_to(
        &self,
        suffix: &str,
        write: impl FnOnce(&mut BufWriter<&mut dyn Sink>) -> io::Result<()>,
    ) -> Result<(), Error> {
        self.with_file(suffix, |file, path| {
            let mut writer = BufWriter::with_capacity(1 << 16, file);
            write(&mut writer).and_then(|()| writer.flush()).map_err(Error::io("write", path))
        })
    }

    /// Writes the export's only file.
    pub fn stream(&self, write: impl FnOnce(&mut BufWriter<&mut dyn Sink>) -> io::Result<()>) -> Result<(), Error> {
        self.stream_to(&self.suffix, write)
    }

    pub fn publish(&self) -> Result<(), Error> {
        self.pending.lock().unwrap_or_else(PoisonError::into_inner).drain(..).try_for_each(PendingFile::publish)
    }

    /// Removes a file that this export could have written but has not, unless it is another job's.
    pub fn remove_if_stale(&self, suffix: &str) -> Result<(), Error> {
        let (path, stem) = (self.target.path(suffix), suffix.rsplit_once('.').map_or(suffix, |(stem, _)| stem));
        let is_written = || self.written.lock().unwrap_or_else(PoisonError::into_inner).iter().any(|own| own == suffix);
        if path.is_file() && !is_written() && !self.target.is_another_job(stem) {
            fs::remove_file(&path).map_err(Error::io("remove", &path))?;
        }
        Ok(())
    }
}
