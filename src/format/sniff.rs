//! Names the things that end up in a `.pnts` file by mistake.

use std::fmt;

use crate::base::{Error, error};
use crate::json::without_byte_order_mark;

const MAGICS: &[(&[u8], &str)] = &[
    (b"b3dm", "a b3dm tile (Batched 3D Model)"),
    (b"i3dm", "an i3dm tile (Instanced 3D Model)"),
    (b"vctr", "a vctr tile (vector data)"),
    (b"geom", "a geom tile (geometry data)"),
    (b"subt", "a subtree of an implicit tileset"),
    (b"LASF", "a LAS or LAZ file, which has to be converted to 3D Tiles first"),
    (b"DRACO", "a bare Draco stream (.drc)"),
    (b"ply\n", "a PLY file"),
    (b"ply\r", "a PLY file"),
    (b"ASTM-E57", "an E57 file"),
    (b"PK\x03\x04", "a ZIP archive (perhaps .3tz), which has to be unpacked first"),
    (b"\x28\xb5\x2f\xfd", "Zstandard data, which has to be decompressed first"),
    (b"\x89PNG", "a PNG image"),
    (b"\xff\xd8\xff", "a JPEG image"),
    (b"version https://git-lfs", "a Git LFS pointer; run `git lfs pull` to get the file"),
];

/// What the magic at the start of `bytes` stands for.
fn by_magic(bytes: &[u8]) -> Option<&'static str> {
    MAGICS.iter().find(|(magic, _)| bytes.starts_with(magic)).map(|&(_, name)| name)
}

/// The error for a file that starts with another format's magic.
pub(super) fn known_other_format(start: &[u8]) -> Option<Error> {
    by_magic(start).map(|_| not_a_point_cloud(start))
}

/// What `bytes` are, if they are something known that is neither a point cloud nor a composite.
pub(crate) fn describe(bytes: &[u8]) -> Option<&'static str> {
    if let Some(name) = by_magic(bytes) {
        return Some(name);
    }
    let text = without_byte_order_mark(bytes).trim_ascii_start();
    let start = &text[..text.len().min(1024)];
    let has = |word: &[u8]| start.windows(word.len()).any(|found| found.eq_ignore_ascii_case(word));
    match start.first() {
        _ if bytes.is_empty() => Some("an empty file"),
        Some(b'<') if [&b"html"[..], b"<head", b"<body", b"<h1"].into_iter().any(has) => {
            Some("an HTML page, probably a server's error reply")
        }
        Some(b'<') => Some("an XML document, probably a server's error reply"),
        Some(b'{' | b'[') => Some("JSON, perhaps a tileset or a server's error reply"),
        _ => None,
    }
}

/// The error for bytes that are not a `what`, with what they are instead.
pub(crate) fn something_else(bytes: &[u8], what: &str) -> Error {
    match describe(bytes) {
        Some(name) if bytes.is_empty() => error!(Truncated, "not a {what}: this is {name}"),
        Some(name) => error!(Unsupported, "not a {what}: this is {name}"),
        None if is_cut_magic(bytes) => {
            error!(
                Truncated,
                "the file is cut short: it has {} bytes, less than a header",
                bytes.len()
            )
        }
        None => error!(Malformed, "not a {what}: it starts with \"{}\"", start_of(bytes)),
    }
}

fn is_cut_magic(bytes: &[u8]) -> bool {
    let magics = [&b"pnts"[..], b"cmpt", b"glTF", b"subt", b"\x1f\x8b"];
    magics.iter().any(|magic| magic.starts_with(bytes))
}

fn start_of(bytes: &[u8]) -> impl fmt::Display {
    bytes[..bytes.len().min(16)].escape_ascii()
}

/// The error for bytes that do not start with a point cloud's magic.
pub(crate) fn not_a_point_cloud(bytes: &[u8]) -> Error {
    let start = start_of(bytes);
    match describe(bytes) {
        Some(_) => something_else(bytes, "point cloud tile"),
        None if is_cut_magic(bytes) => something_else(bytes, "point cloud tile"),
        None => error!(
            Malformed,
            "not a point cloud tile: it starts with \"{start}\", not the magic \"pnts\" or \"glTF\""
        ),
    }
}
