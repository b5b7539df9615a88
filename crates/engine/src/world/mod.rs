//! A world that is held open. `open` does the global work, `supply` gives the ground of any chunk that `lattice` allows,
//! and `chunk`, `things`, `surface` and `ray` make of that what was asked for.

mod chunk;
mod core;
mod lattice;
mod open;
mod options;
mod ray;
mod selection;
mod supply;
mod surface;
mod things;

pub use chunk::Chunk;
pub use core::Core;
pub use open::Recipe;
pub use options::{ChunkOptions, WorldOptions};
pub use ray::Hit;
pub use selection::Mask;
pub use surface::{Water, WaterKind};

use crate::calling_thread::confine;
use crate::masks::Masks;
use crate::{ByteSize, ColorRule, Control, Error, HeightRange};
use heightmap_field::{Grid, Progress};
use lattice::Address;
use open::Opened;
use selection::Selection;
use std::sync::Arc;
use surface::{Spot, Walker, block_of, cell_at, chunk_of};

/// A job with all its global work done, which gives any part of its map. [`Job::world`](crate::Job::world) makes one.
///
/// Any number of threads may ask it at once, and clones share one cache. No answer depends on what was asked before.
///
/// ```
/// use heightmap_engine::{ChunkOptions, Control, Job, MeshOptions, ReadOptions};
///
/// let job = r#"{"job_id": "home", "width": 65537, "height": 65537, "preset": "highlands"}"#;
/// let world = Job::parse_with(job, &ReadOptions::default().without_output_limits())?.world()?;
///
/// let [column, row] = world.chunk_at(120.0, -45.0, 129, 0)?;
/// let options = ChunkOptions::default().with_mesh(MeshOptions::default()).with_splat();
/// let chunk = world.chunk_with(column, row, 129, 0, &options, &Control::default())?;
/// assert_eq!(chunk.heights[0], world.height_at(chunk.origin[0], chunk.origin[1])?);
/// # Ok::<(), heightmap_engine::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct World {
    opened: Arc<Opened>,
}

impl World {
    /// The heights of `size` × `size` cells that are 2^`level` of the map's apart. Level 0 has the very bits of the map.
    /// Chunks count from the map's first cell, and share their borders with their neighbours.
    ///
    /// # Errors
    /// If the chunk is off the map, if `size` is not from 2 to 4097, or if the level's cells are larger than the map.
    pub fn chunk(&self, column: i64, row: i64, size: usize, level: u32) -> Result<Chunk, Error> {
        self.chunk_with(column, row, size, level, &ChunkOptions::default(), &Control::default())
    }

    /// Like [`Self::chunk`], with more than its heights.
    ///
    /// # Errors
    /// As for [`Self::chunk`]; if an option is not valid; past the memory limit; or [`Error::Cancelled`].
    pub fn chunk_with(
        &self,
        column: i64,
        row: i64,
        size: usize,
        level: u32,
        options: &ChunkOptions,
        control: &Control,
    ) -> Result<Chunk, Error> {
        let (address, options) = (Address::new(self.map(), [column, row], size, level)?, options.clone());
        self.work(control, move |world, progress| Chunk::new(world, &address, &options, progress))
    }

    /// The columns and rows of such chunks.
    ///
    /// # Errors
    /// For a size or a level that [`Self::chunk`] refuses.
    pub fn chunk_counts(&self, size: usize, level: u32) -> Result<[i64; 2], Error> {
        Ok(lattice::chunk_counts(self.map(), size, level)?.map(|count| count as i64))
    }

    /// The column and row of the chunk that holds a world position.
    ///
    /// # Errors
    /// As for [`Self::chunk_counts`], or if the place is off the map.
    pub fn chunk_at(&self, x: f64, z: f64, size: usize, level: u32) -> Result<[i64; 2], Error> {
        self.chunk_counts(size, level)?;
        Ok(chunk_of(self.map(), cell_at(self.map(), [x, z])?, (size - 1).saturating_mul(1 << level)))
    }

    /// The height on the triangles of level 0. The first place in each square of 128 cells takes as long as that chunk.
    ///
    /// # Errors
    /// If the place is off the map.
    pub fn height_at(&self, x: f64, z: f64) -> Result<f32, Error> {
        self.at(x, z, |spot| spot.height())
    }

    /// The normals of level 0, blended across its triangles.
    ///
    /// # Errors
    /// If the place is off the map.
    pub fn normal_at(&self, x: f64, z: f64) -> Result<[f32; 3], Error> {
        self.at(x, z, |spot| spot.normal())
    }

    /// The sea, lake or river at a place, if there is one.
    ///
    /// # Errors
    /// If the place is off the map.
    pub fn water_at(&self, x: f64, z: f64) -> Result<Option<Water>, Error> {
        self.at(x, z, |spot| spot.water(self.sea_level()))
    }

    /// [`Self::height_at`] for each x and z. No ground is made twice, whatever their order.
    ///
    /// # Errors
    /// If a place is off the map, or [`Error::Cancelled`].
    pub fn heights_at(&self, places: &[[f64; 2]], control: &Control) -> Result<Vec<f32>, Error> {
        self.at_each(places, control, |spot| spot.height())
    }

    /// [`Self::normal_at`] for each x and z.
    ///
    /// # Errors
    /// As for [`Self::heights_at`].
    pub fn normals_at(&self, places: &[[f64; 2]], control: &Control) -> Result<Vec<[f32; 3]>, Error> {
        self.at_each(places, control, |spot| spot.normal())
    }

    /// [`Self::water_at`] for each x and z.
    ///
    /// # Errors
    /// As for [`Self::heights_at`].
    pub fn waters_at(&self, places: &[[f64; 2]], control: &Control) -> Result<Vec<Option<Water>>, Error> {
        self.at_each(places, control, |spot| spot.water(self.sea_level()))
    }

    /// Where a ray first meets the ground of level 0, which is solid below. It may start off the map. It makes each chunk
    /// that it passes over while it is lower than ground could be, so give it no more distance than it needs.
    ///
    /// # Errors
    /// If a number is not finite, but for `max_distance`; if `direction` has no length; or [`Error::Cancelled`].
    pub fn cast_ray(
        &self,
        origin: [f64; 3],
        direction: [f64; 3],
        max_distance: f64,
        control: &Control,
    ) -> Result<Option<Hit>, Error> {
        ray::cast(self, origin, direction, max_distance, control)
    }

    /// The columns of the whole map.
    pub fn width_in_cells(&self) -> usize {
        self.map().columns()
    }

    /// Its rows.
    pub fn height_in_cells(&self) -> usize {
        self.map().rows()
    }

    /// The x and z of its first cell.
    pub fn origin(&self) -> [f64; 2] {
        [self.map().x.origin, self.map().z.origin]
    }

    /// World units between its columns and between its rows.
    pub fn spacing(&self) -> [f64; 2] {
        self.map().spacing()
    }

    /// The lowest and the highest ground. For a local world, that is as seen on at most 257 cells a side.
    pub fn height_range(&self) -> HeightRange {
        self.opened.range
    }

    /// That is 0, unless fault lines alone make the map.
    pub fn sea_level(&self) -> f32 {
        self.opened.sea_level
    }

    /// Those of the job's export `splat`, or else sand, grass, rock and snow.
    pub fn texture_names(&self) -> &[String] {
        &self.opened.texture_names
    }

    /// Those of the job's export `scatter`, or else of its default rocks, trees and bushes.
    pub fn thing_names(&self) -> &[String] {
        &self.opened.things.names
    }

    /// They are the same for every world.
    pub fn biome_names() -> Vec<&'static str> {
        heightmap_climate::BIOMES.iter().map(|biome| biome.name).collect()
    }

    /// An sRGB colour for each of [`Self::biome_names`], as in the export `climate`.
    pub fn biome_colors() -> Vec<[u8; 3]> {
        heightmap_climate::BIOMES.iter().map(|biome| biome.color).collect()
    }

    /// The job's own, for [`MeshOptions::with_color_rules`](crate::MeshOptions::with_color_rules).
    pub fn color_rules(&self) -> &[ColorRule] {
        &self.opened.color_rules
    }

    /// What its cache holds now.
    pub fn cached_bytes(&self) -> ByteSize {
        ByteSize(self.opened.supply.core.cache.bytes() as u64)
    }

    pub(crate) fn open(recipe: Recipe, control: &Control) -> Result<Self, Error> {
        let opened = run(recipe.options, control, |progress| recipe.open(progress))?.into();
        Ok(Self { opened })
    }

    pub(crate) fn fit_mask(&self, mut mask: Masks, control: &Control) -> Result<Mask, Error> {
        self.work(control, move |Opened { supply, memory_limit, .. }, progress| {
            let pipeline = &supply.core.pipeline;
            mask.resolve("mask", pipeline.setting(), pipeline.readable())?;
            mask.oddities(pipeline.setting()).iter().for_each(|oddity| progress.warn(oddity.to_string()));
            let selection = Selection::new(vec![mask], supply, *memory_limit, progress)?.into();
            Ok(Mask { selection, supply: Arc::downgrade(supply) })
        })
    }

    fn map(&self) -> &Grid {
        self.opened.supply.map()
    }

    fn work<T: Send + 'static>(
        &self,
        control: &Control,
        work: impl FnOnce(&Opened, Progress) -> Result<T, Error> + Send + 'static,
    ) -> Result<T, Error> {
        let opened = self.opened.clone();
        run(opened.options, control, move |progress| work(&opened, progress))
    }

    fn at<T>(&self, x: f64, z: f64, read: impl Fn(Spot) -> T) -> Result<T, Error> {
        Ok(read(Walker::new(self, None).spot(cell_at(self.map(), [x, z])?)?))
    }

    fn at_each<T: Clone + Default>(
        &self,
        places: &[[f64; 2]],
        control: &Control,
        read: impl Fn(Spot) -> T,
    ) -> Result<Vec<T>, Error> {
        let cell =
            |(index, &place)| cell_at(self.map(), place).map_err(|error| error.within(format!("places[{index}]")));
        let cells = places.iter().enumerate().map(cell).collect::<Result<Vec<_>, _>>()?;
        let mut order: Vec<usize> = (0..cells.len()).collect();
        order.sort_by_cached_key(|&index| block_of(self.map(), cells[index]));
        let (mut walker, mut answers) = (Walker::new(self, Some(control)), vec![T::default(); cells.len()]);
        for index in order {
            answers[index] = read(walker.spot(cells[index])?);
        }
        Ok(answers)
    }
}

fn run<T: Send + 'static>(
    options: WorldOptions,
    control: &Control,
    work: impl FnOnce(Progress) -> Result<T, Error> + Send + 'static,
) -> Result<T, Error> {
    let control = control.clone();
    if options.stays_on_calling_thread { confine(move || work(control.whole())) } else { work(control.whole()) }
}
