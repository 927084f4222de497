//! Splits the table's object into its columns and its extensions, and sees that all of it is JSON.

use super::{check_column_count, hierarchy};
use crate::base::{Budget, List, Result, Warnings, warning};
use crate::cloud::table::Cells;
use crate::format::pnts::compression;
use crate::json::{Json, Scanner};

/// A column, as the table's object declares it.
pub(super) struct Member<'t> {
    pub key: Json<'t>,
    pub value: Json<'t>,
    /// The value, if it is an array of as many cells as were expected.
    pub cells: Option<Cells>,
}

pub(super) struct Members<'t> {
    pub columns: List<Member<'t>>,
    /// The extensions that this reader knows.
    pub compression: Option<Json<'t>>,
    pub hierarchy: Option<Json<'t>>,
}

impl<'t> Members<'t> {
    /// Where the number of `rows` is known, arrays are packed in the pass that checks them.
    pub fn parse(
        text: &'t [u8],
        rows: Option<u32>,
        budget: &Budget,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let (mut scanner, mut columns) =
            (Scanner::new(text), List::new(budget, "the Batch Table's keys"));
        scanner.open_object()?;
        while let Some(key) = scanner.next_key()? {
            // This leaves room for `extensions` and `extras`, which are no columns.
            check_column_count(columns.len().saturating_sub(1))?;
            scanner.peek();
            let start = scanner.position();
            let cells = match rows {
                Some(rows) => Cells::take(&mut scanner, rows as usize, budget)?,
                None => None,
            };
            let value =
                if cells.is_some() { scanner.since(start) } else { scanner.value_at_depth(1)? };
            columns.push(Member { key, value, cells })?;
        }
        scanner.finish()?;
        scanner.quirks().warn("the Batch Table JSON", warnings);

        let mut members = Self { columns, compression: None, hierarchy: None };
        members.take_extensions(warnings);
        Ok(members)
    }

    /// Removes the members that are no columns.
    fn take_extensions(&mut self, warnings: &mut Warnings) {
        let mut keep = |slot: &mut Option<Json<'t>>, value: Option<Json<'t>>, name: &str| {
            if slot.is_some() && value.is_some() {
                warning!(warnings, JsonSyntax, "the Batch Table has {name} twice; one is ignored");
            }
            *slot = value.or(*slot);
        };
        let mut extension = None;
        self.columns.retain(|&Member { key, value, .. }| match &*key.keyword() {
            b"extensions" => {
                let [compression, hierarchy] = value.pick([compression::NAME, hierarchy::NAME]);
                keep(&mut self.compression, compression, compression::NAME);
                keep(&mut extension, hierarchy, hierarchy::NAME);
                false
            }
            // Before it was an extension, the hierarchy had this key.
            b"HIERARCHY" if value.member("classes").is_some() => {
                keep(&mut self.hierarchy, Some(value), "HIERARCHY");
                false
            }
            other => other != b"extras",
        });
        keep(&mut self.hierarchy, extension, "a hierarchy");
    }
}
