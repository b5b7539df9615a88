//! A world that is held open.

use crate::chunk::{self, Chunk};
use crate::control::or_unwatched;
use crate::job::Job;
use crate::pointers::{Buffer, Out, give, give_handle, given, nth};
use crate::status::{Failure, Status, guarded};
use crate::threads::on_all_cores;
use heightmap_engine::{ByteSize, Control, Error, WorldOptions};

const ON_CALLING_THREAD: u32 = 1;

struct World {
    own: heightmap_engine::World,
    flags: u32,
}

#[repr(C)]
struct Info {
    origin: [f64; 2],
    spacing: [f64; 2],
    lowest: f32,
    highest: f32,
    sea_level: f32,
    width: i32,
    height: i32,
    name_counts: [i32; 3],
}

fn run<T: Send>(flags: u32, work: impl FnOnce() -> Result<T, Error> + Send) -> Result<T, Error> {
    if flags == ON_CALLING_THREAD { work() } else { on_all_cores(work) }
}

fn ask<T: Send>(
    world: Option<&World>,
    work: impl FnOnce(&heightmap_engine::World) -> Result<T, Error> + Send,
) -> Result<T, Failure> {
    let World { own, flags } = given("world", world)?;
    Ok(run(*flags, || work(own))?)
}

/// A chunk's.
fn side_and_level(side: i32, level: i32) -> Result<(usize, u32), Failure> {
    let whole = |name: &str, own: i32| {
        u32::try_from(own).map_err(|_| Failure::of_argument(name, format!("found {own}, which is negative")))
    };
    Ok((whole("size", side)? as usize, whole("level", level)?))
}

fn give_pair(outs: [(&str, Out<i32>); 2], pair: [i64; 2]) -> Result<(), Failure> {
    outs.into_iter().zip(pair).try_for_each(|((name, out), own)| give(name, out, || Ok(own as i32)))
}

impl World {
    /// In the header's order.
    fn names(&self) -> [Vec<&str>; 3] {
        let [textures, things] =
            [self.own.texture_names(), self.own.thing_names()].map(|names| names.iter().map(String::as_str).collect());
        [textures, things, heightmap_engine::World::biome_names()]
    }
}

#[unsafe(no_mangle)]
extern "C" fn heightmap_world_open(
    job: Option<&Job>,
    cache_limit: i64,
    flags: u32,
    control: Option<&Control>,
    world: Out<Option<Box<World>>>,
) -> Status {
    guarded(|| {
        give_handle("world", world, || {
            let (job, options) = (&given("job", job)?.own, WorldOptions::default());
            let options = u64::try_from(cache_limit).map_or(options, |bytes| options.with_cache_limit(ByteSize(bytes)));
            let options = match flags {
                0 => options,
                ON_CALLING_THREAD => options.on_calling_thread(),
                _ => return Err(Failure::of_argument("flags", format!("found {flags}; allowed: 0 or 1"))),
            };
            Ok(World { own: run(flags, || job.world_with(options, &or_unwatched(control)))?, flags })
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn heightmap_world_free(world: Option<Box<World>>) {
    drop(world);
}

#[unsafe(no_mangle)]
extern "C" fn heightmap_world_describe(world: Option<&World>, info: Out<Info>) -> Status {
    guarded(|| {
        give("info", info, || {
            let world @ World { own, .. } = given("world", world)?;
            Ok(Info {
                origin: own.origin(),
                spacing: own.spacing(),
                lowest: own.height_range().min,
                highest: own.height_range().max,
                sea_level: own.sea_level(),
                width: own.width_in_cells() as i32,
                height: own.height_in_cells() as i32,
                name_counts: world.names().map(|names| names.len() as i32),
            })
        })
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn heightmap_world_name(
    world: Option<&World>,
    names: i32,
    index: i32,
    buffer: Buffer,
    capacity: usize,
    size: Out<usize>,
) -> Status {
    guarded(|| {
        let own = nth(nth(given("world", world)?.names().into_iter(), names)?.into_iter(), index)?;
        // SAFETY: the capacity is the buffer's.
        unsafe { buffer.fill_text(capacity, size, own) }
    })
}

#[unsafe(no_mangle)]
extern "C" fn heightmap_world_chunk(
    world: Option<&World>,
    column: i32,
    row: i32,
    side: i32,
    level: i32,
    parts: u32,
    max_error: f64,
    control: Option<&Control>,
    chunk: Out<Option<Box<Chunk>>>,
) -> Status {
    guarded(|| {
        give_handle("chunk", chunk, || {
            let ((side, level), options) =
                (side_and_level(side, level)?, chunk::options(&given("world", world)?.own, parts, max_error)?);
            ask(world, |world| {
                let own = world.chunk_with(column.into(), row.into(), side, level, &options, &or_unwatched(control))?;
                Ok(Chunk { own, texture_count: world.texture_names().len() })
            })
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn heightmap_world_chunk_counts(
    world: Option<&World>,
    side: i32,
    level: i32,
    columns: Out<i32>,
    rows: Out<i32>,
) -> Status {
    guarded(|| {
        let (side, level) = side_and_level(side, level)?;
        give_pair([("columns", columns), ("rows", rows)], given("world", world)?.own.chunk_counts(side, level)?)
    })
}

#[unsafe(no_mangle)]
extern "C" fn heightmap_world_chunk_at(
    world: Option<&World>,
    x: f64,
    z: f64,
    side: i32,
    level: i32,
    column: Out<i32>,
    row: Out<i32>,
) -> Status {
    guarded(|| {
        let (side, level) = side_and_level(side, level)?;
        give_pair([("column", column), ("row", row)], given("world", world)?.own.chunk_at(x, z, side, level)?)
    })
}

#[unsafe(no_mangle)]
extern "C" fn heightmap_world_height_at(world: Option<&World>, x: f64, z: f64, height: Out<f32>) -> Status {
    guarded(|| give("height", height, || ask(world, |world| world.height_at(x, z))))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn heightmap_world_heights_at(
    world: Option<&World>,
    places: Buffer,
    count: usize,
    control: Option<&Control>,
    heights: Buffer,
    capacity: usize,
) -> Status {
    guarded(|| {
        // SAFETY: the count is the buffer's.
        let places = unsafe { places.bytes("places", count.saturating_mul(size_of::<[f64; 2]>())) }?;
        heights.require_room(capacity, count * size_of::<f32>())?;
        let places: Vec<[f64; 2]> = places.chunks(size_of::<[f64; 2]>()).map(bytemuck::pod_read_unaligned).collect();
        let own = ask(world, |world| world.heights_at(&places, &or_unwatched(control)))?;
        // SAFETY: the capacity is the buffer's.
        unsafe { heights.fill(capacity, None, bytemuck::cast_slice(&own)) }
    })
}

#[unsafe(no_mangle)]
extern "C" fn heightmap_world_water_at(world: Option<&World>, x: f64, z: f64, surface: Out<f32>) -> Status {
    guarded(|| {
        give("surface", surface, || Ok(ask(world, |world| world.water_at(x, z))?.map_or(f32::NAN, |own| own.surface)))
    })
}
