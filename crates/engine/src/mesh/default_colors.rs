//! The colour rules of a job that gives none.

use super::ColorRule;

impl ColorRule {
    /// The default rules: seas, beaches, grass, forest, desert belts, rock, snow and polar ice.
    pub fn earth() -> Vec<Self> {
        let above =
            |height: f64, color: [u8; 3], blend: f64| Self::new(color).with_height(height, 1.0).with_blend(blend);
        vec![
            Self::new([24, 56, 104]),
            above(-0.45, [38, 92, 146], 1.0),
            above(-0.04, [78, 150, 184], 0.2),
            above(0.0, [206, 196, 150], 0.0),
            above(0.008, [120, 156, 88], 0.012),
            above(0.13, [76, 122, 68], 0.16).with_noise(0.05),
            above(0.03, [188, 170, 116], 0.06).with_latitude(14.0, 29.0).with_noise(0.02).with_blend(0.05),
            above(0.38, [136, 130, 92], 0.3).with_noise(0.1),
            above(0.6, [140, 128, 118], 0.25).with_noise(0.1),
            above(0.16, [128, 118, 106], 0.25).with_slope(42.0, 90.0),
            above(0.8, [228, 232, 238], 0.16).with_noise(0.12),
            Self::new([236, 242, 248]).with_latitude(69.0, 90.0).with_noise(0.16).with_blend(0.02),
        ]
    }

    /// The default rules after `landscape`. They go by real heights, so a low hill has no snow.
    pub fn landscape() -> Vec<Self> {
        let land = |color: [u8; 3]| Self::new(color).with_height(0.0, 1.0).with_blend(0.0);
        let above = |metres: f64, color: [u8; 3]| Self::new(color).with_altitude(metres, 1e9);
        vec![
            Self::new([24, 56, 104]),
            above(-900.0, [38, 92, 146]).with_blend(1.9),
            above(-14.0, [78, 150, 184]).with_blend(1.9),
            land([214, 202, 160]),
            above(1.55, [134, 168, 98]).with_blend(0.4).with_noise(0.3),
            above(1.9, [84, 124, 76]).with_slope(14.0, 90.0).with_blend(0.12).with_noise(0.06),
            above(1500.0, [130, 142, 94]).with_blend(0.35).with_noise(0.15),
            above(2200.0, [138, 134, 122]).with_blend(0.22).with_noise(0.1),
            above(0.9, [104, 150, 84]).with_water_distance(0.0, 18.0).with_blend(1.2).with_noise(0.6),
            above(0.01, [160, 150, 126]).with_water_distance(0.0, 1.2).with_blend(1.0),
            above(0.01, [128, 126, 106]).with_slope(40.0, 90.0).with_blend(0.1).with_noise(0.03),
            above(2800.0, [230, 234, 240]).with_blend(0.1).with_noise(0.14),
            above(0.01, [124, 120, 116]).with_bare_rock(0.45, 1.0).with_blend(0.5),
        ]
    }

    /// The default rules after `climate`: deserts, grass, forests, tundra and ice lie where it puts them.
    pub fn climate() -> Vec<Self> {
        const ANY: f64 = 1e9;
        let above = |metres: f64, color: [u8; 3]| Self::new(color).with_altitude(metres, ANY);
        let cover = |color: [u8; 3], [coldest, warmest]: [f64; 2], driest: f64| {
            let rule = above(1.55, color).with_temperature(coldest, warmest).with_rainfall(driest, ANY);
            rule.with_blend(0.7).with_noise(0.15)
        };
        let steep = |color: [u8; 3], temperatures: [f64; 2], driest: f64| {
            cover(color, temperatures, driest).with_slope(14.0, 90.0).with_blend(0.2).with_noise(0.06)
        };
        let colder = |warmest: f64, color: [u8; 3]| above(0.01, color).with_temperature(-ANY, warmest);
        vec![
            Self::new([24, 56, 104]),
            above(-900.0, [38, 92, 146]).with_blend(1.9),
            above(-14.0, [78, 150, 184]).with_blend(1.9),
            Self::new([206, 222, 234]).with_temperature(-ANY, -9.0).with_blend(0.08).with_noise(0.3),
            Self::new([220, 198, 150]).with_height(0.0, 1.0).with_blend(0.0),
            cover([186, 170, 140], [-ANY, 11.0], 0.0),
            cover([204, 170, 120], [11.0, ANY], 170.0).with_blend(1.0),
            cover([178, 166, 108], [-ANY, ANY], 310.0),
            cover([134, 160, 92], [-ANY, 19.0], 520.0),
            cover([150, 154, 80], [19.0, ANY], 650.0),
            cover([108, 148, 84], [-ANY, 19.0], 950.0),
            cover([88, 132, 62], [19.0, ANY], 1150.0),
            cover([44, 102, 52], [19.0, ANY], 1800.0).with_blend(0.5),
            cover([76, 112, 82], [-ANY, 4.0], 400.0).with_blend(0.5),
            steep([78, 118, 72], [2.0, 20.0], 620.0),
            colder(-1.5, [136, 140, 104]).with_blend(0.35).with_noise(0.12),
            colder(-5.0, [140, 136, 126]).with_blend(0.3).with_noise(0.1),
            cover([104, 150, 84], [0.0, ANY], 0.0).with_water_distance(0.0, 18.0).with_blend(1.2).with_noise(0.6),
            above(0.01, [160, 150, 126]).with_water_distance(0.0, 1.2).with_blend(1.0),
            above(0.01, [128, 126, 106]).with_slope(40.0, 90.0).with_blend(0.1).with_noise(0.03),
            colder(-7.7, [232, 236, 242]).with_blend(0.16).with_noise(0.15),
            above(0.01, [124, 120, 116]).with_bare_rock(0.45, 1.0).with_blend(0.5),
        ]
    }
}
