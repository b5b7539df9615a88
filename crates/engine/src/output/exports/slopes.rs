//! Pictures of the ground's slope: `normals` and `slope`.

use super::image::{Pixel, to_rgb8};
use super::{Exporter, Files, Subject};
use crate::mesh::normal_of_slope;
use crate::parameters::{Cost, parameters};
use crate::stages::{Ground, Pipeline};
use crate::{Error, JobError};
use std::borrow::Cow;
use std::f32::consts::FRAC_PI_2;

fn cost(pipeline: &Pipeline) -> Cost {
    pipeline.cost_of_margin() + Cost::per_cell(pipeline.grid().cell_count(), 0.0, 30.0)
}

fn write<P: Pixel>(ground: Ground, files: &Files, pixel: impl Fn([f32; 2]) -> P + Sync) -> Result<(), Error> {
    let patch = ground.own_patch(files.progress)?;
    files.picture(ground.field(), |column, row| pixel(patch.gradient(column, row)))
}

pub fn normal_pixel(gradient: [f32; 2], flip_green: bool) -> [u8; 3] {
    let [x, up, z] = normal_of_slope(gradient);
    to_rgb8([x, if flip_green { z } else { -z }, up].map(|component| component * 0.5 + 0.5))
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
    fn suffix(&self) -> Cow<'static, str> {
        ".normals.png".into()
    }

    fn resolve(&mut self, pipeline: &Pipeline) -> Result<(), JobError> {
        pipeline.require_flat_ground()
    }

    fn cost(&self, pipeline: &Pipeline) -> Cost {
        cost(pipeline)
    }

    fn write(&self, &Subject { ground, .. }: &Subject, files: &Files) -> Result<(), Error> {
        write(ground, files, |gradient| normal_pixel(gradient, self.flip_green))
    }
}

parameters! {
    /// `.slope.png`: the slope's angle in 16-bit grey, from black for level to white for vertical.
    pub struct Slope {}
}

impl Exporter for Slope {
    fn suffix(&self) -> Cow<'static, str> {
        ".slope.png".into()
    }

    fn resolve(&mut self, pipeline: &Pipeline) -> Result<(), JobError> {
        pipeline.require_flat_ground()
    }

    fn cost(&self, pipeline: &Pipeline) -> Cost {
        cost(pipeline)
    }

    fn write(&self, &Subject { ground, .. }: &Subject, files: &Files) -> Result<(), Error> {
        write(ground, files, |[dx, dz]| (libm::atanf(libm::hypotf(dx, dz)) / FRAC_PI_2 * 65535.0 + 0.5) as u16)
    }
}
