//! From a point on screen to its properties.

use super::{pnts_mesh_id, pnts_stream};
use crate::base::error;
use crate::ffi::boundary::{Out, report, required};
use crate::ffi::{pnts_error, pnts_ray, pnts_status, pnts_tile};
use crate::stream::MeshId;

/// The point of a stream that a ray met.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct pnts_stream_hit {
    /// The mesh that has it.
    pub mesh: pnts_mesh_id,
    /// Where it is in the host's frame.
    pub position: [f64; 3],
    /// Where it is in the tileset's world.
    pub world_position: [f64; 3],
    /// How far along the ray it is.
    pub distance: f64,
    /// Its index among the mesh's vertices, and in the mesh's `pnts_stream_open_tile`.
    pub index: u32,
    /// Written as zero.
    pub reserved: [u32; 7],
}

/// Like `pnts_pick`, across all that the latest step draws. The ray is in that step's frame.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_stream_pick(
    stream: *const pnts_stream,
    ray: *const pnts_ray,
    hit: *mut pnts_stream_hit,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules for pointers.
    unsafe {
        report(error, || {
            let (stream, ray) = (required(stream, "stream")?, required(ray, "ray")?.checked()?);
            let out = Out::new(hit, "hit")?;
            let hit = stream.front().stream.pick(&ray)?;
            let hit = hit.ok_or_else(|| error!(NotFound, "the ray meets no point"))?;
            out.write(pnts_stream_hit {
                mesh: hit.mesh.to_bits(),
                position: hit.position,
                world_position: hit.world_position,
                distance: hit.distance,
                index: hit.index as u32,
                reserved: [0; _],
            });
            Ok(())
        })
    }
}

/// Opens the tile that a mesh was made from, to read its points' properties. It shares the stream's
/// arrays and copies none. Under a style it has the mesh's points alone, in their own colours.
///
/// Close it with `pnts_close`, before or after the mesh is removed or the stream is closed. A mesh
/// that has been removed is `PNTS_ERROR_NOT_FOUND`. On failure `*tile` is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_stream_open_tile(
    stream: *const pnts_stream,
    mesh: pnts_mesh_id,
    tile: *mut *mut pnts_tile,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules for pointers.
    unsafe {
        report(error, || {
            Out::new(tile, "tile")?.write_handle(|| {
                let front = required(stream, "stream")?.front();
                let mesh = MeshId::from_bits(mesh)
                    .ok_or_else(|| error!(NotFound, "the stream has no mesh 0"))?;
                front.stream.tile(mesh).map(pnts_tile)
            })
        })
    }
}
