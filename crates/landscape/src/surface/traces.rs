//! What masks can read of a block.

use super::block::{Block, Cells, linear};
use super::channels::Channels;
use super::streams::Stream;
use heightmap_field::{Sample, higher, lower};
use heightmap_sheet::catmull_rom;

impl Block<'_> {
    /// `streams` are all that are drawn.
    pub fn traces<'a>(&self, streams: impl Iterator<Item = &'a Stream>, channels: &Channels, cells: &Cells) -> Sample {
        let (land, nodes, cell) = (self.land, self.nodes, self.view.lattice.cell as f32);
        let [xs, zs] = self.places.each_ref().map(|own| own.all.iter().map(|own| own / land.cell).collect::<Vec<_>>());
        let given = land.given.sample(&xs, &zs, catmull_rom);
        let wear = given.into_iter().zip(&cells.heights).map(|(given, height)| higher(given - height, 0.0));
        // The valley's sides go on under its floor. A bed is sediment too, so that a mask which spares one spares both.
        let buried = |(floor, &covered): (f32, &u8)| {
            if covered > 0 { 0.2 * land.relief } else { lower(0.15 * higher(floor, 0.0), 0.05 * land.relief) }
        };
        let sediment = self.spread(&nodes.floor, linear).into_iter().zip(&cells.coverage).map(buried);
        // A stream that is shown counts between its banks, which may be far from its nodes.
        let of_node = |&catchment: &f32| if catchment < self.view.least_catchment { catchment } else { cell * cell };
        let mut flow = self.spread(&nodes.catchment.iter().map(of_node).collect::<Vec<_>>(), linear);
        for near in channels.cells.iter().filter(|near| cells.coverage[near.index] > 0) {
            let drawn = if near.inside > 0.0 || near.own.is_none() { near.nearest.catchment } else { 0.0 };
            flow[near.index] = higher(drawn, near.own.map_or(0.0, |own| own.catchment));
        }
        Sample {
            wear: self.asked(&wear.collect::<Vec<_>>()),
            sediment: self.asked(&sediment.collect::<Vec<_>>()),
            flow: self.asked(&flow),
            bare_rock: self.asked(&cells.bare_rock),
            water_distance: self.asked(&self.distances(streams, channels, cells)),
            ..Sample::default()
        }
    }

    /// To fresh water. They are measured from the nodes, but from the cells themselves on a river's banks.
    fn distances<'a>(&self, streams: impl Iterator<Item = &'a Stream>, channels: &Channels, cells: &Cells) -> Vec<f32> {
        let (nodes, lattice, sight) = (self.nodes, self.view.lattice, self.view.sight);
        let far = sight + 1.5 * lattice.cell as f32;
        let mut lines: Vec<_> = streams.map(|own| ([own.curve[0], own.curve[2]], own.half_widths[0])).collect();
        let numbers = self.land.pools.numbers_over(&nodes.area, lattice.level);
        let is_lake = |index: usize| {
            numbers[index] > 0 && nodes.ceiling[index] < self.land.pools.levels[usize::from(numbers[index])]
        };
        for index in nodes.streams(|_, _| true).into_iter().filter(|&index| is_lake(index)) {
            if !(0..4).all(|way| is_lake(nodes.toward(index, way))) {
                lines.push((
                    [nodes.cell_of(index).map(|own| lattice.place_of(own as f64)); 2],
                    0.5 * lattice.cell as f32,
                ));
            }
        }
        let own = |(index, distance): (usize, f32)| {
            let on_bank =
                channels.at(index).map_or(distance, |near| distance + near.pull * lower(-near.inside - distance, 0.0));
            match higher(on_bank, 0.0) {
                _ if cells.coverage[index] > 0 => 0.0,
                distance if distance > sight => f32::MAX,
                distance => distance,
            }
        };
        let mut distances = self.distances_to(lines.into_iter(), far);
        // A delta may stand far out in a lake.
        (0..nodes.count())
            .filter(|&index| is_lake(index))
            .for_each(|index| distances[index] = lower(distances[index], 0.0));
        self.spread(&distances, linear).into_iter().enumerate().map(own).collect()
    }
}
