//! A value of any of the language's types, and the conversions between them.

use std::borrow::Cow;
use std::sync::Arc;

use super::regexp::RegExp;
use super::{Numeric, Type};
use crate::base::{Result, error};
use crate::json::{Json, Scanner};
use crate::style::limits::Meter;

#[derive(Clone, Debug, Default)]
pub(in crate::style) enum Value<'t> {
    #[default]
    Undefined,
    Null,
    Numeric(Numeric<f64>),
    String(Cow<'t, str>),
    Array(Arc<Vec<Value<'t>>>),
    /// An array or an object of a property's, which stays as its JSON.
    Json(Cow<'t, [u8]>),
    RegExp(Arc<RegExp>),
}

impl<'t> Value<'t> {
    pub fn boolean(value: bool) -> Self {
        Self::Numeric(Numeric::boolean(value.into()))
    }

    pub fn number(value: f64) -> Self {
        Self::Numeric(Numeric::number(value))
    }

    pub fn numbers(parts: [f64; 4], count: usize) -> Self {
        Self::Numeric(Numeric { of: Type::Numbers(count as u8), parts })
    }

    pub fn from_json(json: Json<'t>, meter: &mut Meter) -> Result<Self> {
        meter.scan(json.bytes().len())?;
        Ok(match json.bytes() {
            b"null" => Self::Null,
            b"true" => Self::boolean(true),
            b"false" => Self::boolean(false),
            [b'[' | b'{', ..] => Self::Json(json.bytes().into()),
            [b'"', inside @ .., _] if !inside.contains(&b'\\') => {
                Self::String(String::from_utf8_lossy(inside))
            }
            [b'"', inside @ .., _] => {
                let mut text = String::new();
                make_room(&mut text, inside.len(), meter)?;
                json.write_string(&mut |piece| text.push_str(&String::from_utf8_lossy(piece)));
                Self::String(text.into())
            }
            _ => Self::number(json.scanner().take_number().map_or(f64::NAN, |it| it.to_f64())),
        })
    }

    /// The same for JSON that is about to go away.
    pub fn copy_of_json(json: Json<'_>, meter: &mut Meter) -> Result<Self> {
        Ok(match Value::from_json(json, meter)? {
            Value::String(text) => Self::String(copy(&text, meter)?.into()),
            Value::Json(text) => {
                Self::Json(copy(&String::from_utf8_lossy(&text), meter)?.into_bytes().into())
            }
            Value::Numeric(numeric) => Self::Numeric(numeric),
            _ => Self::Null,
        })
    }

    /// The same value, for as long as this one lives.
    pub fn lend(&'t self) -> Self {
        match self {
            Self::String(text) => Self::String(Cow::Borrowed(text)),
            other => other.clone(),
        }
    }

    /// A clone that pays for what it copies.
    pub fn copy(&self, meter: &mut Meter) -> Result<Self> {
        match self {
            Self::String(Cow::Owned(text)) => Ok(Self::String(copy(text, meter)?.into())),
            Self::Json(Cow::Owned(text)) => Self::copy_of_json(scan(text, meter)?, meter),
            other => Ok(other.clone()),
        }
    }

    pub fn as_boolean(&self) -> Option<bool> {
        match self {
            Self::Numeric(Numeric { of: Type::Boolean, parts }) => Some(parts[0] != 0.0),
            _ => None,
        }
    }

    pub fn numeric_type(&self) -> Option<Type> {
        if let Self::Numeric(numeric) = self { Some(numeric.of) } else { None }
    }

    pub fn regexp_states(&self) -> u64 {
        if let Self::RegExp(regexp) = self { regexp.states } else { 0 }
    }

    /// Names its type in a message.
    pub fn type_name(&self) -> &'static str {
        match self {
            Self::Undefined => "undefined",
            Self::Null => "null",
            Self::Numeric(Numeric { of: Type::Boolean, .. }) => "a boolean",
            Self::Numeric(numeric) => {
                ["a number", "a vec2", "a vec3", "a vec4"][numeric.of.components() - 1]
            }
            Self::String(_) => "a string",
            Self::Json(text) if text.starts_with(b"{") => "an object",
            Self::Array(_) | Self::Json(_) => "an array",
            Self::RegExp(_) => "a regular expression",
        }
    }

    /// What `Number` gives.
    pub fn to_number(&self, meter: &mut Meter) -> Result<f64> {
        Ok(match self {
            Self::Null => 0.0,
            Self::Numeric(numeric) if numeric.of.components() == 1 => numeric.parts[0],
            Self::String(text) => meter.scan(text.len()).map(|()| parse_number(text))?,
            // JavaScript reads an array's text, in which a lone item stands bare.
            Self::Array(items) => match &items[..] {
                [] => 0.0,
                [only] => only.to_number_as_item(meter)?,
                _ => f64::NAN,
            },
            Self::Json(text) => {
                let mut json = scan(text, meter)?;
                while json.is_array() {
                    meter.scan(json.bytes().len())?;
                    let mut items = json.items();
                    json = match (items.next(), items.next()) {
                        (None, _) => return Ok(0.0),
                        (Some(only), None) => only,
                        _ => return Ok(f64::NAN),
                    };
                }
                if json.is_object() {
                    f64::NAN
                } else {
                    Value::from_json(json, meter)?.to_number_as_item(meter)?
                }
            }
            _ => f64::NAN,
        })
    }

    fn to_number_as_item(&self, meter: &mut Meter) -> Result<f64> {
        match self {
            Self::Undefined => Ok(0.0),
            _ if self.as_boolean().is_some() => Ok(f64::NAN),
            // The text of -0 is "0".
            _ => Ok(self.to_number(meter)? + 0.0),
        }
    }

    /// Adds what `String` gives to a text.
    pub fn write(&self, text: &mut String, meter: &mut Meter) -> Result<()> {
        match self {
            Self::Undefined | Self::Null => push(text, self.type_name(), meter),
            Self::Numeric(Numeric { of: Type::Boolean, parts }) => {
                push(text, if parts[0] != 0.0 { "true" } else { "false" }, meter)
            }
            Self::Numeric(Numeric { of: Type::NUMBER, parts }) => {
                meter.spend(STEPS_TO_SPELL)?;
                push(text, ryu_js::Buffer::new().format(parts[0]), meter)
            }
            Self::Numeric(vector) => {
                let parts = vector.parts.map(Self::number);
                write_list(&parts[..vector.of.components()], ["(", ")"], text, meter)
            }
            Self::String(string) => push(text, string, meter),
            Self::Array(items) => write_list(items, ["[", "]"], text, meter),
            Self::Json(json) => write_json(json, text, meter),
            Self::RegExp(regexp) => push(text, &regexp.text, meter),
        }
    }
}

const STEPS_TO_SPELL: u64 = 8;

fn write_list(
    items: &[Value<'_>],
    [open, close]: [&str; 2],
    text: &mut String,
    meter: &mut Meter,
) -> Result<()> {
    push(text, open, meter)?;
    for (index, item) in items.iter().enumerate() {
        meter.spend(1)?;
        push(text, if index == 0 { "" } else { ", " }, meter)?;
        item.write(text, meter)?;
    }
    push(text, close, meter)
}

/// Token by token, since a file's arrays may nest too deeply for recursion.
fn write_json(json: &[u8], text: &mut String, meter: &mut Meter) -> Result<()> {
    let mut scanner = Scanner::new(json).with_loose_strings();
    while !scanner.rest().is_empty() {
        meter.spend(1)?;
        let mark = [(b'[', "["), (b']', "]"), (b',', ", ")]
            .into_iter()
            .find(|&(mark, _)| scanner.take(mark));
        match mark {
            Some((_, mark)) => push(text, mark, meter)?,
            None if scanner.peek() == b'{' => {
                return Err(error!(Conversion, "an object has no text; use one of its members"));
            }
            None => Value::from_json(scanner.value()?, meter)?.write(text, meter)?,
        }
    }
    Ok(())
}

/// The value that a text of JSON holds.
pub(in crate::style) fn scan<'j>(text: &'j [u8], meter: &mut Meter) -> Result<Json<'j>> {
    meter.scan(text.len())?;
    Scanner::new(text).with_loose_strings().value()
}

fn make_room(text: &mut String, bytes: usize, meter: &mut Meter) -> Result<()> {
    meter.build(bytes)?;
    text.try_reserve(bytes).map_err(|_| error!(OutOfMemory, "out of memory for a style's string"))
}

fn push(text: &mut String, piece: &str, meter: &mut Meter) -> Result<()> {
    make_room(text, piece.len(), meter).map(|()| text.push_str(piece))
}

pub(super) fn copy(text: &str, meter: &mut Meter) -> Result<String> {
    let mut copy = String::new();
    push(&mut copy, text, meter).map(|()| copy)
}

/// JavaScript's reading of a string as a number.
pub(in crate::style) fn parse_number(text: &str) -> f64 {
    let text =
        text.trim_matches(|it: char| it.is_whitespace() && it != '\u{85}' || it == '\u{feff}');
    let radix = match text.as_bytes() {
        [] => return 0.0,
        [b'0', b'x' | b'X', _, ..] => 16,
        [b'0', b'o' | b'O', _, ..] => 8,
        [b'0', b'b' | b'B', _, ..] => 2,
        _ => {
            // Rust also reads `inf` and `nan`, in any case.
            let is_decimal = text.bytes().all(|byte| b"0123456789+-.eE".contains(&byte));
            return text
                .parse()
                .ok()
                .filter(|_| is_decimal || text.ends_with("Infinity"))
                .unwrap_or(f64::NAN);
        }
    };
    let digits = &text[2..];
    let roughly = digits.chars().try_fold(0.0, |sum, digit| {
        Some(sum * f64::from(radix) + f64::from(digit.to_digit(radix)?))
    });
    roughly.map_or(f64::NAN, |roughly| {
        u128::from_str_radix(digits, radix).map_or(roughly, |exactly| exactly as f64)
    })
}
