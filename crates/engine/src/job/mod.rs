//! A job's way from bytes to a checked plan: `text` decodes and parses, `conform` fits the result to the `shape` of
//! the types in `file`, and `resolve` fills in defaults and applies the limits. `terrain`, `write` and `world` run it,
//! by handing its parts to the modules below.

mod builder;
mod conform;
mod defaults;
mod extent;
mod extras;
mod file;
mod limits;
mod options;
mod overlay;
mod presets;
mod read;
mod reference;
mod resolve;
mod scale;
mod scene;
mod schema;
mod shape;
mod sheet;
mod split;
mod terrain;
mod text;
mod unfold;
mod world;
mod write;

pub use builder::TerrainBuilder;
pub use defaults::Defaults;
pub use extras::Extras;
pub use options::ReadOptions;
pub use overlay::Overlay;
pub use presets::presets;
pub use reference::{catalogue, reference_markdown};
pub use scene::{Scene, ViewOptions};
pub use schema::json_schema;
pub use split::Chunks;
pub use terrain::Terrain;

use crate::output::{Export, Format};
use crate::parameters::Cost;
use crate::quantize::Normalize;
use crate::stages::{Kind, Pipeline, Stage, flattened};
use crate::world::Core;
use crate::{ByteSize, ColorRule, Control, Error};
use conform::Keys;
use file::JobFile;
use heightmap_field::Grid;
use serde_json::Value;
use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

/// A job that has been read and checked, with every default filled in.
#[derive(Clone, Debug)]
pub struct Job {
    id: String,
    pipeline: Pipeline,
    normalize: Normalize,
    format: Format,
    exports: Vec<Export>,
    /// The preset's, if it has any.
    color_rules: Option<Vec<ColorRule>>,
    /// The file's own keys, with those of the flags and the defaults file.
    given: JobFile,
    own_keys: Keys,
    /// See [`Self::applied_defaults`].
    applied_keys: Keys,
    warnings: Vec<String>,
    rescaling: Option<scale::Rescaling>,
    memory_limit: ByteSize,
    /// Shared with its clones, and with other windows of its world.
    core: Arc<OnceLock<Arc<Core>>>,
}

impl Job {
    /// The `job_id`, which is safe to use in a file name.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// Whether the job states its `job_id`, so that its file's name does not matter.
    pub fn states_id(&self) -> bool {
        self.own_keys.contains_key("job_id")
    }

    /// The seed: the job's own, or the one made from its `job_id`.
    pub fn seed(&self) -> u64 {
        self.pipeline.seed()
    }

    /// Whether the job or its defaults state the seed.
    pub fn states_seed(&self) -> bool {
        self.given.random_seed.is_some()
    }

    /// The output's width: the window's, if there is one.
    pub fn width_in_cells(&self) -> usize {
        self.grid().columns()
    }

    /// The output's height: the window's, if there is one.
    pub fn height_in_cells(&self) -> usize {
        self.grid().rows()
    }

    /// Whether its output is only a part of its map.
    pub fn has_window(&self) -> bool {
        self.given.window.is_some()
    }

    /// The names of the stages, in order.
    pub fn stage_names(&self) -> impl Iterator<Item = &str> {
        self.pipeline.stages().iter().map(|stage| stage.name())
    }

    /// Whether any part of its world can be made alone, as a `window`, [`Self::split`] and [`Self::sampler`] need.
    pub fn is_local(&self) -> bool {
        self.pipeline.is_local()
    }

    /// Whether its map is the surface of a sphere.
    pub fn is_planet(&self) -> bool {
        self.pipeline.is_planet()
    }

    /// The kinds of the exports, in order.
    pub fn export_kinds(&self) -> impl Iterator<Item = &str> {
        self.exports.iter().map(|export| export.name())
    }

    /// The files that the job imports, those of masks too.
    pub fn imported_files(&self) -> impl Iterator<Item = &Path> {
        let masks = self.exports.iter().flat_map(|export| export.masks());
        self.pipeline.imports().chain(masks.flat_map(|(_, mask)| mask.imports()))
    }

    /// Reads the whole file of each `import` stage, and tells in a line what it holds. Signs that one is misread become
    /// warnings of `control`.
    ///
    /// # Errors
    /// If a file is damaged, or `control` is cancelled.
    pub fn describe_imports(&self, control: &Control) -> Result<Vec<String>, Error> {
        let describe = |(path, stage): (String, &Stage)| match &stage.kind {
            Kind::Import(import) => Some(import.describe(control.whole()).map_err(|error| error.within(&path))),
            _ => None,
        };
        flattened(self.pipeline.stages()).into_iter().filter_map(describe).collect()
    }

    /// The layout of its `.heightmap` file.
    pub fn format(&self) -> Format {
        self.format
    }

    /// What was odd about the file, though it could be used. Each is one line.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// About the most memory that running the job takes.
    pub fn estimated_memory(&self) -> ByteSize {
        ByteSize(self.cost().bytes as u64)
    }

    /// The order of magnitude of the job's time on one thread. It is the same on every machine.
    pub fn estimated_time(&self) -> Duration {
        Duration::from_nanos(self.cost().nanoseconds as u64)
    }

    /// The job file with every default filled in, which gives the same map.
    pub fn to_json(&self) -> String {
        self.resolved_file().to_json()
    }

    /// The text of the job as it was given, but with another `job_id` and seed.
    pub fn to_json_with_seed(&self, job_id: &str, seed: u64) -> String {
        let mut keys = self.own_keys.clone();
        keys.extend([("job_id".into(), job_id.into()), ("random_seed".into(), seed.into())]);
        format!("{:#}\n", Value::from(keys))
    }

    /// If the job took any key from its [`Defaults`]: a defaults file with which its own file gives this map again,
    /// whatever it is called.
    pub fn applied_defaults(&self) -> Option<String> {
        (!self.applied_keys.is_empty()).then(|| format!("{:#}\n", Value::from(self.applied_keys.clone())))
    }

    fn grid(&self) -> &Grid {
        self.pipeline.grid()
    }

    fn resolved_file(&self) -> JobFile {
        let Grid { x, z } = *self.grid();
        JobFile {
            job_id: Some(self.id.clone()),
            map_width_in_cells: Some(x.cells_in_map),
            map_height_in_cells: Some(z.cells_in_map),
            random_seed: Some(self.pipeline.seed()),
            pipeline: Some(self.pipeline.stages().to_vec()),
            preset: None,
            world: Some(file::World { origin: Some([x.origin, z.origin]), size: Some([x.size, z.size]) }),
            normalize: (!self.pipeline.is_playable()).then(|| self.normalize.clone()),
            format: Some(self.format),
            exports: self.exports.clone(),
            ..self.given.clone()
        }
    }

    /// For an error of a running stage or export, which does not know where its key came from.
    fn trace_to_defaults(&self, error: Error) -> Error {
        let Error::Job(error) = error else { return error };
        let key = self.applied_keys.keys().find(|key| error.path().split(['.', '[']).next() == Some(key));
        error.with_defaulted_keys(key.cloned().into_iter().collect()).into()
    }

    fn cost(&self) -> Cost {
        const BYTES_OF_ANY_JOB: f64 = 256.0 * 1024.0;
        const MOST_BYTES_OF_BANDS: f64 = 8.0 * 1024.0 * 1024.0;
        let cells = self.grid().cell_count() as f64;
        let field = if self.is_streamed() { 0.0 } else { 4.0 * cells };
        let own = Cost { bytes: BYTES_OF_ANY_JOB + (2.0 * cells).min(MOST_BYTES_OF_BANDS) + field, nanoseconds: cells };
        let exports = self.exports.iter().map(|export| export.cost(&self.pipeline));
        own + self.pipeline.cost() + exports.sum()
    }
}
