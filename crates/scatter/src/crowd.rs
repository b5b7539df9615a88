//! Places, sorted into squares so that those near another are quickly found.

use crate::area::Area;

const NONE: u32 = u32::MAX;

pub struct Crowd {
    low: [f64; 2],
    side: f64,
    counts: [usize; 2],
    /// The last place in each square.
    lasts: Vec<u32>,
    /// Each with the one before it in its square.
    places: Vec<([f64; 2], u32)>,
}

impl Crowd {
    /// It is quickest for distances of about `side`.
    pub fn new(area: &Area, side: f64) -> Self {
        let counts = area.sides().map(|own| (own / side) as usize + 1);
        Self { low: area.low, side, counts, lasts: vec![NONE; counts[0] * counts[1]], places: Vec::new() }
    }

    fn square_of(&self, place: [f64; 2]) -> [usize; 2] {
        [0, 1].map(|axis| (((place[axis] - self.low[axis]) / self.side) as usize).min(self.counts[axis] - 1))
    }

    pub fn add(&mut self, place: [f64; 2]) {
        let [column, row] = self.square_of(place);
        let last = &mut self.lasts[row * self.counts[0] + column];
        self.places.push((place, std::mem::replace(last, self.places.len() as u32)));
    }

    pub fn has_any_within(&self, distance: f64, place: [f64; 2]) -> bool {
        let [first, last] = [-distance, distance].map(|step| self.square_of(place.map(|own| own + step)));
        let squares = (first[1]..=last[1]).flat_map(|row| &self.lasts[row * self.counts[0]..][first[0]..=last[0]]);
        let entry = |index: u32| self.places.get(index as usize);
        let mut near = squares.flat_map(|&last| std::iter::successors(entry(last), |&&(_, before)| entry(before)));
        near.any(|([x, z], _)| (x - place[0]) * (x - place[0]) + (z - place[1]) * (z - place[1]) < distance * distance)
    }
}
