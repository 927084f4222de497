//! Collects the values of a graph's outputs for all of a tile's points.

use std::ops::Range;

use super::graph::{Graph, Id};
use super::kernels::to_words;
use super::program::{Program, tabulate};
use crate::base::{Budget, Charge, Format, Level, List, Result, fallible};
use crate::cloud::{Array, Place};
use crate::convert::{Output, Sink, append};
use crate::style::general::Evaluator;
use crate::style::point_set::PointSet;

const WHAT: &str = "the styled points";

/// One pass over the points. Ask it for each output first, and then run it to fill them.
pub(in crate::style) struct Pass<'p, 't> {
    graph: &'p Graph<'t>,
    evaluator: &'p mut Evaluator<'t>,
    budget: &'p Budget,
    /// The nodes that are neither a constant nor wholly in a table.
    roots: Vec<Id>,
}

/// One for each point.
pub(in crate::style) enum Booleans {
    All(bool),
    /// Those of the root at this index.
    Each(usize, PointSet),
}

/// Colours or sizes.
pub(in crate::style) struct Words {
    /// Of one word if it is a constant, and otherwise of one for each point.
    bytes: Vec<u8>,
    charge: Charge,
    is_constant: bool,
    format: Format,
    /// Where they come from, unless they have been written.
    root: Option<usize>,
}

impl<'p, 't> Pass<'p, 't> {
    pub fn new(graph: &'p Graph<'t>, evaluator: &'p mut Evaluator<'t>, budget: &'p Budget) -> Self {
        Self { graph, evaluator, budget, roots: Vec::new() }
    }

    fn points(&self) -> usize {
        self.evaluator.scope.cloud.len()
    }

    /// Gives its index among the roots.
    fn add_root(&mut self, node: Id) -> usize {
        self.roots.push(node);
        self.roots.len() - 1
    }

    pub fn booleans(&mut self, node: Id) -> Result<Booleans> {
        Ok(match self.graph.as_constant(node) {
            Some(constant) => Booleans::All(constant != 0.0),
            None => Booleans::Each(self.add_root(node), PointSet::new(self.points(), self.budget)?),
        })
    }

    /// `format` is that of RGBA bytes, or of a float.
    pub fn words(&mut self, node: Id, format: Format) -> Result<Words> {
        let (points, constant) = (self.points(), self.graph.as_constant(node));
        let size = if constant.is_some() { 1 } else { points as u64 } * format.size() as u64;
        let (charge, mut bytes, mut root) = (self.budget.charge(size, WHAT)?, Vec::new(), None);
        fallible::reserve_exact(&mut bytes, size, WHAT)?;
        if let Some(constant) = constant {
            append(&mut bytes, |sink| write_words(&[constant], format, sink));
        } else if let Some(key) = self.graph.key_of(node) {
            let numbers = &tabulate(self.graph, key, &[node], self.evaluator, self.budget)?[0];
            let mut table = List::<u32>::zeroed(numbers.len() as u64, self.budget, WHAT)?;
            write_words(
                numbers,
                format,
                &mut Output::new(bytemuck::cast_slice_mut(&mut table)).whole(),
            );
            append(&mut bytes, |sink| self.graph.keys[key].look_up(0..points, &table, sink))?;
        } else {
            root = Some(self.add_root(node));
        }
        Ok(Words { bytes, charge, is_constant: constant.is_some(), format, root })
    }

    pub fn run(self, booleans: &mut [Booleans], words: &mut [Option<Words>]) -> Result<()> {
        if self.roots.is_empty() {
            return Ok(());
        }
        let mut program = Program::new(self.graph, &self.roots, self.evaluator, self.budget)?;
        for block in program.blocks() {
            program.run(block.clone(), self.evaluator)?;
            for booleans in &mut *booleans {
                if let Booleans::Each(root, set) = booleans {
                    set.add(block.clone(), program.root(*root));
                }
            }
            words.iter_mut().flatten().for_each(|words| words.take(&program, block.clone()));
        }
        Ok(())
    }
}

impl Words {
    fn take(&mut self, program: &Program<'_, '_>, block: Range<usize>) {
        if let Some(numbers) = self.root.map(|root| &program.root(root)[..block.len()]) {
            append(&mut self.bytes, |sink| write_words(numbers, self.format, sink));
        }
    }

    /// Those of all points, or of some that are in order.
    pub fn into_array(self, points: Option<&[u32]>, budget: &Budget) -> Result<Array> {
        let Self { mut bytes, charge, is_constant, format, .. } = self;
        if let Some(points) = points.filter(|_| !is_constant) {
            keep(bytes.as_chunks_mut().0, points);
            bytes.truncate(points.len() * format.size());
            bytes.shrink_to_fit();
        }
        drop(charge);
        let place = Place::of(List::adopt(bytes, budget, WHAT)?.into())?;
        Ok(Array {
            stride: if is_constant { 0 } else { format.size() },
            ..Array::packed(place, format)
        })
    }
}

/// Moves the words of some points to the front. Fresh memory would take longer to fault in.
fn keep(words: &mut [[u8; 4]], points: &[u32]) {
    let (eights, rest) = points.as_chunks::<8>();
    for (round, eight) in eights.iter().enumerate() {
        let kept: [_; 8] = std::array::from_fn(|at| words[eight[at] as usize]);
        words[8 * round..][..8].copy_from_slice(&kept);
    }
    for (at, &point) in (8 * eights.len()..).zip(rest) {
        words[at] = words[point as usize];
    }
}

fn write_words(numbers: &[f64], format: Format, sink: &mut Sink<'_>) {
    to_words(Level::new(), numbers, format.component_type.is_float(), sink);
}
