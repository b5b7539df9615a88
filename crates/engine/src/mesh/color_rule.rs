//! Which colour goes where.

use crate::JobError;
use crate::error::quoted;
use crate::parameters::parameters;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub const MOST_COLOR_RULES: usize = 64;

parameters! {
    /// Paints a colour over those of the rules before it, wherever height, slope and latitude all lie in its ranges.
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
        /// How far noise moves the ranges' edges, as a share of 1 in height and of 90 degrees.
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
            match ranges.into_iter().find(|(_, [from, to])| from.partial_cmp(to).is_none_or(|order| order.is_gt())) {
                Some((key, range)) => Err(JobError::new(key, format!("found {range:?}; allowed: the lower end first"))),
                None => rule.channels().map(drop),
            }
        };
        let mut rules = rules.unwrap_or_default().iter().enumerate();
        rules.try_for_each(|(index, rule)| check(rule).map_err(|error| error.within(format!("color_rules[{index}]"))))
    }
}
