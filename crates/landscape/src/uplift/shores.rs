//! Countries with one shore: a mountainous coast, and an island.

use super::Row;
use heightmap_field::{higher, smoothstep};

/// The sea's floor, some way from the shore as a share of the map.
fn offshore(away: f32) -> f32 {
    -0.25 * away / (away + 0.12)
}

impl Row<'_> {
    pub(super) fn coast(&self) -> Vec<f32> {
        let (side, size) = (self.uplift.side(), self.uplift.side().min(24_000.0));
        let (bays, skerries, massifs) = (
            self.noise(0, 0.6 * side, 3, 0.45),
            self.noise(1, 0.12 * size, 4, 0.55),
            self.noise(2, 0.6 * size, 4, 0.45),
        );
        let height = |index: usize| {
            let [along, across] = self.turned(index);
            let inland = 0.28 + along + 0.3 * self.uplift.chance(2) * across + 0.06 * bays[index];
            let inland = inland * (side / size) as f32 + 0.04 * skerries[index];
            let rise = 1.6 * inland / (inland.abs() + 0.25);
            if inland < 0.0 {
                offshore(-inland)
            } else {
                (0.8 + 0.16 * massifs[index]) * rise / (1.0 + 0.25 * rise * rise)
            }
        };
        (0..self.xs.len()).map(height).collect()
    }

    pub(super) fn island(&self) -> Vec<f32> {
        let side = self.uplift.side();
        let (bays, hills, tilt) = (
            self.noise(0, 0.27 * side, 3, 0.36),
            self.noise(1, 0.33 * side, 3, 0.45),
            self.noise(2, 0.8 * side, 1, 0.5),
        );
        let height = |index: usize| {
            let [along, across] = self.turned(index);
            let (out, edge) = ((along * along + 1.25 * across * across).sqrt(), higher(along.abs(), across.abs()));
            let inland = 0.35 - out + 0.115 * bays[index] - 0.3 * smoothstep(6.0 * edge - 2.2);
            let upland = (0.62 + 0.2 * hills[index] + 0.2 * tilt[index]) * smoothstep(0.1 + 3.2 * inland);
            let bluff = 0.45 * smoothstep(0.4 + 0.4 * tilt[index] + bays[index]);
            if inland < 0.0 { offshore(-inland) } else { (0.7 * upland + bluff) * inland / (inland + 0.008) }
        };
        (0..self.xs.len()).map(height).collect()
    }
}
