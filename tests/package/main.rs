//! The package, as its users meet it: built with CMake, installed, moved, and linked from outside.
//!
//! The tests that inspect or run what was built know Linux's tools, and run only there.

#[cfg(target_os = "linux")]
mod from_source;
#[cfg(target_os = "linux")]
mod installed;
#[cfg(target_os = "linux")]
mod library;
#[cfg(unix)]
mod messages;
#[cfg(target_os = "linux")]
mod package;
#[path = "../support/tools.rs"]
mod tools;
mod version;

use tools::{Run, root};

#[test]
#[ignore = "needs CMake"]
fn cmake_knows_every_platform() {
    let script = root().join("tests/package/platforms.cmake");
    std::process::Command::new("cmake").arg("-P").arg(script).succeeds();
}
