//! The files of heights that a job names. Their headers are checked when the job is read; their cells, when it runs.

use crate::assets::{self, Assets};
use crate::stoppable::Stoppable;
use heightmap_field::{HeightRange, Monitor, Progress};
use heightmap_import::{Cut, Folder, Heights, Input, Mosaic, Options, Remark, Request};
use std::cell::RefCell;
use std::io::BufReader;
use std::path::PathBuf;

#[derive(Clone, Debug)]
pub struct Source {
    assets: Assets,
    pub mosaic: Box<Mosaic>,
    /// With the files beside them that tell more.
    pub paths: Vec<PathBuf>,
}

impl Source {
    pub fn inspect(
        assets: &Assets,
        names: &[String],
        request: &Request,
        options: &Options,
        cut: &Cut,
    ) -> Result<Self, Remark> {
        let monitor = Monitor::default();
        let folder = AssetFolder::new(assets, monitor.whole());
        let mosaic = Mosaic::read(&folder, names, request, options, cut)?.into();
        let mut all = names.to_vec();
        all.extend(folder.found.into_inner());
        let paths = all.iter().filter_map(|name| assets::path(assets, name)).collect();
        Ok(Self { assets: assets.clone(), mosaic, paths })
    }

    /// Cancelling shows as a damaged file, so ask `progress` before believing an error.
    pub fn heights(&self, range: HeightRange, progress: Progress) -> Result<(Heights, Vec<Remark>), Remark> {
        self.mosaic.heights(&AssetFolder::new(&self.assets, progress), range)
    }
}

struct AssetFolder<'a> {
    assets: &'a Assets,
    progress: Progress<'a>,
    /// The names that were looked for, and are there.
    found: RefCell<Vec<String>>,
}

impl<'a> AssetFolder<'a> {
    fn new(assets: &'a Assets, progress: Progress<'a>) -> Self {
        Self { assets, progress, found: RefCell::default() }
    }
}

impl Folder for AssetFolder<'_> {
    fn has(&self, name: &str) -> bool {
        let is_there = assets::has(self.assets, name);
        self.found.borrow_mut().extend(is_there.then(|| name.into()));
        is_there
    }

    fn open(&self, name: &str) -> Result<Box<dyn Input + '_>, String> {
        Ok(Box::new(BufReader::new(Stoppable { inner: assets::open(self.assets, name)?, progress: self.progress })))
    }
}
