//! Hands down what tiles inherit, and checks what only a whole path from the root can show.

use std::ops::Range;

use glam::DAffine3;

use super::document::{Document, Refine, WHAT};
use super::parse::at_tile;
use super::{MAX_DEPTH, transform};
use crate::base::{Budget, List, Result, ensure, error};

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
    /// What the top tileset's root starts from. Without an error of its own, it always refines.
    pub const TOP: Self =
        Self { transform: DAffine3::IDENTITY, refine: None, geometric_error: f64::MAX, depth: 0 };
}

/// What a file left out although the specification requires it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Omissions {
    pub refine: bool,
    pub geometric_errors: u32,
}

struct Level {
    heritage: Heritage,
    children: Range<u32>,
    /// The number of children visited.
    done: u32,
}

pub(super) fn inherit(
    document: &mut Document,
    heritage: Heritage,
    budget: &Budget,
) -> Result<Omissions> {
    let mut omissions = Omissions::default();
    let root = document.root();
    let mut path = List::new(budget, WHAT);
    path.push(Level { heritage, children: root..root + 1, done: 0 })?;
    while let Some(level) = path.last_mut() {
        let index = level.children.start + level.done;
        if index == level.children.end {
            path.pop();
            continue;
        }
        level.done += 1;
        let heritage = match hand_down(document, index, &level.heritage, &mut omissions) {
            Ok(heritage) => heritage,
            Err(fault) => {
                return Err(at_tile(fault, path[1..].iter().map(|level| level.done as usize - 1)));
            }
        };
        let children = document.node(index).children();
        if !children.is_empty() {
            path.push(Level { heritage, children, done: 0 })?;
        }
    }
    Ok(omissions)
}

#[inline]
fn hand_down(
    document: &mut Document,
    index: u32,
    parent: &Heritage,
    omissions: &mut Omissions,
) -> Result<Heritage> {
    ensure!(
        parent.depth < MAX_DEPTH,
        Limit,
        "the tree of tiles is more than {MAX_DEPTH} levels deep, counting external tilesets"
    );
    let mut transform = parent.transform;
    if let Some(own) = document.transform(document.node(index)) {
        transform *= own;
        transform::check(&transform).map_err(|fault| {
            error!(Malformed, "the product of the tile's transform and its ancestors' {fault}")
        })?;
    }
    let node = &mut document.nodes[index as usize];
    omissions.refine |= node.refine.or(parent.refine).is_none() && node.child_count > 0;
    node.refine = node.refine.or(parent.refine).or(Some(Refine::Replace));
    let geometric_error = &mut document.numbers[node.numbers as usize];
    if geometric_error.is_nan() {
        *geometric_error = parent.geometric_error;
        omissions.geometric_errors += 1;
    }
    let (refine, geometric_error) = (node.refine, *geometric_error);
    Ok(Heritage { transform, refine, geometric_error, depth: parent.depth + 1 })
}
