//! For tests of what a whole process shares: its storage, and its pools of threads.

use std::process::Command;

const MARKER: &str = "PHYTOMER_TEST_IN_OWN_PROCESS";

/// Runs the calling test again in a process where no other test runs, and `test` only there.
pub fn in_own_process(test: impl FnOnce()) {
    if std::env::var_os(MARKER).is_some() {
        return test();
    }
    let thread = std::thread::current();
    let name = thread.name().expect("a test's thread has the test's name");
    let output = Command::new(std::env::current_exe().unwrap())
        .args(["--exact", name])
        .env(MARKER, "1")
        .output()
        .unwrap();
    let report = String::from_utf8_lossy(&output.stdout);
    assert!(report.contains("ok. 1 passed"), "{report}");
}
