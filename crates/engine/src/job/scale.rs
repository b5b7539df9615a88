//! Templates and most presets are made for worlds of one size. In another, they run, and this says what to set.

use super::JobFile;
use crate::stages::{Kind, Pipeline, Scale};
use heightmap_field::HeightField;

/// Noise keeps its size in a larger world, and from about here on shows as grain.
const MOST_ENLARGEMENT: f64 = 4.0;
/// In degrees: the median slope of land that is all cliffs, and of high mountains.
const TOO_STEEP: f64 = 55.0;
const STEEP: f64 = 25.0;

/// The longer side that a job's terrain is made for, where the job has set another.
#[derive(Clone, Debug)]
pub struct Rescaling {
    subject: String,
    own_side: f64,
    side: f64,
    has_fixed_features: bool,
}

impl Rescaling {
    /// `side_of_preset` is its `longer_side`.
    pub fn of(given: &JobFile, side_of_preset: Option<f64>, pipeline: &Pipeline) -> Option<Self> {
        given.world.as_ref()?.size?;
        let first = &pipeline.stages()[0].kind;
        if matches!(first, Kind::Uplift(_)) {
            return None;
        }
        let own_side = match first.default_scale() {
            Scale::LongerSide(side) => side_of_preset.unwrap_or(side),
            Scale::Spacing(_) => side_of_preset?,
        };
        Some(Self {
            subject: given.preset.as_ref().map_or("a template".into(), |own| format!("the preset {}", own.name().0)),
            own_side,
            side: pipeline.setting().longer_side(),
            has_fixed_features: !matches!(first, Kind::Template(_)),
        })
    }

    pub fn warning_of_size(&self) -> Option<String> {
        let Self { subject, own_side, side, .. } = self;
        (self.has_fixed_features && *side > MOST_ENLARGEMENT * own_side).then(|| {
            format!(
                "world.size: {subject} is made for a world {own_side} wide, and in one of {side} its hills are too small \
                 to show; set at most {}, or use highlands, river_country or earthlike, which suit any size",
                MOST_ENLARGEMENT * own_side
            )
        })
    }

    /// It is measured, since the job's own stages may have lowered the heights.
    pub fn warning_of_slopes(&self, field: &HeightField) -> Option<String> {
        let Self { subject, own_side, side, .. } = self;
        if side >= own_side {
            return None;
        }
        let land = field.sample_cells().filter(|&cell| field.heights[cell] > 0.0);
        let gradients = land.map(|cell| field.gradient(cell % field.columns, cell / field.columns));
        let mut slopes: Vec<f64> = gradients.map(|[dx, dz]| libm::hypot(dx.into(), dz.into())).collect();
        slopes.sort_unstable_by(f64::total_cmp);
        let (median, range) = (*slopes.get(slopes.len() / 2)?, field.range());
        let angle = libm::atan(median).to_degrees();
        let (most, factor) = (f64::from(range.max.max(-range.min)).ceil(), libm::tan(STEEP.to_radians()) / median);
        let lowered: f64 = format!("{:.1e}", most * factor).parse().ok()?;
        (angle > TOO_STEEP).then(|| {
            format!(
                "world.size: {subject} is made for a world {own_side} wide, and in one of {side} it is {:.0} high, with a \
                 median slope of {angle:.0}°; leave out world.size, or lower the ground with the stage \
                 {{\"stage\": \"curve\", \"points\": [[-{most}, -{lowered}], [0, 0], [{most}, {lowered}]]}}",
                range.max
            )
        })
    }
}
