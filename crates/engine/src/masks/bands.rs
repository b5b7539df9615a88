//! The selectors of the ground: each is a range of one measure.

use super::factor::{Factor, Selector};
use super::survey::Measure;
use crate::JobError;
use crate::amount::Amount;
use crate::parameters::parameters;
use crate::setting::Setting;
use heightmap_design::Band;

macro_rules! band {
    ($name:ident, $keys:ident: $type:ty, within($lowest:expr, $highest:expr)) => {
        #[derive(Clone, Debug, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
        #[serde(untagged)]
        pub enum $name {
            Ends(#[schemars(inner(range(min = $lowest, max = $highest)))] [$type; 2]),
            Keys($keys),
        }

        parameters! {
            pub struct $keys {
                /// The lower end. By default there is none.
                from: Option<$type> = None, within($lowest, $highest);
                /// The upper end. By default there is none.
                to: Option<$type> = None, within($lowest, $highest);
                /// How far outside the range the mask reaches 0. By default it does so at once.
                falloff: Option<$type> = None, within(0.0, $highest);
            }
        }

        impl $name {
            fn amounts(&self) -> [Option<Amount>; 3] {
                match *self {
                    Self::Ends([from, to]) => [Some(from), Some(to), None],
                    Self::Keys($keys { from, to, falloff }) => [from, to, falloff],
                }
                .map(|amount| amount.map(Amount::from))
            }
        }

        impl Selector for $name {
            fn factor(&self, setting: &Setting) -> Result<Factor, JobError> {
                factor(Measure::$name, self.amounts(), setting)
            }

            fn measure(&self) -> Option<Measure> {
                Some(Measure::$name)
            }

            fn is_tied_to_map(&self) -> bool {
                false
            }
        }
    };
}

band!(Height, HeightKeys: f64, within(-1e12, 1e12));
band!(Slope, SlopeKeys: f64, within(0.0, 90.0));
band!(Curvature, CurvatureKeys: f64, within(-1e12, 1e12));
band!(Flow, FlowKeys: Amount, within(0.0, 1e24));
band!(ShoreDistance, ShoreDistanceKeys: Amount, within(-1e12, 1e12));
band!(Wear, WearKeys: f64, within(0.0, 1e12));
band!(Sediment, SedimentKeys: f64, within(0.0, 1e12));
band!(BareRock, BareRockKeys: f64, within(0.0, 1.0));
band!(WaterDistance, WaterDistanceKeys: f64, within(0.0, 100.0));
band!(Temperature, TemperatureKeys: f64, within(-1e6, 1e6));
band!(Rainfall, RainfallKeys: f64, within(0.0, 1e9));

fn factor(measure: Measure, amounts: [Option<Amount>; 3], setting: &Setting) -> Result<Factor, JobError> {
    let axes = [setting.grid.x, setting.grid.z];
    // Every cell counts whole in a drainage area, those on the border too.
    let area = axes.iter().map(|axis| axis.spacing() * axis.cells_in_map as f64).product();
    let whole = if measure == Measure::Flow { area } else { setting.longer_side() };
    let [from, to, falloff] = amounts.map(|amount| amount.map(|amount| amount.of(whole) as f32));
    let band = Band {
        from: from.unwrap_or(f32::NEG_INFINITY),
        to: to.unwrap_or(f32::INFINITY),
        falloff: falloff.unwrap_or_default(),
    };
    if band.from > band.to {
        return Err(JobError::new("", format!("found {} to {}; allowed: the lower end first", band.from, band.to)));
    }
    Ok(Factor::Band(measure, band))
}
