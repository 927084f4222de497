//! Values for many points at once, of which any may be null or `undefined`, or have failed.
//!
//! Those three are booleans beside the value. They are nearly always the constant `FALSE`, and then all
//! that is done with them here leaves nothing in the graph.

use super::graph::{FALSE, Graph, Id, TRUE};
use crate::style::language::{Algebra, Function, Numeric, Op, Type, Value, call, component};

/// One point's value as numbers: four components, and then the three booleans of [`Lanes`].
pub(super) type Record = [f64; 7];

#[derive(Clone, Copy)]
pub(super) struct Lanes {
    /// For the points that have a value, which are all of one type.
    pub value: Option<Numeric<Id>>,
    pub is_null: Id,
    pub is_undefined: Id,
    /// Where this holds, the rest means nothing.
    pub has_failed: Id,
}

/// `None` stands for a failure, and is the result for a value that lanes cannot hold.
pub(super) fn record(value: Option<&Value<'_>>) -> Option<Record> {
    let mut record = Record::default();
    match value {
        Some(Value::Numeric(numeric)) => record[..4].copy_from_slice(&numeric.parts),
        Some(Value::Null) => record[4] = 1.0,
        Some(Value::Undefined) => record[5] = 1.0,
        None => record[6] = 1.0,
        Some(_) => return None,
    }
    Some(record)
}

impl Lanes {
    pub const UNDEFINED: Self =
        Self { value: None, is_null: FALSE, is_undefined: TRUE, has_failed: FALSE };

    pub fn of(value: Numeric<Id>) -> Self {
        Self { value: Some(value), is_undefined: FALSE, ..Self::UNDEFINED }
    }

    /// From a node for each number of a [`Record`].
    pub fn of_record(of: Option<Type>, mut node: impl FnMut(usize) -> Id) -> Self {
        let value = of.map(|of| Numeric::new(of, &mut node));
        Self { value, is_null: node(4), is_undefined: node(5), has_failed: node(6) }
    }

    fn is_absent(&self, graph: &Graph<'_>) -> Id {
        graph.or(self.is_null, self.is_undefined)
    }

    /// Its value as a condition, and where it cannot be one.
    fn condition(&self, graph: &Graph<'_>) -> (Id, Id) {
        match self.value {
            Some(Numeric { of: Type::Boolean, parts }) => {
                (parts[0], graph.or(self.has_failed, self.is_absent(graph)))
            }
            _ => (FALSE, TRUE),
        }
    }

    /// `None` if the two have values of different types.
    pub fn choose(graph: &Graph<'_>, [condition, then, otherwise]: [Self; 3]) -> Option<Self> {
        let (holds, has_failed) = condition.condition(graph);
        let select = |then, otherwise| graph.select(holds, then, otherwise);
        let value = match (then.value, otherwise.value) {
            (Some(a), Some(b)) if a.of == b.of => {
                Some(Numeric::new(a.of, |at| select(a.parts[at], b.parts[at])))
            }
            (Some(_), Some(_)) => return None,
            (a, b) => a.or(b),
        };
        Some(Self {
            value,
            is_null: select(then.is_null, otherwise.is_null),
            is_undefined: select(then.is_undefined, otherwise.is_undefined),
            has_failed: graph.or(has_failed, select(then.has_failed, otherwise.has_failed)),
        })
    }

    /// `key` is a constant.
    pub fn member(self, graph: &Graph<'_>, key: &Value<'_>) -> Self {
        let lacking = Self { has_failed: self.has_failed, ..Self::UNDEFINED };
        let Some(vector) = self.value.filter(|value| value.of.components() > 1) else {
            return lacking;
        };
        let is_absent = self.is_absent(graph);
        match component(key).map(|at| vector.parts().get(at)) {
            Ok(Some(&part)) => {
                Self { value: Some(Numeric::number(part)), is_undefined: is_absent, ..lacking }
            }
            Ok(None) => lacking,
            Err(_) => {
                Self { has_failed: graph.or(self.has_failed, graph.not(is_absent)), ..lacking }
            }
        }
    }

    /// Of a function that gives no string, array or regular expression, and has up to four operands.
    pub fn call(graph: &Graph<'_>, function: Function, operands: &[Self]) -> Self {
        let any =
            |of: &dyn Fn(&Self) -> Id| operands.iter().fold(FALSE, |any, it| graph.or(any, of(it)));
        let (has_failed, is_absent) = (any(&|it| it.has_failed), any(&|it| it.is_absent(graph)));
        let mut values = [Numeric::number(FALSE); 4];
        let has_values = values
            .iter_mut()
            .zip(operands)
            .all(|(value, it)| it.value.inspect(|&it| *value = it).is_some());
        let value = has_values.then(|| call(graph, function, &values[..operands.len()])).flatten();
        let total = |of, result| Self { has_failed, ..Self::of(Numeric::new(of, |_| result)) };
        // Where there is no value, this is never chosen.
        let scalar = value.map_or(FALSE, |value| value.parts[0]);

        match (function, operands) {
            (Function::Equal | Function::NotEqual, [left, right]) => {
                let same = graph.or(
                    graph.and(left.is_null, right.is_null),
                    graph.and(left.is_undefined, right.is_undefined),
                );
                let if_absent = if function == Function::Equal { same } else { graph.not(same) };
                total(
                    Type::Boolean,
                    if has_values { graph.select(is_absent, if_absent, scalar) } else { if_absent },
                )
            }
            (Function::Logic(logic), [left, right]) => {
                let ((left, left_fails), (right, right_fails)) =
                    (left.condition(graph), right.condition(graph));
                let goes_on = if logic == Op::And { left } else { graph.not(left) };
                let has_failed = graph.or(left_fails, graph.and(goes_on, right_fails));
                Self { has_failed, ..total(Type::Boolean, graph.apply(logic, &[left, right])) }
            }
            (
                Function::ToBoolean | Function::ToNumber | Function::IsNaN | Function::IsFinite,
                [only],
            ) => {
                let [if_null, if_undefined] = [0.0, f64::NAN].map(|number| {
                    call(graph, function, &[Numeric::number(graph.constant(number))])
                        .map_or(FALSE, |it| it.parts[0])
                });
                let of = if function == Function::ToNumber { Type::NUMBER } else { Type::Boolean };
                total(
                    of,
                    graph.select(
                        only.is_null,
                        if_null,
                        graph.select(only.is_undefined, if_undefined, scalar),
                    ),
                )
            }
            (Function::Output(_), &[only]) => {
                let is_wrong =
                    if value.is_some() { only.is_null } else { graph.not(only.is_undefined) };
                Self { value, has_failed: graph.or(has_failed, is_wrong), ..only }
            }
            _ => {
                let has_failed =
                    if value.is_some() { graph.or(has_failed, is_absent) } else { TRUE };
                Self { value, is_null: FALSE, is_undefined: FALSE, has_failed }
            }
        }
    }
}
