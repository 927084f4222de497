//! Removes from a document the tiles that were dropped, and the contents that no tile has.

use std::ops::Range;

use super::{Document, NONE, Standing, WHAT};
use crate::base::{Budget, List, Result};

/// For each old index, and for the end, how many items before it stay. That is its new index.
struct Renumbering(List<u32>);

impl Renumbering {
    fn new(stays: impl ExactSizeIterator<Item = bool>, budget: &Budget) -> Result<Self> {
        let mut before = List::with_capacity(stays.len() as u64 + 1, budget, WHAT)?;
        let mut count = 0;
        for stays in stays.chain([false]) {
            before.push(count)?;
            count += u32::from(stays);
        }
        Ok(Self(before))
    }

    /// [`NONE`] for what does not stay, and for itself.
    fn index(&self, old: u32) -> u32 {
        match self.0.get(old as usize..) {
            Some(&[new, next, ..]) if new < next => new,
            _ => NONE,
        }
    }

    /// The first index and the count.
    fn range(&self, old: Range<u32>) -> (u32, u32) {
        let start = self.0[old.start as usize];
        (start, self.0[old.end as usize] - start)
    }
}

impl Document {
    /// What stays keeps its order. Numbers are left where they are.
    #[cold]
    pub fn prune(&mut self, budget: &Budget) -> Result<()> {
        let is_placed = self.nodes.iter().map(|node| node.standing == Standing::Placed);
        let nodes = Renumbering::new(is_placed, budget)?;
        self.contents.iter_mut().for_each(|content| content.node = nodes.index(content.node));
        let is_owned = self.contents.iter().map(|content| content.node != NONE);
        let contents = Renumbering::new(is_owned, budget)?;

        self.root = nodes.index(self.root);
        self.nodes.retain(|node| node.standing == Standing::Placed);
        for node in self.nodes.iter_mut() {
            node.parent = nodes.index(node.parent);
            (node.first_child, node.child_count) = nodes.range(node.children());
            node.first_content = contents.range(node.contents()).0;
        }

        let (mut start, mut end) = (0, 0);
        for content in self.contents.iter_mut() {
            let uri = start..content.uri_end as usize;
            start = uri.end;
            if content.node != NONE {
                self.uris.copy_within(uri.clone(), end);
                end += uri.len();
                content.uri_end = end as u32;
            }
        }
        self.uris.truncate(end);
        self.contents.retain(|content| content.node != NONE);
        self.content_volumes.iter_mut().for_each(|extra| extra.key = contents.index(extra.key));
        self.content_volumes.retain(|extra| extra.key != NONE);
        Ok(())
    }
}
