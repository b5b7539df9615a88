//! Land in an ocean.

use super::Row;
use super::plates::Plates;
use heightmap_field::{higher, lower, smoothstep};

/// Of a plate, in a world that has room for a few.
const PLATE: f64 = 1_500_000.0;

impl Row<'_> {
    pub(super) fn continents(&self) -> Vec<f32> {
        let (size, seed) = (self.uplift.size, self.uplift.seed);
        let plate = PLATE.min(0.375 * self.uplift.side());
        let noise = |which: u64, size: f64, octaves: u32, persistence: f64| {
            self.noise(which, size * plate, octaves, persistence)
        };
        let (crust, bends) = (noise(0, 1.15, 8, 0.56), [1, 2].map(|which| noise(which, 0.9, 5, 0.42)));
        let (widths, massifs, swells) = (noise(3, 0.6, 2, 0.5), noise(4, 0.13, 3, 0.6), noise(5, 0.5, 6, 0.58));
        let (tables, shelves) = (noise(6, 0.45, 5, 0.5), noise(7, 0.7, 3, 0.5));
        // A small world has no room to slope so far down.
        let abyss = 0.2 + 0.45 * (plate / PLATE).sqrt() as f32;
        let mut plates = Plates::about([0.0; 2], seed);
        let height = |index: usize| {
            let place = [self.xs[index], self.z];
            let bent = [0, 1].map(|axis| place[axis] / plate + 0.17 * f64::from(bends[axis][index]));
            if !plates.covers(bent) {
                plates = Plates::about(bent, seed);
            }
            let borders = plates.borders_at(bent, 1.0 + 0.3 * widths[index], 0.45 * massifs[index] + swells[index]);
            // The ocean surrounds the map. Its edge is bent, and round at the corners, so that no coast follows the border.
            let rim = |axis: usize| {
                let (reach, inside) = ((1.35 * plate).min(0.5 * size[axis]), place[axis].min(size[axis] - place[axis]));
                higher(1.0 - (inside / reach) as f32 * (1.0 + 0.45 * bends[1 - axis][index]).max(0.4), 0.0)
            };
            let outward = rim(0) * rim(0) + rim(1) * rim(1);
            let ocean = outward * (0.35 + 1.15 * outward * outward);
            let land = 0.27 + 0.72 * crust[index] + 0.16 * borders.range - ocean;
            if land < 0.0 {
                let shelf = 0.04 + 0.11 * smoothstep(0.5 + shelves[index]);
                return 0.025 * higher(land / shelf, -1.0)
                    + abyss * (1.0 + 0.1 * swells[index]) * -smoothstep((-land - shelf) / 0.22);
            }
            let inland = smoothstep(land / 0.12);
            let plains = 0.05 * lower(land, 0.7) + inland * (0.004 + 0.05 * smoothstep(0.25 + 0.7 * swells[index]));
            let table = 0.075 * inland * smoothstep(5.0 * (tables[index] - 0.25));
            let hills =
                0.2 * inland * borders.hills * smoothstep(0.6 + 0.6 * swells[index]) * (0.8 + 0.25 * massifs[index]);
            let range = borders.range
                * borders.range
                * (0.56 + 0.2 * borders.folds + 0.13 * massifs[index] + 0.1 * widths[index]);
            let plateau = 0.3 * inland * borders.plateau * (1.0 + 0.15 * massifs[index]);
            let raised = smoothstep(land / 0.1) * range;
            plains + raised + (1.0 - raised) * (1.0 - raised) * higher(plateau, higher(table, hills))
        };
        (0..self.xs.len()).map(height).collect()
    }
}
