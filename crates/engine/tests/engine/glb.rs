//! Binary glTF files, full and light.

use crate::support::*;
use heightmap_engine::MeshOptions;
use serde_json::{Value, json};
use std::collections::BTreeMap;

struct Glb {
    gltf: Value,
    buffer: Vec<u8>,
}

impl Glb {
    fn of(workshop: &Workshop) -> Self {
        let glb = workshop.read("map.glb");
        let (text, buffer) = glb[20..].split_at(u32::from_le_bytes(glb[12..16].try_into().unwrap()) as usize);
        Self { gltf: serde_json::from_slice(text).unwrap(), buffer: buffer[8..].into() }
    }

    fn view(&self, holder: &Value) -> &[u8] {
        let view = &self.gltf["bufferViews"][index(&holder["bufferView"])];
        &self.buffer[index(&view["byteOffset"])..][..index(&view["byteLength"])]
    }

    fn attributes(&self) -> &Value {
        &self.gltf["meshes"][0]["primitives"][0]["attributes"]
    }

    fn attribute<const PARTS: usize>(&self, name: &str) -> Vec<[f32; PARTS]> {
        let words = self.view(&self.gltf["accessors"][index(&self.attributes()[name])]).as_chunks().0;
        words.as_chunks().0.iter().map(|parts| parts.map(f32::from_le_bytes)).collect()
    }

    /// As an engine reads it that keeps a node's place in an f32.
    fn in_world(&self) -> Vec<[f64; 3]> {
        let place = |axis: usize| f64::from(self.gltf["nodes"][0]["translation"][axis].as_f64().unwrap_or(0.0) as f32);
        self.attribute::<3>("POSITION")
            .iter()
            .map(|own| [0, 1, 2].map(|axis| place(axis) + f64::from(own[axis])))
            .collect()
    }
}

fn index(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

#[test]
fn a_glb_holds_the_mesh_its_place_and_its_material() {
    let export =
        json!({ "kind": "glb", "resolution": [9, 5], "material": { "base_color": [0.5, 0.25, 1], "roughness": 0.5 } });
    let keys =
        json!({ "world": { "origin": [100, -20], "size": [50, 10] }, "pipeline": ["noise"], "exports": [export] });
    let glb = Glb::of(&Workshop::with_output(keys.clone()));
    let mesh = terrain(keys).mesh(&MeshOptions::default().with_resolution(9, 5)).unwrap();
    assert_eq!(glb.gltf["nodes"], json!([{ "mesh": 0, "name": "Terrain", "translation": [125.0, 0.0, -15.0] }]));
    assert_eq!(
        glb.gltf["materials"][0]["pbrMetallicRoughness"],
        json!({ "baseColorFactor": [0.5, 0.25, 1.0, 1.0], "metallicFactor": 0.0, "roughnessFactor": 0.5 })
    );
    assert_eq!((glb.attribute("POSITION"), glb.attribute("NORMAL")), (mesh.positions, mesh.normals));
    // v rises with z, and glTF's bitangent points to falling v: cross(y, x) is −z already.
    assert!(glb.attribute::<4>("TANGENT").iter().all(|tangent| tangent[0] > 0.0 && tangent[3] == 1.0));
    assert_eq!(glb.attribute::<3>("COLOR_0").len(), 45);
}

#[test]
fn water_is_a_second_mesh_that_covers_every_wet_cell_at_its_height() {
    let keys =
        json!({ "preset": "islet", "width": 201, "height": 201, "world": { "origin": [0, 0], "size": [600, 600] } });
    let exports = json!({ "exports": ["water", { "kind": "glb", "water": true, "resolution": 9 }] });
    let workshop = Workshop::with_output(crate::erode::with(keys, exports.clone()));
    let (mut glb, surface) = (Glb::of(&workshop), workshop.floats("map.water.f32"));
    assert_eq!(glb.gltf["scenes"][0]["nodes"], json!([0, 1]));
    assert_eq!(
        (&glb.gltf["nodes"][1]["name"], &glb.gltf["materials"][1]["alphaMode"]),
        (&json!("Water"), &json!("BLEND"))
    );
    (glb.gltf["meshes"][0], glb.gltf["nodes"][0]) = (glb.gltf["meshes"][1].clone(), glb.gltf["nodes"][1].clone());
    let indices = glb.view(&glb.gltf["accessors"][index(&glb.gltf["meshes"][0]["primitives"][0]["indices"])]);
    let (vertices, mut found) = (glb.in_world(), vec![f32::NAN; surface.len()]);
    for quad in indices.as_chunks::<4>().0.chunks(6) {
        let [a, b, c, d] = [0, 1, 2, 5].map(|corner| vertices[u32::from_le_bytes(quad[corner]) as usize]);
        for (from, to) in [(a, c), (b, d)] {
            let [left, right, row] = [from[0], to[0], from[2]].map(|own| libm::round(own / 3.0) as usize);
            found[row * 201 + left..row * 201 + right].fill(from[1] as f32);
            found[row * 201 + right] = to[1] as f32;
        }
    }
    assert!(
        surface.iter().any(|&own| own > 1.0)
            && surface.iter().zip(found).all(|(&own, found)| own.is_nan() || own == found)
    );
    assert!(vertices.len() < surface.len() / 10);
    let dry = Workshop::with_output(crate::erode::with(
        json!({ "pipeline": [{ "stage": "flatten", "height": 1 }] }),
        exports,
    ));
    assert_eq!(Glb::of(&dry).gltf["scenes"][0]["nodes"], json!([0]));
}

#[test]
fn only_an_alpha_below_1_is_blended() {
    for (alpha, mode) in [(1.0, "OPAQUE"), (0.5, "BLEND")] {
        let export = json!({ "kind": "glb", "resolution": 2, "material": { "base_color": [1, 1, 1, alpha] } });
        assert_eq!(
            Glb::of(&Workshop::with_output(json!({ "exports": [export] }))).gltf["materials"][0]["alphaMode"],
            mode
        );
    }
}

#[test]
fn a_chunk_far_from_the_origin_lies_on_its_collider() {
    for origin in [1e7, -3e8 + 0.3, 123_456.789] {
        let world = json!({ "origin": [origin, -origin], "size": [101, 75] });
        let workshop =
            Workshop::with_output(json!({ "world": world, "pipeline": ["noise"], "exports": ["glb", "collider"] }));
        let (vertices, collider) = (Glb::of(&workshop).in_world(), workshop.json("map.collider.json"));
        for (vertex, side) in [(vertices[0], -0.5), (vertices[vertices.len() - 1], 0.5)] {
            let corner = |axis: usize| {
                collider["translation"][axis].as_f64().unwrap() + side * collider["scale"][axis].as_f64().unwrap()
            };
            assert!([0, 2].iter().all(|&axis| (vertex[axis] - corner(axis)).abs() < 1e-4), "{origin}: {vertex:?}");
        }
    }
}

#[test]
fn light_chunks_share_the_places_normals_and_colours_of_their_borders() {
    let border = |x: usize| {
        let window = json!({ "x": x, "y": 90, "width": 41, "height": 70 });
        let export = json!({ "kind": "glb", "max_error": 20 });
        let keys = json!({ "preset": "alps", "width": 401, "height": 401, "window": window, "exports": [export] });
        let glb = Glb::of(&Workshop::with_output(keys));
        let looks = glb.attribute::<3>("NORMAL").into_iter().zip(glb.attribute::<3>("COLOR_0"));
        let on_border = glb.in_world().into_iter().zip(looks).filter(|([x, ..], _)| x.abs() < 0.01);
        on_border.map(|([_, y, z], look)| (libm::round(z) as i64, (y, look))).collect::<BTreeMap<_, _>>()
    };
    let (left, right) = (border(160), border(200));
    assert!((5..50).contains(&left.len()), "{}", left.len());
    assert_eq!(left, right);
}

#[test]
fn rays_on_a_light_mesh_hit_within_its_error_of_every_cell() {
    use parry3d::query::{Ray, RayCast};
    let noise = json!({ "stage": "noise", "frequency": 0.02, "height_scale": 20 });
    let terrain = terrain(json!({ "width": 41, "height": 29, "pipeline": [noise] }));
    let mesh = terrain.mesh(&MeshOptions::default().with_max_error(1.5)).unwrap();
    let corners = mesh.positions.iter().map(|&position| position.into()).collect();
    let solid = parry3d::shape::TriMesh::new(corners, mesh.indices.as_chunks().0.into()).unwrap();
    let error = |(cell, height): (usize, &f32)| {
        let [x, z] = [(cell % 41) as f32 - 20.0, (cell / 41) as f32 - 14.0];
        // A ray that grazes an edge may slip through.
        let hit = [[2e-3, 1e-3], [-1e-3, 2e-3], [-2e-3, -1e-3], [1e-3, -2e-3]].into_iter().find_map(|[dx, dz]| {
            solid.cast_local_ray(&Ray::new([x + dx, 100.0, z + dz].into(), [0.0, -1.0, 0.0].into()), 200.0, true)
        });
        (100.0 - hit.unwrap() - height).abs()
    };
    let worst = terrain.heights().iter().enumerate().map(error).fold(0.0, f32::max);
    assert!((1.3..1.52).contains(&worst) && mesh.positions.len() < 41 * 29 / 3, "{worst}");
    assert!(mesh.normals.iter().all(|normal| normal[1] > 0.0));
    assert!(terrain.mesh(&MeshOptions::default().with_max_error(f64::NAN)).is_err());
}

#[test]
fn baked_textures_are_the_exports_of_colours_and_normals_with_a_texel_for_each_cell() {
    let export = json!({ "kind": "glb", "max_error": 30, "texture": true, "uv_scale": [8, 2] });
    let workshop = Workshop::with_output(json!({ "preset": "mountains", "exports": [export, "colors", "normals"] }));
    let glb = Glb::of(&workshop);
    let material = &glb.gltf["materials"][0];
    for (texture, file) in [
        (&material["pbrMetallicRoughness"]["baseColorTexture"], "map.colors.png"),
        (&material["normalTexture"], "map.normals.png"),
    ] {
        let source = &glb.gltf["textures"][index(&texture["index"])]["source"];
        assert_eq!(glb.view(&glb.gltf["images"][index(source)]), workshop.read(file));
    }
    assert!(
        glb.attributes()["COLOR_0"].is_null()
            && glb.attribute("NORMAL").iter().all(|normal| *normal == [0.0, 1.0, 0.0])
    );
    for ([u, v], [own_u, own_v]) in glb.attribute("TEXCOORD_0").into_iter().zip(glb.attribute("TEXCOORD_1")) {
        assert!(
            (u * 64.0 - 0.5 - own_u / 8.0 * 63.0).abs() < 1e-3 && (v * 48.0 - 0.5 - own_v / 2.0 * 47.0).abs() < 1e-3
        );
    }
}

#[test]
fn what_a_glb_cannot_be_is_refused_before_any_work() {
    for key in [json!({ "kind": "glb", "max_error": 1 }), json!({ "kind": "glb", "texture": true })] {
        assert_says(&refusal(json!({ "preset": "planet", "exports": [key] })), &["exports[0].", "flat ground"]);
    }
    assert_says(&refusal(json!({ "width": 20_000, "exports": [{ "kind": "glb", "texture": true }] })), &["16384"]);
}
