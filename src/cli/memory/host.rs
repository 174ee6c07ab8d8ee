//! How much memory the host lets this process have.

use std::fs;
use std::path::Path;

/// The least of its limits, and what a message calls that one.
pub(super) fn allowance() -> Option<(u64, &'static str)> {
    // Past these two the kernel kills a process without a word, so some room is left.
    let with_room = |bytes: u64| bytes - bytes / 8;
    let read = |path: &Path| fs::read_to_string(path).ok();
    let limits = [
        (physical(&read).map(with_room), "the host's memory"),
        (cgroup(&read).map(with_room), "the cgroup's limit"),
        (rlimit(), "ulimit"),
    ];
    let known = limits.into_iter();
    known.filter_map(|(bytes, name)| Some((bytes?, name))).min()
}

type Reader<'a> = &'a dyn Fn(&Path) -> Option<String>;

fn physical(read: Reader<'_>) -> Option<u64> {
    let table = read(Path::new("/proc/meminfo"))?;
    let total = table.lines().find_map(|it| it.strip_prefix("MemTotal:"))?;
    let kibibytes: u64 = total.split_whitespace().next()?.parse().ok()?;
    kibibytes.checked_mul(1024)
}

/// The least limit of the process's cgroup and of those above it, in version 1 or 2.
fn cgroup(read: Reader<'_>) -> Option<u64> {
    let groups = read(Path::new("/proc/self/cgroup"))?;
    let limit_of = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, file) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max"),
            _ if controllers.split(',').any(|it| it == "memory") => {
                ("/sys/fs/cgroup/memory", "memory.limit_in_bytes")
            }
            _ => return None,
        };
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        let limits = groups.filter_map(|group| read(&Path::new(root).join(group).join(file)));
        limits.filter_map(|it| it.trim().parse::<u64>().ok()).min()
    };
    groups.lines().filter_map(limit_of).min()
}

#[cfg(target_os = "linux")]
fn rlimit() -> Option<u64> {
    use nix::sys::resource::{RLIM_INFINITY, Resource, getrlimit};

    let limits = [Resource::RLIMIT_AS, Resource::RLIMIT_DATA].map(getrlimit);
    let soft = limits.into_iter().flatten().map(|(soft, _)| soft);
    let least = soft.filter(|&bytes| bytes != RLIM_INFINITY).min()?;
    // It is narrower on some targets.
    #[allow(clippy::useless_conversion)]
    Some(least.into())
}

#[cfg(not(target_os = "linux"))]
fn rlimit() -> Option<u64> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit_among(files: &[(&str, &str)]) -> Option<u64> {
        cgroup(&|path| {
            let found = files.iter().find(|(name, _)| Path::new(name) == path)?;
            Some(found.1.to_owned())
        })
    }

    #[test]
    fn the_least_limit_up_the_tree_counts() {
        let version_2 = [
            ("/proc/self/cgroup", "0::/jobs/7/step\n"),
            ("/sys/fs/cgroup/jobs/7/step/memory.max", "max\n"),
            ("/sys/fs/cgroup/jobs/7/memory.max", "3000\n"),
            ("/sys/fs/cgroup/jobs/memory.max", "9000\n"),
        ];
        assert_eq!(limit_among(&version_2), Some(3000));
        assert_eq!(limit_among(&version_2[..2]), None);
        // In a container the group's own folder is mounted as the root.
        let version_1 = [
            ("/proc/self/cgroup", "5:cpu:/a\n4:memory:/docker/a\n0::/\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "500\n"),
        ];
        assert_eq!(limit_among(&version_1), Some(500));
    }
}
