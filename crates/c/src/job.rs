//! Reading a job, and running it whole.

use crate::chunk::Chunk;
use crate::control::or_unwatched;
use crate::files::Files;
use crate::pointers::{Buffer, Out, Text, give_handle, given};
use crate::status::{Failure, Status, guarded};
use crate::threads::on_all_cores;
use heightmap_engine::{Assets, Control, Error, ReadOptions};
use std::path::Path;

pub struct Job {
    /// It is read without the limits on one map, since it may be a world. A map is read again, with them.
    pub own: heightmap_engine::Job,
    text: Vec<u8>,
    options: ReadOptions,
}

impl Job {
    fn new(text: Vec<u8>, path: &Path, imports: Option<&Files>) -> Result<Self, Failure> {
        let assets = imports.map(|files| Assets::InMemory(files.clone().into()));
        let options = assets.into_iter().fold(ReadOptions::default(), ReadOptions::with_assets).for_file(path);
        let own = on_all_cores(|| heightmap_engine::Job::parse_with(&text, &options.clone().without_output_limits()))?;
        Ok(Self { own, text, options })
    }

    fn run<T: Send>(
        &self,
        exports: Option<&str>,
        work: impl FnOnce(heightmap_engine::Job) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let options = exports.into_iter().fold(self.options.clone(), ReadOptions::with_exports);
        on_all_cores(|| work(heightmap_engine::Job::parse_with(&self.text, &options)?))
    }
}

#[unsafe(no_mangle)]
extern "C" fn heightmap_job_parse(text: Text, imports: Option<&Files>, job: Out<Option<Box<Job>>>) -> Status {
    guarded(|| give_handle("job", job, || Job::new(given("text", text.bytes())?.into(), Path::new("map"), imports)))
}

#[unsafe(no_mangle)]
extern "C" fn heightmap_job_read(path: Text, imports: Option<&Files>, job: Out<Option<Box<Job>>>) -> Status {
    guarded(|| {
        give_handle("job", job, || {
            let path = Path::new(path.required("path")?);
            let text = std::fs::File::open(path).and_then(heightmap_engine::Job::read_bytes);
            Job::new(text.map_err(Error::io("read", path))?, path, imports)
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn heightmap_job_free(job: Option<Box<Job>>) {
    drop(job);
}

#[unsafe(no_mangle)]
unsafe extern "C" fn heightmap_job_warnings(
    job: Option<&Job>,
    buffer: Buffer,
    capacity: usize,
    size: Out<usize>,
) -> Status {
    guarded(|| {
        let own = given("job", job)?.own.warnings().join("\n");
        // SAFETY: the capacity is the buffer's.
        unsafe { buffer.fill_text(capacity, size, &own) }
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn heightmap_job_json(
    job: Option<&Job>,
    buffer: Buffer,
    capacity: usize,
    size: Out<usize>,
) -> Status {
    guarded(|| {
        let own = given("job", job)?.own.to_json();
        // SAFETY: the capacity is the buffer's.
        unsafe { buffer.fill_text(capacity, size, &own) }
    })
}

#[unsafe(no_mangle)]
extern "C" fn heightmap_job_generate(
    job: Option<&Job>,
    control: Option<&Control>,
    map: Out<Option<Box<Chunk>>>,
) -> Status {
    guarded(|| {
        give_handle("map", map, || {
            let terrain = given("job", job)?.run(Some("[]"), |job| job.generate_with(&or_unwatched(control)))?;
            Ok(Chunk { own: terrain.into(), texture_count: 0 })
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn heightmap_job_export(
    job: Option<&Job>,
    exports: Text,
    control: Option<&Control>,
    files: Out<Option<Box<Files>>>,
) -> Status {
    guarded(|| {
        give_handle("files", files, || {
            let written = given("job", job)?
                .run(exports.optional("exports")?, |job| job.write_to_memory(&or_unwatched(control)))?;
            Ok(written.into_iter().map(|(suffix, bytes)| (suffix, bytes.into())).collect())
        })
    })
}
