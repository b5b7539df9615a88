//! What latitude alone gives. The tables are rounded from Earth's yearly means, and are the same north and south.

use heightmap_field::smoothstep;

/// Values at every 5 degrees from the equator.
type Table = [i16; 19];

const TEMPERATURE: Table = [27, 27, 27, 26, 25, 23, 21, 18, 15, 11, 8, 5, 2, -2, -6, -10, -14, -17, -19];
/// In mm: from air that has long been over land. It sinks, and is dry, about 25 degrees.
const INLAND_RAIN: Table =
    [2250, 2050, 1300, 620, 170, 90, 130, 290, 460, 580, 660, 680, 620, 500, 370, 260, 180, 130, 100];
/// What fresh sea air adds. From the east it has crossed warm currents, and from the west cold ones in the subtropics.
const EASTERLY_RAIN: Table =
    [800, 900, 1000, 800, 350, 220, 800, 1200, 1000, 750, 550, 400, 300, 200, 150, 100, 50, 0, 0];
const WESTERLY_RAIN: Table =
    [800, 800, 600, 200, 30, 10, 50, 330, 700, 950, 1050, 1000, 850, 600, 350, 200, 100, 50, 0];

/// The three cells of the atmosphere in the north: where each ends, and the bearing that its wind blows from.
const WINDS: [(f32, f32); 3] = [(30.0, 67.5), (62.0, 258.75), (f32::MAX, 67.5)];
/// In degrees: one wind gives way to the next over this.
const TURN: f32 = 12.0;

fn read(table: &Table, latitude: f32) -> f32 {
    let steps = (latitude.abs() / 5.0).min(18.0);
    let first = (steps as usize).min(17);
    let [before, after] = [table[first], table[first + 1]].map(f32::from);
    before + (after - before) * (steps - first as f32)
}

/// At sea level. `inland` is 0 on the coast and 1 in the heart of a continent, which is hotter in the subtropics and colder
/// toward the poles.
pub fn temperature(latitude: f32, inland: f32) -> f32 {
    let maritime = read(&TEMPERATURE, latitude);
    maritime + inland * 0.2 * (maritime - 14.0)
}

/// On level ground, by the air that brings it.
#[derive(Clone, Copy)]
pub struct Rains {
    pub inland: f32,
    pub easterly: f32,
    pub westerly: f32,
}

pub fn rains(latitude: f32) -> Rains {
    let [inland, easterly, westerly] = [&INLAND_RAIN, &EASTERLY_RAIN, &WESTERLY_RAIN].map(|own| read(own, latitude));
    Rains { inland, easterly, westerly }
}

/// How often a wind that is mostly from one bearing blows from another, in no fixed unit.
pub fn veering(mostly: f32, bearing: f32) -> f32 {
    let nearness = (libm::cosf((bearing - mostly).to_radians()) - 0.6).max(0.0);
    nearness * nearness
}

/// The same for the winds of a latitude.
pub fn frequency(latitude: f32, bearing: f32) -> f32 {
    let of_hemisphere = |bearing: f32| {
        let (mut left, mut sum) = (1.0, 0.0);
        for (end, mostly) in WINDS {
            let share = left * smoothstep(0.5 + (end - latitude.abs()) / TURN);
            (left, sum) = (left - share, sum + share * veering(mostly, bearing));
        }
        // Summer draws a monsoon onto the subtropics' east coasts.
        sum + 0.5 * smoothstep(1.0 - (latitude.abs() - 33.0).abs() / 11.0) * veering(135.0, bearing)
    };
    let north = smoothstep(0.5 + latitude / TURN);
    north * of_hemisphere(bearing) + (1.0 - north) * of_hemisphere(180.0 - bearing)
}
