//! The values of one property: where they are stored, and what turns them into final ones.

use super::Numbers;
use super::schema::{ClassProperty, Element, Length};
use crate::base::{Budget, ComponentType, Level, List, Result, ensure, error};
use crate::cloud::table::cells::write_number;
use crate::cloud::{Array, Place};
use crate::convert::Scratch;
use crate::format::fields;
use crate::json::{Json, Number, append};

const WHAT: &str = "a property's constants";
/// Ends a string in [`Values::no_data`]. UTF-8 never has it.
pub(super) const END_OF_STRING: u8 = 0xff;

pub(crate) struct Values<'t> {
    pub(super) property: ClassProperty<'t>,
    pub(super) stored: Stored,
    /// Where each row's elements start, if the length varies.
    pub(super) array_offsets: Option<Array>,
    /// For each number of a value in turn, starting again when they run out.
    pub(super) offset: List<f64>,
    pub(super) scale: List<f64>,
    /// `noData`, in the bytes that would store it.
    pub(super) no_data: Option<List<u8>>,
    /// `default`, or null, as JSON without white space.
    pub(super) default: List<u8>,
    /// The same values as an array, if they are up to four numbers that a type holds exactly.
    pub numbers: Option<Numbers>,
}

/// The elements of all rows, one after another.
pub(super) enum Stored {
    /// Plain ones, or an enum's.
    Numbers(Array),
    /// From the lowest bit on.
    Bits(Place),
    Strings {
        text: Place,
        offsets: Array,
    },
    /// Every row has the default.
    Omitted,
}

impl<'t> Values<'t> {
    /// The values of a vertex attribute, whose own type and `normalized` count over the class's.
    pub fn of_attribute(
        mut property: ClassProperty<'t>,
        array: Array,
        normalized: bool,
        budget: &Budget,
    ) -> Result<Self> {
        let declared = property.element.format().filter(|_| property.length == Length::One);
        let declared = declared.ok_or_else(|| {
            error!(Malformed, "it is a string, a boolean or an array, which no attribute can hold")
        })?;
        let (has, needs) = (array.format.components, declared.components);
        ensure!(
            has == needs,
            Malformed,
            "its attribute has {has} components, and its type {needs}"
        );
        match &mut property.element {
            Element::Enum(value_type, _) => *value_type = array.format.component_type,
            element => *element = Element::Numbers(array.format),
        }
        property.normalized |= normalized;
        Self::new(property, Stored::Numbers(array), None, budget)
    }

    /// The values of a property that a class has, and a table or an attribute leaves out.
    pub fn omitted(property: ClassProperty<'t>, budget: &Budget) -> Result<Self> {
        Self::new(property, Stored::Omitted, None, budget)
    }

    pub(super) fn new(
        mut property: ClassProperty<'t>,
        stored: Stored,
        array_offsets: Option<Array>,
        budget: &Budget,
    ) -> Result<Self> {
        match property.element {
            Element::Numbers(format) => property.normalized &= !format.component_type.is_float(),
            _ => (property.normalized, property.offset, property.scale) = (false, None, None),
        }
        let mut values = Self {
            offset: constants(&property, property.offset, "offset", 0.0, budget)?,
            scale: constants(&property, property.scale, "scale", 1.0, budget)?,
            no_data: property
                .no_data
                .map(|it| encode(&property, it, budget))
                .transpose()?
                .flatten(),
            default: spelled_default(&property, budget)?,
            numbers: None,
            property,
            stored,
            array_offsets,
        };
        values.numbers = Numbers::of(&values, budget)?;
        Ok(values)
    }

    /// Whether a value is other than its stored number.
    pub(super) fn is_mapped(&self) -> bool {
        let ClassProperty { normalized, offset, scale, .. } = self.property;
        normalized || offset.is_some() || scale.is_some()
    }
}

/// The number that a leaf is, or that its enum gives it.
pub(super) fn number_of(leaf: Json<'_>, element: &Element) -> Option<Number> {
    match element {
        Element::Enum(_, names) if leaf.is_string() => names.value_of(&leaf.keyword()),
        _ => leaf.scanner().take_number(),
    }
}

fn constants(
    property: &ClassProperty<'_>,
    value: Option<Json<'_>>,
    name: &str,
    neutral: f64,
    budget: &Budget,
) -> Result<List<f64>> {
    let Some(value) = value else { return List::collect([neutral], budget, WHAT) };
    let numbers = value.leaves().map(|leaf| leaf.number().unwrap_or(f64::NAN));
    let numbers = List::collect(numbers, budget, WHAT)?;
    let element = property.element.format().map_or(1, |format| format.components as u64);
    let elements = if let Length::Fixed(count) = property.length { count.into() } else { 1 };
    let whole = element * elements;
    ensure!(
        [1, element, whole].contains(&(numbers.len() as u64))
            && numbers.iter().all(|n| !n.is_nan()),
        Malformed,
        "{name} is {value}, and must have {whole} finite numbers"
    );
    Ok(numbers)
}

fn spelled_default(property: &ClassProperty<'_>, budget: &Budget) -> Result<List<u8>> {
    let Some(default) = property.default else { return List::collect(*b"null", budget, WHAT) };
    let suits = |leaf: Json<'_>| match property.element {
        Element::Boolean => fields::boolean(Some(leaf), "").is_ok(),
        Element::String => leaf.is_string(),
        _ => number_of(leaf, &property.element).is_some(),
    };
    ensure!(
        default.leaves().all(suits),
        Malformed,
        "the default {default} is no value of its type"
    );
    let mut text = List::new(budget, WHAT);
    append(&mut text, |out| {
        default.write_compact(out);
        Ok(())
    })?;
    Ok(text)
}

/// The bytes that would store a value, if any can.
fn encode(
    property: &ClassProperty<'_>,
    value: Json<'_>,
    budget: &Budget,
) -> Result<Option<List<u8>>> {
    let mut bytes = List::new(budget, WHAT);
    for leaf in value.leaves() {
        match (&property.element, property.element.format()) {
            (element, Some(format)) => {
                let number = number_of(leaf, element);
                let number = number.ok_or_else(|| error!(Malformed, "noData has {leaf} in it"))?;
                let Some(stored) = stored_as(number, format.component_type) else {
                    return Ok(None);
                };
                bytes.extend_from_slice(&stored[..format.component_type.size()])?;
            }
            (Element::String, _) => {
                bytes.extend_from_slice(&fields::text(leaf, "noData", budget)?)?;
                bytes.push(END_OF_STRING)?;
            }
            _ => return Err(error!(Malformed, "a boolean cannot have noData")),
        }
    }
    Ok(Some(bytes))
}

/// A number's bytes in a type, and then zeros. There are none if an integer type cannot hold it.
pub(super) fn stored_as(number: Number, component_type: ComponentType) -> Option<[u8; 8]> {
    let (mut scratch, mut bytes) = (Scratch::<8>::sized(), [0; 8]);
    let mut sink = scratch.sink();
    write_number(Level::new(), number, component_type, &mut sink).ok()?;
    bytes[..component_type.size()].copy_from_slice(sink.written());
    Some(bytes)
}
