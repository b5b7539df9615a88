//! Loops over a tile that compile to whole vectors.

use heightmap_noise::vectorized;
use heightmap_sheet::Span;

/// Gives `take` the `values(index)` of a span, a run at a time, with the run's first index.
#[inline(always)]
fn for_each_run<T: Copy + Default, const N: usize>(
    span: Span,
    values: impl Fn(usize) -> [T; N],
    mut take: impl FnMut(usize, [&[T]; N]),
) {
    const RUN: usize = 512;
    vectorized(
        #[inline(always)]
        move || {
            // The compiler knows that nothing else points into this, as it does not of the lists.
            let mut run = [[T::default(); RUN]; N];
            for first in (0..span.count).step_by(RUN) {
                let count = RUN.min(span.count - first);
                for index in 0..count {
                    for (run, value) in run.iter_mut().zip(values(first + index)) {
                        run[index] = value;
                    }
                }
                take(first, run.each_ref().map(|run| &run[..count]));
            }
        },
    );
}

/// Gives each list `values(index)` within a span. Mark the closure `#[inline(always)]`, and let it index only slices of
/// the span's length.
#[inline(always)]
pub fn fill_all<T: Copy + Default, const N: usize>(
    span: Span,
    mut lists: [&mut [T]; N],
    values: impl Fn(usize) -> [T; N],
) {
    for_each_run(span, values, move |first, runs| {
        for (list, run) in lists.iter_mut().zip(runs) {
            span.of_mut(list)[first..][..run.len()].copy_from_slice(run);
        }
    });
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

/// New lists of `count` values, as [`fill_all`] would leave them if they were all `outside` before.
#[inline(always)]
pub fn made_all<T: Copy + Default, const N: usize>(
    span: Span,
    count: usize,
    outside: T,
    values: impl Fn(usize) -> [T; N],
) -> [Vec<T>; N] {
    let mut lists = [(); N].map(|()| Vec::with_capacity(count));
    lists.iter_mut().for_each(|list| list.resize(span.first, outside));
    for_each_run(span, values, |_, runs| {
        lists.iter_mut().zip(runs).for_each(|(list, run)| list.extend_from_slice(run))
    });
    lists.iter_mut().for_each(|list| list.resize(count, outside));
    lists
}

/// [`made_all`] for one list, with 0 outside the span.
#[inline(always)]
pub fn made<T: Copy + Default>(span: Span, count: usize, value: impl Fn(usize) -> T) -> Vec<T> {
    let [list] = made_all(
        span,
        count,
        T::default(),
        #[inline(always)]
        move |index| [value(index)],
    );
    list
}
