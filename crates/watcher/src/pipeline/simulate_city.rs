//! What the stage SimulateCity gets: `inbox/<job_id>/`, with a picture of the heights and a description.

use super::write_buffered;
use crate::store::{Folder, Root, Route, inherit};
use heightmap_engine::{Job, WrittenMap};
use serde_json::json;
use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

const DESCRIPTION: &str = "heightmap.meta.json";
const LAST_BYTE_OF_WATER: f64 = 79.0;

pub struct SimulateCity {
    folder: PathBuf,
    inbox: Route,
}

impl SimulateCity {
    pub fn new(folder: &Path) -> io::Result<Self> {
        Ok(Self { folder: std::path::absolute(folder)?, inbox: Route::new(&folder.join("inbox"))? })
    }

    /// If the pipeline has this stage now.
    pub fn inbox(&self) -> Option<&Path> {
        self.folder.is_dir().then_some(&self.inbox.path)
    }

    /// The files are durable afterwards. A job that runs again gives them again.
    pub fn hand_over(&self, root: &Root, job: &Job, map: &mut WrittenMap<&File>) -> io::Result<()> {
        if self.inbox().is_none() {
            return Ok(());
        }
        let inbox = Folder::open(&self.folder)?.ensure_child("inbox")?;
        // No other worker has this id now, and a job that runs again after a crash takes over what was left.
        let (staging, temporary) = (self.inbox.staging(root, &inbox)?, format!(".city.{}", job.id()));
        let (parcel, names) =
            (staging.ensure_child(&temporary)?, [&format!("heightmap_{}.png", job.id()), DESCRIPTION]);
        let deliver = |map: &mut WrittenMap<&File>| {
            write_synced(&parcel, &inbox, names[0], |file| map.write_height_png(file))?;
            write_synced(&parcel, &inbox, names[1], |file| describe(job, map, file))?;
            parcel.sync()?;
            if inbox.stamp(job.id().as_ref())?.is_none() {
                match staging.rename(temporary.as_ref(), &inbox, job.id().as_ref()) {
                    Err(error) if error.kind() == ErrorKind::DirectoryNotEmpty => {}
                    renamed => return renamed.and_then(|()| inbox.sync()),
                }
            }
            // Other stages put their files in this folder too. The description comes last.
            let shared = inbox.child(job.id())?;
            names.map(OsStr::new).iter().try_for_each(|name| parcel.rename(name, &shared, name))?;
            shared.sync()
        };
        let delivered = deliver(map);
        if staging.stamp(temporary.as_ref())?.is_some() {
            names.iter().try_for_each(|name| parcel.remove_file(name))?;
            staging.remove_folder(&temporary)?;
        }
        delivered.inspect_err(|error| self.inbox.learn_from(error))
    }
}

fn write_synced(
    parcel: &Folder,
    inbox: &Folder,
    name: &str,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    parcel.remove_file(name)?;
    let file = parcel.create_file(name.as_ref())?;
    inherit(inbox.handle(), &file);
    write_buffered(&file, &parcel.path().join(name), write)?;
    parcel.sync_file(name.as_ref(), &file)
}

fn describe(job: &Job, map: &mut WrittenMap<&File>, file: &mut dyn Write) -> io::Result<()> {
    let bytes = map.byte_range()?;
    let description = json!({
        "job_id": job.id(),
        "width": job.width_in_cells(),
        "height": job.height_in_cells(),
        "seed": job.seed(),
        "min_elevation": f64::from(*bytes.start()),
        "max_elevation": f64::from(*bytes.end()),
        "sea_level": LAST_BYTE_OF_WATER,
    });
    writeln!(file, "{description:#}")
}
