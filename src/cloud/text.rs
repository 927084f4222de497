//! Reads cells and rows as text, piece by piece, so that the caller decides where it goes.

use super::property::Cell;
use super::{Cloud, Property};
use crate::base::ComponentType::{F64, I64, U64};
use crate::base::{Result, error};
use crate::convert::{Pipeline, RawArray, Scratch, unaligned};
use crate::json::{Out, serialize};

impl Cloud<'_> {
    /// Writes an object of the properties that a row has.
    pub fn write_row(&self, row: usize, out: Out<'_>) -> Result<()> {
        self.write_object(self.stored_row(row)?, None, out)
    }

    /// Writes an object of the properties that a point has.
    pub fn write_point(&self, point: usize, out: Out<'_>) -> Result<()> {
        let row = self.stored_row(self.row_of(point)?)?;
        self.write_object(row, Some(self.stored_point(point)?), out)
    }

    fn write_object(&self, row: usize, point: Option<usize>, out: Out<'_>) -> Result<()> {
        out(b"{");
        let mut separator: &[u8] = b"";
        for property in self.properties() {
            let Some(index) = (if property.is_by_point_only() { point } else { Some(row) }) else {
                continue;
            };
            out(std::mem::replace(&mut separator, b","));
            serialize(&property.name, out);
            out(b":");
            property.write_cell(index, out)?;
        }
        out(b"}");
        Ok(())
    }
}

impl Property<'_> {
    pub(crate) fn write_json(&self, row: usize, out: Out<'_>) -> Result<()> {
        self.check_by_row()?;
        self.write_cell(self.cloud.stored_row(row)?, out)
    }

    pub(crate) fn write_point_json(&self, point: usize, out: Out<'_>) -> Result<()> {
        match self.is_by_point_only() {
            true => self.write_cell(self.cloud.stored_point(point)?, out),
            false => self.write_json(self.cloud.row_of(point)?, out),
        }
    }

    /// Writes a string without its quotes and escapes. For null, writes nothing and gives `false`.
    pub(crate) fn write_string(&self, row: usize, out: Out<'_>) -> Result<bool> {
        self.check_by_row()?;
        match self.cell(self.cloud.stored_row(row)?, true) {
            Cell::Text(text) if text.is_string() => {
                text.write_string(out);
                Ok(true)
            }
            Cell::Text(text) if text.is_null() => Ok(false),
            Cell::Absent => Ok(false),
            _ => Err(error!(
                Conversion,
                "row {row} of {} is no string; read it as JSON",
                self.label()
            )),
        }
    }

    fn write_cell(&self, index: usize, out: Out<'_>) -> Result<()> {
        match self.cell(index, true) {
            Cell::Absent => out(b"null"),
            Cell::Text(text) => text.write_compact(out),
            Cell::Stored(array, index) => return write_element(array, index, out),
        }
        Ok(())
    }
}

/// A float is written as the double that equals it, since that is what a JSON parser makes.
fn write_element(array: RawArray<'_>, index: usize, out: Out<'_>) -> Result<()> {
    let wide = match array.decoded_format().component_type {
        decoded if decoded.is_float() => F64,
        U64 => U64,
        _ => I64,
    };
    let mut scratch = Scratch::new();
    let mut sink = scratch.sink();
    Pipeline::numbers(array, wide).fill(index..index + 1, &mut sink)?;
    let numbers = unaligned::<u64>(sink.written());
    let is_vector = numbers.len() > 1;
    for (component, bits) in numbers.enumerate() {
        if is_vector {
            out(if component == 0 { b"[" } else { b"," });
        }
        match wide {
            F64 => serialize(&f64::from_bits(bits), out),
            U64 => serialize(&bits, out),
            _ => serialize(&bits.cast_signed(), out),
        }
    }
    if is_vector {
        out(b"]");
    }
    Ok(())
}
