//! The numbers by which callers name tiles and contents.

use std::num::NonZeroU64;

/// Names a tile for as long as its tileset lives, unless that
/// [frees it](super::TilesetOptions::free_unused). The number is opaque, and never 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TileId(NonZeroU64);

/// Names one content of one tile, for as long as the tile has its id. The number is opaque, and
/// never 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ContentId(NonZeroU64);

/// A node or a content: its document, and its index there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Address {
    pub document: u32,
    pub index: u32,
}

/// An id is an address under a tag, so that one kind is never taken for the other. It stays below
/// 2^63 for languages that have only signed integers.
const TAG_SHIFT: u32 = 60;
const TILE: NonZeroU64 = NonZeroU64::new(1 << TAG_SHIFT).unwrap();
const CONTENT: NonZeroU64 = NonZeroU64::new(2 << TAG_SHIFT).unwrap();

pub(super) const MAX_DOCUMENTS: u32 = 1 << (TAG_SHIFT - 32);

impl Address {
    /// Another node or content of the same document.
    pub fn with(self, index: u32) -> Self {
        Self { index, ..self }
    }

    pub fn tile_id(self) -> TileId {
        TileId(TILE | self.bits())
    }

    pub fn content_id(self) -> ContentId {
        ContentId(CONTENT | self.bits())
    }

    fn bits(self) -> u64 {
        u64::from(self.document) << 32 | u64::from(self.index)
    }

    /// With the wrong tag, the document is one that no tileset has.
    fn of(id: NonZeroU64, tag: NonZeroU64) -> Self {
        Self { document: ((id.get() ^ tag.get()) >> 32) as u32, index: id.get() as u32 }
    }
}

impl TileId {
    /// The id as a number, to store or to pass through another language.
    pub fn to_bits(self) -> u64 {
        self.0.get()
    }

    /// The inverse of [`to_bits`](Self::to_bits). `None` for 0.
    pub fn from_bits(bits: u64) -> Option<Self> {
        NonZeroU64::new(bits).map(Self)
    }

    pub(super) fn address(self) -> Address {
        Address::of(self.0, TILE)
    }
}

impl ContentId {
    /// The id as a number, to store or to pass through another language.
    pub fn to_bits(self) -> u64 {
        self.0.get()
    }

    /// The inverse of [`to_bits`](Self::to_bits). `None` for 0.
    pub fn from_bits(bits: u64) -> Option<Self> {
        NonZeroU64::new(bits).map(Self)
    }

    pub(super) fn address(self) -> Address {
        Address::of(self.0, CONTENT)
    }
}
