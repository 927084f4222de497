//! A decoded Draco attribute as a cloud's array, whichever format held the stream.

use crate::base::{Budget, Format, Result};
use crate::cloud::{Array, Place};
use crate::codec::draco::{Attribute, Transform};
use crate::convert::Decoding;

pub(super) fn array_of(attribute: Attribute, budget: &Budget) -> Result<Array> {
    let Attribute { components, stored_type, .. } = attribute;
    let (components, decoding) = match attribute.transform {
        None => (components, Decoding::Plain),
        Some(Transform::Quantization { origin, step, bits }) => {
            let origin = budget.share(origin, "the Draco attributes")?;
            (components, Decoding::DracoQuantized { origin, step, bits })
        }
        Some(Transform::Octahedron { bits }) => (2, Decoding::DracoOctahedral { bits }),
    };
    let format = Format::new(stored_type, components.into());
    Ok(Array { decoding, ..Array::packed(Place::of(attribute.values)?, format) })
}
