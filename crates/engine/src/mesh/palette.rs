//! Colour rules, fitted to one terrain.

use super::ColorRule;
use super::color_rule::FAR_FROM_WATER;
use super::vector::{dot, normal_on_sphere};
use crate::masks::{Measure, Traces};
use crate::stages::Ground;
use heightmap_field::smoothstep;
use heightmap_noise::{Basis, Noise, Sample, vectorized};
use std::f32::consts::FRAC_PI_2;

/// Places that are coloured at a time, each rule for all of them at once.
const SPAN: usize = 64;
const HEIGHT: usize = 0;
const SLOPE: usize = 1;
const ALTITUDE: usize = 3;
const BARE_ROCK: usize = 4;
const WATER_DISTANCE: usize = 5;
const TEMPERATURE: usize = 6;
const RAINFALL: usize = 7;
/// Noise and blending go by shares of this many °C.
const DEGREES: f64 = 10.0;
/// Of ground that has no climate.
const MILD: [f32; 2] = [10.0, 1000.0];

/// Places to colour. Each list has an entry for each.
#[derive(Clone, Copy)]
pub struct Places<'a> {
    pub heights: &'a [f32],
    pub cosines_of_slope: &'a [f32],
    /// Empty on a plane.
    pub sines_of_latitude: &'a [f32],
    pub speckles: &'a [f32],
    /// The nearest of the ground's own cells, by its place in the lists. It is only asked if there are traces.
    pub cell: &'a (dyn Fn(usize) -> usize + Sync),
}

pub struct Palette<'a> {
    traces: &'a Traces,
    /// Of the ground's own cells, if it has a climate.
    positions: [Vec<f64>; 2],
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
    edges: Vec<Edge>,
    noise: f32,
    sharpness: f32,
}

#[derive(Clone, Copy)]
struct Edge {
    measure: usize,
    /// It turns the measure into the shares that noise and blending go by.
    scale: f32,
    threshold: f32,
    /// 1 for above the threshold, or −1 for below.
    side: f32,
}

impl Rule {
    fn new(rule: &ColorRule) -> Self {
        let ranges = [
            (Some(rule.height), -1.0, 1.0),
            (Some(rule.slope), 0.0, 90.0),
            (Some(rule.latitude), 0.0, 90.0),
            (rule.altitude, -1e9, 1e9),
            (rule.bare_rock, 0.0, 1.0),
            (rule.water_distance, 0.0, FAR_FROM_WATER),
            (rule.temperature, -1e9, 1e9),
            (rule.rainfall, 0.0, 1e9),
        ];
        // A range that runs to the end of its scale has no edge there.
        let edges = ranges.into_iter().enumerate().flat_map(|(measure, (range, lowest, highest))| {
            let [from, to] = range.unwrap_or([lowest, highest]);
            let edge = move |threshold: f64, side: f32| {
                if [ALTITUDE, WATER_DISTANCE, TEMPERATURE, RAINFALL].contains(&measure) {
                    let scale = 1.0 / if measure == TEMPERATURE { DEGREES } else { threshold.abs().max(1e-3) };
                    Edge { measure, scale: scale as f32, threshold: (threshold * scale) as f32, side }
                } else {
                    Edge { measure, scale: 1.0, threshold: (threshold / highest) as f32, side }
                }
            };
            [(from > lowest).then(|| edge(from, 1.0)), (to < highest).then(|| edge(to, -1.0))]
        });
        Self {
            color: rule.channels().unwrap_or_default(),
            edges: edges.flatten().collect(),
            noise: rule.noise as f32,
            sharpness: 1.0 / rule.blend as f32,
        }
    }

    /// Multiplies `weights` by how far inside an edge each place lies.
    #[inline(always)]
    fn cut(
        &self,
        Edge { scale, threshold, side, .. }: Edge,
        measures: &[f32; SPAN],
        speckles: &[f32; SPAN],
        weights: &mut [f32; SPAN],
    ) {
        for ((weight, measure), speckle) in weights.iter_mut().zip(measures).zip(speckles) {
            let inside = (measure * scale + speckle * self.noise - threshold) * side;
            // A hard edge belongs to the range below it, as height 0 belongs to the sea.
            let hard = f32::from((inside > 0.0) | ((inside == 0.0) & (side < 0.0)));
            *weight *= if self.sharpness.is_infinite() { hard } else { smoothstep(inside * self.sharpness + 0.5) };
        }
    }
}

#[inline(always)]
fn paint([reds, greens, blues]: &mut [[f32; SPAN]; 3], color: [f32; 3], shares: &[f32; SPAN]) {
    for index in 0..SPAN {
        reds[index] += color[0] * shares[index];
        greens[index] += color[1] * shares[index];
        blues[index] += color[2] * shares[index];
    }
}

#[inline(always)]
fn is_all_zero(shares: &[f32; SPAN]) -> bool {
    shares.iter().fold(true, |all, &share| all & (share == 0.0))
}

#[inline(always)]
fn padded(values: &[f32], first: usize) -> [f32; SPAN] {
    let (own, mut span) = (&values[first..values.len().min(first + SPAN)], [0.0; SPAN]);
    span[..own.len()].copy_from_slice(own);
    span
}

impl<'a> Palette<'a> {
    pub fn new(rules: &[ColorRule], ground: Ground<'a>) -> Self {
        let (pipeline, sea_level, longer_side) =
            (ground.pipeline, ground.sea_level(), ground.pipeline.setting().longer_side());
        let frequency = if pipeline.is_planet() { 2.5 } else { 8.0 / longer_side };
        Self {
            traces: &ground.canvas.traces,
            positions: [ground.grid.x, ground.grid.z]
                .map(|axis| if pipeline.has_climate() { axis.positions() } else { Vec::new() }),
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

    /// At every pair of `xs` and `zs`.
    pub fn speckles_of_rows(&self, xs: &[f64], zs: &[f64]) -> Vec<f32> {
        let mut speckles = vec![0.0; xs.len() * zs.len()];
        self.speckle.fill_grid(xs, zs, &mut speckles);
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
    pub fn colors(&self, places: Places) -> Vec<[f32; 3]> {
        let mut colors = vec![[0.0; 3]; places.heights.len()];
        vectorized(
            #[inline(always)]
            || {
                for (span, colors) in colors.chunks_mut(SPAN).enumerate() {
                    let [reds, greens, blues] = self.channels(places, span * SPAN);
                    for (index, color) in colors.iter_mut().enumerate().take(SPAN) {
                        *color = [reds[index], greens[index], blues[index]];
                    }
                }
            },
        );
        colors
    }

    #[inline(always)]
    fn channels(&self, places: Places, first: usize) -> [[f32; SPAN]; 3] {
        let (speckles, mut measures) = (padded(places.speckles, first), [None; 8]);
        let (mut channels, mut uncovered) = ([[0.0; SPAN]; 3], [1.0; SPAN]);
        // From the top down, so that the rules under a solid one need not be looked at.
        'rules: for rule in self.rules.iter().rev() {
            let mut weights = [1.0; SPAN];
            for &edge @ Edge { measure, .. } in &rule.edges {
                // Angles are slow, and often no rule gets as far as asking for them.
                if measures[measure].is_none() && measure >= TEMPERATURE {
                    [measures[TEMPERATURE], measures[RAINFALL]] = self.weather(places, first).map(Some);
                } else if measures[measure].is_none() {
                    measures[measure] = Some(self.measures(measure, places, first));
                }
                if let Some(measures) = &measures[measure] {
                    rule.cut(edge, measures, &speckles, &mut weights);
                }
                if is_all_zero(&weights) {
                    continue 'rules;
                }
            }
            for (share, uncovered) in weights.iter_mut().zip(&mut uncovered) {
                *share *= *uncovered;
                *uncovered -= *share;
            }
            paint(&mut channels, rule.color, &weights);
            if is_all_zero(&uncovered) {
                break;
            }
        }
        paint(&mut channels, self.ground, &uncovered);
        channels
    }

    #[inline(always)]
    fn measures(&self, measure: usize, places: Places, first: usize) -> [f32; SPAN] {
        match measure {
            HEIGHT => {
                let mut shares = padded(places.heights, first);
                for share in &mut shares {
                    let above_sea = *share - self.sea_level;
                    *share =
                        (above_sea / if above_sea > 0.0 { self.scales[1] } else { self.scales[0] }).clamp(-1.0, 1.0);
                }
                shares
            }
            SLOPE => {
                padded(places.cosines_of_slope, first).map(|cosine| libm::acosf(cosine.clamp(0.0, 1.0)) / FRAC_PI_2)
            }
            ALTITUDE => padded(places.heights, first).map(|height| height - self.sea_level),
            BARE_ROCK => self.traced(Measure::BareRock, 0.0, places, first),
            WATER_DISTANCE => self.traced(Measure::WaterDistance, f32::MAX, places, first).map(|own| own.min(1e6)),
            _ if places.sines_of_latitude.is_empty() => [0.5; SPAN],
            _ => padded(places.sines_of_latitude, first).map(|sine| libm::asinf(sine.abs().min(1.0)) / FRAC_PI_2),
        }
    }

    fn weather(&self, places: Places, first: usize) -> [[f32; SPAN]; 2] {
        let ([xs, zs], mut spans) = (&self.positions, MILD.map(|own| [own; SPAN]));
        for (index, place) in (first..places.heights.len()).take(if xs.is_empty() { 0 } else { SPAN }).enumerate() {
            let cell = (places.cell)(place);
            if let Some(own) =
                self.traces.weather(cell, [xs[cell % xs.len()], zs[cell / xs.len()]], places.heights[place])
            {
                (spans[0][index], spans[1][index]) = (own.temperature, own.rainfall);
            }
        }
        spans
    }

    fn traced(&self, measure: Measure, missing: f32, places: Places, first: usize) -> [f32; SPAN] {
        let (trace, mut span) = (self.traces.of(measure), [missing; SPAN]);
        if !trace.is_empty() {
            span.iter_mut()
                .zip(first..places.heights.len())
                .for_each(|(own, place)| *own = trace[(places.cell)(place)]);
        }
        span
    }

    /// For a plane's places, each with its normal.
    pub fn colors_on_plane(
        &self,
        heights: &[f32],
        normals: &[[f32; 3]],
        speckles: &[f32],
        cell: &(dyn Fn(usize) -> usize + Sync),
    ) -> Vec<[f32; 3]> {
        let cosines: Vec<_> = normals.iter().map(|normal| normal[1]).collect();
        self.colors(Places { heights, cosines_of_slope: &cosines, sines_of_latitude: &[], speckles, cell })
    }

    /// For a sphere's points, each with its sample of the surface.
    pub fn colors_on_sphere(&self, points: &[[f64; 3]], samples: &[Sample]) -> Vec<[f32; 3]> {
        let ups = points.iter().map(|point| point.map(|part| part as f32));
        let cosines: Vec<_> = ups.clone().zip(samples).map(|(up, own)| dot(normal_on_sphere(up, own), up)).collect();
        self.colors(Places {
            heights: &samples.iter().map(|sample| sample.value).collect::<Vec<_>>(),
            cosines_of_slope: &cosines,
            sines_of_latitude: &ups.map(|up| up[1]).collect::<Vec<_>>(),
            speckles: &self.speckles_on_sphere(points),
            cell: &|_| 0,
        })
    }
}

pub fn to_linear(srgb: [f32; 3]) -> [f32; 3] {
    srgb.map(|value| {
        if value <= 0.04045 { value / 12.92 } else { libm::powf((value + 0.055) / 1.055, 2.4) }.clamp(0.0, 1.0)
    })
}
