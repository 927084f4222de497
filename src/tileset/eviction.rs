//! Frees what no camera has needed for longest: the host's points, and if asked, parts of the tree.

use super::Tileset;
use super::document::NONE;
use super::id::{Address, ContentId};
use super::ledger::{ContentState, Record};
use super::tree::Tree;
use crate::base::Result;

/// What has been evicted.
pub(crate) enum Evicted {
    /// For the host to free.
    Points(ContentId),
    /// An external tileset or a subtree, which is gone.
    Branch,
}

impl Tileset {
    /// Marks as unloaded the ready content that no selector has needed for longest, for the caller
    /// to free. `None` once all such contents together have at most `keep_points` points.
    ///
    /// Call it until then, after the frame's last selection. With
    /// [`free_unused`](super::TilesetOptions::free_unused) it frees parts of the tree on the way.
    pub fn evict(&self, keep_points: u64) -> Option<ContentId> {
        std::iter::from_fn(|| self.evict_one(keep_points)).find_map(|evicted| match evicted {
            Evicted::Points(content) => Some(content),
            Evicted::Branch => None,
        })
    }

    pub(crate) fn evict_one(&self, keep_points: u64) -> Option<Evicted> {
        self.tree().evict(keep_points)
    }

    /// Keeps a content's branch in the tree while the tree is not locked.
    pub(super) fn pin(&self, id: ContentId) -> Result<Pin<'_>> {
        let mut tree = self.tree();
        let content = tree.find_content(id)?;
        tree.branches[content.document].pins += 1;
        Ok(Pin { tileset: self, content })
    }
}

pub(super) struct Pin<'t> {
    tileset: &'t Tileset,
    pub content: Address,
}

impl Drop for Pin<'_> {
    fn drop(&mut self) {
        self.tileset.tree().branches[self.content.document].pins -= 1;
    }
}

impl Tree {
    /// A link is released after all that lies below it, so its turn normally comes after theirs.
    fn evict(&mut self, keep_points: u64) -> Option<Evicted> {
        let is_crowded = self.ledger.idle_externals > 0 && self.is_crowded();
        if self.ledger.idle_points <= keep_points.into() && !is_crowded {
            return None;
        }
        for _ in 0..=self.ledger.idle_externals {
            let (index, &Record { address, external, .. }) = self.ledger.oldest()?;
            match external {
                Some(document) if self.is_held(document) => self.ledger.touch(index),
                Some(document) => {
                    self.ledger.unload(index);
                    self.free(document);
                    return Some(Evicted::Branch);
                }
                None => {
                    self.ledger.unload(index);
                    return Some(Evicted::Points(address.content_id()));
                }
            }
        }
        None
    }

    /// Whether the tree should make room for what the cameras will need next.
    fn is_crowded(&self) -> bool {
        let budget = self.allowance.budget();
        budget.used() > budget.left() || !self.starved.is_empty()
    }

    fn is_held(&self, document: u32) -> bool {
        let branch = &self.branches[document];
        let mut records =
            branch.document.contents.iter().filter_map(|it| self.ledger.get(it.record));
        branch.pins > 0 || records.any(Record::is_in_use)
    }

    fn free(&mut self, document: u32) {
        let Some(branch) = self.branches.remove(document) else { return };
        let records = branch.document.contents.iter().map(|content| content.record);
        records.filter(|&record| record != NONE).for_each(|record| self.ledger.remove(record));
        self.forget_use(branch.identity);
        self.allowance.forget(branch.receipt);
        for id in std::mem::take(&mut self.starved) {
            let Ok(content) = self.find_content(id) else { continue };
            match self.record(content).map(|record| record.state) {
                Some(ContentState::Failed) => self.ledger.unload(self.content(content).record),
                // Its failure has yet to be reported.
                Some(ContentState::Loading) => self.starved.push(id),
                _ => {}
            }
        }
    }
}
