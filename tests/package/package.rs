//! The one build that the tests share, and what every outside project must print.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use crate::tools::{Run, root, scratch};

pub struct Package {
    pub build: PathBuf,
    /// Where it was moved to, once installed.
    pub prefix: PathBuf,
}

pub fn package() -> &'static Package {
    static PACKAGE: LazyLock<Package> = LazyLock::new(|| {
        let (build, first, prefix) = (fresh("build"), fresh("first"), fresh("moved prefix"));
        configure(root(), &build)
            .arg(shared_cargo_dir())
            .arg("-DCMAKE_INSTALL_LIBDIR=lib")
            .succeeds();
        with_cargo(|| self::build(&build));
        Command::new("cmake").arg("--install").arg(&build).arg("--prefix").arg(&first).succeeds();
        fs::rename(first, &prefix).unwrap();
        Package { build, prefix }
    });
    &PACKAGE
}

pub fn fresh(name: &str) -> PathBuf {
    scratch(&format!("package/{name}"))
}

/// A file or folder of the outside projects.
pub fn project(name: &str) -> PathBuf {
    root().join("tests/package/projects").join(name)
}

pub fn configure(source: &Path, build: &Path) -> Command {
    let warnings = "-Wall -Wextra -pedantic -Werror";
    let mut cmake = Command::new("cmake");
    cmake.arg("-S").arg(source).arg("-B").arg(build).arg("-Werror=dev");
    cmake.env("CFLAGS", warnings).env("CXXFLAGS", warnings);
    cmake
}

/// The option with which these builds and `scripts/run` compile the crate only once.
pub fn shared_cargo_dir() -> String {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("cmake");
    format!("-DPNTS_CARGO_TARGET_DIR={}", folder.display())
}

pub fn build(folder: &Path) {
    Command::new("cmake").arg("--build").arg(folder).succeeds();
}

/// Runs a build of the package, one at a time: cargo's own lock does not cover the copying of what
/// it built. The scripts that CI runs meanwhile take the same lock.
pub fn with_cargo<T>(run: impl FnOnce() -> T) -> T {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("cmake.lock");
    let turn = std::fs::File::create(path).unwrap();
    turn.lock().unwrap();
    run()
}

/// A C compiler with warnings as errors.
pub fn cc() -> Command {
    let mut cc = Command::new("cc");
    cc.args(["-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror"]);
    cc
}

pub fn draco_tile() -> PathBuf {
    root().join("tests/data/draco/kd-tree.pnts")
}

/// Holds a program to the points that the Rust API reads from the Draco tile.
pub fn assert_decodes(program: &Path) {
    let tile = pnts::Tile::open(draco_tile()).unwrap();
    let positions: Vec<[f32; 3]> = tile.positions().to_vec().unwrap();
    let bits = positions.as_flattened().iter().map(|value| value.to_bits());
    let checksum = bits.fold(0u32, |sum, bits| sum.wrapping_mul(31).wrapping_add(bits));
    let expected = format!("{} points, checksum {checksum:08x}\n", positions.len());
    assert_eq!(Command::new(program).arg(draco_tile()).succeeds(), expected);
}

/// The values of one kind of entry in an ELF file's dynamic section, such as `NEEDED`.
pub fn dynamic(file: &Path, tag: &str) -> Vec<String> {
    let section = Command::new("readelf").arg("-d").arg(file).succeeds();
    let entries = section.lines().filter(|line| line.contains(&format!("({tag})")));
    entries.map(|line| line.split(['[', ']']).nth(1).unwrap().into()).collect()
}

/// The names that a file defines, in the table that an option of `nm` chooses.
pub fn defined_symbols(file: &Path, table: &str) -> BTreeSet<String> {
    let symbols = Command::new("nm").args([table, "--defined-only"]).arg(file).succeeds();
    symbols.lines().filter_map(|line| line.split(' ').nth(2)).map(String::from).collect()
}

/// A program that only reads a tile must hold no code for tilesets, exported or not.
fn assert_pruned(program: &Path) {
    let symbols = defined_symbols(program, "--no-demangle");
    assert!(symbols.contains("pnts_get_positions"));
    let unused: Vec<_> = symbols.iter().filter(|name| name.contains("tileset")).collect();
    assert!(unused.is_empty(), "{} holds {unused:?}", program.display());
}

/// Runs the two programs that each outside project builds.
pub fn assert_both_decode(build: &Path) {
    for (name, is_shared) in [("shared", true), ("static", false)] {
        let program = build.join(name);
        assert_decodes(&program);
        assert_eq!(dynamic(&program, "NEEDED").contains(&"libpnts.so.1".into()), is_shared);
    }
    assert_pruned(&build.join("static"));
}
