//! Tells what a content is by its first bytes.

use crate::base::{Budget, Bytes, List, Result, ensure, error};
use crate::codec::gzip;
use crate::format::{cmpt, pnts, sniff};
use crate::json::without_byte_order_mark;

/// Enough of a gzip stream to know it by, even through another layer.
const HEAD: usize = 4096;

/// What a content has turned out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ContentKind {
    /// A point cloud tile.
    PointCloud = 1,
    /// A composite tile, which may hold point clouds.
    Composite = 2,
    /// An external tileset.
    Tileset = 3,
}

/// Looks inside gzip, but inflates only its start.
pub(super) fn identify(bytes: &[u8], budget: &Budget) -> Result<ContentKind> {
    let mut head = gzip::start(bytes, HEAD)?;
    if gzip::is_gzip(bytes) && (head.len() < 4 || gzip::is_gzip(&head)) {
        // This names what is wrong, if anything is.
        head = gzip::unwrap(Bytes::Borrowed(bytes), budget)?;
    }
    match without_byte_order_mark(&head).trim_ascii_start() {
        _ if pnts::is_point_cloud(&head) => Ok(ContentKind::PointCloud),
        _ if cmpt::is_composite(&head) => Ok(ContentKind::Composite),
        [b'{', ..] | [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => Ok(ContentKind::Tileset),
        [] if head.len() >= HEAD => Ok(ContentKind::Tileset),
        _ => {
            const NEITHER: &str = "not a point cloud or a tileset";
            let start = head[..head.len().min(16)].escape_ascii();
            Err(match sniff::describe(&head) {
                Some(name) if head.is_empty() => error!(Truncated, "{NEITHER}: this is {name}"),
                Some(name) => error!(Unsupported, "{NEITHER}: this is {name}"),
                None => error!(Malformed, "{NEITHER}: it starts with \"{start}\""),
            })
        }
    }
}

pub(super) fn expect_tileset(bytes: &[u8], budget: &Budget) -> Result<()> {
    let name = match identify(bytes, budget)? {
        ContentKind::Tileset => return Ok(()),
        ContentKind::PointCloud => "a point cloud tile",
        ContentKind::Composite => "a composite tile",
    };
    Err(error!(Unsupported, "not a tileset: this is {name}"))
}

/// The JSON of a tileset, inflated and in UTF-8.
pub(super) fn text<'a>(bytes: &'a [u8], budget: &Budget) -> Result<Bytes<'a>> {
    let text = gzip::unwrap(Bytes::Borrowed(bytes), budget)?;
    // Windows PowerShell saves text as UTF-16.
    match &*text {
        [0xff, 0xfe, units @ ..] => from_utf16(units, u16::from_le_bytes, budget).map(Bytes::from),
        [0xfe, 0xff, units @ ..] => from_utf16(units, u16::from_be_bytes, budget).map(Bytes::from),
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
