//! Maps in `.gz` and `.zip` files.

mod inflated;
mod zip;

use crate::{Folder, Input, damaged, extension};
use inflated::{Inflated, Member, Method, Shared};
use std::cell::RefCell;
use std::io::{self, Read, SeekFrom};
use zip::Zip;

/// It holds the largest map as floats.
const MOST_BYTES: u64 = 3 << 29;

#[derive(Clone, Copy, Debug)]
pub enum Kind {
    Gzip,
    Zip,
}

/// How a map is packed.
#[derive(Clone, Copy, Debug)]
pub struct Packing {
    kind: Kind,
    /// Unpacked.
    pub length: u64,
}

/// The map in an archive, with its name and the folder of the files that go with it.
pub struct Content<'a> {
    pub folder: &'a dyn Folder,
    pub file: &'a mut dyn Input,
    pub name: &'a str,
}

pub fn kind(start: &[u8]) -> Option<Kind> {
    match start {
        [0x1F, 0x8B, 8, ..] => Some(Kind::Gzip),
        [b'P', b'K', 3, 4, ..] => Some(Kind::Zip),
        _ => None,
    }
}

/// Unpacks no more than `read` looks at.
pub fn peek<T>(
    kind: Kind,
    Content { folder, file, name }: Content,
    read: impl Fn(Content) -> Result<T, String>,
) -> Result<(T, Packing), String> {
    let archive: Shared = RefCell::new(file);
    let attempt = |gzip_length| {
        with_member(kind, gzip_length, &archive, folder, name, |folder, name, member| {
            let (packing, file) = (Packing { kind, length: member.length }, &mut Inflated::new(&archive, member));
            Ok((read(Content { folder, file, name })?, packing))
        })
    };
    let Kind::Gzip = kind else { return attempt(0) };
    // Its last bytes are the length of its last part only, and are anything if it is cut short.
    let mut claimed = [0; 4];
    let end = archive.borrow_mut().seek(SeekFrom::End(-4));
    end.and_then(|_| archive.borrow_mut().read_exact(&mut claimed)).map_err(damaged)?;
    attempt(u32::from_le_bytes(claimed).into()).or_else(|_| {
        let mut all = gzip(0).stream(&archive).take(MOST_BYTES + 1);
        attempt(io::copy(&mut all, &mut io::sink()).map_err(damaged)?)
    })
}

/// Unpacks and checks the whole map first.
pub fn unpack<T>(
    Packing { kind, length }: Packing,
    Content { folder, file, name }: Content,
    read: impl Fn(Content) -> Result<T, String>,
) -> Result<T, String> {
    let archive: Shared = RefCell::new(file);
    with_member(kind, length, &archive, folder, name, |folder, name, member| {
        if member.length != length {
            return Err(crate::CHANGED.into());
        }
        read(Content { folder, file: &mut Inflated::new(&archive, member).whole().map_err(damaged)?, name })
    })
}

fn with_member<T>(
    kind: Kind,
    gzip_length: u64,
    archive: &Shared,
    folder: &dyn Folder,
    name: &str,
    read: impl FnOnce(&dyn Folder, &str, Member) -> Result<T, String>,
) -> Result<T, String> {
    let zip;
    let (folder, (name, member)): (&dyn Folder, _) = match kind {
        Kind::Gzip if extension(name) == "gz" => (folder, (&name[..name.len().saturating_sub(3)], gzip(gzip_length))),
        Kind::Gzip => (folder, (name, gzip(gzip_length))),
        Kind::Zip => {
            zip = Zip::read(archive)?;
            (&zip, zip.map()?)
        }
    };
    if member.length > MOST_BYTES {
        return Err("it unpacks to more than the limit of 1.5 GiB".into());
    }
    read(folder, name, member)
}

fn gzip(length: u64) -> Member {
    Member { method: Method::Gzip, packed: 0..u64::MAX, length, checksum: None }
}
