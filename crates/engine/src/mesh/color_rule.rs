//! Which colour goes where.

use crate::JobError;
use crate::error::quoted;
use crate::parameters::parameters;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub const MOST_COLOR_RULES: usize = 64;
pub const FAR_FROM_WATER: f64 = 100.0;

parameters! {
    /// Paints a colour over those of the rules before it, wherever the ground lies in all its ranges.
    #[must_use]
    pub struct ColorRule {
        /// sRGB, as `"#rrggbb"` or as three numbers from 0 to 1.
        color: Color = Color::Channels([0.5; 3]);
        /// From and to, where −1 is the deepest sea, 0 the shore and 1 the highest peak.
        #[schemars(inner(range(min = -1.0, max = 1.0)))]
        pub(super) height: [f64; 2] = [-1.0, 1.0];
        /// From and to, in degrees from level ground.
        #[schemars(inner(range(min = 0.0, max = 90.0)))]
        pub(super) slope: [f64; 2] = [0.0, 90.0];
        /// From and to, in degrees north or south of the equator. A plane lies at latitude 45.
        #[schemars(inner(range(min = 0.0, max = 90.0)))]
        pub(super) latitude: [f64; 2] = [0.0, 90.0];
        /// From and to, in world units above the sea.
        #[serde(skip_serializing_if = "Option::is_none")]
        #[schemars(inner(range(min = -1e9, max = 1e9)))]
        pub(super) altitude: Option<[f64; 2]> = None;
        /// From and to, as the selector has it. Only `landscape` leaves any.
        #[serde(skip_serializing_if = "Option::is_none")]
        #[schemars(inner(range(min = 0.0, max = 1.0)))]
        pub(super) bare_rock: Option<[f64; 2]> = None;
        /// From and to, in metres from the rivers and lakes of `landscape`. 100 counts as endless.
        #[serde(skip_serializing_if = "Option::is_none")]
        #[schemars(inner(range(min = 0.0, max = FAR_FROM_WATER)))]
        pub(super) water_distance: Option<[f64; 2]> = None;
        /// How far noise moves the ranges' edges: a share of 1, of 90 degrees, or of an edge's own altitude or distance.
        pub(super) noise: f64 = 0.0, within(0.0, 1.0);
        /// The width over which the colour fades at each edge, in the same shares.
        pub(super) blend: f64 = 0.05, within(0.0, 2.0);
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
enum Color {
    Hex(String),
    Channels(#[schemars(inner(range(min = 0.0, max = 1.0)))] [f64; 3]),
}

impl ColorRule {
    /// A rule that paints an sRGB colour everywhere, until its ranges are narrowed.
    pub fn new(color: [u8; 3]) -> Self {
        Self { color: Color::Channels(color.map(|channel| f64::from(channel) / 255.0)), ..Self::default() }
    }

    /// Limits it by height, where −1 is the deepest sea, 0 the shore and 1 the highest peak.
    pub fn with_height(self, from: f64, to: f64) -> Self {
        Self { height: [from, to], ..self }
    }

    /// Limits it by slope, in degrees from level ground.
    pub fn with_slope(self, from: f64, to: f64) -> Self {
        Self { slope: [from, to], ..self }
    }

    /// Limits it by latitude, in degrees north or south of the equator. A plane lies at latitude 45.
    pub fn with_latitude(self, from: f64, to: f64) -> Self {
        Self { latitude: [from, to], ..self }
    }

    /// Limits it by the height above the sea, in world units.
    pub fn with_altitude(self, from: f64, to: f64) -> Self {
        Self { altitude: Some([from, to]), ..self }
    }

    /// Limits it by how bare `landscape` has left the rock, from 0 to 1.
    pub fn with_bare_rock(self, from: f64, to: f64) -> Self {
        Self { bare_rock: Some([from, to]), ..self }
    }

    /// Limits it by the metres to the rivers and lakes of `landscape`. 100 counts as endless.
    pub fn with_water_distance(self, from: f64, to: f64) -> Self {
        Self { water_distance: Some([from, to]), ..self }
    }

    /// Lets noise move the ranges' edges, by up to this share of 1 in height and of 90 degrees.
    pub fn with_noise(self, noise: f64) -> Self {
        Self { noise, ..self }
    }

    /// Sets the width over which the colour fades at each edge, in the same shares.
    pub fn with_blend(self, blend: f64) -> Self {
        Self { blend, ..self }
    }

    /// The default rules: seas, beaches, grass, forest, desert belts, rock, snow and polar ice.
    pub fn earth() -> Vec<Self> {
        let above =
            |height: f64, color: [u8; 3], blend: f64| Self::new(color).with_height(height, 1.0).with_blend(blend);
        vec![
            Self::new([24, 56, 104]),
            above(-0.45, [38, 92, 146], 1.0),
            above(-0.04, [78, 150, 184], 0.2),
            above(0.0, [206, 196, 150], 0.0),
            above(0.008, [120, 156, 88], 0.012),
            above(0.13, [76, 122, 68], 0.16).with_noise(0.05),
            above(0.03, [188, 170, 116], 0.06).with_latitude(14.0, 29.0).with_noise(0.02).with_blend(0.05),
            above(0.38, [136, 130, 92], 0.3).with_noise(0.1),
            above(0.6, [140, 128, 118], 0.25).with_noise(0.1),
            above(0.16, [128, 118, 106], 0.25).with_slope(42.0, 90.0),
            above(0.8, [228, 232, 238], 0.16).with_noise(0.12),
            Self::new([236, 242, 248]).with_latitude(69.0, 90.0).with_noise(0.16).with_blend(0.02),
        ]
    }

    /// The default rules after `landscape`. They go by real heights, so a low hill has no snow.
    pub fn landscape() -> Vec<Self> {
        let land = |color: [u8; 3]| Self::new(color).with_height(0.0, 1.0).with_blend(0.0);
        let above = |metres: f64, color: [u8; 3]| Self::new(color).with_altitude(metres, 1e9);
        vec![
            Self::new([24, 56, 104]),
            above(-900.0, [38, 92, 146]).with_blend(1.9),
            above(-14.0, [78, 150, 184]).with_blend(1.9),
            land([214, 202, 160]),
            above(1.55, [134, 168, 98]).with_blend(0.4).with_noise(0.3),
            above(1.9, [84, 124, 76]).with_slope(14.0, 90.0).with_blend(0.12).with_noise(0.06),
            above(1500.0, [130, 142, 94]).with_blend(0.35).with_noise(0.15),
            above(2200.0, [138, 134, 122]).with_blend(0.22).with_noise(0.1),
            above(0.9, [104, 150, 84]).with_water_distance(0.0, 18.0).with_blend(1.2).with_noise(0.6),
            above(0.01, [160, 150, 126]).with_water_distance(0.0, 1.2).with_blend(1.0),
            above(0.01, [128, 126, 106]).with_slope(40.0, 90.0).with_blend(0.1).with_noise(0.03),
            above(2800.0, [230, 234, 240]).with_blend(0.1).with_noise(0.14),
            above(0.01, [124, 120, 116]).with_bare_rock(0.45, 1.0).with_blend(0.5),
        ]
    }

    pub(crate) fn read_traces(rules: &[Self]) -> bool {
        rules.iter().any(|rule| rule.bare_rock.or(rule.water_distance).is_some())
    }

    /// Whether noise and blending can carry it to latitude 45.
    pub(super) fn reaches_a_plane(&self) -> bool {
        let slack = 90.0 * (self.noise + self.blend);
        (self.latitude[0] - slack..=self.latitude[1] + slack).contains(&45.0)
    }

    pub(super) fn channels(&self) -> Result<[f32; 3], JobError> {
        match &self.color {
            Color::Channels(channels) => Ok(channels.map(|channel| channel as f32)),
            Color::Hex(text) => {
                let digits = text.strip_prefix('#').filter(|digits| digits.len() == 6 && !digits.starts_with('+'));
                let [_, red, green, blue] = digits
                    .and_then(|digits| u32::from_str_radix(digits, 16).ok())
                    .ok_or_else(|| {
                        JobError::new("color", format!("found {}; allowed: \"#rrggbb\" or three numbers", quoted(text)))
                    })?
                    .to_be_bytes();
                Ok([red, green, blue].map(|channel| f32::from(channel) / 255.0))
            }
        }
    }

    pub(crate) fn check_all(rules: Option<&[Self]>) -> Result<(), JobError> {
        let check = |rule: &Self| {
            let ranges = [("height", rule.height), ("slope", rule.slope), ("latitude", rule.latitude)];
            let optional =
                [("altitude", rule.altitude), ("bare_rock", rule.bare_rock), ("water_distance", rule.water_distance)];
            let mut ranges = ranges.into_iter().chain(optional.into_iter().filter_map(|(key, own)| Some((key, own?))));
            match ranges.find(|(_, [from, to])| from.partial_cmp(to).is_none_or(|order| order.is_gt())) {
                Some((key, range)) => Err(JobError::new(key, format!("found {range:?}; allowed: the lower end first"))),
                None => rule.channels().map(drop),
            }
        };
        let mut rules = rules.unwrap_or_default().iter().enumerate();
        rules.try_for_each(|(index, rule)| check(rule).map_err(|error| error.within(format!("color_rules[{index}]"))))
    }
}
