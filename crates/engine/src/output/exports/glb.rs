//! The mesh as binary glTF.

use super::baked::{Baked, MOST_TEXELS_A_SIDE};
use super::gltf::{Finish, GlbFile, turn_bitangents};
use super::{Exporter, Files, Subject};
use crate::mesh::{ColorRule, MOST_COLOR_RULES, Resolution, mesh_size, nanoseconds_per_vertex};
use crate::parameters::{Cost, parameters};
use crate::stages::Pipeline;
use crate::{Error, JobError, Mesh, MeshOptions};
use std::borrow::Cow;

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
        /// Keeps only enough vertices of a plane for the others to lie within this height of the mesh, in world units.
        max_error: Option<f64> = None, within(0.0, 1e12);
        /// Puts a plane's colours and normals in textures, with a texel for each of the map's cells, and not in the vertices.
        texture: bool = false;
        /// Adds the sea, the lakes and the rivers of `landscape` as a second mesh, on the map's own cells.
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        water: bool = false;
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
        /// Linear red, green, blue and optionally alpha, which multiply the colours. An alpha below 1 shows what lies behind.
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
        mesh_size(pipeline, pipeline.grid(), self.resolution)
            .map(|[columns, rows]| columns * rows * if pipeline.is_planet() { 6 } else { 1 })
    }
}

impl Exporter for Glb {
    fn suffix(&self) -> Cow<'static, str> {
        ".glb".into()
    }

    fn color_rules(&mut self) -> Option<&mut Option<Vec<ColorRule>>> {
        Some(&mut self.color_rules)
    }

    fn resolve(&mut self, pipeline: &Pipeline) -> Result<(), JobError> {
        let count = self.vertex_count(pipeline)?;
        for (key, _) in [("max_error", self.max_error.is_some()), ("texture", self.texture), ("water", self.water)]
            .into_iter()
            .filter(|(_, is_set)| *is_set)
        {
            pipeline.require_flat_ground().map_err(|error| error.within(key))?;
        }
        let side = pipeline.grid().columns().max(pipeline.grid().rows());
        if self.texture && side > MOST_TEXELS_A_SIDE {
            let message = format!(
                "the map is {side} cells long, and graphics cards take {MOST_TEXELS_A_SIDE} texels; use a window, or split"
            );
            return Err(JobError::new("texture", message));
        }
        if self.max_error.is_none() && count * BYTES_PER_VERTEX > MOST_BYTES {
            let most = MOST_BYTES / BYTES_PER_VERTEX;
            let message = format!(
                "{count} vertices would pass glTF's limit of 4 GiB, which holds {most}; set a lower resolution, or a max_error"
            );
            return Err(JobError::new("resolution", message));
        }
        Ok(())
    }

    fn cost(&self, pipeline: &Pipeline) -> Cost {
        let (count, vertex_bytes) = (self.vertex_count(pipeline).unwrap_or(0), BYTES_PER_VERTEX as f64 + 16.0);
        // A light mesh is taken to keep a quarter of the vertices, beside two copies of the heights.
        let bytes = if self.max_error.is_some() { 9.0 + (vertex_bytes + 60.0) / 4.0 } else { vertex_bytes };
        let textures = pipeline.cost_of_margin() + Cost::per_cell(pipeline.grid().cell_count(), 8.0, 110.0);
        Cost::per_cell(count, bytes, 300.0 + nanoseconds_per_vertex(pipeline))
            + pipeline.cost_of_colors()
            + Cost::per_cell(usize::from(self.water) * pipeline.grid().cell_count(), 16.0, 40.0)
            + if self.texture { textures } else { Cost::default() }
    }

    fn write(&self, &Subject { ground, .. }: &Subject, files: &Files) -> Result<(), Error> {
        let (rules, uv_scale) =
            (self.color_rules.clone().unwrap_or_else(ColorRule::earth), self.uv_scale.map(|scale| scale as f32));
        let color_rules = if self.texture { Vec::new() } else { rules.clone() };
        let options = MeshOptions { resolution: self.resolution, uv_scale, color_rules, max_error: self.max_error };
        let mut mesh = Mesh::new(ground, &options, files.progress)?;
        let baked =
            self.texture.then(|| Baked::new(&mut mesh, uv_scale, ground, &rules, files.progress)).transpose()?;
        if self.texture && uv_scale == [1.0; 2] {
            mesh.uvs.clear();
        }
        let translation = place(&mut mesh);
        let mut water = self.water.then(|| Mesh::of_water(ground, files.progress)).transpose()?;
        water.take_if(|own| own.indices.is_empty());
        water.iter_mut().for_each(|own| own.move_origin(mesh.translation));
        water.iter_mut().chain([&mut mesh]).for_each(turn_bitangents);
        let Material { base_color, roughness, metallic } = &self.material;
        let finish = Finish {
            base_color_factor: [0, 1, 2, 3].map(|channel| base_color.get(channel).map_or(1.0, |&value| value as f32)),
            metallic_factor: *metallic as f32,
            roughness_factor: *roughness as f32,
        };
        let file = GlbFile::new(&mesh, water.as_ref(), translation, finish, baked.as_ref());
        file.check_length("set a larger max_error, or a lower resolution")?;
        files.stream(|writer| file.write(writer))
    }
}

/// The node's translation. Most engines read it as an f32, which far from the origin would move the mesh by more than
/// its own vertices are rounded. Then the node goes where an f32 can put it, and the vertices make up the difference.
fn place(mesh: &mut Mesh) -> [f64; 3] {
    let rounded = mesh.translation.map(|position| f64::from(position as f32));
    let in_few_digits = rounded.map(|position| (position as f32).to_string().parse().unwrap_or(position));
    let extent = f64::from(mesh.bounds[1][0].max(mesh.bounds[1][2]));
    let is_within = |limit: f64, other: [f64; 3]| {
        other.iter().zip(mesh.translation).all(|(other, own)| (other - own).abs() <= limit)
    };
    if [rounded, in_few_digits].into_iter().all(|other| is_within(extent * 1e-6, other)) {
        return in_few_digits;
    }
    // Further out still, the difference would swamp the vertices, and only an engine with doubles can cope.
    if is_within(16.0 * extent, rounded) {
        mesh.move_origin(rounded);
    }
    mesh.translation
}
