//! Walls that hang from a mesh's border, and close the gaps to neighbours of any other level of detail.

use super::Mesh;

impl Mesh {
    /// For a plane. `sides` tells which get one: the first and the last along x, and along z. Each faces outwards, and
    /// is shaded as the ground above it. `bottom` is given the height of the border.
    pub(crate) fn add_skirts(&mut self, sides: [[usize; 2]; 2], bottom: impl Fn(f32) -> f32) {
        let count = self.positions.len();
        for (axis, end) in [(0, 0), (0, 1), (2, 0), (2, 1)].into_iter().filter(|&(axis, end)| sides[axis / 2][end] > 0)
        {
            let (mut border, edge) = (Vec::new(), self.bounds[end][axis]);
            for (vertex, position) in self.positions[..count].iter().enumerate() {
                if position[axis] == edge {
                    border.push(vertex);
                }
            }
            border.sort_by(|&a, &b| self.positions[a][2 - axis].total_cmp(&self.positions[b][2 - axis]));
            if (axis == 0) == (end == 1) {
                border.reverse();
            }
            for (step, &top) in border.iter().enumerate() {
                let ([x, y, z], low) = (self.positions[top], self.positions.len() as u32);
                self.positions.push([x, bottom(y), z]);
                self.normals.push(self.normals[top]);
                self.tangents.push(self.tangents[top]);
                self.uvs.push(self.uvs[top]);
                self.colors.extend(self.colors.get(top).copied());
                if let Some(&next) = border.get(step + 1) {
                    self.indices.extend([top as u32, low, next as u32, next as u32, low, low + 1]);
                }
            }
        }
        self.bounds[0][1] = self.positions[count..].iter().fold(self.bounds[0][1], |lowest, own| lowest.min(own[1]));
    }
}
