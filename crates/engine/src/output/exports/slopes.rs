//! Pictures of the ground's slope: `normals` and `slope`.

use super::image::{Pixel, to_rgb8};
use super::{Exporter, Files};
use crate::mesh::normal_of_slope;
use crate::parameters::{Cost, parameters};
use crate::{Error, Job, JobError, Terrain};
use std::f32::consts::FRAC_PI_2;

fn cost(job: &Job) -> Cost {
    let own = Cost::per_cell(job.grid.cell_count(), 0.0, 30.0);
    if job.is_chunk() {
        own + Cost { bytes: 4.0 * job.grid.cell_count() as f64, nanoseconds: job.pipeline_nanoseconds() }
    } else {
        own
    }
}

fn write<P: Pixel>(terrain: &Terrain, files: &Files, pixel: impl Fn([f32; 2]) -> P + Sync) -> Result<(), Error> {
    let patch = terrain.patch([terrain.field().columns, terrain.field().rows], true, files.progress)?;
    files.picture(terrain, |column, row| pixel(patch.field.gradient(column + patch.margin, row + patch.margin)))
}

parameters! {
    /// `.normals.png`: a tangent-space normal map. Red points right, green to the top of the picture and blue out of
    /// the ground, as in OpenGL, Unity, Godot and Blender.
    pub struct Normals {
        /// Makes green point to the bottom, as in DirectX and Unreal.
        flip_green: bool = false;
    }
}

impl Exporter for Normals {
    fn suffix(&self) -> &'static str {
        ".normals.png"
    }

    fn resolve(&mut self, job: &Job) -> Result<(), JobError> {
        job.require_flat_ground()
    }

    fn cost(&self, job: &Job) -> Cost {
        cost(job)
    }

    fn write(&self, terrain: &Terrain, files: &Files) -> Result<(), Error> {
        write(terrain, files, |gradient| {
            let [x, up, z] = normal_of_slope(gradient);
            to_rgb8([x, if self.flip_green { z } else { -z }, up].map(|component| component * 0.5 + 0.5))
        })
    }
}

parameters! {
    /// `.slope.png`: the slope's angle in 16-bit grey, from black for level to white for vertical.
    pub struct Slope {}
}

impl Exporter for Slope {
    fn suffix(&self) -> &'static str {
        ".slope.png"
    }

    fn resolve(&mut self, job: &Job) -> Result<(), JobError> {
        job.require_flat_ground()
    }

    fn cost(&self, job: &Job) -> Cost {
        cost(job)
    }

    fn write(&self, terrain: &Terrain, files: &Files) -> Result<(), Error> {
        write(terrain, files, |[dx, dz]| (libm::atanf(libm::hypotf(dx, dz)) / FRAC_PI_2 * 65535.0 + 0.5) as u16)
    }
}
