//! A job's finished heights.

use crate::masks::Traced;
use crate::output::{height_bytes, layer_bytes};
use crate::parameters::Cost;
use crate::quantize::Quantizer;
use crate::stages::{Canvas, Ground, Wants};
use crate::world::Core;
use crate::{
    ByteSize, Chunk, Collider, ColorRule, Control, Error, Flow, Format, HeightRange, Job, Mesh, MeshOptions, Start,
};
use heightmap_field::{Monitor, Progress};
use std::sync::Arc;

/// A job's heights at full precision, from which its bytes, meshes and exports come.
#[derive(Clone, Debug)]
pub struct Terrain {
    job: Job,
    pub(super) core: Arc<Core>,
    canvas: Canvas,
    range: HeightRange,
    quantizer: Quantizer,
}

impl Job {
    /// Runs the pipeline. Nothing is written.
    ///
    /// # Errors
    /// If an import cannot be read, or the job is past the limits on output.
    pub fn generate(&self) -> Result<Terrain, Error> {
        self.generate_with(&Control::default())
    }

    /// Like [`Self::generate`], under a control that shows progress and can stop the work.
    ///
    /// # Errors
    /// As for [`Self::generate`], or [`Error::Cancelled`].
    pub fn generate_with(&self, control: &Control) -> Result<Terrain, Error> {
        Terrain::new(self, None, control.whole())
    }

    /// For a map whose heights span `range`. It warns if the bytes will all be alike.
    pub(super) fn quantizer(&self, range: HeightRange, progress: Progress) -> Quantizer {
        let quantizer = Quantizer::new(&self.normalize, self.pipeline.reach(), range);
        quantizer.warn_if_flat(range, self.grid().cell_count(), progress);
        quantizer
    }
}

impl Terrain {
    /// It has all that its exports need, and with `view_colors` all that a view does.
    pub(super) fn new(job: &Job, view_colors: Option<&[ColorRule]>, progress: Progress) -> Result<Self, Error> {
        job.check_output_size()?;
        // A job that can be written with no field in memory has not counted one.
        Cost::per_cell(job.grid().cell_count(), 4.0, 0.0).check(ByteSize(u64::MAX))?;
        let per_nanosecond = progress.part(1.0 / job.pipeline.cost().nanoseconds.max(1.0));
        // By a scene's overlays, and by its world.
        let is_read_later = job.pipeline.has_climate() || !job.is_local();
        let traces = view_colors.is_some_and(|rules| ColorRule::read_traces(rules) || is_read_later)
            || job.exports.iter().any(|export| export.needs_traces(job.color_rules.as_deref()));
        let keeps = Wants { traces, water: true, surface: !job.exports.is_empty() || view_colors.is_some() };
        let trace = |error| job.trace_to_defaults(error);
        let core = job.core(per_nanosecond).map_err(trace)?.clone();
        let canvas = core.canvas(job.grid(), keeps, per_nanosecond).map_err(trace)?;
        // The units of a playable map mean nothing.
        let rescaling = job.rescaling.as_ref().filter(|_| !job.pipeline.is_playable());
        rescaling.and_then(|own| own.warning_of_slopes(&canvas.field)).into_iter().for_each(|own| progress.warn(own));
        let range = canvas.field.range();
        let quantizer = canvas.byte_range.map_or_else(|| job.quantizer(range, progress), Quantizer::over);
        Ok(Self { job: job.clone(), core, range, canvas, quantizer })
    }

    /// The job that made it.
    pub fn job(&self) -> &Job {
        &self.job
    }

    /// Heights in world units, row by row from the top left. Height 0 is sea level.
    pub fn heights(&self) -> &[f32] {
        &self.canvas.field.heights
    }

    /// The lowest and the highest of [`Self::heights`].
    pub fn height_range(&self) -> HeightRange {
        self.range
    }

    /// The height at a world position, for placing things on the ground.
    ///
    /// A pipeline of local stages is sampled exactly, anywhere. Any other, and one with `landscape` or `erode`, gives the height on its mesh's triangles,
    /// and the nearest border's outside the map.
    pub fn height_at(&self, x: f64, z: f64) -> f32 {
        let grid = self.job.grid();
        if let Some(sampler) = self.core.sampler(grid).filter(|_| !self.job.pipeline.has_source()) {
            sampler.height_at(x, z)
        } else {
            self.canvas
                .field
                .interpolate((x - grid.x.origin) / grid.x.spacing(), (z - grid.z.origin) / grid.z.spacing())
        }
    }

    /// The players' starts, if the last stage is `playable`.
    pub fn starts(&self) -> &[Start] {
        &self.canvas.starts
    }

    /// Each cell's height as a byte, row by row, by the job's `normalize`.
    pub fn height_bytes(&self) -> Vec<u8> {
        height_bytes(&self.canvas.field, self.quantizer)
    }

    /// Each cell's layer, row by row: 0 Water, 1 Land, 2 PineMountain, 3 RockMountain.
    pub fn layer_bytes(&self) -> Vec<u8> {
        // Only cancelling could fail it.
        layer_bytes(&self.canvas, self.quantizer, Monitor::default().whole()).unwrap_or_default()
    }

    /// The whole `.heightmap` file, in the job's format.
    pub fn heightmap_bytes(&self) -> Vec<u8> {
        let layers = if self.job.format == Format::Tiler { self.layer_bytes() } else { Vec::new() };
        [self.job.heightmap_file().header(), self.height_bytes(), layers].concat()
    }

    /// Builds the terrain's mesh: a plane, or a cube-sphere for a planet.
    ///
    /// ```
    /// use heightmap_engine::{ColorRule, Job, MeshOptions};
    ///
    /// let planet = Job::parse(r#"{"job_id": "home", "width": 64, "height": 32, "preset": "planet"}"#)?.generate()?;
    /// let mesh = planet.mesh(&MeshOptions::default().with_resolution(17, 17).with_color_rules(ColorRule::earth()))?;
    /// assert_eq!(mesh.colors.len(), 6 * 17 * 17);
    /// # Ok::<(), heightmap_engine::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the mesh would be one vertex wide or have more than 2^28 vertices, or a colour rule is not valid.
    pub fn mesh(&self, options: &MeshOptions) -> Result<Mesh, Error> {
        ColorRule::check_all(Some(&options.color_rules))?;
        let monitor = Monitor::default();
        let lacks_traces = self.job.pipeline.traced() == Traced::Streams && self.canvas.traces.lists()[0].is_empty();
        let again = (lacks_traces && ColorRule::read_traces(&options.color_rules))
            .then(|| self.core.canvas(self.job.grid(), Wants::of_water(true), monitor.whole().part(0.0)))
            .transpose()?;
        Mesh::new(Ground { canvas: again.as_ref().unwrap_or(&self.canvas), ..self.ground() }, options, monitor.whole())
    }

    /// The terrain as a heightfield, with one height for each cell.
    ///
    /// # Errors
    /// For a planet, or a map that is one cell wide.
    pub fn collider(&self) -> Result<Collider, Error> {
        Collider::new(self.ground(), None, Monitor::default().whole())
    }

    /// Routes water over the terrain. Cells at or below `sea_level`, if there is one, are outlets like the border.
    ///
    /// # Errors
    /// For a planet, whose map is not flat ground.
    pub fn flow(&self, sea_level: Option<f32>) -> Result<Flow, Error> {
        self.job.pipeline.require_flat_ground()?;
        Ok(heightmap_water::trace_flow(
            &self.canvas.field,
            sea_level.unwrap_or(f32::NEG_INFINITY),
            Monitor::default().whole(),
        )?)
    }

    pub(super) fn ground(&self) -> Ground<'_> {
        let (pipeline, grid, quantizer) = (&self.job.pipeline, self.job.grid(), self.quantizer);
        Ground { pipeline, grid, canvas: &self.canvas, quantizer, sampler: self.core.sampler(grid), patch: None }
    }
}

/// Its heights and where they lie, with no copy.
impl From<Terrain> for Chunk {
    fn from(terrain: Terrain) -> Self {
        Self::of(terrain.job.grid(), terrain.canvas.field)
    }
}
