//! Tiles, and the files beside them that tell their places.

mod support;

use heightmap_field::HeightRange;
use heightmap_import::{Cut, Folder, Input, Mosaic, Options, Remark, Request};
use proptest::prelude::*;
use proptest::sample::Index;
use std::io::Cursor;
use support::{changes, files_in, ground, mutate, seeded};

/// The quarters of 20×18 cells, in reading order. Each tells its place in another way, and `c` masks the corner.
const TILES: [&str; 4] = ["a.png", "b.asc", "c.tif", "d.bmp"];

#[derive(Clone)]
struct Files(Vec<(String, Vec<u8>)>);

impl Folder for Files {
    fn has(&self, name: &str) -> bool {
        self.open(name).is_ok()
    }

    fn open(&self, name: &str) -> Result<Box<dyn Input + '_>, String> {
        let (_, bytes) = self.0.iter().find(|(own, _)| own == name).ok_or("there is no such file")?;
        Ok(Box::new(Cursor::new(bytes)))
    }
}

impl Files {
    fn sound() -> Self {
        Self(files_in("tiles"))
    }

    fn with(mut self, name: &str, text: &str) -> Self {
        self.0.insert(0, (name.into(), text.into()));
        self
    }

    fn join(&self, names: &[&str], cut: &Cut) -> Result<Mosaic, Remark> {
        let (names, mut options) = (names.iter().map(|&name| name.into()).collect::<Vec<_>>(), Options::default());
        options.unit = Some(1.0);
        Mosaic::read(self, &names, &Request::default(), &options, cut)
    }

    /// A hole is −1.
    fn heights(&self, mosaic: &Mosaic) -> Result<Vec<f32>, Remark> {
        let (found, _) = mosaic.heights(self, HeightRange::new(0.0, 255.0))?;
        Ok(found.heights.into_iter().map(|height| if height.is_nan() { -1.0 } else { height }).collect())
    }
}

#[test]
fn tiles_are_joined_in_any_order_and_then_flipped_and_cropped() {
    let (files, mut names) = (Files::sound(), TILES);
    for flips in [[false, false], [true, false], [false, true], [true, true]] {
        names.rotate_left(1);
        for [columns, rows] in [[0..20, 0..18], [7..19, 8..11], [12..13, 0..3]] {
            let mosaic = files.join(&names, &Cut { flips, crop: Some([columns.clone(), rows.clone()]) }).unwrap();
            let at = |x: usize, y: usize| match [if flips[0] { 19 - x } else { x }, if flips[1] { 17 - y } else { y }] {
                [0, 17] => -1.0,
                [column, row] => ground(column, row),
            };
            let expected: Vec<f32> = rows.flat_map(|y| columns.clone().map(move |x| at(x, y))).collect();
            assert_eq!((files.heights(&mosaic).unwrap(), mosaic.cell_size()), (expected, Some([30.0; 2])));
        }
    }
}

#[test]
fn a_missing_tile_is_a_hole_and_a_later_one_lies_on_top() {
    let patch = "ncols 2 nrows 1 xllcorner 500000 yllcorner 3999970 cellsize 30 200 -9999";
    let files = Files::sound().with("e.asc", patch).with("e.prj", "EPSG:32611");
    let heights = files.heights(&files.join(&["a.png", "d.bmp", "e.asc"], &Cut::default()).unwrap()).unwrap();
    assert_eq!([0, 1, 10, 359].map(|cell| heights[cell]), [200.0, ground(1, 0), -1.0, ground(19, 17)]);
}

#[test]
fn tiles_meet_across_the_date_line() {
    let tile = |west: i32, height: u8| {
        format!("ncols 2 nrows 1 xllcorner {west} yllcorner -17 cellsize 0.5 {height} {height}")
    };
    let files = Files(Vec::new()).with("west.asc", &tile(179, 1)).with("east.asc", &tile(-180, 2));
    let mosaic = files.join(&["east.asc", "west.asc"], &Cut::default()).unwrap();
    assert_eq!(files.heights(&mosaic).unwrap(), [1.0, 1.0, 2.0, 2.0]);
}

#[test]
fn tiles_that_are_not_of_one_grid_are_refused() {
    for (name, text, says) in [
        ("a.pgw", "", "does not tell where it lies"),
        ("a.pgw", "20 0 0 -20 500010 3999990", "another size"),
        ("a.pgw", "30 0 0 30 500015 3999985", "or direction"),
        ("a.pgw", "30 0 0 -30 500000 3999985", "do not line up"),
        ("a.pgw", "30 0 0 -30 9500015 3999985", "take a smaller part"),
        ("a.prj", "EPSG:32612", "coordinate system"),
    ] {
        let refusal = Files::sound().with(name, text).join(&["b.asc", "a.png"], &Cut::default()).unwrap_err();
        assert!(refusal.text.contains(says), "{refusal:?}");
    }
    for (crop, says) in
        [([5..21, 0..1], "needs 21×1 cells, but there are 20×18"), ([10..20, 0..9], "between the tiles")]
    {
        let refusal =
            Files::sound().join(&["a.png", "d.bmp"], &Cut { crop: Some(crop), ..Cut::default() }).unwrap_err();
        assert!(refusal.text.contains(says), "{refusal:?}");
    }
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn a_mutated_file_among_tiles_is_refused_or_gives_a_map(file: Index, changes in changes(), is_alone: bool) {
        static FILES: std::sync::LazyLock<Files> = std::sync::LazyLock::new(Files::sound);
        let mut files = FILES.clone();
        let (name, bytes) = file.get_mut(&mut files.0);
        mutate(bytes, changes);
        let names: Vec<&str> = TILES.into_iter().filter(|tile| !is_alone || tile[..1] == name[..1]).collect();
        if let Ok(mosaic) = files.join(&names, &Cut::default())
            && mosaic.bytes_to_read() < 1 << 22
            && let Ok(heights) = files.heights(&mosaic)
        {
            prop_assert_eq!(heights.len(), mosaic.size()[0] * mosaic.size()[1]);
            prop_assert!(mosaic.cell_size().into_iter().flatten().all(|metres| metres.is_finite() && metres > 0.0));
        }
    }
}
