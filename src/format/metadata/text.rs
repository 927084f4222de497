//! Spells any value of a property as JSON, for those that no array of numbers can hold.

use std::ops::Range;

use super::Values;
use super::numbers::format_of;
use super::schema::{Element, Length};
use super::table::span;
use super::values::{END_OF_STRING, Stored};
use crate::base::Result;
use crate::cloud::for_each_number;
use crate::cloud::table::Shape;
use crate::convert::{RawArray, full_scale, map};
use crate::json::{Number, Out, serialize};

impl Values<'_> {
    /// What the cells are, where their spelling alone may not show it.
    pub fn shape(&self) -> Shape {
        match (&self.property.element, self.property.length) {
            (Element::String | Element::Enum(..), Length::One) => Shape::STRING,
            (Element::Boolean, Length::One) => Shape::BOOLEAN,
            (_, Length::Varying) => Shape::OTHER,
            // So that the type does not depend on the values.
            _ if !self.is_mapped() => format_of(self).map(Shape::of_format).unwrap_or_default(),
            _ => Shape::default(),
        }
    }

    pub fn write(&self, row: usize, input: &[u8], out: Out<'_>) -> Result<()> {
        let elements = match (&self.array_offsets, self.property.length) {
            (Some(offsets), _) => span(offsets, row, input),
            (None, Length::Fixed(count)) if !matches!(self.stored, Stored::Omitted) => {
                row * count as usize..(row + 1) * count as usize
            }
            _ => row..row + 1,
        };
        if self.is_missing(elements.clone(), input) {
            out(&self.default);
            return Ok(());
        }
        if self.property.length == Length::One {
            return self.write_element(row, 0, input, out);
        }
        out(b"[");
        for (place, index) in elements.enumerate() {
            out(if place == 0 { b"" } else { b"," });
            self.write_element(index, place, input, out)?;
        }
        out(b"]");
        Ok(())
    }

    fn is_missing(&self, elements: Range<usize>, input: &[u8]) -> bool {
        match (&self.stored, self.no_data.as_deref()) {
            (Stored::Omitted, _) => true,
            (Stored::Numbers(array), Some(no_data)) => {
                let stored = elements.map(|index| array.raw(input).element(index));
                stored.eq(no_data.chunks(array.format.size()))
            }
            (Stored::Strings { text, offsets }, Some(no_data)) => {
                let mut strings = elements.map(|at| &text.bytes(input)[span(offsets, at, input)]);
                let rest = strings.try_fold(no_data, |rest, string| {
                    rest.strip_prefix(string)?.strip_prefix(&[END_OF_STRING])
                });
                rest.is_some_and(<[u8]>::is_empty)
            }
            _ => false,
        }
    }

    /// Writes the stored element at `index`, which is at `place` in its array.
    fn write_element(&self, index: usize, place: usize, input: &[u8], out: Out<'_>) -> Result<()> {
        match &self.stored {
            Stored::Numbers(array) => {
                return self.write_numbers(array.raw(input), index, place, out);
            }
            Stored::Bits(bits) => {
                serialize(&(bits.bytes(input)[index / 8] >> (index % 8) & 1 == 1), out)
            }
            Stored::Strings { text, offsets } => {
                write_string(&text.bytes(input)[span(offsets, index, input)], out);
            }
            Stored::Omitted => {}
        }
        Ok(())
    }

    fn write_numbers(
        &self,
        array: RawArray<'_>,
        index: usize,
        place: usize,
        out: Out<'_>,
    ) -> Result<()> {
        let components = array.components();
        let one = self.property.normalized.then(|| full_scale(array.component_type()));
        for_each_number(array, index, &mut |component, stored| {
            if components > 1 {
                out(if component == 0 { b"[" } else { b"," });
            }
            let of =
                |constants: &[f64]| constants[(place * components + component) % constants.len()];
            match &self.property.element {
                Element::Enum(_, names) => names.write(stored, out),
                _ if self.is_mapped() => {
                    write_number(
                        Number::Float(map(stored.to_f64(), one, of(&self.offset), of(&self.scale))),
                        out,
                    );
                }
                _ => write_number(stored, out),
            }
        })?;
        out(if components > 1 { b"]" } else { b"" });
        Ok(())
    }
}

/// What is not finite is spelled as the scanner reads it, so that it does not turn into null.
fn write_number(number: Number, out: Out<'_>) {
    match number.to_f64() {
        f64::INFINITY => out(b"Infinity"),
        f64::NEG_INFINITY => out(b"-Infinity"),
        float if float.is_nan() => out(b"NaN"),
        _ => number.write(out),
    }
}

/// Bytes that are not UTF-8 become U+FFFD.
fn write_string(bytes: &[u8], out: Out<'_>) {
    let lossy = std::fmt::from_fn(|f| {
        bytes.utf8_chunks().try_for_each(|chunk| {
            f.write_str(chunk.valid())?;
            f.write_str(if chunk.invalid().is_empty() { "" } else { "\u{fffd}" })
        })
    });
    serialize(&format_args!("{lossy}"), out);
}
