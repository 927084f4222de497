//! A style for one tile, as operations on doubles. None is there twice, and none has only constants.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::key::{Depends, Key};
use crate::base::{List, Result, ensure, fallible};
use crate::style::code::Span;
use crate::style::language::{Algebra, Op};
use crate::style::limits::MAX_OPERATIONS;
use crate::style::scope::Source;

/// A node. Its operands have smaller ones.
pub(in crate::style) type Id = u32;

pub(super) const FALSE: Id = 0;
pub(super) const TRUE: Id = 1;
/// The time of a look-up, in the unit of [`Op::cost`].
pub(super) const LOOK_UP_COST: u32 = 4;
/// More nodes than one instruction makes.
const ROOM: usize = 256;
const WHAT: &str = "a style's operations";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Node {
    /// The bits of a double.
    Constant(u64),
    Input {
        feed: usize,
        component: usize,
    },
    /// Operands that it does not have are `FALSE`.
    Apply(Op, [Id; 3]),
}

/// Where inputs come from.
#[expect(clippy::large_enum_variant, reason = "most are the large one")]
pub(super) enum Feed<'t> {
    /// A colour has a fifth component: its bytes as one integer.
    Source(Source<'t>),
    /// What the general evaluator has found for each value of a key.
    Table(List<f64>),
    /// The general evaluator, which gives a [`Record`](super::lanes::Record) for each point.
    General(Span),
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub node: Node,
    pub depends: Depends,
    /// The time that it takes with its operands, and their longest chain.
    cost: u32,
    pub depth: u32,
}

pub(in crate::style) struct Graph<'t> {
    entries: RefCell<Vec<Entry>>,
    ids: RefCell<BTreeMap<Node, Id>>,
    pub(super) feeds: Vec<(Feed<'t>, Depends)>,
    pub(super) keys: Vec<Key<'t>>,
}

impl<'t> Graph<'t> {
    pub(super) fn new() -> Result<Self> {
        let mut entries = Vec::new();
        fallible::reserve(&mut entries, 2 * ROOM, WHAT)?;
        entries.extend([0.0, 1.0].map(Entry::constant));
        Ok(Self {
            entries: entries.into(),
            ids: RefCell::default(),
            feeds: Vec::new(),
            keys: Vec::new(),
        })
    }

    pub(super) fn len(&self) -> usize {
        self.entries.borrow().len()
    }

    pub(super) fn entry(&self, id: Id) -> Entry {
        self.entries.borrow()[id as usize]
    }

    /// Makes room for the nodes of one instruction, whose making then cannot fail.
    pub(super) fn make_room(&self) -> Result<()> {
        let most = 2 * MAX_OPERATIONS;
        ensure!(
            self.len() < most,
            Limit,
            "the style is past the fixed limit of {most} operations on single numbers"
        );
        fallible::reserve(&mut self.entries.borrow_mut(), ROOM, WHAT)
    }

    pub fn as_constant(&self, id: Id) -> Option<f64> {
        let Node::Constant(bits) = self.entry(id).node else { return None };
        Some(f64::from_bits(bits))
    }

    /// The key of a node that is quicker to look up than to work out.
    pub fn key_of(&self, id: Id) -> Option<usize> {
        let Entry { node, depends: Depends::Key(key), cost, .. } = self.entry(id) else {
            return None;
        };
        let is_looked_up = match node {
            // A column of integers is there for each point. Other inputs are there only by their key.
            Node::Input { feed, .. } => {
                self.keys[key].is_row || matches!(self.feeds[feed].0, Feed::Table(_))
            }
            _ => cost > LOOK_UP_COST,
        };
        is_looked_up.then_some(key)
    }

    pub(super) fn add_feed(&mut self, feed: Feed<'t>, depends: Depends) -> Result<usize> {
        fallible::push(&mut self.feeds, (feed, depends), "a style's inputs")
            .map(|()| self.feeds.len() - 1)
    }

    pub(super) fn input(&self, feed: usize, component: usize) -> Id {
        // All that use an input share it, so a single comparison of it is no table of its own.
        let (node, depends) = (Node::Input { feed, component }, self.feeds[feed].1);
        self.add(Entry { node, depends, cost: LOOK_UP_COST / 2, depth: 0 })
    }

    fn add(&self, entry: Entry) -> Id {
        *self.ids.borrow_mut().entry(entry.node).or_insert_with(|| {
            let mut entries = self.entries.borrow_mut();
            entries.push(entry);
            entries.len() as Id - 1
        })
    }

    pub(super) fn not(&self, a: Id) -> Id {
        self.apply(Op::Not, &[a])
    }

    pub(super) fn and(&self, a: Id, b: Id) -> Id {
        self.apply(Op::And, &[a, b])
    }

    pub(super) fn or(&self, a: Id, b: Id) -> Id {
        self.apply(Op::Or, &[a, b])
    }

    pub(super) fn select(&self, condition: Id, then: Id, otherwise: Id) -> Id {
        self.apply(Op::Select, &[condition, then, otherwise])
    }

    /// A quicker way to the same bits.
    fn simplify(&self, op: Op, operands: &[Id]) -> Option<Id> {
        Some(match (op, operands) {
            (Op::And, &[FALSE, _] | &[_, FALSE]) => FALSE,
            (Op::Or, &[TRUE, _] | &[_, TRUE]) => TRUE,
            (Op::And | Op::Multiply, &[TRUE, it] | &[it, TRUE])
            | (Op::Or, &[FALSE, it] | &[it, FALSE]) => it,
            (Op::And | Op::Or, &[a, b]) | (Op::Select, &[_, a, b]) if a == b => a,
            (Op::And, &[a, b]) => self.fuse(a, b).or_else(|| self.fuse(b, a))?,
            (Op::Select, &[TRUE, it, _] | &[FALSE, _, it] | &[it, TRUE, FALSE]) => it,
            (Op::Select, &[condition, FALSE, TRUE]) => self.not(condition),
            (Op::Select, &[condition, then, otherwise]) => {
                self.regroup(condition, then, otherwise)?
            }
            (Op::Pow, &[base, exponent]) if self.as_constant(exponent) == Some(2.0) => {
                self.apply(Op::Multiply, &[base, base])
            }
            _ => return None,
        })
    }

    /// Both booleans in one operation, if the second is a comparison that no table would hold.
    fn fuse(&self, holds: Id, comparison: Id) -> Option<Id> {
        let Node::Apply(op, [a, b, _]) = self.entry(comparison).node else { return None };
        let fused = match op {
            Op::Less => Op::AndLess,
            Op::LessOrEqual => Op::AndLessOrEqual,
            Op::NotEqual => Op::AndNotEqual,
            _ => return None,
        };
        self.key_of(comparison).is_none().then(|| self.record(fused, &[holds, a, b]))
    }

    /// Conditions on one key often end in a value that each point has, such as its own colour. This
    /// gathers them into one choice, so that the rest of them still go into a table.
    fn regroup(&self, condition: Id, then: Id, otherwise: Id) -> Option<Id> {
        let Entry {
            node: Node::Apply(Op::Select, [next, next_then, last]),
            depends: Depends::Point,
            ..
        } = self.entry(otherwise)
        else {
            return None;
        };
        let depends = [condition, then, next, next_then]
            .map(|id| self.entry(id).depends)
            .into_iter()
            .reduce(Depends::and);
        matches!(depends, Some(Depends::Key(_))).then(|| {
            self.record(
                Op::Select,
                &[self.or(condition, next), self.select(condition, then, next_then), last],
            )
        })
    }

    fn record(&self, op: Op, operands: &[Id]) -> Id {
        let node =
            Node::Apply(op, std::array::from_fn(|at| operands.get(at).copied().unwrap_or(FALSE)));
        let mut entry = Entry { node, depends: Depends::Nothing, cost: op.cost(), depth: 0 };
        for Entry { depends, cost, depth, .. } in operands.iter().map(|&id| self.entry(id)) {
            (entry.depends, entry.depth) = (entry.depends.and(depends), entry.depth.max(depth + 1));
            entry.cost = entry.cost.saturating_add(cost);
        }
        self.add(entry)
    }
}

impl Algebra for Graph<'_> {
    type Scalar = Id;

    fn constant(&self, number: f64) -> Id {
        match number {
            0.0 if number.is_sign_positive() => FALSE,
            1.0 => TRUE,
            _ => self.add(Entry::constant(number)),
        }
    }

    fn apply(&self, op: Op, operands: &[Id]) -> Id {
        let folded = self.simplify(op, operands).or_else(|| {
            let mut numbers = [0.0; 3];
            for (number, &id) in numbers.iter_mut().zip(operands) {
                *number = self.as_constant(id)?;
            }
            Some(self.constant(op.apply(&numbers)))
        });
        folded.unwrap_or_else(|| self.record(op, operands))
    }
}

impl Entry {
    fn constant(number: f64) -> Self {
        Self {
            node: Node::Constant(number.to_bits()),
            depends: Depends::Nothing,
            cost: 0,
            depth: 0,
        }
    }
}
