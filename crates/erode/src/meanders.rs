//! Makes a river wind, as far as its floodplain has room.

use crate::bedrock::Bedrock;
use crate::station::Station;
use heightmap_field::{distance, higher};
use heightmap_noise::{Basis, Noise};
use heightmap_sheet::{Sheet, b_spline};
use std::f64::consts::TAU;

/// The ends stay where they are.
pub fn wind(line: &mut [Station], bedrock: &Bedrock, floors: &Sheet, seed: u64) {
    let wavelength = |index: usize| f64::from(22.0 * line[index].half_width + 0.8 * bedrock.step);
    // To the left and to the right.
    let rooms_of = |places: &[[f64; 2]]| {
        let rooms = |index: usize| {
            let [x, z] = heading(places, index);
            [[z, -x], [-z, x]].map(|side| room(bedrock, floors, places[index], side, 0.45 * wavelength(index)))
        };
        let mut rooms: Vec<_> = (0..places.len()).map(rooms).collect();
        (rooms[0], rooms[places.len() - 1]) = ([0.0; 2], [0.0; 2]);
        smooth(&mut rooms, 40, |_| 1.0);
        rooms
    };
    let mut places: Vec<_> = line.iter().map(|station| station.place).collect();
    smooth(&mut places, 30, |_| 1.0);
    // On a plain, the bends that the grid gave it make way for its own.
    let rooms = rooms_of(&places);
    smooth(&mut places, 200, |index| (rooms[index][0].min(rooms[index][1]) / 3.0).min(1.0));
    let rooms = rooms_of(&places);

    // How hurried and how wide its bends are, for each eighth of a bend.
    let (mut moods, mut bends, mut wound) = (Vec::new(), 0.0, places.clone());
    let mut mood_at = |bends: f64| {
        let eighth = (8.0 * bends) as usize;
        while moods.len() < eighth + 2 {
            let (xs, mut values): (Vec<_>, _) =
                ((moods.len()..moods.len() + 64).map(|eighth| 0.075 * eighth as f64).collect(), [0.0; 128]);
            Noise::new(Basis::Perlin, seed).with_octaves(2).fill_grid(&xs, &[0.3, 7.7], &mut values);
            moods.extend((0..64).map(|index| [values[index], values[64 + index]].map(f64::from)));
        }
        [0, 1].map(|part| moods[eighth][part] + (moods[eighth + 1][part] - moods[eighth][part]) * (8.0 * bends).fract())
    };
    for index in 1..places.len() - 1 {
        let ([hurry, sweep], [left, right]) = (mood_at(bends), rooms[index]);
        bends += distance(places[index - 1], places[index]) / wavelength(index) * (1.0 + 1.6 * hurry).max(0.3);
        // A brook winds less than a river.
        let size = f64::from(line[index].half_width / (0.08 * bedrock.step)).min(1.0);
        // Even in a gorge it is not quite straight.
        let swing = (0.5 * (left + right) * size.sqrt()).max(0.45) * (0.55 + 1.3 * sweep).clamp(0.1, 1.0);
        let aside = 0.3 * (left - right) + swing * libm::sin(TAU * bends);
        // Going ahead through each bend and hanging back between two fattens them into loops.
        let ahead = -swing * swing / wavelength(index) * libm::sin(2.0 * TAU * bends);
        let [x, z] = heading(&places, index);
        wound[index] = [places[index][0] + z * aside + x * ahead, places[index][1] - x * aside + z * ahead];
    }
    smooth(&mut wound, 2, |_| 1.0);
    line.iter_mut().zip(wound).for_each(|(station, place)| station.place = place);
}

/// How far the floodplain reaches from a place, up to `most`.
fn room(bedrock: &Bedrock, floors: &Sheet, place: [f64; 2], direction: [f64; 2], most: f64) -> f64 {
    const STEPS: u32 = 10;
    let slope = bedrock.slopes.values()[bedrock.rock.index_at(place)];
    let level = floors.at(place, b_spline) + 0.4 * slope + 2.0 * bedrock.berm;
    let is_open = |&step: &u32| {
        let cell = bedrock
            .rock
            .index_at([0, 1].map(|axis| place[axis] + direction[axis] * most * f64::from(step) / f64::from(STEPS)));
        higher(bedrock.rock.values()[cell], floors.values()[cell]) < level
    };
    (1..=STEPS).take_while(is_open).count() as f64 * most / f64::from(STEPS)
}

/// Of unit length, unless the line stands still.
fn heading(places: &[[f64; 2]], index: usize) -> [f64; 2] {
    let (from, to) = (places[index.saturating_sub(2)], places[(index + 2).min(places.len() - 1)]);
    [0, 1].map(|axis| (to[axis] - from[axis]) / distance(from, to).max(1e-9))
}

/// The ends stay. `rate` is from 0 to 1.
pub fn smooth(pairs: &mut [[f64; 2]], passes: usize, rate: impl Fn(usize) -> f64) {
    let rates: Vec<_> = (0..pairs.len()).map(rate).collect();
    for _ in 0..passes {
        let mut before = pairs[0];
        for index in 1..pairs.len().saturating_sub(1) {
            let own = pairs[index];
            for part in 0..2 {
                pairs[index][part] +=
                    0.25 * rates[index] * ((before[part] - own[part]) + (pairs[index + 1][part] - own[part]));
            }
            before = own;
        }
    }
}
