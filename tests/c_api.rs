//! Builds and runs each program in `c-tests/`: plain, under sanitizers, and under valgrind.
#![cfg(unix)]

#[path = "support/tools.rs"]
mod tools;

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tools::{Run, compiler, link, root, scratch};

fn sources() -> Vec<PathBuf> {
    let paths = fs::read_dir(root().join("c-tests")).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "c")).collect()
}

/// Builds each program with `flags`, and runs it under `wrapper`.
fn run_all(name: &str, named_compiler: Option<&str>, flags: &[&str], wrapper: &[&str]) {
    let folder = scratch(name);
    assert!(!sources().is_empty());
    for source in sources() {
        let program = folder.join(source.file_stem().unwrap());
        link(compiler("c99", named_compiler).args(flags), &[source], &program);
        Command::new("env").args(wrapper).arg(program).succeeds();
    }
}

#[test]
fn plain() {
    run_all("c-plain", None, &[], &[]);
}

#[test]
#[ignore = "needs gcc"]
fn under_address_and_undefined_behaviour_sanitizers() {
    run_all(
        "c-sanitized",
        Some("gcc"),
        &["-fsanitize=address,undefined", "-fno-sanitize-recover=all"],
        &[],
    );
}

/// Valgrind also sees inside the library, which the sanitizers do not instrument.
#[test]
#[ignore = "needs valgrind"]
fn under_valgrind() {
    let valgrind = [
        "valgrind",
        "--quiet",
        "--error-exitcode=1",
        "--leak-check=full",
        "--errors-for-leak-kinds=all",
    ];
    run_all("c-valgrind", None, &[], &valgrind);
}

#[test]
fn the_header_compiles_alone_as_c99_and_cpp11() {
    for (standard, language) in [("c99", "c"), ("c++11", "c++")] {
        compiler(standard, None)
            .args(["-fsyntax-only", "-x", language, "include/pnts.h"])
            .succeeds();
    }
}

/// Bad arguments are tried on an export in the same programs that call it at all, so an export
/// that none of them gives a NULL has been forgotten.
#[test]
fn every_export_is_called_with_null() {
    let tests: String =
        sources().iter().map(|source| fs::read_to_string(source).unwrap()).collect();
    let header = fs::read_to_string(root().join("include/pnts.h")).unwrap();
    let declarations =
        header.lines().filter(|line| line.starts_with(|c: char| c.is_ascii_lowercase()));
    let exports: Vec<_> = declarations
        .filter_map(|line| line.split_once('('))
        .map(|(start, arguments)| {
            (start.rsplit([' ', '*']).next().unwrap(), arguments.contains('*'))
        })
        .collect();
    assert!(exports.len() > 50);
    // `properties.c` calls these with each of `tile` and `name` NULL in turn.
    let has_null = |arguments: &str| {
        ["NULL", "tile, name", "tile, 0, name"].iter().any(|start| arguments.starts_with(start))
    };
    let is_tried = |name: &str, takes_pointer: bool| {
        let call = format!("{name}(");
        tests.split(&call).skip(1).any(|rest| !takes_pointer || has_null(rest.trim_start()))
    };
    let forgotten: Vec<_> =
        exports.iter().filter(|(name, takes_pointer)| !is_tried(name, *takes_pointer)).collect();
    assert!(forgotten.is_empty(), "{forgotten:?}");
}
