//! Ground, as things see it.

use super::keys::ThingKeys;
use crate::stages::Ground;
use heightmap_design::Verge;
use heightmap_field::{Grid, HeightField};
use heightmap_scatter::{Area, Kind, Placed, fill, margin_of};

/// A tree, a rock or the like. [`ChunkOptions::with_things`](crate::ChunkOptions::with_things) asks for them.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Thing {
    /// An index into [`World::thing_names`](crate::World::thing_names).
    pub kind: usize,
    /// Its x and z in the world.
    pub place: [f64; 2],
    /// Of the ground there, on the triangles of level 0.
    pub height: f32,
    /// In degrees about the upright, from 0 up to 360.
    pub yaw: f32,
    /// What its size is multiplied by.
    pub scale: f32,
    /// In degrees about its own x, once it has been turned.
    pub tilt: f32,
}

/// Some cells of level 0. Each list has a value for each.
pub struct Plot<'a> {
    pub ground: Ground<'a>,
    /// Of each kind's mask.
    pub weights: Vec<Vec<f32>>,
    /// By fresh water. It is empty if there is none.
    pub coverage: &'a [u8],
    pub sea_level: f32,
    /// All the map's.
    pub verges: &'a [Verge],
}

impl Plot<'_> {
    /// Its cells must reach as far beyond the area as [`margin_of`] says, or to the map's border.
    pub fn things(&self, keys: &[ThingKeys], kinds: &[Kind], area: Area) -> Vec<Thing> {
        let (Grid { x, z }, wide) = (*self.ground.grid, area.widened(2.0 * margin_of(kinds)));
        let on_map = |place: [f64; 2]| [place[0] - x.origin, place[1] - z.origin];
        let verges: Vec<_> =
            self.verges.iter().filter_map(|own| own.within([wide.low, wide.high].map(on_map))).collect();
        let field = self.ground.field();
        let cell_at = |[across, down]: [f64; 2]| {
            [(x, across), (z, down)].map(|(axis, own)| {
                (axis.cell_of_map_at(own) - axis.first_cell as f64).clamp(0.0, (axis.cell_count - 1) as f64)
            })
        };
        let weight = |kind: usize, place: [f64; 2]| {
            let (cell, keys) = (cell_at(place), &keys[kind]);
            let (mut weight, mut is_wet) = (0.0, false);
            for ([column, row], share) in HeightField::corners_about(cell) {
                let index = row * field.columns + column;
                // Nothing may lean out of a mask with a hard edge.
                if self.weights[kind][index] <= 0.0 {
                    return 0.0;
                }
                weight += share * self.weights[kind][index];
                is_wet |= self.coverage.get(index).is_some_and(|&own| own > 0);
            }
            let is_drowned = !keys.in_water && (is_wet || field.interpolate(cell[0], cell[1]) <= self.sea_level);
            if is_drowned || (!keys.on_roads && verges.iter().any(|own| own.holds(on_map(place)))) {
                0.0
            } else {
                weight
            }
        };
        let stood = |Placed { kind, place, yaw, scale, tilt }: Placed| {
            let [column, row] = cell_at(place);
            Thing { kind, place, height: field.interpolate(column, row), yaw, scale, tilt }
        };
        fill(kinds, area, &weight).into_iter().map(stood).collect()
    }
}
