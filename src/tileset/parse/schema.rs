//! The specification's JSON schema, for the properties that place no points. A fault in them is
//! named, and changes nothing else.

use self::Shape::*;
use crate::json::Json;
use crate::tileset::notes::{Fault, Notes, Subject};

/// What a value must be.
pub(super) enum Shape {
    Any,
    Flag,
    Number,
    /// A number that is not negative.
    Length,
    /// A whole number that is not negative.
    Index,
    Text,
    /// A string that is not empty.
    Name,
    /// Letters, digits and underscores, with no digit first.
    Identifier,
    /// An array that is not empty.
    ListOf(&'static Shape),
    /// An object with any keys.
    MapOf(&'static Shape),
    /// The same, but not empty.
    DictionaryOf(&'static Shape),
    /// What messages call it, its required keys, and its others. Each may have `extensions` too.
    Object(&'static str, &'static [Member], &'static [Member]),
}

type Member = (&'static str, Shape);

pub(super) const TILESET: [Member; 12] = [
    ("asset", Object("asset", &[("version", Text)], &[("tilesetVersion", Text)])),
    ("geometricError", Length),
    (
        "properties",
        MapOf(&Object("properties.*", &[("minimum", Number), ("maximum", Number)], &[])),
    ),
    ("schema", SCHEMA),
    ("schemaUri", Text),
    ("statistics", Object("statistics", &[], &[("classes", DictionaryOf(&CLASS_STATISTICS))])),
    ("groups", ListOf(&Object("groups[]", &[("class", Text)], &[VALUES]))),
    ("metadata", METADATA),
    ("extensionsUsed", ListOf(&Text)),
    ("extensionsRequired", ListOf(&Text)),
    ("extensions", EXTENSIONS),
    // Some writers put the root's here.
    ("refine", Any),
];

pub(super) const EXTENSIONS: Shape = MapOf(&MapOf(&Any));
pub(super) const METADATA: Shape = Object("metadata", &[("class", Text)], &[VALUES]);

const VALUES: Member = ("properties", DictionaryOf(&Any));
const NAME: Member = ("name", Name);
const DESCRIPTION: Member = ("description", Name);

const SCHEMA: Shape = Object(
    "schema",
    &[("id", Identifier)],
    &[
        NAME,
        DESCRIPTION,
        ("version", Name),
        ("classes", DictionaryOf(&CLASS)),
        ("enums", DictionaryOf(&ENUM)),
    ],
);
const CLASS: Shape =
    Object("schema.classes.*", &[], &[NAME, DESCRIPTION, ("properties", DictionaryOf(&PROPERTY))]);
const PROPERTY: Shape = Object(
    "schema.classes.*.properties.*",
    &[("type", Text)],
    &[
        NAME,
        DESCRIPTION,
        ("componentType", Text),
        ("enumType", Text),
        ("array", Flag),
        ("count", Index),
        ("normalized", Flag),
        ("required", Flag),
        ("semantic", Name),
    ],
);
const ENUM: Shape = Object(
    "schema.enums.*",
    &[("values", ListOf(&Object("schema.enums.*.values[]", &[NAME, ("value", Number)], &[])))],
    &[NAME, DESCRIPTION, ("valueType", Text)],
);
const CLASS_STATISTICS: Shape = Object(
    "statistics.classes.*",
    &[],
    &[("count", Index), ("properties", DictionaryOf(&MapOf(&Any)))],
);

/// It recurses only as deep as the shapes above do.
pub(super) fn check(value: Json<'_>, shape: &Shape, subject: Subject, notes: &mut Notes) {
    if let Some(problem) = misfit(value, shape) {
        return notes.add(Fault::invalid(subject, problem).so("it is ignored"));
    }
    let mut check_part = |part, shape| match misfit(part, shape) {
        Some(_) => notes.add(stray(subject, shape)),
        None => check(part, shape, subject, notes),
    };
    match shape {
        ListOf(shape) => value.items().for_each(|item| check_part(item, shape)),
        MapOf(Any) | DictionaryOf(Any) => {}
        MapOf(shape) | DictionaryOf(shape) => {
            value.members().for_each(|(_, member)| check_part(member, shape));
        }
        Object(owner, required, optional) => check_object(value, owner, required, optional, notes),
        _ => {}
    }
}

fn check_object(
    object: Json<'_>,
    owner: &'static str,
    required: &[Member],
    optional: &[Member],
    notes: &mut Notes,
) {
    let mut present = 0u32;
    for (key, value) in object.members() {
        let known = required.iter().chain(optional).chain([&("extensions", EXTENSIONS)]);
        if let Some((index, (name, shape))) = known.enumerate().find(|(_, it)| key.is(it.0)) {
            present |= 1 << index;
            check(value, shape, Subject(owner, name), notes);
        }
    }
    for (_, (name, _)) in required.iter().enumerate().filter(|(at, _)| present & 1 << at == 0) {
        notes.add(Fault::missing(Subject(owner, name)));
    }
}

/// What is wrong with the value itself, whatever is inside it.
fn misfit(value: Json<'_>, shape: &Shape) -> Option<&'static str> {
    let is_identifier = |text: &[u8]| {
        text.first().is_some_and(|first| !first.is_ascii_digit())
            && text.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_')
    };
    let is_index = |number: f64| number >= 0.0 && number.fract() == 0.0;
    Some(match shape {
        Flag if !matches!(value.bytes(), b"true" | b"false") => "is not true or false",
        Number | Length if value.number().is_none() => "is not a finite number",
        Length if value.number() < Some(0.0) => "is negative",
        Index if !value.number().is_some_and(is_index) => "is not a whole number from 0 up",
        Text | Name | Identifier if !value.is_string() => "is not a string",
        Name if value.is("") => "is empty",
        Identifier if !is_identifier(&value.keyword()) => "is not an identifier",
        ListOf(_) if !value.is_array() => "is not an array",
        MapOf(_) | DictionaryOf(_) | Object(..) if !value.is_object() => "is not an object",
        ListOf(_) | DictionaryOf(_) if is_empty(value) => "is empty",
        _ => return None,
    })
}

/// Whether an array or an object has nothing between its brackets.
pub(super) fn is_empty(value: Json<'_>) -> bool {
    matches!(value.bytes()[1..].trim_ascii_start(), b"]" | b"}")
}

fn stray(subject: Subject, shape: &Shape) -> Fault {
    let problem = match shape {
        Text => "holds something other than a string",
        _ => "holds something other than an object",
    };
    Fault::invalid(subject, problem).so("that is ignored")
}

/// For a reader that goes through `extensions` itself.
pub(super) fn stray_extension(subject: Subject) -> Fault {
    stray(subject, &MapOf(&Any))
}
