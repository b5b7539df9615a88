//! Which cells of a map a river passes through.
//!
//! Wherever a river crosses a row or a column, it passes the nearest cell. A cell takes the height of its lowest pass,
//! and drains to where that one goes next. So no river climbs, and a window needs to know nothing of the rest.

use crate::station::Station;
use heightmap_field::higher;
use heightmap_water::{Mouth, River};
use std::collections::BTreeMap;
use std::ops::Range;

#[derive(Clone, Copy, Debug)]
pub struct Pass {
    /// The map's column and row.
    pub cell: [i64; 2],
    pub bed: f32,
}

/// In order, from one station to the next. `cell_size` is that of the map's cells.
pub fn passes(stations: &[Station], index: usize, cell_size: [f64; 2]) -> Vec<Pass> {
    let in_cells = |station: &Station| [0, 1].map(|axis| station.place[axis] / cell_size[axis]);
    let (own, from) = (&stations[index], in_cells(&stations[index]));
    let Some(next) = own.next.map(|next| &stations[next as usize]) else {
        return vec![Pass { cell: from.map(|position| libm::round(position) as i64), bed: own.bed }];
    };
    let to = in_cells(next);
    let crossings = |axis: usize| {
        let lines = from[axis].min(to[axis]).ceil() as i64..from[axis].max(to[axis]).ceil() as i64;
        lines.map(move |line| (line as f64 - from[axis]) / (to[axis] - from[axis]))
    };
    let mut shares: Vec<_> = crossings(0).chain(crossings(1)).collect();
    shares.sort_by(f64::total_cmp);
    let pass = |share: f64| Pass {
        cell: [0, 1].map(|axis| libm::round(from[axis] + (to[axis] - from[axis]) * share) as i64),
        bed: higher(own.bed + (next.bed - own.bed) * share as f32, next.bed),
    };
    shares.into_iter().map(pass).collect()
}

/// The lowest pass through a cell.
#[derive(Clone, Copy)]
struct Link {
    bed: f32,
    /// It falls downstream, and decides between beds of one height.
    rank: (usize, usize),
    next: Option<[i64; 2]>,
    width: f64,
}

/// The rivers in a window of the map, with widths in cells of the base grid.
pub fn rivers(stations: &[Station], cell_size: [f64; 2], window: &[Range<i64>; 2], sea_level: f32) -> Vec<River> {
    let index_of = |[column, row]: [i64; 2]| {
        let index = (row - window[1].start) * (window[0].end - window[0].start) + column - window[0].start;
        (window[0].contains(&column) && window[1].contains(&row)).then_some(index as u32)
    };
    let onward = |index: &usize| stations[*index].next.map(|next| next as usize);
    let is_near = |&index: &usize| {
        let ends = [index, onward(&index).unwrap_or(index)].map(|end| stations[end].place);
        (0..2).all(|axis| {
            let [a, b] = ends.map(|end| end[axis] / cell_size[axis]);
            a.max(b) > window[axis].start as f64 - 1.0 && a.min(b) < window[axis].end as f64
        })
    };
    let mut links = BTreeMap::<u32, Link>::new();
    for index in (0..stations.len()).filter(is_near) {
        let own = passes(stations, index, cell_size);
        let mut later = std::iter::successors(onward(&index), onward).take_while(|_| !own.is_empty());
        let mut next = later.find_map(|later| Some(passes(stations, later, cell_size).first()?.cell));
        for (rank, pass) in own.iter().rev().enumerate() {
            let link = Link {
                bed: pass.bed,
                rank: (index, rank),
                next: next.replace(pass.cell),
                width: 2.0 * f64::from(stations[index].half_width),
            };
            if let Some(cell) = index_of(pass.cell) {
                let known = links.entry(cell).or_insert(link);
                *known = if (link.bed, link.rank) < (known.bed, known.rank) { link } else { *known };
            }
        }
    }
    // Two that would cross on the diagonals of a square join instead.
    let columns = window[0].end - window[0].start;
    let diagonals: Vec<_> = links.iter().filter_map(|(&cell, link)| Some((cell, link.next?))).collect();
    for (cell, end) in diagonals {
        let own = [window[0].start + i64::from(cell) % columns, window[1].start + i64::from(cell) / columns];
        let link = |cell: [i64; 2]| links.get(&index_of(cell)?);
        let sides = [[own[0], end[1]], [end[0], own[1]]];
        let crossed = (0..2).find(|&side| {
            !sides.contains(&own) && link(sides[1 - side]).is_some_and(|other| other.next == Some(sides[side]))
        });
        let key = |cell: [i64; 2]| link(cell).map(|link| (link.bed, link.rank));
        if let Some(side) = crossed.filter(|&side| key(sides[side]).is_some() && key(sides[side]) < key(end)) {
            links.entry(cell).and_modify(|link| link.next = Some(sides[side]));
        }
    }

    let next_of = |cell: u32| index_of(links.get(&cell).filter(|link| link.bed > sea_level)?.next?);
    let mut main_source_of = BTreeMap::<u32, u32>::new();
    for (&cell, link) in &links {
        if let Some(next) = next_of(cell) {
            let main = main_source_of.entry(next).or_insert(cell);
            *main = if link.width > links[main].width { cell } else { *main };
        }
    }
    let follow = |&source: &u32| {
        let (mut cells, mut widths) = (vec![source], vec![links[&source].width]);
        let mouth = loop {
            let (cell, width) = (cells[cells.len() - 1], widths[widths.len() - 1]);
            let Some((next, link)) = next_of(cell).and_then(|next| Some((next, links.get(&next)?))) else {
                break Mouth::Border;
            };
            let mouth = if link.bed <= sea_level {
                Some(Mouth::Sea)
            } else {
                (main_source_of[&next] != cell).then_some(Mouth::River)
            };
            cells.push(next);
            widths.push(if mouth.is_some() { width } else { width.max(link.width) });
            if let Some(mouth) = mouth {
                break mouth;
            }
        };
        River { cells, widths, mouth }
    };
    links
        .keys()
        .filter(|cell| !main_source_of.contains_key(cell))
        .map(follow)
        .filter(|river| river.cells.len() > 1)
        .collect()
}
