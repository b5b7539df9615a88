//! Amounts of memory, and how much this process may have.

use std::path::Path;
use std::str::FromStr;
use std::sync::LazyLock;
use std::{fmt, fs};

/// A number of bytes, written as people write it: `512M`, `1.5 GiB`, `1000000`. Every unit is a power of 1024.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ByteSize(pub u64);

impl ByteSize {
    /// Half of what the machine, this process's cgroups and its address space allow. A machine that does not tell is
    /// taken to have 16 GiB.
    pub fn default_memory_limit() -> Self {
        static LIMIT: LazyLock<u64> = LazyLock::new(|| {
            const WHEN_UNKNOWN: u64 = 16 << 30;
            let machine = memory_of_machine().unwrap_or(WHEN_UNKNOWN);
            let address_space = number_after("/proc/self/limits", "Max address space");
            let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
            cgroup_limits(&groups, Path::new("/sys/fs/cgroup"))
                .chain(address_space)
                .fold(machine.min(usize::MAX as u64), u64::min)
                / 2
        });
        Self(*LIMIT)
    }
}

#[cfg(any(windows, target_os = "macos"))]
fn memory_of_machine() -> Option<u64> {
    let mut system = sysinfo::System::new().ok()?;
    system.refresh_memory_specifics(sysinfo::MemoryRefreshKind::nothing().with_ram());
    Some(system.total_memory()).filter(|&bytes| bytes > 0)
}

#[cfg(not(any(windows, target_os = "macos")))]
fn memory_of_machine() -> Option<u64> {
    number_after("/proc/meminfo", "MemTotal:").map(|kib| kib << 10)
}

fn number_after(path: impl AsRef<Path>, label: &str) -> Option<u64> {
    let text = fs::read_to_string(path).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

/// The memory limits of the groups that `memberships` lists and of all their parents, in cgroup version 1 or 2.
fn cgroup_limits(memberships: &str, mount: &Path) -> impl Iterator<Item = u64> {
    let group = |line| match str::splitn(line, 3, ':').collect::<Vec<_>>()[..] {
        [_, "", path] => Some(("", path, "memory.max")),
        [_, "memory", path] => Some(("memory", path, "memory.limit_in_bytes")),
        _ => None,
    };
    memberships.lines().filter_map(group).flat_map(move |(controller, path, file)| {
        let groups = Path::new(path.trim_start_matches('/')).ancestors();
        groups.filter_map(move |group| number_after(mount.join(controller).join(group).join(file), ""))
    })
}

impl FromStr for ByteSize {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim().to_ascii_uppercase();
        let (number, unit) = text.split_at(text.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(text.len()));
        let prefix = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(unit);
        match (number.trim().parse::<f64>(), ["", "K", "M", "G", "T"].iter().position(|known| *known == prefix)) {
            (Ok(number), Some(power)) if number > 0.0 => Ok(Self((number * (1u64 << (10 * power)) as f64) as u64)),
            _ => Err("expected a size above 0, such as 512M or 4GiB".into()),
        }
    }
}

impl fmt::Display for ByteSize {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let power = (self.0.max(1).ilog2() / 10).min(4);
        let unit = ["B", "KiB", "MiB", "GiB", "TiB"][power as usize];
        write!(formatter, "{:.*} {unit}", usize::from(power > 0), self.0 as f64 / (1u64 << (10 * power)) as f64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_and_written_in_powers_of_1024() {
        for (text, bytes) in [("512M", 512 << 20), (" 1.5 GiB", 3 << 29), ("2kb", 2048), ("1000", 1000)] {
            assert_eq!(text.parse(), Ok(ByteSize(bytes)));
        }
        assert!(["", "0", "-1G", "lots", "1X", "nan"].iter().all(|text| text.parse::<ByteSize>().is_err()));
        assert_eq!(ByteSize(3 << 29).to_string(), "1.5 GiB");
    }

    #[test]
    fn the_machine_tells_its_memory() {
        assert!(memory_of_machine().is_some_and(|bytes| bytes > 256 << 20));
    }

    #[test]
    fn a_parent_cgroup_limits_its_children() {
        let mount = tempfile::tempdir().unwrap();
        fs::create_dir_all(mount.path().join("user/job")).unwrap();
        fs::write(mount.path().join("user/job/memory.max"), "max\n").unwrap();
        fs::write(mount.path().join("user/memory.max"), "4096\n").unwrap();
        assert_eq!(cgroup_limits("3:cpu:/other\n0::/user/job\n", mount.path()).collect::<Vec<_>>(), [4096]);
    }
}
