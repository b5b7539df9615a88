//! A block of a map's cells, from the nodes under it: the ground between them, and the water on it.

mod block;
mod channels;
mod coast;
mod deltas;
mod district;
mod floors;
mod places;
mod reaches;
mod rock;
mod section;
mod streams;
mod traces;
mod waters;

pub use block::Block;
pub use district::District;
pub use reaches::Crossing;
pub use streams::Stream;

use crate::passes::made;
use block::{Cells, linear};
use channels::Channels;
use deltas::Delta;
use heightmap_field::{Sample, higher, lower, smoothstep};
use heightmap_sheet::{Span, b_spline, catmull_rom};

/// A cell that a river covers.
#[derive(Clone, Copy)]
pub struct Wet {
    pub cell: [i64; 2],
    pub bed: f32,
    pub surface: f32,
    /// Whether a stream that has it as its own is lost in a wider river there.
    pub is_taken_in: bool,
}

impl Block<'_> {
    /// The streams that have cells of their own.
    pub fn listed(&self) -> Vec<Stream> {
        self.land.streams(self.nodes, self.view.lattice, self.view, |catchment| catchment >= self.view.least_catchment)
    }

    pub fn sample(&self, district: &District, wants_traces: bool) -> Sample {
        let listed = self.listed();
        let (cells, channels) = self.cells(&listed, district);
        let traces =
            wants_traces.then(|| self.traces(self.drawn(&listed, district, self.view.sight), &channels, &cells));
        Sample {
            heights: self.asked(&cells.heights),
            water: self.asked(&cells.coverage),
            surface: self.asked(&cells.surface),
            lakes: self.asked(&cells.lakes),
            ..traces.unwrap_or_default()
        }
    }

    /// Of the cells that were asked for, which must be the map's own.
    pub fn wet_cells(&self, listed: &[Stream], district: &District) -> Vec<Wet> {
        let ((cells, channels), [xs, zs]) = (self.cells(listed, district), &self.places);
        let wet = |near: &channels::Near| {
            let (index, column, row) = (near.index, near.index % xs.all.len(), near.index / xs.all.len());
            let is_asked = xs.asked.binary_search(&column).is_ok() && zs.asked.binary_search(&row).is_ok();
            (is_asked && cells.coverage[index] > 0).then(|| Wet {
                cell: [(xs.all[column], 0), (zs.all[row], 1)]
                    .map(|(own, axis)| (own / self.view.cell_size[axis] + 0.5).floor() as i64),
                bed: cells.heights[index],
                surface: cells.surface[index],
                is_taken_in: near.is_taken_in(),
            })
        };
        channels.cells.iter().filter_map(wet).collect()
    }

    /// Those that come within `beyond` of shaping the block.
    fn drawn<'s>(
        &'s self,
        listed: &'s [Stream],
        district: &'s District,
        beyond: f32,
    ) -> impl Iterator<Item = &'s Stream> {
        let (narrow, corners) =
            (listed.iter().filter(|own| own.half_width <= self.view.lattice.widest()), self.corners());
        let beyond = if beyond > 0.0 { f64::from(beyond) + 4.0 * self.view.lattice.cell } else { 0.0 };
        district.rivers.iter().chain(narrow).filter(move |own| own.is_near(corners, beyond))
    }

    fn cells(&self, listed: &[Stream], district: &District) -> (Cells, Channels) {
        let (view, rules, count) = (self.view, &self.land.rules, self.count());
        let narrow = listed.iter().filter(|own| own.half_width <= view.lattice.widest());
        let own_deltas: Vec<_> =
            narrow.filter_map(|own| Delta::of(own, self.nodes, view.lattice, rules, view)).collect();
        let deltas = || district.deltas.iter().chain(&own_deltas);
        let drawn = self.drawn(listed, district, 0.0).chain(deltas().flat_map(|own| &own.arms));
        let channels = Channels::new(drawn, listed, &self.places, view);
        // Passing through the nodes would show their lattice to cells that are much smaller.
        let kernel = if 3.0 * view.map_cell() < view.lattice.cell as f32 { b_spline } else { catmull_rom };
        let mut cells = Cells {
            heights: self.spread(&self.shown_ground(), kernel),
            grain: vec![0.0; count],
            bare_rock: Vec::new(),
            surface: vec![f32::NEG_INFINITY; count],
            coverage: vec![0; count],
            lakes: Vec::new(),
        };
        let mut calm = vec![1.0; count];
        channels.cells.iter().for_each(|near| calm[near.index] = 1.0 - near.pull);
        self.add_detail(listed, district, &calm, &mut cells);
        let shores = self.meet_shores(&mut cells.heights);
        district.shelter.iter().for_each(|shelter| self.shape_coast(shelter, deltas(), &calm, &mut cells));
        deltas().for_each(|delta| self.lay_delta(delta, &mut cells));
        self.cut_channels(&channels, &shores, &mut cells);
        self.fill_lakes(&channels, &shores, &mut cells);
        cells.heights.iter_mut().for_each(|height| *height = rules.limits.clamp(*height));
        self.seal(&mut cells);
        (cells, channels)
    }

    /// A coarse level's nodes lie in its valleys, and the map is to show the mean of all that lies between.
    fn shown_ground(&self) -> Vec<f32> {
        let (nodes, law, cell) = (self.nodes, self.land.law, self.view.lattice.cell as f32);
        let span = Span::whole(nodes.columns(), nodes.count());
        let [ground, ceiling, rock, floor] =
            [&nodes.ground, &nodes.ceiling, &nodes.rock, &nodes.floor].map(|own| span.of(own));
        made(
            span,
            span.count,
            #[inline(always)]
            move |i| ground[i] + law.rise_to_come(ceiling[i] - ground[i], rock[i], cell) * law.tilt(floor[i], cell),
        )
    }

    /// From 0 at a stream to 1 where the ground may be lowered much, and the stream would not be left on a dyke.
    fn aloofness(&self, listed: &[Stream], district: &District) -> Vec<f32> {
        let (far, widest) = (5.0 * self.view.lattice.cell as f32, self.view.lattice.widest());
        let line = |own: &Stream| ([own.curve[0], own.curve[2]], higher(own.half_width - widest, 0.0));
        let distances = self.distances_to(self.drawn(listed, district, far).map(line), far);
        self.spread(&distances.into_iter().map(|own| smoothstep(own / far)).collect::<Vec<_>>(), b_spline)
    }

    /// What is finer than the last level. It keeps off the rivers' banks, where `calm` is 0.
    fn add_detail(&self, listed: &[Stream], district: &District, calm: &[f32], cells: &mut Cells) {
        let (cell, smallest) = (self.view.lattice.cell, self.view.cell_size[0].min(self.view.cell_size[1]));
        let octaves = (0..6).take_while(|&octave| cell / f64::from(2 << octave) > 0.7 * smallest).count();
        if octaves > 0 {
            // The noise is scaled to its sum of octaves, which must not change the first.
            let sum = (0..octaves).fold(0.0, |sum, _| 1.0 + 0.45 * sum);
            cells.grain = self.noise(0, 2.5 * cell, octaves as u32).into_iter().map(|own| sum * own).collect();
        }
        let slopes = self.slopes();
        let kept = if self.view.fineness > 0.0 {
            let aloof = self.aloofness(listed, district);
            self.raise_floors(&district.fans, &slopes, &aloof, cells);
            let kept = self.add_rock(&slopes, [calm, &aloof], cells);
            self.cut_notches(calm, cells);
            kept
        } else {
            cells.bare_rock =
                self.spread(&slopes, linear).into_iter().map(|slope| smoothstep(2.5 * slope - 1.7)).collect();
            vec![1.0; self.count()]
        };
        if octaves > 0 {
            // The grain is stronger on steep and hard ground.
            let strength = (0.015 + 0.05 * self.land.rules.roughness) * cell as f32;
            let of_node = |(slope, rock): (f32, &f32)| {
                strength * (lower(slope, 1.0) * higher(lower(0.6 + 0.7 * rock, 1.5), 0.3) + 0.03)
            };
            let strengths =
                self.spread(&slopes.into_iter().zip(&self.nodes.rock).map(of_node).collect::<Vec<_>>(), linear);
            for (((height, grain), strength), kept) in
                cells.heights.iter_mut().zip(&cells.grain).zip(strengths).zip(kept)
            {
                *height += strength * grain * kept;
            }
        }
    }
}
