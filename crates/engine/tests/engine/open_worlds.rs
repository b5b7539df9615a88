//! A world that is held open gives the map's own ground, however it is asked.

use crate::support::*;
use heightmap_engine::{
    ByteSize, Chunk, ChunkOptions, Control, Error, Job, Mesh, MeshOptions, ReadOptions, WaterKind, World, WorldOptions,
};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use serde_json::{Value, json};

/// Local with and without a source, and not local with and without one. 150 and 139 gaps fit no level but 0 evenly.
pub fn kinds_of_job() -> [Value; 6] {
    let steep = json!({ "stage": "terrace", "mask": { "slope": { "from": 20, "falloff": 10 } } });
    let sized = |mut keys: Value| {
        (keys["width"], keys["height"]) = (151.into(), 140.into());
        keys
    };
    [
        json!({ "pipeline": ["noise", steep] }),
        json!({ "preset": "alps" }),
        json!({ "pipeline": ["uplift", { "stage": "landscape", "base_resolution": 40 }] }),
        json!({ "preset": "mainland", "pipeline": [{ "stage": "smooth", "radius": 1 }] }),
        json!({ "pipeline": ["noise", { "stage": "rivers", "sea_level": -20 }] }),
        json!({}),
    ]
    .map(sized)
}

pub fn huge(keys: Value) -> Job {
    Job::parse_with(job_text(keys), &ReadOptions::default().without_output_limits()).unwrap()
}

const _: () = {
    const fn goes_anywhere<T: Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe>() {}
    goes_anywhere::<(
        World,
        ChunkOptions,
        Job,
        heightmap_engine::Terrain,
        heightmap_engine::Scene,
        heightmap_engine::Sampler,
    )>();
};

fn everything(world: &World) -> ChunkOptions {
    let mask = world.mask(r#"{"slope": {"to": 15, "falloff": 10}}"#, &Control::default()).unwrap();
    let mesh = MeshOptions::default().with_color_rules(world.color_rules().into());
    ChunkOptions::default().with_normals().with_water().with_splat().with_mask(&mask).with_mesh(mesh).with_collider()
}

fn chunk(world: &World, [column, row]: [i64; 2], size: usize, level: u32, options: &ChunkOptions) -> Chunk {
    world.chunk_with(column, row, size, level, options, &Control::default()).unwrap()
}

/// A list of a whole level, from its chunks. They must agree where they overlap.
fn joined<T: Copy + PartialEq>(chunks: &[Vec<Chunk>], size: usize, list: impl Fn(&Chunk) -> &[T]) -> Vec<T> {
    let mut cells = std::collections::BTreeMap::new();
    for (row, column, chunk) in
        (0..).zip(chunks).flat_map(|(row, own)| (0..).zip(own).map(move |(x, own)| (row, x, own)))
    {
        assert_eq!(list(chunk).len(), chunk.width_in_cells * chunk.height_in_cells);
        for (index, &value) in list(chunk).iter().enumerate() {
            let cell =
                [row * (size - 1) + index / chunk.width_in_cells, column * (size - 1) + index % chunk.width_in_cells];
            assert!(*cells.entry(cell).or_insert(value) == value, "neighbours differ at {cell:?}");
        }
    }
    cells.into_values().collect()
}

fn all_chunks(world: &World, size: usize, level: u32, options: &ChunkOptions) -> Vec<Vec<Chunk>> {
    let [columns, rows] = world.chunk_counts(size, level).unwrap();
    (0..rows)
        .map(|row| (0..columns).map(|column| chunk(world, [column, row], size, level, options)).collect())
        .collect()
}

#[test]
fn level_0_is_the_map_and_its_exports() {
    for mut keys in kinds_of_job() {
        let mask = json!([{ "curvature": { "from": 0.01, "falloff": 0.01 } }, { "flow": { "from": "1%" } }]);
        keys["exports"] = json!(["splat", { "kind": "mask", "mask": mask }]);
        let (workshop, terrain, world) =
            (Workshop::with_output(keys.clone()), terrain(keys.clone()), job(keys).world().unwrap());
        let options = ChunkOptions::default().with_mask(&world.mask(mask.to_string(), &Control::default()).unwrap());
        let chunks = all_chunks(&world, 65, 0, &options.with_normals().with_splat());
        assert!(joined(&chunks, 65, |chunk| &chunk.heights) == terrain.heights());
        assert!(joined(&chunks, 65, |chunk| &chunk.normals) == terrain.mesh(&MeshOptions::default()).unwrap().normals);
        let splat = joined(&chunks, 65, |chunk| &chunk.splat[0]).into_iter().flatten().map(u16::from);
        assert!(splat.eq(png(&workshop, "map.splat0.png", (151, 140))));
        let weights = joined(&chunks, 65, |chunk| &chunk.masks[0]).into_iter().map(|own| (own * 65535.0 + 0.5) as u16);
        assert!(weights.eq(png(&workshop, "map.mask.png", (151, 140))));
    }
}

#[test]
fn the_chunks_of_any_level_join_into_one_large_one() {
    for keys in kinds_of_job() {
        let world = job(keys).world().unwrap();
        let options = everything(&world);
        for level in [1, 3] {
            let (whole, parts) =
                (chunk(&world, [0; 2], 4097, level, &options), all_chunks(&world, 40 >> level, level, &options));
            let cells = [150, 139].map(|gaps: usize| gaps.div_ceil(1 << level) + 1);
            assert_eq!([whole.width_in_cells, whole.height_in_cells], cells);
            assert!((whole.spacing[1] / world.spacing()[1] - f64::from(1 << level)).abs() < 1e-9);
            assert!(joined(&parts, 40 >> level, |chunk| &chunk.heights) == whole.heights);
            assert!(joined(&parts, 40 >> level, |chunk| &chunk.normals) == whole.normals);
            assert!(joined(&parts, 40 >> level, |chunk| &chunk.water) == whole.water);
            assert!(joined(&parts, 40 >> level, |chunk| &chunk.surface) == whole.surface);
            assert!(joined(&parts, 40 >> level, |chunk| &chunk.splat[0]) == whole.splat[0]);
        }
    }
}

#[test]
fn a_coarse_level_is_the_same_world_on_fewer_cells() {
    for keys in [json!({ "preset": "alps" }), json!({ "pipeline": ["biomes"], "world": { "size": [900, 900] } })] {
        let of_side = |side: usize| {
            let mut keys = keys.clone();
            (keys["width"], keys["height"]) = (side.into(), side.into());
            huge(keys)
        };
        let coarse = of_side((1 << 20) + 1).world().unwrap().chunk(0, 0, 129, 13).unwrap();
        assert!(coarse.heights == of_side(129).generate().unwrap().heights());
    }
}

#[test]
fn no_result_depends_on_the_order_the_thread_or_the_cache() {
    let job = huge(json!({ "preset": "alps", "width": 100_000, "height": 100_000 }));
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut below = |count: u32| random.next_u32() % count;
    let mut ask =
        |_| (below(4), [33, 33, 129][below(3) as usize], [below(3), below(3)].map(|own| f64::from(own) * 11.0));
    let requests: Vec<_> = (0..12).map(&mut ask).collect();
    let answer = |world: &World, &(level, size, [x, z]): &(u32, usize, [f64; 2])| {
        let options = if size == 33 { everything(world) } else { ChunkOptions::default() };
        let chunk = chunk(world, world.chunk_at(x, z, size, level).unwrap(), size, level, &options);
        sha256(format!("{chunk:?} {:?} {:?}", world.height_at(z, x), world.normal_at(x, z)).as_bytes())
    };
    let limited = |bytes: u64| WorldOptions::default().with_cache_limit(ByteSize(bytes));
    let forgetful = job.world_with(limited(0), &Control::default()).unwrap();
    let expected: Vec<_> = requests.iter().map(|request| answer(&forgetful, request)).collect();

    for (options, most) in [(limited(200_000), 200_000), (limited(1 << 26).on_calling_thread(), 1 << 26)] {
        let world = job.world_with(options, &Control::default()).unwrap();
        std::thread::scope(|scope| {
            for _ in 0..3 {
                let order: Vec<usize> = (0..12).map(|_| below(12) as usize).collect();
                let (world, requests, expected) = (&world, &requests, &expected);
                scope.spawn(move || {
                    for index in order {
                        assert_eq!(answer(world, &requests[index]), expected[index]);
                        assert!((1..=most).contains(&world.cached_bytes().0));
                    }
                });
            }
        });
    }
}

#[test]
fn a_window_and_a_sampler_agree_with_a_chunk_far_into_a_world() {
    let keys = json!({ "preset": "alps", "width": 1 << 20, "height": 1 << 20,
        "window": { "x": 128 * 3000, "y": 128 * 5000, "width": 129, "height": 129 } });
    let (job, control) = (job(keys), Control::default());
    let world = job.world_with(WorldOptions::default().with_cache_limit(ByteSize(0)), &control).unwrap();
    let chunk = world.chunk(3000, 5000, 129, 0).unwrap();
    assert!(chunk.heights == job.generate().unwrap().heights() && control.progress() == 1.0);
    assert_eq!(job.sampler().unwrap().height_at(chunk.origin[0], chunk.origin[1]), chunk.heights[0]);
}

/// The heights of a mesh's triangles' edges where they lie in a vertical line.
fn heights_in_line(mesh: &Mesh, [x, z]: [f64; 2]) -> Vec<f64> {
    let at =
        |vertex: u32| [0, 1, 2].map(|axis| f64::from(mesh.positions[vertex as usize][axis]) + mesh.translation[axis]);
    let edges =
        mesh.indices.chunks(3).flat_map(|own| [0, 1, 2].map(|first| [at(own[first]), at(own[(first + 1) % 3])]));
    let crossing = |[a, b]: [[f64; 3]; 2]| {
        let (along, position) = if (a[0] - x).abs() + (b[0] - x).abs() < 0.01 { (2, z) } else { (0, x) };
        let (share, side) = ((position - a[along]) / (b[along] - a[along]), [x, 0.0, z][2 - along]);
        let is_in_line =
            (a[2 - along] - side).abs() + (b[2 - along] - side).abs() < 0.01 && (0.0..=1.0).contains(&share);
        is_in_line.then(|| a[1] + (b[1] - a[1]) * share)
    };
    edges.filter_map(crossing).collect()
}

#[test]
fn skirts_face_outwards_and_close_every_gap_between_levels() {
    let world = job(json!({ "preset": "alps", "width": 1025, "height": 1025 })).world().unwrap();
    for (mesh, level) in [(MeshOptions::default(), 1), (MeshOptions::default().with_max_error(30.0), 4)] {
        let options = ChunkOptions::default().with_mesh(mesh);
        let coarse = chunk(&world, [1, 1], 17, level, &options);
        let (first, last) = (1 << level, 2 << level);
        let mut widest: f64 = 0.0;
        for (place, side) in [
            ([first - 1, first], [1, 0]),
            ([last, first], [0, 0]),
            ([first, first - 1], [1, 1]),
            ([first, last], [0, 1]),
        ] {
            let (fine, [end, axis]) = (chunk(&world, place, 17, 0, &options), side);
            for step in 0..16 {
                let mut cell = [f64::from(step) + 0.4; 2];
                cell[axis] = 16.0 * end as f64;
                let line = [0, 1].map(|axis| fine.origin[axis] + cell[axis] * fine.spacing[axis]);
                let [own, other] = [&fine, &coarse].map(|chunk| {
                    let heights = heights_in_line(chunk.mesh.as_ref().unwrap(), line);
                    [f64::min, f64::max].map(|pick| heights.iter().copied().reduce(pick).unwrap())
                });
                assert!(own[0] < other[1] && other[0] < own[1], "{own:?} {other:?}");
                widest = widest.max((own[1] - other[1]).abs());
            }
        }
        assert!(widest > 1.0);
        let mesh = coarse.mesh.unwrap();
        for triangle in mesh.indices.chunks(3) {
            let [a, b, c] =
                [0, 1, 2].map(|corner| parry3d::math::Vector::from(mesh.positions[triangle[corner] as usize]));
            let normal = (b - a).cross(c - a);
            assert!(normal.y > 0.0 || normal.x * a.x + normal.z * a.z > 0.0);
        }
    }
    let vertices = |options: ChunkOptions| {
        chunk(&world, [0, 1], 17, 0, &options.with_mesh(MeshOptions::default())).mesh.unwrap().positions
    };
    assert_eq!(vertices(ChunkOptions::default().with_skirt_depth(0.0)).len(), 17 * 17);
    let short = vertices(ChunkOptions::default().with_skirt_depth(2.0));
    assert_eq!((short.len(), short[17 * 17][1]), (17 * 17 + 3 * 17, short[17 * 17 - 1][1] - 2.0));
}

#[test]
fn seas_lakes_and_rivers_are_found() {
    let [_, alps, landscape, _, traced, _] = kinds_of_job().map(|keys| job(keys).world().unwrap());
    for (world, kinds) in [
        (alps, &[WaterKind::River][..]),
        (landscape, &[WaterKind::Lake, WaterKind::River]),
        (traced, &[WaterKind::Sea, WaterKind::Lake, WaterKind::River]),
    ] {
        let whole = chunk(&world, [0; 2], 151, 0, &ChunkOptions::default().with_water());
        let place = |cell: usize| {
            [(cell % 151, 0), (cell / 151, 1)].map(|(own, axis)| whole.origin[axis] + own as f64 * whole.spacing[axis])
        };
        let inner = || (0..151 * 139).filter(|cell| cell % 151 < 150);
        let found = world.waters_at(&inner().map(place).collect::<Vec<_>>(), &Control::default()).unwrap();
        for (cell, water) in inner().zip(&found) {
            let (height, surface) = (whole.heights[cell], whole.surface[cell]);
            assert_eq!(
                water.is_some(),
                whole.water[cell] > 127 || height <= 0.0,
                "{cell}: {water:?} {} {height} {surface}",
                whole.water[cell]
            );
            assert!(
                water.is_none_or(|own| (own.surface - surface).abs() + (own.depth - (surface - height)).abs() < 1e-2)
            );
        }
        assert!(kinds.iter().all(|&kind| found.iter().flatten().any(|own| own.kind == kind)));
    }
}

#[test]
fn a_map_of_one_row_or_one_cell_is_a_world_too() {
    for (width, pipeline) in
        [(1, json!(["noise"])), (300, json!(["noise", "erode"])), (300, json!(["noise", "smooth"]))]
    {
        let job = job(json!({ "width": width, "height": 1, "pipeline": pipeline }));
        let (world, options) = (job.world().unwrap(), ChunkOptions::default().with_normals().with_water().with_splat());
        let ([x, z], chunks) = (world.origin(), all_chunks(&world, 129, 0, &options));
        assert!(joined(&chunks, 129, |chunk| &chunk.heights) == job.generate().unwrap().heights());
        assert!(world.normal_at(x, z).unwrap()[1] > 0.0 && world.height_at(x, z).unwrap() == chunks[0][0].heights[0]);
    }
}

#[test]
fn a_level_that_is_coarser_than_a_thin_map_stays_on_it() {
    let world = huge(json!({ "width": 1 << 20, "height": 3, "pipeline": ["noise"] })).world().unwrap();
    let chunk = world.chunk(0, 0, 3, 17).unwrap();
    assert_eq!((chunk.height_in_cells, chunk.spacing), (2, [131_072.0, 2.0]));
}

#[test]
fn what_cannot_be_had_is_refused_with_its_cause() {
    let (world, control) = (job(json!({ "pipeline": ["noise"] })).world().unwrap(), &Control::default());
    let with = |options: ChunkOptions| world.chunk_with(0, 0, 9, 0, &options, control).map(drop);
    let side = |side: usize, stage: &str| huge(json!({ "width": side, "height": side, "pipeline": ["noise", stage] }));
    let endless = side(1 << 20, "terrace").world().unwrap();
    let small_memory = ReadOptions::default().without_output_limits().with_memory_limit(ByteSize(4 << 20));
    let cramped = |keys: Value| Job::parse_with(job_text(keys), &small_memory).unwrap();
    let large_cache = WorldOptions::default().with_cache_limit(ByteSize(1 << 30));
    let mesh = MeshOptions::default();
    for (result, says) in [
        (world.chunk(-1, 0, 33, 0).map(drop), "column: found -1, which is off the map; allowed: 0 to 1"),
        (world.chunk(0, 1, 33, 1).map(drop), "row: found 1"),
        (world.chunk(0, 0, 1, 0).map(drop), "size: found 1; allowed: 2 to 4097"),
        (world.chunk_at(0.0, 0.0, 33, 70).map(drop), "level: found 70; allowed on this map: 0 to 6"),
        (world.height_at(31.6, 0.0).map(drop), "off the map; allowed: x from -31.5 to 31.5 and z from -23.5 to 23.5"),
        (world.normals_at(&[[0.0; 2], [0.0, f64::NAN]], control).map(drop), "places[1]"),
        (world.cast_ray([0.0; 3], [0.0; 3], 1.0, control).map(drop), "direction"),
        (world.cast_ray([f64::NAN; 3], [1.0; 3], 1.0, control).map(drop), "origin"),
        (world.mask(r#"{"slop": [0, 1]}"#, control).map(drop), "slope"),
        (world.mask(r#"{"wear": [0, 1]}"#, control).map(drop), "needs the stage erode"),
        (endless.mask(r#"{"flow": [0, 1]}"#, control).map(drop), "needs the whole map"),
        (with(everything(&endless)), "another world"),
        (with(ChunkOptions::default().with_mesh(mesh.with_resolution(5, 5))), "size and level"),
        (with(ChunkOptions::default().with_skirt_depth(f32::NAN)), "skirt_depth"),
        (job(json!({ "preset": "planet" })).world().map(drop), "sphere"),
        (side(1 << 20, "smooth").world().map(drop), "not local"),
        (cramped(json!({ "width": 2000, "height": 2000 })).world().map(drop), "memory limit is 4.0 MiB"),
        (cramped(json!({ "preset": "alps" })).world().map(drop), "memory limit"),
        (cramped(json!({})).world_with(large_cache, control).map(drop), "cache_limit"),
        (
            cramped(json!({ "width": 9000, "height": 9000, "pipeline": ["noise"] }))
                .world()
                .unwrap()
                .chunk(0, 0, 4097, 0)
                .map(drop),
            "memory limit",
        ),
    ] {
        assert_says(&result.unwrap_err().to_string(), &[says]);
    }
}

#[test]
fn cancelled_work_leaves_the_world_as_it_was() {
    let (job, stopped) = (job(json!({ "preset": "alps" })), Control::default());
    stopped.cancel();
    assert!(matches!(job.world_with(WorldOptions::default(), &stopped), Err(Error::Cancelled)));
    let world = job.world().unwrap();
    assert!(matches!(world.chunk_with(0, 0, 33, 0, &ChunkOptions::default(), &stopped), Err(Error::Cancelled)));
    assert!(matches!(world.heights_at(&[[0.0; 2]], &stopped), Err(Error::Cancelled)));
    assert!(matches!(world.cast_ray([0.0; 3], [1.0; 3], 1.0, &stopped), Err(Error::Cancelled)));
    assert!(world.chunk(0, 0, 64, 0).unwrap().heights == job.generate().unwrap().heights());
}

#[test]
fn only_windows_of_one_world_share_it() {
    let window = |x: usize, mut keys: Value| {
        (keys["window"], keys["preset"]) = (json!({ "x": x, "width": 20, "height": 20 }), "alps".into());
        keys["exports"] = json!(["normals"]);
        job(keys)
    };
    let (first, mut second) = (window(0, json!({})), window(19, json!({ "job_id": "next" })));
    let mesh = |job: &Job| format!("{:?}", job.generate().unwrap().mesh(&MeshOptions::default()).unwrap());
    first.generate().unwrap();
    assert!(second.share_world_with(&first) && mesh(&second) == mesh(&window(19, json!({}))));
    for other in [
        json!({ "seed": 2 }),
        json!({ "width": 65 }),
        json!({ "pipeline": ["terrace"] }),
        json!({ "world": { "size": [9e3, 9e3] } }),
    ] {
        assert!(!window(0, other).share_world_with(&first));
    }
}
