//! Opens a file that a job names, without leaving the folder that it is confined to.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{Cursor, Read, Seek};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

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
    /// The files' bytes, by the very names that the job gives.
    InMemory(Arc<BTreeMap<String, Arc<[u8]>>>),
}

pub trait Opened: Read + Seek {}
impl<T: Read + Seek> Opened for T {}

/// `None` for a name that leads out of a confined folder. That is told from the name alone, so that the answer does
/// not reveal which files exist outside.
pub fn path(assets: &Assets, name: &str) -> Option<PathBuf> {
    let stays_inside =
        Path::new(name).components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
    match assets {
        Assets::RelativeTo(folder) => Some(folder.join(name)),
        Assets::ConfinedTo(folder) => stays_inside.then(|| folder.join(name)),
        Assets::Nowhere | Assets::InMemory(_) => None,
    }
}

pub fn has(assets: &Assets, name: &str) -> bool {
    match assets {
        Assets::InMemory(files) => files.contains_key(name),
        // A link is not followed, so that the answer reveals nothing outside a confined folder.
        _ => path(assets, name).is_some_and(|path| path.symlink_metadata().is_ok()),
    }
}

pub fn open(assets: &Assets, name: &str) -> Result<Box<dyn Opened>, String> {
    let Assets::InMemory(files) = assets else { return Ok(Box::new(open_file(assets, name)?)) };
    let missing =
        || format!("it is not among the files that were given, such as {:?}", Vec::from_iter(files.keys().take(8)));
    Ok(Box::new(Cursor::new(files.get(name).ok_or_else(missing)?.clone())))
}

fn open_file(assets: &Assets, name: &str) -> Result<File, String> {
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
