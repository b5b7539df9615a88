//! Weights from a picture.

use heightmap_field::{Axis, Grid, HeightField};

/// Multiplies in the picture's values, blended linearly between its pixels. Its corners lie on those of the whole map,
/// and its border goes on beyond them.
pub fn scale_by_picture(picture: &HeightField, map: &Grid, xs: &[f64], zs: &[f64], weights: &mut [f32]) {
    let taps = |position: f64, axis: &Axis, count: usize| {
        let pixel = ((position - axis.origin) / axis.size).clamp(0.0, 1.0) * (count - 1) as f64;
        // A picture of the map's own size must not bleed into the next cell by a rounding.
        let pixel = libm::round(pixel * 65_536.0) / 65_536.0;
        (pixel as usize, (pixel as usize + 1).min(count - 1), pixel.fract() as f32)
    };
    let across: Vec<_> = xs.iter().map(|&x| taps(x, &map.x, picture.columns)).collect();
    for (weights, &z) in weights.chunks_mut(xs.len()).zip(zs) {
        let (top, bottom, down) = taps(z, &map.z, picture.rows);
        let rows = [picture.row(top), picture.row(bottom)];
        for (weight, &(left, right, along)) in weights.iter_mut().zip(&across) {
            let [top, bottom] = rows.map(|row| row[left] + (row[right] - row[left]) * along);
            *weight *= (top + (bottom - top) * down).clamp(0.0, 1.0);
        }
    }
}
