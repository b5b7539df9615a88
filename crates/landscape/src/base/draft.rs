//! The base's ground and tree, and the nodes that they become.

use super::lakes::Lakes;
use super::plot::Plot;
use super::pools::Pools;
use super::tree::Tree;
use crate::law::{Law, at_shore, by_cell, room_to_steepen};
use crate::nodes::{Nodes, UNREACHED};
use crate::refine::straighten;
use crate::rules::{Purpose, Rules};
use heightmap_field::{Cancelled, Progress, higher, lower};
use heightmap_noise::{Basis, Noise};
use heightmap_sheet::{Sheet, noise_over};

/// Its lists are those of [`Nodes`].
pub struct Draft {
    pub water: Vec<f32>,
    pub ground: Vec<f32>,
    pub ceiling: Vec<f32>,
    pub tree: Tree,
    pub catchments: Vec<f32>,
}

impl Draft {
    /// Rounds the crests of grown ground, and gives its slopes the lumps that coarser levels would have.
    pub fn weathered(
        mut self,
        plot: &Plot,
        lakes: &Lakes,
        rules: &Rules,
        progress: Progress,
    ) -> Result<Self, Cancelled> {
        let built = Sheet::new(&plot.given.area(), self.ground);
        let (slopes, rounded) = (built.slopes(), plot.rounded(&built, progress)?);
        let is_river = |cell: usize| lakes.has(cell) || self.catchments[cell] > 150.0 * plot.cell * plot.cell;
        let mut to_river: Vec<_> = (0..plot.count()).map(|cell| if is_river(cell) { 0.0 } else { 3.0 }).collect();
        plot.spread_cones(&mut to_river, 1.0);
        let noise = Noise::new(Basis::Simplex, rules.seed_of(Purpose::Lumps, 100)).with_frequency(0.05).with_octaves(3);
        let lumps = noise_over(noise.with_persistence(0.6), &plot.given.area(), 1.0);
        let strength = (0.3 + 1.4 * rules.roughness) * by_cell(plot.cell, &[(120.0, 1.0), (500.0, 0.0)]);
        let patches = noise_over(
            Noise::new(Basis::Simplex, rules.seed_of(Purpose::Lumps, 101)).with_frequency(0.03).with_octaves(1),
            &plot.given.area(),
            1.0,
        );
        let gullies = strength * 0.5;
        let ground = |cell: usize| {
            let lump =
                strength * lumps[cell] * slopes.values()[cell] * (0.7 + 0.4 * plot.rock.values()[cell]).clamp(0.4, 1.0);
            let lump = lump * room_to_steepen(slopes.values()[cell] / plot.cell, rules.steepest);
            let (own, cells) = (built.values()[cell], self.catchments[cell] / (plot.cell * plot.cell));
            let gully =
                gullies * slopes.values()[cell] * (cells - 1.0) / (cells + 6.0) * (0.8 + patches[cell]).clamp(0.1, 1.3);
            own + to_river[cell] / 3.0 * (lump - gully + rounded.values()[cell] - own)
        };
        self.ground = (0..plot.count()).map(ground).collect();
        for (cell, receiver) in self.tree.links(plot) {
            let is_sea = plot.given.values()[cell] < plot.sea_level;
            self.water[cell] = if is_sea { self.water[cell] } else { higher(self.ground[cell], self.water[receiver]) };
        }
        self.ground.iter_mut().zip(&self.water).for_each(|(ground, &water)| *ground = higher(*ground, water));
        Ok(self)
    }

    pub fn into_nodes(
        self,
        plot: &Plot,
        lakes: &Lakes,
        rules: &Rules,
        progress: Progress,
    ) -> Result<(Nodes, Pools), Cancelled> {
        let (law, area, rock) = (Law::new(rules, plot.side), plot.given.area(), plot.rock.values());
        let thick =
            |cell: usize| plot.share_of_formations() * law.formation(self.ground[cell] + plot.fold.values()[cell]);
        let rock: Vec<_> = (0..plot.count()).map(|cell| rock[cell] + thick(cell)).collect();
        let mut nodes = Nodes {
            floor: plot.depths_within(|cell| {
                law.half_floor(self.catchments[cell], rock[cell], self.ceiling[cell] - self.water[cell])
            }),
            channel: plot.depths_within(|cell| law.half_channel(self.catchments[cell])),
            fold: plot.fold.values().to_vec(),
            offset: [vec![0.0; plot.count()], vec![0.0; plot.count()]],
            receiver: self.tree.receivers.clone(),
            catchment: self.catchments,
            water: self.water,
            ground: self.ground,
            ceiling: self.ceiling,
            rock,
            area,
        };
        let pools = lakes.fill(plot, &mut nodes, progress)?;
        // Levelling a lake has lowered it by a hair.
        self.tree
            .links(plot)
            .rev()
            .for_each(|(cell, receiver)| nodes.water[receiver] = lower(nodes.water[receiver], nodes.water[cell]));
        for (cell, pool) in pools.over(&nodes.area, 0).into_iter().enumerate() {
            let ground = if pool == plot.sea_level && nodes.ceiling[cell] < pool {
                nodes.ceiling[cell]
            } else {
                nodes.ground[cell]
            };
            nodes.ground[cell] =
                at_shore(ground, nodes.ceiling[cell], pool, if pool == plot.sea_level { UNREACHED } else { 0.0 });
        }
        straighten(&mut nodes, 0.0);
        Ok((nodes, pools))
    }
}
