//! One tileset JSON file, packed so that it takes less memory than its text.
//!
//! Most numbers of a box are zero, and most of a transform those of the identity. Only the others
//! are kept, with a mask that says which they are.

use std::ops::Range;

use glam::DAffine3;

use super::implicit::Tiling;
use super::inherit::Heritage;
use super::volume::{Volume, VolumeKind};
use crate::base::{Budget, List, Result};

/// An index that stands for nothing.
pub(super) const NONE: u32 = u32::MAX;

const IDENTITY: [f64; 12] = [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0];
pub(super) const WHAT: &str = "the tileset's tiles";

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

/// The lengths of the lists that a subtree's tiles add to.
#[derive(Clone, Copy)]
pub(super) struct Mark([usize; 5]);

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

    /// Keeps a tile's numbers, and makes a node that has no relatives yet.
    pub fn pack_node(
        &mut self,
        geometric_error: f64,
        volume: Option<&Volume>,
        transform: Option<&DAffine3>,
    ) -> Result<Node> {
        let numbers = self.numbers.len() as u32;
        self.numbers.push(geometric_error)?;
        Ok(Node {
            numbers,
            volume: match volume {
                Some(volume) => self.pack_volume(volume)?,
                None => self.numbers.extend_from_slice(&[0.0; 12]).map(|()| VolumeMask::ROOM)?,
            },
            transform: transform
                .map_or(Ok(0), |matrix| self.pack(&matrix.to_cols_array(), &IDENTITY))?,
            parent: NONE,
            first_child: 0,
            child_count: 0,
            first_content: 0,
            content_count: 0,
            refine: None,
            standing: Standing::Read,
        })
    }

    /// Gives a volume to a node that lacks one.
    pub fn fill_volume(&mut self, index: u32, volume: &Volume) {
        let node = &mut self.nodes[index as usize];
        node.volume.0 |= (volume.kind as u16) << 12;
        self.numbers[node.numbers as usize + 1..][..12].copy_from_slice(&volume.numbers);
    }

    /// Adds a content that no tile has yet. Its URI is what `uris` has gained since the last one.
    #[inline]
    pub fn add_content(&mut self, volume: Option<&Volume>) -> Result<()> {
        if let Some(volume) = volume {
            let extra = self.pack_extra(self.contents.len() as u32, volume)?;
            self.content_volumes.push(extra)?;
        }
        self.contents.push(Content { uri_end: self.uris.len() as u32, node: NONE, record: NONE })
    }

    pub fn copy_content(&mut self, content: u32) -> Result<()> {
        self.uri_range(content).try_for_each(|at| self.uris.push(self.uris[at]))?;
        self.add_content(self.content_volume(content).as_ref())
    }

    pub fn pack_extra(&mut self, key: u32, volume: &Volume) -> Result<ExtraVolume> {
        Ok(ExtraVolume { key, numbers: self.numbers.len() as u32, mask: self.pack_volume(volume)? })
    }

    fn pack_volume(&mut self, volume: &Volume) -> Result<VolumeMask> {
        Ok(VolumeMask((volume.kind as u16) << 12 | self.pack(&volume.numbers, &[0.0; 12])?))
    }

    fn pack(&mut self, numbers: &[f64; 12], usual: &[f64; 12]) -> Result<u16> {
        let mut mask = 0;
        for (bit, (number, usual)) in numbers.iter().zip(usual).enumerate() {
            if number != usual {
                self.numbers.push(*number)?;
                mask |= 1 << bit;
            }
        }
        Ok(mask)
    }

    /// Adds a node for good, and points its children and contents back at it.
    pub fn add_node(&mut self, node: Node) -> Result<()> {
        let index = self.nodes.len() as u32;
        node.children().for_each(|child| self.nodes[child as usize].parent = index);
        node.contents().for_each(|content| self.contents[content as usize].node = index);
        self.nodes.push(node)
    }

    /// Makes an empty document one tile, like the tile above it, whose one content is at `uri`.
    pub fn add_link(&mut self, uri: &[u8], volume: &Volume, heritage: &Heritage) -> Result<()> {
        self.uris.extend_from_slice(uri)?;
        self.add_content(None)?;
        let node = self.pack_node(heritage.geometric_error, Some(volume), None)?;
        self.add_node(Node { content_count: 1, refine: heritage.refine, ..node })
    }

    pub fn mark(&self) -> Mark {
        let Self { nodes, contents, numbers, uris, content_volumes, .. } = self;
        Mark([nodes.len(), contents.len(), numbers.len(), uris.len(), content_volumes.len()])
    }

    pub fn roll_back(&mut self, Mark([nodes, contents, numbers, uris, content_volumes]): Mark) {
        self.nodes.truncate(nodes);
        self.contents.truncate(contents);
        self.numbers.truncate(numbers);
        self.uris.truncate(uris);
        self.content_volumes.truncate(content_volumes);
    }

    /// Frees the room left over from growing.
    pub fn shrink(&mut self) {
        self.nodes.shrink_to_fit();
        self.contents.shrink_to_fit();
        self.numbers.shrink_to_fit();
        self.uris.shrink_to_fit();
        self.content_volumes.shrink_to_fit();
        self.request_volumes.shrink_to_fit();
    }
}
