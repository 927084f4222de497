//! The general evaluator, which works out a value of any type for one point at a time.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::code::{Instruction, Span};
use super::language::{Function, Op, Operator, Signature, Type, Value, scan};
use super::limits::Meter;
use super::scope::{Binding, Scope};
use crate::base::{Error, ErrorKind, Result, error, fallible};
use crate::cloud::{Datum, Property};

pub(super) struct Evaluator<'t> {
    pub scope: Scope<'t>,
    operator: Operator,
    stack: Vec<Value<'t>>,
    bindings: BTreeMap<usize, Binding<'t>>,
    /// The defines that have been worked out for the expression under way.
    defines: Vec<(usize, Value<'t>)>,
    point: usize,
}

/// Why an expression has no value for a point. Many points may fail, so the message is made on request.
pub(super) struct Failure {
    /// The instruction that failed.
    at: usize,
    /// Without one, its operands have the wrong types, and are still on the stack.
    cause: Option<Error>,
}

impl<'t> Evaluator<'t> {
    pub fn new(scope: Scope<'t>) -> Self {
        let (operator, bindings) = (Operator::new(), BTreeMap::new());
        Self { scope, operator, stack: Vec::new(), bindings, defines: Vec::new(), point: 0 }
    }

    pub fn meter(&mut self) -> &mut Meter {
        &mut self.operator.meter
    }

    /// The outer error is that of a limit, which ends the whole call.
    pub fn evaluate(&mut self, span: Span, point: usize) -> Result<Result<Value<'t>, Failure>> {
        self.point = point;
        self.defines.clear();
        self.stack.clear();
        self.meter().start_expression();
        match self.run(span) {
            Ok(()) => Ok(Ok(self.stack.pop().unwrap_or_default())),
            Err(Failure { at, cause: Some(cause) })
                if matches!(cause.kind(), ErrorKind::Limit | ErrorKind::OutOfMemory) =>
            {
                Err(cause.within(self.scope.code.place(at)))
            }
            Err(failure) => Ok(Err(failure)),
        }
    }

    /// The message of the latest failure.
    pub fn explain(&self, Failure { at, cause }: Failure) -> Error {
        let (code, place) = (self.scope.code, self.scope.code.place(at));
        if let Some(cause) = cause {
            return error!(Conversion, "{place}: {cause}");
        }
        let (needs, count) = match code.instructions[at] {
            Instruction::Call(Signature { name, takes, function: Function::Output(_), .. }, _) => {
                (format!("{name} must be {takes}"), 1)
            }
            Instruction::Call(Signature { takes, function: Function::Opacity, .. }, _) => {
                (format!("`color` takes {takes}"), 1)
            }
            Instruction::Call(Signature { name, takes, .. }, count) => {
                (format!("`{name}` takes {takes}"), count)
            }
            Instruction::Shortcut { of: Signature { name, takes, .. }, .. } => {
                (format!("`{name}` takes {takes}"), 1)
            }
            _ => ("a condition must be a boolean".into(), 1),
        };
        let operands = &self.stack[self.stack.len() - count..];
        let mut found = Vec::from_iter(operands.iter().map(Value::type_name));
        let last = found.pop().unwrap_or_default();
        let found =
            if found.is_empty() { last.into() } else { format!("{} and {last}", found.join(", ")) };
        let is_undefined = operands.iter().any(|operand| matches!(operand, Value::Undefined));
        let advice = match self.lack_before(at).filter(|_| is_undefined) {
            Some(name) => format!("; {}", self.scope.describe_lack(name)),
            None if matches!(
                (code.instructions[at], operands),
                (
                    Instruction::Call(Signature { function: Function::Output(Type::COLOR), .. }, _),
                    [Value::String(_)]
                )
            ) =>
            {
                "; put the string in color()".into()
            }
            None if operands.iter().any(|operand| matches!(operand, Value::Null)) => {
                "; test for null first, with === null".into()
            }
            None => String::new(),
        };
        error!(Conversion, "{place}: {needs}, and got {found}{advice}")
    }

    /// The nearest name that the tile lacks, of those that an instruction's expression has read before it.
    fn lack_before(&self, at: usize) -> Option<usize> {
        let code = self.scope.code;
        let before = code.expression_of(at).start..at;
        let lacks =
            code.reach([&before].into_iter()).filter_map(|(at, instruction)| match instruction {
                Instruction::Variable(name) if self.scope.lacks(name) => {
                    Some((before.contains(&at), name))
                }
                _ => None,
            });
        lacks.max_by_key(|&(is_own, _)| is_own).map(|(_, name)| name)
    }

    /// It recurses once at most, since a define uses no other.
    fn run(&mut self, Span { start: mut at, end }: Span) -> Result<(), Failure> {
        while at < end {
            if let Instruction::Define(define) = self.scope.code.instructions[at]
                && self.known(define).is_none()
            {
                self.run(self.scope.code.defines[define].clone())?;
                self.defines.push((define, self.stack.pop().unwrap_or_default()));
            }
            at = self
                .step(at)
                .map_err(Some)
                .and_then(|next| next.ok_or(None))
                .map_err(|cause| Failure { at, cause })?;
        }
        Ok(())
    }

    fn known(&self, define: usize) -> Option<usize> {
        self.defines.iter().position(|&(known, _)| known == define)
    }

    /// Gives the next instruction, or `None` if this one's operands have the wrong types.
    #[inline(always)]
    fn step(&mut self, at: usize) -> Result<Option<usize>> {
        let code = self.scope.code;
        self.meter().spend(1)?;
        let value = match code.instructions[at] {
            Instruction::Constant(index) => code.constants[index].lend(),
            Instruction::Variable(name) => self.variable(name)?,
            Instruction::Define(define) => {
                let index = self.known(define).unwrap_or_default();
                self.operator.meter.scan(self.defines.len())?;
                self.defines[index].1.copy(&mut self.operator.meter)?
            }
            Instruction::Time => Value::number(self.scope.time),
            Instruction::Call(signature, count) => {
                let first = self.stack.len() - count;
                let Some(value) = self.call(signature.function, first)? else { return Ok(None) };
                self.stack.truncate(first);
                value
            }
            Instruction::Shortcut { of, end } => {
                let settles = of.function == Function::Logic(Op::Or);
                return Ok(self.condition().map(|left| if left == settles { end } else { at + 1 }));
            }
            Instruction::Then { otherwise } => {
                let holds = self.condition().inspect(|_| drop(self.stack.pop()));
                return Ok(holds.map(|holds| if holds { at + 1 } else { otherwise }));
            }
            Instruction::Else { end } => return Ok(Some(end)),
            Instruction::Choose => return Ok(Some(at + 1)),
        };
        fallible::push(&mut self.stack, value, "a style's values").map(|()| Some(at + 1))
    }

    fn condition(&self) -> Option<bool> {
        self.stack.last()?.as_boolean()
    }

    /// The operands are on the stack, from `first` on.
    fn call(&mut self, function: Function, first: usize) -> Result<Option<Value<'t>>> {
        if !function.asks_for_class() {
            return self.operator.operate(function, &mut self.stack[first..]);
        }
        let cloud = self.scope.cloud;
        let row = if cloud.class_count() > 0 { cloud.row_of(self.point)? } else { 0 };
        let own = cloud.class_of(row);
        Ok(Some(match (function, &self.stack[first..]) {
            (Function::GetExactClassName, _) => {
                own.map_or(Value::Undefined, |own| Value::String(own.into()))
            }
            (Function::IsExactClass, [Value::String(class)]) => Value::boolean(own == Some(class)),
            (_, [Value::String(class)]) => {
                let (is_class, tried) = cloud.is_class(row, class);
                self.operator.meter.spend(tried as u64).map(|()| Value::boolean(is_class))?
            }
            _ => Value::boolean(false),
        }))
    }

    #[inline(never)] // A binding is large, and would be on the stack twice.
    fn variable(&mut self, name: usize) -> Result<Value<'t>> {
        let binding = match self.bindings.entry(name) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(self.scope.bind(name)?),
        };
        match binding {
            Binding::Missing => Ok(Value::Undefined),
            Binding::Source(source) => source.value(self.point),
            Binding::Cells(property) => cell(property, self.point, &mut self.operator.meter),
        }
    }
}

fn cell<'t>(property: &Property<'t>, point: usize, meter: &mut Meter) -> Result<Value<'t>> {
    let (mut spelled, mut room) = (Vec::new(), Ok(()));
    let datum = property.datum(point, &mut |piece| {
        if room.is_ok() {
            room = meter
                .build(piece.len())
                .and_then(|()| fallible::reserve(&mut spelled, piece.len(), "a property's value"));
            spelled.extend(room.iter().flat_map(|()| piece));
        }
    })?;
    match room.map(|()| datum)? {
        Datum::Undefined => Ok(Value::Undefined),
        Datum::Null => Ok(Value::Null),
        Datum::Numbers(parts, count) => Ok(Value::numbers(parts, count)),
        Datum::Json(json) => Value::from_json(json, meter),
        Datum::Spelled => Value::copy_of_json(scan(&spelled, meter)?, meter),
    }
}
