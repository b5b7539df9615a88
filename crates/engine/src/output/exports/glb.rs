//! The mesh as binary glTF.

use super::gltf::{Finish, write_glb};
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
    fn suffix(&self) -> Cow<'static, str> {
        ".glb".into()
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
        let Material { base_color, roughness, metallic } = &self.material;
        let finish = Finish {
            base_color_factor: [0, 1, 2, 3].map(|channel| base_color.get(channel).map_or(1.0, |&value| value as f32)),
            metallic_factor: *metallic as f32,
            roughness_factor: *roughness as f32,
        };
        files.stream(|writer| write_glb(writer, &mesh, finish))
    }
}
