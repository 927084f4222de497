//! The meshes that the host holds: where they are drawn, how far apart their points are, and picking.

use glam::{DAffine3, DMat3, DVec3};

use super::decode::Clouds;
use super::id::{IdMap, MeshId};
use super::step::{Mesh, MeshDraw, Step};
use super::vertices::Vertices;
use crate::base::{Matrix, Result, affine, error, fallible};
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
}

/// A content that has loaded.
struct Resident {
    pieces: Box<[Piece]>,
    to_world: Matrix,
    bytes: u64,
    /// What it was last drawn with, and when.
    spacing: f64,
    drawn_at: f64,
}

/// One mesh, without its vertices.
struct Piece {
    id: MeshId,
    matrix: Matrix,
    tile: Tile<'static>,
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
        clouds: &Clouds,
        vertices: Vec<Vertices>,
        stride: usize,
        step: &mut Step,
    ) -> Result<u64> {
        let count = vertices.len();
        fallible::reserve(&mut step.added, count, WHAT)?;
        (self.residents.try_reserve(1).and(self.owners.try_reserve(count)))
            .map_err(|_| error!(OutOfMemory, "out of memory for {WHAT}"))?;
        let (mut pieces, mut bytes) =
            (Vec::with_capacity(count), clouds.bytes + size_of::<Resident>() as u64);
        for (tile, Vertices { words, bounds, pivot, frame, .. }) in
            clouds.tiles.iter().zip(vertices)
        {
            let id = MeshId::next(&mut self.issued);
            let mut piece =
                Piece { id, matrix: [0.0; 16], tile: tile.share(), bounds, pivot, frame };
            piece.move_to(self.frame.unwrap_or(frame))?;
            pieces.push(piece);
            bytes += (tile.point_count() * stride) as u64 + BOOKKEEPING;
            self.owners.insert(id, content);
            let (count, tile_transform, name) =
                (tile.point_count(), clouds.transform, clouds.name.clone());
            step.added.push(Mesh { id, count, stride, bounds, tile_transform, words, name });
        }
        let (pieces, to_world) = (pieces.into(), clouds.transform);
        self.residents
            .insert(content, Resident { pieces, to_world, bytes, spacing: 0.0, drawn_at: 0.0 });
        self.bytes += bytes;
        Ok(bytes)
    }

    pub fn remove(&mut self, content: ContentId, step: &mut Step) -> Result<()> {
        let Some(resident) = self.residents.remove(&content) else { return Ok(()) };
        self.bytes -= resident.bytes;
        for Piece { id, .. } in resident.pieces {
            self.owners.remove(&id);
            // The host need not hear of a mesh that it has not been given yet.
            match step.added.iter().position(|mesh| mesh.id == id) {
                Some(index) => drop(step.added.remove(index)),
                None => fallible::push(&mut step.removed, id, WHAT)?,
            }
        }
        Ok(())
    }

    pub fn move_to(&mut self, frame: Frame) -> Result<()> {
        self.frame = Some(frame);
        let mut pieces = self.residents.values_mut().flat_map(|resident| &mut resident.pieces);
        pieces.try_for_each(|piece| piece.move_to(frame))
    }

    /// Lists the meshes of the contents to draw. True if each has reached the spacing that it should.
    pub fn draw(&mut self, draws: &[Draw], now: f64, out: &mut Vec<MeshDraw>) -> Result<bool> {
        // A host whose clock has stopped would wait for ever.
        self.frozen_frames =
            if now == self.drawn_at { self.frozen_frames.saturating_add(1) } else { 0 };
        let is_running = self.frozen_frames < 30;
        let leeway = |since: f64| {
            if is_running { ((now - since) / DOUBLING_TIME).min(64.0).exp2() } else { f64::MAX }
        };
        let (last_frame, usual) = (self.drawn_at, leeway(self.drawn_at));
        self.drawn_at = now;
        out.clear();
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
            (resident.spacing, resident.drawn_at) = (spacing, now);
            is_steady &= spacing == draw.spacing;
            for piece in &resident.pieces {
                fallible::push(
                    out,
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

    pub fn tile(&self, mesh: MeshId) -> Option<&Tile<'static>> {
        self.find(mesh).map(|(_, piece)| &piece.tile)
    }

    pub fn pick(&self, draws: &[MeshDraw], ray: &Ray) -> Result<Option<StreamHit>> {
        let (mut ray, mut best) = (ray.checked()?, None::<StreamHit>);
        let Some(frame) = self.frame else { return Ok(None) };
        for (resident, piece) in draws.iter().filter_map(|draw| self.find(draw.mesh)) {
            let (center, radius) = piece.ball();
            if !ray.may_meet(center, radius) {
                continue;
            }
            let hit = piece.tile.pick(Some(&frame.transform(Some(&resident.to_world))?), &ray)?;
            if let Some(hit) =
                hit.filter(|hit| best.is_none_or(|best| hit.distance < best.distance))
            {
                let mut world = [[0f64; 3]];
                piece.tile.positions().transform(&resident.to_world).read(hit.index, &mut world)?;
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
