//! Plain shapes that stand where the things do, until users give their own models.

use serde_json::{Value, json};

/// A radius and a height for each ring, from the bottom, in metres.
type Profile = &'static [[f64; 2]];

/// The first whose word is in a thing's name stands in for it. Colours are sRGB.
const SHAPES: [(&str, [u8; 3], Profile); 5] = [
    ("conifer", [40, 78, 52], &[[0.25, -1.0], [0.25, 2.0], [2.5, 2.0], [0.0, 14.0]]),
    ("tree", [74, 112, 52], &[[0.25, -1.0], [0.25, 3.0], [3.0, 4.5], [3.5, 7.0], [2.0, 9.5], [0.0, 10.5]]),
    ("bush", [92, 118, 60], &[[0.75, -0.5], [1.25, 0.5], [0.75, 1.25], [0.0, 1.5]]),
    ("rock", [128, 124, 118], &[[1.0, -0.75], [1.25, 0.25], [0.5, 1.0], [0.0, 1.0]]),
    ("", [214, 120, 50], &[[0.5, -0.5], [0.5, 2.0], [0.0, 2.5]]),
];
const RING: [[f64; 2]; 6] = [[1.0, 0.0], [0.5, -0.875], [-0.5, -0.875], [-1.0, 0.0], [-0.5, 0.875], [0.5, 0.875]];

/// With y up, and wound counter-clockwise as seen from outside. The lists are flat, since Unity reads no others.
pub fn for_name(name: &str) -> Value {
    let name = name.to_ascii_lowercase();
    let (_, color, profile) = SHAPES[SHAPES.iter().take_while(|(word, ..)| !name.contains(word)).count()];
    let (mut vertices, mut triangles) = (Vec::new(), Vec::new());
    for (ring, &[radius, height]) in profile.iter().enumerate() {
        for (side, [x, z]) in RING.into_iter().enumerate() {
            vertices.extend([radius * x + 0.0, height, radius * z + 0.0]);
            let [own, next] = [side, (side + 1) % RING.len()].map(|side| ring * RING.len() + side);
            if let Some(&[radius_above, _]) = profile.get(ring + 1) {
                triangles.extend([own, next, own + RING.len()]);
                if radius_above > 0.0 {
                    triangles.extend([next, next + RING.len(), own + RING.len()]);
                }
            }
        }
    }
    json!({ "color": color, "vertices": vertices, "triangles": triangles })
}
