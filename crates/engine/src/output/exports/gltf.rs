//! A mesh as a binary glTF file. The order of its keys is part of a job's bytes.

use super::baked::Baked;
use crate::{JobError, Mesh};
use bytemuck::{NoUninit, cast_slice};
use serde::Serialize;
use serde_json::{Map, Value, json};
use std::io::{self, Write};

const NAMES: [&str; 2] = ["Terrain", "Water"];
const WATER: Finish =
    Finish { base_color_factor: [0.03, 0.14, 0.25, 0.75], metallic_factor: 0.0, roughness_factor: 0.08 };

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
    pbr_metallic_roughness: Surface,
    emissive_factor: [f32; 3],
    #[serde(skip_serializing_if = "Option::is_none")]
    normal_texture: Option<Value>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Surface {
    #[serde(flatten)]
    finish: Finish,
    #[serde(skip_serializing_if = "Option::is_none")]
    base_color_texture: Option<Value>,
}

#[derive(Serialize)]
struct Node {
    mesh: usize,
    name: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    translation: Option<[f64; 3]>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Document {
    accessors: Vec<Value>,
    asset: Value,
    buffers: Value,
    buffer_views: Vec<Value>,
    scene: usize,
    materials: Vec<Material>,
    meshes: Value,
    nodes: Vec<Node>,
    scenes: Value,
    #[serde(flatten)]
    textures: Map<String, Value>,
}

/// The file's one buffer, with a view and an accessor for each of its parts.
#[derive(Default)]
struct Buffer<'a> {
    parts: Vec<&'a [u32]>,
    /// They follow the parts.
    images: Vec<&'a [u8]>,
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

    /// Gives a reference to its texture.
    fn add_image(&mut self, png: &'a [u8]) -> Value {
        self.views.push(json!({ "buffer": 0, "byteLength": png.len(), "byteOffset": self.length }));
        self.images.push(png);
        self.length += png.len();
        json!({ "index": self.images.len() - 1 })
    }

    fn textures(&self) -> Map<String, Value> {
        const LINEAR: u32 = 9729;
        const LINEAR_WITH_MIPMAPS: u32 = 9987;
        const CLAMP: u32 = 33071;
        let indices = 0..self.images.len();
        let images =
            indices.clone().map(|index| json!({ "bufferView": self.parts.len() + index, "mimeType": "image/png" }));
        let lists = [
            ("images", images.collect()),
            ("textures", indices.map(|index| json!({ "sampler": 0, "source": index })).collect()),
            (
                "samplers",
                json!([{ "magFilter": LINEAR, "minFilter": LINEAR_WITH_MIPMAPS, "wrapS": CLAMP, "wrapT": CLAMP }]),
            ),
        ];
        lists.into_iter().filter(|_| !self.images.is_empty()).map(|(key, list)| (key.into(), list)).collect()
    }

    /// Baked textures have the first UVs, and the mesh's own come second.
    fn add_primitive(&mut self, mesh: &'a Mesh, baked: Option<&'a Baked>, material: usize) -> Value {
        let positions = self.add(&mesh.positions, "VEC3");
        self.accessors[positions]["min"] = json!(mesh.bounds[0]);
        self.accessors[positions]["max"] = json!(mesh.bounds[1]);
        let (normals, tangents) = (self.add(&mesh.normals, "VEC3"), self.add(&mesh.tangents, "VEC4"));
        let mut attributes = json!({ "POSITION": positions, "NORMAL": normals, "TANGENT": tangents });
        let uv_sets = baked.map(|baked| &baked.uvs).into_iter().chain([&mesh.uvs]).filter(|uvs| !uvs.is_empty());
        let uv_sets: Vec<usize> = uv_sets.map(|uvs| self.add(uvs, "VEC2")).collect();
        if !mesh.colors.is_empty() {
            attributes["COLOR_0"] = self.add(&mesh.colors, "VEC3").into();
        }
        for (set, accessor) in uv_sets.into_iter().enumerate() {
            attributes[format!("TEXCOORD_{set}")] = accessor.into();
        }
        json!({ "attributes": attributes, "indices": self.add(&mesh.indices, "SCALAR"), "material": material })
    }
}

/// In glTF the bitangent points to falling v, where the library's points to rising v.
pub fn turn_bitangents(mesh: &mut Mesh) {
    mesh.tangents.iter_mut().for_each(|tangent| tangent[3] = -tangent[3]);
}

pub struct GlbFile<'a> {
    json: Vec<u8>,
    buffer: Buffer<'a>,
}

impl<'a> GlbFile<'a> {
    /// `water` has the same origin as `mesh`.
    pub fn new(
        mesh: &'a Mesh,
        water: Option<&'a Mesh>,
        translation: [f64; 3],
        finish: Finish,
        baked: Option<&'a Baked>,
    ) -> Self {
        Self::of(Some((mesh, finish)), water, translation, baked)
    }

    /// At the origin.
    pub fn of_water(water: &'a Mesh) -> Self {
        Self::of(None, Some(water), [0.0; 3], None)
    }

    fn of(
        ground: Option<(&'a Mesh, Finish)>,
        water: Option<&'a Mesh>,
        translation: [f64; 3],
        baked: Option<&'a Baked>,
    ) -> Self {
        let (mut buffer, names) = (Buffer::default(), &NAMES[usize::from(ground.is_none())..]);
        let mut primitives = Vec::from_iter(ground.as_ref().map(|(mesh, _)| buffer.add_primitive(mesh, baked, 0)));
        primitives.extend(water.map(|water| buffer.add_primitive(water, None, names.len() - 1)));
        let base_color_texture = baked.and_then(|baked| baked.colors.as_ref()).map(|png| buffer.add_image(png));
        let normal_texture = baked.map(|baked| buffer.add_image(&baked.normals));
        let material = |name, finish: Finish, base_color_texture, normal_texture| Material {
            alpha_mode: if finish.base_color_factor[3] < 1.0 { "BLEND" } else { "OPAQUE" },
            double_sided: false,
            name,
            pbr_metallic_roughness: Surface { finish, base_color_texture },
            emissive_factor: [0.0; 3],
            normal_texture,
        };
        let mut materials =
            Vec::from_iter(ground.map(|(_, finish)| material(NAMES[0], finish, base_color_texture, normal_texture)));
        materials.extend(water.map(|_| material(NAMES[1], WATER, None, None)));
        let (translation, indices) = ((translation != [0.0; 3]).then_some(translation), 0..primitives.len());
        let document = Document {
            accessors: buffer.accessors.clone(),
            asset: json!({ "generator": "Heightmap", "version": "2.0" }),
            buffers: json!([{ "byteLength": buffer.length }]),
            buffer_views: buffer.views.clone(),
            scene: 0,
            materials,
            meshes: names
                .iter()
                .zip(primitives)
                .map(|(name, own)| json!({ "name": name, "primitives": [own] }))
                .collect(),
            nodes: indices.clone().map(|mesh| Node { mesh, name: names[mesh], translation }).collect(),
            scenes: json!([{ "nodes": indices.collect::<Vec<_>>() }]),
            textures: buffer.textures(),
        };
        // Only a map with other keys than text could fail.
        let mut json = serde_json::to_vec(&document).unwrap_or_default();
        json.resize(json.len().next_multiple_of(4), b' ');
        Self { json, buffer }
    }

    pub fn check_length(&self, remedy: &str) -> Result<(), JobError> {
        let message = |_| format!("the glb would have {} bytes, past glTF's limit of 4 GiB; {remedy}", self.length());
        u32::try_from(self.length()).map(drop).map_err(|error| JobError::new("exports", message(error)))
    }

    fn length(&self) -> usize {
        28 + self.json.len() + self.buffer.length.next_multiple_of(4)
    }

    pub fn write(&self, writer: &mut impl Write) -> io::Result<()> {
        let (Buffer { parts, images, length, .. }, word) =
            (&self.buffer, |number: usize| (number as u32).to_le_bytes());
        writer.write_all([*b"glTF", word(2), word(self.length()), word(self.json.len()), *b"JSON"].as_flattened())?;
        writer.write_all(&self.json)?;
        writer.write_all([word(length.next_multiple_of(4)), *b"BIN\0"].as_flattened())?;
        for words in parts.iter().flat_map(|part| part.chunks(1 << 15)) {
            writer.write_all(words.iter().map(|word| word.to_le_bytes()).collect::<Vec<_>>().as_flattened())?;
        }
        images.iter().try_for_each(|png| writer.write_all(png))?;
        writer.write_all(&[0; 3][..length.next_multiple_of(4) - length])
    }
}
