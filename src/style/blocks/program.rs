//! Runs a graph on blocks of points, or of a key's values.

use std::ops::Range;

use super::graph::{Feed, Graph, Id};
use super::kernels::{self, BLOCK, Chunk, LANES, Slot};
use super::key::table_room;
use super::lanes::record;
use super::schedule::{Schedule, Step, Tables};
use crate::base::{Budget, Level, List, Result};
use crate::cloud::Reader;
use crate::convert::{Output, blocks};
use crate::style::general::Evaluator;
use crate::style::limits::{COST_OF_A_STEP, Meter};
use crate::style::scope::Source;

const WHAT: &str = "a style's program";

pub(super) struct Program<'g, 't> {
    graph: &'g Graph<'t>,
    /// With one, its lanes are the values of that key, and otherwise points.
    key: Option<usize>,
    schedule: Schedule,
    /// Those of the nodes that are looked up, by node.
    tables: Vec<(Id, List<f64>)>,
    chunks: List<Chunk>,
    /// A block of vectors, before their components are taken apart.
    vectors: List<f64>,
    /// How many lanes there are in all, and in a block.
    count: usize,
    block: usize,
    level: Level,
}

/// The value of each node for each value of the key that they all depend on.
pub(super) fn tabulate<'t>(
    graph: &Graph<'t>,
    key: usize,
    nodes: &[Id],
    evaluator: &mut Evaluator<'t>,
    budget: &Budget,
) -> Result<Vec<List<f64>>> {
    let mut program = Program::over(graph, Some(key), nodes, evaluator, budget)?;
    let table = |_| List::zeroed(graph.keys[key].table_length() as u64, budget, "a style's table");
    let mut tables: Vec<List<f64>> = nodes.iter().map(table).collect::<Result<_>>()?;
    for block in program.blocks() {
        program.run(block.clone(), evaluator)?;
        for (root, table) in tables.iter_mut().enumerate() {
            table[block.clone()].copy_from_slice(&program.root(root)[..block.len()]);
        }
    }
    Ok(tables)
}

impl<'g, 't> Program<'g, 't> {
    /// Works out the `roots`, none of which is a constant, for each point.
    pub fn new(
        graph: &'g Graph<'t>,
        roots: &[Id],
        evaluator: &mut Evaluator<'t>,
        budget: &Budget,
    ) -> Result<Self> {
        let mut program = Self::over(graph, None, roots, evaluator, budget)?;
        let mut looked_up =
            Vec::from_iter(program.schedule.steps.iter().filter_map(|step| match *step {
                Step::LookUp { key, node, .. } => Some((key, node)),
                _ => None,
            }));
        looked_up.sort_unstable();
        for of_key in looked_up.chunk_by(|a, b| a.0 == b.0) {
            let nodes = Vec::from_iter(of_key.iter().map(|&(_, node)| node));
            let tables = tabulate(graph, of_key[0].0, &nodes, evaluator, budget)?;
            program.tables.extend(nodes.into_iter().zip(tables));
        }
        program.tables.sort_unstable_by_key(|&(node, _)| node);
        Ok(program)
    }

    fn over(
        graph: &'g Graph<'t>,
        key: Option<usize>,
        roots: &[Id],
        evaluator: &mut Evaluator<'t>,
        budget: &Budget,
    ) -> Result<Self> {
        let count = key.map_or(evaluator.scope.cloud.len(), |key| graph.keys[key].count);
        let block = count.clamp(1, BLOCK * LANES).next_multiple_of(LANES);
        let plan = |tables| Schedule::new(graph, roots, tables, block / LANES, budget);
        let mut schedule = plan(if key.is_some() { Tables::None } else { Tables::Costly })?;
        if schedule.table_entries > table_room(count, budget) {
            schedule = plan(Tables::Inputs)?;
        }
        evaluator.meter().spend(graph.len() as u64)?;
        // Its time is known beforehand, so it is counted apart from the general evaluator's.
        let mut meter = Meter::new();
        meter.begin_points(count);
        meter.spend(schedule.cost.saturating_mul(count as u64) / u64::from(COST_OF_A_STEP))?;

        let mut chunks = List::zeroed(schedule.chunks as u64, budget, WHAT)?;
        chunks
            .iter_mut()
            .zip(schedule.constants.iter())
            .for_each(|(chunk, &it)| *chunk = Chunk([it; LANES]));
        let (vectors, level) = (List::new(budget, WHAT), Level::new());
        Ok(Self { graph, key, schedule, tables: Vec::new(), chunks, vectors, count, block, level })
    }

    /// What to run it on. Each starts at a multiple of [`LANES`].
    pub fn blocks(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        blocks(0..self.count, self.block)
    }

    /// A root's values in the latest block. Lanes past its end mean nothing.
    pub fn root(&self, root: usize) -> &[f64] {
        bytemuck::cast_slice(
            &self.chunks[self.schedule.roots[root].first as usize..][..self.block / LANES],
        )
    }

    pub fn run(&mut self, block: Range<usize>, evaluator: &mut Evaluator<'t>) -> Result<()> {
        for index in 0..self.schedule.steps.len() {
            match self.schedule.steps[index] {
                Step::Apply(ref run) => {
                    let operations = &self.schedule.operations[run.clone()];
                    kernels::apply(
                        self.level,
                        operations,
                        block.len().div_ceil(LANES),
                        &mut self.chunks,
                    );
                }
                Step::Load { feed, outs } => self.load(feed, &outs, block.clone(), evaluator)?,
                Step::LookUp { key, node, out } => {
                    let (_, table) = &self.tables[self.tables.partition_point(|it| it.0 < node)];
                    let mut out = output(lanes(&mut self.chunks, out, block.len()));
                    self.graph.keys[key].look_up(block.clone(), table, &mut out.whole())?;
                }
            }
        }
        Ok(())
    }

    fn load(
        &mut self,
        feed: usize,
        outs: &[Option<Slot>],
        block: Range<usize>,
        evaluator: &mut Evaluator<'t>,
    ) -> Result<()> {
        let first = outs[0].unwrap_or_default();
        match (&self.graph.feeds[feed].0, self.key.map(|key| &self.graph.keys[key])) {
            (Feed::Source(source), None) => return self.read(source, &source.reader, outs, block),
            (Feed::Source(source @ Source { property: Some(property), .. }), Some(key))
                if key.is_row =>
            {
                return self.read(source, &property.reader(false, source.format)?, outs, block);
            }
            (Feed::Source(_), Some(key)) => {
                let lanes = lanes(&mut self.chunks, first, block.len());
                lanes.iter_mut().zip(block).for_each(|(lane, index)| *lane = key.number(index));
            }
            (Feed::Table(table), _) => {
                lanes(&mut self.chunks, first, block.len()).copy_from_slice(&table[block])
            }
            (Feed::General(span), _) => {
                evaluator.meter().begin_points(block.len());
                for (lane, point) in block.enumerate() {
                    let record = record(evaluator.evaluate(span.clone(), point)?.as_ref().ok())
                        .unwrap_or_default();
                    for (out, number) in
                        outs.iter().zip(record).filter_map(|(out, number)| Some(((*out)?, number)))
                    {
                        lanes(&mut self.chunks, out, lane + 1)[lane] = number;
                    }
                }
            }
        }
        Ok(())
    }

    fn read(
        &mut self,
        &Source { format, .. }: &Source<'t>,
        reader: &Reader<'t>,
        outs: &[Option<Slot>],
        block: Range<usize>,
    ) -> Result<()> {
        let count = block.len();
        if let (1, Some(out)) = (format.components, outs[0]) {
            return reader.fill(block, &mut output(lanes(&mut self.chunks, out, count)).whole());
        }
        let elements = match reader.in_place(block.clone()) {
            Some(elements) => elements,
            None => {
                let length = (self.block * format.size()).div_ceil(size_of::<f64>());
                self.vectors.resize(length.max(self.vectors.len()), 0.0)?;
                reader.fill(block, &mut output(&mut self.vectors).whole())?;
                &bytemuck::cast_slice(&self.vectors)[..count * format.size()]
            }
        };
        for (component, out) in outs.iter().enumerate().filter_map(|(at, out)| Some((at, (*out)?)))
        {
            let mut out = output(lanes(&mut self.chunks, out, count));
            kernels::extract(self.level, elements, format, component, &mut out.whole());
        }
        Ok(())
    }
}

/// The first so many of a register.
fn lanes(chunks: &mut [Chunk], register: Slot, count: usize) -> &mut [f64] {
    &mut bytemuck::cast_slice_mut(&mut chunks[register.first as usize..])[..count]
}

fn output(numbers: &mut [f64]) -> Output<'_> {
    Output::new(bytemuck::cast_slice_mut(numbers))
}
