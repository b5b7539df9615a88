//! Thickets and glades.

use crate::kind::Kind;
use crate::spots::Spot;
use heightmap_field::{higher, lower};
use heightmap_noise::{Basis, Noise};

/// The share of suitable ground that thickets cover.
const COVER: f32 = 0.68;
/// The share of that, or of the glades if they are less, over which a thicket thins out.
const FRINGE: f32 = 0.6;
/// It makes the ranks about even. It is fitted to the noise's spread.
const SPREAD: f32 = 0.45;

/// For each spot, a number from 0 to 1 that is like its neighbours'. Thickets grow from the lowest.
pub fn ranks(kind: &Kind, spots: &[Spot]) -> Vec<f32> {
    let mut ranks = vec![0.0; spots.len()];
    if kind.clumping > 0.0 {
        let [xs, zs] = [0, 1].map(|axis| spots.iter().map(|spot| spot.place[axis]).collect::<Vec<_>>());
        let noise = Noise::new(Basis::Simplex, kind.seed).with_frequency(0.3 / kind.clump_size);
        noise.with_octaves(4).with_persistence(0.62).fill_points(&xs, &zs, &mut ranks);
        ranks.iter_mut().for_each(|own| *own = 0.5 + 0.5 * lower(higher(evened(*own), -1.0), 1.0));
    }
    ranks
}

fn evened(noise: f32) -> f32 {
    1.2 * noise / (noise * noise + SPREAD * SPREAD).sqrt()
}

/// That a spot is taken. Its mean over all ranks goes as the weight, so poor ground has fewer thickets, not thinner ones.
#[inline]
pub fn chance(kind: &Kind, weight: f32, rank: f32) -> f32 {
    let cover = COVER * weight;
    let clumped = 0.5 + (cover - rank) / (2.0 * FRINGE * lower(cover, 1.0 - cover));
    let strays = (1.0 - kind.clumping) * (1.0 - kind.clumping);
    strays * weight + (1.0 - strays) * lower(higher(clumped, 0.0), 1.0)
}
