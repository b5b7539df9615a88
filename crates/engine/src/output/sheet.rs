//! Small previews, and a labelled sheet of them.

use super::exports::{Picture, write_png};
use crate::ColorRule;
use crate::stages::Ground;
use heightmap_field::{Cancelled, Progress};
use rayon::prelude::*;
use std::io::{self, Write};

/// In pixels.
const LONGER_SIDE: usize = 256;
const GAP: usize = 8;
const LABEL_HEIGHT: usize = 26;
const PAPER: [u8; 3] = [22, 26, 33];
const INK: [u8; 3] = [226, 231, 238];

/// Five columns of seven dots, with the top dot in the lowest bit.
const GLYPHS: [(char, [u8; 5]); 13] = [
    ('0', [0x3E, 0x41, 0x41, 0x41, 0x3E]),
    ('1', [0x00, 0x42, 0x7F, 0x40, 0x00]),
    ('2', [0x62, 0x51, 0x49, 0x49, 0x46]),
    ('3', [0x22, 0x41, 0x49, 0x49, 0x36]),
    ('4', [0x18, 0x14, 0x12, 0x7F, 0x10]),
    ('5', [0x27, 0x45, 0x45, 0x45, 0x39]),
    ('6', [0x3E, 0x49, 0x49, 0x49, 0x32]),
    ('7', [0x01, 0x71, 0x09, 0x05, 0x03]),
    ('8', [0x36, 0x49, 0x49, 0x49, 0x36]),
    ('9', [0x26, 0x49, 0x49, 0x49, 0x3E]),
    ('s', [0x48, 0x54, 0x54, 0x54, 0x24]),
    ('e', [0x38, 0x54, 0x54, 0x54, 0x18]),
    ('d', [0x38, 0x44, 0x44, 0x44, 0x7F]),
];
const PIXELS_A_DOT: usize = 2;
const DOTS_A_GLYPH: usize = 6;

pub struct Thumbnail {
    rows: Vec<Vec<[u8; 3]>>,
}

impl Thumbnail {
    pub fn new(ground: Ground, rules: &[ColorRule], progress: Progress) -> Result<Self, Cancelled> {
        let picture = Picture::new(ground, rules, progress)?;
        let [width, height] = picture.size();
        // The picture's own pixels under each of the thumbnail's.
        let [across, down] = [width, height].map(|own| {
            let count = (own * LONGER_SIDE).div_ceil(width.max(height));
            let start = |index: usize| index * own / count;
            (0..count).map(|index| start(index)..start(index + 1).max(start(index) + 1)).collect::<Vec<_>>()
        });
        let rows = down.into_par_iter().map(|rows| {
            let band = picture.rows(rows);
            let mean = |columns: &std::ops::Range<usize>| {
                let pixels = || band.iter().flat_map(|row| &row[columns.clone()]);
                let sum = |channel: usize| pixels().map(|pixel| usize::from(pixel[channel])).sum::<usize>();
                [0, 1, 2].map(|channel| (sum(channel) / (band.len() * columns.len())) as u8)
            };
            progress.check().map(|()| across.iter().map(mean).collect())
        });
        Ok(Self { rows: rows.collect::<Result<_, _>>()? })
    }

    pub fn write(&self, writer: impl Write) -> io::Result<()> {
        write_png(writer, [self.rows[0].len(), self.rows.len()], |row| self.rows[row].iter().copied())
    }
}

/// The thumbnails are all of one size. Each has its seed below it.
pub fn write_sheet(writer: impl Write, thumbnails: &[(u64, Thumbnail)]) -> io::Result<()> {
    let picture_height = thumbnails[0].1.rows.len();
    let across = (1..).find(|across| across * across >= thumbnails.len()).unwrap_or(1);
    let lines: Vec<_> = thumbnails.chunks(across).collect();
    let (width, line_height) = (GAP + across * (LONGER_SIDE + GAP), picture_height + LABEL_HEIGHT);
    write_png(writer, [width, GAP + lines.len() * line_height], |row| {
        let mut pixels = vec![PAPER; width];
        let Some(row) = row.checked_sub(GAP) else { return pixels };
        for (place, (seed, thumbnail)) in pixels[GAP..].chunks_mut(LONGER_SIDE + GAP).zip(lines[row / line_height]) {
            match thumbnail.rows.get(row % line_height) {
                Some(own) => place[..own.len()].copy_from_slice(own),
                None => draw_label(place, *seed, row % line_height - picture_height),
            }
        }
        pixels
    })
}

fn draw_label(pixels: &mut [[u8; 3]], seed: u64, row: usize) {
    const TOP_DOTS: usize = 2;
    let text = Some(format!("seed {seed}")).filter(|text| text.len() * DOTS_A_GLYPH * PIXELS_A_DOT <= LONGER_SIDE);
    let text = text.unwrap_or_else(|| seed.to_string());
    let Some(dot_row) = (row / PIXELS_A_DOT).checked_sub(TOP_DOTS) else { return };
    for (place, letter) in pixels.chunks_mut(DOTS_A_GLYPH * PIXELS_A_DOT).zip(text.chars()) {
        let columns = GLYPHS.iter().find(|(own, _)| *own == letter).map_or([0; 5], |(_, columns)| *columns);
        for (dot, column) in place.chunks_mut(PIXELS_A_DOT).zip(columns) {
            if u32::from(column) >> dot_row & 1 == 1 {
                dot.fill(INK);
            }
        }
    }
}
