//! What a class property says in JSON of its values: `offset`, `scale`, `noData` and `default`.

use super::schema::{ClassProperty, Element, Length};
use crate::base::ComponentType::{F32, I64, U64};
use crate::base::{Budget, ComponentType, Level, List, Result, ensure};
use crate::cloud::table::cells::write_number;
use crate::cloud::table::values::{Scaling, Values};
use crate::convert::Scratch;
use crate::format::fields;
use crate::json::{Json, Number};

pub(super) const WHAT: &str = "a property's constants";

impl ClassProperty<'_> {
    /// Whether a value is other than its stored number.
    pub(super) fn is_scaled(&self) -> bool {
        self.normalized || self.offset.is_some() || self.scale.is_some()
    }

    pub(super) fn scaling(&self, budget: &Budget) -> Result<Scaling> {
        Ok(Scaling {
            normalized: self.normalized,
            offset: self.factors(self.offset, "offset", 0.0, budget)?,
            scale: self.factors(self.scale, "scale", 1.0, budget)?,
        })
    }

    fn factors(
        &self,
        value: Option<Json<'_>>,
        name: &str,
        neutral: f64,
        budget: &Budget,
    ) -> Result<List<f64>> {
        let Some(value) = value else { return List::collect([neutral], budget, WHAT) };
        let numbers = value.leaves().map(|leaf| leaf.number().unwrap_or(f64::NAN));
        let numbers = List::collect(numbers, budget, WHAT)?;
        let (element, whole) = self.leaves();
        let whole = whole.unwrap_or(element);
        ensure!(
            [1, element, whole].contains(&(numbers.len() as u64))
                && numbers.iter().all(|n| !n.is_nan()),
            Malformed,
            "{name} is {value}, and must have {whole} finite numbers"
        );
        Ok(numbers)
    }

    /// The scalars in an element, and those in a value unless their count varies.
    fn leaves(&self) -> (u64, Option<u64>) {
        let element = self.element.format().map_or(1, |format| format.components as u64);
        match self.length {
            Length::One => (element, Some(element)),
            Length::Fixed(count) => (element, Some(element * u64::from(count))),
            Length::Varying => (element, None),
        }
    }

    /// Whether JSON is a value of this type and length.
    pub(super) fn admits(&self, value: Json<'_>) -> bool {
        let suits = |leaf: Json<'_>| match self.element {
            Element::String => leaf.is_string(),
            _ => self.number_of(leaf).is_some(),
        };
        let count = value.leaves().try_fold(0, |count, leaf| suits(leaf).then_some(count + 1));
        let (element, whole) = self.leaves();
        value.is_array() == (element > 1 || self.length != Length::One)
            && count.is_some_and(|count| whole.map_or(count % element == 0, |it| it == count))
    }

    /// Whether JSON can be the default. One that small integers cannot hold makes doubles of them,
    /// which would round those of 64 bits.
    pub(super) fn admits_default(&self, value: Json<'_>) -> bool {
        let stored = self.element.format().filter(|_| !self.is_scaled());
        let fits = |number: Number| match stored.map(|format| format.component_type) {
            Some(long @ (I64 | U64)) => stored_as(number, long).is_some(),
            Some(F32) => (number.to_f64() as f32).is_finite(),
            _ => true,
        };
        self.admits(value) && value.leaves().filter_map(|leaf| self.number_of(leaf)).all(fits)
    }

    /// The number that a leaf is, or that its enum gives it.
    pub(super) fn number_of(&self, leaf: Json<'_>) -> Option<Number> {
        match &self.element {
            Element::Boolean => Some(Number::Signed(fields::boolean(Some(leaf), "").ok()?.into())),
            Element::Enum(_, names) if leaf.is_string() => {
                let mut name = Vec::new();
                leaf.write_string(&mut |piece| name.extend(piece));
                names.value_of(&name)
            }
            element => number_in(leaf, element.format()?.component_type),
        }
    }

    /// The bytes that would store a value, if it is one that can be stored and be missing.
    pub(super) fn encode(&self, value: Json<'_>, budget: &Budget) -> Result<Option<List<u8>>> {
        if matches!(self.element, Element::Boolean) || !self.admits(value) {
            return Ok(None);
        }
        let mut bytes = List::new(budget, WHAT);
        for leaf in value.leaves() {
            match self.element.format().map(|format| format.component_type) {
                Some(to) => match self.number_of(leaf).and_then(|number| stored_as(number, to)) {
                    Some(stored) => bytes.extend_from_slice(&stored[..to.size()])?,
                    None => return Ok(None),
                },
                None => {
                    leaf.push_string(&mut bytes)?;
                    bytes.push(Values::END_OF_STRING)?;
                }
            }
        }
        Ok(Some(bytes))
    }
}

/// A number that is meant for a type. JavaScript rounds 64-bit integers to doubles, so it writes
/// the greatest and the least as numbers that are just out of range.
pub(super) fn number_in(value: Json<'_>, component_type: ComponentType) -> Option<Number> {
    let number = value.scanner().take_number()?;
    let float = number.to_f64();
    let is_whole = |least: f64, most: f64| float.fract() == 0.0 && (least..=most).contains(&float);
    Some(match (number, component_type) {
        (Number::Signed(_), _) | (Number::Unsigned(_), U64) => number,
        (_, U64) if is_whole(i64::MAX as f64, u64::MAX as f64) => Number::Unsigned(float as u64),
        (_, I64 | U64) if is_whole(i64::MIN as f64, i64::MAX as f64) => {
            Number::Signed(float as i64)
        }
        _ => number,
    })
}

/// A number's bytes in a type, and then zeros. There are none if an integer type cannot hold it.
pub(super) fn stored_as(number: Number, component_type: ComponentType) -> Option<[u8; 8]> {
    let (mut scratch, mut bytes) = (Scratch::<8>::sized(), [0; 8]);
    let mut sink = scratch.sink();
    write_number(Level::new(), number, component_type, &mut sink).ok()?;
    bytes[..component_type.size()].copy_from_slice(sink.written());
    Some(bytes)
}
