//! The base's ground and tree, and the nodes that they become.

use super::lakes::Lakes;
use super::pins::Pins;
use super::plot::Plot;
use super::tree::Tree;
use crate::law::{Law, at_shore};
use crate::nodes::{Nodes, UNREACHED};
use crate::pools::Pools;
use crate::refine::straighten;
use crate::rules::Rules;
use heightmap_field::{Cancelled, Progress, higher, lower};

/// Its lists are those of [`Nodes`].
pub struct Draft {
    pub water: Vec<f32>,
    pub ground: Vec<f32>,
    pub ceiling: Vec<f32>,
    pub tree: Tree,
    pub catchments: Vec<f32>,
    pub pins: Pins,
    /// How far within a floor each cell was before the rivers wound across it. It is empty if none has.
    pub belts: Vec<f32>,
}

impl Draft {
    pub fn into_nodes(
        self,
        plot: &Plot,
        lakes: &Lakes,
        rules: &Rules,
        progress: Progress,
    ) -> Result<(Nodes, Pools), Cancelled> {
        let (law, area) = (Law::new(rules, plot.side), plot.given.area());
        let rock = plot.each(|cell| plot.rock_at(cell, self.ground[cell], &law), progress)?;
        let mut nodes = Nodes {
            floor: plot.depths_within(
                |cell| law.half_floor(self.catchments[cell], rock[cell], self.ceiling[cell] - self.water[cell]),
                progress,
            )?,
            fold: plot.fold.values().to_vec(),
            offset: [0, 1].map(|axis| self.pins.offsets.iter().map(|own| own[axis]).collect()),
            receiver: self.tree.receivers.clone(),
            catchment: self.catchments,
            water: self.water,
            ground: self.ground,
            ceiling: self.ceiling,
            rock,
            area,
        };
        progress.check()?;
        nodes.floor.iter_mut().zip(self.belts).for_each(|(floor, belt)| *floor = higher(*floor, belt));
        let pools = lakes.fill(plot, &mut nodes, progress)?;
        // Levelling a lake has lowered it by a hair.
        self.tree
            .links(plot)
            .rev()
            .for_each(|(cell, receiver)| nodes.water[receiver] = lower(nodes.water[receiver], nodes.water[cell]));
        progress.check()?;
        for (cell, pool) in pools.over(&nodes.area, 0).into_iter().enumerate() {
            let ground = if pool == plot.sea_level && nodes.ceiling[cell] < pool {
                nodes.ceiling[cell]
            } else {
                nodes.ground[cell]
            };
            nodes.ground[cell] =
                at_shore(ground, nodes.ceiling[cell], pool, if pool == plot.sea_level { UNREACHED } else { 0.0 });
        }
        progress.check()?;
        straighten(&mut nodes, 0.0, f32::MAX);
        progress.check().map(|()| (nodes, pools))
    }
}
