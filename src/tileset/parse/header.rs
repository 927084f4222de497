//! What a tileset says beside its root.

use super::shapes::TILESET;
use super::{contents, push_uri, schema, values};
use crate::base::{Budget, Error, List, Result, WarningCode, ensure, uri};
use crate::json::{Json, Scanner};
use crate::tileset::document::Document;
use crate::tileset::implicit::Schema;
use crate::tileset::inherit::Heritage;
use crate::tileset::notes::{Fault, Notes, Subject};
use crate::tileset::up_axis::UpAxis;

/// The required extensions that this library honours, or that change nothing about where points
/// are. A content that it cannot read is reported when it is met, so that the others still load.
const KNOWN_EXTENSIONS: [&str; 6] = [
    "3DTILES_draco_point_compression",
    "3DTILES_batch_table_hierarchy",
    "3DTILES_multiple_contents",
    "3DTILES_content_gltf",
    "3DTILES_metadata",
    "3DTILES_implicit_tiling",
];

/// The keys are kept until the file ends, because their order must not matter.
#[derive(Default)]
pub(super) struct Header<'a> {
    /// In the order of [`TILESET`].
    members: [Option<Json<'a>>; TILESET.len()],
}

impl<'a> Header<'a> {
    /// Refuses at once what cannot be read at all.
    pub fn take(&mut self, key: Json<'a>, value: Json<'a>, notes: &mut Notes) -> Result<()> {
        let Some(index) = TILESET.iter().position(|(name, _)| key.is(name)) else { return Ok(()) };
        let (name, _) = TILESET[index];
        if self.members[index].replace(value).is_some() {
            notes.add(Fault::repeated(name));
        }
        match name {
            "asset" => self.version().map_or(Ok(()), refuse_later_version),
            "extensionsRequired" => refuse_unknown_extensions(value),
            _ => Ok(()),
        }
    }

    fn get(&self, key: &str) -> Option<Json<'a>> {
        let index = TILESET.iter().position(|(name, _)| *name == key)?;
        self.members[index].filter(|value| !value.is_null())
    }

    fn version(&self) -> Option<Json<'a>> {
        self.get("asset")?.member("version")
    }

    pub fn check(&self, notes: &mut Notes, budget: &Budget) -> Result<()> {
        for ((name, shape), value) in TILESET.iter().zip(self.members) {
            let subject = Subject("tileset", name);
            match value {
                Some(value) => schema::check(value, shape, subject, notes),
                None if ["asset", "geometricError"].contains(name) => {
                    notes.add(Fault::missing(subject));
                }
                None => {}
            }
        }
        if self.get("schema").and(self.get("schemaUri")).is_some() {
            notes.add(Fault::invalid("schemaUri", "stands beside schema").so("it is ignored"));
        }
        match self.version().filter(|version| version.is_string()) {
            Some(version) if version.is("0.0") => {
                notes.excuse(contents::url_for_uri());
                notes.excuse(values::refine_in_lower_case());
            }
            Some(version) if !version.is("1.0") && !version.is("1.1") => {
                let fault = Fault::invalid("asset.version", "is not 0.0, 1.0 or 1.1");
                notes.add_found(fault.so("the file is read as 1.1"), version);
            }
            _ => {}
        }
        self.check_extension_lists(notes, budget)
    }

    fn check_extension_lists(&self, notes: &mut Notes, budget: &Budget) -> Result<()> {
        let mut sorted = |key| {
            let names = self.get(key).into_iter().flat_map(Json::items);
            let names = names.filter(|name| name.is_string());
            let mut names = List::collect(names, budget, "the names of extensions")?;
            names.sort_unstable_by_key(|name| name.keyword());
            if let Some(pair) = names.windows(2).find(|two| two[0].keyword() == two[1].keyword()) {
                notes.add_found(Fault::invalid(key, "has a name twice"), pair[0]);
            }
            Result::<_>::Ok(names)
        };
        let (used, required) = (sorted("extensionsUsed")?, sorted("extensionsRequired")?);
        for name in required.iter() {
            if used.binary_search_by_key(&name.keyword(), |used| used.keyword()).is_err() {
                let fault = Fault::invalid("extensionsUsed", "lacks a name of extensionsRequired");
                notes.add_found(fault, name);
            }
        }
        Ok(())
    }

    pub fn up_axis(&self, notes: &mut Notes) -> Option<UpAxis> {
        let name = self.get("asset")?.member("gltfUpAxis")?;
        let fault = |problem| Fault::invalid("asset.gltfUpAxis", problem);
        let axis = match *name.keyword() {
            [b'X' | b'x'] => UpAxis::X,
            [b'Y' | b'y'] => UpAxis::Y,
            [b'Z' | b'z'] => UpAxis::Z,
            _ => {
                notes.add_found(fault("is not X, Y or Z").so("it is ignored"), name);
                return None;
            }
        };
        if name.keyword()[0].is_ascii_lowercase() {
            notes.add_found(fault("is not a capital").so("it is read as if it were"), name);
        }
        Some(axis)
    }

    /// `asset.tilesetVersion` as the query by which CesiumJS gets past caches.
    pub fn version_query(&self) -> Option<String> {
        let version = self.get("asset")?.member("tilesetVersion")?;
        let mut text = Vec::new();
        if version.is_string() && version.bytes().len() <= 1024 {
            version.write_string(&mut |piece| text.extend_from_slice(piece));
        } else {
            text = version.number()?.to_string().into_bytes();
        }
        Some(format!("?v={}", uri::of_query_value(&text)))
    }

    /// In 1.0 it is inside `3DTILES_metadata`.
    pub fn schema(&self, notes: &mut Notes, budget: &Budget) -> Result<Schema> {
        let extension = self.get("extensions").and_then(|all| all.member("3DTILES_metadata"));
        let [inline, uri] =
            extension.map(|it| it.pick(["schema", "schemaUri"])).unwrap_or_default();
        if let Some(schema) = self.get("schema").or(inline) {
            return Schema::read(schema, notes, budget);
        }
        let mut text = List::new(budget, "schemaUri");
        match self.get("schemaUri").or(uri).map(|uri| push_uri(uri, &mut text)).transpose()? {
            Some(Ok(())) => budget.share(text, "schemaUri").map(Schema::Outside),
            _ => Ok(Schema::Absent),
        }
    }

    /// What the root inherits: from this header, or else from the tile above.
    pub fn bequeath(&self, above: Heritage, document: &Document, notes: &mut Notes) -> Heritage {
        let mut heritage = above;
        let is_top = above.depth == 0;
        if document.node(document.root).refine.is_none() {
            let missing =
                Fault::new(WarningCode::MissingProperty, "the root tile", "has no refine");
            if let Some(beside) = self.get("refine") {
                heritage.refine = Some(values::refine(beside, notes));
                notes.add(missing.so("it takes the one beside it"));
            } else if is_top {
                notes.add(missing.so("REPLACE is assumed"));
            }
        }
        let error = self.get("geometricError").and_then(Json::number);
        if let Some(error) = error.filter(|&error| is_top && error > 0.0) {
            heritage.geometric_error = error;
        }
        heritage
    }
}

/// A later minor version only adds, so it is read. A later major one may mean anything.
fn refuse_later_version(version: Json<'_>) -> Result<()> {
    let text = if version.is_string() { version.keyword() } else { version.bytes().into() };
    let major = text.split(|byte| !byte.is_ascii_digit()).next().unwrap_or_default();
    ensure!(
        matches!(major, b"" | b"0" | b"1"),
        Unsupported,
        "3D Tiles version {version} is not supported, only 0.0, 1.0 and 1.1"
    );
    Ok(())
}

/// One name in place of the list is required all the same.
fn refuse_unknown_extensions(required: Json<'_>) -> Result<()> {
    for name in required.items().chain([required]).filter(|name| name.is_string()) {
        ensure!(
            KNOWN_EXTENSIONS.iter().any(|known| name.is(known)),
            Unsupported,
            "the tileset requires the extension {name}, which is not supported"
        );
    }
    Ok(())
}

/// Looks for nothing but a required extension that is not supported.
pub(super) fn unknown_extension(mut json: Scanner<'_>) -> Option<Error> {
    json.open_object().ok()?;
    while !json.next_present_key().ok()??.is("extensionsRequired") {
        json.value().ok()?;
    }
    refuse_unknown_extensions(json.value().ok()?).err()
}
