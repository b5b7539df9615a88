//! From heights to files: the `.heightmap` and the exports.

mod bands;
mod exports;
mod format;
mod pending_file;
mod quantize;

pub use exports::{Export, ExportTarget};
pub use format::Format;
pub use pending_file::PendingFile;
pub use quantize::Quantizer;

use crate::control::Progress;
use crate::{Control, Error, Job, JobError, Terrain};
use std::io::{Seek, Write};
use std::path::Path;

impl Job {
    /// Runs the job and writes its `.heightmap` to `path`, with its exports beside it under the same stem, or in
    /// `export_folder`. Every file appears whole or not at all, and the `.heightmap` comes last.
    ///
    /// # Errors
    /// If the job fails or is cancelled, or a file cannot be written.
    pub fn write_file(&self, path: &Path, export_folder: Option<&Path>, control: &Control) -> Result<(), Error> {
        let folder = export_folder.or(path.parent()).unwrap_or(Path::new(""));
        let target = ExportTarget::new(folder, path.file_stem().unwrap_or_default())
            .with_other_jobs_in(path.parent().unwrap_or(Path::new("")));
        if let Some(export) = self.exports.iter().find(|export| target.path(export.suffix()) == path) {
            let message = format!("{} would overwrite the output file {path:?}; end that in .heightmap", export.name());
            return Err(JobError::new("exports", message).into());
        }
        let (pending, mut file) = PendingFile::create(path)?;
        self.write(&mut file, path, &target, control)?;
        file.sync_all().map_err(Error::io("write", path))?;
        control.check()?;
        pending.publish()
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
        let (progress, output) = (Progress::new(control), bands::Output::new(output, name));
        if let Some(stage) = self.streamed_fault_lines() {
            progress.begin(self.pipeline[0].name());
            let faults = stage.field(self.grid.columns(), self.grid.rows());
            let range = faults.range(progress.part(0.4))?;
            self.warn_if_flat(range, progress);
            let quantizer = self.quantizer(range);
            return self.write_heightmap(
                &output,
                faults.byte_source(|height| quantizer.byte(height)),
                None,
                progress.part(0.6),
            );
        }
        let total = self.cost().nanoseconds;
        let terrain = Terrain::new(self, progress.part(self.pipeline_nanoseconds() / total))?;
        progress.begin("writing");
        terrain.write_heightmap(&output, progress.part(self.grid.cell_count() as f64 / total))?;
        terrain.write_exports(exports, progress.part(1.0 / total))
    }
}
