//! A zip file, as a folder.

use super::inflated::{Inflated, Member, Method, Shared};
use crate::{Folder, Input, damaged, extension, unreadable};
use rawzip::{CompressionMethod, ZipArchive};

const MOST_ENTRIES: usize = 10_000;

pub struct Zip<'a, 'file> {
    archive: &'a Shared<'file>,
    /// Each with its name, or why it cannot be read.
    members: Vec<(String, Result<Member, String>)>,
}

impl<'a, 'file> Zip<'a, 'file> {
    pub fn read(archive: &'a Shared<'file>) -> Result<Self, String> {
        let (mut file, mut buffer) = (archive.borrow_mut(), vec![0; rawzip::RECOMMENDED_BUFFER_SIZE]);
        let zip = ZipArchive::from_seekable(&mut *file, &mut buffer).map_err(damaged)?;
        let (mut entries, mut members) = (zip.entries(&mut buffer), Vec::new());
        while let Some(entry) = entries.next_entry().map_err(damaged)? {
            if members.len() == MOST_ENTRIES {
                return Err(format!("it holds more than {MOST_ENTRIES} files; unpack it first"));
            }
            let method = match entry.compression_method() {
                _ if entry.flags().is_encrypted() => Err("it has a password".into()),
                CompressionMethod::STORE => Ok(Method::Stored),
                CompressionMethod::DEFLATE => Ok(Method::Deflate),
                other => Err(format!("compression {other}")),
            };
            let member = method.map_err(|what| unreadable("zip file", what, "unpack it first")).and_then(|method| {
                let (first, end) = zip.get_entry(entry.wayfinder()).map_err(damaged)?.compressed_data_range();
                Ok(Member {
                    method,
                    packed: first..end,
                    length: entry.uncompressed_size_hint(),
                    checksum: Some(entry.crc32()),
                })
            });
            members.push((String::from_utf8_lossy(entry.file_path().as_bytes()).replace('\\', "/"), member));
        }
        Ok(Self { archive, members })
    }

    /// Its only file of heights. A picture beside elevation data is a preview.
    pub fn map(&self) -> Result<(&str, Member), String> {
        const ELEVATIONS: &[&str] = &["hgt", "tif", "tiff", "asc", "exr", "f32", "r32", "r16", "raw", "heightmap"];
        const PICTURES: &[&str] = &["png", "bmp", "jpg", "jpeg"];
        let of_kind = |kinds: &[&str]| {
            let is_hidden = |name: &str| name.rsplit('/').next().is_some_and(|own| own.starts_with('.'));
            let own = self.members.iter().filter(|(name, _)| kinds.contains(&&*extension(name)) && !is_hidden(name));
            Some(own.collect::<Vec<_>>()).filter(|own| !own.is_empty())
        };
        match &of_kind(ELEVATIONS).or(of_kind(PICTURES)).unwrap_or_default()[..] {
            [(name, member)] => Ok((name, member.clone()?)),
            [(first, _), (second, _), ..] => {
                Err(format!("it holds several maps, such as {first:?} and {second:?}; unpack it first"))
            }
            [] => Err("it holds no file that is called like a map, such as a .hgt or a .tif; unpack it first".into()),
        }
    }

    fn member(&self, wanted: &str) -> Option<&Result<Member, String>> {
        self.members.iter().find(|(name, _)| name == wanted).map(|(_, member)| member)
    }
}

impl Folder for Zip<'_, '_> {
    fn has(&self, name: &str) -> bool {
        self.member(name).is_some()
    }

    fn open(&self, name: &str) -> Result<Box<dyn Input + '_>, String> {
        Ok(Box::new(Inflated::new(self.archive, self.member(name).ok_or("there is no such file")?.clone()?)))
    }
}
