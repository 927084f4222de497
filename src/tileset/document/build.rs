//! Adds tiles and contents to a document.

use glam::DAffine3;

use super::{Content, Document, ExtraVolume, IDENTITY, NONE, Node, Standing, VolumeMask};
use crate::base::Result;
use crate::tileset::inherit::Heritage;
use crate::tileset::volume::Volume;

/// The lengths of the lists that a subtree's tiles add to.
#[derive(Clone, Copy)]
pub(in crate::tileset) struct Mark([usize; 5]);

impl Document {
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
