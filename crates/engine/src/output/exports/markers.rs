//! Shows the players' starts on a picture of the map.

use crate::Start;

/// None is near a colour of the ground or of a layer.
const COLOR_OF_PLAYER: [[u8; 3]; 8] = [
    [222, 40, 40],
    [250, 214, 30],
    [150, 50, 210],
    [250, 130, 20],
    [20, 220, 230],
    [250, 110, 200],
    [24, 24, 24],
    [30, 50, 240],
];

/// A dot in the player's colour with a white rim, well within the start's disc.
pub fn marker_at(starts: &[Start], column: usize, row: usize) -> Option<[u8; 3]> {
    starts.iter().zip(COLOR_OF_PLAYER).find_map(|(start, color)| {
        let squared = (start.cell[0].abs_diff(column).pow(2) + start.cell[1].abs_diff(row).pow(2)) as f32;
        let dot = (0.3 * start.radius as f32).max(1.2);
        let rim = (dot + (0.3 * dot).max(1.1)).min(start.radius as f32);
        (squared <= rim * rim).then_some(if squared <= dot * dot { color } else { [255; 3] })
    })
}
