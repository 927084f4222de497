//! The operators and functions on values of any type.

use std::borrow::Cow;
use std::mem::take;
use std::sync::Arc;

use super::css::parse_color;
use super::member::member;
use super::numeric::Doubles;
use super::regexp::RegExp;
use super::value::copy;
use super::{Function, Numeric, Value, call};
use crate::base::{Quoted, Result, error, fallible};
use crate::style::limits::{COST_OF_A_STEP, Meter};

/// What operations on values keep between them.
pub(in crate::style) struct Operator {
    pub meter: Meter,
    /// A pattern that comes from a property is likely to come again.
    last_regexp: Option<Arc<RegExp>>,
}

impl Operator {
    pub fn new() -> Self {
        Self { meter: Meter::new(), last_regexp: None }
    }

    /// `None` if the function does not take operands of these types. It may use them up if it succeeds.
    pub fn operate<'t>(
        &mut self,
        function: Function,
        operands: &mut [Value<'t>],
    ) -> Result<Option<Value<'t>>> {
        use Value::{Null, RegExp, String as Text, Undefined};
        if let Function::Each(op) = function {
            self.meter.spend((op.cost() / COST_OF_A_STEP).into())?;
        }
        if let Some(result) = numeric(function, operands) {
            return Ok(Some(result));
        }
        let meter = &mut self.meter;
        Ok(Some(match (function, operands) {
            (Function::Output(_), [Undefined]) => Undefined,
            (Function::Equal | Function::NotEqual, [left, right]) => {
                Value::boolean(is_equal(left, right, meter)? == (function == Function::Equal))
            }
            (Function::Add, [Text(Cow::Owned(text)), right]) => {
                right.write(text, meter)?;
                Text(take(text).into())
            }
            (Function::Add, both @ ([Text(_), _] | [_, Text(_)])) => {
                concatenate(both.iter(), meter)?
            }
            (Function::Template, pieces) => concatenate(
                pieces.iter().filter(|piece| !matches!(piece, Undefined | Null)),
                meter,
            )?,
            (Function::OwnToString, [Undefined | Null]) => return Ok(None),
            (Function::ToString | Function::OwnToString, value) => {
                concatenate(value.iter(), meter)?
            }
            (Function::ToBoolean, [] | [Undefined | Null]) => Value::boolean(false),
            (Function::ToBoolean, [value]) => {
                Value::boolean(!matches!(value, Text(text) if text.is_empty()))
            }
            (Function::ToNumber, []) => Value::number(0.0),
            (Function::ToNumber | Function::IsNaN | Function::IsFinite, value) => {
                let number = value.first().unwrap_or(&Undefined).to_number(meter)?;
                return Ok(numeric(function, &[Value::number(number)]));
            }
            (Function::Color, []) => Value::numbers([1.0; 4], 4),
            (Function::Color, [Text(text)]) => color(text, meter)?,
            (Function::RegExp, []) => self.regexp("", "")?,
            (Function::RegExp, [Text(pattern)]) => self.regexp(pattern, "")?,
            (Function::RegExp, [Text(pattern), Text(flags)]) => self.regexp(pattern, flags)?,
            (Function::Test, [RegExp(regexp), Text(text)]) => {
                Value::boolean(regexp.test(text, meter)?)
            }
            (
                Function::Matches(wanted),
                [RegExp(regexp), Text(text)] | [Text(text), RegExp(regexp)],
            ) => Value::boolean(regexp.test(text, meter)? == wanted),
            (Function::Exec, [RegExp(regexp), Text(text)]) => match regexp.exec(text, meter)? {
                Some(Some(group)) => Text(copy(group, meter)?.into()),
                Some(None) => Undefined,
                None => Null,
            },
            (Function::Member, [value, key]) => member(value, key, meter)?,
            (Function::Array, items) => {
                let mut array = Vec::new();
                fallible::reserve_exact(&mut array, items.len() as u64, "a style's array")?;
                array.extend(items.iter_mut().map(take));
                Value::Array(array.into())
            }
            _ => return Ok(None),
        }))
    }

    fn regexp(&mut self, pattern: &str, flags: &str) -> Result<Value<'static>> {
        self.meter.scan(pattern.len())?;
        let regexp = match self.last_regexp.take().filter(|last| last.is(pattern, flags)) {
            Some(last) => last,
            None => RegExp::new(pattern, flags, &mut self.meter)?.into(),
        };
        Ok(Value::RegExp(self.last_regexp.insert(regexp).clone()))
    }
}

#[inline]
fn numeric(function: Function, operands: &[Value<'_>]) -> Option<Value<'static>> {
    let mut numerics = [Numeric::number(0.0); 4];
    let numerics = numerics.get_mut(..operands.len())?;
    for (numeric, operand) in numerics.iter_mut().zip(operands) {
        let Value::Numeric(given) = operand else { return None };
        *numeric = *given;
    }
    call(&Doubles, function, numerics).map(Value::Numeric)
}

/// Arrays, objects and regular expressions equal nothing, since each use makes a new one.
fn is_equal(left: &Value<'_>, right: &Value<'_>, meter: &mut Meter) -> Result<bool> {
    Ok(match (left, right) {
        (Value::Undefined, Value::Undefined) | (Value::Null, Value::Null) => true,
        (Value::String(left), Value::String(right)) => {
            meter.scan(left.len().min(right.len())).map(|()| left == right)?
        }
        _ => false,
    })
}

fn concatenate<'v>(
    mut pieces: impl Iterator<Item = &'v Value<'v>>,
    meter: &mut Meter,
) -> Result<Value<'static>> {
    let mut text = String::new();
    pieces.try_for_each(|piece| piece.write(&mut text, meter))?;
    Ok(Value::String(text.into()))
}

fn color(text: &str, meter: &mut Meter) -> Result<Value<'static>> {
    meter.spend(text.len() as u64)?;
    let parts = parse_color(text).ok_or_else(|| {
        let lacks_mark =
            matches!(text.len(), 3 | 6 | 8) && text.bytes().all(|it| it.is_ascii_hexdigit());
        let advice = if lacks_mark {
            "put # before it"
        } else {
            "write a CSS keyword such as 'red', or '#rgb' or '#rrggbb'"
        };
        error!(Conversion, "{} is no colour; {advice}", Quoted(text))
    })?;
    Ok(Value::numbers(parts, 4))
}
