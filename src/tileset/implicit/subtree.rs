//! Reads a subtree's JSON: what is available, and the metadata that overrides bounds and errors.

use super::assembly::Need;
use super::availability::Availability;
use super::buffers::{Buffers, Halt, item};
use super::overrides::Overrides;
use super::semantics::{Owner, Schema};
use super::tiling::Layout;
use crate::base::{ErrorKind, List, Result, WarningCode, error};
use crate::json::Json;
use crate::tileset::notes::{Fault, Notes};

const WHAT: &str = "a subtree";

/// The tiles of a subtree, or their contents from one template.
#[derive(Debug)]
pub(super) struct Layer {
    pub availability: Availability,
    pub overrides: Overrides,
}

#[derive(Debug)]
pub(super) struct Subtree {
    pub layout: Layout,
    pub tiles: Layer,
    /// One for each of the first templates.
    pub contents: List<Layer>,
    pub child_subtrees: Availability,
}

impl Subtree {
    /// Reads the availabilities. A fault in that of the tiles is an error, and in another it loses
    /// only those contents or the child subtrees.
    pub fn read(
        json: Json<'_>,
        layout: Layout,
        buffers: &mut Buffers<'_>,
        notes: &mut Notes,
    ) -> Result<Self, Halt> {
        let budget = buffers.budget().clone();
        let mut read = |json, name, length, notes: &mut Notes| {
            Availability::read(json, name, length, layout.is_extension, buffers, notes)
        };
        let layer = |availability| Layer { availability, overrides: Overrides::new(&budget) };
        let [tiles, children] = json.pick(["tileAvailability", "childSubtreeAvailability"]);
        let tiles = tiles.ok_or_else(|| {
            error!(
                Malformed,
                "not a subtree: this JSON has no tileAvailability (it may be a server's error reply)"
            )
        })?;
        let tiles = layer(read(tiles, "tileAvailability", layout.tiles(), notes)?);

        // A file that is cut short stays an error, since another try may bring all of it.
        let mut read_or_drop =
            |json, name, length, notes: &mut Notes| match read(json, name, length, notes) {
                Err(Halt::Fault(fault)) if fault.kind() == ErrorKind::Malformed => {
                    let unread = Fault::new(WarningCode::TileDropped, name, "cannot be read");
                    notes.add_found(unread.so("what it makes available is dropped"), fault);
                    Ok(Availability::Constant(false))
                }
                availability => availability,
            };
        let (name, length) =
            ("childSubtreeAvailability", layout.scheme.tiles_at(layout.subtree_levels));
        let child_subtrees = match children {
            Some(json) => read_or_drop(json, name, length, notes)?,
            None => {
                notes.add(Fault::missing(name).so("none is assumed"));
                Availability::Constant(false)
            }
        };

        let mut contents = List::new(&budget, WHAT);
        for json in content_availabilities(json, &layout, notes) {
            let availability = read_or_drop(json, "contentAvailability", layout.tiles(), notes)?;
            contents.push(layer(availability))?;
        }
        let subtree = Self { layout, tiles, contents, child_subtrees };
        subtree.check_bits(notes);
        Ok(subtree)
    }

    /// A fault loses only its table. So does a buffer that could not be had.
    pub fn read_metadata(
        &mut self,
        json: Json<'_>,
        schema: &Schema,
        buffers: &mut Buffers<'_>,
        notes: &mut Notes,
    ) -> Result<(), Halt> {
        let [tables, of_tiles, of_contents] =
            json.pick(["propertyTables", "tileMetadata", "contentMetadata"]);
        let tables = tables.into_iter().flat_map(Json::items);
        let tables = List::collect(tables, buffers.budget(), WHAT)?;
        let of_tiles = of_tiles.or(extension(json, "3DTILES_metadata"));
        let of_tiles = of_tiles.map(|table| (&mut self.tiles, table));
        let of_contents =
            self.contents.iter_mut().zip(of_contents.into_iter().flat_map(Json::items));
        let of_tiles = of_tiles.map(|it| (it, Owner::Tile, "tileMetadata"));
        let of_contents = of_contents.map(|it| (it, Owner::Content, "contentMetadata"));

        for ((layer, table), owner, name) in of_tiles.into_iter().chain(of_contents) {
            let classes = match schema {
                Schema::Read(classes) => classes,
                Schema::Lost => continue,
                Schema::Outside(uri) => {
                    let uri = List::collect(uri.iter().copied(), buffers.budget(), WHAT)?;
                    return Err(Halt::Needs(Need::Schema, uri));
                }
                Schema::Absent => {
                    notes.add(
                        Fault::invalid(name, "has no schema in the tileset").so("it is ignored"),
                    );
                    continue;
                }
            };
            // Drafts had the table itself in place of its index.
            let table = match table.is_object() {
                true => Ok(table),
                false => item(&tables, Some(table), "propertyTables").map(|(_, table)| table),
            };
            let rows = layer.availability.rank(self.layout.tiles());
            let overrides = (table.map_err(Halt::from))
                .and_then(|table| Overrides::read(table, owner, rows, classes, buffers, notes));
            match overrides {
                Err(Halt::Fault(fault)) if fault.is_fault_of_file() => {
                    let unread = Fault::invalid(name, "cannot be read");
                    notes.add_found(unread.so("it overrides nothing"), fault);
                }
                overrides => layer.overrides = overrides?,
            }
        }
        Ok(())
    }

    /// Names what is available although no tile leads to it.
    fn check_bits(&self, notes: &mut Notes) {
        let tiles = &self.tiles.availability;
        let mut unreachable = |name, problem| {
            notes.add(Fault::new(WarningCode::TileDropped, name, problem).so("that is dropped"));
        };
        if self.contents.iter().any(|layer| layer.availability.exceeds(tiles)) {
            unreachable("contentAvailability", "has a content for a tile that is not available");
        }
        if let Availability::Bitstream(_) = tiles {
            // A constant says nothing of any one child subtree.
            let parents = match self.child_subtrees {
                Availability::Bitstream(_) => self.layout.tiles(),
                _ => self.layout.scheme.tiles_above(self.layout.subtree_levels - 1),
            };
            if (1..parents).any(|index| !tiles.has(index) && self.has_children(index)) {
                unreachable("the subtree", "has a tile whose parent is not available");
            }
        }
        if !tiles.has(0) {
            let fault = Fault::invalid("tileAvailability", "lacks the subtree's own root");
            notes.add(fault.so("that is taken to be available"));
        }
    }

    /// Whether there is a tile with this index. Past the subtree's own come its child subtrees'.
    pub fn has(&self, index: u128) -> bool {
        match index.checked_sub(self.layout.tiles()) {
            None => self.tiles.availability.has(index),
            Some(child) => self.child_subtrees.has(child),
        }
    }

    pub fn has_children(&self, index: u128) -> bool {
        self.has_any(self.layout.scheme.children(index))
    }

    /// The indices are all of one level.
    fn has_any(&self, indices: std::ops::Range<u128>) -> bool {
        let own = self.layout.tiles();
        match indices.start.checked_sub(own) {
            None => self.tiles.availability.has_any(indices),
            Some(start) => self.child_subtrees.has_any(start..indices.end - own),
        }
    }

    /// How many levels below its root have a tile, or the root of a child subtree.
    pub fn height(&self) -> u32 {
        let first = |level| self.layout.scheme.tiles_above(level);
        let is_used = |&level: &u32| self.has_any(first(level)..first(level + 1));
        (1..=self.layout.subtree_levels).take_while(is_used).count() as u32
    }
}

fn extension<'j>(json: Json<'j>, name: &str) -> Option<Json<'j>> {
    json.member("extensions")?.member(name)
}

/// At most one for each template. Drafts had a single object, or a list in an extension.
fn content_availabilities<'j>(
    json: Json<'j>,
    layout: &Layout,
    notes: &mut Notes,
) -> impl Iterator<Item = Json<'j>> + use<'j> {
    const NAME: &str = "contentAvailability";
    let several = extension(json, "3DTILES_multiple_contents").and_then(|it| it.member(NAME));
    let list = several.or(json.member(NAME));
    let single = list.filter(|list| !list.is_array());
    let all = move || list.into_iter().flat_map(Json::items).chain(single);
    let (count, needed) = (all().count(), layout.contents);
    // Drafts gave a tree without contents an availability all the same.
    if count != needed && !(needed == 0 && layout.is_extension) {
        let fault = Fault::invalid(NAME, "does not match the implicit root's contents");
        let found = format_args!("it has {count} entries for {needed}");
        notes.add_found(fault.so("only contents that have an entry are read"), found);
    }
    all().take(needed)
}
