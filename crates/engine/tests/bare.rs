//! The library with no program about it. CI also runs this in WebAssembly, which has 32 bits and no clock, thread or file.

use heightmap_engine::{ByteSize, Control, Error, Job, ReadOptions};

fn job(keys: &str) -> Result<Job, Error> {
    let options = ReadOptions::default().with_memory_limit(ByteSize(u64::MAX));
    Ok(Job::parse_with(format!(r#"{{"job_id": "a", "seed": 1, {keys}}}"#), &options)?)
}

fn refusal<T>(result: Result<T, Error>) -> String {
    result.err().expect("it is refused").to_string()
}

fn main() {
    assert!(refusal(job(r#""width": 65536, "height": 65536"#)).contains("4294967296 cells"));
    if usize::BITS == 32 {
        for pipeline in ["noise", "fault_lines"] {
            let large = job(&format!(r#""width": 30000, "height": 30000, "pipeline": ["{pipeline}"]"#));
            assert!(refusal(large.and_then(|job| job.generate())).contains("this platform"));
        }
    }
    let template =
        job(r#""width": 9, "height": 9, "pipeline": [{"stage": "template", "cell_count": 150000}]"#).unwrap();
    assert!(template.generate().unwrap().height_range().span() > 1000.0);
    assert!(
        refusal(template.write_file("no/such/folder".as_ref(), None, &Control::default())).contains("cannot write")
    );
}
