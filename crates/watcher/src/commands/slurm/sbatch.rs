//! The user's own options for `sbatch`.

use anyhow::{Result, bail};
use std::ffi::OsString;

/// The short options that take no value, and so can stand together.
const SWITCHES: &str = "HOQWsv";

/// Leaves out `--quiet`, which would hide the array's id, and `--wait`: this command waits anyway, and sbatch's own
/// waiting would turn a failed job into a failed submission.
pub fn usable_options(options: &[OsString]) -> Result<Vec<OsString>> {
    let mut usable = Vec::new();
    for option in options {
        let text = option.to_string_lossy();
        let name = text.split('=').next().unwrap_or_default();
        // sbatch takes any beginning of a long option that no other shares.
        let is_short_for = |long: &str, shortest: usize| name.len() >= shortest && long.starts_with(name);
        if is_short_for("--array", 4) || is_short_for("--wrap", 4) || text.starts_with("-a") {
            bail!("{option:?} cannot be passed to sbatch; use --jobs-per-task and --max-running-tasks");
        }
        match text.strip_prefix('-').filter(|letters| letters.starts_with(|letter| SWITCHES.contains(letter))) {
            Some(letters) => {
                let (switches, rest) =
                    letters.split_at(letters.find(|own| !SWITCHES.contains(own)).unwrap_or(letters.len()));
                let kept = switches.replace(['Q', 'W'], "") + rest;
                usable.extend((!kept.is_empty()).then(|| format!("-{kept}").into()));
            }
            None if is_short_for("--quiet", 5) || name == "--wait" => {}
            None => usable.push(option.clone()),
        }
    }
    Ok(usable)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_quiet_and_wait_are_left_out() {
        let usable = |text: &str| usable_options(&text.split(' ').map(OsString::from).collect::<Vec<_>>());
        let kept = usable("--quiet --qui -Q --wait -QW -HWpQ --qos=low --wait-all-nodes=1 -JQW").unwrap();
        assert_eq!(kept, ["-HpQ", "--qos=low", "--wait-all-nodes=1", "-JQW"]);
        assert!(["--array=1", "--arr", "-a1-3", "--wrap=x"].iter().all(|option| usable(option).is_err()));
    }
}
