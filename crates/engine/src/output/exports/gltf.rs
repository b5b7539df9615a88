//! A mesh as a binary glTF file. The order of its keys is part of a job's bytes.

use crate::Mesh;
use bytemuck::{NoUninit, cast_slice};
use serde::Serialize;
use serde_json::{Value, json};
use std::io::{self, Write};

const NAME: &str = "Terrain";

// Whatever holds an f32 is a struct, since a `Value` would give it the digits of an f64.

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Finish {
    pub base_color_factor: [f32; 4],
    pub metallic_factor: f32,
    pub roughness_factor: f32,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Material {
    alpha_mode: &'static str,
    double_sided: bool,
    name: &'static str,
    pbr_metallic_roughness: Finish,
    emissive_factor: [f32; 3],
}

#[derive(Serialize)]
struct Node {
    mesh: usize,
    name: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    translation: Option<[f32; 3]>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Document {
    accessors: Vec<Value>,
    asset: Value,
    buffers: Value,
    buffer_views: Vec<Value>,
    scene: usize,
    materials: [Material; 1],
    meshes: Value,
    nodes: [Node; 1],
    scenes: Value,
}

/// The file's one buffer, with a view and an accessor for each of its parts.
#[derive(Default)]
struct Buffer<'a> {
    parts: Vec<&'a [u32]>,
    length: usize,
    views: Vec<Value>,
    accessors: Vec<Value>,
}

impl<'a> Buffer<'a> {
    /// Gives the accessor's index. Scalars are taken for indices, and vectors for floats.
    fn add<T: NoUninit>(&mut self, items: &'a [T], kind: &str) -> usize {
        const INDICES: (u32, u32) = (34963, 5125);
        const FLOATS: (u32, u32) = (34962, 5126);
        let (target, component) = if kind == "SCALAR" { INDICES } else { FLOATS };
        let (index, length) = (self.parts.len(), size_of_val(items));
        self.views.push(json!({ "buffer": 0, "byteLength": length, "byteOffset": self.length, "target": target }));
        self.accessors
            .push(json!({ "bufferView": index, "count": items.len(), "componentType": component, "type": kind }));
        self.parts.push(cast_slice(items));
        self.length += length;
        index
    }

    fn add_primitive(&mut self, mesh: &'a Mesh) -> Value {
        let positions = self.add(&mesh.positions, "VEC3");
        self.accessors[positions]["min"] = json!(mesh.bounds[0]);
        self.accessors[positions]["max"] = json!(mesh.bounds[1]);
        let (normals, tangents) = (self.add(&mesh.normals, "VEC3"), self.add(&mesh.tangents, "VEC4"));
        let mut attributes = json!({ "POSITION": positions, "NORMAL": normals, "TANGENT": tangents });
        let uvs = self.add(&mesh.uvs, "VEC2");
        if !mesh.colors.is_empty() {
            attributes["COLOR_0"] = self.add(&mesh.colors, "VEC3").into();
        }
        attributes["TEXCOORD_0"] = uvs.into();
        json!({ "attributes": attributes, "indices": self.add(&mesh.indices, "SCALAR"), "material": 0 })
    }
}

pub fn write_glb(writer: &mut impl Write, mesh: &Mesh, finish: Finish) -> io::Result<()> {
    let mut buffer = Buffer::default();
    let primitive = buffer.add_primitive(mesh);
    let Buffer { parts, length, views, accessors } = buffer;
    let translation = (mesh.translation != [0.0; 3]).then(|| mesh.translation.map(|position| position as f32));
    let mut json = serde_json::to_vec(&Document {
        accessors,
        asset: json!({ "generator": "Heightmap", "version": "2.0" }),
        buffers: json!([{ "byteLength": length }]),
        buffer_views: views,
        scene: 0,
        materials: [Material {
            alpha_mode: "OPAQUE",
            double_sided: false,
            name: NAME,
            pbr_metallic_roughness: finish,
            emissive_factor: [0.0; 3],
        }],
        meshes: json!([{ "name": NAME, "primitives": [primitive] }]),
        nodes: [Node { mesh: 0, name: NAME, translation }],
        scenes: json!([{ "nodes": [0] }]),
    })?;
    json.resize(json.len().next_multiple_of(4), b' ');
    let word = |number: usize| (number as u32).to_le_bytes();
    writer.write_all([*b"glTF", word(2), word(28 + json.len() + length), word(json.len()), *b"JSON"].as_flattened())?;
    writer.write_all(&json)?;
    writer.write_all([word(length), *b"BIN\0"].as_flattened())?;
    for words in parts.into_iter().flat_map(|part| part.chunks(1 << 15)) {
        writer.write_all(words.iter().map(|word| word.to_le_bytes()).collect::<Vec<_>>().as_flattened())?;
    }
    Ok(())
}
