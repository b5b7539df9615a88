//! BMP files of a job's heights and layers, for people who debug the pipeline.

use super::write_buffered;
use crate::store::failure;
use heightmap_engine::WrittenMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;

const HEIGHTS: &str = "_height.bmp";
const LAYERS: &str = "_layers.bmp";

pub struct DebugPictures {
    pub folder: PathBuf,
    pub has_heights: bool,
    pub has_layers: bool,
}

impl DebugPictures {
    /// What follows the `job_id` in the name of each.
    pub fn suffixes(&self) -> impl Iterator<Item = &str> {
        self.has_heights.then_some(HEIGHTS).into_iter().chain(self.has_layers.then_some(LAYERS))
    }

    pub fn write(&self, id: &str, map: &mut WrittenMap<&File>) -> io::Result<()> {
        self.suffixes().try_for_each(|suffix| {
            self.replace(&format!("{id}{suffix}"), |file| match suffix {
                HEIGHTS => map.write_height_bmp(file),
                _ => map.write_layer_bmp(file),
            })
        })
    }

    /// A job that runs again after a crash takes the same temporary name, and so leaves no litter.
    fn replace(&self, name: &str, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        let (temporary, path) = (self.folder.join(format!(".{name}.part")), self.folder.join(name));
        let file = fs::create_dir_all(&self.folder).and_then(|()| File::create(&temporary));
        let written = write_buffered(&file.map_err(failure("write", &path))?, &path, write);
        written
            .and_then(|()| fs::rename(&temporary, &path).map_err(failure("write", &path)))
            .inspect_err(|_| drop(fs::remove_file(&temporary)))
    }
}
