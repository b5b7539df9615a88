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
        /// From and to, in °C. Without `climate`, all ground has 10.
        #[serde(skip_serializing_if = "Option::is_none")]
        #[schemars(inner(range(min = -1e9, max = 1e9)))]
        pub(super) temperature: Option<[f64; 2]> = None;
        /// From and to, in mm a year. Without `climate`, all ground has 1000.
        #[serde(skip_serializing_if = "Option::is_none")]
        #[schemars(inner(range(min = 0.0, max = 1e9)))]
        pub(super) rainfall: Option<[f64; 2]> = None;
        /// How far noise moves the ranges' edges: a share of 1, of 90 degrees, of 10 °C, or of an edge's own altitude,
        /// distance or rainfall.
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

    /// Limits it by the mean temperature that `climate` gives, in °C.
    pub fn with_temperature(self, from: f64, to: f64) -> Self {
        Self { temperature: Some([from, to]), ..self }
    }

    /// Limits it by the rain that `climate` gives, in mm a year.
    pub fn with_rainfall(self, from: f64, to: f64) -> Self {
        Self { rainfall: Some([from, to]), ..self }
    }

    /// Lets noise move the ranges' edges, by up to this share of 1 in height and of 90 degrees.
    pub fn with_noise(self, noise: f64) -> Self {
        Self { noise, ..self }
    }

    /// Sets the width over which the colour fades at each edge, in the same shares.
    pub fn with_blend(self, blend: f64) -> Self {
        Self { blend, ..self }
    }

    pub(crate) fn read_traces(rules: &[Self]) -> bool {
        rules.iter().any(|rule| rule.bare_rock.or(rule.water_distance).or(rule.temperature).or(rule.rainfall).is_some())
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
            let optional = [
                ("altitude", rule.altitude),
                ("bare_rock", rule.bare_rock),
                ("water_distance", rule.water_distance),
                ("temperature", rule.temperature),
                ("rainfall", rule.rainfall),
            ];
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
