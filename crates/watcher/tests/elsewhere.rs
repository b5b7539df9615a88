//! The queue where it cannot work.

#![cfg(not(target_os = "linux"))]

#[test]
fn it_says_that_it_needs_linux() {
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_heightmap-queue")).arg("status").output().unwrap();
    assert!(!output.status.success() && String::from_utf8_lossy(&output.stderr).contains("needs Linux"));
}
