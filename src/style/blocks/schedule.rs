//! Puts a graph's nodes in an order, and gives each a register for as long as it is needed.

use std::ops::Range;

use super::graph::{Graph, Id, LOOK_UP_COST, Node};
use super::kernels::{BLOCK, LANES, Operation, Slot};
use crate::base::{Budget, List, Result};

const WHAT: &str = "a style's program";

pub(super) enum Step {
    /// A run of the operations.
    Apply(Range<usize>),
    /// All the components of a feed that are needed.
    Load { feed: usize, outs: [Option<Slot>; 7] },
    /// From the table of a node.
    LookUp { key: usize, node: Id, out: Slot },
}

/// Which of the nodes that depend on a key are looked up.
#[derive(Clone, Copy)]
pub(super) enum Tables {
    None,
    /// Only those that there is no other way to.
    Inputs,
    Costly,
}

pub(super) struct Schedule {
    pub steps: List<Step>,
    pub operations: List<Operation>,
    /// They take the first chunks, one each.
    pub constants: List<f64>,
    /// With those, and with enough after the last register to make it a whole block.
    pub chunks: usize,
    pub roots: Vec<Slot>,
    /// With the register that each table is made in.
    pub table_entries: usize,
    /// The time for each lane, in the unit of [`Op::cost`](crate::style::language::Op::cost).
    pub cost: u64,
}

#[derive(Clone, Copy, Default)]
struct State {
    is_ordered: bool,
    /// By the steps to come, and as a root.
    uses: u32,
    slot: Option<Slot>,
}

impl Schedule {
    /// A register has `width` chunks.
    pub fn new(
        graph: &Graph<'_>,
        roots: &[Id],
        tables: Tables,
        width: usize,
        budget: &Budget,
    ) -> Result<Self> {
        let key_of = |id| match (tables, graph.entry(id).node) {
            (Tables::Costly, _) | (Tables::Inputs, Node::Input { .. }) => graph.key_of(id),
            _ => None,
        };
        let operands_of = |id| match graph.entry(id).node {
            Node::Apply(_, operands) if key_of(id).is_none() => Some(operands),
            _ => None,
        };
        let mut states =
            List::collect(std::iter::repeat_n(State::default(), graph.len()), budget, WHAT)?;
        let order = order(graph, roots, &operands_of, &mut states, budget)?;

        let (mut constants, mut inputs) = (List::new(budget, WHAT), List::new(budget, WHAT));
        for &id in order.iter() {
            match graph.entry(id).node {
                Node::Constant(bits) => {
                    states[id as usize].slot = Some(Slot::constant(constants.len()));
                    constants.push(f64::from_bits(bits))?;
                }
                Node::Input { feed, component } if key_of(id).is_none() => {
                    inputs.push((feed, component, id))?
                }
                _ => {}
            }
        }
        inputs.sort_unstable();

        let mut registers =
            Registers { free: List::new(budget, WHAT), end: constants.len(), width };
        let (mut steps, mut cost, mut table_entries) = (List::new(budget, WHAT), 0, 0usize);
        let mut operations = List::with_capacity(order.len() as u64, budget, WHAT)?;
        for &id in order.iter() {
            match (graph.entry(id).node, key_of(id)) {
                _ if states[id as usize].slot.is_some() => {}
                (_, Some(key)) => {
                    let out = registers.assign(&mut states[id as usize]);
                    steps.push(Step::LookUp { key, node: id, out })?;
                    let entries = graph.keys[key].table_length() + BLOCK * LANES;
                    table_entries = table_entries.saturating_add(entries);
                    cost += u64::from(LOOK_UP_COST);
                }
                (Node::Apply(op, ids), _) => {
                    let mut operands = [Slot::default(); 3];
                    for (slot, id) in operands.iter_mut().zip(ids) {
                        *slot = registers.use_up(&mut states[id as usize])?;
                    }
                    match steps.last_mut() {
                        Some(Step::Apply(run)) => run.end += 1,
                        _ => steps.push(Step::Apply(operations.len()..operations.len() + 1))?,
                    }
                    let out = registers.assign(&mut states[id as usize]);
                    operations.push(Operation { op, operands, out })?;
                    cost += u64::from(op.cost());
                }
                (Node::Input { feed, .. }, _) => {
                    let (mut outs, first) = ([None; 7], inputs.partition_point(|it| it.0 < feed));
                    for &(_, at, id) in inputs[first..].iter().take_while(|it| it.0 == feed) {
                        outs[at] = Some(registers.assign(&mut states[id as usize]));
                    }
                    steps.push(Step::Load { feed, outs })?;
                    cost += u64::from(LOOK_UP_COST);
                }
                (Node::Constant(_), _) => {}
            }
        }
        let roots =
            roots.iter().map(|&root| states[root as usize].slot.unwrap_or_default()).collect();
        Ok(Self {
            steps,
            operations,
            constants,
            chunks: registers.end + BLOCK - width,
            roots,
            table_entries,
            cost,
        })
    }
}

/// The nodes that the roots need, each after its operands. Taking the deepest operand first keeps
/// few registers busy, however long a chain of conditions is.
fn order(
    graph: &Graph<'_>,
    roots: &[Id],
    operands_of: &dyn Fn(Id) -> Option<[Id; 3]>,
    states: &mut [State],
    budget: &Budget,
) -> Result<List<Id>> {
    let mut order = List::with_capacity(graph.len() as u64, budget, WHAT)?;
    let mut stack = List::with_capacity(64, budget, WHAT)?;
    stack.extend(roots.iter().rev().map(|&root| (root, false)))?;
    while let Some((id, has_operands)) = stack.pop() {
        if has_operands {
            order.push(id)?;
            continue;
        }
        let state = &mut states[id as usize];
        state.uses += 1;
        if !std::mem::replace(&mut state.is_ordered, true) {
            stack.push((id, true))?;
            if let Some(mut operands) = operands_of(id) {
                operands.sort_by_key(|&operand| graph.entry(operand).depth);
                stack.extend(operands.map(|operand| (operand, false)))?;
            }
        }
    }
    Ok(order)
}

struct Registers {
    free: List<Slot>,
    /// In chunks.
    end: usize,
    width: usize,
}

impl Registers {
    fn assign(&mut self, state: &mut State) -> Slot {
        *state.slot.insert(self.free.pop().unwrap_or_else(|| {
            self.end += self.width;
            Slot::register(self.end - self.width)
        }))
    }

    /// A step may write to a register that it was the last to read.
    fn use_up(&mut self, state: &mut State) -> Result<Slot> {
        let slot = state.slot.unwrap_or_default();
        state.uses -= 1;
        self.free.extend((state.uses == 0 && slot.is_register()).then_some(slot)).map(|()| slot)
    }
}
