//! What the page can draw for a job's textures and things, which have only names.

use heightmap_engine::Chunk;

#[derive(Clone, Copy)]
enum Pattern {
    Sand,
    Rock,
    Snow,
    Grass,
}

const TEXTURES: [(&[&str], Pattern, [u8; 3]); 7] = [
    (&["snow", "ice", "glacier"], Pattern::Snow, [240, 243, 248]),
    (&["rock", "cliff", "stone", "scree", "gravel"], Pattern::Rock, [128, 122, 114]),
    (&["sand", "beach", "dune", "desert"], Pattern::Sand, [205, 186, 142]),
    (&["mud", "dirt", "soil", "earth", "path", "road"], Pattern::Sand, [118, 94, 68]),
    (&["forest", "wood", "moss"], Pattern::Grass, [62, 92, 48]),
    (&["dry", "heath", "tundra"], Pattern::Grass, [150, 140, 88]),
    (&["grass", "meadow", "field"], Pattern::Grass, [100, 130, 62]),
];
const DEFAULT_TEXTURES: [&str; 4] = ["sand", "grass", "rock", "snow"];
/// In the order of the page's models.
const THINGS: [&[&str]; 4] = [
    &["conifer", "pine", "fir", "spruce"],
    &["tree", "oak", "birch", "palm"],
    &["bush", "shrub", "grass", "fern", "flower", "reed"],
    &[""],
];

fn has_any(name: &str, words: &[&str]) -> bool {
    words.iter().any(|word| name.to_lowercase().contains(word))
}

pub fn model_of(thing: &str) -> usize {
    THINGS.iter().position(|words| has_any(thing, words)).unwrap_or_default()
}

/// Tints a chunk's colours by its textures, the more so the finer its level. Gives each cell's sand, rock, snow and road.
pub fn paint(chunk: &mut Chunk, names: &[String], level: u32) -> Vec<[u8; 4]> {
    // A name that says nothing still gets a look of its own.
    let look = |(index, name): (usize, &String)| {
        *TEXTURES.iter().find(|own| has_any(name, own.0)).unwrap_or(&TEXTURES[TEXTURES.len() - 1 - index % 6])
    };
    let looks: Vec<_> = names.iter().enumerate().map(look).collect();
    // The colour rules know more of the climate than four textures do.
    let most = if names == DEFAULT_TEXTURES { 0.3 } else { 1.0 };
    let tint = most * (4_u32.saturating_sub(level) as f32 / 3.0).min(1.0);
    let paint_cell = |(cell, color): (usize, &mut [u8; 3])| {
        let (mut shares, mut mixed) = ([0_u8; 4], color.map(|own| f32::from(own) * (1.0 - tint)));
        for (weight, &(_, pattern, own)) in chunk.splat.iter().flat_map(|four| four[cell]).zip(&looks) {
            shares[pattern as usize] = shares[pattern as usize].saturating_add(weight);
            let share = tint * f32::from(weight) / 255.0;
            mixed = [0, 1, 2].map(|channel| mixed[channel] + share * f32::from(own[channel]));
        }
        *color = mixed.map(|own| (own + 0.5) as u8);
        [shares[0], shares[1], shares[2], chunk.roads[cell]]
    };
    chunk.colors.iter_mut().enumerate().map(paint_cell).collect()
}
