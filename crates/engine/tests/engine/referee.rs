//! Judges a map by its bytes and its `.starts.json` alone, with the plainest loops.

use serde_json::Value;
use std::collections::VecDeque;

pub struct Map {
    pub width: usize,
    pub height: usize,
    pub bytes: Vec<u8>,
}

const UNREACHED: u32 = u32::MAX;

pub fn layer(byte: u8) -> usize {
    match byte {
        0..80 => 0,
        80..160 => 1,
        160..220 => 2,
        _ => 3,
    }
}

fn require(holds: bool, fault: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault()) }
}

impl Map {
    /// Gives each cell that can be reached from `start` its number of steps, and returns how many there are.
    fn flood(&self, start: usize, steps: &mut [u32], can_step: impl Fn(usize, usize) -> bool) -> usize {
        let (mut queue, mut count, width) = (VecDeque::from([start]), 0, self.width);
        steps[start] = 0;
        while let Some(cell) = queue.pop_front() {
            count += 1;
            let mut offer = |is_on_map: bool, other: usize| {
                if is_on_map && steps[other] == UNREACHED && can_step(cell, other) {
                    steps[other] = steps[cell] + 1;
                    queue.push_back(other);
                }
            };
            offer(cell % width > 0, cell.wrapping_sub(1));
            offer(cell % width + 1 < width, cell + 1);
            offer(cell >= width, cell.wrapping_sub(width));
            offer(cell + width < self.bytes.len(), cell + width);
        }
        count
    }

    fn steps_from(&self, start: usize, can_step: impl Fn(usize, usize) -> bool) -> Vec<u32> {
        let mut steps = vec![UNREACHED; self.bytes.len()];
        self.flood(start, &mut steps, can_step);
        steps
    }

    /// A byte of each patch, and its size.
    pub fn patches(&self, belong_together: impl Fn(u8, u8) -> bool) -> Vec<(u8, usize)> {
        let (mut steps, mut patches) = (vec![UNREACHED; self.bytes.len()], Vec::new());
        for cell in 0..steps.len() {
            if steps[cell] == UNREACHED {
                let size = self.flood(cell, &mut steps, |a, b| belong_together(self.bytes[a], self.bytes[b]));
                patches.push((self.bytes[cell], size));
            }
        }
        patches
    }

    fn can_walk(&self, a: usize, b: usize, max_step: usize) -> bool {
        let (a, b) = (self.bytes[a], self.bytes[b]);
        layer(a) == 1 && layer(b) == 1 && a.abs_diff(b) as usize <= max_step
    }

    /// The first promise of a `playable` stage with these keys that the map breaks.
    pub fn judge(&self, stage: &Value, listing: &Value) -> Result<(), String> {
        let key = |name: &str, default: usize| stage[name].as_u64().map_or(default, |value| value as usize);
        let side = self.width.min(self.height);
        let (max_step, radius) = (key("max_step", 5), key("start_radius", side / 16));
        let shares = serde_json::from_value(stage["layer_shares"].clone()).unwrap_or([0.18, 0.58, 0.19, 0.05]);
        self.judge_layers(shares, key("min_patch", 12))?;

        let entries = listing["starts"].as_array().unwrap();
        let starts: Vec<_> =
            entries.iter().map(|start| ["x", "y"].map(|axis| start[axis].as_u64().unwrap() as usize)).collect();
        let fixed: Option<Vec<[usize; 2]>> = serde_json::from_value(stage["starts"].clone()).unwrap();
        let players = key("players", fixed.as_ref().map_or(4, Vec::len));
        require(starts.len() == players && entries.iter().all(|start| start["radius"] == radius), || {
            format!("{listing}")
        })?;
        match fixed {
            Some(fixed) => require(starts == fixed, || format!("the starts have moved to {starts:?}"))?,
            None => self.judge_spacing(&starts)?,
        }
        if starts.is_empty() {
            return Ok(());
        }
        starts.iter().try_for_each(|&start| self.judge_disc(start, radius))?;
        self.judge_ways(&starts, key("path_width", (side / 40).max(3)), max_step)?;
        self.judge_symmetry(stage["symmetry"].as_str().unwrap_or("none"), &starts)?;
        self.judge_territories(&starts, max_step, stage["min_fairness"].as_f64().unwrap_or(0.75), listing)
    }

    fn judge_layers(&self, shares: [f64; 4], min_patch: usize) -> Result<(), String> {
        let mut found = [0.0; 4];
        for (byte, size) in self.patches(|a, b| layer(a) == layer(b)) {
            require(size >= min_patch, || format!("a patch of {size} cells"))?;
            found[layer(byte)] += size as f64 / self.bytes.len() as f64;
        }
        require((0..4).all(|layer| (found[layer] - shares[layer]).abs() <= 0.03), || format!("the shares {found:?}"))
    }

    fn judge_spacing(&self, starts: &[[usize; 2]]) -> Result<(), String> {
        let even = (self.bytes.len() as f64 / starts.len() as f64).sqrt();
        let least = (0.7 * even).min(self.width.min(self.height) as f64 / 2.0) - 1e-3;
        let is_far = |a: &[usize; 2], b: &[usize; 2]| {
            (a[0].abs_diff(b[0]).pow(2) + a[1].abs_diff(b[1]).pow(2)) as f64 >= least * least
        };
        let are_far = (0..starts.len()).all(|index| starts[..index].iter().all(|other| is_far(&starts[index], other)));
        require(are_far, || format!("the starts {starts:?} are close"))
    }

    fn judge_disc(&self, [x, y]: [usize; 2], radius: usize) -> Result<(), String> {
        require(x >= radius && y >= radius && x + radius < self.width && y + radius < self.height, || {
            "a disc off the map".into()
        })?;
        let (mut low, mut high) = (255, 0);
        for row in y - radius..=y + radius {
            for column in (x - radius..=x + radius)
                .filter(|column| column.abs_diff(x).pow(2) + row.abs_diff(y).pow(2) <= radius * radius)
            {
                (low, high) =
                    (self.bytes[row * self.width + column].min(low), self.bytes[row * self.width + column].max(high));
            }
        }
        require(layer(low) == 1 && layer(high) == 1 && high - low <= 1, || format!("a disc from {low} to {high}"))
    }

    /// A square as wide as a way must slide from start to start, with nothing but walkable Land beneath it.
    fn judge_ways(&self, starts: &[[usize; 2]], path_width: usize, max_step: usize) -> Result<(), String> {
        let (width, count) = (self.width, self.bytes.len());
        // How large a square can be with its bottom right corner in each cell.
        let mut squares = vec![0; count];
        for cell in (0..count).filter(|&cell| layer(self.bytes[cell]) == 1) {
            squares[cell] = 1;
            if cell % width > 0 && cell >= width {
                let [left, up, both] = [cell - 1, cell - width, cell - width - 1];
                let steps = [(cell, left), (cell, up), (cell, both), (left, up), (left, both), (up, both)];
                if steps.iter().all(|&(a, b)| self.can_walk(a, b, max_step)) {
                    squares[cell] += squares[left].min(squares[up]).min(squares[both]);
                }
            }
        }
        let corner = |&[x, y]: &[usize; 2]| (y + path_width / 2) * width + x + path_width / 2;
        let steps = self.steps_from(corner(&starts[0]), |a, b| squares[a].min(squares[b]) >= path_width);
        require(starts.iter().all(|start| steps[corner(start)] != UNREACHED), || "no wide way".into())
    }

    fn judge_symmetry(&self, symmetry: &str, starts: &[[usize; 2]]) -> Result<(), String> {
        let (right, bottom) = (self.width - 1, self.height - 1);
        let images = |[x, y]: [usize; 2]| match (symmetry, starts.len()) {
            ("mirror", 2) if right >= bottom => [[right - x, y]; 2],
            ("mirror", 2) => [[x, bottom - y]; 2],
            ("mirror", _) => [[right - x, y], [x, bottom - y]],
            ("rotate", 2) => [[right - x, bottom - y]; 2],
            _ => [[bottom - y, x]; 2],
        };
        let is_alike = |cell: usize| {
            images([cell % self.width, cell / self.width])
                .iter()
                .all(|[x, y]| self.bytes[y * self.width + x] == self.bytes[cell])
        };
        let is_symmetric = || {
            (0..self.bytes.len()).all(is_alike)
                && starts.iter().flat_map(|&start| images(start)).all(|image| starts.contains(&image))
        };
        require(symmetry == "none" || is_symmetric(), || "not symmetric".into())
    }

    fn judge_territories(
        &self,
        starts: &[[usize; 2]],
        max_step: usize,
        least: f64,
        listing: &Value,
    ) -> Result<(), String> {
        let cells: Vec<_> = starts.iter().map(|[x, y]| y * self.width + x).collect();
        let steps: Vec<_> =
            cells.iter().map(|&cell| self.steps_from(cell, |a, b| self.can_walk(a, b, max_step))).collect();
        let distances: Vec<Vec<u32>> =
            steps.iter().map(|steps| cells.iter().map(|&cell| steps[cell]).collect()).collect();
        require(listing["distances"] == serde_json::json!(distances), || format!("the distances are {distances:?}"))?;

        let (mut sizes, mut nearest) = (vec![0.0; starts.len()], Vec::new());
        for cell in (0..self.bytes.len()).filter(|&cell| steps[0][cell] != UNREACHED) {
            let least = steps.iter().map(|steps| steps[cell]).min().unwrap();
            nearest.extend((0..starts.len()).filter(|&player| steps[player][cell] == least));
            nearest.iter().for_each(|&player| sizes[player] += 1.0 / nearest.len() as f64);
            nearest.clear();
        }
        let land = self.bytes.iter().filter(|&&byte| layer(byte) == 1).count() as f64;
        require(sizes.iter().sum::<f64>() >= 0.95 * land, || format!("{sizes:?} of {land} can be reached"))?;
        let is_listed =
            |player: usize| (listing["starts"][player]["territory"].as_f64().unwrap() - sizes[player]).abs() <= 0.501;
        let is_fair = sizes.iter().all(|small| sizes.iter().all(|large| *small >= least * large));
        require(is_fair && (0..starts.len()).all(is_listed), || format!("the territories are {sizes:?}"))
    }
}
