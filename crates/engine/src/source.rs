//! A file of heights that a job names. Its header is checked when the job is read; its cells, when the job runs.

use crate::assets::{self, Assets};
use crate::stoppable::Stoppable;
use heightmap_field::{HeightRange, Progress};
use heightmap_import::{Header, Heights, Request};
use std::io::BufReader;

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
        let file = Stoppable { inner: assets::open(&self.assets, &self.name)?, progress };
        self.header.heights(&mut BufReader::new(file), range)
    }

    pub fn weights(&self) -> Result<Vec<f32>, String> {
        self.header.weights(&mut BufReader::new(assets::open(&self.assets, &self.name)?))
    }
}
