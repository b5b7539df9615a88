//! Unreal's landscape import. It works in centimetres, and at a Z scale of 100 spreads 16 bits over 512 m about the
//! landscape's location.

use super::{Exported, nearest};
use serde_json::{Value, json};

pub const SIZES: [usize; 7] = [127, 253, 505, 1009, 2017, 4033, 8129];

impl Exported<'_> {
    pub fn for_unreal(&self) -> Value {
        let (grid, range, cells @ [columns, rows]) = (self.grid, self.range, [self.grid.columns(), self.grid.rows()]);
        let odd_size = cells.into_iter().find(|count| !SIZES.contains(count));
        let overlaps =
            !self.tiles.is_empty() && self.tiles.iter().all(|tiles| tiles.overlap && columns.max(rows) > tiles.size());
        let problems = [
            odd_size.map(|count| {
                format!(
                    "{count} cells is no recommended size, so the map may be padded or cut; {} would fit",
                    nearest(&SIZES, count)
                )
            }),
            (self.r16.is_some() && columns != rows)
                .then(|| format!("a .r16 must be square, and the map has {columns}×{rows} cells; export png16")),
            self.r16.map(|_| {
                "it takes a NAME.json beside NAME.r16 for the sidecar, so a job file of that name fails the import; \
                 replace that with sidecar, or export png16 or unreal".into()
            }),
            (self.r16.is_some_and(|r16| r16.flip_y) || self.tiles.iter().any(|tiles| tiles.flip_y)).then(|| {
                "the rows are flipped, as for Unity, so masks will miss the ground; set flip_y to false, or export unreal".into()
            }),
            self.has_splat.then(|| "it takes no RGBA splat, but an 8-bit grey PNG for each layer; export unreal".into()),
            overlaps.then(|| {
                "it lays equal tiles side by side, and these share their borders; set overlap to false".into()
            }),
        ];
        json!({
            "size_is_recommended": odd_size.is_none(),
            "scale": { "x": grid.x.spacing() * 100.0, "y": grid.z.spacing() * 100.0, "z": f64::from(range.span()) * 100.0 / 512.0 },
            "location_z": (f64::from(range.min) + f64::from(range.max)) * 50.0,
            "sidecar": { "width": columns, "height": rows, "bpp": 16 },
            "problems": self.problems(problems),
        })
    }
}
