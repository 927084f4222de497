//! The library's one reader of JSON. Writing is `serde_json`'s.
//!
//! A [`Scanner`] pulls text apart a token at a time and checks it. A [`Json`] is a value that it has
//! passed over, in which members can be looked up later. Neither builds a tree or allocates.
//!
//! `serde_json` cannot do this job. It refuses what real writers produce, such as `NaN` and `.5`,
//! its visitors stop at 63 levels of tiles, and it takes longer to skip a column than this takes to
//! read one.

mod number;
mod quirks;
mod scanner;
mod string;
#[cfg(test)]
mod tests;
mod value;
mod write;

pub(crate) use number::Number;
pub(crate) use quirks::Quirks;
pub(crate) use scanner::Scanner;
pub(crate) use string::repair;
pub(crate) use value::Json;
pub(crate) use write::{Out, append, serialize};

/// How many arrays and objects a value may nest.
pub(crate) const MAX_DEPTH: u32 = 128;

pub(crate) const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

pub(crate) fn without_byte_order_mark(text: &[u8]) -> &[u8] {
    text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text)
}

/// The first eight bytes, with zeros past the end. Where a token ends is hard to predict, so it
/// pays to find that in a word without a branch.
#[inline(always)]
fn first_word(text: &[u8]) -> u64 {
    #[cold]
    fn padded(text: &[u8]) -> u64 {
        text.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte))
    }
    text.first_chunk().map_or_else(|| padded(text), |bytes| u64::from_le_bytes(*bytes))
}

const fn each_byte(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}
