//! What the two libraries show to a linker and a loader.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use crate::package::*;
use crate::tools::{Run, root};

#[test]
#[ignore = "needs CMake"]
fn both_export_what_the_header_declares_and_nothing_else() {
    let package = package();
    let code = cc().args(["-E", "-P"]).arg(package.prefix.join("include/pnts.h")).succeeds();
    let before_parentheses = code.split('(').filter_map(|text| text.rsplit([' ', '*']).next());
    let declared: BTreeSet<_> =
        before_parentheses.filter(|name| name.starts_with("pnts_")).map(String::from).collect();
    assert!(declared.contains("pnts_open"));
    assert_eq!(defined_symbols(&package.prefix.join("lib/libpnts.so"), "--dynamic"), declared);
    assert_eq!(defined_symbols(&package.prefix.join("lib/libpnts.a"), "--extern-only"), declared);
}

#[test]
#[ignore = "needs CMake"]
fn shared_has_its_soname_and_needs_only_the_c_runtime() {
    let package = package();
    let library = package.prefix.join("lib/libpnts.so");
    assert_eq!(dynamic(&library, "SONAME"), ["libpnts.so.1"]);
    let needed = dynamic(&library, "NEEDED");
    let runtime = ["libc.", "libm.", "libdl.", "libpthread.", "librt.", "ld-linux", "libgcc_s."];
    let is_runtime = |name: &String| runtime.iter().any(|start| name.starts_with(start));
    assert!(!needed.is_empty() && needed.iter().all(is_runtime), "{needed:?}");
}

#[test]
#[ignore = "needs CMake"]
fn shared_unloads_after_use() {
    let package = package();
    let (folder, lib) = (fresh("unload"), package.prefix.join("lib"));
    let (program, plugin) = (folder.join("unload"), folder.join("plugin.so"));
    cc().arg(project("unload.c")).args(["-ldl", "-o"]).arg(&program).succeeds();
    let mut cc = cc();
    cc.args(["-shared", "-fPIC", "-I"]).arg(package.prefix.join("include"));
    cc.arg(root().join("tests/platforms/digest.c")).arg(lib.join("libpnts.so"));
    cc.arg(format!("-Wl,-rpath,{}", lib.display())).arg("-o").arg(&plugin).succeeds();
    // The folder's other files are refused, which runs the paths of errors.
    let files =
        fs::read_dir(root().join("tests/data/draco")).unwrap().map(|entry| entry.unwrap().path());
    let said = Command::new(program).arg(plugin).args(files).succeeds();
    assert_eq!(said, "unloaded\n");

    // No other call can pin it either, since these are how a thread's destructor is registered.
    let imports =
        Command::new("nm").args(["--dynamic", "-u"]).arg(lib.join("libpnts.so")).succeeds();
    for name in ["__cxa_thread_atexit", "pthread_key_create", "pthread_create"] {
        assert!(!imports.contains(name), "it imports {name}");
    }
}

/// This rustc, and one for each other version that rustup has.
fn compilers() -> Vec<Command> {
    let listed = Command::new("rustup").args(["toolchain", "list"]).output();
    let listed = listed.map(|output| String::from_utf8(output.stdout).unwrap()).unwrap_or_default();
    let others = listed.lines().filter_map(|line| line.split(' ').next()).map(|toolchain| {
        let mut rustup = Command::new("rustup");
        rustup.args(["run", toolchain, "rustc"]);
        rustup
    });
    let mut versions = BTreeSet::new();
    let is_new = |rustc: &Command| {
        let about = Command::new(rustc.get_program()).args(rustc.get_args()).arg("-V").output();
        about.is_ok_and(|about| about.status.success() && versions.insert(about.stdout))
    };
    [Command::new("rustc")].into_iter().chain(others).filter(is_new).collect()
}

#[test]
#[ignore = "needs CMake"]
fn static_links_beside_another_rust_static_library() {
    let package = package();
    let folder = fresh("neighbour");
    let (ours, theirs) = (package.prefix.join("lib/libpnts.a"), folder.join("libneighbour.a"));
    let compilers = compilers();
    assert!(!compilers.is_empty());
    for mut rustc in compilers {
        rustc.args(["--crate-type=staticlib", "--edition=2021", "-O", "-Clto"]);
        rustc.arg(project("neighbour.rs")).arg("-o").arg(&theirs).succeeds();
        for libraries in [[&ours, &theirs], [&theirs, &ours]] {
            let mut cc = cc();
            cc.arg("-DNEIGHBOUR")
                .arg("-I")
                .arg(package.prefix.join("include"))
                .arg(project("decode.c"));
            cc.args(libraries)
                .args(["-lm", "-ldl", "-lpthread", "-o"])
                .arg(folder.join("both"))
                .succeeds();
            assert_decodes(&folder.join("both"));
        }
    }
}
