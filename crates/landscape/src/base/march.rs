//! Builds ground up from its outlets, the lowest cell first (fast marching), and drains it.

use super::plot::Plot;
use super::sea::sea_of;
use super::shelves::Shelves;
use super::tree::Tree;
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
    /// For each cell, the only way that it may drain, or [`ROOT`]. It is empty if all are free.
    pub ways: Vec<u8>,
}

impl Shores {
    pub fn new(plot: &Plot, rules: &Rules, progress: Progress) -> Result<Self, Cancelled> {
        let (is_edge, seed) = (plot.edge(), rules.seed_of(Purpose::Routes, 4 * plot.columns() as u32));
        Ok(Self {
            sea: sea_of(plot, &is_edge, progress)?,
            throws: throws(&plot.given.area(), seed),
            is_edge,
            ways: Vec::new(),
        })
    }

    /// `outlets` are cells of the edge, with their heights. `height(cell, around)` must be above the lowest of `around`,
    /// in which cells that are not yet built are [`UNREACHED`]. The rest of the edge is left so.
    pub fn march(
        &self,
        plot: &Plot,
        outlets: &[(usize, f32)],
        mut height: impl FnMut(usize, &[f32; 8]) -> f32,
        progress: Progress,
    ) -> Result<(Vec<f32>, Tree), Cancelled> {
        let (steps, mut tree) = (plot.steps(), self.sea.clone());
        let (mut ground, mut offered) = (vec![UNREACHED; plot.count()], vec![UNREACHED; plot.count()]);
        let (mut front, mut is_closed) = (Shelves::new(plot), self.is_edge.clone());
        let way_of = |cell: usize| usize::from(self.ways.get(cell).copied().unwrap_or(ROOT));
        let around = |ground: &[f32], cell: usize| {
            let (all, way) = (steps.map(|step| ground[cell.wrapping_add_signed(step)]), way_of(cell));
            if way < all.len() { std::array::from_fn(|own| if own == way { all[way] } else { UNREACHED }) } else { all }
        };
        progress.check()?;
        for &cell in &self.sea.order {
            (ground[cell as usize], is_closed[cell as usize]) = (plot.sea_level, true);
        }
        for &(cell, height) in outlets {
            offered[cell] = height;
            front.push(height, cell);
        }
        if !self.sea.order.is_empty() {
            for (step, cell) in (0..plot.count()).filter(|&cell| !is_closed[cell]).enumerate() {
                progress.check_now_and_then(step)?;
                let around = around(&ground, cell);
                if around.iter().any(|&own| own < UNREACHED) {
                    offered[cell] = height(cell, &around);
                    front.push(offered[cell], cell);
                }
            }
        }
        while let Some(cell) = front.pop(&offered) {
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
            for (way, other) in steps.map(|step| cell.wrapping_add_signed(step)).into_iter().enumerate() {
                if is_closed.get(other) == Some(&false) && [way ^ 1, ROOT.into()].contains(&way_of(other)) {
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
