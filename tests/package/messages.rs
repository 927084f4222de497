//! A machine that cannot build pnts gets one message, which says what to do.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;

use crate::tools::{Run, root};

fn assert_refused(prepare: impl FnOnce(&mut Command, &Path), expected: &[&str]) {
    let folder = tempfile::tempdir().unwrap();
    let mut cmake = Command::new("cmake");
    cmake.arg("-S").arg(root()).arg("-B").arg(folder.path().join("build"));
    prepare(&mut cmake, folder.path());
    // CMake wraps its messages.
    let said = cmake.fails().split_whitespace().collect::<Vec<_>>().join(" ");
    assert_eq!(said.matches("CMake Error").count(), 1, "{said}");
    assert!(expected.iter().all(|part| said.contains(part)), "{said}");
}

const NEEDS: &str = concat!("Rust ", env!("CARGO_PKG_RUST_VERSION"), " or newer");

#[test]
#[ignore = "needs CMake"]
fn missing_cargo() {
    let hide = |cmake: &mut Command, folder: &Path| {
        // This takes effect once the C compiler is found, which may share a folder with cargo.
        let script = folder.join("hide.cmake");
        let text = "set(CMAKE_FIND_USE_SYSTEM_ENVIRONMENT_PATH OFF)\n\
                    set(CMAKE_FIND_USE_CMAKE_SYSTEM_PATH OFF)\n";
        fs::write(&script, text).unwrap();
        cmake.arg(format!("-DCMAKE_PROJECT_INCLUDE={}", script.display()));
        cmake.env("HOME", folder).env("CARGO_HOME", folder);
    };
    assert_refused(hide, &[NEEDS, "cargo was not found", "https://rustup.rs"]);
}

#[test]
#[ignore = "needs CMake"]
fn cargo_that_does_not_run() {
    let name = |cmake: &mut Command, folder: &Path| {
        cmake.arg(format!("-DPNTS_CARGO={}/cargo", folder.display()));
    };
    assert_refused(name, &[NEEDS, "cargo does not run"]);
}

#[test]
#[ignore = "needs CMake"]
fn old_rust() {
    for tool in ["cargo", "rustc"] {
        let age = |cmake: &mut Command, folder: &Path| {
            let path = folder.join(tool);
            fs::write(&path, format!("#!/bin/sh\necho '{tool} 1.63.0'\n")).unwrap();
            fs::set_permissions(&path, fs::Permissions::from_mode(0o755)).unwrap();
            cmake.arg(format!("-DPNTS_{}={}", tool.to_uppercase(), path.display()));
        };
        assert_refused(age, &[NEEDS, &format!("{tool} is 1.63.0"), "rustup update"]);
    }
}

#[test]
#[ignore = "needs CMake"]
fn missing_target() {
    let choose = |cmake: &mut Command, _: &Path| {
        cmake.arg("-DPNTS_RUST_TARGET=sparcv9-sun-solaris");
    };
    assert_refused(choose, &["rustup target add sparcv9-sun-solaris"]);
}
