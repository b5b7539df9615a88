//! The mesh as binary glTF.

use super::{Exporter, Files, Subject};
use crate::mesh::{ColorRule, MOST_COLOR_RULES, Resolution, mesh_size, nanoseconds_per_vertex};
use crate::parameters::{Cost, parameters};
use crate::stages::Pipeline;
use crate::{Error, JobError, Mesh, MeshOptions};
use gltf_json::accessor::{ComponentType, GenericComponentType, Type};
use gltf_json::buffer::{Target, View};
use gltf_json::material::{PbrBaseColorFactor, PbrMetallicRoughness, StrengthFactor};
use gltf_json::mesh::{Mode, Primitive, Semantic};
use gltf_json::validation::Checked::Valid;
use gltf_json::{Accessor, Buffer, Index, Node, Root, Scene};
use serde_json::json;
use std::io::{self, Write};

/// Position, normal, tangent, UV and colour, and the six indices of a cell.
const BYTES_PER_VERTEX: usize = 12 + 12 + 16 + 8 + 12 + 24;
/// A glb's length is 32 bits. This leaves room for its JSON.
const MOST_BYTES: usize = u32::MAX as usize - (1 << 16);

parameters! {
    /// `.glb`: the mesh as binary glTF, with normals, tangents, UVs, vertex colours and a material. A plane is centred
    /// on its node, which carries its place in the world; a planet is a cube-sphere.
    pub struct Glb {
        /// Vertices a side, or along x and z. By default the map's cells, or 257 for each face of a planet.
        resolution: Option<Resolution> = None;
        /// How often a texture repeats across the mesh along u and v.
        #[schemars(inner(range(min = 1e-6, max = 1e6)))]
        uv_scale: [f64; 2] = [1.0; 2];
        /// The vertex colours. By default the preset's, or else like Earth; an empty list gives none.
        #[schemars(length(max = MOST_COLOR_RULES))]
        color_rules: Option<Vec<ColorRule>> = None;
        /// The PBR material.
        material: Material = Material::default();
    }
}

parameters! {
    pub struct Material {
        /// Linear red, green, blue and optionally alpha, which multiply the vertex colours.
        #[schemars(length(min = 3, max = 4), inner(range(min = 0.0, max = 1.0)))]
        base_color: Vec<f64> = vec![1.0; 4];
        /// From polished to matt.
        roughness: f64 = 0.85, within(0.0, 1.0);
        /// From stone to metal.
        metallic: f64 = 0.0, within(0.0, 1.0);
    }
}

impl Glb {
    fn vertex_count(&self, pipeline: &Pipeline) -> Result<usize, JobError> {
        mesh_size(pipeline, self.resolution)
            .map(|[columns, rows]| columns * rows * if pipeline.is_planet() { 6 } else { 1 })
    }
}

impl Exporter for Glb {
    fn suffix(&self) -> &'static str {
        ".glb"
    }

    fn color_rules(&mut self) -> Option<&mut Option<Vec<ColorRule>>> {
        Some(&mut self.color_rules)
    }

    fn resolve(&mut self, pipeline: &Pipeline) -> Result<(), JobError> {
        let count = self.vertex_count(pipeline)?;
        if count * BYTES_PER_VERTEX > MOST_BYTES {
            let most = MOST_BYTES / BYTES_PER_VERTEX;
            let message = format!(
                "{count} vertices would pass glTF's limit of 4 GiB, which holds {most}; set a lower resolution"
            );
            return Err(JobError::new("resolution", message));
        }
        Ok(())
    }

    fn cost(&self, pipeline: &Pipeline) -> Cost {
        Cost::per_cell(
            self.vertex_count(pipeline).unwrap_or(0),
            BYTES_PER_VERTEX as f64 + 16.0,
            300.0 + nanoseconds_per_vertex(pipeline),
        )
    }

    fn write(&self, &Subject { ground, .. }: &Subject, files: &Files) -> Result<(), Error> {
        let color_rules = self.color_rules.clone().unwrap_or_else(ColorRule::earth);
        let options =
            MeshOptions { resolution: self.resolution, uv_scale: self.uv_scale.map(|scale| scale as f32), color_rules };
        let mut mesh = Mesh::new(ground, &options, files.progress)?;
        // In glTF the bitangent points to falling v, where the library's points to rising v.
        mesh.tangents.iter_mut().for_each(|tangent| tangent[3] = -tangent[3]);
        files.stream(|writer| write_glb(writer, &mesh, &self.material))
    }
}

/// A glTF document, and the parts of its one buffer.
#[derive(Default)]
struct Document<'a> {
    root: Root,
    parts: Vec<&'a [u32]>,
    length: usize,
}

impl<'a> Document<'a> {
    fn accessor<T: bytemuck::NoUninit>(&mut self, items: &'a [T], kind: Type) -> Index<Accessor> {
        let (target, component) = match kind {
            Type::Scalar => (Target::ElementArrayBuffer, ComponentType::U32),
            _ => (Target::ArrayBuffer, ComponentType::F32),
        };
        let view = self.root.push(View {
            buffer: Index::new(0),
            byte_length: size_of_val(items).into(),
            byte_offset: Some(self.length.into()),
            byte_stride: None,
            name: None,
            target: Some(Valid(target)),
            extensions: None,
            extras: Default::default(),
        });
        self.parts.push(bytemuck::cast_slice(items));
        self.length += size_of_val(items);
        self.root.push(Accessor {
            buffer_view: Some(view),
            byte_offset: None,
            count: items.len().into(),
            component_type: Valid(GenericComponentType(component)),
            type_: Valid(kind),
            min: None,
            max: None,
            name: None,
            normalized: false,
            sparse: None,
            extensions: None,
            extras: Default::default(),
        })
    }

    fn primitive(&mut self, mesh: &'a Mesh, material: &Material) -> Primitive {
        let positions = self.accessor(&mesh.positions, Type::Vec3);
        let accessor = &mut self.root.accessors[positions.value()];
        [accessor.min, accessor.max] = mesh.bounds.map(|corner| Some(json!(corner)));
        let mut attributes = vec![
            (Semantic::Positions, positions),
            (Semantic::Normals, self.accessor(&mesh.normals, Type::Vec3)),
            (Semantic::Tangents, self.accessor(&mesh.tangents, Type::Vec4)),
            (Semantic::TexCoords(0), self.accessor(&mesh.uvs, Type::Vec2)),
        ];
        if !mesh.colors.is_empty() {
            attributes.push((Semantic::Colors(0), self.accessor(&mesh.colors, Type::Vec3)));
        }
        let base_color =
            [0, 1, 2, 3].map(|channel| material.base_color.get(channel).map_or(1.0, |&value| value as f32));
        let pbr_metallic_roughness = PbrMetallicRoughness {
            base_color_factor: PbrBaseColorFactor(base_color),
            metallic_factor: StrengthFactor(material.metallic as f32),
            roughness_factor: StrengthFactor(material.roughness as f32),
            ..Default::default()
        };
        Primitive {
            attributes: attributes.into_iter().map(|(semantic, accessor)| (Valid(semantic), accessor)).collect(),
            indices: Some(self.accessor(&mesh.indices, Type::Scalar)),
            material: Some(self.root.push(gltf_json::Material {
                name: name(),
                pbr_metallic_roughness,
                ..Default::default()
            })),
            mode: Valid(Mode::Triangles),
            targets: None,
            extensions: None,
            extras: Default::default(),
        }
    }
}

fn name() -> Option<String> {
    Some("Terrain".into())
}

fn write_glb(writer: &mut impl Write, mesh: &Mesh, material: &Material) -> io::Result<()> {
    let mut document = Document::default();
    let primitives = vec![document.primitive(mesh, material)];
    let Document { mut root, parts, length } = document;
    root.asset.generator = Some("Heightmap".into());
    root.push(Buffer {
        byte_length: length.into(),
        name: None,
        uri: None,
        extensions: None,
        extras: Default::default(),
    });
    let own = root.push(gltf_json::Mesh {
        name: name(),
        primitives,
        weights: None,
        extensions: None,
        extras: Default::default(),
    });
    let translation = (mesh.translation != [0.0; 3]).then(|| mesh.translation.map(|position| position as f32));
    let node = root.push(Node { name: name(), mesh: Some(own), translation, ..Default::default() });
    root.scene = Some(root.push(Scene { name: None, nodes: vec![node], extensions: None, extras: Default::default() }));

    let mut json = serde_json::to_vec(&root)?;
    json.resize(json.len().next_multiple_of(4), b' ');
    let word = |number: usize| (number as u32).to_le_bytes();
    writer.write_all([*b"glTF", word(2), word(28 + json.len() + length), word(json.len()), *b"JSON"].as_flattened())?;
    writer.write_all(&json)?;
    writer.write_all([word(length), *b"BIN\0"].as_flattened())?;
    parts.into_iter().flatten().try_for_each(|word| writer.write_all(&word.to_le_bytes()))
}
