//! `value.name` and `value[index]`.

use std::borrow::Cow;

use super::value::{copy, scan};
use super::{Numeric, Type, Value};
use crate::base::{Quoted, Result, error};
use crate::json::Json;
use crate::style::limits::Meter;

/// Which component of a vector a key means. It may be past the vector's last.
pub(in crate::style) fn component(key: &Value<'_>) -> Result<usize> {
    const NAMES: &str = "a vector has only x, y, z and w, or r, g, b and a";
    match key {
        Value::Numeric(Numeric { of: Type::NUMBER, .. }) => Ok(index(key).unwrap_or(usize::MAX)),
        Value::String(name) => match &**name {
            "x" | "r" => Ok(0),
            "y" | "g" => Ok(1),
            "z" | "b" => Ok(2),
            "w" | "a" => Ok(3),
            "alpha" => Err(error!(Conversion, "{NAMES}; write .a for .alpha")),
            _ if name.len() <= 4
                && !name.is_empty()
                && name.chars().all(|it| "xyzwrgba".contains(it)) =>
            {
                Err(error!(
                    Conversion,
                    "{NAMES}, one at a time; for .{name}, build a vector with vec{}()",
                    name.len()
                ))
            }
            _ => Err(error!(Conversion, "{NAMES}, and no {}", Quoted(name))),
        },
        other => Err(error!(Conversion, "{NAMES}, and its key is {}", other.type_name())),
    }
}

/// The place in an array or a string that a key means.
fn index(key: &Value<'_>) -> Option<usize> {
    match key {
        &Value::Numeric(Numeric { of: Type::NUMBER, parts: [number, ..] }) => {
            (f64::from(number as u32) == number).then_some(number as u32 as usize)
        }
        Value::String(digits) if digits.len() < 10 => {
            digits.parse().ok().filter(|index: &usize| index.to_string() == *digits)
        }
        _ => None,
    }
}

/// What a value lacks is `undefined`, unless it is a vector.
pub(super) fn member<'t>(
    value: &Value<'t>,
    key: &Value<'_>,
    meter: &mut Meter,
) -> Result<Value<'t>> {
    let is_length = matches!(key, Value::String(name) if name == "length");
    let found = match value {
        Value::Numeric(vector) if vector.of.components() > 1 => {
            vector.parts().get(component(key)?).copied().map(Value::number)
        }
        Value::String(text) => {
            meter.scan(text.len())?;
            let character = index(key).and_then(|index| text.chars().nth(index));
            match character {
                Some(character) => {
                    Some(Value::String(copy(character.encode_utf8(&mut [0; 4]), meter)?.into()))
                }
                None => is_length.then(|| Value::number(text.chars().count() as f64)),
            }
        }
        Value::Array(items) if is_length => Some(Value::number(items.len() as f64)),
        Value::Array(items) => {
            index(key).and_then(|index| items.get(index)).map(|it| it.copy(meter)).transpose()?
        }
        Value::Json(text) if is_length && text.starts_with(b"[") => {
            Some(Value::number(scan(text, meter)?.items().count() as f64))
        }
        Value::Json(Cow::Borrowed(text)) => {
            find(text, key, meter)?.map(|it| Value::from_json(it, meter)).transpose()?
        }
        Value::Json(text) => {
            find(text, key, meter)?.map(|it| Value::copy_of_json(it, meter)).transpose()?
        }
        _ => None,
    };
    Ok(found.unwrap_or_default())
}

fn find<'j>(text: &'j [u8], key: &Value<'_>, meter: &mut Meter) -> Result<Option<Json<'j>>> {
    let json = scan(text, meter)?;
    if json.is_array() {
        return Ok(index(key).and_then(|index| json.items().nth(index)));
    }
    let mut name = String::new();
    key.write(&mut name, meter)?;
    let is_named = |key: Json<'_>| {
        let mut rest = Some(name.as_bytes());
        key.write_string(&mut |piece| rest = rest.and_then(|rest| rest.strip_prefix(piece)));
        rest.is_some_and(<[u8]>::is_empty)
    };
    Ok(json.members().filter(|&(key, _)| is_named(key)).last().map(|(_, value)| value))
}
