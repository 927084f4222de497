//! Turns an inherited property into a plain column, so that each row is resolved once.
//!
//! A small hierarchy is resolved as its tile opens, and reads then allocate nothing. In a large one
//! that would cost more than the rest of opening, for properties that may never be read, so each
//! waits for its first read. Only so much is kept, and later properties are read cell by cell.

use super::property::Cell;
use super::reader::write_cell;
use super::table::{Hierarchy, Inherited, Shape, Store};
use super::{Array, Cloud};
use crate::base::{ErrorKind, Format, Result};
use crate::convert::RawArray;

/// The most instances times properties that are resolved at opening.
const SMALL: usize = 1 << 16;
const WHAT: &str = "an inherited property";

impl Cloud<'_> {
    /// Resolves every inherited property, if that is little work.
    pub fn resolve_small_hierarchy(&self) -> Result<()> {
        let Some(hierarchy) = self.hierarchy() else { return Ok(()) };
        let properties = self.table.columns.iter().filter_map(|column| match &column.store {
            Store::Inherited(property) => Some(property),
            _ => None,
        });
        if properties.clone().count().saturating_mul(hierarchy.size()) <= SMALL {
            for property in properties {
                match hierarchy.resolve(property).and_then(|()| pack(self, hierarchy, property)) {
                    Err(refusal) if refusal.kind() != ErrorKind::Limit => return Err(refusal),
                    packed => _ = property.numbers.set(packed.ok().flatten()),
                }
            }
        }
        Ok(())
    }
}

/// The numbers of each row, if one format holds them all and there is room for them.
pub(super) fn numbers<'t>(cloud: &'t Cloud<'_>, property: &'t Inherited) -> Option<RawArray<'t>> {
    let hierarchy = cloud.hierarchy()?;
    let packed = property.numbers.get_or_init(|| pack(cloud, hierarchy, property).ok()?);
    packed.as_ref().map(|array| array.raw(&cloud.input))
}

fn pack(cloud: &Cloud<'_>, hierarchy: &Hierarchy, property: &Inherited) -> Result<Option<Array>> {
    let (Some(widest), all_rows) = (property.shape.format(), cloud.table.rows as usize) else {
        return Ok(None);
    };
    hierarchy.resolve(property)?;
    if !hierarchy.claim_room(all_rows.saturating_mul(widest.size())) {
        return Ok(None);
    }
    let heirs = (0..all_rows).filter(|&row| hierarchy.reaches(property, row)).count();
    let Some(format) = packing(cloud, hierarchy, property, heirs == all_rows) else {
        return Ok(None);
    };
    // If no row inherits it, one null serves them all.
    let (rows, stride) =
        if heirs == 0 && all_rows > 0 { (1, 0) } else { (all_rows, format.size()) };
    let array = Array::filled(rows as u64, format, hierarchy.budget(), WHAT, |sink| {
        for row in 0..rows {
            match hierarchy.find(property, row).map(|(store, at)| cloud.cell(store, at, false)) {
                Some(Cell::Stored(array, at)) if array.format == format => {
                    sink.write(array.element(at))
                }
                Some(cell) => write_cell(cell, format, sink)?,
                None => (0..format.components).for_each(|_| sink.push(f64::NAN)),
            }
        }
        Ok(())
    })?;
    Ok(Some(Array { stride, ..array }))
}

/// The format of the classes' columns if they agree and every row inherits from one, and otherwise
/// one that holds them all. With nulls, that is of doubles.
fn packing(
    cloud: &Cloud<'_>,
    hierarchy: &Hierarchy,
    property: &Inherited,
    complete: bool,
) -> Option<Format> {
    let columns = hierarchy.columns_of(property);
    let mut formats = columns.clone().map(|store| Some(store.array(&cloud.input)?.format));
    match formats.next().flatten() {
        Some(first) if complete && formats.all(|format| format == Some(first)) => Some(first),
        _ => columns.fold(Shape::NULL.when(!complete), |all, store| all | store.shape()).packing(),
    }
}
