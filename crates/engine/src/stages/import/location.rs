//! Opens an import, without leaving the folder that it is confined to.

use crate::Assets;
use std::fs::File;
use std::path::{Component, Path};

pub fn open(assets: &Assets, name: &str) -> Result<File, String> {
    let path = match assets {
        Assets::RelativeTo(folder) => folder.join(name),
        Assets::ConfinedTo(folder) => {
            let outside = || format!("it lies outside {folder:?}; put it there, and name it without .. or a link");
            // Told from the name alone, so that the answer does not reveal which files exist outside.
            if !Path::new(name).components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir)) {
                return Err(outside());
            }
            let real = |path: &Path| path.canonicalize().map_err(|error| format!("{error}, in {folder:?}"));
            let path = real(&folder.join(name))?;
            if !path.starts_with(real(folder)?) {
                return Err(outside());
            }
            path
        }
    };
    // Opening a FIFO would wait for ever.
    if !path.metadata().map_err(|error| error.to_string())?.is_file() {
        return Err("it is not a regular file".into());
    }
    File::open(&path).map_err(|error| error.to_string())
}
