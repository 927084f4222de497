//! The columns that are attributes of the Draco stream.

use super::check_column_count;
use super::loader::{Loader, Name};
use crate::base::{List, Result, ensure, error, warning};
use crate::cloud::table::{Column, Names};
use crate::format::pnts::body::Reference;
use crate::format::pnts::compression;
use crate::json::Json;

/// A member of the extension's `properties`.
struct Entry<'t> {
    key: Json<'t>,
    id: Json<'t>,
    /// In the first entry of a name: how many columns have had that name.
    columns: usize,
    declared: bool,
}

/// The extension's `properties`, which the table's columns take one by one.
pub(super) struct Entries<'t> {
    names: Names,
    entries: List<Entry<'t>>,
}

impl<'t> Entries<'t> {
    pub fn parse(extension: Option<Json<'t>>, loader: &mut Loader<'_, 't>) -> Result<Self> {
        let mut names = Names::new(loader.budget);
        let mut entries = List::new(loader.budget, "the Batch Table's Draco properties");
        let properties =
            extension.map(compression::properties).transpose().unwrap_or_else(|fault| {
                warning!(loader.warnings, DracoExtension, "in the Batch Table, {fault}; ignored");
                None
            });
        for (key, id) in properties.into_iter().flatten() {
            check_column_count(entries.len() + 1)?;
            names.push(key)?;
            entries.push(Entry { key, id, columns: 0, declared: false })?;
        }
        names.sort()?;
        Ok(Self { names, entries })
    }

    /// The unique id for a column. Where names repeat, columns and entries pair off in order.
    pub fn take(&mut self, key: Json<'_>) -> Result<Option<Json<'t>>> {
        if self.entries.is_empty() {
            return Ok(None);
        }
        self.names.push(key)?;
        let found = self.names.find(self.names.bytes(self.entries.len()));
        let id = found.first().map(|&first| {
            let earlier = &mut self.entries[first as usize].columns;
            let index = found[(*earlier).min(found.len() - 1)] as usize;
            *earlier += 1;
            self.entries[index].declared = true;
            self.entries[index].id
        });
        self.names.pop();
        Ok(id)
    }

    /// The keys and unique ids that no column has taken.
    pub fn undeclared(&self) -> impl Iterator<Item = (Json<'t>, Json<'t>)> {
        self.entries.iter().filter(|entry| !entry.declared).map(|entry| (entry.key, entry.id))
    }
}

/// The column with this unique id, which the table may also have a `declaration` of.
pub(super) fn column(
    name: &Name<'_>,
    id: Json<'_>,
    declaration: Option<Json<'_>>,
    loader: &mut Loader<'_, '_>,
) -> Result<Column> {
    ensure!(
        !declaration.is_some_and(Json::is_array),
        Malformed,
        "{name} is both a JSON array and compressed with Draco"
    );
    let no_stream = || error!(Malformed, "{name} is compressed, and the tile has no Draco stream");
    let attribute = loader.stream.as_mut().ok_or_else(no_stream)?.find(name, id)?;
    let found = attribute.format();
    match declaration.map(|value| Reference::new(name, value)?.format()).transpose()? {
        Some(declared) if declared != found => {
            let fault = format_args!(
                "{name} is declared as {declared}, and its Draco attribute is {found}"
            );
            ensure!(declared.components == found.components, Malformed, "{fault}");
            warning!(loader.warnings, DracoExtension, "{fault}; read as the latter");
        }
        _ => {
            ensure!(
                found.components <= 4,
                Malformed,
                "{name} has a Draco attribute of {found}, and needs at most 4 components"
            );
        }
    }
    attribute.take(name, declaration.is_some(), loader.warnings);
    if loader.has_batch_ids {
        warning!(
            loader.warnings,
            DracoExtension,
            "{name} is compressed with Draco beside BATCH_ID, so it has a value for each point; it reads by point only"
        );
    }
    Ok(attribute.column())
}
