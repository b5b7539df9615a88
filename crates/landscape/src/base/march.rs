//! Builds ground up from its outlets, the lowest cell first (fast marching), and drains it.

use super::plot::Plot;
use super::sea::sea_of;
use super::tree::{Front, Tree};
use crate::dice::throws;
use crate::nodes::{ROOT, UNREACHED};
use crate::refine::receiver_among;
use crate::rules::{Purpose, Rules};
use heightmap_field::{Cancelled, Progress};

/// What does not change from one march to the next.
pub struct Shores {
    pub is_edge: Vec<bool>,
    pub sea: Tree,
    pub throws: Vec<u32>,
}

impl Shores {
    pub fn new(plot: &Plot, rules: &Rules, progress: Progress) -> Result<Self, Cancelled> {
        let (is_edge, seed) = (plot.edge(), rules.seed_of(Purpose::Routes, 4 * plot.columns() as u32));
        Ok(Self { sea: sea_of(plot, &is_edge, progress)?, throws: throws(&plot.given.area(), seed), is_edge })
    }

    /// `outlets` are cells of the edge, with their heights. `height(cell, around)` must be above the lowest of `around`,
    /// in which cells that are not yet built are [`UNREACHED`]. The rest of the edge is left so.
    pub fn march(
        &self,
        plot: &Plot,
        outlets: &[(usize, f32)],
        height: impl Fn(usize, &[f32; 8]) -> f32,
        progress: Progress,
    ) -> Result<(Vec<f32>, Tree), Cancelled> {
        let (steps, mut tree) = (plot.steps(), self.sea.clone());
        let (mut ground, mut offered) = (vec![UNREACHED; plot.count()], vec![UNREACHED; plot.count()]);
        let (mut front, mut is_closed) = (Front::default(), self.is_edge.clone());
        let around = |ground: &[f32], cell: usize| steps.map(|step| ground[cell.wrapping_add_signed(step)]);
        for &cell in &self.sea.order {
            (ground[cell as usize], is_closed[cell as usize]) = (plot.sea_level, true);
        }
        for &(cell, height) in outlets {
            offered[cell] = height;
            front.push(height, cell);
        }
        if !self.sea.order.is_empty() {
            for cell in (0..plot.count()).filter(|&cell| !is_closed[cell]) {
                let around = around(&ground, cell);
                if around.iter().any(|&own| own < UNREACHED) {
                    offered[cell] = height(cell, &around);
                    front.push(offered[cell], cell);
                }
            }
        }
        while let Some(cell) = front.pop() {
            if ground[cell] < UNREACHED {
                continue;
            }
            progress.check_now_and_then(tree.order.len())?;
            (ground[cell], is_closed[cell]) = (offered[cell], true);
            tree.order.push(cell as u32);
            tree.receivers[cell] = if self.is_edge[cell] {
                ROOT
            } else {
                receiver_among(ground[cell], &around(&ground, cell), self.throws[cell])
            };
            for other in steps.map(|step| cell.wrapping_add_signed(step)) {
                if is_closed.get(other) == Some(&false) {
                    let own = height(other, &around(&ground, other));
                    if own < offered[other] {
                        offered[other] = own;
                        front.push(own, other);
                    }
                }
            }
        }
        Ok((ground, tree))
    }
}
