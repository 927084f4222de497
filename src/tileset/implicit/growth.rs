//! Makes a subtree's tiles, a tile's children at a time, as nodes of a document.

use super::coordinates::{Coordinates, MAX_LEVELS};
use super::subtree::Subtree;
use super::tiling::Tiling;
use crate::base::{Budget, List, Result, WarningCode, ensure};
use crate::tileset::document::{Document, NONE, Node, Refine, WHAT};
use crate::tileset::id::Address;
use crate::tileset::notes::{Fault, Notes};
use crate::tileset::volume::Volume;

/// What all the tiles of an implicit tree are computed from.
pub(in crate::tileset) struct ImplicitRoot<'a> {
    pub tiling: &'a Tiling,
    pub volume: Volume,
    pub geometric_error: f64,
    pub refine: Option<Refine>,
}

/// A subtree, and which of its tiles exist so far.
#[derive(Debug)]
pub(in crate::tileset) struct Growth {
    /// The implicit root.
    pub home: Address,
    root: Coordinates,
    subtree: Subtree,
    /// One for each node of the document.
    tiles: List<Coordinates>,
    /// No node before this one is a bud.
    frontier: u32,
}

impl Growth {
    pub(super) fn new(home: Address, root: Coordinates, subtree: Subtree, budget: &Budget) -> Self {
        Self { home, root, subtree, tiles: List::new(budget, WHAT), frontier: 0 }
    }

    /// Notes tiles below the levels that are read, and tells whether any lie below those declared.
    pub fn check_levels(&self, notes: &mut Notes) -> bool {
        let deepest = self.root.level + self.subtree.height();
        if deepest >= MAX_LEVELS {
            let problem = "is deeper than the fixed limit of 32 levels";
            let fault = Fault::new(WarningCode::TileDropped, "the implicit tree", problem);
            notes.add(fault.so("the tiles below are dropped"));
        }
        self.subtree.layout.available_levels.is_some_and(|levels| deepest >= levels)
    }

    pub fn level(&self, node: u32) -> u32 {
        self.tiles[node as usize].level
    }

    /// The root of the child subtree that a node links to, if it is such a node.
    pub fn link(&self, node: u32) -> Option<Coordinates> {
        Some(self.tiles[node as usize]).filter(|&tile| self.is_link(tile))
    }

    fn is_link(&self, tile: Coordinates) -> bool {
        tile.level == self.root.level + self.subtree.layout.subtree_levels
    }

    /// The first node whose children are still to be made.
    pub fn next_bud(&mut self, document: &Document) -> Option<u32> {
        while !document.nodes.get(self.frontier as usize)?.is_bud() {
            self.frontier += 1;
        }
        Some(self.frontier)
    }

    /// Makes the subtree's root, in an empty document.
    pub fn plant(&mut self, document: &mut Document, root: &ImplicitRoot<'_>) -> Result<()> {
        self.add_tile(document, root, self.root, 0, NONE)
    }

    /// Gives a bud all its children, or fails and changes nothing.
    pub fn expand(
        &mut self,
        document: &mut Document,
        root: &ImplicitRoot<'_>,
        bud: u32,
    ) -> Result<()> {
        let (tile, scheme) = (self.tiles[bud as usize], self.subtree.layout.scheme);
        let (mark, first) = (document.mark(), document.nodes.len());
        for (morton, index) in (0..).zip(scheme.children(tile.index(self.root.level, scheme))) {
            if self.subtree.has(index) {
                self.add_tile(document, root, tile.child(morton), index, bud).inspect_err(
                    |_| {
                        document.roll_back(mark);
                        self.tiles.truncate(first);
                    },
                )?;
            }
        }
        let count = document.nodes.len() - first;
        let node = &mut document.nodes[bud as usize];
        (node.first_child, node.child_count) = (first as u32, count as u32);
        Ok(())
    }

    fn add_tile(
        &mut self,
        document: &mut Document,
        root: &ImplicitRoot<'_>,
        tile: Coordinates,
        index: u128,
        parent: u32,
    ) -> Result<()> {
        let (tiling, subtree) = (root.tiling, &self.subtree);
        let first_content = document.contents.len() as u32;
        let mut geometric_error = root.geometric_error * tile.size();
        let mut volume = match tiling.is_divisible {
            true => tile.divide(&root.volume, subtree.layout.scheme),
            false => root.volume,
        };
        let mut is_bud = false;
        if self.is_link(tile) {
            tiling.fill(&tiling.subtrees, tile, &mut document.uris)?;
            document.add_content(None)?;
        } else {
            for (layer, template) in subtree.contents.iter().zip(tiling.contents.iter()) {
                if layer.availability.has(index) && !template.is_empty() {
                    tiling.fill(template, tile, &mut document.uris)?;
                    let tight = layer.overrides.volume(layer.availability.rank(index), None);
                    document.add_content(tight.as_ref())?;
                }
            }
            // Only a faulty subtree's root is not available, and so has no row.
            if subtree.has(index) {
                let (overrides, row) =
                    (&subtree.tiles.overrides, subtree.tiles.availability.rank(index));
                volume = overrides.volume(row, Some(volume)).unwrap_or(volume);
                geometric_error = overrides.geometric_error(row).unwrap_or(geometric_error);
            }
            is_bud = tile.level + 1 < MAX_LEVELS && subtree.has_children(index);
        }
        let node = Node {
            parent,
            first_child: if is_bud { NONE } else { 0 },
            first_content,
            content_count: (document.contents.len() - first_content as usize) as u16,
            refine: root.refine,
            ..document.pack_node(geometric_error, Some(&volume), None)?
        };
        ensure!(
            document.uris.len().max(document.numbers.len()) < NONE as usize,
            Limit,
            "a subtree's tiles take more than the fixed limit of 4 GiB"
        );
        self.tiles.push(tile)?;
        document.add_node(node)
    }
}
