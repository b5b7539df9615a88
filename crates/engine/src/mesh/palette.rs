//! Colour rules, fitted to one terrain.

use super::ColorRule;
use crate::stages::Ground;
use heightmap_field::smoothstep;
use heightmap_noise::{Basis, Noise};
use std::f32::consts::FRAC_PI_2;

pub struct Palette {
    rules: Vec<Rule>,
    /// The first rule's colour, which also stands wherever no rule applies.
    ground: [f32; 3],
    pub sea_level: f32,
    /// From the shore to the deepest sea and to the highest peak.
    scales: [f32; 2],
    speckle: Noise,
}

struct Rule {
    color: [f32; 3],
    /// Each is a measure (height, slope or latitude, as a share), a threshold, and 1 for above it or −1 for below.
    edges: Vec<(usize, f32, f32)>,
    noise: f32,
    sharpness: f32,
}

impl Rule {
    fn new(rule: &ColorRule) -> Self {
        let ranges = [(rule.height, -1.0, 1.0), (rule.slope, 0.0, 90.0), (rule.latitude, 0.0, 90.0)];
        // A range that runs to the end of its scale has no edge there.
        let edges = ranges.into_iter().enumerate().flat_map(|(measure, ([from, to], lowest, highest))| {
            [(from > lowest, from, 1.0), (to < highest, to, -1.0)]
                .map(|(is_edge, threshold, side)| is_edge.then_some((measure, (threshold / highest) as f32, side)))
        });
        Self {
            color: rule.channels().unwrap_or_default(),
            edges: edges.flatten().collect(),
            noise: rule.noise as f32,
            sharpness: 1.0 / rule.blend as f32,
        }
    }

    fn weight(&self, measures: [f32; 3], speckle: f32) -> f32 {
        let weight = |&(measure, threshold, side): &(usize, f32, f32)| {
            let inside = (measures[measure] + speckle * self.noise - threshold) * side;
            // A hard edge belongs to the range below it, as height 0 belongs to the sea.
            if self.sharpness.is_infinite() {
                f32::from(inside > 0.0 || (inside == 0.0 && side < 0.0))
            } else {
                smoothstep(inside * self.sharpness + 0.5)
            }
        };
        self.edges.iter().map(weight).product()
    }
}

impl Palette {
    pub fn new(rules: &[ColorRule], ground: Ground) -> Self {
        let (pipeline, sea_level, longer_side) =
            (ground.pipeline, ground.sea_level(), ground.pipeline.setting().longer_side());
        let frequency = if pipeline.is_planet() { 2.5 } else { 8.0 / longer_side };
        Self {
            rules: rules.iter().filter(|rule| pipeline.is_planet() || rule.reaches_a_plane()).map(Rule::new).collect(),
            ground: rules.first().map_or([1.0; 3], |rule| Rule::new(rule).color),
            sea_level,
            scales: [sea_level - ground.quantizer.range.min, ground.peak()].map(|scale| scale.max(1e-20)),
            speckle: Noise::new(Basis::Simplex, pipeline.seed())
                .with_frequency(frequency)
                .with_octaves(5)
                .with_persistence(0.65),
        }
    }

    pub fn speckles_of_row(&self, xs: &[f64], z: f64) -> Vec<f32> {
        let mut speckles = vec![0.0; xs.len()];
        self.speckle.fill_grid(xs, &[z], &mut speckles);
        speckles
    }

    pub fn speckles_at(&self, xs: &[f64], zs: &[f64]) -> Vec<f32> {
        let mut speckles = vec![0.0; xs.len()];
        self.speckle.fill_points(xs, zs, &mut speckles);
        speckles
    }

    pub fn speckles_on_sphere(&self, points: &[[f64; 3]]) -> Vec<f32> {
        let mut speckles = vec![0.0; points.len()];
        self.speckle.fill_points_3d(points, &mut speckles);
        speckles
    }

    /// In sRGB.
    pub fn color(&self, height: f32, cosine_of_slope: f32, sine_of_latitude: Option<f32>, speckle: f32) -> [f32; 3] {
        let above_sea = height - self.sea_level;
        let measures = [
            (above_sea / self.scales[usize::from(above_sea > 0.0)]).clamp(-1.0, 1.0),
            libm::acosf(cosine_of_slope.clamp(0.0, 1.0)) / FRAC_PI_2,
            sine_of_latitude.map_or(0.5, |sine| libm::asinf(sine.abs().min(1.0)) / FRAC_PI_2),
        ];
        // From the top down, so that the rules under a solid one need not be looked at.
        let (mut color, mut uncovered) = ([0.0; 3], 1.0);
        for rule in self.rules.iter().rev() {
            let share = uncovered * rule.weight(measures, speckle);
            color = [0, 1, 2].map(|channel| color[channel] + rule.color[channel] * share);
            uncovered -= share;
            if uncovered == 0.0 {
                break;
            }
        }
        [0, 1, 2].map(|channel| color[channel] + self.ground[channel] * uncovered)
    }
}

pub fn to_linear(srgb: [f32; 3]) -> [f32; 3] {
    srgb.map(|value| {
        if value <= 0.04045 { value / 12.92 } else { libm::powf((value + 0.055) / 1.055, 2.4) }.clamp(0.0, 1.0)
    })
}
