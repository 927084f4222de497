//! Says what was meant by the mistakes that people make.

use super::cursor::Cursor;
use crate::base::Error;
use crate::style::language::{FUNCTIONS, parse_color};
use crate::style::spelling::{nearest, variable_for};

const STATEMENTS: &str =
    "a style has expressions and no statements, so put what you want to name in defines";
const COMMENTS: &str = "a style has no comments";
const BITS: &str = "the language has no operators on bits";

/// Other languages' operators. Of two that start alike, the longer comes first.
const OPERATORS: [(&str, &str); 22] = [
    ("===", ""),
    ("!==", ""),
    ("=~", ""),
    ("&&", ""),
    ("||", ""),
    ("==", "write === to compare"),
    ("!=", "write !== to compare"),
    ("<>", "write !== to compare"),
    ("=>", "write >="),
    ("=<", "write <="),
    ("=", "write === to compare"),
    ("&", "write && for \"and\""),
    ("|", "write || for \"or\""),
    ("**", "write pow(x, y) for a power"),
    ("^", "write pow(x, y) for a power"),
    ("<<", BITS),
    (">>", BITS),
    ("~", BITS),
    ("??", "write x === undefined || x === null ? y : x"),
    ("//", COMMENTS),
    ("/*", COMMENTS),
    (";", STATEMENTS),
];

/// The error for an operator that starts here, if it is one that the language lacks.
pub(super) fn foreign_operator(cursor: Cursor<'_>) -> Option<Error> {
    let (operator, advice) =
        OPERATORS.iter().find(|(operator, _)| cursor.rest().starts_with(operator))?;
    (!advice.is_empty())
        .then(|| cursor.fault(format_args!("`{operator}` is not in the language; {advice}")))
}

/// The error for a token that is out of place.
pub(super) fn unexpected(cursor: Cursor<'_>, expected: &str) -> Error {
    let mut after = cursor;
    let mark = ["#", "{", "$"]
        .into_iter()
        .find(|mark| !cursor.rest().starts_with("${") && after.take(mark));
    let advice = match (mark, after.name()) {
        (Some("#"), digits) if (3..=8).contains(&digits.len()) => {
            format!("; write color('#{digits}')")
        }
        (Some("{" | "$"), name) if !name.is_empty() => format!("; write {}", variable_for(name)),
        (None, "and" | "AND") => "; write &&".into(),
        (None, "or" | "OR") => "; write ||".into(),
        _ if cursor.rest().starts_with('/') => {
            "; for a regular expression, write regExp('...')".into()
        }
        _ => String::new(),
    };
    foreign_operator(cursor).unwrap_or_else(|| {
        cursor.fault(format_args!("expected {expected}, found {}{advice}", cursor.found()))
    })
}

/// The error for a name that means nothing. `start` is before it.
pub(super) fn unknown_name(start: Cursor<'_>, name: &str, is_called: bool) -> Error {
    const CONSTANTS: [&str; 8] =
        ["true", "false", "null", "undefined", "NaN", "Infinity", "Math.PI", "Math.E"];
    let (name, functions) =
        (&name[..name.floor_char_boundary(32)], FUNCTIONS.iter().map(|it| it.name));
    let bare = name.strip_prefix("Math.").unwrap_or(name);
    let is_meant = |constant: &&str| {
        constant.rsplit('.').next().is_some_and(|it| it.eq_ignore_ascii_case(bare) && it.len() > 1)
    };
    let advice = match (bare, is_called) {
        ("var" | "let" | "const" | "float" | "int" | "return" | "function" | "new", _) => {
            STATEMENTS.into()
        }
        ("$", _) => "write a variable as ${name}, with no space after the $".into(),
        ("if", _) => "write conditions, or condition ? a : b".into(),
        ("not" | "NOT", _) => "write !".into(),
        ("mod", true) => "write x % y".into(),
        ("lerp", true) => "write mix".into(),
        ("step", true) => "write x < edge ? 0 : 1".into(),
        ("smoothstep", true) => "build it from clamp".into(),
        (_, true) => nearest(bare, functions).map_or(String::new(), |it| format!("write {it}")),
        _ if name.starts_with(['“', '”', '‘', '’']) => {
            "write a string in straight quotes".into()
        }
        _ => match CONSTANTS.into_iter().find(is_meant) {
            Some(constant) => format!("write {constant}"),
            None if parse_color(name).is_some() => {
                format!("for the colour write color('{name}'), and for a property ${{{name}}}")
            }
            None if FUNCTIONS.iter().any(|it| it.name == name) => {
                format!("to call it write {name}(...), and for a property ${{{name}}}")
            }
            None if bare != name => "the constants are Math.PI and Math.E".into(),
            None => format!(
                "for a property write {}, and for a string '{name}'",
                variable_for(name.trim_start_matches('$'))
            ),
        },
    };
    let (what, separator) =
        (if is_called { "function" } else { "name" }, if advice.is_empty() { "" } else { "; " });
    start.fault(format_args!("the language has no {what} `{name}`{separator}{advice}"))
}
