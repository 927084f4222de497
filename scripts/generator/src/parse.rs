//! Takes `pnts.h` apart. It panics at what it does not know, so nothing goes unchecked.

/// One declaration, with its white space made uniform.
pub enum Item {
    Constant { name: String, value: String },
    Alias { name: String, of: String },
    Handle { name: String },
    Struct { name: String, fields: Vec<Field> },
    Function { name: String, signature: String },
}

pub struct Field {
    pub name: String,
    /// The type of an element, if it is an array.
    pub kind: String,
    pub length: Option<usize>,
}

pub fn parse(header: &str) -> Vec<Item> {
    let (mut items, mut code) = (Vec::new(), String::new());
    let mut in_cplusplus = false;
    for line in without_comments(header).lines() {
        if let Some(definition) = line.strip_prefix("#define ") {
            // The include guard has no value.
            if let Some((name, value)) = definition.split_once(' ') {
                items.push(Item::Constant { name: name.into(), value: value.trim().into() });
            }
        } else if line.starts_with('#') {
            in_cplusplus = line == "#ifdef __cplusplus";
        } else if !in_cplusplus {
            code.extend([line, " "]);
        }
    }

    let code = code.split_whitespace().collect::<Vec<_>>().join(" ");
    let mut depth = 0;
    let ends_declaration = |c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        c == ';' && depth == 0
    };
    items.extend(code.split_terminator(ends_declaration).map(|text| declaration(text.trim())));
    items
}

fn without_comments(mut text: &str) -> String {
    let mut code = String::new();
    while let Some((before, comment)) = text.split_once("/*") {
        code += before;
        text = comment.split_once("*/").unwrap().1;
    }
    code + text
}

fn declaration(text: &str) -> Item {
    let plain = text.replace("struct ", "");
    let Some(definition) = plain.strip_prefix("typedef ") else {
        let (start, _) = plain.split_once('(').unwrap_or_else(|| panic!("what is `{text}`?"));
        return Item::Function { name: split_name(start).1, signature: plain };
    };
    if let Some((name, body)) = definition.split_once(" { ") {
        let fields = body.split_once("; }").unwrap().0.split("; ").map(field).collect();
        return Item::Struct { name: name.into(), fields };
    }
    match split_name(definition) {
        (of, name) if of == name => Item::Handle { name },
        (of, name) => Item::Alias { name, of },
    }
}

fn field(text: &str) -> Field {
    let array = text.strip_suffix(']').and_then(|text| text.split_once('['));
    let (kind, name) = split_name(array.map_or(text, |(start, _)| start));
    Field { name, kind, length: array.map(|(_, length)| length.parse().unwrap()) }
}

/// `const char *name` is `const char *` and `name`.
pub fn split_name(text: &str) -> (String, String) {
    let kind = text.trim_end_matches(|c: char| c.is_ascii_alphanumeric() || c == '_');
    assert!(!kind.is_empty() && kind != text, "what is `{text}`?");
    (kind.trim().into(), text[kind.len()..].into())
}
