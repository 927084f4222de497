//! A property of up to four numbers, as an array that works out each value when it is read.

use super::constants::{WHAT, stored_as};
use super::schema::{ClassProperty, Element, Length};
use crate::base::ComponentType::{F32, F64, I64, U8, U64};
use crate::base::{Budget, Format, Result};
use crate::cloud::Array;
use crate::cloud::table::cells::NULL;
use crate::cloud::table::values::{Elements, Numbers, Values};
use crate::convert::{Decoding, Mapping};
use crate::json::{Json, Number};

impl ClassProperty<'_> {
    /// How a whole value is stored, if it is a number, a vector, a boolean or an array of two to
    /// four numbers.
    fn vector_format(&self) -> Option<Format> {
        match (&self.element, self.length) {
            (Element::Boolean, Length::One) => Some(Format::new(U8, 1)),
            (element, Length::One) => element.format().filter(|format| format.components <= 4),
            (
                &Element::Numbers(format @ Format { components: 1, .. }),
                Length::Fixed(n @ 2..=4),
            ) => Some(Format { components: n as usize, ..format }),
            _ => None,
        }
    }

    /// How its values read as numbers, if they do. `default` is one that it admits.
    pub(super) fn numbers(
        &self,
        values: &Values,
        default: Option<Json<'_>>,
        budget: &Budget,
    ) -> Result<Option<Numbers>> {
        let Some(stored) = self.vector_format() else { return Ok(None) };
        let mut missing = [NULL; 4];
        let leaves = default.into_iter().flat_map(Json::leaves);
        for (number, leaf) in missing.iter_mut().zip(leaves) {
            *number = self.number_of(leaf).unwrap_or(NULL);
        }
        let can_be_missing = values.no_data.is_some() || matches!(values.elements, Elements::None);
        // Doubles would round these, so they take no mapping and keep their type beside nulls.
        let is_long = matches!(stored.component_type, I64 | U64) && !self.is_scaled();
        let fits = |&number: &Number| stored_as(number, stored.component_type).is_some();
        let holds_missing = !can_be_missing
            || is_long && default.is_none()
            || missing[..stored.components].iter().all(fits);
        let value_type =
            if holds_missing && !self.is_scaled() { stored.component_type } else { F64 };
        if value_type == F32 {
            missing = missing.map(|number| Number::Float(f64::from(number.to_f64() as f32)));
        }

        let mut array = match &values.elements {
            // A short array is a vector, whose elements lie side by side.
            Elements::Numbers(array) => {
                let stride = array.stride.max(stored.size());
                Some(Array { format: stored, stride, ..array.clone() })
            }
            _ => None,
        };
        if let Some(array) = &mut array
            && (self.is_scaled() || can_be_missing && !is_long)
        {
            let (scaling, no_data) = (values.scaling.as_ref(), values.no_data.as_deref());
            let each = |all: &[f64]| [0, 1, 2, 3].map(|at| all[at % all.len()]);
            let mapping = Mapping {
                normalized: self.normalized,
                // Adding -0 changes nothing, not even the sign of a zero.
                offset: scaling.map_or([-0.0; 4], |it| each(&it.offset)),
                scale: scaling.map_or([1.0; 4], |it| each(&it.scale)),
                no_data: no_data.map(|it| std::array::from_fn(|at| *it.get(at).unwrap_or(&0))),
                default: missing.map(Number::to_f64),
                value_type,
            };
            array.decoding = Decoding::Mapped(budget.share(mapping, WHAT)?);
        }
        Ok(Some(Numbers {
            format: Format { component_type: value_type, ..stored },
            is_complete: array.is_some() && !(is_long && can_be_missing),
            array,
            default: missing,
        }))
    }
}
