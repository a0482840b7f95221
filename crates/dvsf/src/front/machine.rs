//! How much memory the machine has for this process.

use sysinfo::{MemoryRefreshKind, RefreshKind, System};

/// The physical memory or, if it is lower, the limit of a container or of any other control group around the process.
pub(crate) fn usable_memory() -> Option<u64> {
    let system = System::new_with_specifics(
        RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram()),
    );
    let physical = Some(system.total_memory()).filter(|&bytes| bytes > 0);
    #[cfg(target_os = "linux")]
    let physical = physical.into_iter().chain(control_groups::limit()).min();
    physical
}

/// The last `sysinfo` that our oldest Rust can build reads only the outermost group, so `procfs` finds the others.
#[cfg(target_os = "linux")]
mod control_groups {
    use std::path::Path;

    use procfs::ProcessCGroup;
    use procfs::process::{MountInfo, Process};

    pub(super) fn limit() -> Option<u64> {
        let process = Process::myself().ok()?;
        least_limit(&process.cgroups().ok()?.0, &process.mountinfo().ok()?.0)
    }

    /// The least limit of these groups and of their ancestors, in either version of the hierarchy.
    fn least_limit(groups: &[ProcessCGroup], mounts: &[MountInfo]) -> Option<u64> {
        let of_mount = |mount: &MountInfo| {
            let (file, group) = match mount.fs_type.as_str() {
                "cgroup2" => ("memory.max", groups.iter().find(|group| group.hierarchy == 0)?),
                "cgroup" if mount.super_options.contains_key("memory") => {
                    let has_memory =
                        |group: &&ProcessCGroup| group.controllers.iter().any(|name| name == "memory");
                    ("memory.limit_in_bytes", groups.iter().find(has_memory)?)
                }
                _ => return None,
            };
            // A container mounts only its own part of the hierarchy.
            let within = Path::new(&group.pathname).strip_prefix(&mount.root).unwrap_or(Path::new(""));
            // A group with no limit has no such file, or has `max` in it.
            let read =
                |folder: &Path| std::fs::read_to_string(mount.mount_point.join(folder).join(file)).ok();
            within.ancestors().filter_map(|folder| read(folder)?.trim().parse::<u64>().ok()).min()
        };
        mounts.iter().filter_map(of_mount).min()
    }

    #[cfg(test)]
    mod tests {
        use super::*;

        #[test]
        fn the_least_limit_among_the_ancestors_counts() {
            let layouts = [
                ("cgroup2 cgroup2 rw", "memory.max", 0, vec![]),
                ("cgroup cgroup rw,memory", "memory.limit_in_bytes", 4, vec!["memory".to_owned()]),
            ];
            for (kind, file, hierarchy, controllers) in layouts {
                let root = tempfile::tempdir().unwrap();
                for (folder, limit) in
                    [("", "9000"), ("job", "3000\n"), ("job/step", "max\n"), ("other", "10")]
                {
                    std::fs::create_dir_all(root.path().join(folder)).unwrap();
                    std::fs::write(root.path().join(folder).join(file), limit).unwrap();
                }
                let limit = |mounted: &str, pathname: &str| {
                    let mut mount =
                        MountInfo::from_line(&format!("36 32 0:33 {mounted} /mnt rw - {kind}")).unwrap();
                    mount.mount_point = root.path().to_owned();
                    let group = ProcessCGroup {
                        hierarchy,
                        controllers: controllers.clone(),
                        pathname: pathname.into(),
                    };
                    least_limit(&[group], &[mount])
                };
                assert_eq!(limit("/", "/job/step"), Some(3000));
                assert_eq!(limit("/", "/"), Some(9000));
                assert_eq!(limit("/docker/1f", "/docker/1f/job/step"), Some(3000));
                assert_eq!(limit("/docker/1f", "/elsewhere"), Some(9000));
            }
        }
    }
}
