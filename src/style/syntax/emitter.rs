//! Adds instructions to a style's code, and works out at once what depends only on constants.

use std::collections::BTreeMap;

use crate::base::{ErrorKind, Result, ensure, fallible};
use crate::style::code::{Code, Instruction};
use crate::style::language::{Operator, Signature, Value};
use crate::style::limits::{MAX_LITERAL_STATES, MAX_OPERATIONS};

const WHAT: &str = "the style";

pub(super) struct Emitter {
    pub code: Code,
    names: BTreeMap<String, usize>,
    operator: Operator,
    /// The instructions so far, with those that have been worked out.
    count: usize,
    regexp_states: u64,
}

impl Emitter {
    pub fn new() -> Self {
        Self {
            code: Code::default(),
            names: BTreeMap::new(),
            operator: Operator::new(),
            count: 0,
            regexp_states: 0,
        }
    }

    /// The index of the next instruction.
    pub fn next(&self) -> usize {
        self.code.instructions.len()
    }

    pub fn define(&self, name: &str) -> Option<usize> {
        self.code.define_names.binary_search_by_key(&name, |name| name).ok()
    }

    /// `offset` is its place in the text of the latest expression.
    pub fn emit(&mut self, instruction: Instruction, offset: usize) -> Result<()> {
        self.count += 1;
        ensure!(
            self.count <= MAX_OPERATIONS,
            Limit,
            "the style is past the fixed limit of {MAX_OPERATIONS} values and operations"
        );
        fallible::push(&mut self.code.offsets, offset as u32, WHAT)?;
        fallible::push(&mut self.code.instructions, instruction, WHAT)
    }

    pub fn constant(&mut self, value: Value<'static>, offset: usize) -> Result<()> {
        fallible::push(&mut self.code.constants, value, WHAT)?;
        self.emit(Instruction::Constant(self.code.constants.len() - 1), offset)
    }

    pub fn variable(&mut self, name: String, offset: usize) -> Result<()> {
        let names = &mut self.code.names;
        fallible::reserve(names, 1, WHAT)?;
        let index = *self.names.entry(name).or_insert_with_key(|name| {
            names.push(name.clone());
            names.len() - 1
        });
        self.emit(Instruction::Variable(index), offset)
    }

    /// A call that fails on its constants is kept, since no point may ever reach it. Only a bad regular
    /// expression is a fault of syntax.
    pub fn call(
        &mut self,
        signature: &'static Signature,
        count: usize,
        offset: usize,
    ) -> Result<()> {
        let Code { instructions, offsets, constants, .. } = &mut self.code;
        let start = instructions.len() - count;
        if instructions[start..].iter().all(|it| matches!(it, Instruction::Constant(_))) {
            let first = constants.len() - count;
            self.operator.meter.start_expression();
            match self.operator.operate(signature.function, &mut constants[first..]) {
                Ok(Some(value)) => {
                    self.regexp_states += value.regexp_states();
                    ensure!(
                        self.regexp_states <= MAX_LITERAL_STATES,
                        Limit,
                        "the style's regular expressions are past the fixed limit of {MAX_LITERAL_STATES} states in all"
                    );
                    instructions.truncate(start);
                    offsets.truncate(start);
                    constants.truncate(first);
                    return self.constant(value, offset);
                }
                Err(fault) if fault.kind() != ErrorKind::Conversion => {
                    return Err(fault);
                }
                _ => {}
            }
        }
        self.emit(Instruction::Call(signature, count), offset)
    }

    /// Ends a condition. Gives what [`Self::otherwise`] takes.
    pub fn then(&mut self, offset: usize) -> Result<usize> {
        self.emit(Instruction::Then { otherwise: 0 }, offset).map(|()| self.next() - 1)
    }

    /// Ends the value of a true condition. Gives what [`Self::choose`] takes.
    pub fn otherwise(&mut self, then: usize) -> Result<usize> {
        self.emit(Instruction::Else { end: 0 }, 0)?;
        self.land(then);
        Ok(self.next() - 1)
    }

    /// Ends the value of a false one.
    pub fn choose(&mut self, otherwise: usize) -> Result<()> {
        self.emit(Instruction::Choose, 0).map(|()| self.land(otherwise))
    }

    /// Aims a jump at the next instruction.
    pub fn land(&mut self, jump: usize) {
        let next = self.next();
        if let Instruction::Shortcut { end: target, .. }
        | Instruction::Then { otherwise: target }
        | Instruction::Else { end: target } = &mut self.code.instructions[jump]
        {
            *target = next;
        }
    }
}
