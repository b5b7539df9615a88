//! Fills ground until all of it drains.

use super::march::Shores;
use super::plot::Plot;
use super::tree::Tree;
use crate::dice::face;
use crate::law::{just_above, lowest};
use crate::nodes::UNREACHED;
use heightmap_field::{Cancelled, Progress, higher, lower};

pub struct Flood {
    pub surface: Vec<f32>,
    pub tree: Tree,
}

impl Flood {
    pub fn of(
        plot: &Plot,
        shores: &Shores,
        ground: &[f32],
        outlets: &[(usize, f32)],
        progress: Progress,
    ) -> Result<Self, Cancelled> {
        let shallow = 0.01 * plot.relief + 1e-6;
        let flooded = |cell: usize, around: &[f32; 8]| {
            // Across a hollow, the way is cheapest where it is deep and its rock soft.
            let lowest = lowest(around);
            let cost =
                2.2 + face(shores.throws[cell], 0) + 8.0 * shallow / (shallow + higher(lowest - ground[cell], 0.0));
            let cost = cost * (1.0 + 4.0 * (plot.rock.values()[cell] + 0.7).clamp(0.0, 2.0));
            higher(ground[cell], lowest + cost * (just_above(lowest) - lowest))
        };
        let (surface, tree) = shores.march(plot, outlets, flooded, progress)?;
        Ok(Self { surface, tree })
    }

    /// Carries the height of each pit down its way out, where the ground is not lower. Other cells are [`UNREACHED`].
    pub fn cut_gorges(&self, plot: &Plot, ground: &[f32], pits: &mut [f32]) {
        for (cell, receiver) in self.tree.links(plot).rev() {
            if pits[cell] < UNREACHED {
                pits[receiver] = lower(lower(pits[receiver], pits[cell]), higher(ground[receiver], plot.sea_level));
            }
        }
    }
}
