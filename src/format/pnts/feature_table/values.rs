//! Reads the value of one semantic: from the JSON, the binary body or the Draco stream.

use std::fmt;
use std::ops::Range;

use crate::base::ComponentType::{U8, U16, U32};
use crate::base::{Element, Format, Result, Warnings, ensure, error};
use crate::cloud::Array;
use crate::convert::largest_unsigned;
use crate::format::Semantic;
use crate::format::pnts::body::{Body, Reference};
use crate::format::pnts::compression::{Compressed, NAME, Stream};
use crate::json::Json;

/// The binary body, with somewhere to note what is wrong with references to it.
pub(super) struct Loader<'l> {
    pub body: &'l Body<'l>,
    pub warnings: &'l mut Warnings,
}

impl Loader<'_> {
    /// Where a per-point semantic lies, and the format of its elements.
    pub fn per_point(
        &mut self,
        semantic: Semantic,
        value: Json<'_>,
        points: u32,
    ) -> Result<(Range<usize>, Format)> {
        let (reference, mut format) = (Reference::new(&semantic, value)?, semantic.format());
        if let (Semantic::BatchId, Some(chosen @ (U8 | U16 | U32))) =
            (semantic, reference.component_type()?)
        {
            format.component_type = chosen;
        }
        let why = format_args!(" (POINTS_LENGTH is {points})");
        Ok((self.locate(semantic.name(), &reference, format, points, why)?, format))
    }

    /// A semantic that the extension lists, and that the table may also have `declared`.
    pub fn compressed(
        &mut self,
        semantic: Semantic,
        id: Json<'_>,
        declared: bool,
        stream: &mut Stream,
    ) -> Result<Array> {
        use Semantic::{BatchId, Normal, Position, Rgb, Rgba};
        ensure!(
            matches!(semantic, Position | Rgba | Rgb | Normal | BatchId),
            Malformed,
            "{semantic} is compressed, which {NAME} does not allow"
        );
        let attribute = stream.find(&semantic, id)?;
        let array = suited(semantic, attribute).ok_or_else(|| {
            let found = attribute.format();
            error!(
                Malformed,
                "{semantic} names a Draco attribute of {found}, whose values do not suit it"
            )
        })?;
        attribute.take(&semantic, declared, self.warnings);
        Ok(array)
    }

    /// A global `uint32`.
    pub fn unsigned(&mut self, name: &str, value: Json<'_>) -> Result<u32> {
        self.global(name, value)?.or_else(|| value.unsigned()).ok_or_else(|| {
            error!(Malformed, "{name} is {value}, and must be a whole number from 0 to 4294967295")
        })
    }

    /// A global `float32[3]`. In JSON it is read as doubles, because writers rely on that.
    pub fn vector(&mut self, name: &str, value: Json<'_>) -> Result<[f64; 3]> {
        let stored = self.global::<[f32; 3]>(name, value)?;
        (stored.map(|vector| vector.map(f64::from)).or_else(|| value.numbers()))
            .filter(|vector| vector.iter().all(|&number| (number as f32).is_finite()))
            .ok_or_else(|| error!(Malformed, "{name} is {value}, and must be three finite floats"))
    }

    /// A global `uint8[4]`.
    pub fn color(&mut self, name: &str, value: Json<'_>) -> Result<[u8; 4]> {
        let are_bytes = |numbers: &[f64; 4]| numbers.iter().all(|&n| f64::from(n as u8) == n);
        let written = || value.numbers().filter(are_bytes).map(|numbers| numbers.map(|n| n as u8));
        self.global(name, value)?.or_else(written).ok_or_else(|| {
            error!(Malformed, "{name} is {value}, and must be four whole numbers from 0 to 255")
        })
    }

    /// A global, if it is in the body.
    fn global<E: Element>(&mut self, name: &str, value: Json<'_>) -> Result<Option<E>> {
        if !value.is_object() {
            return Ok(None);
        }
        let reference = Reference::new(&name, value)?;
        let place = self.locate(name, &reference, Format::of::<E>(), 1, format_args!(""))?;
        Ok(Some(bytemuck::pod_read_unaligned(&self.body.input[place])))
    }

    fn locate(
        &mut self,
        name: &str,
        reference: &Reference<'_>,
        format: Format,
        count: u32,
        why: fmt::Arguments<'_>,
    ) -> Result<Range<usize>> {
        let declared = reference.component_type()?.unwrap_or(format.component_type);
        ensure!(
            declared == format.component_type,
            Malformed,
            "{name} cannot have a componentType of {declared}"
        );
        self.body.array(reference, format, count, why, self.warnings)
    }
}

/// The array of a semantic, if the Draco attribute that it names suits it.
fn suited(semantic: Semantic, attribute: &Compressed) -> Option<Array> {
    let (found, mut array) = (attribute.format(), attribute.array.clone());
    let (size, is_float) = (found.component_type.size(), found.component_type.is_float());
    let suits = match semantic {
        Semantic::Position => found.components == 3,
        Semantic::Normal => found.components == 3 && is_float,
        Semantic::BatchId => {
            // Signed ids are their unsigned twins, as long as none is negative.
            array.format.component_type =
                [U8, U16, U32].into_iter().find(|twin| twin.size() == size)?;
            let top_bit = || largest_unsigned(array.place.bytes(&[]), size) >> (8 * size - 1);
            let has_negative = found.component_type.is_signed_integer() && top_bit() == 1;
            found.components == 1 && !is_float && !has_negative
        }
        _ => found == semantic.format(),
    };
    suits.then_some(array)
}
