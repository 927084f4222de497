//! Grows the implicit parts of a tree, as far as walks and cameras reach and the limits allow.

use super::document::Document;
use super::id::Address;
use super::implicit::{Assembly, Coordinates, Growth, ImplicitRoot, Schema};
use super::tree::{Branch, Source, Tree};
use crate::base::{ErrorKind, Result, error};

/// Who wants a tile's children.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Visitor {
    /// It may want them all.
    Walk,
    Camera,
}

impl Tree {
    /// The subtree that a content belongs to, if it is one of a subtree's files.
    pub fn assembly(&self, content: Address) -> Option<Assembly> {
        let tile = self.owner(content);
        let (home, root) = match &self.branch(tile).source {
            Source::Tileset(_) => (tile, Coordinates::default()),
            Source::Subtree(growth) => (growth.home, growth.link(tile.index)?),
            Source::Waiting(assembly) => return Some(assembly.clone()),
        };
        Some(Assembly::new(home, self.document(home).tiling(self.node(home))?, root))
    }

    /// Whether a tile or a content is one of a subtree's.
    pub fn is_implicit(&self, address: Address) -> bool {
        matches!(self.branch(address).source, Source::Subtree(_))
    }

    /// Notes that a content is ready for the first time.
    pub fn first_load(&mut self, content: Address) {
        if self.is_implicit(content) && self.is_wanted(content) && self.external(content).is_none()
        {
            self.allowance.earn_by_load();
        }
    }

    /// Notes that a content cannot be had. A walk of an implicit tree does not go on so for ever.
    pub fn miss(&mut self, content: Address) {
        if self.is_implicit(content) && !self.is_wanted(content) {
            self.allowance.spend_on_miss();
        }
    }

    /// That of the tileset that holds an implicit root.
    pub fn schema(&self, home: Address) -> Schema {
        match &self.branch(home).source {
            Source::Tileset(schema) => schema.clone(),
            _ => Schema::Absent,
        }
    }

    /// True once for each implicit root, so that thousands of its subtrees make one warning.
    pub fn is_first_to_exceed_levels(&mut self, home: Address) -> bool {
        let document = &mut self.branches[home.document].document;
        let index = document.tiling_index(document.node(home.index));
        index.is_some_and(|at| !std::mem::replace(&mut document.tilings[at].exceeds_levels, true))
    }

    /// Makes the root of a subtree that is about to join the tree.
    pub fn plant(&self, growth: &mut Growth, document: &mut Document) -> Result<()> {
        let root = implicit_root(self.branch(growth.home), growth.home)?;
        growth.plant(document, &root)
    }

    /// Makes a tile's children, if they are still to be made. False, with a warning, if a limit
    /// forbids it.
    #[inline]
    pub fn expand(&mut self, tile: Address, visitor: Visitor) -> Result<bool> {
        if self.node(tile).is_bud() { self.expand_bud(tile, visitor) } else { Ok(true) }
    }

    fn expand_bud(&mut self, tile: Address, visitor: Visitor) -> Result<bool> {
        let Source::Subtree(growth) = &self.branch(tile).source else { return Ok(true) };
        let Some([home, Branch { document, source: Source::Subtree(growth), .. }]) =
            self.branches.pair([growth.home.document, tile.document])
        else {
            return Ok(true);
        };
        if visitor == Visitor::Camera || self.allowance.may_walk() {
            let (tiles, contents) = (document.nodes.len(), document.contents.len());
            let root = implicit_root(home, growth.home)?;
            match growth.expand(document, &root, tile.index) {
                Ok(()) if visitor == Visitor::Camera => return Ok(true),
                Ok(()) => {
                    let made =
                        (document.nodes.len() - tiles).max(document.contents.len() - contents);
                    self.allowance.spend_on_walk(made);
                    return Ok(true);
                }
                Err(fault) if fault.kind() == ErrorKind::Limit => {}
                Err(fault) => return Err(fault),
            }
        }
        self.warn_of_limit(tile);
        Ok(false)
    }

    /// The first content at or after this address, in the order in which documents joined. A
    /// subtree's tiles are made on the way, level by level.
    pub fn content_from(&mut self, mut address: Address) -> Option<Address> {
        loop {
            let number = self.branches.first_from(address.document)?;
            address.document = number;
            let Branch { document, source, .. } = &mut self.branches[number];
            let is_skipped =
                matches!(source, Source::Subtree(_)) && self.allowance.is_going_in_circles();
            let bud = match source {
                _ if (address.index as usize) < document.contents.len() => {
                    // This also leads from a tile's first content to its others.
                    let (tile, before) = (self.owner(address), address.index.checked_sub(1));
                    if !is_skipped || before.is_some_and(|it| self.owner(address.with(it)) == tile)
                    {
                        return Some(address);
                    }
                    self.warn_of_limit(tile);
                    None
                }
                Source::Subtree(growth) => growth.next_bud(document).map(|bud| address.with(bud)),
                _ => None,
            };
            // A walk has no other way than the warning to say that the system refused memory.
            let mut expand = |bud| {
                self.expand(bud, Visitor::Walk).inspect_err(|_| self.warn_of_limit(bud)) == Ok(true)
            };
            if !bud.is_some_and(&mut expand) {
                address = Address { document: address.document + 1, index: 0 };
            }
        }
    }

    /// Says that what lies below a tile of an implicit tree is left out.
    pub fn warn_of_limit(&mut self, tile: Address) {
        let branch = &self.branches[tile.document];
        let level = match &branch.source {
            Source::Subtree(growth) => growth.level(tile.index),
            Source::Waiting(assembly) => assembly.root.level,
            Source::Tileset(_) => 0,
        };
        self.warnings.add_memory_limit(level, !self.allowance.may_walk(), &branch.base);
    }
}

fn implicit_root(branch: &Branch, home: Address) -> Result<ImplicitRoot<'_>> {
    let document = &branch.document;
    let node = document.node(home.index);
    Ok(ImplicitRoot {
        tiling: document.tiling(node).ok_or_else(|| error!(Internal, "a subtree has no tiling"))?,
        volume: document.volume(node),
        geometric_error: document.geometric_error(node),
        refine: node.refine,
    })
}
