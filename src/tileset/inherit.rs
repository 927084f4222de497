//! Hands down what tiles inherit, and checks what only a whole path from the root can show.

use std::ops::Range;

use glam::DAffine3;

use super::document::{Document, NONE, Refine, Standing, WHAT};
use super::notes::{Fault, Notes};
use super::volume::Volume;
use super::{MAX_DEPTH, transform};
use crate::base::{Budget, List, Result, ensure};

/// What a tile hands to its children, and to the root of an external tileset.
#[derive(Clone, Copy, Debug)]
pub(super) struct Heritage {
    pub transform: DAffine3,
    pub refine: Option<Refine>,
    pub geometric_error: f64,
    /// The depth of the heir.
    pub depth: u32,
}

impl Heritage {
    /// What the top tileset's root starts from. Without any error, it always refines.
    pub const TOP: Self =
        Self { transform: DAffine3::IDENTITY, refine: None, geometric_error: f64::MAX, depth: 0 };

    pub fn check_depth(&self) -> Result<()> {
        ensure!(
            self.depth < MAX_DEPTH,
            Limit,
            "the tree of tiles is more than {MAX_DEPTH} levels deep, counting external tilesets"
        );
        Ok(())
    }
}

struct Level {
    heritage: Heritage,
    children: Range<u32>,
    /// The number of children visited.
    done: u32,
}

/// Completes each tile that the root leads to, and removes the others. `outer` is the volume above
/// the root.
pub(super) fn inherit(
    document: &mut Document,
    heritage: Heritage,
    outer: &Volume,
    notes: &mut Notes,
    budget: &Budget,
) -> Result<()> {
    let (mut tiles, mut contents) = (0, 0);
    let mut path = List::new(budget, WHAT);
    path.push(Level { heritage, children: document.root..document.root + 1, done: 0 })?;
    notes.rewind();
    while let Some(level) = path.last_mut() {
        let index = level.children.start + level.done;
        if index == level.children.end {
            path.pop();
            notes.leave();
            continue;
        }
        notes.enter(level.done)?;
        level.done += 1;
        let heritage = hand_down(document, index, &level.heritage, outer, notes)?;
        let node = document.node(index);
        if heritage.is_some() {
            (tiles, contents) = (tiles + 1, contents + usize::from(node.content_count));
        }
        match heritage.filter(|_| node.child_count > 0) {
            Some(heritage) => path.push(Level { heritage, children: node.children(), done: 0 })?,
            None => notes.leave(),
        }
    }
    if (tiles, contents) != (document.nodes.len(), document.contents.len()) {
        document.prune(budget)?;
    }
    Ok(())
}

/// `None` if the tile is dropped.
#[inline]
fn hand_down(
    document: &mut Document,
    index: u32,
    parent: &Heritage,
    outer: &Volume,
    notes: &mut Notes,
) -> Result<Option<Heritage>> {
    parent.check_depth()?;
    let node = document.node(index);
    if node.standing == Standing::Dropped {
        return Ok(None);
    }
    let (mut transform, own) = (parent.transform, document.transform(node));
    if let Some(own) = own {
        transform *= own;
        if let Err(problem) = transform::check_range(&transform) {
            let subject = "the product of the tile's transform and its ancestors'";
            return notes.drop_tile(Fault::invalid(subject, problem)).map(|()| None);
        }
    }
    if node.lacks_volume() {
        let above = match node.parent {
            NONE => *outer,
            parent => document.volume(document.node(parent)),
        };
        document.fill_volume(index, &own.map_or(above, |own| above.before(&own)));
    }
    let node = &mut document.nodes[index as usize];
    let refine = node.refine.or(parent.refine).or(Some(Refine::Replace));
    (node.refine, node.standing) = (refine, Standing::Placed);
    let geometric_error = &mut document.numbers[node.numbers as usize];
    if geometric_error.is_nan() {
        *geometric_error = parent.geometric_error;
    }
    let (geometric_error, depth) = (*geometric_error, parent.depth + 1);
    Ok(Some(Heritage { transform, refine, geometric_error, depth }))
}
