//! The ABI promise: every line of `baseline.txt` stays true of `include/pnts.h`.
//!
//! Additions pass. `scripts/generate` records them, as does `PNTS_UPDATE_ABI=1` here.

#[path = "../../scripts/generator/src/abi.rs"]
mod abi;
#[path = "../../scripts/generator/src/layout.rs"]
mod layout;
#[path = "../../scripts/generator/src/parse.rs"]
mod parse;
#[path = "../support/tools.rs"]
mod tools;

use std::fs;
use std::process::Command;

use abi::{broken_promises, describe, read, write};
use parse::{Item, parse};
use tools::{Run, root};

fn header() -> String {
    fs::read_to_string(root().join("include/pnts.h")).unwrap().replace("\r\n", "\n")
}

#[test]
fn header_keeps_the_baseline() {
    let path = root().join(abi::BASELINE);
    let baseline = fs::read_to_string(&path).unwrap();
    let extended = abi::extend(&baseline, &header()).unwrap_or_else(|broken| panic!("{broken}"));
    if std::env::var_os("PNTS_UPDATE_ABI").is_some() {
        fs::write(path, extended).unwrap();
    } else {
        assert!(!read(&baseline).is_empty(), "the baseline is empty");
    }
}

/// What the check says of the header with the first `from` made `to`.
fn verdict(from: &str, to: &str) -> Vec<String> {
    let header = header();
    assert!(header.contains(from), "the header has no `{from}`");
    let baseline = read(&write(&describe(&header)));
    broken_promises(&baseline, &describe(&header.replacen(from, to, 1)))
}

#[test]
fn changes_and_removals_fail() {
    for (from, to, complaint) in [
        ("uint32_t pnts_version(void);", "", "function pnts_version is gone"),
        ("uint32_t pnts_version(", "uint64_t pnts_version(", "function pnts_version was"),
        ("pnts_status_name(pnts_status", "pnts_status_name(int64_t", "pnts_status_name was"),
        ("#define PNTS_OK 0", "", "constant PNTS_OK is gone"),
        ("#define PNTS_OK 0", "#define PNTS_OK 1", "PNTS_OK was `0`, and is now `1`"),
        ("int32_t pnts_status;", "int64_t pnts_status;", "pnts_error.message was"),
        ("char message[252];", "char message[256];", "struct pnts_error was `size 256 / 256"),
        ("uint32_t max_points;", "float max_points;", "pnts_options.max_points was"),
        ("uint32_t max_points;", "", "pnts_options.max_points is gone"),
        ("uint32_t max_points;", "uint32_t new; uint32_t max_points;", "is now `uint32_t at 8 / 8"),
        ("uint64_t reserved[6];", "uint64_t reserved[7];", "struct pnts_options was"),
        // Only 32-bit programs would notice this one.
        ("uint64_t reserved[6];", "size_t reserved[6];", "is now `size 64 / 40"),
    ] {
        let broken = verdict(from, to);
        assert!(broken.iter().any(|line| line.contains(complaint)), "`{to}` gave {broken:?}");
    }
}

#[test]
fn additions_pass() {
    for (from, to) in [
        ("uint32_t pnts_version(void);", "uint32_t pnts_version(void); void pnts_new(void);"),
        ("#define PNTS_OK 0", "#define PNTS_OK 0\n#define PNTS_NEW 99"),
        ("#define PNTS_VERSION_MINOR ", "#define PNTS_VERSION_MINOR 1"),
        ("uint64_t reserved[6];", "uint64_t new; uint64_t reserved[5];"),
    ] {
        assert_eq!(verdict(from, to), [""; 0], "{to}");
    }
}

/// C that compiles only if the compiler lays out every struct as [`layout::of_struct`] does.
fn assertions(items: &[Item], pointer: usize) -> String {
    let mut source = String::from("#include <pnts.h>\n");
    let mut assert = |what: String, value: usize| {
        source += &format!("_Static_assert({what} == {value}, \"{what}\");\n");
    };
    for item in items {
        let Item::Struct { name, fields } = item else { continue };
        let layout = layout::of_struct(fields, items, pointer);
        assert(format!("sizeof({name})"), layout.size);
        assert(format!("_Alignof({name})"), layout.align);
        for (field, offset) in fields.iter().zip(layout.offsets) {
            assert(format!("offsetof({name}, {})", field.name), offset);
        }
    }
    source
}

#[test]
#[ignore = "needs clang"]
fn compilers_agree_with_the_layouts() {
    let (items, folder) = (parse(&header()), tempfile::tempdir().unwrap());
    let source = folder.path().join("layout.c");
    for (target, pointer) in [
        ("x86_64-linux-gnu", 8),
        ("x86_64-windows-msvc", 8),
        ("arm64-apple-ios", 8),
        ("armv7a-linux-androideabi", 4),
        ("i686-windows-msvc", 4),
        ("wasm32", 4),
    ] {
        fs::write(&source, assertions(&items, pointer)).unwrap();
        let mut clang = Command::new("clang");
        clang.args(["-target", target, "-std=c11", "-ffreestanding", "-fsyntax-only", "-I"]);
        clang.arg(root().join("include")).arg(&source).succeeds();
    }
}
