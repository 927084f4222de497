//! Finds the tiles that a camera should have, whether or not they have loaded.
//!
//! The worst screen-space error is always refined first, so the order of admission is the order of
//! urgency, and a point budget cuts off what matters least. The answer does not depend on what has
//! loaded, beyond point counts, failures and external tilesets, so it holds still while loads finish.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::DAffine3;

use super::camera::{Camera, Frustum};
use super::document::{NONE, Refine};
use super::expansion::Visitor;
use super::id::Address;
use super::ledger::ContentState;
use super::transform::largest_scale;
use super::tree::Tree;
use crate::base::{Result, error, fallible};

/// What a tile is to the one above it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// Drawn as soon as it has loaded.
    Addition,
    /// One of the children that stand in for their parent, all together.
    Replacement,
    /// The root of an external tileset, and so part of the parent's content.
    Attachment,
}

/// A tile in view.
#[derive(Clone, Copy, Debug)]
pub(super) struct Visit {
    pub tile: Address,
    /// An earlier visit, or [`NONE`].
    pub parent: u32,
    pub role: Role,
    /// An index into [`Traversal::transforms`].
    pub transform: u32,
    pub geometric_error: f64,
    pub distance: f64,
    pub area: f64,
    /// The screen-space error that it cures. Never more than its parent's.
    pub priority: f64,
    /// Its contents in view that have points, or may have: a range of [`Traversal::contents`].
    pub contents: (u32, u32),
    /// Their points, known or estimated.
    points: u64,
    /// It has no content that could ever be drawn.
    pub hollow: bool,
    failed: bool,
    pub admitted: bool,
    /// Its children have been admitted as its replacement.
    pub replaced: bool,
    /// How many of its children and attachments are in view, if it was refined.
    pub seen_below: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Step {
    Admit,
    Replace,
}

/// The results of a traversal. Its memory is used again by the next.
#[derive(Debug, Default)]
pub(super) struct Traversal {
    pub visits: Vec<Visit>,
    /// The admitted visits, most urgent first.
    pub order: Vec<u32>,
    /// World transforms, each with its largest scale.
    pub transforms: Vec<(DAffine3, f64)>,
    pub contents: Vec<Address>,
    /// Tiles out of view whose contents are worth having.
    pub preloads: Vec<Address>,
    /// The point budget held a refinement back.
    pub limited: bool,
    /// By the bits of a priority, which sort as it does, because it is not negative.
    steps: BinaryHeap<(u64, Reverse<u32>, Step)>,
}

impl Traversal {
    pub fn run(&mut self, tree: &mut Tree, camera: &Camera, frustum: &Frustum) -> Result<()> {
        self.visits.clear();
        self.order.clear();
        self.transforms.clear();
        self.contents.clear();
        self.preloads.clear();
        self.steps.clear();
        self.limited = false;
        push(&mut self.transforms, (frustum.placement, largest_scale(&frustum.placement)))?;

        let estimate = tree.ledger.estimate(camera.max_points);
        let root = tree.root(0);
        let mut walk =
            Walk { out: self, tree, camera, frustum, estimate, spent: 0, is_full: false };
        if let Sight::Seen(root) = walk.look(root, NONE, Role::Addition)? {
            walk.schedule(root, Step::Admit, f64::MAX)?;
        }
        while let Some((priority, Reverse(visit), step)) = walk.out.steps.pop() {
            match step {
                Step::Admit => walk.admit(visit, f64::from_bits(priority))?,
                Step::Replace => walk.replace(visit, f64::from_bits(priority))?,
            }
        }
        Ok(())
    }

    pub fn contents_of(&self, visit: &Visit) -> &[Address] {
        &self.contents[visit.contents.0 as usize..visit.contents.1 as usize]
    }
}

/// Pushes without aborting the host if memory runs out.
#[inline]
pub(super) fn push<T>(vec: &mut Vec<T>, item: T) -> Result<()> {
    fallible::push(vec, item, "choosing tiles")
}

enum Sight {
    Seen(u32),
    Culled,
    /// The eye is outside its `viewerRequestVolume`.
    Barred,
}

struct Walk<'a> {
    out: &'a mut Traversal,
    tree: &'a mut Tree,
    camera: &'a Camera,
    frustum: &'a Frustum,
    estimate: u64,
    /// At least the points of any set of admitted tiles that could be drawn together.
    spent: u64,
    /// The memory limit has refused an implicit tile its children, so no other is tried.
    is_full: bool,
}

impl Walk<'_> {
    fn visit(&mut self, index: u32) -> &mut Visit {
        &mut self.out.visits[index as usize]
    }

    /// Whether a tile has all its children, which are made if need be.
    #[inline]
    fn expand(&mut self, tile: Address) -> Result<bool> {
        if !self.tree.node(tile).is_bud() {
            return Ok(true);
        }
        self.is_full = self.is_full || !self.tree.expand(tile, Visitor::Camera)?;
        Ok(!self.is_full)
    }

    /// Makes a visit of a tile, if it is in view.
    fn look(&mut self, tile: Address, parent: u32, role: Role) -> Result<Sight> {
        let (frustum, document) = (self.frustum, self.tree.document(tile));
        let node = document.node(tile.index);
        let mut transform = self.out.visits.get(parent as usize).map_or(0, |visit| visit.transform);
        let (mut world, mut scale) = self.out.transforms[transform as usize];
        let own = document.transform(node);
        if let Some(own) = own {
            world *= own;
            scale = largest_scale(&world);
        }
        let bounds = document.volume(node).place(&world, &frustum.placement);
        if !frustum.sees(&bounds) {
            return Ok(Sight::Culled);
        }
        let request = document.request_volume(node);
        if request.is_some_and(|v| v.place(&world, &frustum.placement).distance(frustum.eye) > 0.0)
        {
            return Ok(Sight::Barred);
        }
        if own.is_some() {
            transform = self.out.transforms.len() as u32;
            push(&mut self.out.transforms, (world, scale))?;
        }

        let first_content = self.out.contents.len() as u32;
        let (mut points, mut hollow, mut failed) = (0u64, true, false);
        for content in node.contents().map(|index| tile.with(index)) {
            let record = self.tree.record(content);
            if record.is_some_and(|record| record.state == ContentState::Failed) {
                failed = true;
            } else if record.is_none_or(|record| record.external.is_none()) {
                hollow = false;
                let tight = document.content_volume(content.index);
                if tight.is_none_or(|tight| frustum.sees(&tight.place(&world, &frustum.placement)))
                {
                    let known = record.and_then(|record| record.points);
                    points = points.saturating_add(known.unwrap_or(self.estimate));
                    push(&mut self.out.contents, content)?;
                }
            }
        }
        let visit = Visit {
            tile,
            parent,
            role,
            transform,
            geometric_error: (document.geometric_error(node) * scale).min(f64::MAX),
            distance: bounds.distance(frustum.eye),
            area: bounds.area(),
            priority: 0.0,
            contents: (first_content, self.out.contents.len() as u32),
            points,
            hollow,
            failed,
            admitted: false,
            replaced: false,
            seen_below: 0,
        };
        push(&mut self.out.visits, visit)?;
        Ok(Sight::Seen(self.out.visits.len() as u32 - 1))
    }

    fn schedule(&mut self, visit: u32, step: Step, priority: f64) -> Result<()> {
        (self.out.steps.try_reserve(1))
            .map_err(|_| error!(OutOfMemory, "out of memory for choosing tiles"))?;
        self.out.steps.push((priority.to_bits(), Reverse(visit), step));
        Ok(())
    }

    /// Takes points from the budget, if it has them.
    fn spend(&mut self, points: u64) -> bool {
        let spent = self.spent.saturating_add(points);
        let fits = spent <= self.camera.max_points;
        if fits {
            self.spent = spent
        } else {
            self.out.limited = true
        }
        fits
    }

    /// Admits one tile on its own.
    fn admit(&mut self, index: u32, priority: f64) -> Result<()> {
        let Visit { tile, points, .. } = *self.visit(index);
        if !self.spend(points) {
            return Ok(());
        }
        push(&mut self.out.order, index)?;
        for content in self.tree.node(tile).contents() {
            if let Some(root) = self.tree.external(tile.with(content))
                && let Sight::Seen(root) = self.look(root, index, Role::Attachment)?
            {
                self.visit(index).seen_below += 1;
                self.schedule(root, Step::Admit, priority)?;
            }
        }
        self.enter(index, priority)
    }

    /// Marks a tile as admitted, and schedules its refinement if it is too coarse.
    fn enter(&mut self, index: u32, priority: f64) -> Result<()> {
        let visit = self.visit(index);
        (visit.admitted, visit.priority) = (true, priority);
        let Visit { tile, geometric_error, distance, hollow, failed, replaced, .. } = *visit;
        let node = self.tree.node(tile);
        if replaced || node.child_count == 0 && !node.is_bud() {
            return Ok(());
        }
        let replaces = node.refine == Some(Refine::Replace);
        // Without its children, such a tile would leave a hole from any distance.
        let forced = hollow && (geometric_error == 0.0 || failed && replaces);
        let (frustum, allowed) = (self.frustum, self.camera.max_screen_error);
        let urgency = |distance| {
            let error = frustum.screen_error(geometric_error, distance);
            if forced { Some(priority) } else { (error > allowed).then_some(error.min(priority)) }
        };
        let Some(own_urgency) = urgency(distance) else { return Ok(()) };
        if !self.expand(tile)? {
            return Ok(());
        }
        if replaces && !hollow {
            return self.schedule(index, Step::Replace, own_urgency);
        }
        // Nothing is replaced, so each child need only come where this tile's error shows.
        for child in self.tree.node(tile).children() {
            if let Sight::Seen(child) = self.look(tile.with(child), index, Role::Addition)? {
                self.visit(index).seen_below += 1;
                match urgency(self.visit(child).distance) {
                    Some(urgency) => self.schedule(child, Step::Admit, urgency)?,
                    None => drop(self.out.visits.pop()),
                }
            }
        }
        Ok(())
    }

    /// Admits all that it takes to stand in for a tile, or nothing.
    fn replace(&mut self, parent: u32, priority: f64) -> Result<()> {
        let (start, preloads) = (self.out.visits.len(), self.out.preloads.len());
        let complete = self.gather(parent)?;
        let points = self.out.visits[start..].iter().map(|visit| visit.points);
        // The parent is drawn until the last of them loads, so its points are never given back.
        let extra = points.fold(0, u64::saturating_add).saturating_sub(self.visit(parent).points);
        if !(complete && self.spend(extra)) {
            self.out.visits.truncate(start);
            self.out.preloads.truncate(preloads);
            self.visit(parent).replaced = false;
            return Ok(());
        }
        let first = self.out.order.len();
        for index in start as u32..self.out.visits.len() as u32 {
            push(&mut self.out.order, index)?;
            self.enter(index, priority)?;
        }
        let Traversal { order, visits, .. } = &mut *self.out;
        let distance = |index: u32| visits[index as usize].distance;
        order[first..]
            .sort_unstable_by(|&a, &b| distance(a).total_cmp(&distance(b)).then(a.cmp(&b)));
        Ok(())
    }

    /// Visits a tile's children, and on through those that have nothing to draw. False if one of
    /// them may not be shown.
    fn gather(&mut self, parent: u32) -> Result<bool> {
        let mut next = self.out.visits.len() as u32;
        let mut complete = self.gather_children(parent)?;
        while complete && next < self.out.visits.len() as u32 {
            let Visit { tile, hollow, .. } = *self.visit(next);
            for content in self.tree.node(tile).contents() {
                if let Some(root) = self.tree.external(tile.with(content)) {
                    complete &= self.gather_one(root, next, Role::Attachment)?;
                }
            }
            complete &= !hollow || self.gather_children(next)?;
            next += 1;
        }
        Ok(complete)
    }

    fn gather_children(&mut self, parent: u32) -> Result<bool> {
        self.visit(parent).replaced = true;
        let tile = self.visit(parent).tile;
        if !self.expand(tile)? {
            return Ok(false);
        }
        for child in self.tree.node(tile).children() {
            if !self.gather_one(tile.with(child), parent, Role::Replacement)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn gather_one(&mut self, tile: Address, parent: u32, role: Role) -> Result<bool> {
        match self.look(tile, parent, role)? {
            Sight::Seen(_) => self.visit(parent).seen_below += 1,
            Sight::Barred => return Ok(false),
            Sight::Culled if self.camera.preload_siblings => {
                let tree = &*self.tree;
                let free =
                    |&at: &Address| tree.document(at).request_volume(tree.node(at)).is_none();
                for tile in [tile].into_iter().chain(attachments(tree, tile)).take_while(free) {
                    push(&mut self.out.preloads, tile)?;
                }
            }
            Sight::Culled => {}
        }
        Ok(true)
    }
}

/// The roots of the external tilesets among a tile's contents.
fn attachments(tree: &Tree, tile: Address) -> impl Iterator<Item = Address> {
    tree.node(tile).contents().filter_map(move |index| tree.external(tile.with(index)))
}
