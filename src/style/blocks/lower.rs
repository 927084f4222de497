//! Follows a style's code with one tile's types in place of values, and records a graph.

use std::collections::BTreeMap;

use super::graph::{FALSE, Feed, Graph, TRUE};
use super::key::{Depends, Key, table_room};
use super::lanes::{Lanes, Record, record};
use crate::base::{Budget, ErrorKind, List, Result, fallible};
use crate::cloud::{Attribute, Property};
use crate::convert::ColorStyle;
use crate::style::code::{Instruction, Span};
use crate::style::general::Evaluator;
use crate::style::language::{Algebra, Function, Numeric, Op, Type, Value};
use crate::style::scope::{Binding, Source};

const WHAT: &str = "a style's table";

/// What is known of a value.
#[derive(Clone, Copy)]
struct Form {
    /// Without them, only the general evaluator can work it out.
    lanes: Option<Lanes>,
    depends: Depends,
}

/// An operand, and the instructions that make it.
#[derive(Clone)]
struct Term {
    form: Form,
    span: Span,
}

pub(super) struct Lowering<'e, 't> {
    pub graph: Graph<'t>,
    evaluator: &'e mut Evaluator<'t>,
    budget: &'e Budget,
    variables: BTreeMap<usize, Form>,
    defines: BTreeMap<usize, Form>,
    /// What a row's values depend on, once that has been asked. It is `None` if a batch id names no row.
    rows: Option<Option<Depends>>,
    color_feed: Option<usize>,
    table_room: usize,
    /// The points whose steps have not been granted to a table yet.
    points_left: usize,
}

impl<'e, 't> Lowering<'e, 't> {
    pub fn new(evaluator: &'e mut Evaluator<'t>, budget: &'e Budget) -> Result<Self> {
        let (graph, variables, defines) = (Graph::new()?, BTreeMap::new(), BTreeMap::new());
        let (rows, color_feed) = (None, None);
        let points_left = evaluator.scope.cloud.len();
        let table_room = table_room(points_left, budget);
        Ok(Self {
            graph,
            evaluator,
            budget,
            variables,
            defines,
            rows,
            color_feed,
            table_room,
            points_left,
        })
    }

    /// The lanes of a span whose values have been checked to be `of` one type.
    pub fn output(&mut self, span: &Span, of: Type) -> Result<Lanes> {
        if let Some(lanes) = self.lower(span.clone())?.lanes {
            return Ok(lanes);
        }
        let feed = self.graph.add_feed(Feed::General(span.clone()), Depends::Point)?;
        Ok(Lanes::of_record(Some(of), |at| self.graph.input(feed, at)))
    }

    /// The feed of the points' own colours.
    pub fn color_feed(&mut self) -> Result<usize> {
        let feed = match self.color_feed {
            Some(feed) => feed,
            None => self
                .graph
                .add_feed(Feed::Source(self.evaluator.scope.own_color()?), Depends::Point)?,
        };
        Ok(*self.color_feed.insert(feed))
    }

    /// It takes no jump, since points go both ways. It recurses once at most, for a define.
    fn lower(&mut self, span: Span) -> Result<Form> {
        let (code, mut stack) = (self.evaluator.scope.code, Vec::<Term>::new());
        for at in span {
            self.graph.make_room()?;
            let count = match code.instructions[at] {
                Instruction::Shortcut { .. }
                | Instruction::Then { .. }
                | Instruction::Else { .. } => continue,
                Instruction::Call(_, count) => count,
                Instruction::Choose => 3,
                _ => 0,
            };
            let first = stack.len() - count;
            let form = match code.instructions[at] {
                Instruction::Constant(index) => self.constant(&code.constants[index]),
                Instruction::Time => self.constant(&Value::number(self.evaluator.scope.time)),
                Instruction::Variable(name) => self.variable(name)?,
                Instruction::Define(define) => self.define(define)?,
                Instruction::Call(signature, _) => {
                    self.call(Some(signature.function), &stack[first..])?
                }
                _ => self.call(None, &stack[first..])?,
            };
            let span = stack.get(first).map_or(at, |operand| operand.span.start)..at + 1;
            stack.truncate(first);
            fallible::push(&mut stack, Term { form, span }, "a style's values")?;
        }
        Ok(Form { lanes: self.lanes_of(&stack[0])?, ..stack[0].form })
    }

    fn constant(&self, value: &Value<'_>) -> Form {
        let lanes = record(Some(value)).map(|record| {
            Lanes::of_record(value.numeric_type(), |at| self.graph.constant(record[at]))
        });
        Form { lanes, depends: Depends::Nothing }
    }

    fn define(&mut self, define: usize) -> Result<Form> {
        if let Some(&known) = self.defines.get(&define) {
            return Ok(known);
        }
        let form = self.lower(self.evaluator.scope.code.defines[define].clone())?;
        Ok(*self.defines.entry(define).or_insert(form))
    }

    /// A function, or else a choice.
    #[inline(never)] // Its locals are not on the stack while a define is lowered.
    fn call(&mut self, function: Option<Function>, operands: &[Term]) -> Result<Form> {
        let code = self.evaluator.scope.code;
        let mut depends =
            operands.iter().fold(Depends::Nothing, |all, it| all.and(it.form.depends));
        if function.is_some_and(Function::asks_for_class)
            && self.evaluator.scope.cloud.class_count() > 0
        {
            depends = depends.and(self.rows()?.unwrap_or(Depends::Point));
        }
        let general = Ok(Form { lanes: None, depends });
        if let (Some(Function::Member), [value, key]) = (function, operands) {
            let (Some(lanes), &[Instruction::Constant(key)]) =
                (self.needed(value, depends)?, &code.instructions[key.span.clone()])
            else {
                return general;
            };
            return Ok(Form {
                lanes: Some(lanes.member(&self.graph, &code.constants[key])),
                depends,
            });
        }
        if function.is_some_and(|function| function.asks_for_class() || function.gives_no_number())
        {
            return general;
        }
        let mut all = [Lanes::UNDEFINED; 4];
        for (lanes, operand) in all.iter_mut().zip(operands) {
            let Some(needed) = self.needed(operand, depends)? else { return general };
            *lanes = needed;
        }
        let lanes = match function {
            Some(function) => Some(Lanes::call(&self.graph, function, &all[..operands.len()])),
            None => Lanes::choose(&self.graph, [all[0], all[1], all[2]]),
        };
        Ok(Form { lanes, depends })
    }

    /// An operand's lanes. If it has none yet and the result `depends` on no more than it does, it gets
    /// none, so that the general evaluator makes one table of the whole and not one of each part.
    fn needed(&mut self, operand: &Term, depends: Depends) -> Result<Option<Lanes>> {
        if operand.form.depends == depends {
            Ok(operand.form.lanes)
        } else {
            self.lanes_of(operand)
        }
    }

    /// Has the general evaluator work out a term that has no lanes, if it need not do so for each point.
    #[inline(never)] // As above.
    fn lanes_of(&mut self, Term { form, span }: &Term) -> Result<Option<Lanes>> {
        let (examples, length) = match *form {
            Form { lanes: None, depends: Depends::Nothing } => (&[0][..], 1),
            Form { lanes: None, depends: Depends::Key(key) }
                if self.graph.keys[key].table_length() <= self.table_room =>
            {
                (self.graph.keys[key].examples(self.budget)?, self.graph.keys[key].table_length())
            }
            Form { lanes, .. } => return Ok(lanes),
        };
        // No point may reach the term, so a limit here leaves it to the general evaluator.
        if self.evaluator.meter().scan(length).is_err() {
            return Ok(None);
        }
        let points_each =
            if length == 1 { 0 } else { self.evaluator.scope.cloud.len() / examples.len() };
        let (mut records, mut of) =
            (List::<Record>::zeroed(examples.len() as u64, self.budget, WHAT)?, None);
        for (entry, &point) in
            records.iter_mut().zip(examples).filter(|&(_, &point)| point != Key::UNUSED)
        {
            let points = points_each.min(self.points_left);
            self.points_left -= points;
            self.evaluator.meter().begin_points(points);
            let value = match self.evaluator.evaluate(span.clone(), point as usize) {
                Err(limit) if limit.kind() == ErrorKind::Limit => return Ok(None),
                outcome => outcome?.ok(),
            };
            let own = value.as_ref().and_then(Value::numeric_type);
            of = of.or(own);
            match record(value.as_ref()) {
                Some(record) if own.is_none() || own == of => *entry = record,
                _ => return Ok(None),
            }
        }
        let mut nodes = [FALSE; 7];
        for (at, node) in nodes.iter_mut().enumerate() {
            let first = records[0][at];
            *node = self.graph.constant(first);
            if records.iter().any(|record| record[at].to_bits() != first.to_bits()) {
                let mut table = List::zeroed(length as u64, self.budget, WHAT)?;
                table
                    .iter_mut()
                    .zip(records.iter())
                    .for_each(|(entry, record)| *entry = record[at]);
                self.table_room = self.table_room.saturating_sub(length);
                let feed = self.graph.add_feed(Feed::Table(table), form.depends)?;
                *node = self.graph.input(feed, 0);
            }
        }
        Ok(Some(Lanes::of_record(of, |at| nodes[at])))
    }

    #[inline(never)] // As above.
    fn variable(&mut self, name: usize) -> Result<Form> {
        if let Some(&known) = self.variables.get(&name) {
            return Ok(known);
        }
        let form = match self.evaluator.scope.bind(name)? {
            Binding::Missing => Form { lanes: Some(Lanes::UNDEFINED), depends: Depends::Nothing },
            Binding::Cells(property) => {
                Form { lanes: None, depends: self.column(property)?.unwrap_or(Depends::Point) }
            }
            Binding::Source(source) => {
                match source.property.map_or(Ok(Some(Depends::Point)), |it| self.column(it))? {
                    Some(depends) => Form { lanes: Some(self.source(source, depends)?), depends },
                    None => Form { lanes: None, depends: Depends::Point },
                }
            }
        };
        Ok(*self.variables.entry(name).or_insert(form))
    }

    fn source(&mut self, source: Source<'t>, depends: Depends) -> Result<Lanes> {
        let feed = if source.is_color() {
            self.color_feed()?
        } else {
            self.graph.add_feed(Feed::Source(source), depends)?
        };
        let graph = &self.graph;
        let value = Numeric::new(source.of, |at| graph.input(feed, at));
        let is_nan = |all, &part| graph.and(all, graph.apply(Op::NotEqual, &[part, part]));
        let is_null =
            if source.is_nullable { value.parts().iter().fold(TRUE, is_nan) } else { FALSE };
        // A boolean must be 0 or 1 even where it is null.
        let is_loose = source.is_nullable && source.of == Type::Boolean;
        let value = if is_loose {
            Numeric::boolean(graph.apply(Op::Equal, &[value.parts[0], TRUE]))
        } else {
            value
        };
        Ok(Lanes { is_null, ..Lanes::of(value) })
    }

    /// What a property depends on. `None` if it cannot be read for every point.
    fn column(&mut self, property: Property<'t>) -> Result<Option<Depends>> {
        let depends = if property.is_by_point_only() { Some(Depends::Point) } else { self.rows()? };
        let (Some(Depends::Point), Some((reader, of))) = (depends, property.integers()?) else {
            return Ok(depends);
        };
        self.add_key(Key::new(reader, of, property.cloud.len(), false)?).map(Some)
    }

    fn rows(&mut self) -> Result<Option<Depends>> {
        let cloud = self.evaluator.scope.cloud;
        let rows = match (self.rows, cloud.array(Attribute::BatchId)) {
            (Some(known), _) => known,
            (None, None) => Some(Depends::Point),
            (None, Some(ids)) => {
                let reader =
                    cloud.reader(Attribute::BatchId, ids.format, None, ColorStyle::default())?;
                let key = Key::new(reader, ids.component_type(), cloud.len(), true)?;
                if key.count <= cloud.rows() { Some(self.add_key(key)?) } else { None }
            }
        };
        Ok(*self.rows.insert(rows))
    }

    fn add_key(&mut self, key: Key<'t>) -> Result<Depends> {
        if !key.pays() {
            return Ok(Depends::Point);
        }
        fallible::push(&mut self.graph.keys, key, WHAT)
            .map(|()| Depends::Key(self.graph.keys.len() - 1))
    }
}
