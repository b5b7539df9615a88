//! An open folder. Working through its handle keeps a job's files within reach even if the folder is renamed.

use super::{Identity, Stamp, accounts, is_job_name, unique_name};
use crate::fault;
use nix::errno::Errno;
use nix::fcntl::{AtFlags, OFlag, openat, renameat};
use nix::sys::stat::{Mode, fstatat, mkdirat};
use nix::unistd::{AccessFlags, UnlinkatFlags, faccessat, linkat, unlinkat};
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

pub struct Folder {
    handle: File,
    path: PathBuf,
}

/// For `map_err`: keeps the error's kind, and says what was being done to which path.
pub fn failure<E: Into<io::Error>>(action: &str, path: &Path) -> impl FnOnce(E) -> io::Error {
    move |error| {
        let error = error.into();
        io::Error::new(error.kind(), format!("cannot {action} {path:?}: {error}"))
    }
}

/// Turns "not found" into `None`.
pub fn if_found<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        other => other.map(Some),
    }
}

fn sync(file: &File) -> nix::Result<()> {
    if fault::skips_syncs() { Ok(()) } else { nix::unistd::fsync(file) }
}

impl Folder {
    pub fn open(path: &Path) -> io::Result<Self> {
        let handle = File::options().read(true).custom_flags(OFlag::O_DIRECTORY.bits()).open(path);
        Ok(Self { handle: handle.map_err(failure("open", path))?, path: path.into() })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn handle(&self) -> &File {
        &self.handle
    }

    pub fn identity(&self) -> io::Result<Identity> {
        let metadata = self.handle.metadata().map_err(failure("examine", &self.path))?;
        Ok(Identity {
            inode: metadata.ino(),
            born: metadata.created().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok()),
        })
    }

    pub fn is_at(&self, path: &Path) -> bool {
        matches!((self.handle.metadata(), path.metadata()), (Ok(own), Ok(there)) if (own.dev(), own.ino()) == (there.dev(), there.ino()))
    }

    pub fn is_in_place(&self) -> bool {
        self.is_at(&self.path)
    }

    pub fn check_writable(&self) -> io::Result<()> {
        faccessat(&self.handle, ".", AccessFlags::W_OK | AccessFlags::X_OK, AtFlags::empty())
            .map_err(failure("write in", &self.path))
    }

    /// Whether a file can be renamed from here to there. The kernel compares the mounts before it looks at the names,
    /// so asking about "." changes nothing and raises no event. Btrfs subvolumes share a mount, but not a device.
    pub fn shares_mount(&self, other: &Self) -> bool {
        let device = |folder: &Self| folder.handle.metadata().ok().map(|metadata| metadata.dev());
        device(self) == device(other) && renameat(&self.handle, ".", &other.handle, ".") != Err(Errno::EXDEV)
    }

    fn open_entry(&self, name: &OsStr, flags: OFlag) -> io::Result<File> {
        let opened = openat(&self.handle, name, flags | OFlag::O_CLOEXEC, Mode::from_bits_truncate(0o666));
        opened.map(File::from).map_err(|errno| failure("open", &self.path.join(name))(errno))
    }

    pub fn child(&self, name: impl AsRef<OsStr>) -> io::Result<Self> {
        Ok(Self { handle: self.open_entry(name.as_ref(), OFlag::O_DIRECTORY)?, path: self.path.join(name.as_ref()) })
    }

    /// Creates a folder durably, unless something has the name.
    pub fn create_folder(&self, name: impl AsRef<OsStr>) -> io::Result<()> {
        if self.stamp(name.as_ref())?.is_none() {
            match self
                .step("create", name.as_ref(), || mkdirat(&self.handle, name.as_ref(), Mode::from_bits_truncate(0o777)))
            {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                Err(error) => return Err(error),
                Ok(()) => {
                    if let Ok(new) = self.open_entry(name.as_ref(), OFlag::O_DIRECTORY | OFlag::O_NOFOLLOW) {
                        accounts::share(&self.handle, &new);
                    }
                }
            }
            self.sync()?;
        }
        Ok(())
    }

    pub fn ensure_child(&self, name: impl AsRef<OsStr>) -> io::Result<Self> {
        self.create_folder(&name)?;
        self.child(name)
    }

    pub fn names(&self) -> io::Result<Vec<OsString>> {
        let mut listing = nix::dir::Dir::from_fd(self.open_entry(".".as_ref(), OFlag::O_DIRECTORY)?.into())?;
        let names =
            listing.iter().map(|entry| entry.map(|entry| OsStr::from_bytes(entry.file_name().to_bytes()).to_owned()));
        let names = names.filter(|name| !name.as_ref().is_ok_and(|name| name == "." || name == ".."));
        names.collect::<Result<_, _>>().map_err(failure("list", &self.path))
    }

    pub fn job_names(&self) -> io::Result<Vec<OsString>> {
        Ok(self.names()?.into_iter().filter(|name| is_job_name(name)).collect())
    }

    /// Of the entry itself, not of what a link leads to. `None` if there is none.
    pub fn stamp(&self, name: &OsStr) -> io::Result<Option<Stamp>> {
        match fstatat(&self.handle, name, AtFlags::AT_SYMLINK_NOFOLLOW) {
            Ok(stat) => Ok(Some(stat.into())),
            Err(Errno::ENOENT) => Ok(None),
            Err(errno) => Err(failure("examine", &self.path.join(name))(errno)),
        }
    }

    /// Neither follows a link nor waits for a FIFO.
    pub fn open_file(&self, name: impl AsRef<OsStr>) -> io::Result<File> {
        self.open_entry(name.as_ref(), OFlag::O_NOFOLLOW | OFlag::O_NONBLOCK)
    }

    pub fn read_job(&self, name: impl AsRef<OsStr>) -> io::Result<Vec<u8>> {
        heightmap_engine::Job::read_bytes(self.open_file(&name)?)
            .map_err(failure("read", &self.path.join(name.as_ref())))
    }

    /// Opens a file to read and write, as NFS needs for a lock, and creates it if need be.
    pub fn open_lock(&self, name: impl AsRef<OsStr>) -> io::Result<File> {
        let flags = OFlag::O_RDWR | OFlag::O_NOFOLLOW;
        match self.open_entry(name.as_ref(), flags | OFlag::O_CREAT | OFlag::O_EXCL) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => self.open_entry(name.as_ref(), flags),
            created => created.inspect(|lock| accounts::share(&self.handle, lock)),
        }
    }

    pub fn create_file(&self, name: &OsStr) -> io::Result<File> {
        self.step("create", name, || Ok(()))?;
        self.open_entry(name, OFlag::O_RDWR | OFlag::O_CREAT | OFlag::O_NOFOLLOW)
    }

    /// Writes a synced file under a new dot-name, and hands the name to `place`. After an error nothing is left under it.
    pub fn with_new_file<T>(
        &self,
        content: impl Read,
        place: impl FnOnce(&OsStr, &File) -> io::Result<T>,
    ) -> io::Result<T> {
        self.with_file_named(format!(".{}.part", unique_name()).into(), content, place)
    }

    /// Puts a whole file in place. Only for the holder of a lock, whose one temporary name lets no crash leave litter.
    pub fn replace_file(&self, name: &OsStr, content: &[u8]) -> io::Result<()> {
        const TEMPORARY: &str = ".next.part";
        self.remove_file(TEMPORARY)?;
        self.with_file_named(TEMPORARY.into(), content, |temporary, _| self.rename(temporary, self, name))?;
        self.sync()
    }

    fn with_file_named<T>(
        &self,
        name: OsString,
        mut content: impl Read,
        place: impl FnOnce(&OsStr, &File) -> io::Result<T>,
    ) -> io::Result<T> {
        let mut file = self.create_file(&name)?;
        let written = io::copy(&mut content, &mut file).map_err(failure("write in", &self.path));
        let placed = written.and_then(|_| self.sync_file(&name, &file)).and_then(|()| place(&name, &file));
        if placed.is_err() {
            let _ = self.remove_file(&name);
        }
        placed
    }

    pub fn rename(&self, name: &OsStr, to: &Self, new_name: &OsStr) -> io::Result<()> {
        self.rename_step(name, to, new_name, || renameat(&self.handle, name, &to.handle, new_name))
    }

    /// Swaps two files, which must both be there. NFS cannot.
    pub fn exchange(&self, name: &OsStr, to: &Self, other_name: &OsStr) -> io::Result<()> {
        self.rename_step(name, to, other_name, || {
            rustix::fs::renameat_with(&self.handle, name, &to.handle, other_name, rustix::fs::RenameFlags::EXCHANGE)
                .map_err(|errno| Errno::from_raw(errno.raw_os_error()))
        })
    }

    /// Renames, unless `new_name` is taken, which gives `false`.
    pub fn rename_if_free(&self, name: &OsStr, to: &Self, new_name: &OsStr) -> io::Result<bool> {
        self.rename_step(name, to, new_name, || {
            let renamed = match self.rename_without_replacing(name, to, new_name) {
                // NFS has no such rename. A link refuses a taken name too; failing that, only looking first is left.
                Err(Errno::EINVAL | Errno::ENOSYS) => {
                    match linkat(&self.handle, name, &to.handle, new_name, AtFlags::empty()) {
                        Ok(()) => unlinkat(&self.handle, name, UnlinkatFlags::NoRemoveDir),
                        Err(Errno::EPERM | Errno::EOPNOTSUPP) => renameat(&self.handle, name, &to.handle, new_name),
                        Err(errno) => Err(errno),
                    }
                }
                other => other,
            };
            renamed.map(|()| true).or_else(|errno| if errno == Errno::EEXIST { Ok(false) } else { Err(errno) })
        })
    }

    fn rename_without_replacing(&self, name: &OsStr, to: &Self, new_name: &OsStr) -> nix::Result<()> {
        #[cfg(target_env = "gnu")]
        return nix::fcntl::renameat2(
            &self.handle,
            name,
            &to.handle,
            new_name,
            nix::fcntl::RenameFlags::RENAME_NOREPLACE,
        );
        #[cfg(not(target_env = "gnu"))]
        Err(Errno::ENOSYS)
    }

    pub fn remove_file(&self, name: impl AsRef<OsStr>) -> io::Result<()> {
        self.remove_if_present(name.as_ref()).map(drop)
    }

    /// Gives whether the file was there.
    pub fn remove_if_present(&self, name: &OsStr) -> io::Result<bool> {
        Ok(if_found(self.step("remove", name, || unlinkat(&self.handle, name, UnlinkatFlags::NoRemoveDir)))?.is_some())
    }

    /// Fails unless the folder is empty.
    pub fn remove_folder(&self, name: impl AsRef<OsStr>) -> io::Result<()> {
        if_found(self.step("remove", name.as_ref(), || unlinkat(&self.handle, name.as_ref(), UnlinkatFlags::RemoveDir)))
            .map(drop)
    }

    pub fn sync(&self) -> io::Result<()> {
        // Some network filesystems cannot sync a folder, and need not.
        self.step("sync", "".as_ref(), || {
            sync(&self.handle).or_else(|errno| if errno == Errno::EINVAL { Ok(()) } else { Err(errno) })
        })
    }

    pub fn sync_file(&self, name: &OsStr, file: &File) -> io::Result<()> {
        self.step("sync", name, || sync(file))
    }

    /// Either folder may be the one at fault, so an error names both.
    fn rename_step<T>(
        &self,
        name: &OsStr,
        to: &Self,
        new_name: &OsStr,
        change: impl FnOnce() -> nix::Result<T>,
    ) -> io::Result<T> {
        to.step(&format!("rename {:?} to", self.path.join(name)), new_name, change)
    }

    /// Every change goes through here, so that the log shows it and a test can stop before it.
    fn step<T>(&self, action: &str, name: &OsStr, change: impl FnOnce() -> nix::Result<T>) -> io::Result<T> {
        fault::before_step();
        tracing::debug!("{action} {:?}", self.path.join(name));
        change().map_err(|errno| failure(action, &self.path.join(name))(errno))
    }
}
