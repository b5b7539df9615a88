//! One map from a file or from several tiles, or a part of that.

mod layout;

use crate::header::check_size;
use crate::place::Placement;
use crate::{Folder, Header, Heights, Options, Request};
use heightmap_field::HeightRange;
use std::fmt;
use std::ops::Range;

/// Which part is taken, and which way round.
#[derive(Clone, Debug, Default)]
pub struct Cut {
    /// Whether the columns, and the rows, are reversed.
    pub flips: [bool; 2],
    /// The columns and rows, after that. By default all.
    pub crop: Option<[Range<usize>; 2]>,
}

/// An error or a doubt.
#[derive(Clone, Debug)]
pub struct Remark {
    /// The file that it is about. `None` if it is about the part that is taken.
    pub name: Option<String>,
    /// A phrase about "it".
    pub text: String,
}

/// Files whose headers have been read, each in its place. Its text describes it in a line.
#[derive(Clone, Debug)]
pub struct Mosaic {
    /// At least one.
    tiles: Vec<Tile>,
    /// Of all the tiles together.
    whole_size: [usize; 2],
    /// The columns and rows that are taken, before they are reversed.
    part: [Range<usize>; 2],
    flips: [bool; 2],
}

#[derive(Clone, Debug)]
struct Tile {
    name: String,
    header: Header,
    /// The column and row of its first cell.
    first: [usize; 2],
}

impl Tile {
    fn remark(&self, text: impl Into<String>) -> Remark {
        Remark { name: Some(self.name.clone()), text: text.into() }
    }

    fn overlap(&self, part: &[Range<usize>; 2]) -> [Range<usize>; 2] {
        [0, 1].map(|axis| {
            let first = self.first[axis];
            first.max(part[axis].start)..(first + self.header.size[axis]).min(part[axis].end)
        })
    }
}

impl Mosaic {
    /// Reads the headers of the files `names`, and the files beside them that tell their places.
    ///
    /// # Errors
    /// As [`Header::read`]; if the tiles are not on one grid; if the part is off the map or past the limits.
    pub fn read(
        folder: &dyn Folder,
        names: &[String],
        request: &Request,
        options: &Options,
        cut: &Cut,
    ) -> Result<Self, Remark> {
        let tile = |name: &String| {
            let header =
                folder.open(name).and_then(|mut file| Header::read_among(folder, &mut file, name, request, options));
            let header = header.map_err(|text| Remark { name: Some(name.clone()), text })?;
            Ok(Tile { name: name.clone(), header, first: [0; 2] })
        };
        let mut tiles = names.iter().map(tile).collect::<Result<Vec<_>, _>>()?;
        let whole_size = layout::arrange(&mut tiles)?;
        let of_part = |text: String| Remark { name: None, text };
        let crop = cut.crop.clone().unwrap_or(whole_size.map(|count| 0..count));
        if crop.iter().zip(whole_size).any(|(cells, count)| cells.end > count) {
            let ([columns, rows], [width, height]) = (crop.map(|cells| cells.end), whole_size);
            return Err(of_part(format!("it needs {columns}×{rows} cells, but there are {width}×{height}")));
        }
        check_size(crop.clone().map(|cells| cells.len())).map_err(|text| of_part(text + "; take a smaller part"))?;
        let part = [0, 1].map(|axis| match (crop[axis].clone(), whole_size[axis]) {
            (cells, count) if cut.flips[axis] => count - cells.end..count - cells.start,
            (cells, _) => cells,
        });
        let mosaic = Self { tiles, whole_size, part, flips: cut.flips };
        if mosaic.tiles_in_part().next().is_none() {
            return Err(of_part("it lies between the tiles".into()));
        }
        Ok(mosaic)
    }

    /// The first file's. All hold real heights, or none does.
    pub fn header(&self) -> &Header {
        &self.tiles[0].header
    }

    /// The columns and rows that are taken.
    pub fn size(&self) -> [usize; 2] {
        self.part.clone().map(|cells| cells.len())
    }

    /// The metres from a cell to the next across and down, in the middle of the part, if the files tell.
    pub fn cell_size(&self) -> Option<[f64; 2]> {
        let Header { cell_size, placement, system, .. } = self.header();
        match (cell_size, placement, system) {
            (Some(_), Some(placement), Some(system)) if !self.is_one_whole_file() => {
                Some(system.measure(placement.cell(), self.middle(placement)[1]).map(|metres| metres.max(1e-3)))
            }
            _ => *cell_size,
        }
    }

    /// Why [`Self::cell_size`] may be wrong, or is missing.
    pub fn doubts_of_size(&self) -> impl Iterator<Item = Remark> {
        self.header().doubts_of_size.iter().map(|doubt| self.tiles[0].remark(doubt))
    }

    /// Whether both tell their places, and those are not the same.
    pub fn lies_apart_from(&self, other: &Self) -> bool {
        let (Some(own), Some(others)) = (&self.header().placement, &other.header().placement) else { return false };
        let (middles, size, cell) = ([self.middle(own), other.middle(others)], self.size(), own.cell());
        let is_apart = |axis: usize| (middles[0][axis] - middles[1][axis]).abs() > cell[axis] * size[axis] as f64 / 4.0;
        layout::have_one_system(self.header(), other.header()) && (is_apart(0) || is_apart(1))
    }

    /// How many are read, with those that are left out afterwards.
    pub fn cells_to_read(&self) -> usize {
        self.tiles_in_part().fold(0, |count, tile| tile.header.cell_count().saturating_add(count))
    }

    /// About the most memory that reading it takes, with the heights.
    pub fn bytes_to_read(&self) -> usize {
        let joined = if self.is_one_whole_file() { 0 } else { 4 * self.size()[0] * self.size()[1] };
        self.tiles_in_part().map(|tile| tile.header.bytes_to_read()).max().unwrap_or_default().saturating_add(joined)
    }

    /// With signs that a file is misread. Where tiles overlap, the later counts; where there is none, there are holes.
    ///
    /// # Errors
    /// As [`Header::heights`].
    pub fn heights(&self, folder: &dyn Folder, range: HeightRange) -> Result<(Heights, Vec<Remark>), Remark> {
        let ([columns, rows], mut joined, mut doubts) = (self.size(), Vec::new(), Vec::new());
        for tile in self.tiles_in_part() {
            let read = folder.open(&tile.name).and_then(|mut file| tile.header.heights_among(folder, &mut file, range));
            let (heights, doubt) = read.map_err(|text| tile.remark(text))?;
            // What is odd in one tile is mostly odd in all.
            if doubts.is_empty() {
                doubts.extend(tile.header.oddities.iter().chain(&doubt).map(|text| tile.remark(text)));
            }
            if self.is_one_whole_file() {
                joined = heights;
            } else {
                joined.resize(columns * rows, f32::NAN);
                self.paste(tile, &heights, &mut joined);
            }
        }
        if self.flips[1] {
            joined.reverse();
        }
        if self.flips[0] != self.flips[1] {
            joined.chunks_mut(columns).for_each(<[f32]>::reverse);
        }
        let name = self.is_one_whole_file().then(|| self.tiles[0].name.clone());
        let heights = Heights::new(joined).map_err(|text| Remark { name, text })?;
        Ok((heights, self.doubts_of_direction().chain(doubts).collect()))
    }

    fn paste(&self, tile: &Tile, heights: &[f32], joined: &mut [f32]) {
        let [columns, rows] = tile.overlap(&self.part);
        for row in rows {
            let from = (row - tile.first[1]) * tile.header.size[0] + columns.start - tile.first[0];
            let to = (row - self.part[1].start) * self.size()[0] + columns.start - self.part[0].start;
            let pairs = joined[to..][..columns.len()].iter_mut().zip(&heights[from..]);
            pairs.filter(|(_, height)| !height.is_nan()).for_each(|(cell, &height)| *cell = height);
        }
    }

    fn doubts_of_direction(&self) -> impl Iterator<Item = Remark> {
        let doubts = [
            (
                self.header().is_east_first,
                "its first column is its easternmost; \"flip_x\": true puts west on the left",
            ),
            (self.header().is_south_first, "its first row is its southernmost; \"flip_y\": true puts north on top"),
        ];
        let unmet =
            doubts.into_iter().zip(self.flips).filter(|&((is_reversed, _), is_flipped)| is_reversed && !is_flipped);
        unmet.map(|((_, text), _)| self.tiles[0].remark(text))
    }

    fn tiles_in_part(&self) -> impl Iterator<Item = &Tile> {
        self.tiles.iter().filter(|tile| tile.overlap(&self.part).iter().all(|cells| !cells.is_empty()))
    }

    fn is_one_whole_file(&self) -> bool {
        self.tiles.len() == 1 && self.size() == self.whole_size
    }

    /// Of the part. `placement` is the first tile's.
    fn middle(&self, placement: &Placement) -> [f64; 2] {
        let cell = |axis: usize| (self.part[axis].start + self.part[axis].end) as f64 / 2.0;
        placement.point([0, 1].map(|axis| cell(axis) - self.tiles[0].first[axis] as f64))
    }
}

impl fmt::Display for Mosaic {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let ([width, height], [columns, rows]) = (self.whole_size, self.size());
        write!(formatter, "{}", self.header())?;
        if self.tiles.len() > 1 {
            write!(formatter, "; {} tiles make {width}×{height} cells", self.tiles.len())?;
        }
        if self.size() != self.whole_size {
            write!(formatter, "; cropped to {columns}×{rows}")?;
        }
        Ok(())
    }
}
