//! Runs a job and writes its files.

use crate::output::{Export, HeightmapFile, Output, Subject};
use crate::{Control, Error, ExportTarget, Job, JobError, PendingFile, Terrain, WrittenMap};
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{Cursor, Read, Seek, Write};
use std::path::Path;

impl Job {
    /// Runs the job and writes its `.heightmap` to `path`, with its exports beside it under the same stem, or in
    /// `export_folder`. Every file appears whole or not at all, and the `.heightmap` comes last.
    ///
    /// # Errors
    /// If the job fails or is cancelled, or a file cannot be written.
    pub fn write_file(&self, path: &Path, export_folder: Option<&Path>, control: &Control) -> Result<(), Error> {
        self.write_file_with(path, export_folder, control, |_| Ok(()))
    }

    /// Like [`Self::write_file`], but `finish` can read the `.heightmap` before it appears, and a consumer takes it.
    ///
    /// # Errors
    /// As for [`Self::write_file`], or those of `finish`.
    pub fn write_file_with(
        &self,
        path: &Path,
        export_folder: Option<&Path>,
        control: &Control,
        finish: impl FnOnce(WrittenMap<&File>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let folder = export_folder.or(path.parent()).unwrap_or(Path::new(""));
        let target = ExportTarget::new(folder, path.file_stem().unwrap_or_default())
            .with_other_jobs_in(path.parent().unwrap_or(Path::new("")));
        if let Some(export) = self.exports.iter().find(|export| target.path(&export.suffix()) == path) {
            let message = format!("{} would overwrite the output file {path:?}; end that in .heightmap", export.name());
            return Err(JobError::new("exports", message).into());
        }
        let (pending, mut file) = PendingFile::create(path)?;
        self.write(&mut file, path, &target, control)?;
        file.sync_all().map_err(Error::io("write", path))?;
        let finished = finish(self.written_map(&file, control));
        control.check().and(finished)?;
        pending.publish()
    }

    /// Runs the job, and gives the bytes of its files by their suffixes: `.heightmap`, and those of its exports, such as
    /// `.preview.png`. They do not count toward the memory limit.
    ///
    /// # Errors
    /// If the job fails or is cancelled.
    pub fn write_to_memory(&self, control: &Control) -> Result<BTreeMap<String, Vec<u8>>, Error> {
        const SUFFIX: &str = ".heightmap";
        let mut map = Cursor::new(Vec::new());
        let mut files = ExportTarget::gather(|target| self.write(&mut map, SUFFIX.as_ref(), target, control))?;
        files.insert(SUFFIX.into(), map.into_inner());
        Ok(files)
    }

    /// For pictures of the `.heightmap` that this job has written to `file`.
    pub fn written_map<'a, R: Read + Seek>(&self, file: R, control: &'a Control) -> WrittenMap<'a, R> {
        WrittenMap { layout: self.heightmap_file(), file, control }
    }

    /// Runs the job, publishes its exports, and writes its `.heightmap` to `output`, which must be empty. `name` is
    /// what an error calls `output`.
    ///
    /// # Errors
    /// If the job fails or is cancelled, or a file cannot be written.
    pub fn write(
        &self,
        output: &mut (impl Write + Seek + Send),
        name: &Path,
        exports: &ExportTarget,
        control: &Control,
    ) -> Result<(), Error> {
        self.check_output_size()?;
        let (progress, mut output, file) = (control.whole(), Output { sink: output, name }, self.heightmap_file());
        if self.is_streamed()
            && let Some(faults) = self.pipeline.lone_faults()
        {
            progress.begin(self.pipeline.stages()[0].name());
            let quantizer = self.quantizer(faults.range(progress.part(0.4))?, progress);
            return file.write_faults(&mut output, &faults, quantizer, progress.part(0.6));
        }
        // A job read without the limits on output has not resolved its exports yet.
        let mut resolved = self.exports.clone();
        for (index, export) in resolved.iter_mut().enumerate() {
            let prepared =
                export.resolve_for(&self.pipeline, self.color_rules.as_deref()).and_then(|()| export.load(progress));
            prepared.map_err(|error| self.trace_to_defaults(error.within(format!("exports[{index}]")).into()))?;
        }
        Export::fill_kits(&mut resolved, &self.pipeline)?;
        let total = self.cost().nanoseconds;
        let terrain = Terrain::new(self, None, progress.part(self.pipeline.cost().nanoseconds / total))?;
        let ground = terrain.ground();
        progress.begin("writing");
        let share = self.grid().cell_count() as f64 / total;
        file.write_canvas(&mut output, ground.canvas, ground.quantizer, progress.part(share))?;
        if self.exports.is_empty() {
            return Ok(());
        }
        let subject = Subject {
            ground,
            height_range: terrain.height_range(),
            id: &self.id,
            format: self.format,
            exports: &resolved,
            recipe: self.resolved_file().to_value(),
        };
        subject.write_exports(exports, progress.part(1.0 / total))
    }

    /// Whether its bytes are written with no field in memory.
    pub(super) fn is_streamed(&self) -> bool {
        self.exports.is_empty() && self.pipeline.is_lone_faults()
    }

    pub(super) fn heightmap_file(&self) -> HeightmapFile {
        HeightmapFile {
            format: self.format,
            columns: self.grid().columns(),
            rows: self.grid().rows(),
            seed: self.seed(),
        }
    }
}
