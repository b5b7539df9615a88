//! A queue that several accounts use. What one of them leaves behind must not lock the others out.

use std::fs::{File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

const GROUP_WRITE: u32 = 0o020;
const SET_GROUP: u32 = 0o2000;

/// Hands a new folder or lock to those who may write in its parent, as far as this account is allowed to.
pub(super) fn share(parent: &File, new: &File) {
    let (Ok(parent), Ok(own)) = (parent.metadata(), new.metadata()) else { return };
    if own.uid() != parent.uid() {
        let _ = fchown(new, Some(parent.uid()), Some(parent.gid()));
    }
    if parent.mode() & GROUP_WRITE != 0 && fchown(new, None, Some(parent.gid())).is_ok() {
        let _ = new.set_permissions(Permissions::from_mode(own.mode() | (own.mode() & 0o700) >> 3));
    }
}

/// Gives a file that was made elsewhere the group and the access list that it would have got in `folder`.
pub fn inherit(folder: &File, file: &File) {
    if let Ok(metadata) = folder.metadata()
        && metadata.mode() & SET_GROUP != 0
    {
        let _ = fchown(file, None, Some(metadata.gid()));
    }
    let mut list = [0; 4096];
    if let Ok(length) = rustix::fs::fgetxattr(folder, "system.posix_acl_default", &mut list[..])
        && rustix::fs::fsetxattr(file, "system.posix_acl_access", &list[..length], rustix::fs::XattrFlags::empty())
            .is_ok()
        && let Ok(metadata) = file.metadata()
    {
        let _ = file.set_permissions(Permissions::from_mode(metadata.mode() & 0o666));
    }
}
