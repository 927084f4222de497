//! A property of a property table, whose buffer views are checked here so that reading cannot fail.

use std::ops::Range;

use super::Values;
use super::schema::{ClassProperty, Element, Length, component_type};
use super::values::Stored;
use crate::base::ComponentType::{U8, U16, U32, U64};
use crate::base::{Budget, Format, Result, ensure, error};
use crate::cloud::{Array, Place};
use crate::format::fields::required_unsigned;
use crate::json::Json;

impl<'t> Values<'t> {
    /// Takes one of a table's `properties`. `view` gives the buffer view at an index.
    pub fn of_table(
        property: ClassProperty<'t>,
        own: Json<'t>,
        rows: u32,
        view: &mut dyn FnMut(u32) -> Result<Place>,
        input: &[u8],
        budget: &Budget,
    ) -> Result<Self> {
        let [values] = own.pick(["values"]);
        let values = view(required_unsigned(values, "values")?)?;
        let mut offsets = |names, count| offsets(own, names, count, view, input);
        let (array_offsets, elements) = match property.length {
            Length::One => (None, u64::from(rows)),
            Length::Fixed(count) => (None, u64::from(rows) * u64::from(count)),
            Length::Varying => {
                let (offsets, end) = offsets(["arrayOffsets", "arrayOffsetType"], rows.into())?;
                (Some(offsets), end)
            }
        };
        let first = |size: u64| start_of(&values, size, "values");
        let stored = match (&property.element, property.element.format()) {
            (_, Some(format)) => {
                let size = elements.saturating_mul(format.size() as u64);
                Stored::Numbers(Array::packed(first(size)?, format))
            }
            (Element::Boolean, _) => Stored::Bits(first(elements.div_ceil(8))?),
            _ => {
                let (offsets, end) = offsets(["stringOffsets", "stringOffsetType"], elements)?;
                Stored::Strings { text: first(end)?, offsets }
            }
        };
        Self::new(property.overridden_by(own), stored, array_offsets, budget)
    }

    /// Whether the strings, if it has any, are UTF-8.
    pub fn is_utf8(&self, input: &[u8]) -> bool {
        let Stored::Strings { text, offsets } = &self.stored else { return true };
        let (text, count) = (text.bytes(input), offsets.place.len() / offsets.stride - 1);
        text.is_ascii()
            || (0..count).all(|at| str::from_utf8(&text[span(offsets, at, input)]).is_ok())
    }
}

/// The offsets of `count` arrays or strings, and where the last one ends.
fn offsets(
    own: Json<'_>,
    names @ [name, type_name]: [&str; 2],
    count: u64,
    view: &mut dyn FnMut(u32) -> Result<Place>,
    input: &[u8],
) -> Result<(Array, u64)> {
    let [index, offset_type] = own.pick(names);
    let offset_type = component_type(offset_type, type_name)?.unwrap_or(U32);
    let is_unsigned = matches!(offset_type, U8 | U16 | U32 | U64);
    ensure!(is_unsigned, Malformed, "{type_name} must be an unsigned type");
    let size = count.saturating_add(1).saturating_mul(offset_type.size() as u64);
    let place = start_of(&view(required_unsigned(index, name)?)?, size, name)?;
    let mut end = 0;
    for (at, offset) in place.bytes(input).chunks_exact(offset_type.size()).map(widen).enumerate() {
        ensure!(
            offset >= end,
            Malformed,
            "{name} go backwards at index {at}, from {end} to {offset}"
        );
        end = offset;
    }
    Ok((Array::packed(place, Format::new(offset_type, 1)), end))
}

fn start_of(view: &Place, size: u64, name: &str) -> Result<Place> {
    let has = view.len();
    let fault = || error!(Malformed, "{name} need {size} bytes, and their buffer view has {has}");
    view.part(0, size).ok_or_else(fault)
}

/// What lies between an offset and the next.
pub(super) fn span(offsets: &Array, index: usize, input: &[u8]) -> Range<usize> {
    let offset = |index| widen(offsets.raw(input).element(index)) as usize;
    offset(index)..offset(index + 1)
}

/// A little-endian, unsigned integer.
fn widen(bytes: &[u8]) -> u64 {
    bytes.iter().rfold(0, |integer, &byte| integer << 8 | u64::from(byte))
}
