//! A file of heights that a job names. Its header is checked when the job is read; its cells, when the job runs.

use crate::assets::{self, Assets};
use heightmap_field::{HeightRange, Progress};
use heightmap_import::{Header, Heights, Request};
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};

#[derive(Clone, Debug)]
pub struct Source {
    assets: Assets,
    name: String,
    pub header: Box<Header>,
}

impl Source {
    pub fn inspect(assets: &Assets, name: &str, request: &Request) -> Result<Self, String> {
        let header = Header::read(&mut BufReader::new(assets::open(assets, name)?), name, request)?;
        Ok(Self { assets: assets.clone(), name: name.into(), header: header.into() })
    }

    /// Cancelling shows as a damaged file, so ask `progress` before believing an error.
    pub fn heights(&self, range: HeightRange, progress: Progress) -> Result<Heights, String> {
        let file = Stoppable { file: assets::open(&self.assets, &self.name)?, progress };
        self.header.heights(&mut BufReader::new(file), range)
    }

    pub fn weights(&self) -> Result<Vec<f32>, String> {
        self.header.weights(&mut BufReader::new(assets::open(&self.assets, &self.name)?))
    }
}

struct Stoppable<'a> {
    file: File,
    progress: Progress<'a>,
}

impl Read for Stoppable<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.progress.check().map_err(|_| io::Error::other("cancelled"))?;
        self.file.read(bytes)
    }
}

impl Seek for Stoppable<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}
