//! Keeps the world of the last `window` job open, so that the chunks of a split share the work on its base.

use crate::store::{SECOND, Stamp, Time};
use heightmap_engine::{ByteSize, Job};
use std::fs::File;

/// Some filesystems count time in steps of two seconds, so a file that has changed more lately could do so again unseen.
const SETTLING: Time = 2 * SECOND;
/// The open world counts against no limit, so it makes way for any other job that needs more than this.
const LITTLE_MEMORY: ByteSize = ByteSize(16 << 20);

#[derive(Default)]
pub struct LastWorld {
    /// With its imports, as they were before it read them.
    kept: Option<(Job, Vec<(Stamp, Time)>)>,
}

impl LastWorld {
    /// For a job that is about to run. Gives whether it shares the world of an earlier one.
    pub fn offer_to(&mut self, job: &mut Job, now: Time) -> bool {
        let settled = |path| {
            let stamp = Stamp::of(&File::open(path).ok()?).ok()?;
            (stamp.changed < now - SETTLING).then_some((stamp, stamp.changed))
        };
        let stamps = job.has_window().then(|| job.imported_files().map(settled).collect::<Option<Vec<_>>>()).flatten();
        match (&self.kept, stamps) {
            (Some((last, before)), Some(stamps)) if *before == stamps && job.share_world_with(last) => return true,
            (_, Some(stamps)) => self.kept = Some((job.clone(), stamps)),
            (_, None) if job.estimated_memory() > LITTLE_MEMORY => self.close(),
            (_, None) => {}
        }
        false
    }

    pub fn close(&mut self) {
        self.kept = None;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::{now, set_modified};
    use heightmap_engine::ReadOptions;

    #[test]
    fn chunks_share_a_world_until_its_import_is_edited() {
        let (folder, mut last) = (tempfile::tempdir().unwrap(), LastWorld::default());
        let (path, options) = (folder.path().join("a.r16"), ReadOptions::default().for_file(&folder.path().join("a")));
        let stamp = || Stamp::of(&File::open(&path).unwrap()).unwrap();
        // An edit that keeps the file's length, inode and date.
        let write = |shade: u8| {
            std::fs::write(&path, [0, 0, shade, shade, 0, 0, shade, shade]).unwrap();
            set_modified(&File::open(&path).unwrap(), SECOND).unwrap();
        };
        let mut run = |x: usize, age: Time| {
            let text = format!(
                r#"{{"width": 9, "height": 9, "window": {{"x": {x}, "width": 4, "height": 4}},
                    "pipeline": [{{"stage": "import", "file": "a.r16"}}, "erode"]}}"#
            );
            let mut job = Job::parse_with(text, &options).unwrap();
            (last.offer_to(&mut job, now() + age), job.generate().unwrap().heights().to_vec())
        };
        write(100);
        let [too_new, first, second, third] = [(3, 0), (0, 60), (3, 60), (3, 0)].map(|(x, age)| run(x, age * SECOND));
        assert_eq!([too_new.0, first.0, second.0, third.0], [false, false, true, false]);
        assert!(second.1 == too_new.1 && run(0, 60 * SECOND) == first);

        let before = stamp().changed;
        while stamp().changed == before {
            write(200);
        }
        let (is_shared, heights) = run(3, 60 * SECOND);
        assert!(!is_shared && heights != second.1);
    }
}
