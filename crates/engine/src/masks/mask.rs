//! One mask: selectors that multiply.

use super::factor::{Factor, Selector, Spot};
use super::survey::{Measure, Traced};
use super::{bands, biome, image, noise, shapes};
use crate::JobError;
use crate::parameters::parameters;
use crate::setting::{Placement, Setting};
use heightmap_design::invert;

macro_rules! selectors {
    ($($(#[$meaning:meta])* $name:ident: $type:ty,)*) => {
        parameters! {
            pub struct Mask {
                $($(#[$meaning])* $name: Option<$type> = None;)*
                /// Takes 1 less the product of the selectors.
                invert: bool = false;
                #[serde(skip)]
                pub(super) factors: Vec<Factor> = Vec::new();
                #[serde(skip)]
                pub(super) traced: Traced = Traced::Nothing;
            }
        }

        impl Mask {
            /// In the order of `factors`.
            pub(super) fn selectors(&self) -> impl Iterator<Item = (&'static str, &dyn Selector)> {
                [$(self.$name.as_ref().map(|own| (stringify!($name), own as &dyn Selector))),*].into_iter().flatten()
            }
        }
    };
}

selectors! {
    /// In world units.
    height: bands::Height,
    /// In degrees from level ground.
    slope: bands::Slope,
    /// One over the radius of the ground's bend, along x and z added together. Ridges are positive and hollows negative.
    curvature: bands::Curvature,
    /// The area that drains through a cell, in square world units or as a percentage of the map. Local only after
    /// `landscape`, whose streams it then follows.
    flow: bands::Flow,
    /// From height 0: positive on land, and negative at sea. Not local.
    shore_distance: bands::ShoreDistance,
    /// How much `landscape` or `erode` has taken away, in world units.
    wear: bands::Wear,
    /// How deep its sediment lies, in world units. A river's bed counts as very deep.
    sediment: bands::Sediment,
    /// How bare `landscape` has left the rock: 0 under soil or scree, and 1 on a cliff.
    bare_rock: bands::BareRock,
    /// To the nearest of `landscape`'s rivers and lakes, in metres. Beyond 100 it counts as endless.
    water_distance: bands::WaterDistance,
    /// The year's mean after `climate`, in °C.
    temperature: bands::Temperature,
    /// After `climate`, in mm a year. Fresh water nearby counts as more.
    rainfall: bands::Rainfall,
    /// After `climate`: a biome's name, or a list of names.
    biome: biome::Biomes,
    /// A disc.
    circle: shapes::Circle,
    /// With sides along x and z.
    rectangle: shapes::Rectangle,
    /// Any outline of straight sides.
    polygon: shapes::Polygon,
    /// A stroke through some points.
    line: shapes::Line,
    /// Random patches.
    noise: noise::NoisePatches,
    /// A painted file, stretched over the map. White is 1; black and transparent are 0.
    image: image::Image,
}

impl Mask {
    /// With the names of their selectors.
    pub(super) fn measures(&self) -> impl Iterator<Item = (&'static str, Measure)> {
        self.selectors().filter_map(|(name, own)| Some((name, self.known_as(own.measure()?))))
    }

    fn known_as(&self, measure: Measure) -> Measure {
        if measure == Measure::Flow && self.traced == Traced::Streams { Measure::StreamFlow } else { measure }
    }

    pub(super) fn resolve(&mut self, setting: &Setting, has_climate: bool) -> Result<(), JobError> {
        let factor = |(name, own): (&str, &dyn Selector)| match own.measure() {
            Some(measure) if measure.needs() > self.traced => {
                let stages = if measure.needs() == Traced::Streams { "landscape" } else { "erode or landscape" };
                Err(JobError::new(name, format!("this needs the stage {stages} before it, and not within a group")))
            }
            Some(measure) if measure.is_of_climate() && !has_climate => {
                Err(JobError::new(name, "this needs the stage climate before it, and not within a group"))
            }
            _ => Ok(match own.factor(setting).map_err(|error| error.within(name))? {
                Factor::Band(measure, band) => Factor::Band(self.known_as(measure), band),
                factor => factor,
            }),
        };
        self.factors = self.selectors().map(factor).collect::<Result<_, _>>()?;
        Ok(())
    }

    /// What is probably not as meant.
    pub(super) fn oddities(&self, setting: &Setting) -> impl Iterator<Item = JobError> {
        let axes = [setting.grid.x, setting.grid.z];
        let oddity = move |((name, selector), factor): ((&str, &dyn Selector), &Factor)| match (
            factor,
            setting.placement,
        ) {
            (_, Placement::ByOrigin) if selector.is_tied_to_map() => {
                let message = "this is fitted to each map's own corners, so chunks placed by world.origin will not meet; \
                               give places in world units, or use a window";
                Some(JobError::new(name, message))
            }
            (Factor::Outline(outline, _), Placement::Alone) => {
                let [low, high] = outline.bounds();
                let is_off = |index: usize| {
                    high[index] < axes[index].origin || low[index] > axes[index].origin + axes[index].size
                };
                let message = format!("this lies outside the map, which has {}", setting.describe_map());
                (is_off(0) || is_off(1)).then(|| JobError::new(name, message))
            }
            _ => None,
        };
        self.selectors().zip(&self.factors).filter_map(oddity)
    }

    /// Those of its first shape, if that limits it.
    pub(super) fn bounds(&self) -> Option<[[f64; 2]; 2]> {
        let of_shape =
            |factor: &Factor| if let Factor::Outline(outline, _) = factor { Some(outline.bounds()) } else { None };
        self.factors.iter().find_map(of_shape).filter(|_| !self.invert)
    }

    pub(super) fn misses(&self, spot: &Spot) -> bool {
        !self.invert && self.factors.iter().any(|factor| factor.misses(spot))
    }

    pub(super) fn weigh(&self, spot: &Spot, weights: &mut [f32], spare: &mut [f32]) {
        weights.fill(1.0);
        self.factors.iter().for_each(|factor| factor.scale(spot, weights, spare));
        if self.invert {
            invert(weights);
        }
    }
}
