//! Joins the properties of several runs of rows, by name, into a cloud's columns.
//!
//! Numbers that one run has in order stay where they lie, and other numbers are copied. What no array
//! of numbers can hold is spelled as JSON, which a cloud reads as it does a Batch Table's.

use super::document::Document;
use super::properties::Property;
use super::rows::{NULL, Rows};
use crate::base::ComponentType::{F32, F64, I64, U64};
use crate::base::{Budget, Format, List, Result, Warnings, ensure, error};
use crate::cloud::table::{Cells, Column, Names, Shape, Store, Table};
use crate::cloud::{Array, Place};
use crate::convert::{Pipeline, repeat};
use crate::format::metadata::{Numbers, Values};
use crate::json::{Scanner, append};

const WHAT: &str = "the glTF's properties";

/// Some rows or points, and the properties that they have.
pub(super) struct Run<'t> {
    length: usize,
    /// Each with the rows of it that the run takes.
    properties: List<(Property<'t>, Rows)>,
}

/// What one run gives to a column.
#[derive(Clone, Copy)]
enum Piece<'p, 't> {
    Values(&'p Values<'t>, &'p Rows),
    Nulls(usize),
}

pub(super) struct Columns<'c, 't> {
    pub document: &'c Document<'t>,
    input: &'t [u8],
    table: Table,
    /// The JSON of all columns of cells.
    text: List<u8>,
}

impl<'t> Run<'t> {
    pub fn new(length: usize, budget: &Budget) -> Self {
        Self { length, properties: List::new(budget, WHAT) }
    }

    pub fn add(&mut self, properties: &[Property<'t>], rows: &Rows) -> Result<()> {
        self.properties.extend(properties.iter().map(|property| (property.clone(), rows.clone())))
    }
}

/// A property of a run.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    /// The same for those that have the same name.
    name: usize,
    /// How many before it in its run have the same name. Those go to other columns.
    repeats: usize,
    run: usize,
    index: usize,
}

impl<'c, 't> Columns<'c, 't> {
    pub fn new(document: &'c Document<'t>, input: &'t [u8]) -> Self {
        let table = Table { is_transcribed: true, ..Table::new(&document.budget) };
        Self { document, input, table, text: List::new(&document.budget, WHAT) }
    }

    /// Adds a column for each name, in the order that they first appear.
    pub fn add(&mut self, runs: &[Run<'t>], per_point: bool) -> Result<()> {
        let budget = &self.document.budget;
        let of = |entry: &Entry| &runs[entry.run].properties[entry.index];
        let entries = runs.iter().enumerate().flat_map(|(run, Run { properties, .. })| {
            (0..properties.len()).map(move |index| Entry { name: 0, repeats: 0, run, index })
        });
        let mut entries = List::collect(entries, budget, WHAT)?;
        let names = Names::sorted(entries.iter().map(|entry| of(entry).0.name), budget)?;
        for (name, group) in names.groups().enumerate() {
            let mut before = None::<Entry>;
            for &at in group {
                let entry = &mut entries[at as usize];
                let in_same_run = before.filter(|before| before.run == entry.run);
                (entry.name, entry.repeats) = (name, in_same_run.map_or(0, |it| it.repeats + 1));
                before = Some(*entry);
            }
        }
        entries.sort_unstable();
        let columns = entries.chunk_by(|a, b| (a.name, a.repeats) == (b.name, b.repeats));
        let mut columns = List::collect(columns, budget, WHAT)?;
        columns.sort_unstable_by_key(|entries| (entries[0].run, entries[0].index));

        for entries in columns.iter() {
            let mut pieces =
                List::collect(runs.iter().map(|run| Piece::Nulls(run.length)), budget, WHAT)?;
            for entry in *entries {
                let (property, rows) = of(entry);
                pieces[entry.run] = Piece::Values(&property.values, rows);
            }
            self.document.spend(size_of_val(&*pieces) as u64)?;
            let column = match self.numbers(&pieces)? {
                Some(Numbers { array, nullable, names }) => {
                    Column { nullable, names, ..Column::new(Store::Array(array)) }
                }
                None => Column::new(Store::Cells(self.cells(&pieces)?)),
            };
            self.table.columns.push(Column { per_point, ..column })?;
            self.table.names.push(of(&entries[0]).0.name)?;
        }
        Ok(())
    }

    pub fn finish(mut self, rows: u32, warnings: &mut Warnings) -> Result<Table> {
        self.table.names.make_unique(warnings)?;
        self.text.shrink_to_fit();
        Ok(Table { rows, text: Place::of(self.text.into())?, ..self.table })
    }

    /// The pieces as one array, if they are numbers of one kind that a type holds exactly.
    fn numbers(&self, pieces: &[Piece<'_, 't>]) -> Result<Option<Numbers>> {
        if let [Piece::Values(values, Rows::First(_))] = pieces {
            return Ok(values.numbers.clone());
        }
        let Some((format, first, nullable)) = self.common_format(pieces) else { return Ok(None) };
        let (singles, doubles) = ([f32::NAN; 4], [f64::NAN; 4]);
        let null = match format.component_type {
            F32 => &bytemuck::bytes_of(&singles)[..format.size()],
            _ => &bytemuck::bytes_of(&doubles)[..format.size()],
        };
        let count = pieces.iter().map(|piece| piece.len() as u64).sum();
        let array = Array::filled(count, format, &self.document.budget, WHAT, |sink| {
            for piece in pieces {
                match piece {
                    Piece::Values(Values { numbers: Some(Numbers { array, .. }), .. }, rows) => {
                        let pipeline =
                            Pipeline::numbers(array.raw(self.input), format.component_type);
                        rows.fill(&pipeline, null, sink)?;
                    }
                    _ => repeat(null, piece.len(), sink),
                }
            }
            Ok(())
        })?;
        Ok(Some(Numbers { array, nullable, names: first.names.clone() }))
    }

    /// The format that holds every piece, the first of them, and whether any value may be null.
    fn common_format<'p>(&self, pieces: &[Piece<'p, 't>]) -> Option<(Format, &'p Numbers, bool)> {
        let format_of = |numbers: &Numbers| numbers.array.raw(self.input).decoded_format();
        let (mut first, mut nullable, mut types_differ, mut has_long) = (None, false, false, false);
        for &piece in pieces {
            let Piece::Values(values, rows) = piece else {
                nullable |= piece.len() > 0;
                continue;
            };
            let numbers = values.numbers.as_ref()?;
            let first: &Numbers = first.get_or_insert(numbers);
            let is_same_enum = match (&numbers.names, &first.names) {
                (Some(own), Some(first)) => own.is(first),
                (own, first) => own.is_none() && first.is_none(),
            };
            let (own, first) = (format_of(numbers), format_of(first));
            if !is_same_enum || own.components != first.components {
                return None;
            }
            nullable |= numbers.nullable || rows.has_null();
            types_differ |= own != first;
            has_long |= matches!(own.component_type, I64 | U64);
        }
        let format = format_of(first?);
        if !types_differ && (!nullable || format.component_type.is_float()) {
            return Some((format, first?, nullable));
        }
        (!has_long).then_some((Format { component_type: F64, ..format }, first?, nullable))
    }

    fn cells(&mut self, pieces: &[Piece<'_, 't>]) -> Result<Cells> {
        let (start, mut shape, mut separator) = (self.text.len(), Shape::default(), b'[');
        for &piece in pieces {
            let nulls = Rows::First(piece.len() as u32);
            let (values, rows) = match piece {
                Piece::Values(values, rows) => (Some(values), rows),
                Piece::Nulls(_) => (None, &nulls),
            };
            shape |= values.map(Values::shape).unwrap_or_default();
            for row in rows.iter() {
                self.text.push(std::mem::replace(&mut separator, b','))?;
                match values.filter(|_| row != NULL) {
                    Some(values) => {
                        append(&mut self.text, |out| values.write(row as usize, self.input, out))?;
                    }
                    None => self.text.extend_from_slice(b"null")?,
                }
            }
        }
        self.text.extend_from_slice(if separator == b'[' { b"[]" } else { b"]" })?;
        ensure!(
            u32::try_from(self.text.len()).is_ok(),
            Limit,
            "the text of the glTF's properties is past the fixed limit of 4 GiB"
        );
        let rows = pieces.iter().map(Piece::len).sum();
        let scanner = &mut Scanner::starting_at(&self.text, start);
        Cells::take_as(shape, scanner, rows, &self.document.budget)?
            .ok_or_else(|| error!(Internal, "the text of a property is not JSON"))
    }
}

impl Piece<'_, '_> {
    fn len(&self) -> usize {
        match self {
            Self::Values(_, rows) => rows.len(),
            Self::Nulls(count) => *count,
        }
    }
}
