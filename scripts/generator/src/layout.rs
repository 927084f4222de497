//! Lays structs out by C's rules, for either width of pointer, whatever the host's.

use super::parse::{Field, Item};

pub struct Layout {
    pub size: usize,
    pub align: usize,
    /// One for each field, of a struct.
    pub offsets: Vec<usize>,
}

pub fn of_struct(fields: &[Field], items: &[Item], pointer: usize) -> Layout {
    let mut layout = Layout { size: 0, align: 1, offsets: Vec::new() };
    for field in fields {
        let element = of_type(&field.kind, items, pointer);
        let offset = layout.size.next_multiple_of(element.align);
        layout.offsets.push(offset);
        layout.size = offset + element.size * field.length.unwrap_or(1);
        layout.align = layout.align.max(element.align);
    }
    layout.size = layout.size.next_multiple_of(layout.align);
    layout
}

fn of_type(kind: &str, items: &[Item], pointer: usize) -> Layout {
    let size = match kind {
        "char" | "int8_t" | "uint8_t" => 1,
        "int16_t" | "uint16_t" => 2,
        "float" | "int32_t" | "uint32_t" => 4,
        "double" | "int64_t" | "uint64_t" => 8,
        _ if kind == "size_t" || kind.ends_with('*') => pointer,
        _ => {
            let declared = items.iter().find_map(|item| match item {
                Item::Alias { name, of } if name == kind => Some(of_type(of, items, pointer)),
                Item::Struct { name, fields } if name == kind => {
                    Some(of_struct(fields, items, pointer))
                }
                _ => None,
            });
            return declared.unwrap_or_else(|| panic!("how large is `{kind}`?"));
        }
    };
    Layout { size, align: size, offsets: Vec::new() }
}
