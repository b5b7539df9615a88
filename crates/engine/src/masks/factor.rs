//! What a selector must do, and what it comes to.

use super::picture::Picture;
use super::survey::{Measure, Survey};
use crate::JobError;
use crate::setting::Setting;
use heightmap_climate::BIOMES;
use heightmap_design::{Band, Outline, Patches};

pub trait Selector {
    fn factor(&self, setting: &Setting) -> Result<Factor, JobError>;

    /// What it must know of the ground.
    fn measure(&self) -> Option<Measure> {
        None
    }

    /// Whether it moves or stretches with the map's corners.
    fn is_tied_to_map(&self) -> bool;
}

/// A selector, fitted to one map.
#[derive(Clone, Debug)]
pub enum Factor {
    Band(Measure, Band),
    /// Whether each is chosen.
    Biomes([bool; BIOMES.len()]),
    Outline(Outline, usize),
    Patches(Patches),
    Picture(Picture),
}

/// The cells to be weighed: every pair of `xs` and `zs`.
pub struct Spot<'a> {
    pub xs: &'a [f64],
    pub zs: &'a [f64],
    pub ground: Known<'a>,
}

#[derive(Clone, Copy)]
pub enum Known<'a> {
    Heights(&'a [f32]),
    /// With the column and row of the first cell.
    Surveyed(&'a Survey<'a>, [usize; 2]),
}

impl Factor {
    /// Whether it is quickly seen to be 0 throughout.
    pub fn misses(&self, spot: &Spot) -> bool {
        match (self, spot.ground) {
            (Self::Band(_, band), Known::Heights(heights)) => band.misses(heights),
            (Self::Outline(outline, _), _) => outline.misses(spot.xs, spot.zs),
            _ => false,
        }
    }

    /// `spare` is as long as `weights`.
    pub fn scale(&self, &Spot { xs, zs, ground }: &Spot, weights: &mut [f32], spare: &mut [f32]) {
        match self {
            Self::Band(measure, band) => match ground {
                Known::Heights(heights) => band.scale(heights, weights),
                Known::Surveyed(survey, corner) => {
                    survey.write(*measure, corner, [xs, zs], spare);
                    band.scale(spare, weights);
                }
            },
            Self::Biomes(is_chosen) => {
                if let Known::Surveyed(survey, corner) = ground {
                    survey.write(Measure::Biome, corner, [xs, zs], spare);
                    weights
                        .iter_mut()
                        .zip(spare)
                        .for_each(|(weight, own)| *weight *= f32::from(is_chosen[*own as usize]));
                }
            }
            Self::Outline(outline, _) => outline.scale(xs, zs, weights),
            Self::Patches(patches) => patches.scale(xs, zs, weights, spare),
            Self::Picture(picture) => picture.scale(xs, zs, weights),
        }
    }

    pub fn nanoseconds_per_cell(&self) -> f64 {
        match self {
            Self::Band(Measure::Height, _) => 0.5,
            Self::Outline(_, point_count) => 2.0 + 0.05 * *point_count as f64,
            Self::Band(Measure::Temperature | Measure::Rainfall, _) | Self::Biomes(_) => 12.0,
            _ => 4.0,
        }
    }
}
