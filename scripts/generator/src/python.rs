//! The ctypes declarations of the Python binding, set as `ruff format` would set them.

use super::WIDTH;
use super::outline::Entry;
use super::parse::{Field, Item, split_name};
use super::version::Version;

/// Each C scalar, with its name in `ctypes` and its short name in a signature.
const SCALARS: [(&str, &str, &str); 14] = [
    ("char", "c_char", "CHAR"),
    ("int8_t", "c_int8", "I8"),
    ("uint8_t", "c_uint8", "U8"),
    ("int16_t", "c_int16", "I16"),
    ("uint16_t", "c_uint16", "U16"),
    ("int32_t", "c_int32", "I32"),
    ("uint32_t", "c_uint32", "U32"),
    ("int64_t", "c_int64", "I64"),
    ("uint64_t", "c_uint64", "U64"),
    ("size_t", "c_size_t", "SIZE"),
    ("float", "c_float", "F32"),
    ("double", "c_double", "F64"),
    ("char *", "c_char_p", "TEXT"),
    ("void *", "c_void_p", "DATA"),
];

fn preamble(what: &str, imports: &str) -> String {
    format!("\"\"\"{what}\"\"\"\n\n# Written by scripts/generate. Do not edit.\n\n{imports}\n")
}

/// Flags are plain numbers. The constants of each choice are an enum.
pub fn constants(items: &[Item], outline: &[Entry]) -> String {
    let (mut flags, mut enums) = (String::new(), Vec::<(String, String)>::new());
    for entry in outline {
        let Entry::Constant { name, kind } = entry else { continue };
        let value = items.iter().find_map(|item| match item {
            Item::Constant { name: found, value } if found == name => Some(value),
            _ => None,
        });
        let (name, value) = (name.trim_start_matches("PNTS_"), value.unwrap());
        let Some((class, member)) = choice(name, kind) else {
            flags += &format!("{name} = {value}\n");
            continue;
        };
        let line = format!("    {member} = {value}\n");
        match enums.iter_mut().find(|(known, _)| *known == class) {
            Some((_, members)) => *members += &line,
            None => enums.push((class, line)),
        }
    }
    let what =
        "The constants of pnts.h, without `PNTS_`. Those that name a choice are grouped by prefix.";
    let start = preamble(what, "from enum import IntEnum") + "\n" + &flags;
    enums
        .iter()
        .fold(start, |text, (class, body)| format!("{text}\n\nclass {class}(IntEnum):\n{body}"))
}

/// The enum and the member for a constant of a type such as `pnts_axes`. `None` is a flag.
fn choice<'a>(name: &'a str, kind: &str) -> Option<(String, &'a str)> {
    let (prefix, rest) = name.split_once('_').unwrap_or(("", name));
    let words = match (kind, prefix) {
        // Python has a `Warning` of its own.
        ("pnts_warning", _) => "warning_code",
        ("pnts_content_state", _) => "state",
        // These two choices have no type in C.
        (_, "REFINE") => "refine",
        (_, "VOLUME") => "volume",
        _ => kind.strip_prefix("pnts_")?,
    };
    let class = words.split('_').map(|word| word[..1].to_uppercase() + &word[1..]).collect();
    Some((class, name.strip_prefix(&(words.to_uppercase() + "_")).unwrap_or(rest)))
}

pub fn structs(items: &[Item]) -> String {
    let mut text = preamble("The structs of pnts.h, under their own names.", "import ctypes");
    for item in items {
        let (name, body) = match item {
            Item::Handle { name } => (name, "\"\"\"Opaque.\"\"\"".into()),
            Item::Struct { name, fields } => {
                let lines: String = fields.iter().map(|one| field(one, fields, items)).collect();
                (name, format!("_fields_ = (\n{lines}    )"))
            }
            _ => continue,
        };
        text += &format!("\n\nclass {name}(ctypes.Structure):\n    {body}\n");
    }
    text
}

fn field(Field { name, kind, length }: &Field, all: &[Field], items: &[Item]) -> String {
    // Text that comes with a length has no NUL, at which ctypes would stop reading.
    let is_counted = all.iter().any(|other| other.name == format!("{name}_length"));
    let kind = if is_counted && kind.ends_with("char *") { "void *" } else { kind };
    let times = length.map(|length| format!(" * {length}")).unwrap_or_default();
    format!("        (\"{name}\", {}{times}),\n", in_struct(&resolve(kind, items)))
}

fn in_struct(kind: &str) -> String {
    match (SCALARS.iter().find(|scalar| scalar.0 == kind), pointee(kind)) {
        (Some((_, name, _)), _) => format!("ctypes.{name}"),
        (None, Some(target)) => format!("ctypes.POINTER({})", in_struct(target)),
        (None, None) => kind.into(),
    }
}

pub fn signatures(items: &[Item], [major, minor, patch]: Version) -> String {
    let mut text = preamble(
        "The functions of pnts.h: for each, its result and then its parameters.",
        "import ctypes\nfrom ctypes import POINTER as P\nfrom typing import Any\n\n\
         from . import _structs as c",
    );
    text += "\n# The release that has every call below.\n";
    text += &format!("NEEDED = ({major}, {minor}, {patch})\n\n");
    text.extend(SCALARS.map(|(_, name, short)| format!("{short} = ctypes.{name}\n")));
    text += "DOUBLES = P(F64)\nERROR = P(c.pnts_error)\n";
    for item in items {
        if let Item::Handle { name } = item {
            text += &format!("{} = P(c.{name})\n", handle_name(name));
        }
    }
    text += "\nSIGNATURES: dict[str, tuple[Any, ...]] = {\n";
    for item in items {
        if let Item::Function { name, signature } = item {
            text += &function(name, signature, items);
        }
    }
    text + "}\n"
}

fn function(name: &str, signature: &str, items: &[Item]) -> String {
    let (start, parameters) = signature.trim_end_matches(')').split_once('(').unwrap();
    let declared = [start].into_iter().chain(parameters.split(", ").filter(|one| *one != "void"));
    let kinds: Vec<_> =
        declared.map(|one| in_signature(&resolve(&split_name(one).0, items), items)).collect();
    let lone = if kinds.len() == 1 { "," } else { "" };
    match format!("    \"{name}\": ({}{lone}),", kinds.join(", ")) {
        line if line.len() <= WIDTH => line + "\n",
        _ => format!("    \"{name}\": (\n        {},\n    ),\n", kinds.join(",\n        ")),
    }
}

fn in_signature(kind: &str, items: &[Item]) -> String {
    let is_handle =
        |target| items.iter().any(|it| matches!(it, Item::Handle { name } if name == target));
    match (SCALARS.iter().find(|scalar| scalar.0 == kind), pointee(kind)) {
        (Some((.., short)), _) => short.to_string(),
        (None, Some("double")) => "DOUBLES".into(),
        (None, Some("pnts_error")) => "ERROR".into(),
        (None, Some(target)) if is_handle(target) => handle_name(target),
        (None, Some(target)) => format!("P({})", in_signature(target, items)),
        (None, None) if kind == "void" => "None".into(),
        (None, None) => format!("c.{kind}"),
    }
}

/// `TILE` for `pnts_tile`.
fn handle_name(name: &str) -> String {
    name.trim_start_matches("pnts_").to_uppercase()
}

fn pointee(kind: &str) -> Option<&str> {
    kind.strip_suffix('*').map(str::trim_end)
}

/// A C type without `const` or typedefs of scalars, neither of which ctypes has.
fn resolve(kind: &str, items: &[Item]) -> String {
    let kind = kind.replace("const ", "");
    let base = kind.trim_end_matches([' ', '*']);
    let scalar = items.iter().find_map(|item| match item {
        Item::Alias { name, of } if name == base => Some(of.as_str()),
        _ => None,
    });
    kind.replacen(base, scalar.unwrap_or(base), 1)
}
