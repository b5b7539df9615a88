//! What rivers have left on their valleys' floors: a flood plain, terraces above that, and fans where side valleys enter.

use super::block::{Block, Cells};
use super::coast::{REACH, shares_of_land};
use super::places::for_each_near;
use crate::base::Land;
use crate::nodes::{Nodes, ROOT};
use crate::passes::made;
use crate::view::{Lattice, View};
use heightmap_field::{higher, lower, smoothstep};
use heightmap_sheet::{Span, b_spline};

/// Of each terrace: how far within the floor's edge it ends and its height, in metres; and how much its edge sways.
const TERRACES: [[f32; 3]; 3] = [[35.0, 1.9, 1.0], [95.0, 1.4, 0.75], [260.0, 1.1, 0.55]];
const FLOOD_PLAIN: f32 = 0.5;

pub struct Fan {
    /// From its apex, a little way downstream.
    axis: [[f64; 2]; 2],
    radius: f32,
    height: f32,
}

impl Fan {
    /// In metres: the largest cells on which they are looked for.
    pub const CELL: f64 = 50.0;

    pub fn all(land: &Land, nodes: &Nodes, lattice: Lattice, view: &View) -> Vec<Self> {
        let cell = lattice.cell as f32;
        let fan = |index: usize| {
            let (next, catchment) = (nodes.toward(index, nodes.receiver[index]), nodes.catchment[index]);
            let edge = nodes.half_floor(index, &land.law) + 15.0 * view.scale;
            let enters =
                nodes.floor[index] < edge && nodes.floor[next] >= edge && nodes.catchment[next] < 9.0 * catchment;
            let radius = lower(0.45 * catchment.sqrt(), lower(7.0 * cell, 170.0));
            let steep = smoothstep(12.0 * (nodes.water[index] - nodes.water[next]) / cell);
            // A stream that is shown has cut through its fan, and would lie in a trench if that were high.
            let height = radius * steep * if catchment < view.least_catchment { 0.075 } else { 0.035 };
            enters.then(|| Self { axis: [index, next].map(|own| lattice.place_of_node(nodes, own)), radius, height })
        };
        let least = higher(8000.0 * view.scale, 12.0 * cell * cell);
        nodes.streams(|way, catchment| (way != ROOT) & (catchment > least)).into_iter().filter_map(fan).collect()
    }
}

impl Block<'_> {
    /// `slopes` are the nodes'. `aloof` is 0 at a stream, and 1 some way from it.
    pub fn raise_floors(&self, fans: &[Fan], slopes: &[f32], aloof: &[f32], cells: &mut Cells) {
        let (view, foot) = (self.view, 2.5 * self.view.lattice.cell as f32);
        if self.nodes.floor.iter().all(|&floor| floor < -foot) {
            return;
        }
        let mut cones = vec![0.0; self.count()];
        for fan in fans {
            for_each_near(&self.places, fan.axis, fan.radius, |index, share, distance, _| {
                let left = 1.0 - distance / fan.radius;
                cones[index] =
                    higher(cones[index], fan.height * left * left * (1.6 - 0.6 * left) * (1.0 - 0.1 * share));
            });
        }
        let (floors, sea) = (self.spread(&self.nodes.floor, b_spline), self.land.pools.levels[0]);
        let pools = self.land.pools.over(&self.nodes.area, view.lattice.level);
        let all = || vec![f32::from(self.nodes.ceiling[0] >= pools[0]); pools.len()];
        let shares = shares_of_land(self.nodes, |index| pools[index], REACH).unwrap_or_else(all);
        let inland = self.spread(&shares, b_spline);
        let mut level: Vec<_> = slopes.iter().map(|slope| smoothstep(1.7 - 10.0 * slope)).collect();
        Span::whole(self.nodes.columns(), level.len()).blur(&mut level, &mut vec![0.0; slopes.len()], 4);
        let level = self.spread(&level, b_spline);
        let [broad, narrow] =
            [(7, 520.0), (8, 170.0)].map(|(which, size)| self.noise(which, size * f64::from(view.scale), 2));
        let (per_riser, strength) =
            (1.0 / higher(7.0 * view.scale, 1.5 * view.map_cell()), view.fineness * self.land.rules.share_grown());
        let (span, scale) = (Span::whole(1, self.count()), view.scale);
        let [heights, floors, broad, narrow, inland, level, cones, aloof] =
            [&cells.heights, &floors, &broad, &narrow, &inland, &level, &cones, aloof].map(|own| span.of(own));
        cells.heights = made(
            span,
            span.count,
            #[inline(always)]
            move |i| {
                let mut raised = FLOOD_PLAIN;
                for [edge, rise, sway] in TERRACES {
                    let edge = edge * (1.0 + 1.1 * sway * broad[i]) + 0.3 * lower(edge, 120.0) * narrow[i];
                    raised += rise * smoothstep((edge - floors[i] / scale) * scale * per_riser);
                }
                let share = smoothstep((floors[i] + foot) / (foot + 45.0 * scale))
                    * smoothstep((heights[i] - sea) / (7.0 * scale))
                    * smoothstep(2.3 * inland[i] - 1.25);
                let raised = scale * (FLOOD_PLAIN + (raised - FLOOD_PLAIN) * aloof[i] * level[i]);
                let lift = strength * share * higher(raised, cones[i] * (0.25 + 0.75 * aloof[i]) + 0.5 * raised);
                if floors[i] > -foot { heights[i] + lift } else { heights[i] }
            },
        );
    }
}
