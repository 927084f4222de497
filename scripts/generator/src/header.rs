//! `pnts.h`: cbindgen's declarations, in the order of the source and set more compactly.

use std::collections::BTreeMap;
use std::path::Path;

use super::WIDTH;
use super::outline::Entry;
use super::parse::{Item, parse};
use super::version::Version;

/// Where cbindgen.toml has the declarations start and end.
const MARK: &str = "@DECLARATIONS@";

pub fn generate(root: &Path, outline: &[Entry], version: Version) -> String {
    let unordered = cbindgen(root);
    let [start, body, end] = unordered.split(MARK).collect::<Vec<_>>()[..] else {
        panic!("cbindgen.toml must have {MARK} twice");
    };
    let blocks = body.split("\n\n").map(str::trim).filter(|block| !block.is_empty());
    let mut blocks: BTreeMap<_, _> = blocks.map(|block| (name_of(block), compact(block))).collect();

    let (mut header, mut family) = (format!("{}\n", start.trim_end()), None);
    for entry in outline {
        let before = std::mem::replace(&mut family, family_of(entry));
        let name = match entry {
            Entry::Constant { name, .. } | Entry::Other { name } => name,
            Entry::Section(lines) => {
                header += &section(lines);
                continue;
            }
        };
        if name == "pnts_version" {
            header += &version_macros(version);
        }
        // Constants of one family, such as `PNTS_OPEN_`, have no blank lines between them.
        if family.is_none() || family != before {
            header += "\n";
        }
        header += &blocks.remove(name).unwrap_or_else(|| panic!("no export uses {name}"));
    }
    assert!(blocks.is_empty(), "found no place in the header for {:?}", blocks.keys());
    format!("{header}\n{}\n", end.trim())
}

fn cbindgen(root: &Path) -> String {
    let config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    // Only `ffi` is parsed, so that no constant of the core can reach the header.
    let builder =
        cbindgen::Builder::new().with_config(config).with_src(root.join("src/ffi/mod.rs"));
    let mut header = Vec::new();
    builder.generate().unwrap().write(&mut header);
    String::from_utf8(header).unwrap()
}

fn name_of(block: &str) -> String {
    let (Item::Constant { name, .. }
    | Item::Alias { name, .. }
    | Item::Handle { name }
    | Item::Struct { name, .. }
    | Item::Function { name, .. }) = parse(block).remove(0);
    name
}

/// A constant's own type or, for a plain number, the word after `PNTS_`.
fn family_of(entry: &Entry) -> Option<&str> {
    match entry {
        Entry::Constant { kind, .. } if kind.starts_with("pnts_") => Some(kind),
        Entry::Constant { name, .. } => name.split('_').nth(1),
        _ => None,
    }
}

fn section(lines: &[String]) -> String {
    let rule = "=".repeat(WIDTH - 6);
    let text: String =
        lines.iter().map(|line| format!(" * {line}").trim_end().to_owned() + "\n").collect();
    format!("\n/* {rule}\n{text} * {rule} */\n")
}

fn version_macros([major, minor, patch]: Version) -> String {
    format!(
        r#"
/** The version of this header. `PNTS_VERSION` is major * 1000000 + minor * 1000 + patch. */
#define PNTS_VERSION_MAJOR {major}
#define PNTS_VERSION_MINOR {minor}
#define PNTS_VERSION_PATCH {patch}
#define PNTS_VERSION (PNTS_VERSION_MAJOR * 1000000 + PNTS_VERSION_MINOR * 1000 + PNTS_VERSION_PATCH)
#define PNTS_VERSION_STRING "{major}.{minor}.{patch}"
"#
    )
}

/// Puts short comments on one line, drops `struct` where a typedef serves, and fills prototypes.
fn compact(block: &str) -> String {
    let lines: Vec<_> = block.lines().collect();
    let (mut rest, mut text) = (&lines[..], String::new());
    while let Some(line) = rest.first() {
        let (set, used) = match rest {
            [open, only, close, ..] if open.trim() == "/**" && close.trim() == "*/" => {
                (format!("{open}{} */", &only.trim()[1..]), 3)
            }
            _ if line.trim().starts_with(['/', '*']) || line.starts_with("typedef ") => {
                (line.to_string(), 1)
            }
            _ => (fill(&line.replace("struct pnts_", "pnts_")), 1),
        };
        text.extend([&set, "\n"]);
        rest = &rest[used..];
    }
    text
}

/// Breaks a long prototype after commas. Its name stays on the line of its return type, where
/// `cmake/SealArchive.cmake` looks for it.
fn fill(line: &str) -> String {
    let indent = " ".repeat(line.find('(').map_or(0, |at| at + 1));
    let mut parts = line.split_inclusive(',');
    let (mut filled, mut last) = (String::new(), parts.next().unwrap_or_default().to_owned());
    for part in parts {
        if last.len() + part.len() <= WIDTH {
            last += part;
        } else {
            filled.extend([&last, "\n"]);
            last = indent.clone() + part.trim_start();
        }
    }
    filled + &last
}
