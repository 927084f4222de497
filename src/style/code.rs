//! A parsed style. Its expressions are in postfix order, so that nothing walks them by recursion.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;

use super::language::{Signature, Value};
use crate::base::Warning;

pub(super) const TIME: &str = "tiles3d_tileset_time";

/// The instructions that work out one value.
pub(super) type Span = Range<usize>;

/// Each takes its operands from a stack, and leaves its result there.
#[derive(Clone, Copy, Debug)]
pub(super) enum Instruction {
    Constant(usize),
    /// A property or a semantic, by the index of its name.
    Variable(usize),
    Define(usize),
    Time,
    /// With so many operands.
    Call(&'static Signature, usize),
    /// Follows the left side of `&&` or `||`. If that settles the result, it goes on from `end`.
    Shortcut {
        of: &'static Signature,
        end: usize,
    },
    /// Follows a condition. If that is false, it goes on from `otherwise`.
    Then {
        otherwise: usize,
    },
    /// Follows the value of a true condition, and goes on from `end`.
    Else {
        end: usize,
    },
    /// Follows the other value. Whoever has worked out all three chooses here.
    Choose,
}

#[derive(Debug, Default)]
pub(super) struct Code {
    pub instructions: Vec<Instruction>,
    /// For each instruction, where it is in its expression's text.
    pub offsets: Vec<u32>,
    pub expressions: Vec<Expression>,
    pub constants: Vec<Value<'static>>,
    pub names: Vec<String>,
    pub defines: Vec<Span>,
    /// Sorted, as `defines` are.
    pub define_names: Vec<String>,
    pub show: Option<Span>,
    pub color: Option<Span>,
    pub point_size: Option<Span>,
    pub meta: BTreeMap<String, Span>,
    /// The variables of `show`, `color` and `pointSize`, each with the first instruction that reads it.
    pub variables: Vec<(usize, usize)>,
    pub uses_time: bool,
    /// About the style itself.
    pub warnings: Vec<Warning>,
}

/// What a message needs to say where an instruction came from.
#[derive(Debug)]
pub(super) struct Expression {
    pub key: String,
    pub text: String,
    /// Its first instruction.
    pub start: usize,
}

impl Code {
    pub fn expression_of(&self, at: usize) -> &Expression {
        &self.expressions[self.expressions.partition_point(|it| it.start <= at) - 1]
    }

    /// The key and the column of an instruction.
    pub fn place(&self, at: usize) -> impl fmt::Display {
        let Expression { key, text, .. } = self.expression_of(at);
        place(key, text, self.offsets[at] as usize)
    }

    /// The instructions of some spans, and then those of the defines that they use.
    pub fn reach<'c>(
        &'c self,
        spans: impl Iterator<Item = &'c Span>,
    ) -> impl Iterator<Item = (usize, Instruction)> {
        let (mut spans, mut is_used) =
            (Vec::from_iter(spans.cloned()), vec![false; self.defines.len()]);
        for instruction in spans.iter().flat_map(|span| &self.instructions[span.clone()]) {
            if let &Instruction::Define(define) = instruction {
                is_used[define] = true;
            }
        }
        spans.extend(
            self.defines
                .iter()
                .zip(is_used)
                .filter(|(_, is_used)| *is_used)
                .map(|(span, _)| span.clone()),
        );
        spans.into_iter().flatten().map(|at| (at, self.instructions[at]))
    }
}

/// Columns count characters, from 1.
pub(super) fn place(key: &str, text: &str, offset: usize) -> impl fmt::Display {
    fmt::from_fn(move |f| write!(f, "{key}, column {}", text[..offset].chars().count() + 1))
}
