//! The little vector algebra that meshes and shading need.

use heightmap_noise::Sample;

pub type Vector = [f32; 3];

#[inline]
pub fn dot(a: Vector, b: Vector) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline]
pub fn mix(from: Vector, to: Vector, share: f32) -> Vector {
    [0, 1, 2].map(|axis| from[axis] + (to[axis] - from[axis]) * share)
}

/// In f64, where the square of no slope overflows.
#[inline(always)]
pub fn normalized([x, y, z]: Vector) -> Vector {
    let (x, y, z) = (f64::from(x), f64::from(y), f64::from(z));
    let scale = 1.0 / (x * x + y * y + z * z).sqrt();
    [(x * scale) as f32, (y * scale) as f32, (z * scale) as f32]
}

#[inline]
pub fn normal_of_slope([dx, dz]: [f32; 2]) -> Vector {
    normalized([-dx, 1.0, -dz])
}

/// The normal of the surface `(1 + value) · up`. Only the part of the gradient along the sphere tilts it.
pub fn normal_on_sphere(up: Vector, sample: &Sample) -> Vector {
    let (outward, radius) = (dot(sample.gradient, up), 1.0 + sample.value);
    normalized([0, 1, 2].map(|axis| up[axis] * radius - (sample.gradient[axis] - outward * up[axis])))
}
