//! Tells what a content is by its first bytes.

use crate::base::{Budget, Bytes, List, Result, ensure, error};
use crate::codec::gzip;
use crate::format::{cmpt, gltf, pnts, sniff};
use crate::json::without_byte_order_mark;

/// Enough of a gzip stream to know it by, even through another layer.
const HEAD: usize = 4096;

/// What a content has turned out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ContentKind {
    /// A point cloud tile: a `.pnts`, or glTF that has points.
    PointCloud = 1,
    /// A composite tile, which may hold point clouds.
    Composite = 2,
    /// An external tileset, or a file of an implicit tree: what has joined the tree.
    Tileset = 3,
}

/// What a file's first bytes say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Pnts,
    Composite,
    Glb,
    /// A tileset, or glTF.
    Json,
}

/// Looks inside gzip, but inflates only its start. `None` if it takes all of [`text`] to tell, or to
/// name what is wrong.
pub(super) fn peek(bytes: &[u8]) -> Result<Option<Form>> {
    let head = gzip::start(bytes, HEAD)?;
    match without_byte_order_mark(&head).trim_ascii_start() {
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [] => Ok(None),
        _ if gzip::is_gzip(bytes) && (head.len() < 4 || gzip::is_gzip(&head)) => Ok(None),
        _ => identify(&head).map(Some),
    }
}

/// The form of bytes that have been inflated.
pub(super) fn identify(bytes: &[u8]) -> Result<Form> {
    match without_byte_order_mark(bytes).trim_ascii_start() {
        _ if pnts::is_point_cloud(bytes) => Ok(Form::Pnts),
        _ if cmpt::is_composite(bytes) => Ok(Form::Composite),
        _ if bytes.starts_with(gltf::MAGIC) => Ok(Form::Glb),
        [b'{', ..] => Ok(Form::Json),
        _ => Err(sniff::something_else(bytes, "point cloud or a tileset")),
    }
}

/// A file inflated and, if it is text in UTF-16, converted to UTF-8 with its byte-order mark.
pub(super) fn text<'a>(bytes: &'a [u8], budget: &Budget) -> Result<Bytes<'a>> {
    let text = gzip::unwrap(Bytes::Borrowed(bytes), budget)?;
    // Windows PowerShell saves text as UTF-16.
    match &*text {
        units @ [0xff, 0xfe, ..] => from_utf16(units, u16::from_le_bytes, budget).map(Bytes::from),
        units @ [0xfe, 0xff, ..] => from_utf16(units, u16::from_be_bytes, budget).map(Bytes::from),
        _ => Ok(text),
    }
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16, budget: &Budget) -> Result<List<u8>> {
    let (units, rest) = bytes.as_chunks();
    ensure!(rest.is_empty(), Truncated, "the UTF-16 text ends in the middle of a character");
    let mut text = List::with_capacity(units.len() as u64, budget, "the tileset's text")?;
    for character in char::decode_utf16(units.iter().copied().map(unit)) {
        let character = character.map_err(|_| error!(Malformed, "the text is not valid UTF-16"))?;
        text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes())?;
    }
    Ok(text)
}
