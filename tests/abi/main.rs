//! The ABI promise: every line of `baseline.txt` stays true of `include/pnts.h`.
//!
//! Additions pass. `PNTS_UPDATE_ABI=1 cargo test --test abi` records them.

mod header;
mod layout;
#[path = "../support/tools.rs"]
mod tools;

use std::collections::BTreeMap;
use std::fs;
use std::process::Command;

use header::Item;
use tools::{Run, root};

const PREAMBLE: &str = "\
# The ABI of libpnts.so.1. Lines are added, and never changed or removed.
# `PNTS_UPDATE_ABI=1 cargo test --test abi` records additions.
# Sizes and offsets are for 64-bit / 32-bit pointers.

";

/// What is promised of each name, such as `constant PNTS_OK`.
type Abi = BTreeMap<String, String>;

fn header() -> String {
    fs::read_to_string(root().join("include/pnts.h")).unwrap().replace("\r\n", "\n")
}

fn describe(header: &str) -> Abi {
    let items = header::parse(header);
    let mut abi = Abi::new();
    let mut add = |key, promise: &str| assert!(abi.insert(key, promise.into()).is_none());
    for item in &items {
        match item {
            // Of the version, only the major part stays.
            Item::Constant { name, .. }
                if name.starts_with("PNTS_VERSION") && name != "PNTS_VERSION_MAJOR" =>
            {
                add(format!("constant {name}"), "varies")
            }
            Item::Constant { name, value } => add(format!("constant {name}"), value),
            Item::Alias { name, of } => add(format!("type {name}"), of),
            Item::Handle { name } => add(format!("type {name}"), "opaque"),
            Item::Function { name, signature } => add(format!("function {name}"), signature),
            Item::Struct { name, fields } => {
                let [wide, narrow] = [8, 4].map(|size| layout::of_struct(fields, &items, size));
                let size = format!("size {} / {}", wide.size, narrow.size);
                let align = format!("alignment {} / {}", wide.align, narrow.align);
                add(format!("struct {name}"), &format!("{size}, {align}"));
                // A later release may turn reserved bytes into fields.
                for (i, field) in fields.iter().enumerate().filter(|(_, f)| f.name != "reserved") {
                    let length = field.length.map(|n| format!("[{n}]")).unwrap_or_default();
                    let place = format!("at {} / {}", wide.offsets[i], narrow.offsets[i]);
                    let promise = format!("{}{length} {place}", field.kind);
                    add(format!("struct {name}.{}", field.name), &promise);
                }
            }
        }
    }
    abi
}

fn read(baseline: &str) -> Abi {
    let lines = baseline.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines.map(|line| line.split_once(": ").unwrap()).map(|(k, v)| (k.into(), v.into())).collect()
}

fn write(abi: &Abi) -> String {
    abi.iter().fold(PREAMBLE.into(), |text, (key, promise)| text + key + ": " + promise + "\n")
}

fn broken_promises(baseline: &Abi, now: &Abi) -> Vec<String> {
    let check = |(key, was): (&String, &String)| match now.get(key) {
        None => Some(format!("{key} is gone")),
        Some(is) if is != was => Some(format!("{key} was `{was}`, and is now `{is}`")),
        Some(_) => None,
    };
    baseline.iter().filter_map(check).collect()
}

#[test]
fn header_keeps_the_baseline() {
    let path = root().join("tests/abi/baseline.txt");
    let (baseline, now) = (read(&fs::read_to_string(&path).unwrap()), describe(&header()));
    let broken = broken_promises(&baseline, &now);
    assert!(broken.is_empty(), "this breaks programs built against pnts:\n{}", broken.join("\n"));
    if std::env::var_os("PNTS_UPDATE_ABI").is_some() {
        fs::write(path, write(&now)).unwrap();
    } else {
        assert!(!baseline.is_empty(), "the baseline is empty");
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

#[test]
#[ignore = "needs clang"]
fn compilers_agree_with_the_layouts() {
    let (items, folder) = (header::parse(&header()), tempfile::tempdir().unwrap());
    let source = folder.path().join("layout.c");
    for (target, pointer) in [
        ("x86_64-linux-gnu", 8),
        ("x86_64-windows-msvc", 8),
        ("arm64-apple-ios", 8),
        ("armv7a-linux-androideabi", 4),
        ("i686-windows-msvc", 4),
        ("wasm32", 4),
    ] {
        fs::write(&source, layout::assertions(&items, pointer)).unwrap();
        let mut clang = Command::new("clang");
        clang.args(["-target", target, "-std=c11", "-ffreestanding", "-fsyntax-only", "-I"]);
        clang.arg(root().join("include")).arg(&source).succeeds();
    }
}
