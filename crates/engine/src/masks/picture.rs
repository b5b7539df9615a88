//! A painted file, stretched over the map.

use crate::error::quoted;
use crate::parameters::Cost;
use crate::setting::Setting;
use crate::{Assets, JobError, assets};
use heightmap_design::{is_zero, scale_by_picture};
use heightmap_field::{Grid, HeightField};
use heightmap_import::{Header, Request};
use std::io::BufReader;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

#[derive(Clone, Debug)]
pub struct Picture {
    name: String,
    pub path: Option<PathBuf>,
    assets: Assets,
    header: Box<Header>,
    grid: Grid,
    /// Read when the job runs, and shared with its clones.
    weights: Arc<OnceLock<HeightField>>,
}

fn refusal(name: &str, path: Option<PathBuf>, cause: &str) -> JobError {
    JobError::new("", format!("cannot use {}: {cause}", quoted(name))).about_import(path)
}

impl Picture {
    pub fn inspect(name: &str, size: [Option<usize>; 2], setting: &Setting) -> Result<Self, JobError> {
        let (assets, path) = (setting.assets.clone(), assets::path(&setting.assets, name));
        let request = Request { size, likely_size: Some(setting.map_cells), ..Request::default() };
        let header =
            assets::open(&assets, name).and_then(|file| Header::read(&mut BufReader::new(file), name, &request));
        let header = header.map_err(|cause| refusal(name, path.clone(), &cause))?.into();
        Ok(Self { name: name.into(), path, assets, header, grid: setting.grid, weights: Arc::default() })
    }

    /// The first time, it gives a warning if nothing is painted.
    pub fn load(&self) -> Result<Option<String>, JobError> {
        if self.weights.get().is_some() {
            return Ok(None);
        }
        let heights =
            assets::open(&self.assets, &self.name).and_then(|file| self.header.weights(&mut BufReader::new(file)));
        let heights = heights.map_err(|cause| refusal(&self.name, self.path.clone(), &cause))?;
        let ([columns, rows], is_blank) = (self.header.size, is_zero(&heights));
        self.weights.get_or_init(|| HeightField { columns, rows, spacing: [1.0; 2], heights });
        Ok(is_blank.then(|| format!("{} is all black or transparent; paint a mask in white", quoted(&self.name))))
    }

    pub fn cost(&self) -> Cost {
        Cost { bytes: self.header.bytes_to_read() as f64, nanoseconds: 20.0 * self.header.cell_count() as f64 }
    }

    /// It must have been loaded.
    pub fn scale(&self, xs: &[f64], zs: &[f64], weights: &mut [f32]) {
        if let Some(picture) = self.weights.get() {
            scale_by_picture(picture, &self.grid, xs, zs, weights);
        }
    }
}
