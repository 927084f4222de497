//! The idiomatic layer uses all of the generated declarations.

use std::collections::BTreeSet;
use std::fs;

use crate::header::{self, Item};
use crate::tools::root;
use crate::{files, package};

const GENERATED: &str = "Core/Native/NativeMethods.g.cs";

pub fn header_items() -> Vec<Item> {
    header::parse(&fs::read_to_string(root().join("include/pnts.h")).unwrap())
}

/// The names in some C#, outside its comments.
fn names(code: &str) -> BTreeSet<&str> {
    (code.lines().map(|line| line.split("//").next().unwrap()))
        .flat_map(|line| line.split(|c: char| !c.is_ascii_alphanumeric() && c != '_'))
        .collect()
}

/// The header's functions, constants and fields that `code` never names.
fn missing_from(code: &str) -> Vec<String> {
    let mut wanted = Vec::new();
    for item in header_items() {
        match item {
            Item::Function { name, .. } => wanted.push(name),
            Item::Constant { name, .. } if !name.starts_with("PNTS_VERSION") => wanted.push(name),
            Item::Struct { fields, .. } => {
                wanted.extend(fields.into_iter().map(|field| field.name))
            }
            _ => {}
        }
    }
    let names = names(code);
    wanted.retain(|name| name != "reserved" && !names.contains(name.as_str()));
    wanted
}

#[test]
fn the_idiomatic_layer_uses_the_whole_header() {
    let mut sources = files(&package().join("Core"), "cs");
    sources.retain(|path| !path.ends_with(GENERATED));
    let code: String = sources.iter().map(|path| fs::read_to_string(path).unwrap()).collect();
    assert_eq!(missing_from(&code), [""; 0]);
    assert_eq!(missing_from(&code.replace("pnts_pick(", "// pnts_pick(\n")), ["pnts_pick"]);
}
