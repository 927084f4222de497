//! The ABI baseline: a line for each promise that the header makes.

use std::collections::BTreeMap;

use super::layout;
use super::parse::{Item, parse};

pub const BASELINE: &str = "tests/abi/baseline.txt";

const PREAMBLE: &str = "\
# The ABI of libpnts.so.1. Lines are added, and never changed or removed.
# `PNTS_UPDATE_ABI=1 cargo test --test abi` records additions.
# Sizes and offsets are for 64-bit / 32-bit pointers.

";

/// What is promised of each name, such as `constant PNTS_OK`.
pub type Abi = BTreeMap<String, String>;

/// The baseline with the header's additions, or else the promises that the header breaks.
pub fn extend(baseline: &str, header: &str) -> Result<String, String> {
    let now = describe(header);
    match broken_promises(&read(baseline), &now).join("\n") {
        broken if broken.is_empty() => Ok(write(&now)),
        broken => Err(format!("this breaks programs built against pnts:\n{broken}")),
    }
}

pub fn describe(header: &str) -> Abi {
    let items = parse(header);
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

pub fn read(baseline: &str) -> Abi {
    let lines = baseline.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines.map(|line| line.split_once(": ").unwrap()).map(|(k, v)| (k.into(), v.into())).collect()
}

pub fn write(abi: &Abi) -> String {
    abi.iter().fold(PREAMBLE.into(), |text, (key, promise)| text + key + ": " + promise + "\n")
}

pub fn broken_promises(baseline: &Abi, now: &Abi) -> Vec<String> {
    let check = |(key, was): (&String, &String)| match now.get(key) {
        None => Some(format!("{key} is gone")),
        Some(is) if is != was => Some(format!("{key} was `{was}`, and is now `{is}`")),
        Some(_) => None,
    };
    baseline.iter().filter_map(check).collect()
}
