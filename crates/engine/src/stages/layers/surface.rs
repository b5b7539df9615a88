//! The sum of the layers, with its exact gradient.

use super::{Domain, Layer, LayerFractal, LayerNoise, Layers};
use heightmap_field::HeightRange;
use heightmap_noise::{Basis, Fractal, Noise, Sample, mix_seed};

type Matrix = [[f64; 3]; 3];

pub struct LayeredSurface {
    layers: Vec<PreparedLayer>,
    /// The domain transform is `matrix · position + translation`.
    matrix: Matrix,
    translation: [f64; 3],
    reach: HeightRange,
    floor: f32,
}

struct PreparedLayer {
    noise: Noise,
    octaves: u32,
    offset: f32,
    scale: f32,
    /// The weight is `middle_weight + weight_swing · weight_noise`.
    weight_noise: Noise,
    middle_weight: f32,
    weight_swing: f32,
}

impl PreparedLayer {
    fn height_and_weight(&self, noise: f32, weight_noise: f32) -> (f32, f32) {
        ((noise + self.offset) * self.scale, self.middle_weight + self.weight_swing * weight_noise)
    }

    fn new(layer: &Layer, elevation: f64) -> Self {
        let basis = match layer.noise_type {
            LayerNoise::Perlin => Basis::Perlin,
            LayerNoise::Simplex => Basis::Simplex,
            LayerNoise::Value => Basis::Value,
            LayerNoise::VoronoiF1 => Basis::VoronoiF1,
            LayerNoise::VoronoiF2 => Basis::VoronoiF2,
            LayerNoise::VoronoiF2MinusF1 => Basis::VoronoiF2MinusF1,
        };
        let fractal = match layer.fractal {
            LayerFractal::Fbm => Fractal::Fbm,
            LayerFractal::Billow => Fractal::Billow,
            LayerFractal::Ridged => Fractal::Ridged,
        };
        let seed = layer.seed.unwrap_or_default();
        let noise = Noise::new(basis, seed).with_fractal(fractal).with_frequency(layer.frequency.unwrap_or_default());
        Self {
            noise: noise
                .with_octaves(layer.octaves)
                .with_lacunarity(layer.lacunarity)
                .with_persistence(layer.persistence),
            octaves: layer.octaves,
            offset: layer.offset as f32,
            scale: (layer.displacement.unwrap_or_default() * elevation) as f32,
            weight_noise: Noise::new(Basis::Perlin, mix_seed(seed, u64::MAX))
                .with_frequency(layer.weight_frequency.unwrap_or_default()),
            middle_weight: ((layer.weight_max + layer.weight_min) / 2.0) as f32,
            weight_swing: ((layer.weight_max - layer.weight_min) / 2.0) as f32,
        }
    }
}

impl LayeredSurface {
    pub fn new(stage: &Layers) -> Self {
        Self {
            layers: stage.layers().iter().map(|layer| PreparedLayer::new(layer, stage.elevation)).collect(),
            matrix: matrix(&stage.domain),
            translation: stage.domain.translation,
            reach: stage.own_reach(),
            floor: stage.min_height.map_or(f32::MIN, |height| height as f32),
        }
    }

    pub fn nanoseconds_per_point(&self) -> f64 {
        self.layers.iter().map(|layer| 15.0 * f64::from(layer.octaves + 1)).sum()
    }

    /// The points as the layers' noise sees them, and as their weights do.
    fn places(&self, points: &[[f64; 3]]) -> [Vec<[f64; 3]>; 2] {
        let transformed = |&[x, y, z]: &[f64; 3]| {
            let along = |axis: usize| {
                self.matrix[axis][0] * x + self.matrix[axis][1] * y + self.matrix[axis][2] * z + self.translation[axis]
            };
            [along(0), along(1), along(2)]
        };
        [points.iter().map(transformed).collect(), points.iter().map(|&[x, _, z]| [x, 0.0, z]).collect()]
    }

    /// The values of [`Self::sample`], without the work of their gradients.
    pub fn heights(&self, points: &[[f64; 3]]) -> Vec<f32> {
        let [in_domain, flattened] = self.places(points);
        let mut sums = vec![0.0; points.len()];
        let (mut noises, mut weights) = (sums.clone(), sums.clone());
        for layer in &self.layers {
            layer.noise.fill_points_3d(&in_domain, &mut noises);
            if layer.weight_swing != 0.0 {
                layer.weight_noise.fill_points_3d(&flattened, &mut weights);
            }
            for ((sum, &noise), &weight_noise) in sums.iter_mut().zip(&noises).zip(&weights) {
                let (height, weight) = layer.height_and_weight(noise, weight_noise);
                *sum += height * weight;
            }
        }
        // The reach starts at the floor or above it.
        sums.iter_mut().for_each(|sum| *sum = self.reach.clamp(*sum));
        sums
    }

    /// The height at each point, and its gradient with respect to the point.
    pub fn sample(&self, points: &[[f64; 3]]) -> Vec<Sample> {
        let [in_domain, flattened] = self.places(points);
        let matrix = self.matrix.map(|row| row.map(|entry| entry as f32));

        let mut sums = vec![Sample::default(); points.len()];
        let (mut noises, mut weights) = (sums.clone(), sums.clone());
        for layer in &self.layers {
            layer.noise.fill_samples_3d(&in_domain, &mut noises);
            if layer.weight_swing != 0.0 {
                layer.weight_noise.fill_samples_3d(&flattened, &mut weights);
            }
            for ((sum, noise), weight_noise) in sums.iter_mut().zip(&noises).zip(&weights) {
                let (height, weight) = layer.height_and_weight(noise.value, weight_noise.value);
                sum.value += height * weight;
                // The chain rule through the domain, and the product rule with the weight, which ignores y.
                let ([gx, gy, gz], [wx, _, wz]) = (noise.gradient, weight_noise.gradient);
                for (axis, weight_slope) in [wx, 0.0, wz].into_iter().enumerate() {
                    let slope = gx * matrix[0][axis] + gy * matrix[1][axis] + gz * matrix[2][axis];
                    sum.gradient[axis] += slope * layer.scale * weight + height * layer.weight_swing * weight_slope;
                }
            }
        }
        for sum in &mut sums {
            if sum.value < self.floor {
                sum.gradient = [0.0; 3];
            }
            sum.value = self.reach.clamp(sum.value);
        }
        sums
    }
}

fn matrix(domain: &Domain) -> Matrix {
    let [(sx, cx), (sy, cy), (sz, cz)] = domain.rotation.map(|degrees| libm::sincos(degrees.to_radians()));
    let about_y_x_z = [
        [cy * cz + sy * sx * sz, sy * sx * cz - cy * sz, sy * cx],
        [cx * sz, cx * cz, -sx],
        [cy * sx * sz - sy * cz, sy * sz + cy * sx * cz, cy * cx],
    ];
    about_y_x_z.map(|row| [0, 1, 2].map(|axis| row[axis] * domain.scale[axis]))
}
