//! Opens a file that a job names, without leaving the folder that it is confined to.

use std::fs::File;
use std::path::{Component, Path, PathBuf};

/// Where the files of `import` stages are.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Assets {
    /// Paths are relative to this folder, and may lead anywhere.
    RelativeTo(PathBuf),
    /// Paths are relative to this folder, and cannot leave it, by `..` or by a link.
    ConfinedTo(PathBuf),
    /// No file may be read.
    Nowhere,
}

/// `None` for a name that leads out of a confined folder. That is told from the name alone, so that the answer does
/// not reveal which files exist outside.
pub fn path(assets: &Assets, name: &str) -> Option<PathBuf> {
    let stays_inside =
        Path::new(name).components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
    match assets {
        Assets::RelativeTo(folder) => Some(folder.join(name)),
        Assets::ConfinedTo(folder) => stays_inside.then(|| folder.join(name)),
        Assets::Nowhere => None,
    }
}

pub fn open(assets: &Assets, name: &str) -> Result<File, String> {
    let (Assets::RelativeTo(folder) | Assets::ConfinedTo(folder)) = assets else {
        return Err("this job has no folder to take files from; save it as a file beside them, and open that".into());
    };
    let outside = || format!("it lies outside {folder:?}; put it there, and name it without .. or a link");
    let mut path = path(assets, name).ok_or_else(outside)?;
    if matches!(assets, Assets::ConfinedTo(_)) {
        let real = |path: &Path| path.canonicalize().map_err(|error| format!("{error}, in {folder:?}"));
        path = real(&path)?;
        if !path.starts_with(real(folder)?) {
            return Err(outside());
        }
    }
    // Opening a FIFO would wait for ever.
    if !path.metadata().map_err(|error| error.to_string())?.is_file() {
        return Err("it is not a regular file".into());
    }
    File::open(&path).map_err(|error| error.to_string())
}
