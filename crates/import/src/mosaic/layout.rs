//! Puts tiles on one grid. Nothing is reprojected or resampled, so they must have been cut from one.

use super::{Remark, Tile};
use crate::Header;
use crate::place::{Placement, Projection};

/// In cells. Files round their corners and their cell sizes.
const MOST_MISFIT: f64 = 0.1;
const MOST_CELLS_APART: f64 = 1e9;

/// Sets each tile's first cell, and gives the columns and rows of all together.
pub fn arrange(tiles: &mut [Tile]) -> Result<[usize; 2], Remark> {
    let first = match &*tiles {
        [] => return Err(Remark { name: None, text: "it has no file".into() }),
        [only] => return Ok(only.header.size),
        [first, ..] => first,
    };
    let mut placements = tiles.iter().map(|tile| placement(tile, first)).collect::<Result<Vec<_>, _>>()?;
    if let Some(system) = first.header.system.as_ref().filter(|system| system.projection == Projection::Angles) {
        join_across_date_line(tiles, &mut placements, 360.0 / system.unit.unwrap_or(1.0));
    }
    let offset = |(tile, own): (&Tile, &Placement)| {
        offset(own, tile.header.size, &placements[0])
            .map_err(|clash| tile.remark(format!("{clash} {:?}; resample the tiles onto one grid", first.name)))
    };
    let offsets = tiles.iter().zip(&placements).map(offset).collect::<Result<Vec<_>, _>>()?;
    let least = [0, 1].map(|axis| offsets.iter().map(|offset| offset[axis]).fold(0.0, f64::min));
    for (tile, offset) in tiles.iter_mut().zip(offsets) {
        tile.first = [0, 1].map(|axis| (offset[axis] - least[axis]) as usize);
    }
    Ok([0, 1].map(|axis| tiles.iter().map(|tile| tile.first[axis] + tile.header.size[axis]).max().unwrap_or_default()))
}

pub fn have_one_system(own: &Header, other: &Header) -> bool {
    own.system.as_ref().zip(other.system.as_ref()).is_some_and(|(own, other)| own.matches(other))
}

fn placement(tile: &Tile, first: &Tile) -> Result<Placement, Remark> {
    let Some(placement) = tile.header.placement.filter(|_| tile.header.tells_place) else {
        let advice = "a tile needs geographic tags, a world file, a corner, or a name like N46E007.hgt";
        return Err(tile.remark(format!("it does not tell where it lies, so it cannot be joined; {advice}")));
    };
    if !have_one_system(&tile.header, &first.header) {
        return Err(tile.remark(format!("its coordinate system is not that of {:?}; reproject it", first.name)));
    }
    if tile.header.holds_real_heights() != first.header.holds_real_heights() {
        return Err(tile.remark(format!("of it and {:?}, only one holds real heights; set units", first.name)));
    }
    Ok(placement)
}

/// Moves the western tiles on by a `turn`, if the map is then narrower.
fn join_across_date_line(tiles: &[Tile], placements: &mut [Placement], turn: f64) {
    let middle = |(tile, own): (&Tile, &Placement)| own.point(tile.header.size.map(|count| count as f64 / 2.0))[0];
    let middles: Vec<f64> = tiles.iter().zip(&*placements).map(middle).collect();
    let width = |turn: f64| {
        let moved = middles.iter().map(|&x| if x < 0.0 { x + turn } else { x });
        moved.clone().fold(f64::MIN, f64::max) - moved.fold(f64::MAX, f64::min)
    };
    if width(turn) < width(0.0) - turn / 1e3 {
        placements.iter_mut().zip(&middles).filter(|(_, x)| **x < 0.0).for_each(|(own, _)| own.corner[0] += turn);
    }
}

/// The whole columns and rows from the corner of `grid` to that of `own`.
fn offset(own: &Placement, size: [usize; 2], grid: &Placement) -> Result<[f64; 2], &'static str> {
    let (corner, [width, height]) = (grid.cell_at(own.corner), size.map(|count| count as f64));
    let is_near = |cell: [f64; 2], other: [f64; 2]| (0..2).all(|axis| (cell[axis] - other[axis]).abs() <= MOST_MISFIT);
    let fits = |[x, y]: [f64; 2]| is_near(grid.cell_at(own.point([x, y])), [corner[0] + x, corner[1] + y]);
    if !fits([width, 0.0]) || !fits([0.0, height]) {
        return Err("its cells have another size or direction than those of");
    }
    let whole = corner.map(libm::round);
    if !is_near(corner, whole) || whole.iter().any(|cells| cells.abs() > MOST_CELLS_APART) {
        return Err("its cells do not line up with those of");
    }
    Ok(whole)
}
