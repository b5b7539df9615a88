//! The library with no program about it.

use heightmap_engine::{ByteSize, ChunkOptions, Control, Error, Job, MeshOptions, ReadOptions, WorldOptions};

fn job(keys: &str) -> Result<Job, Error> {
    let options = ReadOptions::default().with_memory_limit(ByteSize(u64::MAX));
    Ok(Job::parse_with(format!(r#"{{"job_id": "a", "seed": 1, {keys}}}"#), &options)?)
}

fn refusal<T>(result: Result<T, Error>) -> String {
    result.err().expect("it is refused").to_string()
}

/// It comes first, since any other work starts rayon's threads.
fn a_world_works_on_the_calling_thread() {
    let text = r#"{"job_id": "a", "seed": 1, "width": 16777216, "height": 16777216,
        "pipeline": [{"stage": "template", "cell_count": 150000}, "erode"]}"#;
    let (job, control) =
        (Job::parse_with(text, &ReadOptions::default().without_output_limits()).unwrap(), Control::default());
    let world = job.world_with(WorldOptions::default().on_calling_thread(), &control).unwrap();
    let options =
        ChunkOptions::default().with_splat().with_water().with_mesh(MeshOptions::default().with_max_error(1.0));
    let chunk = world.chunk_with(65_000, 66_000, 129, 0, &options, &control).unwrap();
    assert_eq!(world.height_at(chunk.origin[0], chunk.origin[1]).unwrap(), chunk.heights[0]);
    let hash = chunk.heights.iter().fold(0u32, |hash, height| hash.wrapping_mul(31).wrapping_add(height.to_bits()));
    assert_eq!(hash, 2_257_929_669, "every platform has the same bits");
    assert!(
        std::fs::read_dir("/proc/self/task").map_or(1, Iterator::count) == 1 && rayon::current_thread_index().is_none()
    );
}

fn main() {
    // Test runners ask for a list of tests, and then run each.
    if std::env::args().any(|argument| argument == "--list") {
        let is_wanted = std::env::args().all(|argument| argument != "--ignored");
        return print!("{}", if is_wanted { "bare: test\n" } else { "" });
    }
    a_world_works_on_the_calling_thread();
    assert!(refusal(job(r#""width": 65536, "height": 65536"#)).contains("4294967296 cells"));
    let template =
        job(r#""width": 9, "height": 9, "pipeline": [{"stage": "template", "cell_count": 150000}]"#).unwrap();
    assert!(template.generate().unwrap().height_range().span() > 1000.0);
    assert!(
        refusal(template.write_file("no/such/folder".as_ref(), None, &Control::default())).contains("cannot write")
    );
}
