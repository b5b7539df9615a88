//! Loops over a tile that compile to whole vectors.

use heightmap_noise::vectorized;
use heightmap_sheet::Span;

/// Gives each list `values(index)` within a span. Mark the closure `#[inline(always)]`, and let it index only slices of
/// the span's length.
#[inline(always)]
pub fn fill_all<T: Copy + Default, const N: usize>(span: Span, lists: [&mut [T]; N], values: impl Fn(usize) -> [T; N]) {
    const RUN: usize = 512;
    vectorized(
        #[inline(always)]
        move || {
            // The compiler knows that nothing else points into this, as it does not of the lists.
            let (mut run, mut lists) = ([[T::default(); RUN]; N], lists);
            for first in (0..span.count).step_by(RUN) {
                let count = RUN.min(span.count - first);
                for index in 0..count {
                    for (run, value) in run.iter_mut().zip(values(first + index)) {
                        run[index] = value;
                    }
                }
                for (list, run) in lists.iter_mut().zip(&run) {
                    span.of_mut(list)[first..][..count].copy_from_slice(&run[..count]);
                }
            }
        },
    );
}

/// [`fill_all`] for one list.
#[inline(always)]
pub fn fill<T: Copy + Default>(span: Span, list: &mut [T], value: impl Fn(usize) -> T) {
    fill_all(
        span,
        [list],
        #[inline(always)]
        move |index| [value(index)],
    );
}

/// A new list of `count` values, which is [`fill`]ed within a span.
#[inline(always)]
pub fn made<T: Copy + Default>(span: Span, count: usize, value: impl Fn(usize) -> T) -> Vec<T> {
    let mut list = vec![T::default(); count];
    fill(span, &mut list, value);
    list
}
