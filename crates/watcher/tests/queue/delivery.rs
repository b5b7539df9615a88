//! What a folder that outputs go to sees of them.

use crate::support::*;
use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify};
use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;

fn watch(folder: &Path) -> Inotify {
    let inotify = Inotify::init(InitFlags::IN_NONBLOCK | InitFlags::IN_CLOEXEC).unwrap();
    inotify.add_watch(folder, AddWatchFlags::IN_ALL_EVENTS).unwrap();
    inotify
}

/// Every event about a name in the folder, even an open.
fn events(inotify: &Inotify) -> Vec<(String, AddWatchFlags)> {
    let events = std::iter::from_fn(|| inotify.read_events().ok()).flatten();
    let mut events: Vec<_> =
        events.filter_map(|event| Some((event.name?.into_string().unwrap(), event.mask))).collect();
    events.sort();
    events
}

#[test]
fn a_destination_sees_nothing_but_each_whole_output_arriving() {
    // The second queue only lends a folder on another filesystem.
    let (queue, far) = (Queue::new(), Queue::in_memory());
    queue.create("near");
    symlink(far.path("inbox"), queue.path("far")).unwrap();
    let watches = ["outbox", "near", "far"].map(|folder| watch(&queue.path(folder)));
    (10..40).for_each(|number| queue.drop_job(&format!("{number}.json"), SMALL));
    queue.drop_job("bad.json", "{}");
    queue.run("drain --also-to near --also-to far", 1);
    let arrivals: Vec<_> = (10..40).map(|number| (format!("{number}.heightmap"), AddWatchFlags::IN_MOVED_TO)).collect();
    watches.iter().for_each(|watch| assert_eq!(events(watch), arrivals));
    assert_eq!(far.read("inbox/39.heightmap"), expected("39.json", SMALL));
    assert!(queue.all_names(STAGING).is_empty() && far.all_names(STAGING).is_empty());
}

#[test]
fn an_output_gets_the_access_list_of_its_destination() {
    let queue = Queue::in_memory();
    // As `setfacl -d -m u::rwx,g::rwx,o::-` stores it: a version, then each entry's tag, rights and id.
    let entry = |tag: u16, rights: u16| [&tag.to_le_bytes()[..], &rights.to_le_bytes(), &[0xFF; 4]].concat();
    let list = [2u32.to_le_bytes().to_vec(), entry(1, 7), entry(4, 7), entry(32, 0)].concat();
    let flags = rustix::fs::XattrFlags::empty();
    match rustix::fs::setxattr(queue.path("outbox"), "system.posix_acl_default", &list, flags) {
        Err(rustix::io::Errno::NOTSUP) => return println!("this filesystem has no access lists"),
        set => set.unwrap(),
    }
    queue.drop_job("a.json", SMALL);
    queue.run("drain", 0);
    assert_eq!(fs::metadata(queue.path("outbox/a.heightmap")).unwrap().permissions().mode() & 0o777, 0o660);
}

#[test]
#[ignore = "needs root"]
fn as_root_a_destination_with_a_project_quota_is_staged_within() {
    let queue = Queue::new();
    let shell = |script: &str| {
        let mut shell = std::process::Command::new("sh");
        assert!(shell.args(["-ec", script]).current_dir(queue.path("")).status().unwrap().success());
    };
    shell("truncate -s 300M image; mkfs.xfs -q image; mkdir disk; mount -o loop image disk; mkdir disk/outbox");
    shell("xfs_io -c 'chproj 7' -c 'chattr +P' disk/outbox");
    queue.write("a.json", SMALL);
    let output = queue.command("drain a.json --root disk").output().unwrap();
    let names = queue.all_names("disk/outbox");
    shell("umount disk");
    assert!(output.status.success() && names == [STAGING, "a.heightmap"], "{names:?}: {}", text(&output.stderr));
}
