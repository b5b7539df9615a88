//! Unity's Import Raw. Its z runs north, against ours, and a terrain's position is its south-west corner.

use super::{Exported, nearest, rounded};
use crate::output::exports::raw::Region;
use crate::output::exports::tiles::{Tile, TileFormat};
use heightmap_field::Grid;
use serde_json::{Value, json};

pub const RESOLUTIONS: [usize; 8] = [33, 65, 129, 257, 513, 1025, 2049, 4097];
pub const MOST_LENGTH: f64 = 100_000.0;
pub const MOST_HEIGHT: f32 = 10_000.0;
pub const HEIGHT_STEPS: u16 = 32_766;

impl Exported<'_> {
    /// It describes the `r16`, if there is one, or else one of the tiles.
    pub fn for_unity(&self) -> Value {
        let best = self.tiles.iter().max_by_key(|tiles| (tiles.overlap, tiles.format == TileFormat::R16));
        let tiles = best.map(|tiles| tiles.all(self.grid)).unwrap_or_default();
        let flip_y = self.r16.is_some_and(|r16| r16.flip_y);
        let whole = Region { columns: 0..self.grid.columns(), rows: 0..self.grid.rows(), flip_y };
        let own = tiles.first().filter(|_| self.r16.is_none()).map_or(&whole, |tile| &tile.region);

        let mut problems =
            Vec::from(self.problems_with(own, if own.size() == whole.size() { "the map" } else { "a tile" }));
        if let Some(best) = best.filter(|_| tiles.len() > 1) {
            let gaps = best.size() - 1;
            let [width, height] = whole.size().map(|count| ((count - 1 + gaps / 2) / gaps).max(1) * gaps + 1);
            let is_even = tiles.iter().all(|tile| tile.region.size() == [best.size(); 2]);
            problems.extend([
                (!best.overlap)
                    .then(|| "its terrains meet only if tiles share their borders; set overlap to true".into()),
                (!is_even).then(|| {
                    format!("the last tiles are smaller than the others; a map of {width}×{height} has none such")
                }),
                (best.format != TileFormat::R16)
                    .then(|| "Import Raw reads no PNG; set the format of tiles to r16".into()),
            ]);
        }
        problems.push(self.has_splat.then(|| {
            let [columns, rows] = whole.size();
            let fits = columns == rows && columns.is_power_of_two();
            let size = if fits {
                "are a package of their own".into()
            } else {
                format!("take only a square power of two, not {columns}×{rows}")
            };
            format!("it has no importer for splats, and the Terrain Tools {size}; export unity")
        }));
        let mut unity = json!({ "size_is_supported": is_supported(own), "depth": "Bit 16", "byte_order": "Windows" });
        for (key, value) in self.terrain(own) {
            unity[key] = value;
        }
        unity["position_y"] = self.range.min.into();
        unity["height_step"] = (f64::from(self.range.span()) / f64::from(HEIGHT_STEPS)).into();
        unity["problems"] = self.problems(problems).into();
        if !tiles.is_empty() {
            let entry = |Tile { suffix, region }: &Tile| {
                Value::from_iter([("suffix", json!(suffix))].into_iter().chain(self.terrain(region)))
            };
            unity["tiles"] = tiles.iter().map(entry).collect();
        }
        unity
    }

    fn terrain(&self, region: &Region) -> [(&'static str, Value); 4] {
        let (Grid { x, z }, [across, down]) = (self.grid, self.extent(region));
        let south = z.position((region.rows.end - 1) as f64);
        [
            ("resolution", region.columns.len().into()),
            ("flip_vertically", (!region.flip_y).into()),
            ("terrain_size", json!({ "x": across, "y": self.range.span(), "z": down })),
            (
                "position",
                json!({ "x": x.position(region.columns.start as f64), "y": self.range.min, "z": 0.0 - south }),
            ),
        ]
    }

    fn extent(&self, region: &Region) -> [f64; 2] {
        [(self.grid.x, region.columns.len()), (self.grid.z, region.rows.len())].map(|(axis, count)| {
            if count == axis.cell_count { axis.extent() } else { axis.spacing() * (count - 1) as f64 }
        })
    }

    fn problems_with(&self, region: &Region, what: &str) -> [Option<String>; 3] {
        let ([columns, rows], [across, down], span) = (region.size(), self.extent(region), self.range.span());
        let fitting = nearest(&RESOLUTIONS, columns.max(rows));
        [
            (!is_supported(region)).then(|| format!("a terrain is a square of 2^n + 1 cells, up to 4097, and {what} has {columns}×{rows}; {fitting} would fit, or tiles of that size")),
            (across.max(down) > MOST_LENGTH).then(|| format!("a terrain is at most {MOST_LENGTH} long, and {what} is {}; use smaller tiles, or a smaller world.size", rounded(across.max(down)))),
            (span > MOST_HEIGHT).then(|| format!("a terrain is at most {MOST_HEIGHT} high, and the heights span {span}; narrow them with remap or normalize")),
        ]
    }
}

fn is_supported(region: &Region) -> bool {
    region.columns.len() == region.rows.len() && RESOLUTIONS.contains(&region.columns.len())
}
