//! The meshes that the host holds: where they are drawn, how far apart their points are, and picking.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3};

use super::decode::Clouds;
use super::id::{IdMap, MeshId};
use super::look::{Build, Look, Part};
use super::step::{Mesh, MeshDraw, Step};
use super::vertices::Vertices;
use crate::base::{Error, Matrix, Result, affine, error, fallible};
use crate::style::PointSet;
use crate::tile::{Bounds, Frame, Ray, Tile};
use crate::tileset::{ContentId, Draw};

/// The seconds in which a spacing may double or halve.
const DOUBLING_TIME: f64 = 0.25;
/// Near enough what a mesh takes in the lists here and in the step, beside its tile.
const BOOKKEEPING: u64 = 2 * (size_of::<Piece>() + size_of::<MeshDraw>()) as u64;
const WHAT: &str = "the stream's meshes";

/// The point of a stream that a ray met.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct StreamHit {
    /// The mesh that has it.
    pub mesh: MeshId,
    /// Its index among the mesh's vertices, and in the mesh's [tile](super::Stream::tile).
    pub index: usize,
    /// How far along the ray it is.
    pub distance: f64,
    /// Where it is in the host's frame.
    pub position: [f64; 3],
    /// Where it is in the tileset's world.
    pub world_position: [f64; 3],
}

#[derive(Default)]
pub(super) struct Scene {
    residents: IdMap<ContentId, Resident>,
    owners: IdMap<MeshId, ContentId>,
    frame: Option<Frame>,
    issued: u64,
    /// What the tiles and the host's copies of their vertices take.
    pub bytes: u64,
    /// The time of the latest draws, and how many have been at that same time.
    drawn_at: f64,
    frozen_frames: u32,
    /// How often draws have been listed.
    frame_count: u64,
}

/// A content that has loaded.
struct Resident {
    clouds: Arc<Clouds>,
    pieces: Box<[Piece]>,
    /// The number of their look.
    look: u64,
    /// The most that it can take under any style, so that a style changes no budget.
    bytes: u64,
    stride: usize,
    /// What it was last drawn with, and when.
    spacing: f64,
    drawn_at: f64,
    drawn_in: u64,
}

/// One mesh, without its vertices.
struct Piece {
    id: MeshId,
    matrix: Matrix,
    /// Its index among the content's tiles, and the points of that which it has, unless it has all.
    tile: usize,
    shown: Option<PointSet>,
    count: usize,
    bounds: Bounds,
    pivot: DVec3,
    /// The one that its vertices were made in.
    frame: Frame,
}

impl Piece {
    fn move_to(&mut self, frame: Frame) -> Result<()> {
        let DAffine3 { matrix3: now, translation } =
            frame.affine(Some(&affine::to_matrix(&DAffine3::from_translation(self.pivot))))?;
        let then = self.frame.affine(None)?.matrix3;
        let matrix3 = if now == then { DMat3::IDENTITY } else { now * then.inverse() };
        self.matrix = affine::to_matrix(&DAffine3 { matrix3, translation });
        Ok(())
    }

    /// The list of the shown points is made on request, since it would be a quarter as large as the vertices.
    fn tile(&self, clouds: &Clouds) -> Result<Tile<'static>> {
        let tile = &clouds.tiles[self.tile];
        self.shown.as_ref().map_or_else(|| Ok(tile.share()), |shown| shown.of(tile))
    }

    /// The centre and the radius of a ball around its points, in the host's frame.
    fn ball(&self) -> (DVec3, f64) {
        let (min, max) = (DVec3::from(self.bounds.min), DVec3::from(self.bounds.max));
        let center = glam::DMat4::from_cols_array(&self.matrix).transform_point3(min.midpoint(max));
        // The bounds are those of floats, and picking is in doubles.
        (
            center,
            0.5 * min.distance(max)
                + 1e-6 * (min.length() + max.length())
                + 1e-12 * self.pivot.length(),
        )
    }
}

impl Scene {
    /// Gives the bytes that the content takes.
    pub fn add(
        &mut self,
        content: ContentId,
        clouds: Arc<Clouds>,
        build: Build,
        stride: usize,
        step: &mut Step,
    ) -> Result<u64> {
        self.residents.try_reserve(1).map_err(|_| out_of_memory())?;
        let of_mesh = |points: usize| (points * stride + points.div_ceil(8)) as u64 + BOOKKEEPING;
        let meshes: u64 = clouds.tiles.iter().map(|tile| of_mesh(tile.point_count())).sum();
        let bytes = clouds.footprint() + meshes + size_of::<Resident>() as u64;
        let (look, pieces) = (build.look, self.hand_over(content, &clouds, build, stride, step)?);
        self.residents.insert(
            content,
            Resident {
                clouds,
                pieces,
                look,
                bytes,
                stride,
                spacing: 0.0,
                drawn_at: 0.0,
                drawn_in: 0,
            },
        );
        self.bytes += bytes;
        Ok(bytes)
    }

    /// Gives a content new meshes in place of its old ones.
    pub fn replace(&mut self, content: ContentId, build: Build, step: &mut Step) -> Result<()> {
        let Some(Resident { clouds, stride, .. }) = self.residents.get(&content) else {
            return Ok(());
        };
        let (look, mut pieces) =
            (build.look, self.hand_over(content, &clouds.clone(), build, *stride, step)?);
        if let Some(resident) = self.residents.get_mut(&content) {
            resident.look = look;
            std::mem::swap(&mut resident.pieces, &mut pieces);
        }
        self.take_back(&pieces, step)
    }

    pub fn remove(&mut self, content: ContentId, step: &mut Step) -> Result<()> {
        let Some(resident) = self.residents.remove(&content) else { return Ok(()) };
        self.bytes -= resident.bytes;
        self.take_back(&resident.pieces, step)
    }

    /// Lists meshes for the host to add.
    fn hand_over(
        &mut self,
        content: ContentId,
        clouds: &Clouds,
        build: Build,
        stride: usize,
        step: &mut Step,
    ) -> Result<Box<[Piece]>> {
        fallible::reserve(&mut step.added, build.parts.len(), WHAT)?;
        self.owners.try_reserve(build.parts.len()).map_err(|_| out_of_memory())?;
        let hand_over = |Part { tile, shown, vertices }| {
            let (Vertices { words, count, bounds, pivot, frame }, id) =
                (vertices, MeshId::next(&mut self.issued));
            let mut piece =
                Piece { id, matrix: [0.0; 16], tile, shown, count, bounds, pivot, frame };
            piece.move_to(self.frame.unwrap_or(frame))?;
            self.owners.insert(id, content);
            let (tile_transform, name) = (clouds.transform, clouds.name.clone());
            step.added.push(Mesh { id, count, stride, bounds, tile_transform, words, name });
            Ok(piece)
        };
        build.parts.into_iter().map(hand_over).collect()
    }

    /// Lists meshes for the host to release.
    fn take_back(&mut self, pieces: &[Piece], step: &mut Step) -> Result<()> {
        for &Piece { id, .. } in pieces {
            self.owners.remove(&id);
            // The host need not hear of a mesh that it has not been given yet.
            match step.added.iter().position(|mesh| mesh.id == id) {
                Some(index) => drop(step.added.remove(index)),
                None => fallible::push(&mut step.removed, id, WHAT)?,
            }
        }
        Ok(())
    }

    pub fn clouds(&self, content: ContentId) -> Option<&Arc<Clouds>> {
        self.residents.get(&content).map(|resident| &resident.clouds)
    }

    /// Whether a content's meshes have a look before this one.
    pub fn is_older(&self, content: ContentId, look: u64) -> bool {
        self.residents.get(&content).is_some_and(|resident| resident.look < look)
    }

    /// Lets a content's meshes stand for those of a look that could not be made.
    pub fn pass_over(&mut self, content: ContentId, look: u64) {
        self.residents
            .entry(content)
            .and_modify(|resident| resident.look = resident.look.max(look));
    }

    /// The contents that have an earlier look, the most urgent first: another style before another
    /// time, what is drawn before what is not, and the oldest first.
    pub fn stale(&self, look: &Look) -> Result<impl ExactSizeIterator<Item = ContentId> + use<>> {
        let mut stale = Vec::new();
        for (&content, resident) in self.residents.iter().filter(|(_, it)| it.look < look.number) {
            let order =
                (resident.look >= look.since, resident.drawn_in != self.frame_count, resident.look);
            fallible::push(&mut stale, (order, content), WHAT)?;
        }
        // While time runs on for what is drawn, the rest would only hold it up.
        if stale.iter().any(|&((_, is_unseen, _), _)| !is_unseen) {
            stale.retain(|&((is_this_style, is_unseen, _), _)| !(is_this_style && is_unseen));
        }
        stale.sort_unstable();
        Ok(stale.into_iter().map(|(_, content)| content))
    }

    pub fn move_to(&mut self, frame: Frame) -> Result<()> {
        self.frame = Some(frame);
        let mut pieces = self.residents.values_mut().flat_map(|resident| &mut resident.pieces);
        pieces.try_for_each(|piece| piece.move_to(frame))
    }

    /// Lists the meshes of the contents to draw. True if each has reached the spacing that it should.
    pub fn draw(&mut self, draws: &[Draw], now: f64, step: &mut Step) -> Result<bool> {
        // A host whose clock has stopped would wait for ever.
        self.frozen_frames =
            if now == self.drawn_at { self.frozen_frames.saturating_add(1) } else { 0 };
        let is_running = self.frozen_frames < 30;
        let leeway = |since: f64| {
            if is_running { ((now - since) / DOUBLING_TIME).min(64.0).exp2() } else { f64::MAX }
        };
        let (last_frame, usual) = (self.drawn_at, leeway(self.drawn_at));
        (self.drawn_at, self.frame_count) = (now, self.frame_count + 1);
        step.draws.clear();
        step.points = 0;
        let mut is_steady = true;
        for draw in draws {
            let Some(resident) = self.residents.get_mut(&draw.content) else { continue };
            let (before, since) = (resident.spacing, resident.drawn_at);
            let spacing = if before == 0.0 || draw.spacing == 0.0 {
                draw.spacing
            } else {
                let leeway = if since == last_frame { usual } else { leeway(since) };
                draw.spacing.max(before / leeway).min(before * leeway)
            };
            (resident.spacing, resident.drawn_at, resident.drawn_in) =
                (spacing, now, self.frame_count);
            is_steady &= spacing == draw.spacing;
            for piece in &resident.pieces {
                step.points += piece.count as u64;
                fallible::push(
                    &mut step.draws,
                    MeshDraw { mesh: piece.id, matrix: piece.matrix, spacing },
                    WHAT,
                )?;
            }
        }
        Ok(is_steady)
    }

    fn find(&self, mesh: MeshId) -> Option<(&Resident, &Piece)> {
        let resident = self.residents.get(self.owners.get(&mesh)?)?;
        // A content's meshes are numbered in a row.
        let index = mesh.to_bits() - resident.pieces.first()?.id.to_bits();
        Some((resident, resident.pieces.get(index as usize)?))
    }

    pub fn tile(&self, mesh: MeshId) -> Result<Tile<'static>> {
        let missing = || error!(NotFound, "the stream has no mesh {}", mesh.to_bits());
        self.find(mesh)
            .ok_or_else(missing)
            .and_then(|(resident, piece)| piece.tile(&resident.clouds))
    }

    pub fn pick(&self, draws: &[MeshDraw], ray: &Ray) -> Result<Option<StreamHit>> {
        let (mut ray, mut best) = (ray.checked()?, None::<StreamHit>);
        let Some(frame) = self.frame else { return Ok(None) };
        for (resident, piece) in draws.iter().filter_map(|draw| self.find(draw.mesh)) {
            let (center, radius) = piece.ball();
            if !ray.may_meet(center, radius) {
                continue;
            }
            let Clouds { tiles, transform: to_world, .. } = &*resident.clouds;
            let shown =
                piece.shown.as_ref().map(|shown| shown.of(&tiles[piece.tile])).transpose()?;
            let tile = shown.as_ref().unwrap_or(&tiles[piece.tile]);
            let hit = tile.pick(Some(&frame.transform(Some(to_world))?), &ray)?;
            if let Some(hit) =
                hit.filter(|hit| best.is_none_or(|best| hit.distance < best.distance))
            {
                let mut world = [[0f64; 3]];
                tile.positions().transform(to_world).read(hit.index, &mut world)?;
                let (index, distance, position) = (hit.index, hit.distance, hit.position);
                best = Some(StreamHit {
                    mesh: piece.id,
                    index,
                    distance,
                    position,
                    world_position: world[0],
                });
                ray = ray.max_distance(distance);
            }
        }
        Ok(best)
    }
}

fn out_of_memory() -> Error {
    error!(OutOfMemory, "out of memory for {WHAT}")
}
