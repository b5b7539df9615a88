//! A job's files as one zip.

use heightmap_engine::{Control, Error, Job};
use rawzip::ZipArchiveWriter;
use rawzip::time::UtcDateTime;
use std::io::{self, Write};

const START_OF_2000: i64 = 946_684_800;

/// They are not compressed: the download does not leave the machine.
pub fn zip(job: &Job, control: &Control) -> Result<Vec<u8>, Error> {
    let (files, mut bytes) = (job.write_to_memory(control)?, Vec::new());
    let pack = || {
        let mut archive = ZipArchiveWriter::new(&mut bytes);
        for (suffix, contents) in files {
            let name = format!("{}{suffix}", job.id());
            // Without a date, a file's month and day are 0, which is no date at all.
            let file = archive.new_file(name.as_str()).last_modified(UtcDateTime::from_unix(START_OF_2000));
            let (mut entry, config) = file.start().map_err(io::Error::other)?;
            let mut writer = config.wrap(&mut entry);
            writer.write_all(&contents)?;
            let (_, descriptor) = writer.finish().map_err(io::Error::other)?;
            entry.finish(descriptor).map_err(io::Error::other)?;
        }
        archive.finish().map(drop).map_err(io::Error::other)
    };
    pack().map_err(Error::io("pack", job.id().as_ref()))?;
    Ok(bytes)
}
