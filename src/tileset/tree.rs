//! The root tileset and the external ones that have joined it, as one tree.

use std::collections::btree_map::{BTreeMap, Entry};

use glam::DAffine3;

use super::TilesetOptions;
use super::allowance::{Allowance, Receipt};
use super::branches::Branches;
use super::document::{Content, Document, NONE, Node, WHAT};
use super::id::{Address, ContentId, MAX_DOCUMENTS, TileId};
use super::implicit::{Assembly, Growth, Schema};
use super::inherit::Heritage;
use super::ledger::{Ledger, Record};
use super::up_axis::UpAxis;
use super::volume::Volume;
use super::warnings::Warnings;
use crate::base::affine::to_matrix;
use crate::base::{Charge, Matrix, Result, ensure, error, uri};

/// How many tiles may refer to one external tileset. Without a limit, forty small files that each
/// refer twice to the next make a tree that no walk would finish.
const MAX_USES: u32 = 4096;

/// What a document was made from.
#[derive(Debug)]
pub(super) enum Source {
    Tileset(Schema),
    Subtree(Growth),
    /// A subtree that needs another file, which is the document's one content.
    Waiting(Assembly),
}

/// A document that is ready to join the tree.
pub(super) struct Scion {
    pub document: Document,
    pub source: Source,
    pub base: String,
    pub up_axis: UpAxis,
    pub identity: Option<u64>,
    pub heritage: Heritage,
    pub receipt: Receipt,
}

/// A document, and its place in the tree.
#[derive(Debug)]
pub(super) struct Branch {
    pub document: Document,
    pub source: Source,
    /// What its URIs resolve against.
    pub base: String,
    /// That of its glTF contents.
    pub up_axis: UpAxis,
    /// The same for the same file. `None` for a data URI or a subtree, which cannot refer to itself.
    pub identity: Option<u64>,
    /// The tile that refers to it.
    pub parent: Option<Address>,
    /// What its root inherits.
    heritage: Heritage,
    pub receipt: Receipt,
    /// How many calls are at work on its contents while the tree is not locked.
    pub pins: u32,
    /// For the branch itself. Its document pays for its own lists.
    _charge: Charge,
}

#[derive(Debug)]
pub(super) struct Tree {
    pub branches: Branches,
    pub frees_branches: bool,
    /// The contents that have failed for want of room, to be tried again once a branch is freed.
    pub starved: Vec<ContentId>,
    /// The root is a tile that has been made up for a lone content.
    pub is_lone: bool,
    pub ledger: Ledger,
    pub allowance: Allowance,
    pub warnings: Warnings,
    /// How many branches have each identity.
    uses: BTreeMap<u64, u32>,
}

impl Tree {
    pub fn new(options: &TilesetOptions) -> Self {
        Self {
            branches: Branches::default(),
            frees_branches: options.free_unused,
            starved: Vec::new(),
            is_lone: false,
            ledger: Ledger::new(),
            allowance: Allowance::new(options.max_memory, options.ceiling),
            warnings: Warnings::new(options.more_warnings, options.free_unused),
            uses: BTreeMap::new(),
        }
    }

    pub fn branch(&self, address: Address) -> &Branch {
        &self.branches[address.document]
    }

    pub fn document(&self, address: Address) -> &Document {
        &self.branch(address).document
    }

    pub fn root(&self, document: u32) -> Address {
        Address { document, index: self.branches[document].document.root }
    }

    pub fn node(&self, tile: Address) -> &Node {
        self.document(tile).node(tile.index)
    }

    pub fn volume(&self, tile: Address) -> Volume {
        self.document(tile).volume(self.node(tile))
    }

    pub fn content(&self, content: Address) -> &Content {
        &self.document(content).contents[content.index as usize]
    }

    /// The tile that has this content.
    pub fn owner(&self, content: Address) -> Address {
        content.with(self.content(content).node)
    }

    pub fn record(&self, content: Address) -> Option<&Record> {
        self.ledger.get(self.content(content).record)
    }

    /// Whether some camera needs a content.
    pub fn is_wanted(&self, content: Address) -> bool {
        self.record(content).is_some_and(|record| record.wanted > 0)
    }

    /// The root of the document that a content has turned out to be.
    pub fn external(&self, content: Address) -> Option<Address> {
        Some(self.root(self.record(content)?.external?))
    }

    /// The index of a content's record, which is made if need be.
    pub fn enrol(&mut self, content: Address) -> Result<u32> {
        let document = &mut self.branches[content.document].document;
        let record = &mut document.contents[content.index as usize].record;
        if *record == NONE {
            *record = self.ledger.add(content)?;
        }
        Ok(*record)
    }

    /// Sets what a content's points go through before their tile's transform.
    pub fn set_correction(&mut self, content: Address, correction: Option<DAffine3>) -> Result<()> {
        // Most contents never have one, and so need no record for it.
        if correction.is_none() && self.record(content).is_none() {
            return Ok(());
        }
        let record = self.enrol(content)?;
        self.ledger.get_mut(record).correction = correction.map(Box::new);
        Ok(())
    }

    /// The transform of a content's points, given that of its tile.
    #[inline]
    pub fn content_transform(&self, content: Address, tile: &DAffine3) -> Matrix {
        match self.record(content).and_then(|record| record.correction.as_deref()) {
            Some(correction) => to_matrix(&(tile * correction)),
            None => to_matrix(tile),
        }
    }

    pub fn find_tile(&self, id: TileId) -> Result<Address> {
        self.find(id.address(), |document| document.nodes.len()).ok_or_else(|| {
            error!(InvalidArgument, "{:#x} is not the id of a tile of this tileset", id.to_bits())
        })
    }

    pub fn find_content(&self, id: ContentId) -> Result<Address> {
        self.find(id.address(), |document| document.contents.len()).ok_or_else(|| {
            error!(
                InvalidArgument,
                "{:#x} is not the id of a content of this tileset",
                id.to_bits()
            )
        })
    }

    fn find(&self, address: Address, count: fn(&Document) -> usize) -> Option<Address> {
        let branch = self.branches.get(address.document)?;
        ((address.index as usize) < count(&branch.document)).then_some(address)
    }

    /// What a tile hands down, which includes its own world transform.
    pub fn heritage(&self, tile: Address) -> Heritage {
        let Branch { document, heritage, .. } = self.branch(tile);
        let node = document.node(tile.index);
        let ancestors = std::iter::successors(Some(node), |node| {
            (node.parent != NONE).then(|| document.node(node.parent))
        });
        let path: Vec<&Node> = ancestors.collect();
        // From the top down, as a selection multiplies them, so that both round alike.
        let transforms = path.iter().rev().filter_map(|node| document.transform(node));
        Heritage {
            transform: transforms.fold(heritage.transform, |world: DAffine3, own| world * own),
            refine: node.refine,
            geometric_error: document.geometric_error(node),
            depth: heritage.depth + path.len() as u32,
        }
    }

    pub fn uri(&self, content: Address) -> Result<String> {
        let Branch { document, base, .. } = self.branch(content);
        let reference = document.uri(content.index);
        if !uri::is_data(reference) {
            return uri::resolve(base, reference);
        }
        // A C string cannot hold a NUL, and the encoded form means the same.
        let size = reference.len() + 2 * reference.matches('\0').count();
        let mut copy = String::new();
        copy.try_reserve_exact(size)
            .map_err(|_| error!(OutOfMemory, "out of memory for a data URI of {size} bytes"))?;
        for (index, part) in reference.split('\0').enumerate() {
            copy.extend([if index > 0 { "%00" } else { "" }, part]);
        }
        Ok(copy)
    }

    /// Adds a document as the root, or as what a content has turned out to be. False if another
    /// call was first.
    pub fn graft(&mut self, scion: Scion, content: Option<Address>) -> Result<bool> {
        if content.is_some_and(|content| self.external(content).is_some()) {
            return Ok(false);
        }
        let Scion { document, source, base, up_axis, identity, heritage, receipt } = scion;
        let parent = content.map(|content| self.owner(content));
        ensure!(self.branches.next < MAX_DOCUMENTS, Limit, "there are too many external tilesets");
        if let Some(own) = identity {
            let mut ancestors = std::iter::successors(parent, |&at| self.branch(at).parent);
            ensure!(
                ancestors.all(|at| self.branch(at).identity != identity),
                Malformed,
                "external tilesets form a cycle: this one is among its own ancestors"
            );
            ensure!(
                self.uses.get(&own) < Some(&MAX_USES),
                Limit,
                "more than {MAX_USES} tiles refer to this external tileset"
            );
        }
        let size = size_of::<Branch>() + base.len();
        let _charge = self.allowance.budget().charge(size as u64, WHAT)?;
        self.branches.reserve()?;
        if let Some(content) = content {
            let record = self.enrol(content)?;
            let weight = if self.frees_branches { receipt.weight() } else { 0 };
            self.ledger.set_external(record, self.branches.next, weight);
            // If this branch can be freed, its file may have to be put together again.
            if let Source::Waiting(done) = &mut self.branches[content.document].source
                && !self.frees_branches
            {
                done.clear();
            }
        }
        if let Some(identity) = identity {
            *self.uses.entry(identity).or_default() += 1;
        }
        self.branches.push(Branch {
            document,
            source,
            base,
            up_axis,
            identity,
            parent,
            heritage,
            receipt,
            pins: 0,
            _charge,
        });
        Ok(true)
    }

    /// For a branch that has been freed.
    pub fn forget_use(&mut self, identity: Option<u64>) {
        if let Some(Entry::Occupied(mut uses)) = identity.map(|it| self.uses.entry(it)) {
            *uses.get_mut() -= 1;
            if *uses.get() == 0 {
                uses.remove();
            }
        }
    }
}
