//! Meshes, colliders and glTF.

use crate::support::*;
use heightmap_engine::{ColorRule, Mesh, MeshOptions, TerrainBuilder};
use parry3d::math::Vector;
use parry3d::query::{Ray, RayCast};
use parry3d::shape::HeightField;
use parry3d::utils::Array2;
use serde_json::json;
use std::collections::HashMap;

fn triangles(mesh: &Mesh) -> impl Iterator<Item = [usize; 3]> {
    mesh.indices.as_chunks::<3>().0.iter().map(|corners| corners.map(|corner| corner as usize))
}

fn face(mesh: &Mesh, corners: [usize; 3]) -> Vector {
    let [a, b, c] = corners.map(|corner| Vector::from(mesh.positions[corner]));
    (b - a).cross(c - a)
}

fn smooth_layers(surface: &str, resolution: usize) -> Mesh {
    let layers =
        json!([{ "frequency": 0.6, "octaves": 2, "displacement": 0.12, "weight_frequency": 1.5, "weight_min": 0 }]);
    let stage = json!({ "stage": "layers", "surface": surface, "layers": layers, "domain": { "rotation": [10, 20, 30], "scale": [1, 1.3, 0.8] } });
    terrain(json!({ "world": { "size": [2, 1.5] }, "pipeline": [stage] }))
        .mesh(&MeshOptions::default().with_resolution(resolution, resolution))
        .unwrap()
}

#[test]
fn a_plane_is_a_centred_grid_with_normals_summed_from_its_faces() {
    let terrain = TerrainBuilder::new(40.0, 10.0, 5, 3).with_frequency(0.1).build().unwrap();
    let (mesh, range) =
        (terrain.mesh(&MeshOptions::default().with_uv_scale([8.0, 2.0])).unwrap(), terrain.height_range());
    assert_eq!(
        (mesh.positions[6], mesh.uvs[6], mesh.uvs[14]),
        ([-10.0, terrain.heights()[6], 0.0], [2.0, 1.0], [8.0, 2.0])
    );
    assert_eq!((&mesh.indices[..6], mesh.indices.len()), (&[0, 5, 1, 1, 5, 6][..], 4 * 2 * 6));
    assert_eq!(mesh.bounds, [[-20.0, range.min, -5.0], [20.0, range.max, 5.0]]);
    for (vertex, &normal) in mesh.normals.iter().enumerate() {
        let sum: Vector =
            triangles(&mesh).filter(|corners| corners.contains(&vertex)).map(|corners| face(&mesh, corners)).sum();
        assert!(sum.normalize().distance(normal.into()) < 1e-6);
    }
    assert!(TerrainBuilder::new(1.0, 1.0, 2, 2).with_frequency(f64::NAN).build().is_err());
}

#[test]
fn winding_normals_and_tangents_agree_with_the_faces_of_a_fine_mesh() {
    for mesh in [smooth_layers("plane", 200), smooth_layers("sphere", 150)] {
        for corners @ [first, second, third] in triangles(&mesh) {
            let normal: Vector = corners.map(|corner| Vector::from(mesh.normals[corner])).into_iter().sum();
            assert!(face(&mesh, corners).normalize().dot(normal.normalize()) > 0.9995);
            // In the first triangle of a cell, the second corner lies along v and the third along u.
            if third == first + 1 {
                let ([x, y, z, w], normal) = (mesh.tangents[first], Vector::from(mesh.normals[first]));
                let (tangent, towards) = (Vector::new(x, y, z), |other: usize| {
                    (Vector::from(mesh.positions[other]) - Vector::from(mesh.positions[first])).normalize()
                });
                assert!(w == -1.0 && tangent.dot(normal).abs() < 1e-5 && tangent.dot(towards(third)) > 0.995);
                assert!((normal.cross(tangent) * w).dot(towards(second)) > 0.5);
            }
        }
    }
}

#[test]
fn a_planet_is_closed_and_faces_outwards() {
    for resolution in [2, 9, 20] {
        let mesh = smooth_layers("sphere", resolution);
        let mut uses_of_edge = HashMap::new();
        for corners in triangles(&mesh) {
            assert!(face(&mesh, corners).dot(mesh.positions[corners[0]].into()) > 0.0);
            let [a, b, c] = corners.map(|corner| mesh.positions[corner].map(f32::to_bits));
            [(a, b), (b, c), (c, a)].into_iter().for_each(|edge| *uses_of_edge.entry(edge).or_insert(0) += 1);
        }
        assert!(uses_of_edge.iter().all(|((from, to), &uses)| uses == 1 && uses_of_edge.contains_key(&(*to, *from))));
    }
}

#[test]
fn rays_on_the_collider_hit_the_mesh() {
    let keys = json!({ "width": 23, "height": 14, "world": { "size": [66, 26] }, "pipeline": [{ "stage": "noise", "frequency": 0.07 }, "remap"], "exports": ["collider"] });
    let (file, terrain) = (Workshop::with_output(keys.clone()).json("map.collider.json"), terrain(keys));
    let numbers = |key: &str| serde_json::from_value::<Vec<f32>>(file[key].clone()).unwrap();
    let [nrows, ncols] = ["nrows", "ncols"].map(|key| file[key].as_u64().unwrap() as usize);
    assert_eq!((nrows, ncols, &file["friction"], &file["restitution"]), (14, 23, &json!(0.9), &json!(0.0)));
    let ground = HeightField::new(Array2::new(nrows, ncols, numbers("heights")), Vector::from_slice(&numbers("scale")));
    let mesh = terrain.mesh(&MeshOptions::default()).unwrap();
    for corners in triangles(&mesh) {
        let middle = corners.map(|corner| Vector::from(mesh.positions[corner])).into_iter().sum::<Vector>() / 3.0;
        let fall = ground.cast_local_ray(&Ray::new(middle.with_y(200.0), Vector::NEG_Y), 999.0, true).unwrap();
        assert!(
            (200.0 - fall - middle.y).abs() < 1e-3
                && (terrain.height_at(middle.x.into(), middle.z.into()) - middle.y).abs() < 1e-3
        );
    }
}

#[test]
fn colour_rules_paint_in_order_by_height_latitude_and_local_slope() {
    let hard = |color| ColorRule::new(color).with_blend(0.0);
    let rules = vec![
        hard([0, 0, 255]),
        hard([0, 255, 0]).with_height(0.0, 1.0),
        hard([255, 0, 0]).with_slope(15.0, 90.0),
        hard([128; 3]).with_latitude(60.0, 90.0),
    ];
    let mesh = terrain(json!({ "preset": "planet" }))
        .mesh(&MeshOptions::default().with_resolution(24, 24).with_color_rules(rules))
        .unwrap();
    let mut counts = [0; 4];
    for ((&position, &normal), color) in mesh.positions.iter().zip(&mesh.normals).zip(&mesh.colors) {
        let up = Vector::from(position).normalize();
        let rule =
            [true, Vector::from(position).length() > 1.0, up.dot(normal.into()) < 0.965_926, up.y.abs() > 0.866_025]
                .iter()
                .rposition(|&applies| applies)
                .unwrap();
        assert!(Vector::from(*color).distance([Vector::Z, Vector::Y, Vector::X, Vector::splat(0.215_86)][rule]) < 1e-4);
        counts[rule] += 1;
    }
    assert!(counts.iter().all(|&count| count > 10), "{counts:?}");
}
