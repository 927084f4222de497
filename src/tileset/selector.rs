//! Turns the tiles that a camera should have into what to draw now and what to load next.

use super::Tileset;
use super::camera::{Camera, Frustum};
use super::id::{Address, ContentId, TileId};
use super::ledger::ContentState;
use super::traversal::{Role, Traversal, push};
use super::tree::Tree;
use crate::base::{Matrix, Result, fallible};

/// A content to draw.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Draw {
    /// What to draw.
    pub content: ContentId,
    /// The tile that has it.
    pub tile: TileId,
    /// Takes the content's points, with their origin added, to the camera's frame. Column-major.
    pub transform: Matrix,
    /// The likely distance between neighbouring points, counting the tiles drawn with this one, and
    /// taking the points to lie on a surface across the tile. 0 if the tile has no extent.
    pub spacing: f64,
    /// The tile's geometric error, scaled by `transform`.
    pub geometric_error: f64,
    /// From the eye to the tile's bounding volume.
    pub distance: f64,
}

/// A content to load.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Load {
    /// What to load.
    pub content: ContentId,
    /// The screen-space error that it cures, by which to merge the loads of several cameras or
    /// tilesets. `f64::MAX` for the root, and 0 for a sibling out of view.
    pub priority: f64,
}

/// What one camera needs of a tileset now.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Selection {
    /// All are ready. Coarse tiles come first.
    pub draws: Vec<Draw>,
    /// All are unloaded. The most urgent comes first.
    pub loads: Vec<Load>,
    /// The points of all `draws`.
    pub points: u64,
    /// How many of the contents that this camera needs are loading. With no `loads` either, the
    /// picture is final.
    pub loading_count: u32,
    /// Whether `max_points` held back some detail.
    pub limited: bool,
}

/// Chooses tiles for one camera, frame after frame. Give each camera its own.
///
/// What its latest selection needs is safe from [`Tileset::evict`] until its next selection, or
/// until it is dropped.
#[derive(Debug)]
pub struct Selector {
    tileset: Tileset,
    traversal: Traversal,
    /// One for each visit.
    verdicts: Vec<Verdict>,
    /// The records that the latest selection needs, and room for the next one's.
    wanted: Vec<u32>,
    next_wanted: Vec<u32>,
    selection: Selection,
}

/// What the state of the loads makes of a visit.
#[derive(Clone, Copy, Debug, Default)]
struct Verdict {
    /// The points of its contents that are ready, and whether any is not.
    points: u64,
    waiting: bool,
    /// Whether its replacements, or its attachments, would leave a hole.
    replacement_gap: bool,
    attachment_gap: bool,
    /// An ancestor is drawn in its place.
    hidden: bool,
    drawn: bool,
    /// Points for each unit of area, with those of the ancestors that are drawn.
    density: f64,
    spacing: f64,
    /// The sum and the number of the spacings just below it.
    below: (f64, u32),
}

impl Selector {
    /// A selector that needs nothing yet.
    pub fn new(tileset: &Tileset) -> Self {
        Self {
            tileset: tileset.clone(),
            traversal: Traversal::default(),
            verdicts: Vec::new(),
            wanted: Vec::new(),
            next_wanted: Vec::new(),
            selection: Selection::default(),
        }
    }

    /// Chooses the tiles for a frame.
    ///
    /// It takes time in proportion to the tiles that it visits. It allocates only to meet a content
    /// or an implicit tile for the first time, or to visit more tiles than ever before. Where
    /// the memory limit leaves no room for implicit tiles, their parent is not refined, and the
    /// tileset gets the warning `MemoryLimit`.
    ///
    /// # Errors
    /// `InvalidArgument` if the camera has a NaN, or no frustum. What the last selection needed
    /// then stays safe from eviction.
    pub fn select(&mut self, camera: &Camera) -> Result<&Selection> {
        let frustum = Frustum::new(camera)?;
        let tileset = self.tileset.clone();
        let tree = &mut *tileset.tree();
        self.traversal.run(tree, camera, &frustum)?;
        self.find_gaps(tree)?;
        self.choose_drawn();
        self.estimate_spacings();
        self.list(tree)?;
        let growth = self.next_wanted.len().saturating_sub(self.wanted.len());
        fallible::reserve(&mut self.wanted, growth, "choosing tiles")?;

        // The new claims come first, so that nothing that stays in use passes for idle.
        self.next_wanted.iter().for_each(|&record| tree.ledger.want(record));
        self.release(tree);
        self.wanted.append(&mut self.next_wanted);
        Ok(&self.selection)
    }

    /// The least urgent go first, and so will be evicted first.
    fn release(&mut self, tree: &mut Tree) {
        self.wanted.drain(..).rev().for_each(|record| tree.ledger.release(record));
    }

    /// From the leaves up: where would there be a hole, if no ancestor were drawn?
    fn find_gaps(&mut self, tree: &Tree) -> Result<()> {
        self.verdicts.clear();
        self.traversal
            .visits
            .iter()
            .try_for_each(|_| push(&mut self.verdicts, Verdict::default()))?;
        for (index, visit) in self.traversal.visits.iter().enumerate().rev() {
            let verdict = &mut self.verdicts[index];
            for &content in self.traversal.contents_of(visit) {
                match tree.record(content).map(|record| record.state) {
                    Some(ContentState::Ready { points }) => {
                        verdict.points = verdict.points.saturating_add(points);
                    }
                    _ => verdict.waiting = true,
                }
            }
            let gap = verdict.attachment_gap
                || match visit.replaced {
                    true => verdict.replacement_gap && (visit.hollow || verdict.waiting),
                    false => verdict.waiting,
                };
            match (self.verdicts.get_mut(visit.parent as usize), visit.role) {
                (Some(parent), Role::Replacement) => parent.replacement_gap |= gap,
                (Some(parent), Role::Attachment) => parent.attachment_gap |= gap,
                _ => {}
            }
        }
        Ok(())
    }

    /// From the root down: a replaced tile is still drawn where its children would leave a hole.
    fn choose_drawn(&mut self) {
        for (index, visit) in self.traversal.visits.iter().enumerate() {
            let parent = self.verdicts.get(visit.parent as usize).copied().unwrap_or_default();
            let verdict = &mut self.verdicts[index];
            let stands_in = verdict.replacement_gap && !verdict.waiting && !visit.hollow;
            verdict.hidden =
                !visit.admitted || parent.hidden || parent.drawn && visit.role == Role::Replacement;
            verdict.drawn = !verdict.hidden && (!visit.replaced || stands_in);
            verdict.density = parent.density;
            if verdict.drawn && visit.area > 0.0 {
                verdict.density += verdict.points as f64 / visit.area;
            }
        }
    }

    /// From the leaves up: a tile's points lie among those of the children that add to it, and so
    /// are as close together as theirs.
    fn estimate_spacings(&mut self) {
        for (index, visit) in self.traversal.visits.iter().enumerate().rev() {
            let verdict = &mut self.verdicts[index];
            let own = if verdict.density > 0.0 { verdict.density.sqrt().recip() } else { 0.0 };
            let (sum, count) = verdict.below;
            verdict.spacing = match count {
                0 => own,
                _ => {
                    (sum + own * f64::from(visit.seen_below - count)) / f64::from(visit.seen_below)
                }
            };
            let Verdict { hidden, spacing, .. } = *verdict;
            if let (Some(parent), false) = (self.verdicts.get_mut(visit.parent as usize), hidden) {
                parent.below = (parent.below.0 + spacing, parent.below.1 + 1);
            }
        }
    }

    fn list(&mut self, tree: &mut Tree) -> Result<()> {
        let Self { traversal, verdicts, next_wanted, selection, .. } = self;
        let Selection { draws, loads, points: total, loading_count: loading, limited } = selection;
        draws.clear();
        loads.clear();
        next_wanted.clear();
        (*total, *loading, *limited) = (0, 0, traversal.limited);

        let mut want = |tree: &mut Tree, content: Address, priority: f64| {
            push(next_wanted, tree.enrol(content)?)?;
            let state = tree.record(content).map(|record| record.state).unwrap_or_default();
            match state {
                ContentState::Unloaded => {
                    push(loads, Load { content: content.content_id(), priority })?;
                }
                ContentState::Loading => *loading += 1,
                _ => {}
            }
            Result::<_>::Ok(state)
        };
        for &index in &traversal.order {
            let (visit, verdict) = (&traversal.visits[index as usize], &verdicts[index as usize]);
            for &content in traversal.contents_of(visit) {
                let state = want(tree, content, visit.priority)?;
                if let (ContentState::Ready { points }, true) = (state, verdict.drawn) {
                    *total = total.saturating_add(points);
                    let (world, _) = &traversal.transforms[visit.transform as usize];
                    let draw = Draw {
                        content: content.content_id(),
                        tile: visit.tile.tile_id(),
                        transform: tree.content_transform(content, world),
                        spacing: verdict.spacing,
                        geometric_error: visit.geometric_error,
                        distance: visit.distance,
                    };
                    push(draws, draw)?;
                }
            }
        }
        for &tile in &traversal.preloads {
            for content in tree.node(tile).contents() {
                want(tree, tile.with(content), 0.0)?;
            }
        }
        Ok(())
    }
}

impl Drop for Selector {
    fn drop(&mut self) {
        let tileset = self.tileset.clone();
        self.release(&mut tileset.tree());
    }
}
