//! Turns the tiles that a camera should have into what to draw now and what to load next.

use glam::DAffine3;

use super::Tileset;
use super::camera::{Camera, Frustum};
use super::history::History;
use super::id::{ContentId, TileId};
use super::listing::Listing;
use super::picture::Picture;
use super::purse::Cost;
use super::traversal::{Plan, WHAT, push};
use super::tree::Tree;
use super::view::View;
use crate::base::{Matrix, Result, fallible};

/// If so few contents of a view are unknown, they are loaded whatever their estimates say.
const FEW: usize = 32;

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
    /// tilesets. `f64::MAX` for the root, and 0 for what is loaded only in case it is needed.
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
    /// Whether [`Terms::max_bytes`] did, or the limit on the tree.
    pub(crate) limited_by_bytes: bool,
    /// How many of the contents that it needs are ready, and how many have failed for good.
    pub(crate) ready_count: u32,
    pub(crate) failed_count: u32,
    /// Whether the cameras differ from those of the selection before.
    pub(crate) has_moved: bool,
}

/// What a stream adds to its cameras.
#[derive(Clone, Copy)]
pub(crate) struct Terms {
    /// What all the contents that it needs may take.
    pub max_bytes: u64,
    /// Past so many tiles in view, none is refined.
    pub max_visits: usize,
    /// Whether to go by measured spacing as well as by geometric errors.
    pub by_spacing: bool,
}

/// Chooses tiles for one camera, frame after frame. Give each camera its own.
///
/// What its latest selection needs is safe from [`Tileset::evict`] until its next selection, or
/// until it is dropped.
#[derive(Debug)]
pub struct Selector {
    tileset: Tileset,
    frusta: Vec<Frustum>,
    history: History,
    picture: Picture,
    /// The whole view without a budget, if that might fit although `picture` was cut short.
    trial: Picture,
    /// The records that the latest selection needs, and room for the next one's.
    wanted: Vec<u32>,
    next_wanted: Vec<u32>,
    selection: Selection,
}

impl Selector {
    /// A selector that needs nothing yet.
    pub fn new(tileset: &Tileset) -> Self {
        Self {
            tileset: tileset.clone(),
            frusta: Vec::new(),
            history: History::default(),
            picture: Picture::default(),
            trial: Picture::default(),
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
        let terms = Terms { max_bytes: u64::MAX, max_visits: usize::MAX, by_spacing: false };
        self.select_for(std::slice::from_ref(camera), terms)
    }

    /// One picture for several cameras, which have the same transform.
    pub(crate) fn select_for(&mut self, cameras: &[Camera], terms: Terms) -> Result<&Selection> {
        self.frusta.clear();
        cameras.iter().try_for_each(|camera| push(&mut self.frusta, Frustum::new(camera)?))?;
        self.selection.has_moved = self.history.begin(cameras)?;
        let points = cameras.iter().map(|camera| camera.max_points).min().unwrap_or(u64::MAX);
        let limit = Cost { points, bytes: terms.max_bytes };

        let tileset = self.tileset.clone();
        let tree = &mut *tileset.tree();
        self.choose(tree, limit, terms)?;
        self.list(tree, limit)?;
        let growth = self.next_wanted.len().saturating_sub(self.wanted.len());
        fallible::reserve(&mut self.wanted, growth, WHAT)?;

        // The new claims come first, so that nothing that stays in use passes for idle.
        self.next_wanted.iter().for_each(|&record| tree.ledger.want(record));
        self.release(tree);
        self.wanted.append(&mut self.next_wanted);
        // Eviction is about to make room for a file that had none, so this is not the final picture.
        self.selection.loading_count +=
            u32::from(!tree.starved.is_empty() && tree.ledger.idle_externals > 0);
        Ok(&self.selection)
    }

    pub(crate) fn selection(&self) -> &Selection {
        &self.selection
    }

    /// Frees lists that a far larger view has left behind.
    pub(crate) fn trim(&mut self) {
        let visits = &self.picture.traversal.visits;
        let most = 8 * visits.len().max(256);
        if visits.capacity().max(self.trial.traversal.visits.capacity()) > most {
            (self.picture, self.trial) = Default::default();
        }
    }

    /// About the bytes that it holds.
    pub(crate) fn footprint(&self) -> usize {
        let (draws, loads) = (self.selection.draws.capacity(), self.selection.loads.capacity());
        let lists = draws * size_of::<Draw>() + loads * size_of::<Load>();
        lists + self.history.footprint() + self.picture.footprint() + self.trial.footprint()
    }

    /// The least urgent go first, and so will be evicted first.
    fn release(&mut self, tree: &mut Tree) {
        self.wanted.drain(..).rev().for_each(|record| tree.ledger.release(record));
    }

    /// Leaves `trial` with admitted tiles only if those are worth loading.
    fn choose(&mut self, tree: &mut Tree, limit: Cost, terms: Terms) -> Result<()> {
        let Self { frusta, history, picture, trial, .. } = self;
        let placement = frusta.first().map_or(DAffine3::IDENTITY, |frustum| frustum.placement);
        let (Terms { by_spacing, max_visits, .. }, estimate) =
            (terms, tree.ledger.estimate().at_most(limit));
        let mut view =
            View { frusta, placement, by_spacing, max_visits, gives_back: true, estimate };
        picture.traversal.run(tree, &view, Plan::Within(limit, history))?;
        if picture.compose(tree)? > limit.points {
            // Failures have brought back a tile whose points were thought to be free.
            view.gives_back = false;
            picture.traversal.run(tree, &view, Plan::Within(limit, history))?;
            picture.compose(tree)?;
        }
        trial.traversal.clear();

        // The budget keeps a margin, and pays for coarse tiles that finer ones may replace with fewer
        // points. So a view that it has cut short may yet fit as a whole.
        let largest = Cost { points: limit.points.max(tree.ledger.most_points()), ..limit };
        let (ceiling, points) = (largest.plus(largest), limit.points);
        if !picture.traversal.purse.is_short() || !picture.traversal.may_fit(ceiling, points) {
            return Ok(());
        }
        if trial.traversal.run(tree, &view, Plan::Trial { ceiling, points })? {
            let (known, guessed, guesses) = trial.traversal.cost_when_loaded();
            if known.plus(guessed).fits(limit) && trial.compose(tree)? <= points {
                std::mem::swap(picture, trial);
            } else if known.fits(limit) && (guesses <= FEW || guessed.fits(ceiling)) {
                return Ok(());
            }
        }
        trial.traversal.order.clear();
        Ok(())
    }

    fn list(&mut self, tree: &mut Tree, limit: Cost) -> Result<()> {
        let Self { history, picture, trial, next_wanted: wanted, selection, .. } = self;
        let (traversal, trial) = (&picture.traversal, &trial.traversal);
        let (purse, is_tree_full) =
            (traversal.purse, traversal.is_full || !tree.starved.is_empty());
        selection.restart(purse.is_short_of_points, purse.is_short_of_bytes || is_tree_full);
        history.restart(purse.is_short());
        wanted.clear();
        let estimate = tree.ledger.estimate().bytes;
        let mut listing = Listing { tree, history, wanted, selection, estimate, bytes: 0 };
        // A link must outlast what lies below it, and the first are released last.
        listing.add_links(traversal)?;
        listing.add_links(trial)?;
        listing.add_picture(picture)?;
        listing.add_probes(traversal, trial)?;
        listing.add_preloads(traversal, limit.bytes)
    }
}

impl Selection {
    fn restart(&mut self, limited: bool, limited_by_bytes: bool) {
        self.draws.clear();
        self.loads.clear();
        (self.points, self.loading_count, self.ready_count, self.failed_count) = (0, 0, 0, 0);
        (self.limited, self.limited_by_bytes) = (limited, limited_by_bytes);
    }
}

impl Drop for Selector {
    fn drop(&mut self) {
        let tileset = self.tileset.clone();
        self.release(&mut tileset.tree());
    }
}
