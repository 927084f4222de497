//! A property of up to four numbers, as an array that works out each value when it is read.

use super::Values;
use super::schema::{Element, Length};
use super::values::{Stored, number_of, stored_as};
use crate::base::ComponentType::{F32, F64, I64, U64};
use crate::base::{Budget, Buffer, ComponentType, Format, Result, Shared, error};
use crate::cloud::table::Enum;
use crate::cloud::{Array, Place};
use crate::convert::{Decoding, Mapping};
use crate::json::Number;

const WHAT: &str = "a property";

#[derive(Clone)]
pub(crate) struct Numbers {
    pub array: Array,
    /// Whether NaN stands for null.
    pub nullable: bool,
    pub names: Option<Shared<Enum>>,
}

impl Numbers {
    pub(super) fn of(values: &Values<'_>, budget: &Budget) -> Result<Option<Self>> {
        let Some(format) = format_of(values) else { return Ok(None) };
        let (array, no_data) = match &values.stored {
            // A short array is a vector, whose elements lie side by side.
            Stored::Numbers(array) => {
                let stride = array.stride.max(format.size());
                let no_data =
                    values.no_data.as_deref().filter(|bytes| bytes.len() == format.size());
                (Array { format, stride, ..array.clone() }, no_data)
            }
            // One element of zeros, which is `noData`, serves every row.
            _ => {
                let zeros = Place::of(Buffer::zeroed(format.size() as u64, budget, WHAT)?)?;
                (
                    Array { stride: 0, ..Array::packed(zeros, format) },
                    Some(&[0; 32][..format.size()]),
                )
            }
        };
        let names = match &values.property.element {
            Element::Enum(_, names) => Some(names.clone()),
            _ => None,
        };
        if !values.is_mapped() && no_data.is_none() {
            return Ok(Some(Self { array, nullable: false, names }));
        }
        // The mapping works in doubles, which would round these.
        if !values.is_mapped() && matches!(format.component_type, I64 | U64) {
            return Ok(None);
        }

        let default = default_of(values, format.components)?;
        let value_type = value_type(values, format.component_type, default);
        let narrowed =
            |number: f64| if value_type == F32 { f64::from(number as f32) } else { number };
        let each = |constants: &[f64]| [0, 1, 2, 3].map(|at| constants[at % constants.len()]);
        let mapping = Mapping {
            normalized: values.property.normalized,
            offset: each(&values.offset),
            scale: each(&values.scale),
            no_data: no_data.map(|bytes| std::array::from_fn(|at| *bytes.get(at).unwrap_or(&0))),
            default: default.map_or([f64::NAN; 4], |default| default.map(narrowed)),
            value_type,
        };
        let array = Array { decoding: Decoding::Mapped(budget.share(mapping, WHAT)?), ..array };
        Ok(Some(Self { array, nullable: no_data.is_some() && default.is_none(), names }))
    }
}

/// How a whole value is stored, if it is a number, a vector or an array of two to four numbers.
pub(super) fn format_of(values: &Values<'_>) -> Option<Format> {
    let element = values.property.element.format()?;
    match (&values.property.element, values.property.length) {
        (_, Length::One) => Some(element).filter(|format| format.components <= 4),
        (Element::Numbers(Format { components: 1, .. }), Length::Fixed(count @ 2..=4)) => {
            Some(Format { components: count as usize, ..element })
        }
        _ => None,
    }
}

fn default_of(values: &Values<'_>, components: usize) -> Result<Option<[f64; 4]>> {
    let Some(default) = values.property.default else { return Ok(None) };
    let fault = || error!(Malformed, "the default {default} is no value of its type");
    let (mut numbers, mut leaves) = ([0.0; 4], default.leaves());
    for number in &mut numbers[..components] {
        let leaf = leaves.next().and_then(|leaf| number_of(leaf, &values.property.element));
        *number = leaf.ok_or_else(fault)?.to_f64();
    }
    leaves.next().map_or(Ok(Some(numbers)), |_| Err(fault()))
}

/// The stored type if it holds every value, with NaN for null, and otherwise doubles.
fn value_type(
    values: &Values<'_>,
    stored: ComponentType,
    default: Option<[f64; 4]>,
) -> ComponentType {
    let mut missing = default.unwrap_or([f64::NAN; 4]).into_iter();
    let fits = missing.all(|number| stored_as(Number::Float(number), stored).is_some());
    if fits && !values.is_mapped() { stored } else { F64 }
}
