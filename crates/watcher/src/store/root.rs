//! The folder that holds the queue's folders.

use super::folder::{failure, if_found};
use super::{Folder, Identity};
use heightmap_engine::{Assets, ByteSize, ReadOptions};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

#[derive(Clone)]
pub struct Root(PathBuf);

impl Root {
    /// Creates whatever is missing.
    pub fn create(path: &Path) -> io::Result<Self> {
        std::fs::create_dir_all(path).map_err(failure("create", path))?;
        let root = Self(path.canonicalize().map_err(failure("open", path))?);
        let folder = Folder::open(&root.0)?;
        for name in ["inbox", "outbox", "archive", "failed"] {
            // A link to a folder that is away for now is for the worker to wait out.
            folder.create_folder(name)?;
        }
        Ok(root)
    }

    /// For the path of a root that is open in another process.
    pub fn at(path: PathBuf) -> Self {
        Self(path)
    }

    /// Creates nothing. The error is "not found" if there is no queue here.
    pub fn open(path: &Path) -> io::Result<Self> {
        if if_found(Folder::open(&path.join("inbox")))?.is_none() {
            let path = std::path::absolute(path)?;
            let message = format!("there is no queue in {path:?}: it has no inbox/; {}", Self::advice());
            return Err(io::Error::new(ErrorKind::NotFound, message));
        }
        Ok(Self(path.canonicalize().map_err(failure("open", path))?))
    }

    /// For someone who is in the wrong folder.
    pub fn advice() -> String {
        let installed =
            std::env::home_dir().and_then(|home| home.join(".local/share/heightmap/root").canonicalize().ok());
        let installed = installed.map(|root| format!(" (the installed service has {root:?})")).unwrap_or_default();
        format!("name the queue's folder with --root DIR{installed}")
    }

    pub fn identity(&self) -> io::Result<Identity> {
        Folder::open(&self.0)?.identity()
    }

    pub fn create_inbox(&self) -> io::Result<()> {
        Folder::open(&self.0)?.create_folder("inbox")
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn inbox_path(&self) -> PathBuf {
        self.0.join("inbox")
    }

    pub fn outbox_path(&self) -> PathBuf {
        self.0.join("outbox")
    }

    pub fn archive_path(&self) -> PathBuf {
        self.0.join("archive")
    }

    pub fn exports_path(&self) -> PathBuf {
        self.0.join("exports")
    }

    pub fn assets_path(&self) -> PathBuf {
        self.0.join("assets")
    }

    pub fn output_path(&self, id: &str) -> PathBuf {
        self.outbox_path().join(format!("{id}.heightmap"))
    }

    pub fn ensure_archive(&self) -> io::Result<Folder> {
        Folder::open(&self.0)?.ensure_child("archive")
    }

    pub fn ensure_failed(&self) -> io::Result<Folder> {
        Folder::open(&self.0)?.ensure_child("failed")
    }

    pub fn ensure_exports(&self) -> io::Result<Folder> {
        Folder::open(&self.0)?.ensure_child("exports")
    }

    pub fn archive(&self) -> io::Result<Option<Folder>> {
        if_found(Folder::open(&self.archive_path()))
    }

    pub fn failed(&self) -> io::Result<Option<Folder>> {
        if_found(Folder::open(&self.0.join("failed")))
    }

    /// They set no limit on memory: how much is too much is for each worker to say.
    pub fn read_options(&self) -> ReadOptions {
        ReadOptions::default().with_assets(Assets::ConfinedTo(self.assets_path())).with_memory_limit(ByteSize(u64::MAX))
    }
}
