//! The tiles of one tileset JSON file or one subtree, packed into less memory than their JSON.
//!
//! Most numbers of a box are zero, and most of a transform those of the identity. Only the others
//! are kept, with a mask that says which they are.

mod build;
mod prune;

use std::ops::Range;

use glam::DAffine3;

use super::implicit::Tiling;
use super::volume::{Volume, VolumeKind};
use crate::base::{Budget, List};

/// An index that stands for nothing.
pub(super) const NONE: u32 = u32::MAX;

const IDENTITY: [f64; 12] = [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0];
pub(super) const WHAT: &str = "the tileset's tree";

/// What becomes of a tile when its children are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Refine {
    /// It is drawn with them.
    Add = 1,
    /// They are drawn in its place.
    Replace = 2,
}

/// A volume's kind above a bit for each of its numbers that is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct VolumeMask(u16);

impl VolumeMask {
    /// No kind, and room for every number of a volume that is still to be inherited.
    const ROOM: Self = Self(0xfff);
}

/// A volume that few tiles have, and so is kept apart.
#[derive(Clone, Copy, Debug)]
pub(super) struct ExtraVolume {
    /// A content's index, or a tile's `numbers`. It rises along each list.
    pub key: u32,
    numbers: u32,
    mask: VolumeMask,
}

/// How far a node has come while its file is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Standing {
    Read,
    /// Its place is in doubt.
    Dropped,
    /// The root leads to it, and it has inherited what it lacked.
    Placed,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    /// Where its geometric error, volume and transform start in [`Document::numbers`].
    pub numbers: u32,
    pub parent: u32,
    pub first_child: u32,
    pub child_count: u32,
    pub first_content: u32,
    pub content_count: u16,
    pub volume: VolumeMask,
    pub transform: u16,
    /// `None` only until it has been inherited.
    pub refine: Option<Refine>,
    pub standing: Standing,
}

impl Node {
    /// Whether it is an implicit tile whose children are still to be made.
    pub fn is_bud(&self) -> bool {
        self.first_child == NONE
    }

    pub fn is_leaf(&self) -> bool {
        self.child_count == 0 && !self.is_bud()
    }

    pub fn lacks_volume(&self) -> bool {
        self.volume == VolumeMask::ROOM
    }

    pub fn children(&self) -> Range<u32> {
        self.first_child..self.first_child + self.child_count
    }

    pub fn contents(&self) -> Range<u32> {
        self.first_content..self.first_content + u32::from(self.content_count)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Content {
    /// Where its URI ends in [`Document::uris`], and the next one starts.
    pub uri_end: u32,
    pub node: u32,
    /// Its entry in the ledger, once it has one.
    pub record: u32,
}

#[derive(Debug)]
pub(super) struct Document {
    pub root: u32,
    /// Siblings lie side by side.
    pub nodes: List<Node>,
    pub contents: List<Content>,
    pub numbers: List<f64>,
    pub uris: List<u8>,
    pub content_volumes: List<ExtraVolume>,
    pub request_volumes: List<ExtraVolume>,
    /// In the order of their keys.
    pub tilings: List<Tiling>,
}

impl Document {
    pub fn new(budget: &Budget) -> Self {
        Self {
            root: 0,
            nodes: List::new(budget, WHAT),
            contents: List::new(budget, WHAT),
            numbers: List::new(budget, WHAT),
            uris: List::new(budget, "the tileset's URIs"),
            content_volumes: List::new(budget, WHAT),
            request_volumes: List::new(budget, WHAT),
            tilings: List::new(budget, WHAT),
        }
    }

    pub fn node(&self, index: u32) -> &Node {
        &self.nodes[index as usize]
    }

    pub fn geometric_error(&self, node: &Node) -> f64 {
        self.numbers[node.numbers as usize]
    }

    pub fn volume(&self, node: &Node) -> Volume {
        self.unpack_volume(node.numbers + 1, node.volume)
    }

    /// `None` for the identity.
    pub fn transform(&self, node: &Node) -> Option<DAffine3> {
        (node.transform != 0).then(|| {
            let start = node.numbers + 1 + (node.volume.0 & 0xfff).count_ones();
            DAffine3::from_cols_array(&self.unpack(start, node.transform, IDENTITY))
        })
    }

    pub fn request_volume(&self, node: &Node) -> Option<Volume> {
        self.extra_volume(&self.request_volumes, node.numbers)
    }

    /// If the node is an implicit root.
    pub fn tiling(&self, node: &Node) -> Option<&Tiling> {
        self.tiling_index(node).map(|index| &self.tilings[index])
    }

    pub fn tiling_index(&self, node: &Node) -> Option<usize> {
        self.tilings.binary_search_by_key(&node.numbers, |tiling| tiling.key).ok()
    }

    pub fn content_volume(&self, content: u32) -> Option<Volume> {
        self.extra_volume(&self.content_volumes, content)
    }

    /// A content's URI as the file has it.
    pub fn uri(&self, content: u32) -> &str {
        // The parser has checked it.
        str::from_utf8(&self.uris[self.uri_range(content)]).unwrap_or_default()
    }

    #[inline]
    pub fn uri_range(&self, content: u32) -> Range<usize> {
        let end = |content: u32| self.contents[content as usize].uri_end as usize;
        content.checked_sub(1).map_or(0, end)..end(content)
    }

    fn extra_volume(&self, list: &[ExtraVolume], key: u32) -> Option<Volume> {
        let extra = list[list.binary_search_by_key(&key, |extra| extra.key).ok()?];
        Some(self.unpack_volume(extra.numbers, extra.mask))
    }

    fn unpack_volume(&self, start: u32, VolumeMask(mask): VolumeMask) -> Volume {
        let kind = match mask >> 12 {
            1 => VolumeKind::Box,
            2 => VolumeKind::Region,
            _ => VolumeKind::Sphere,
        };
        Volume { kind, numbers: self.unpack(start, mask & 0xfff, [0.0; 12]) }
    }

    fn unpack(&self, start: u32, mut mask: u16, mut numbers: [f64; 12]) -> [f64; 12] {
        for &number in &self.numbers[start as usize..][..mask.count_ones() as usize] {
            numbers[mask.trailing_zeros() as usize] = number;
            mask &= mask - 1;
        }
        numbers
    }
}
