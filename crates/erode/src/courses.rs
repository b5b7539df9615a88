//! The rivers, as smooth lines that wind over their floodplains, with beds that only descend.

use crate::bedrock::Bedrock;
use crate::estuaries::ways_to_open_sea;
use crate::floors;
use crate::meanders::{smooth, wind};
use crate::rules::Stream;
use crate::station::Station;
use heightmap_field::{Cancelled, Progress, distance, higher, lower};
use heightmap_noise::mix_seed;
use heightmap_sheet::{Sheet, b_spline, catmull_rom};
use std::collections::HashMap;

const POINTS_A_CELL: usize = 4;
const LEAST_CELLS: usize = 2;

/// `map_cells` is the number of the base grid's cells that are not margin.
pub fn draw(
    bedrock: &Bedrock,
    floors: &Sheet,
    map_cells: usize,
    progress: Progress,
) -> Result<Vec<Station>, Cancelled> {
    let (drainage, rock) = (&bedrock.drainage, bedrock.rock.values());
    let least = ((bedrock.rules.min_catchment * map_cells as f64) as u32).max(8);
    let is_river = |&cell: &usize| drainage.catchments[cell] >= least && rock[cell] > bedrock.rules.sea_level;
    // Where rivers meet, the largest goes on.
    let mut main_source_of = vec![None::<u32>; rock.len()];
    for cell in drainage.upstream().filter(is_river) {
        if let Some(receiver) = drainage.receiver(cell).filter(is_river) {
            let main = main_source_of[receiver].get_or_insert(cell as u32);
            *main = if drainage.catchments[cell] > drainage.catchments[*main as usize] { cell as u32 } else { *main };
        }
    }

    let ways_to_sea = ways_to_open_sea(bedrock, floors, progress)?;
    let mut network = Network { bedrock, floors, least, ways_to_sea, stations: Vec::new(), near: HashMap::new() };
    // Going upstream, a river is drawn before those that join it.
    for last in drainage.upstream().filter(is_river) {
        progress.check()?;
        let mouth = drainage.receiver(last);
        if mouth.is_none_or(|mouth| main_source_of[mouth] != Some(last as u32)) {
            let upwards = std::iter::successors(Some(last), |&cell| main_source_of[cell].map(|source| source as usize));
            let mut cells: Vec<_> = mouth.into_iter().chain(upwards).collect();
            cells.reverse();
            if cells.len() >= LEAST_CELLS {
                network.add(cells, mouth.is_some_and(|mouth| is_river(&mouth)));
            }
        }
    }
    Ok(network.stations)
}

struct Network<'a> {
    bedrock: &'a Bedrock,
    floors: &'a Sheet,
    least: u32,
    ways_to_sea: Vec<Option<u32>>,
    stations: Vec<Station>,
    /// The indices of the stations in each cell. It is only looked up, so its order cannot show.
    near: HashMap<usize, Vec<u32>>,
}

impl Network<'_> {
    /// `cells` lead from the source to the mouth.
    fn add(&mut self, mut cells: Vec<usize>, is_tributary: bool) {
        let (rock, sea_level) = (&self.bedrock.rock, self.bedrock.rules.sea_level);
        let own_cells = cells.len() - 1;
        let is_coastal = rock.values()[cells[cells.len() - 1]] <= sea_level;
        if is_coastal {
            let seaward =
                std::iter::successors(self.ways_to_sea[cells[own_cells]], |&cell| self.ways_to_sea[cell as usize]);
            cells.extend(seaward.map(|cell| cell as usize));
        }
        let point = |index: usize| {
            let (from, share) = (index / POINTS_A_CELL, (index % POINTS_A_CELL) as f64 / POINTS_A_CELL as f64);
            let ends = [from, (from + 1).min(cells.len() - 1)].map(|end| rock.place(cells[end]));
            self.station(
                [0, 1].map(|axis| ends[0][axis] + (ends[1][axis] - ends[0][axis]) * share),
                cells[from.min(own_cells - 1)],
            )
        };
        let mut line: Vec<_> = (0..=(cells.len() - 1) * POINTS_A_CELL).map(point).collect();
        wind(
            &mut line,
            self.bedrock,
            self.floors,
            mix_seed(self.bedrock.rules.seed_of(Stream::Meanders), cells[0] as u64),
        );
        let joined = is_tributary.then(|| self.join(&mut line)).flatten();
        self.lay_bed(&mut line, joined, is_coastal);

        let mut next = joined;
        for station in line.into_iter().rev() {
            let (index, cell) = (self.stations.len() as u32, self.bedrock.rock.index_at(station.place));
            self.stations.push(Station { next: next.replace(index), ..station });
            self.near.entry(cell).or_default().push(index);
        }
    }

    fn station(&self, place: [f64; 2], cell: usize) -> Station {
        let catchment = f64::from(self.bedrock.drainage.catchments[cell]);
        // It starts from a point.
        let grown = (1.05 - f64::from(self.least) / catchment).min(1.0).sqrt();
        let half_width = (0.5 * self.bedrock.rules.width_factor * catchment.sqrt() * grown) as f32;
        let side_slope = self.bedrock.slopes.values()[cell];
        let depth = 0.06 * side_slope * (half_width * self.bedrock.step).sqrt();
        Station { place, bed: 0.0, depth, half_width, side_slope: 1.2 * side_slope, next: None }
    }

    /// Ends a line where it first touches a river, or else leads it to the nearest. Gives the station that it flows into.
    fn join(&self, line: &mut Vec<Station>) -> Option<u32> {
        let gap = |station: &Station, index: u32| distance(station.place, self.stations[index as usize].place);
        let nearest = |station: &Station, among: &mut dyn Iterator<Item = u32>| {
            among.min_by(|&a, &b| gap(station, a).total_cmp(&gap(station, b)))
        };
        for index in 0..line.len() {
            let (own, cell) = (&line[index], self.bedrock.rock.index_at(line[index].place));
            let mut near = self
                .bedrock
                .rock
                .field
                .neighbours(cell)
                .chain([cell])
                .flat_map(|cell| self.near.get(&cell).into_iter().flatten().copied());
            if let Some(other) = nearest(own, &mut near)
                .filter(|&other| gap(own, other) < 0.6 + f64::from(self.stations[other as usize].half_width))
            {
                line.truncate(index + 1);
                return Some(other);
            }
        }
        let last = line[line.len() - 1];
        let other = nearest(&last, &mut (0..self.stations.len() as u32))?;
        let (goal, count) = (self.stations[other as usize].place, (gap(&last, other) * POINTS_A_CELL as f64) as usize);
        let place = |step: usize| {
            [0, 1].map(|axis| last.place[axis] + (goal[axis] - last.place[axis]) * step as f64 / count as f64)
        };
        line.extend((1..count).map(|step| Station { place: place(step), ..last }));
        Some(other)
    }

    fn lay_bed(&self, line: &mut [Station], joined: Option<u32>, is_coastal: bool) {
        let (sea_level, mut level) = (self.bedrock.rules.sea_level, f32::MAX);
        let shore = sea_level + 0.2 * self.bedrock.berm;
        let mut beds = Vec::with_capacity(line.len());
        for station in line.iter() {
            let (floor, rock) =
                (self.floors.at(station.place, b_spline), self.bedrock.rock.at(station.place, catmull_rom));
            // The finer levels will deepen a gully a little.
            let rock = rock - lower(0.12 * station.side_slope, 0.5 * (rock - sea_level).abs());
            let ground =
                floors::ground(rock, floor, self.bedrock.slopes.at(station.place, b_spline), 0.0, &self.bedrock.rules);
            level = lower(
                level,
                if ground > sea_level { higher(ground - station.depth, shore) } else { ground - station.depth },
            );
            beds.push([f64::from(level), f64::from(station.half_width)]);
        }
        smooth(&mut beds, 8, |_| 1.0);
        let mut below = joined.map_or(f32::MIN, |other| self.stations[other as usize].bed);
        if let (true, Some([bed, _])) = (is_coastal, beds.last_mut()) {
            *bed = bed.min((sea_level - self.bedrock.berm).next_down().into());
        }
        for (station, [bed, half_width]) in line.iter_mut().zip(beds).rev() {
            below = higher(below, bed as f32);
            (station.bed, station.half_width) = (below, half_width as f32);
        }
    }
}
