//! Loads the columns that are JSON arrays or lie in the binary body, and drops those that are faulty.

use std::fmt::{self, Display};
use std::ops::Range;

use super::check_column_count;
use crate::base::{Budget, Format, List, Result, Warnings, ensure, error, warning};
use crate::cloud::table::{Cells, Store};
use crate::cloud::{Array, Place};
use crate::format::pnts::body::{Body, Reference};
use crate::format::pnts::compression::Stream;
use crate::json::Json;

/// What messages call a column.
#[derive(Clone, Copy)]
pub(super) struct Name<'t> {
    key: Json<'t>,
    /// The class of the hierarchy that has it.
    class: Option<Json<'t>>,
}

impl Display for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the Batch Table property {}", self.key)?;
        self.class.map_or(Ok(()), |class| write!(f, " of the class {class}"))
    }
}

/// What every step of parsing a table needs.
pub(super) struct Loader<'l, 't> {
    pub body: &'l Body<'t>,
    pub stream: Option<&'l mut Stream>,
    pub has_batch_ids: bool,
    pub budget: &'l Budget,
    pub warnings: &'l mut Warnings,
    /// Columns and classes so far, dropped ones too.
    declared: usize,
    /// The key of each binary column, and its bytes of the body.
    extents: List<(Json<'t>, Range<usize>)>,
}

impl<'l, 't> Loader<'l, 't> {
    pub fn new(
        body: &'l Body<'t>,
        stream: Option<&'l mut Stream>,
        has_batch_ids: bool,
        budget: &'l Budget,
        warnings: &'l mut Warnings,
    ) -> Self {
        let extents = List::new(budget, "the Batch Table's columns");
        Self { body, stream, has_batch_ids, budget, warnings, declared: 0, extents }
    }

    /// Counts a column or a class against the limit.
    pub fn count(&mut self) -> Result<()> {
        self.declared += 1;
        check_column_count(self.declared)
    }

    /// Runs `load`, and if the column proves faulty drops it with a warning.
    pub fn or_drop<T>(
        &mut self,
        key: Json<'t>,
        class: Option<Json<'t>>,
        load: impl FnOnce(&mut Self, &Name<'t>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.count()?;
        match load(self, &Name { key, class }) {
            Err(fault) if fault.is_fault_of_file() => {
                warning!(self.warnings, ColumnDropped, "{fault}; dropped");
                Ok(None)
            }
            loaded => loaded.map(Some),
        }
    }

    /// Refuses uncompressed rows that stand for points in another order than the tile's.
    pub fn check_lined_up(&self, name: &dyn Display) -> Result<()> {
        let stream = self.stream.as_ref().filter(|_| !self.has_batch_ids);
        stream.map_or(Ok(()), |stream| stream.check_plain(name))
    }

    /// The values that a column declares, of which it must have `rows`.
    pub fn store(&mut self, name: &Name<'t>, value: Json<'t>, rows: u32) -> Result<Store> {
        if value.is_array() {
            return self.cells(name, value, rows);
        }
        ensure!(
            value.is_object(),
            Malformed,
            "{name} is neither an array nor a reference to the binary body"
        );
        let reference = Reference::new(name, value)?;
        let (store, place) = self.binary(&reference, reference.format()?, rows)?;
        let extent = self.body.offset_of(place.start)..self.body.offset_of(place.end);
        self.extents.push((name.key, extent))?;
        Ok(store)
    }

    pub fn cells(&self, name: &dyn Display, array: Json<'_>, count: u32) -> Result<Store> {
        let cells = Cells::take(&mut array.scanner(), count as usize, self.budget)?;
        cells.map(Store::Cells).ok_or_else(|| {
            error!(Malformed, "{name} has {} values, and needs {count}", array.items().count())
        })
    }

    /// The values, and their place in the input.
    pub fn binary(
        &mut self,
        reference: &Reference<'_>,
        format: Format,
        count: u32,
    ) -> Result<(Store, Range<usize>)> {
        let why = format_args!(" ({count} values of {format})");
        let place = self.body.array(reference, format, count, why, self.warnings)?;
        Ok((Store::Array(Array::packed(Place::in_input(place.clone()), format)), place))
    }

    /// Warns of binary columns that share some of their bytes, but not all.
    pub fn check_overlaps(&mut self) {
        let in_file_order = |key: &Json<'_>| key.scanner().position();
        self.extents.sort_unstable_by_key(|(key, at)| (at.start, at.end, in_file_order(key)));
        let mut filled = self.extents.iter().filter(|(_, place)| !place.is_empty());
        let Some(mut furthest) = filled.next() else { return };
        for extent @ (name, place) in filled {
            let (earlier, taken) = furthest;
            if place.start < taken.end && place != taken {
                warning!(
                    self.warnings,
                    ColumnsOverlap,
                    "the Batch Table properties {earlier} (bytes {taken:?}) and {name} (bytes {place:?}) overlap; read as declared"
                );
            }
            if place.end > taken.end {
                furthest = extent;
            }
        }
    }
}
