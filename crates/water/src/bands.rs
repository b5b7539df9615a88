//! Cuts a map into bands of rows, one or two for each thread. Only for work whose result is the same however it is cut.

/// Water that crosses from band to band is followed on one thread, so thin bands would gain nothing.
const LEAST_ROWS: usize = 64;

/// The cells in a band of whole rows.
pub fn band_cells(cell_count: usize, columns: usize) -> usize {
    let (rows, threads) = (cell_count / columns, rayon::current_num_threads());
    columns * if threads == 1 { rows } else { rows.div_ceil(2 * threads).max(LEAST_ROWS) }
}
