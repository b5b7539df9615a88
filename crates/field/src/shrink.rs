//! Fewer cells, each the mean of the ground about it.

use crate::HeightField;
use rayon::prelude::*;

/// The share of each old cell, from `first` on, in a new one.
struct Weights {
    first: usize,
    shares: Vec<f64>,
}

impl HeightField {
    /// The same ground between the same corners, averaged along each axis that has more cells than `columns` or `rows`.
    #[must_use]
    pub fn shrunk_to_fit(mut self, columns: usize, rows: usize) -> Self {
        if columns >= self.columns && rows >= self.rows {
            return self;
        }
        let (range, [columns, rows]) = (self.range(), [columns.min(self.columns), rows.min(self.rows)]);
        let across: Vec<Weights> = (0..columns).map(|column| Weights::new(column, columns, self.columns)).collect();
        let mut heights = vec![0.0; columns * rows];
        heights.par_chunks_mut(columns).enumerate().for_each(|(row, heights)| {
            let (down, mut means) = (Weights::new(row, rows, self.rows), vec![0.0; self.columns]);
            for (old_row, share) in (down.first..).zip(down.shares) {
                means.iter_mut().zip(self.row(old_row)).for_each(|(mean, &height)| *mean += share * f64::from(height));
            }
            for (height, Weights { first, shares }) in heights.iter_mut().zip(&across) {
                *height = range
                    .clamp(shares.iter().zip(&means[*first..]).map(|(share, mean)| share * mean).sum::<f64>() as f32);
            }
        });
        for (spacing, (old, new)) in self.spacing.iter_mut().zip([(self.columns, columns), (self.rows, rows)]) {
            *spacing *= (old - 1).max(1) as f64 / (new - 1).max(1) as f64;
        }
        Self { columns, rows, heights, ..self }
    }
}

impl Weights {
    fn new(index: usize, count: usize, old_count: usize) -> Self {
        let (last, step) = ((old_count - 1) as f64, (old_count - 1) as f64 / (count - 1).max(1) as f64);
        if count == old_count {
            return Self { first: index, shares: vec![1.0] };
        }
        if count == 1 {
            return Self::of(0.0, last, old_count, |_| 1.0);
        }
        let tent =
            |centre: f64| Self::of(centre - step, centre + step, old_count, |old| 1.0 - (old - centre).abs() / step);
        if count == 2 {
            return tent(index as f64 * step);
        }
        if (1..count - 1).contains(&index) {
            return tent(index as f64 * step).centred_on(index as f64 * step);
        }
        // A border has ground on one side only, whose mean would flatten a slope. So the line from the next cell
        // through the mean between the two is followed out to the border.
        let between = Self::of(0.0, step + 1.0, old_count, |old| (old + 0.5).min(step) - (old - 0.5).max(0.0));
        let (next, middle) = (tent(step), between.centre());
        let beyond = middle / (next.centre() - middle);
        let mut shares = vec![0.0; next.shares.len().max(between.shares.len())];
        for (weights, factor) in [(between, 1.0 + beyond), (next, -beyond)] {
            shares.iter_mut().zip(weights.shares).for_each(|(share, own)| *share += factor * own);
        }
        if index > 0 {
            shares.reverse();
        }
        Self { first: if index > 0 { old_count - shares.len() } else { 0 }, shares }
    }

    /// For the old cells from `from` to `to`, in proportion to `weight` where that is positive.
    fn of(from: f64, to: f64, old_count: usize, weight: impl Fn(f64) -> f64) -> Self {
        let first = from.ceil() as usize;
        let weights: Vec<f64> =
            (first..=(to as usize).min(old_count - 1)).map(|old| weight(old as f64).max(0.0)).collect();
        let sum: f64 = weights.iter().sum();
        Self { first, shares: weights.iter().map(|weight| weight / sum).collect() }
    }

    /// Unless a step is a whole number of old cells, a tent leans a little, which would show as a pattern on slopes.
    fn centred_on(mut self, wanted: f64) -> Self {
        let centre = self.centre();
        let offset = |old: usize| old as f64 - centre;
        let variance: f64 =
            (self.first..).zip(&self.shares).map(|(old, share)| share * offset(old) * offset(old)).sum();
        let tilt = (wanted - centre) / variance;
        (self.first..).zip(&mut self.shares).for_each(|(old, share)| *share *= 1.0 + tilt * offset(old));
        self
    }

    fn centre(&self) -> f64 {
        (self.first..).zip(&self.shares).map(|(old, share)| old as f64 * share).sum()
    }
}
