//! The order of the C API in the source, which cbindgen does not keep.
//!
//! It goes by lines, since rustfmt starts each item of a module in the first column.

use std::path::Path;

pub enum Entry {
    /// The lines of a module's comment, from its heading on.
    Section(Vec<String>),
    /// `kind` is its type in Rust, which a `#define` does not show.
    Constant { name: String, kind: String },
    /// A type or a function.
    Other { name: String },
}

/// A module's section, then its items, then its modules.
pub fn read(module: &Path) -> Vec<Entry> {
    let source = super::read(module);
    let comment = source.lines().map_while(|line| line.strip_prefix("//!"));
    let mut comment: Vec<String> = comment.map(|line| line.trim().into()).collect();
    let mut entries = Vec::new();
    if let Some(heading) = comment.first().and_then(|line| line.strip_prefix("# ")) {
        comment[0] = heading.into();
        entries.push(Entry::Section(comment));
    }
    entries.extend(source.lines().filter_map(item));

    let folder = module.with_file_name("");
    let folder = if module.ends_with("mod.rs") { folder } else { module.with_extension("") };
    for child in source.lines().filter_map(child) {
        let file = folder.join(child).with_extension("rs");
        entries.extend(read(&if file.exists() { file } else { folder.join(child).join("mod.rs") }));
    }
    entries
}

fn item(line: &str) -> Option<Entry> {
    let words = line.strip_prefix("pub ")?.split(|c: char| !c.is_alphanumeric() && c != '_');
    match words.filter(|word| !word.is_empty()).collect::<Vec<_>>()[..] {
        ["const", name, kind, ..] if name.starts_with("PNTS_") => {
            Some(Entry::Constant { name: name.into(), kind: kind.into() })
        }
        ["type" | "struct", name, ..]
        | ["extern", "C", "fn", name, ..]
        | ["unsafe", "extern", "C", "fn", name, ..] => Some(Entry::Other { name: name.into() }),
        _ => None,
    }
}

fn child(line: &str) -> Option<&str> {
    let (visibility, name) = line.strip_suffix(';')?.split_once("mod ")?;
    (visibility.is_empty() || visibility.starts_with("pub")).then_some(name)
}
