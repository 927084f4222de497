//! The escapes of JSON strings, and text that holds what is no character.

use super::Out;
use crate::base::{Budget, Buffer, List, Result, Warnings, ensure, warning};

/// What a backslash starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Escape {
    Character(char),
    LoneSurrogate,
    Unknown,
}

impl Escape {
    /// The escape at the start of `text`, and its length.
    pub fn parse(text: &[u8]) -> (Self, usize) {
        if let Some(first) = code_unit(text) {
            let units = [Some(first), code_unit(&text[6..])];
            return match char::decode_utf16(units.into_iter().flatten()).next() {
                Some(Ok(character)) => (Self::Character(character), 6 * character.len_utf16()),
                _ => (Self::LoneSurrogate, 6),
            };
        }
        let character = match text.get(1) {
            Some(b'b') => '\u{8}',
            Some(b'f') => '\u{c}',
            Some(b'n') => '\n',
            Some(b'r') => '\r',
            Some(b't') => '\t',
            Some(&itself @ (b'"' | b'\\' | b'/')) => itself.into(),
            _ => return (Self::Unknown, 1),
        };
        (Self::Character(character), 2)
    }
}

fn code_unit(text: &[u8]) -> Option<u16> {
    let digits = text.strip_prefix(br"\u")?.get(..4)?;
    digits
        .iter()
        .try_fold(0, |unit, &digit| Some(unit << 4 | char::from(digit).to_digit(16)? as u16))
}

/// Writes the text between a string's quotes without its escapes, and tells whether each stood for
/// a character. A lone surrogate is written as U+FFFD, and an unknown escape as it is.
pub(super) fn unescape(mut text: &[u8], out: Out<'_>) -> bool {
    let mut sound = true;
    while let Some(at) = memchr::memchr(b'\\', text) {
        let (escape, length) = Escape::parse(&text[at..]);
        let character = match escape {
            Escape::Character(character) => character,
            Escape::LoneSurrogate => char::REPLACEMENT_CHARACTER,
            Escape::Unknown => '\\',
        };
        sound &= matches!(escape, Escape::Character(_));
        out(&text[..at]);
        out(character.encode_utf8(&mut [0; 4]).as_bytes());
        text = &text[at + length..];
    }
    out(text);
    sound
}

/// Where the first escape of half a surrogate pair is.
fn find_lone_surrogate(text: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        at += memchr::memchr(b'\\', &text[at..])?;
        match Escape::parse(&text[at..]) {
            (Escape::LoneSurrogate, _) => return Some(at),
            (_, length) => at += length,
        }
    }
}

/// A copy of JSON text with U+FFFD for whatever is no character, if there is any such thing.
pub(crate) fn repair(
    text: &[u8],
    what: &str,
    budget: &Budget,
    warnings: &mut Warnings,
) -> Result<Option<Buffer>> {
    let is_utf8 = text.is_ascii() || str::from_utf8(text).is_ok();
    let has_surrogate = find_lone_surrogate(text).is_some();
    if is_utf8 && !has_surrogate {
        return Ok(None);
    }
    let repaired = repaired(text, budget)?;
    ensure!(
        u32::try_from(repaired.len()).is_ok(),
        Limit,
        "{what}, once repaired, is past the fixed limit of 4 GiB"
    );
    if !is_utf8 {
        warning!(warnings, JsonSyntax, "{what} is not UTF-8; the bad bytes read as U+FFFD");
    }
    if has_surrogate {
        warning!(
            warnings,
            JsonSyntax,
            "{what} escapes a lone surrogate, which UTF-8 cannot hold; it reads as U+FFFD"
        );
    }
    Ok(Some(repaired))
}

fn repaired(text: &[u8], budget: &Budget) -> Result<Buffer> {
    let pieces = || {
        text.utf8_chunks().flat_map(|chunk| {
            [chunk.valid(), if chunk.invalid().is_empty() { "" } else { "\u{fffd}" }]
        })
    };
    let length = pieces().map(|piece| piece.len() as u64).sum();
    let mut repaired = List::with_capacity(length, budget, "repairing JSON")?;
    pieces().try_for_each(|piece| repaired.extend_from_slice(piece.as_bytes()))?;
    let mut rest = &mut *repaired;
    while let Some(at) = find_lone_surrogate(rest) {
        rest[at..at + 6].copy_from_slice(br"\ufffd");
        rest = &mut rest[at + 6..];
    }
    Ok(repaired.into())
}
