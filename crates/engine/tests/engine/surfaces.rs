//! Heights, normals and rays between a world's cells, judged by a physics engine.

use crate::open_worlds::kinds_of_job;
use crate::support::*;
use heightmap_engine::{ChunkOptions, Control, MeshOptions};
use parry3d::math::Vector;
use parry3d::query::{Ray, RayCast};
use parry3d::shape::TriMesh;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use serde_json::json;

#[test]
fn places_and_rays_are_on_the_triangles_of_the_mesh() {
    let (mut random, control) = (ChaCha8Rng::seed_from_u64(1), &Control::default());
    let mut signed = || f64::from(random.next_u32()) / f64::from(1u32 << 31) - 1.0;
    for keys in kinds_of_job() {
        let (world, mesh) = (job(keys.clone()).world().unwrap(), terrain(keys).mesh(&MeshOptions::default()).unwrap());
        let triangles = mesh.indices.as_chunks().0.to_vec();
        let shape = TriMesh::new(mesh.positions.iter().map(|&own| Vector::from(own)).collect(), triangles).unwrap();
        let ([x, z], top) = (world.origin(), f64::from(world.height_range().max) + 1.0);
        let vector = |own: [f64; 3]| Vector::from(own.map(|part| part as f32));
        let theirs = |origin, direction| {
            shape
                .cast_local_ray(&Ray::new(vector(origin), vector(direction).normalize()), f32::MAX, true)
                .map(f64::from)
        };
        let places: Vec<[f64; 2]> = (0..100).map(|_| [x * signed(), z * signed()]).collect();
        let (heights, allowed) = (world.heights_at(&places, control).unwrap(), 2e-4 * x.abs());
        let mut hit_count = 0;
        for (&[x, z], height) in places.iter().zip(heights) {
            assert_eq!(world.height_at(x, z).unwrap(), height);
            assert!((top - theirs([x, top, z], [0.0, -1.0, 0.0]).unwrap() - f64::from(height)).abs() < allowed);
            let down = world.cast_ray([x, top, z], [0.0, -2.0, 0.0], f64::INFINITY, control).unwrap().unwrap();
            assert!((down.position[1] - f64::from(height)).abs() < 1e-3);

            let origin = [x, f64::from(height) + 0.2 * (top - f64::from(height)), z];
            let direction = [signed(), 0.2 * signed() - 0.1, signed()];
            let ours = world.cast_ray(origin, direction, f64::INFINITY, control).unwrap();
            assert_eq!(ours.is_some(), theirs(origin, direction).is_some());
            if let Some((ours, theirs)) = ours.zip(theirs(origin, direction)) {
                assert!((ours.distance - theirs).abs() < allowed, "{ours:?} {theirs}");
                assert!(
                    vector(world.normal_at(ours.position[0], ours.position[2]).unwrap().map(f64::from))
                        .dot(ours.normal.into())
                        > 0.9999
                );
                assert_eq!(world.cast_ray(origin, direction, 0.99 * theirs, control).unwrap(), None);
                hit_count += 1;
            }
        }
        assert!((10..100).contains(&hit_count));
    }
}

#[test]
fn a_cell_has_its_very_height_and_normal_and_the_ground_is_solid() {
    let (job, control) =
        (job(json!({ "width": 257, "pipeline": ["noise"], "world": { "size": [77.7, 13.1] } })), &Control::default());
    let world = job.world().unwrap();
    for column in [0, 9, 64, 127] {
        let chunk = world.chunk_with(column, 5, 3, 0, &ChunkOptions::default().with_normals(), control).unwrap();
        let [x, z] = chunk.origin;
        assert_eq!(
            (world.height_at(x, z).unwrap(), world.normal_at(x, z).unwrap()),
            (chunk.heights[0], chunk.normals[0])
        );
    }
    assert_eq!(world.height_at(38.85, 6.55).unwrap(), *job.generate().unwrap().heights().last().unwrap());
    let distance =
        |origin, direction| world.cast_ray(origin, direction, f64::INFINITY, control).unwrap().map(|hit| hit.distance);
    assert_eq!(distance([0.0, -1e4, 0.0], [0.0, 1.0, 0.0]), Some(0.0));
    assert!((distance([-138.85, -1e4, 0.0], [1.0, 0.0, 0.0]).unwrap() - 100.0).abs() < 1e-9);
    for direction in [[0.0, 1.0, 0.0], [1.0, 0.0, 0.0], [1e-300, 1e-300, 0.0]] {
        assert_eq!(distance([0.0, 1e4, 0.0], direction), None);
    }
    assert_eq!(distance([1e15, 0.0, 0.0], [0.0, -1.0, 0.0]), None);
}
