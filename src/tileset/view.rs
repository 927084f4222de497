//! Looks at one tile through all the cameras: is it seen, what does it cost, and how coarse is it?

use glam::DAffine3;

use super::camera::Frustum;
use super::document::NONE;
use super::id::Address;
use super::ledger::ContentState;
use super::purse::Cost;
use super::transform::largest_scale;
use super::traversal::{Traversal, push};
use super::tree::Tree;
use super::volume::Bounds;
use crate::base::Result;

/// The error of a tile whose points have been measured, in spacings. So the default of 16 pixels
/// leaves points 2 pixels apart.
const ERROR_PER_SPACING: f64 = 8.0;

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
    /// The error that it is refined by.
    pub error: f64,
    /// The camera that asks the most of it, and its distance from that.
    pub camera: u32,
    pub distance: f64,
    /// The points of its ready contents for each unit of area.
    pub ready_density: f64,
    /// That of the picture if it were the finest tile drawn, known or estimated.
    density: f64,
    /// The screen-space error that it cures. Never more than its parent's.
    pub priority: f64,
    /// Its contents in view that have points, or may have: a range of [`Traversal::contents`].
    pub contents: (u32, u32),
    /// The record of the first of them, or [`NONE`].
    pub record: u32,
    /// Theirs, with estimates for those that have never loaded.
    pub cost: Cost,
    pub is_known: bool,
    pub is_ready: bool,
    /// It has no content that could ever be drawn.
    pub hollow: bool,
    /// Some content has failed, for good or for now, and how many have for good.
    pub failed: bool,
    pub lost: u16,
    /// It lies deeper than the errors ask for, because a tile above it has failed.
    pub is_substitute: bool,
    /// No tile above it would ever be drawn in its place, with what has loaded.
    pub is_exposed: bool,
    pub admitted: bool,
    /// Its children have been admitted as its replacement.
    pub replaced: bool,
    /// How many of its children and attachments are in view, if it was refined.
    pub seen_below: u32,
}

pub(super) enum Sight {
    Seen(u32),
    Culled,
    /// Each eye is outside its `viewerRequestVolume`.
    Barred,
}

/// The cameras of one selection.
pub(super) struct View<'a> {
    pub frusta: &'a [Frustum],
    /// From the world to their frame.
    pub placement: DAffine3,
    /// Whether to go by measured spacing as well as by geometric errors.
    pub by_spacing: bool,
    pub max_visits: usize,
    /// Whether the points of a tile that has been replaced may be spent again.
    pub gives_back: bool,
    /// What to expect of a content that has never loaded.
    pub estimate: Cost,
}

impl View<'_> {
    /// Makes a visit of a tile, if it is in view.
    pub fn look(
        &self,
        out: &mut Traversal,
        tree: &Tree,
        tile: Address,
        parent: u32,
        role: Role,
    ) -> Result<Sight> {
        let document = tree.document(tile);
        let node = document.node(tile.index);
        let above = out.visits.get(parent as usize);
        let (mut transform, density_above) =
            above.map_or((0, 0.0), |it| (it.transform, it.density));
        let (is_substitute, is_exposed) =
            above.map_or((false, self.gives_back), |it| (it.is_substitute, it.is_exposed));
        let (mut world, mut scale) = out.transforms[transform as usize];
        let own = document.transform(node);
        if let Some(own) = own {
            world *= own;
            scale = largest_scale(&world);
        }
        let bounds = document.volume(node).place(&world, &self.placement);
        let request = document.request_volume(node).map(|it| it.place(&world, &self.placement));
        let (camera, distance) = match self.most_demanding(&bounds, request.as_ref()) {
            Ok(found) => found,
            Err(unseen) => return Ok(unseen),
        };
        if own.is_some() {
            transform = out.transforms.len() as u32;
            push(&mut out.transforms, (world, scale))?;
        }

        let geometric_error = (document.geometric_error(node) * scale).min(f64::MAX);
        let (area, unit) = (bounds.area(), out.transforms[0].1);
        let mut visit = Visit {
            tile,
            parent,
            role,
            transform,
            geometric_error,
            error: geometric_error,
            camera,
            distance,
            ready_density: 0.0,
            density: 0.0,
            priority: 0.0,
            contents: (out.contents.len() as u32, 0),
            record: NONE,
            cost: Cost::default(),
            is_known: true,
            is_ready: true,
            hollow: true,
            failed: false,
            lost: 0,
            is_substitute,
            is_exposed,
            admitted: false,
            replaced: false,
            seen_below: 0,
        };
        for content in node.contents() {
            let index = document.contents[content as usize].record;
            let record = tree.ledger.get(index);
            let state = record.map(|record| record.state).unwrap_or_default();
            let is_ailing = record.is_some_and(|record| record.is_ailing);
            visit.failed |= is_ailing || state == ContentState::Failed;
            if record.is_some_and(|record| record.external.is_some()) {
                push(&mut out.links, index)?;
                continue;
            } else if state == ContentState::Failed {
                visit.lost += 1;
                continue;
            }
            visit.hollow &= is_ailing;
            let tight =
                document.content_volume(content).map(|it| it.place(&world, &self.placement));
            if tight.is_some_and(|tight| !self.frusta.iter().any(|frustum| frustum.sees(&tight))) {
                continue;
            }
            push(&mut out.contents, tile.with(content))?;
            let (known, is_ready) =
                (record.and_then(|it| it.cost), matches!(state, ContentState::Ready { .. }));
            let measured = record.map_or(0.0, |record| f64::from(record.area) * unit * unit);
            let area = if measured > 0.0 { measured } else { area };
            let density = known.filter(|_| area > 0.0).map_or(0.0, |it| it.points as f64 / area);
            visit.density += density;
            visit.ready_density += if is_ready { density } else { 0.0 };
            visit.record = visit.record.min(index);
            visit.cost = visit.cost.plus(known.unwrap_or(self.estimate));
            visit.is_known &= known.is_some();
            visit.is_ready &= is_ready;
        }
        visit.contents.1 = out.contents.len() as u32;
        if self.by_spacing {
            visit.judge_by_spacing(density_above, area);
        }
        push(&mut out.visits, visit)?;
        Ok(Sight::Seen(out.visits.len() as u32 - 1))
    }

    /// The camera for which a volume needs the most detail, and its distance.
    #[inline]
    fn most_demanding(
        &self,
        bounds: &Bounds,
        request: Option<&Bounds>,
    ) -> Result<(u32, f64), Sight> {
        let mut found = Err(Sight::Culled);
        for (index, frustum) in (0..).zip(self.frusta).filter(|(_, it)| it.sees(bounds)) {
            if !frustum.full_detail && request.is_some_and(|it| it.distance(frustum.eye) > 0.0) {
                found = found.or(Err(Sight::Barred));
                continue;
            }
            let distance = bounds.distance(frustum.eye);
            let is_outdone = |&(other, theirs): &(u32, f64)| {
                self.frusta[other as usize].demand(theirs) >= frustum.demand(distance)
            };
            if !found.as_ref().is_ok_and(is_outdone) {
                found = Ok((index, distance));
            }
        }
        found
    }

    /// The pixels that an error covers where a visit is, if that is more than its camera allows.
    #[inline]
    pub fn excess(&self, error: f64, at: &Visit) -> Option<f64> {
        let frustum = &self.frusta[at.camera as usize];
        let pixels = frustum.screen_error(error, at.distance);
        (pixels > frustum.max_screen_error || frustum.full_detail).then_some(pixels)
    }
}

impl Visit {
    /// Tilers' geometric errors run from a fraction of the spacing to a hundred times it. So the
    /// points themselves give the error. The stated one still counts as far as it could be true,
    /// since children may have what their parent has no sample of.
    fn judge_by_spacing(&mut self, above: f64, area: f64) {
        let size = if area > 0.0 { area.sqrt() } else { f64::INFINITY };
        self.density = match self.role {
            // Each level halves the spacing, as a rule, and a tile is some hundred points across.
            _ if self.failed && above == 0.0 => (100.0 / size).powi(2),
            _ if self.failed || !self.is_known => 4.0 * above,
            Role::Addition => above + self.density,
            Role::Replacement | Role::Attachment => above.max(self.density),
        };
        self.error = if self.density > 0.0 {
            (ERROR_PER_SPACING / self.density.sqrt()).max(self.geometric_error.min(size / 8.0))
        } else if self.failed {
            self.geometric_error
        } else if self.is_known {
            // Nothing at all is drawn here until it is refined.
            self.geometric_error.max(4.0 * size).min(f64::MAX)
        } else {
            0.0
        };
    }
}
