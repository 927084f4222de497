//! Reads a tileset JSON file into a [`Document`].
//!
//! Text that is not JSON is an error. A value that breaks the schema is noted, and costs only what
//! it makes uncertain.

mod contents;
mod header;
mod implicit;
pub(super) mod schema;
pub(super) mod shapes;
mod tiles;
mod values;

use self::header::Header;
use self::tiles::OpenTile;
use super::document::{Document, NONE, Node, WHAT};
use super::implicit::Schema;
use super::inherit::{Heritage, inherit};
use super::notes::{Fault, Notes};
use super::up_axis::UpAxis;
use super::volume::Volume;
use crate::base::{Budget, List, Result, ensure, error};
use crate::json::{Json, Scanner, without_byte_order_mark};

/// A file that has been read.
pub(super) struct Parsed {
    pub document: Document,
    pub schema: Schema,
    pub up_axis: Option<UpAxis>,
    /// `asset.tilesetVersion`, as a query.
    pub version: Option<String>,
    pub notes: Notes,
}

/// `heritage` and `volume` are those of the tile that refers to the file.
pub(super) fn parse(
    text: &[u8],
    heritage: Heritage,
    volume: &Volume,
    budget: &Budget,
) -> Result<Parsed> {
    ensure!(text.len() < NONE as usize, Limit, "tileset JSON must be smaller than 4 GiB");
    let json = Scanner::new(without_byte_order_mark(text)).with_loose_strings();
    let mut parser = Parser {
        json,
        notes: Notes::new(budget),
        document: Document::new(budget),
        open: List::new(budget, WHAT),
        siblings: List::new(budget, WHAT),
    };
    let header = parser.tileset().map_err(|fault| {
        // The extension is the likely cause of any fault, but may be listed after it.
        header::unknown_extension(json).unwrap_or_else(|| parser.notes.locate(fault))
    })?;
    let Parser { json, mut notes, mut document, open, siblings } = parser;
    drop((open, siblings));
    notes.add_quirks("the tileset JSON", text, json.quirks());
    header.check(&mut notes, budget)?;
    let heritage = header.bequeath(heritage, &document, &mut notes);
    inherit(&mut document, heritage, volume, &mut notes, budget)
        .map_err(|fault| notes.locate(fault))?;
    document.shrink();
    // Only subtrees have metadata that is read.
    let schema = if document.tilings.is_empty() {
        Schema::Absent
    } else {
        header.schema(&mut notes, budget)?
    };
    let (up_axis, version) = (header.up_axis(&mut notes), header.version_query());
    Ok(Parsed { document, schema, up_axis, version, notes })
}

struct Parser<'a> {
    json: Scanner<'a>,
    notes: Notes,
    document: Document,
    /// The tile being read, after its ancestors.
    open: List<OpenTile<'a>>,
    /// Finished tiles that wait for their last sibling, so that they can be stored together.
    siblings: List<Node>,
}

impl<'a> Parser<'a> {
    fn tileset(&mut self) -> Result<Header<'a>> {
        let mut header = Header::default();
        self.json.open_object()?;
        while let Some(key) = self.json.next_key()? {
            if !key.is("root") || self.json.peek() == b'n' {
                header.take(key, self.json.value()?, &mut self.notes)?;
            } else if self.document.nodes.is_empty() {
                self.tiles()?;
            } else {
                return Err(error!(Malformed, "the key \"root\" appears twice in one object"));
            }
        }
        self.json.finish()?;
        ensure!(
            !self.document.nodes.is_empty(),
            Unsupported,
            "not a tileset: this JSON has no \"root\" tile (it may be a server's error reply)"
        );
        Ok(header)
    }

    fn skip(&mut self) -> Result<()> {
        self.json.value().map(drop)
    }

    /// Passes over a value that cannot be used.
    #[cold]
    fn reject(&mut self, fault: Fault) -> Result<()> {
        self.notes.add(fault);
        self.skip()
    }
}

/// Appends a URI without its escapes, or else nothing, and says what is wrong with it.
#[inline(always)]
pub(super) fn push_uri(uri: Json<'_>, uris: &mut List<u8>) -> Result<Result<(), &'static str>> {
    let is_plain = |text: &[u8]| {
        text.iter().fold(true, |all, &byte| all & (byte > b' ' && byte < 0x80 && byte != b'\\'))
    };
    match uri.bytes() {
        [b'"', text @ .., _] if !text.is_empty() && is_plain(text) => {
            uris.extend_from_slice(text).map(Ok)
        }
        _ => push_any_uri(uri, uris),
    }
}

fn push_any_uri(uri: Json<'_>, uris: &mut List<u8>) -> Result<Result<(), &'static str>> {
    let start = uris.len();
    let problem = if !uri.is_string() {
        "is not a string"
    } else if str::from_utf8(uri.bytes()).is_err() {
        "is not UTF-8"
    } else if !uri.push_string(uris)? {
        "has a backslash that starts no valid escape"
    } else if uris[start..].trim_ascii().is_empty() {
        "is empty"
    } else {
        return Ok(Ok(()));
    };
    uris.truncate(start);
    Ok(Err(problem))
}
