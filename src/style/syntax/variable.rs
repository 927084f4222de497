//! Variables, and the strings that may hold them.

use std::mem::take;

use super::cursor::{Cursor, QUOTES};
use super::emitter::Emitter;
use crate::base::{Error, Result};
use crate::style::code::{Instruction, TIME};
use crate::style::language::{MEMBER, TEMPLATE, Value};
use crate::style::limits::MAX_OPERATIONS;
use crate::style::spelling::{is_in_name, variable_for};

/// How far the brace that ends a name with odd characters is looked for.
const LONGEST_ODD_NAME: usize = 256;

/// What stands between `${` and `}`.
struct Path {
    name: String,
    /// `feature` comes before the name, which then means no define.
    is_of_feature: bool,
    members: Vec<(usize, Value<'static>)>,
}

/// The cursor is at `${`.
pub(super) fn variable(cursor: &mut Cursor<'_>, emitter: &mut Emitter) -> Result<()> {
    let start = *cursor;
    let path =
        Path::parse(cursor, emitter).map_err(|expected| refusal(start, *cursor, expected))?;
    path.emit(start.at, emitter).map_err(|fault| start.blame(fault))
}

/// The cursor is at a quote.
pub(super) fn string(cursor: &mut Cursor<'_>, quote: char, emitter: &mut Emitter) -> Result<()> {
    let (start, mut text, mut pieces) = (*cursor, String::new(), 0);
    let blame = |fault| start.blame(fault);
    cursor.at += 1;
    loop {
        cursor.characters(quote, true, &mut text);
        let dollar = *cursor;
        if !dollar.rest().starts_with("${") {
            break;
        }
        // In a string any name will do, and without a closing brace there is no variable.
        let path = Path::parse(cursor, emitter).ok().or_else(|| {
            *cursor = dollar;
            Path::whole(cursor, |name| !name.contains(quote))
        });
        let Some(path) = path else {
            text.push_str("${");
            cursor.at += 2;
            continue;
        };
        emitter.constant(Value::String(take(&mut text).into()), start.at).map_err(blame)?;
        path.emit(dollar.at, emitter).map_err(blame)?;
        pieces += 2;
    }
    cursor.close_string(quote, start)?;
    emitter.constant(Value::String(text.into()), start.at).map_err(blame)?;
    if pieces > 0 { emitter.call(&TEMPLATE, pieces + 1, start.at).map_err(blame) } else { Ok(()) }
}

impl Path {
    /// Takes all that is between the braces as one name, if that is `wanted`.
    fn whole(cursor: &mut Cursor<'_>, wanted: impl Fn(&str) -> bool) -> Option<Self> {
        let inside = &cursor.rest()[2..];
        let (name, _) = inside[..inside.floor_char_boundary(LONGEST_ODD_NAME)]
            .split_once('}')
            .filter(|(name, _)| wanted(name))?;
        cursor.at += name.len() + 3;
        Some(Self { name: name.into(), is_of_feature: false, members: Vec::new() })
    }

    /// On failure, it stops at what it did not expect, and gives what it did.
    fn parse(cursor: &mut Cursor<'_>, emitter: &Emitter) -> Result<Self, &'static str> {
        if let Some(define) = Self::whole(cursor, |name| emitter.define(name).is_some()) {
            return Ok(define);
        }
        cursor.at += 2;
        let name = |cursor: &mut Cursor<'_>| {
            Some(cursor.name()).filter(|it| !it.is_empty()).map(String::from).ok_or("a name")
        };
        let mut path = Self { name: name(cursor)?, is_of_feature: false, members: Vec::new() };
        // With more members than this, it meets the limit as it is emitted.
        while path.members.len() <= MAX_OPERATIONS / 2 && !cursor.take("}") {
            let offset = cursor.at;
            let key = if cursor.take(".") {
                Value::String(name(cursor)?.into())
            } else if cursor.take("[") {
                literal(cursor)
                    .filter(|_| cursor.take("]"))
                    .ok_or("a string or a number, and then ]")?
            } else {
                return Err("}");
            };
            match key {
                Value::String(name)
                    if path.name == "feature" && !path.is_of_feature && path.members.is_empty() =>
                {
                    (path.name, path.is_of_feature) = (name.into(), true);
                }
                key => path.members.push((offset, key)),
            }
        }
        Ok(path)
    }

    fn emit(self, offset: usize, emitter: &mut Emitter) -> Result<()> {
        match emitter.define(&self.name).filter(|_| !self.is_of_feature) {
            Some(define) => emitter.emit(Instruction::Define(define), offset)?,
            None if self.name == TIME && !self.is_of_feature => {
                emitter.emit(Instruction::Time, offset)?
            }
            None => emitter.variable(self.name, offset)?,
        }
        self.members.into_iter().try_for_each(|(offset, key)| {
            emitter.constant(key, offset)?;
            emitter.call(&MEMBER, 2, offset)
        })
    }
}

/// A number, or a string without variables.
fn literal(cursor: &mut Cursor<'_>) -> Option<Value<'static>> {
    cursor.skip_space();
    let (start, mut text) = (*cursor, String::new());
    let Some(quote) = cursor.rest().chars().next().filter(|it| QUOTES.contains(it)) else {
        return cursor.number().filter(|number| !number.is_nan()).map(Value::number);
    };
    cursor.at += 1;
    cursor.characters(quote, false, &mut text);
    cursor.close_string(quote, start).ok().map(|()| Value::String(text.into()))
}

/// The error for a variable that starts at `start`, and goes wrong at `stop`.
fn refusal(start: Cursor<'_>, stop: Cursor<'_>, expected: &str) -> Error {
    if stop.rest().starts_with("${") || stop.rest().starts_with('{') {
        return stop.fault(format_args!("a variable cannot hold another; write ${{a}}[${{b}}]"));
    }
    let (name, after) = (start.text[start.at + 2..stop.at].trim(), stop.rest());
    // `${R&D}` and `${Cover %}` are names, and `${a > 1}` is none.
    let operand =
        after.trim_start_matches(['<', '>', '*', '+', '-', '/', '%', '?', '=', '!', '&', '|']);
    let is_operation = operand.len() < after.len()
        && !operand.trim_start().starts_with('}')
        && (operand.starts_with(' ') || after.starts_with(['<', '>', '*', '=', '!']));
    if is_operation
        && (1..64).contains(&name.len())
        && name.chars().all(|it| is_in_name(it) || it == '.')
    {
        let operator = stop.found();
        return stop.fault(format_args!(
            "a variable holds only a name, so write ${{{name}}} before the {operator}"
        ));
    }
    if name.is_empty() && after.starts_with(['\'', '"', '[']) {
        return stop.fault(format_args!("for a name in quotes, write ${{feature['a b']}}"));
    }
    let is_odd_name =
        |name: &str| !name.trim().is_empty() && !name.contains(['{', '[', '\'', '"', '=', '/']);
    match Path::whole(&mut { start }, is_odd_name) {
        Some(Path { name, .. }) => start.fault(format_args!(
            "a name with {} in it needs quotes; write {}",
            if stop.text[..stop.at].ends_with(char::is_whitespace) {
                "a space".into()
            } else {
                stop.found()
            },
            variable_for(name.trim().trim_start_matches("feature."))
        )),
        None => {
            stop.fault(format_args!("expected {expected} in the variable, found {}", stop.found()))
        }
    }
}
