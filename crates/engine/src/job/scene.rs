//! A job's ground for looking at: as a draft, whole, or from close by.

use super::limits::MOST_MAP_CELLS_A_SIDE;
use super::overlay::Overlay;
use super::resolve;
use crate::output::{Thumbnail, View, in_memory};
use crate::parameters::Cost;
use crate::setting::Placement;
use crate::stages::{Ground, Pipeline, Wants};
use crate::world::Recipe;
use crate::{Chunk, ColorRule, Control, Error, HeightRange, Job, JobError, Start, Terrain, World, WorldOptions};
use heightmap_field::{Axis, Grid, Progress};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

/// A job's ground, ready to be drawn. [`Job::scene`] makes one.
///
/// ```
/// use heightmap_engine::{Control, Job, ViewOptions};
///
/// let job = Job::parse(r#"{"job_id": "a", "width": 4097, "height": 2049, "pipeline": ["noise"]}"#)?;
/// let view = job.scene(129, &Control::default())?.view(&ViewOptions::default(), &Control::default())?;
/// assert_eq!((view.width_in_cells, view.height_in_cells, view.colors.len()), (129, 65, 129 * 65));
/// # Ok::<(), heightmap_engine::Error>(())
/// ```
#[derive(Debug)]
pub struct Scene {
    /// As it was given. The terrain's may have fewer cells, and has no exports.
    job: Job,
    terrain: Terrain,
    color_rules: Vec<ColorRule>,
    last_overlay: Mutex<Option<(Overlay, Arc<[u8]>)>>,
}

/// What a [`View`] is to show. By default, all of the scene on at most 1025 cells a side.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct ViewOptions {
    area: [[f64; 2]; 2],
    max_resolution: usize,
    min_spacing: f64,
    overlay: Option<Overlay>,
}

impl Default for ViewOptions {
    fn default() -> Self {
        Self { area: [[f64::MIN; 2], [f64::MAX; 2]], max_resolution: 1025, min_spacing: f64::INFINITY, overlay: None }
    }
}

impl ViewOptions {
    /// Shows only the cells between two world positions, each an x and a z.
    pub fn with_area(self, from: [f64; 2], to: [f64; 2]) -> Self {
        Self { area: [from, to], ..self }
    }

    /// Leaves cells out until there are no more than this many a side, from 2 to 4097.
    pub fn with_max_resolution(self, count: usize) -> Self {
        Self { max_resolution: count.clamp(2, 4097), ..self }
    }

    /// Lets a small area be made again on finer cells, down to this many world units apart. That needs a local job,
    /// and no overlay.
    pub fn with_min_spacing(self, min_spacing: f64) -> Self {
        Self { min_spacing, ..self }
    }

    /// Adds an overlay.
    pub fn with_overlay(self, overlay: Overlay) -> Self {
        Self { overlay: Some(overlay), ..self }
    }
}

impl Job {
    /// Runs the pipeline, for looking at. A map of more than `max_resolution` a side becomes a draft: the same world on
    /// about that many cells. Lengths that are given in cells then count for more.
    ///
    /// # Errors
    /// As for [`Self::generate_with`], or if a stage cannot work on so few cells.
    pub fn scene(&self, max_resolution: usize, control: &Control) -> Result<Scene, Error> {
        self.scene_with(max_resolution, control.whole())
    }

    pub(super) fn scene_with(&self, max_resolution: usize, progress: Progress) -> Result<Scene, Error> {
        let (Grid { x, z }, mut job) = (*self.grid(), self.clone());
        job.exports.clear();
        let factor = (max_resolution.max(2) - 1) as f64 / (x.cell_count.max(z.cell_count) - 1) as f64;
        if factor < 1.0 {
            let grid = Grid { x: x.scaled(factor), z: z.scaled(factor) };
            job.pipeline = self.pipeline_for(usize::MAX, grid, self.given.placement())?;
            job.core = Default::default();
        }
        job.check_cost_of(&job.pipeline, job.grid())?;
        let color_rules = self.own_color_rules()?;
        Ok(Scene {
            job: self.clone(),
            terrain: Terrain::new(&job, Some(&color_rules), progress)?,
            color_rules,
            last_overlay: Mutex::default(),
        })
    }

    /// Its first stages, for other cells of its world.
    pub(super) fn pipeline_for(&self, count: usize, grid: Grid, placement: Placement) -> Result<Pipeline, JobError> {
        let mut stages = resolve::stages(&self.given)?.pipeline;
        stages.truncate(count);
        self.pipeline.resolve_again(stages, grid, placement)
    }

    /// With room for a field, its lakes, its traces, and an overlay.
    pub(super) fn check_cost_of(&self, pipeline: &Pipeline, grid: &Grid) -> Result<(), JobError> {
        let traces =
            if pipeline.is_local() && !pipeline.has_climate() { 0.0 } else { pipeline.traced().bytes_per_cell() };
        self.check_cost(pipeline.cost_on(grid) + Cost::per_cell(grid.cell_count(), 10.0 + traces, 1.0))
    }
}

impl Scene {
    /// Its columns, which are fewer than the job's in a draft.
    pub fn width_in_cells(&self) -> usize {
        self.grid().columns()
    }

    /// Its rows.
    pub fn height_in_cells(&self) -> usize {
        self.grid().rows()
    }

    /// The lowest and the highest ground.
    pub fn height_range(&self) -> HeightRange {
        self.terrain.height_range()
    }

    /// Where its colours put the shore. That is 0, unless fault lines alone make the map.
    pub fn sea_level(&self) -> f32 {
        self.terrain.ground().sea_level()
    }

    /// The players' starts, in its own cells.
    pub fn starts(&self) -> &[Start] {
        self.terrain.starts()
    }

    /// Its `preview` as a PNG file, 256 pixels on the longer side.
    ///
    /// # Errors
    /// If `control` is cancelled.
    pub fn thumbnail_png(&self, control: &Control) -> Result<Vec<u8>, Error> {
        let thumbnail = self.thumbnail(control.whole())?;
        in_memory(control.whole(), |png| thumbnail.write(png))
    }

    /// Heights, colours and water, for all of it or a part. It has as many cells as suit a picture, and tells their
    /// spacing; for ground of a given fineness, ask a [`World`](crate::World).
    ///
    /// # Errors
    /// If the overlay does not suit the job or is past its limits, or if `control` is cancelled.
    pub fn view(&self, options: &ViewOptions, control: &Control) -> Result<View, Error> {
        let (Grid { x, z }, [from, to], progress) = (*self.grid(), options.area, control.whole());
        let cells = [cells_between(x, from[0], to[0]), cells_between(z, from[1], to[1])];
        let overlay = options.overlay.map(|overlay| self.overlay(overlay, progress)).transpose()?.unwrap_or_default();
        let paint = |ground, cells| {
            Ok(View::new(ground, &self.color_rules, cells, options.max_resolution, &overlay, progress)?)
        };
        let zoom = self.zoom(&cells, options);
        if zoom == 1.0 {
            return paint(self.terrain.ground(), &cells);
        }
        let [columns, rows] = cells.clone();
        let grid = Grid { x: x.part(columns).scaled(zoom), z: z.part(rows).scaled(zoom) };
        let core = &self.terrain.core;
        self.terrain.job().check_cost_of(&core.pipeline, &grid)?;
        let work = core.pipeline.cost_on(&grid).nanoseconds - core.pipeline.cost_of_preparing().nanoseconds;
        let canvas = core.canvas(
            &grid,
            Wants::of_water(ColorRule::read_traces(&self.color_rules)),
            progress.part(1.0 / work.max(1.0)),
        )?;
        // The whole map's range keeps the colours the same.
        let ground = Ground { grid: &grid, canvas: &canvas, sampler: core.sampler(&grid), ..self.terrain.ground() };
        paint(ground, &[0..grid.columns(), 0..grid.rows()])
    }

    /// Holds its ground open, with the same colours, and without doing the work on the whole map again. If the job is
    /// local, the job's cells are halved until they are at most `max_spacing` apart, or as many as a map may have. Default
    /// things then suit those cells.
    ///
    /// # Errors
    /// As for [`Job::world_with`].
    pub fn world(&self, max_spacing: f64, control: &Control) -> Result<World, Error> {
        let (own, ground) = (&self.terrain.core.pipeline, self.terrain.ground());
        own.require_flat_ground()?;
        let mut axes = [self.job.grid().x.whole(), self.job.grid().z.whole()];
        while axes.iter().all(|axis| axis.cells_in_map > 1 && 2 * axis.cells_in_map <= MOST_MAP_CELLS_A_SIDE)
            && axes.iter().any(|axis| axis.spacing() > max_spacing)
        {
            axes = axes.map(|axis| axis.scaled(2.0));
        }
        let pipeline = if own.is_local() { own.on_cells(Grid { x: axes[0], z: axes[1] }) } else { own.clone() };
        let recipe = Recipe {
            quantizer: Some(ground.quantizer),
            whole: (!own.is_local()).then(|| ground.canvas.clone()),
            ..self.job.recipe(pipeline, WorldOptions::default())?
        };
        World::open(recipe, control)
    }

    /// A byte for each cell of a chunk of its [world](Self::world). A chunk with normals has its own slopes, and one with a
    /// climate its own climate. All else is that of the scene's nearest cell.
    ///
    /// # Errors
    /// As for [`Self::view`].
    pub fn overlay_on(&self, chunk: &Chunk, overlay: Overlay, control: &Control) -> Result<Vec<u8>, Error> {
        let own = overlay.of_chunk(chunk);
        if !own.is_empty() {
            return Ok(own);
        }
        let (bytes, Grid { x, z }) = (self.overlay(overlay, control.whole())?, *self.grid());
        let [columns, rows] =
            [(x, chunk.width_in_cells, 0), (z, chunk.height_in_cells, 1)].map(|(own, count, axis)| {
                let position = |index: usize| chunk.origin[axis] + (index as f64 * chunk.spacing[axis]);
                let nearest = |index| cells_between(own, position(index) + 0.5 * own.spacing(), f64::MIN).start;
                (0..count).map(nearest).collect::<Vec<_>>()
            });
        let cells = rows.iter().flat_map(|row| columns.iter().map(move |column| row * x.cell_count + column));
        Ok(cells.map(|cell| bytes[cell]).collect())
    }

    pub(super) fn thumbnail(&self, progress: Progress) -> Result<Thumbnail, Error> {
        Ok(Thumbnail::new(self.terrain.ground(), &self.color_rules, progress)?)
    }

    fn grid(&self) -> &Grid {
        self.terrain.job().grid()
    }

    /// A power of two, so that the finer cells include the scene's own.
    fn zoom(&self, cells: &[Range<usize>; 2], options: &ViewOptions) -> f64 {
        let fits = |zoom: usize| {
            [self.grid().x, self.grid().z].iter().zip(cells).all(|(axis, cells)| {
                (cells.len() - 1) * zoom < options.max_resolution
                    && (axis.cells_in_map - 1).max(1) * zoom < MOST_MAP_CELLS_A_SIDE
                    && axis.spacing() / zoom as f64 >= options.min_spacing
            })
        };
        let may_zoom = self.terrain.job().is_local() && options.overlay.is_none();
        (1..).map(|power| 1 << power).take_while(|&zoom| may_zoom && fits(zoom)).last().unwrap_or(1) as f64
    }

    fn overlay(&self, overlay: Overlay, progress: Progress) -> Result<Arc<[u8]>, Error> {
        let last = || self.last_overlay.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, bytes)) = last().as_ref().filter(|(own, _)| *own == overlay) {
            return Ok(bytes.clone());
        }
        let bytes: Arc<[u8]> = overlay.bytes(&self.terrain, progress)?.into();
        *last() = Some((overlay, bytes.clone()));
        Ok(bytes)
    }
}

/// Those that cover a stretch of the world, or the nearest one.
fn cells_between(axis: Axis, from: f64, to: f64) -> Range<usize> {
    let index = |position: f64| (position - axis.position(0.0)) / axis.spacing();
    let [first, last] = [index(from).floor(), index(to).ceil()].map(|index| (index as usize).min(axis.cell_count - 1));
    first..last.max(first) + 1
}
