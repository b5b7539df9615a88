//! Makes any part of any level, and keeps what it has made in tiles.

use crate::base::Land;
use crate::nodes::{Nodes, count_of};
use heightmap_field::{Cache, Cancelled, Progress};
use heightmap_sheet::Area;
use rayon::prelude::*;

/// The side of what is kept, in nodes.
pub const TILE: i64 = 64;
/// Tiles are made together, to share their margins, up to this many a side.
const MOST_TILES: i64 = 4;

fn area_of(tiles: &Area) -> Area {
    tiles.clone().map(|range| range.start * TILE..range.end * TILE)
}

fn each(tiles: &Area) -> impl Iterator<Item = [i64; 2]> + use<> {
    let across = tiles[0].clone();
    tiles[1].clone().flat_map(move |row| across.clone().map(move |column| [column, row]))
}

/// Rectangles that cover the tiles. There is one for each run of rows that lack the same columns.
fn rectangles(missing: &[[i64; 2]]) -> Vec<Area> {
    let mut rectangles: Vec<Area> = Vec::new();
    for row in missing.chunk_by(|one, next| one[1] == next[1]) {
        let across = row[0][0]..row[row.len() - 1][0] + 1;
        match rectangles.last_mut() {
            Some([columns, rows]) if *columns == across && rows.end == row[0][1] => rows.end += 1,
            _ => rectangles.push([across, row[0][1]..row[0][1] + 1]),
        }
    }
    rectangles
}

/// Of even size, and none longer than [`MOST_TILES`].
fn pieces(tiles: &Area) -> Vec<Area> {
    let [across, down] = tiles.clone().map(|range| {
        let (length, count) = (range.end - range.start, (range.end - range.start + MOST_TILES - 1) / MOST_TILES);
        (0..count)
            .map(|piece| range.start + piece * length / count..range.start + (piece + 1) * length / count)
            .collect::<Vec<_>>()
    });
    down.iter().flat_map(|rows| across.iter().map(|columns| [columns.clone(), rows.clone()])).collect()
}

impl Land {
    /// They do not depend on what the cache holds.
    pub(crate) fn nodes(&self, level: u32, area: &Area, cache: &Cache, progress: Progress) -> Result<Nodes, Cancelled> {
        if level == 0 {
            return Ok(self.base.part(area));
        }
        let key = |[column, row]: [i64; 2]| [i64::from(level), column, row, 0, 0];
        let tiles = area.clone().map(|range| range.start.div_euclid(TILE)..(range.end - 1).div_euclid(TILE) + 1);
        let (mut nodes, mut missing) = (Nodes::new(area), Vec::new());
        for tile in each(&tiles) {
            match cache.get::<Nodes>(key(tile)) {
                Some(kept) => nodes.paste(&kept),
                None => missing.push(tile),
            }
        }
        let own = self.level(level);
        for tiles in rectangles(&missing) {
            let parents = self.nodes(level - 1, &own.parents_of(&area_of(&tiles)), cache, progress)?;
            let nodes = std::sync::Mutex::new(&mut nodes);
            pieces(&tiles).into_par_iter().try_for_each(|tiles| {
                progress.check()?;
                let made = own.refine(parents.part(&own.parents_of(&area_of(&tiles))), &self.pools);
                for tile in each(&tiles) {
                    let area = area_of(&tile.map(|own| own..own + 1));
                    let kept =
                        cache.get_or_make(key(tile), || Ok((made.part(&area), count_of(&area) * Nodes::BYTES_EACH)))?;
                    nodes.lock().unwrap_or_else(std::sync::PoisonError::into_inner).paste(&kept);
                }
                Ok(())
            })?;
        }
        Ok(nodes)
    }
}
