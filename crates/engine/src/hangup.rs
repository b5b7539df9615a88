//! Whether a program should stop when its terminal goes.

/// Whether this process ignores SIGHUP, as it does under `nohup`. Listening for the signal would undo that.
pub fn ignores_hangup() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    // SIGHUP is signal 1, and has the lowest bit.
    mask.is_some_and(|mask| mask & 1 != 0)
}
