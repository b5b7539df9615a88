//! A block of a map's cells, from the nodes under it.

use crate::base::Land;
use crate::channels::Channels;
use crate::law::at_shore;
use crate::nodes::Nodes;
use crate::passes::made;
use crate::refine::fall_at;
use crate::rules::Purpose;
use crate::sample::Request;
use crate::view::View;
use heightmap_field::{Sample, higher, lower};
use heightmap_noise::{Basis, Noise};
use heightmap_sheet::{Kernel, Sheet, Span, catmull_rom};

fn linear(t: f32) -> [f32; 4] {
    [0.0, 1.0 - t, t, 0.0]
}

struct Block<'a> {
    land: &'a Land,
    nodes: &'a Nodes,
    view: &'a View,
    places: [&'a [f64]; 2],
    on_lattice: [Vec<f64>; 2],
}

impl Land {
    pub(crate) fn surface(&self, nodes: &Nodes, view: &View, request: &Request) -> Sample {
        let places = [request.xs, request.zs];
        let on_lattice = places.map(|own| own.iter().map(|&own| view.on_lattice(own)).collect());
        let block = Block { land: self, nodes, view, places, on_lattice };
        let mut heights = block.spread(&block.shown_ground(), catmull_rom);
        block.add_grain(&mut heights);
        let is_wide = nodes.channel.iter().any(|&inside| inside > 0.0);
        let inside = if is_wide { block.spread(&nodes.channel, linear) } else { vec![-1.0; heights.len()] };
        let channels = Channels::new(&self.reaches(nodes, view), places, inside, view);
        channels.cut(&mut heights);
        let mut coverage = channels.coverage(view);
        let lakes = block.meet_shores(&mut heights, &channels, &mut coverage);
        heights.iter_mut().for_each(|height| *height = self.rules.limits.clamp(*height));
        let mut sample = Sample { heights, lakes, ..Sample::default() };
        if request.wants_traces {
            block.trace(&channels, &coverage, &mut sample);
        }
        Sample { water: coverage, ..sample }
    }
}

impl Block<'_> {
    /// From a value for each node.
    fn spread(&self, values: &[f32], kernel: Kernel) -> Vec<f32> {
        Sheet::new(&self.nodes.area, values.to_vec()).sample(&self.on_lattice[0], &self.on_lattice[1], kernel)
    }

    /// A coarse level's nodes lie in its valleys, and the map is to show the mean of all that lies between.
    fn shown_ground(&self) -> Vec<f32> {
        let (nodes, law, cell) = (self.nodes, self.land.law, self.view.cell as f32);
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

    /// What is finer than the last level. It is stronger on steep and hard ground.
    fn add_grain(&self, heights: &mut [f32]) {
        let (nodes, cell, rules) = (self.nodes, self.view.cell, &self.land.rules);
        let smallest = self.view.cell_size[0].min(self.view.cell_size[1]);
        let octaves = (0..6).take_while(|&octave| cell / f64::from(2 << octave) > 0.7 * smallest).count();
        if octaves == 0 {
            return;
        }
        let mut span = Span::whole(nodes.columns(), nodes.count());
        span.shrink();
        let (ground, rock, size) = (span.around(&nodes.ground), span.of(&nodes.rock), cell as f32);
        // The noise is scaled to its sum of octaves, which must not change the first.
        let strength = (0.015 + 0.05 * rules.roughness) * (0..octaves).fold(0.0, |sum, _| 1.0 + 0.45 * sum);
        let strengths = made(
            span,
            nodes.count(),
            #[inline(always)]
            move |i| {
                strength
                    * (lower(fall_at(&ground, i), size) * higher(lower(0.6 + 0.7 * rock[i], 1.5), 0.2) + 0.02 * size)
            },
        );
        let mut grain = vec![0.0; heights.len()];
        let noise = Noise::new(Basis::Simplex, rules.seed_of(Purpose::Grain, 0))
            .with_frequency(0.4 / cell)
            .with_persistence(0.45);
        noise.with_octaves(octaves as u32).fill_grid(self.places[0], self.places[1], &mut grain);
        for ((height, grain), strength) in heights.iter_mut().zip(grain).zip(self.spread(&strengths, linear)) {
            *height += strength * grain;
        }
    }

    /// Gives each cell's lake, or nothing if none is near. A stream keeps its bed.
    fn meet_shores(&self, heights: &mut [f32], channels: &Channels, coverage: &mut [u8]) -> Vec<u8> {
        let (nodes, pools) = (self.nodes, &self.land.pools);
        let (numbers, ceiling) =
            (pools.numbers_over(&nodes.area, self.view.level), self.spread(&nodes.ceiling, catmull_rom));
        // Every cell beside a lake is within this of it.
        let rim = 3.0 * self.view.cell_size[0].max(self.view.cell_size[1]) as f32;
        let meet = |height: &mut f32, ceiling: f32, covered: u8, number: usize| {
            let on_shore = at_shore(*height, ceiling, pools.levels[number], rim * pools.slopes[number]);
            *height = if covered > 0 { *height } else { on_shore };
        };
        if numbers.iter().all(|&number| number == 0) {
            heights
                .iter_mut()
                .zip(ceiling)
                .zip(coverage)
                .for_each(|((height, ceiling), covered)| meet(height, ceiling, *covered, 0));
            return Vec::new();
        }
        let [columns, rows] = [0, 1].map(|axis| {
            let nearest = |own: &f64| ((own + 0.5).floor() as i64 - nodes.area[axis].start) as usize;
            self.on_lattice[axis].iter().map(nearest).collect::<Vec<_>>()
        });
        let numbers = rows.iter().flat_map(|row| columns.iter().map(|column| numbers[*row * nodes.columns() + column]));
        let lake = |(index, number): (usize, u8)| {
            meet(&mut heights[index], ceiling[index], coverage[index], number.into());
            let level = pools.levels[usize::from(number)];
            if ceiling[index] < level && heights[index] < level { number } else { 0 }
        };
        let mut lakes: Vec<_> = numbers.enumerate().map(lake).collect();
        for &(index, number) in &channels.mouths {
            lakes[index] = lakes[index].max(number);
        }
        coverage.iter_mut().zip(&lakes).filter(|(_, lake)| **lake > 0).for_each(|(covered, _)| *covered = u8::MAX);
        lakes
    }

    fn trace(&self, channels: &Channels, coverage: &[u8], sample: &mut Sample) {
        let (land, nodes, cell) = (self.land, self.nodes, self.view.cell as f32);
        let [xs, zs] = self.places.map(|own| own.iter().map(|own| own / land.cell).collect::<Vec<_>>());
        let given = land.given.sample(&xs, &zs, catmull_rom);
        sample.wear =
            given.into_iter().zip(&sample.heights).map(|(given, height)| higher(given - height, 0.0)).collect();
        // The valley's sides go on under its floor. A bed is sediment too, so that a mask which spares one spares both.
        let buried = |(floor, &covered): (f32, &u8)| {
            if covered > 0 { 0.2 * land.relief } else { lower(0.15 * higher(floor, 0.0), 0.05 * land.relief) }
        };
        sample.sediment = self.spread(&nodes.floor, linear).into_iter().zip(coverage).map(buried).collect();
        // A stream that is shown counts in its own cells and between its banks, which may be far from its nodes.
        let of_node = |(&catchment, &inside): (&f32, &f32)| {
            let of_river = if inside > 0.0 { land.law.catchment_of_channel(inside) } else { 0.0 };
            higher(if catchment < self.view.least_catchment { catchment } else { cell * cell }, of_river)
        };
        let spread = self.spread(&nodes.catchment.iter().zip(&nodes.channel).map(of_node).collect::<Vec<_>>(), linear);
        sample.flow = spread
            .into_iter()
            .zip(&channels.catchment)
            .map(|(spread, &own)| if own > 0.0 { own } else { spread })
            .collect();
    }
}
