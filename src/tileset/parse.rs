//! Reads the keys of a tileset JSON file into a [`Document`].

use std::fmt::Write;

use glam::DAffine3;

use super::document::{Content, Document, NONE, Node, Refine, WHAT};
use super::volume::{Volume, VolumeKind};
use super::{MAX_DEPTH, transform};
use crate::base::{Budget, Error, List, Result, ensure, error};
use crate::json::{Quirks, Scanner, without_byte_order_mark};

/// The required extensions that this library honours, or that change nothing about where points
/// are. glTF content is reported when it is met, so that the point clouds beside it still load.
const KNOWN_EXTENSIONS: [&str; 6] = [
    "3DTILES_draco_point_compression",
    "3DTILES_batch_table_hierarchy",
    "3DTILES_multiple_contents",
    "3DTILES_content_gltf",
    "3DTILES_metadata",
    // Found on the tile that uses it, which gives the better message.
    "3DTILES_implicit_tiling",
];

/// What the file leaves out is `None` or NaN in the result, for `inherit` to fill in.
pub(super) fn parse(json: &[u8], budget: &Budget) -> Result<(Document, Quirks)> {
    ensure!(json.len() < NONE as usize, Limit, "tileset JSON must be smaller than 4 GiB");
    let json = Scanner::new(without_byte_order_mark(json)).with_loose_strings();
    let (open, siblings) = (List::new(budget, WHAT), List::new(budget, WHAT));
    let mut parser = Parser { json, document: Document::new(budget), open, siblings };
    match parser.tileset() {
        Ok(()) => Ok((parser.document, parser.json.quirks())),
        // The extension is the likely cause of any fault, but may be listed after it.
        Err(fault) => Err(unknown_extension(json).unwrap_or_else(|| parser.locate(fault))),
    }
}

/// A tile whose closing brace is still to come.
#[derive(Default)]
struct OpenTile {
    volume: Option<Volume>,
    request_volume: Option<Volume>,
    transform: Option<DAffine3>,
    geometric_error: Option<f64>,
    refine: Option<Refine>,
    /// Each is a first index and a count.
    contents: Option<(u32, u16)>,
    children: Option<(u32, u32)>,
    /// Where its finished children start in `siblings`.
    first_sibling: usize,
}

struct Parser<'a> {
    json: Scanner<'a>,
    document: Document,
    /// The tile being read, after its ancestors.
    open: List<OpenTile>,
    /// Finished tiles that wait for their last sibling, so that they can be stored together.
    siblings: List<Node>,
}

impl Parser<'_> {
    fn tileset(&mut self) -> Result<()> {
        self.json.open_object()?;
        while let Some(key) = self.json.next_present_key()? {
            match &*key.keyword() {
                b"asset" => self.asset()?,
                b"extensionsRequired" => required_extensions(&mut self.json)?,
                b"root" if self.document.nodes.is_empty() => self.tiles()?,
                b"root" => return Err(repeated("root")),
                _ => self.skip()?,
            }
        }
        self.json.finish()?;
        ensure!(
            !self.document.nodes.is_empty(),
            Unsupported,
            "not a tileset: this JSON has no \"root\" tile (it may be glTF, or a server's error reply)"
        );
        Ok(())
    }

    fn asset(&mut self) -> Result<()> {
        self.json.open_object()?;
        while let Some(key) = self.json.next_present_key()? {
            if !key.is("version") {
                self.skip()?;
                continue;
            }
            let version = self.json.string().map_err(|fault| fault.within("asset.version"))?;
            ensure!(
                !version.is("2.0"),
                Unsupported,
                "version \"2.0\" is not supported: this is glTF, or a later kind of tileset"
            );
            ensure!(
                matches!(&*version.keyword(), b"0.0" | b"1.0" | b"1.1"),
                Unsupported,
                "3D Tiles version {version} is not supported, only 0.0, 1.0 and 1.1"
            );
        }
        Ok(())
    }

    /// Reads the root and everything below it.
    fn tiles(&mut self) -> Result<()> {
        self.open_tile()?;
        loop {
            if !self.keys_until_children()? {
                let node = self.close_tile()?;
                if self.open.is_empty() {
                    return self.document.add_node(node);
                }
                self.siblings.push(node)?;
            }
            if self.json.next_item()? { self.open_tile()? } else { self.close_children()? }
        }
    }

    fn tile(&mut self) -> &mut OpenTile {
        let last = self.open.len() - 1;
        &mut self.open[last]
    }

    fn open_tile(&mut self) -> Result<()> {
        ensure!(
            self.open.len() < MAX_DEPTH as usize,
            Limit,
            "the tree of tiles is more than {MAX_DEPTH} levels deep"
        );
        let tile = OpenTile { first_sibling: self.siblings.len(), ..OpenTile::default() };
        self.open.push(tile)?;
        self.json.open_object()
    }

    /// Reads on in the open tile. True at the start of its children, false at its end.
    fn keys_until_children(&mut self) -> Result<bool> {
        while let Some(key) = self.json.next_present_key()? {
            match &*key.keyword() {
                b"boundingVolume" => self.tile().volume = Some(self.volume()?),
                b"viewerRequestVolume" => self.tile().request_volume = Some(self.volume()?),
                b"geometricError" => self.tile().geometric_error = Some(self.geometric_error()?),
                b"refine" => self.tile().refine = Some(self.refine()?),
                b"transform" => self.tile().transform = Some(self.transform()?),
                b"content" => self.content()?,
                b"contents" => self.contents()?,
                b"extensions" => self.tile_extensions()?,
                b"implicitTiling" => return Err(implicit_tiling("implicitTiling")),
                b"children" if self.tile().children.is_some() => return Err(repeated("children")),
                b"children" => return self.json.open_array().map(|()| true),
                _ => self.skip()?,
            }
        }
        Ok(false)
    }

    fn close_children(&mut self) -> Result<()> {
        let start = self.tile().first_sibling;
        let range = (self.document.nodes.len() as u32, (self.siblings.len() - start) as u32);
        self.tile().children = Some(range);
        self.siblings.drain(start..).try_for_each(|node| self.document.add_node(node))
    }

    fn close_tile(&mut self) -> Result<Node> {
        let last = self.open.len() - 1;
        let (tile, document) = (&self.open[last], &mut self.document);
        let Some(volume) = &tile.volume else {
            return Err(error!(Malformed, "the tile has no boundingVolume"));
        };
        let error = tile.geometric_error.unwrap_or(f64::NAN);
        let mut node = document.pack_node(error, volume, tile.transform.as_ref())?;
        node.refine = tile.refine;
        (node.first_child, node.child_count) = tile.children.unwrap_or_default();
        (node.first_content, node.content_count) = tile.contents.unwrap_or_default();
        if let Some(volume) = &tile.request_volume {
            let extra = document.pack_extra(node.numbers, volume)?;
            document.request_volumes.push(extra)?;
        }
        self.open.truncate(last);
        Ok(node)
    }

    fn geometric_error(&mut self) -> Result<f64> {
        let error = self.json.finite_number().map_err(|fault| fault.within("geometricError"))?;
        ensure!(error >= 0.0, Malformed, "geometricError is {error:?}, and cannot be negative");
        Ok(error)
    }

    fn refine(&mut self) -> Result<Refine> {
        // Before 1.0 these were in lower case.
        let name = self.json.string()?;
        match name.keyword() {
            word if word.eq_ignore_ascii_case(b"ADD") => Ok(Refine::Add),
            word if word.eq_ignore_ascii_case(b"REPLACE") => Ok(Refine::Replace),
            _ => Err(error!(Malformed, "refine is {name}, not \"ADD\" or \"REPLACE\"")),
        }
    }

    fn transform(&mut self) -> Result<DAffine3> {
        let mut matrix = [0.0; 16];
        self.json.finite_numbers(&mut matrix, "the transform")?;
        transform::from_matrix(&matrix).map_err(|fault| error!(Malformed, "the transform {fault}"))
    }

    /// Of several forms, a box is preferred to a region, and that to a sphere.
    fn volume(&mut self) -> Result<Volume> {
        let mut best: Option<Volume> = None;
        let mut extension = None;
        self.json.open_object()?;
        while let Some(key) = self.json.next_present_key()? {
            let kind = match &*key.keyword() {
                b"box" => VolumeKind::Box,
                b"region" => VolumeKind::Region,
                b"sphere" => VolumeKind::Sphere,
                b"extensions" => {
                    self.json.open_object()?;
                    while let Some(name) = self.json.next_present_key()? {
                        extension = Some(name);
                        self.skip()?;
                    }
                    continue;
                }
                _ => {
                    self.skip()?;
                    continue;
                }
            };
            let (name, length) = kind.schema();
            let mut volume = Volume { kind, numbers: [0.0; 12] };
            self.json.finite_numbers(&mut volume.numbers[..length], name)?;
            if best.is_none_or(|best| kind as u8 <= best.kind as u8) {
                best = Some(volume);
            }
        }
        match (best, extension) {
            (Some(volume), _) => volume.check().map(|()| volume),
            (None, Some(name)) => {
                Err(error!(Unsupported, "the bounding volume {name} is not supported"))
            }
            (None, None) => {
                Err(error!(Malformed, "a bounding volume has no box, region or sphere"))
            }
        }
    }

    fn contents(&mut self) -> Result<()> {
        self.json.open_array()?;
        while self.json.next_item()? {
            self.content()?;
        }
        Ok(())
    }

    fn content(&mut self) -> Result<()> {
        let index = self.document.contents.len() as u32;
        let start = self.document.uris.len();
        let (mut has_uri, mut volume) = (false, None);
        self.json.open_object()?;
        while let Some(key) = self.json.next_present_key()? {
            match &*key.keyword() {
                // Before 1.0 it was `url`.
                b"uri" | b"url" if !has_uri || key.is("uri") => {
                    self.document.uris.truncate(start);
                    self.uri()?;
                    has_uri = true;
                }
                b"boundingVolume" => volume = Some(self.volume()?),
                _ => self.skip()?,
            }
        }
        ensure!(has_uri, Malformed, "a content has no uri");
        if let Some(volume) = &volume {
            let extra = self.document.pack_extra(index, volume)?;
            self.document.content_volumes.push(extra)?;
        }
        let (first, count) = self.tile().contents.get_or_insert((index, 0));
        ensure!(
            *first + u32::from(*count) == index,
            Malformed,
            "the tile has both content and contents"
        );
        ensure!(*count < u16::MAX, Limit, "the tile has more than {} contents", u16::MAX);
        *count += 1;
        let content = Content { uri_end: self.document.uris.len() as u32, node: 0, record: NONE };
        self.document.contents.push(content)
    }

    /// Appends a string to the document's URIs, without its escapes.
    fn uri(&mut self) -> Result<()> {
        let uri = self.json.string()?;
        if str::from_utf8(uri.bytes()).is_err() {
            return Err(self.json.fault("a URI is not UTF-8"));
        }
        match uri.push_string(&mut self.document.uris)? {
            true => Ok(()),
            false => Err(self.json.fault("a URI has a backslash that starts no valid escape")),
        }
    }

    fn skip(&mut self) -> Result<()> {
        self.json.value().map(drop)
    }

    /// The extensions of 1.0 that became part of 1.1.
    fn tile_extensions(&mut self) -> Result<()> {
        self.json.open_object()?;
        while let Some(name) = self.json.next_present_key()? {
            match &*name.keyword() {
                b"3DTILES_implicit_tiling" => {
                    return Err(implicit_tiling("3DTILES_implicit_tiling"));
                }
                b"3DTILES_multiple_contents" => {
                    self.json.open_object()?;
                    while let Some(key) = self.json.next_present_key()? {
                        match &*key.keyword() {
                            b"content" | b"contents" => self.contents()?,
                            _ => self.skip()?,
                        }
                    }
                }
                _ => self.skip()?,
            }
        }
        Ok(())
    }

    /// Says which tile was being read.
    fn locate(&self, fault: Error) -> Error {
        if self.open.is_empty() {
            return fault;
        }
        let steps = self.open.windows(2).map(|pair| pair[1].first_sibling - pair[0].first_sibling);
        at_tile(fault, steps)
    }
}

/// Adds the path of a tile to a message, from the index of each child on the way down.
pub(super) fn at_tile(fault: Error, steps: impl ExactSizeIterator<Item = usize>) -> Error {
    let left_out = steps.len().saturating_sub(6);
    let mut path = String::from(if left_out > 0 { "root.." } else { "root" });
    for step in steps.skip(left_out) {
        let _ = write!(path, ".children[{step}]");
    }
    Error::new(fault.kind(), format_args!("{fault} (at {path})"))
}

fn required_extensions(json: &mut Scanner<'_>) -> Result<()> {
    json.open_array()?;
    while json.next_item()? {
        let name = json.string()?;
        ensure!(
            KNOWN_EXTENSIONS.iter().any(|known| name.is(known)),
            Unsupported,
            "the tileset requires the extension {name}, which is not supported"
        );
    }
    Ok(())
}

/// Looks for nothing but a required extension that is not supported.
fn unknown_extension(mut json: Scanner<'_>) -> Option<Error> {
    json.open_object().ok()?;
    while !json.next_present_key().ok()??.is("extensionsRequired") {
        json.value().ok()?;
    }
    required_extensions(&mut json).err()
}

fn implicit_tiling(key: &str) -> Error {
    error!(Unsupported, "implicit tiling ({key}) is not supported")
}

fn repeated(key: &str) -> Error {
    error!(Malformed, "the key \"{key}\" appears twice in one object")
}
