//! Reads what makes a tile the root of an implicit tree.

use super::Parser;
use super::contents::Contents;
use super::schema;
use super::shapes::IMPLICIT_TILING;
use super::tiles::Key;
use crate::base::Result;
use crate::json::Json;
use crate::tileset::implicit::{Coordinates, Tiling};
use crate::tileset::notes::Fault;
use crate::tileset::volume::VolumeKind;

impl Parser<'_> {
    /// Makes templates of a finished tile's contents, and gives it the root subtree in their place.
    /// A fault leaves the places of all its tiles in doubt.
    #[cold]
    pub(super) fn tiling(
        &mut self,
        json: Json<'_>,
        is_extension: bool,
        contents: &mut Contents,
    ) -> Result<Result<Tiling, Fault>> {
        let (document, notes) = (&mut self.document, &mut self.notes);
        contents.check(notes);
        if contents.all().any(|content| document.content_volume(content).is_some()) {
            let fault =
                Fault::invalid("content.boundingVolume", "is not allowed in an implicit root");
            notes.add(fault.so("it is ignored"));
        }
        let uris = contents.all().map(|content| document.uri(content));
        let tiling = Tiling::read(json, is_extension, uris, notes, document.uris.budget())?;
        *contents = Contents::default();
        if let Ok(tiling) = &tiling {
            schema::check(json, &IMPLICIT_TILING, "implicitTiling".into(), notes);
            tiling.fill(&tiling.subtrees, Coordinates::default(), &mut document.uris)?;
            let first = document.contents.len() as u32;
            document.add_content(None)?;
            contents.content = first..first + 1;
        }
        Ok(tiling)
    }

    /// Keeps the tiling of the open tile, whose numbers are the next to be stored.
    pub(super) fn add_tiling(&mut self, mut tiling: Tiling) -> Result<()> {
        let tile = &self.open[self.open.len() - 1];
        for (key, name) in [(Key::Children, "children"), (Key::Metadata, "metadata")] {
            if tile.has(key) {
                self.notes.add(Fault::invalid(name, "is not allowed in an implicit root"));
            }
        }
        if tile.volume.is_some_and(|volume| volume.kind == VolumeKind::Sphere) {
            let fault = Fault::invalid("an implicit root's sphere", "cannot be divided");
            self.notes.add(fault.so("each of its tiles has all of it"));
        }
        (tiling.key, tiling.is_divisible) =
            (self.document.numbers.len() as u32, tile.volume.is_some());
        self.document.tilings.push(tiling)
    }
}
