//! Opens a tileset, streams it for a few frames, and walks it. Nothing is fetched: a content is
//! embedded, or else stands for some points, for a subtree or for the same JSON again.

use std::ptr;

use pnts::ffi::tileset::*;
use pnts::ffi::*;

use super::properties::text;
use super::{call, expect, string};

/// How many contents are loaded in a frame, and walked at the end.
const MOST: usize = 32;
pub const MAX_MEMORY: u64 = 16 << 20;
/// Inheriting from a tile's ancestors can overflow a double, or the memory limit.
const LAZY: [pnts_status; 4] =
    [PNTS_OK, PNTS_ERROR_MALFORMED, PNTS_ERROR_LIMIT, PNTS_ERROR_OUT_OF_MEMORY];

/// A quadtree of two contents, whose schema has every kind of semantic.
pub const IMPLICIT: &str = r#"{"asset":{"version":"1.1"},"geometricError":99,
  "schema":{"id":"s","classes":{"tile":{"properties":{
    "b":{"type":"SCALAR","componentType":"FLOAT32","array":true,"count":12,"semantic":"TILE_BOUNDING_BOX"},
    "e":{"type":"SCALAR","componentType":"FLOAT32","noData":0,"scale":2,"semantic":"TILE_GEOMETRIC_ERROR"},
    "l":{"type":"SCALAR","componentType":"FLOAT64","semantic":"TILE_MINIMUM_HEIGHT"},
    "h":{"type":"SCALAR","componentType":"FLOAT64","semantic":"TILE_MAXIMUM_HEIGHT"}}},
    "content":{"properties":{
    "s":{"type":"SCALAR","componentType":"FLOAT32","array":true,"count":4,"semantic":"CONTENT_BOUNDING_SPHERE"}}}}},
  "root":{"boundingVolume":{"region":[3.1,0,-3.1,0.1,0,9e4]},"geometricError":9e4,"refine":"ADD",
    "contents":[{"uri":"a{level}-{x}-{y}"},{"uri":"b{level}-{x}-{y}"}],
    "implicitTiling":{"subdivisionScheme":"QUADTREE","subtreeLevels":2,"availableLevels":9,
      "subtrees":{"uri":"{level}-{x}-{y}.subtree"}}}}"#;
/// It suits any tiling, and needs the schema and an outside buffer where there are such.
const ANY_SUBTREE: &str = r#"{"tileAvailability":{"constant":1},"contentAvailability":[{"constant":1}],
  "childSubtreeAvailability":{"constant":0},"buffers":[{"uri":"b.bin","byteLength":64}],
  "bufferViews":[{"buffer":0,"byteOffset":0,"byteLength":64}],
  "propertyTables":[{"class":"tile","properties":{"e":{"values":0}}}],"tileMetadata":0}"#;
/// What is supplied for any outside buffer.
const BUFFER: [u8; 64] = [0x3f; 64];

/// An open tileset, with its JSON and what is supplied for each of its subtrees.
pub struct Tileset<'a>(*mut pnts_tileset, &'a [u8], &'a [u8]);

impl<'a> Tileset<'a> {
    pub fn open(json: &'a [u8]) -> Result<Self, pnts_status> {
        Self::open_with(json, ANY_SUBTREE.as_bytes(), MAX_MEMORY)
    }

    /// An implicit tileset whose first content is this subtree.
    pub fn with_subtree(
        json: &'a str,
        subtree: &'a [u8],
        max_memory: u64,
    ) -> Result<Self, pnts_status> {
        let tileset = Self::open_with(json.as_bytes(), subtree, max_memory)?;
        // SAFETY: the tileset is open.
        let first = unsafe { pnts_tileset_next_content(tileset.0, 0) };
        match tileset.supply(first, subtree) {
            PNTS_OK => Ok(tileset),
            status => Err(status),
        }
    }

    fn open_with(json: &'a [u8], subtree: &'a [u8], max_memory: u64) -> Result<Self, pnts_status> {
        let options = pnts_tileset_options { max_memory, ..Default::default() };
        let (uri, mut tileset) = (c"scans/city/tileset.json?v=1".as_ptr(), ptr::dangling_mut());
        // SAFETY: every pointer is valid.
        let status = call(|error| unsafe {
            pnts_tileset_open(json.as_ptr().cast(), json.len(), uri, &options, &mut tileset, error)
        });
        assert_eq!(tileset.is_null(), status != PNTS_OK);
        if status == PNTS_OK { Ok(Self(tileset, json, subtree)) } else { Err(status) }
    }

    /// Streams a few frames from the middle of the root, and returns how many draws they had.
    pub fn stream(&self) -> u32 {
        let (mut selector, mut root) = (ptr::null_mut(), pnts_tileset_tile_info::default());
        let (mut selection, mut draws) = (pnts_selection::default(), 0);
        // SAFETY: the handles are open, and a selection is read before the next one is made.
        unsafe {
            expect(&LAZY, |e| pnts_tileset_tile(self.0, pnts_tileset_root(self.0), &mut root, e));
            expect(&[PNTS_OK], |error| pnts_selector_open(self.0, &mut selector, error));
            for frame in 0..6 {
                let camera = camera(frame, &root);
                expect(&LAZY, |e| pnts_select(selector, &camera, ptr::null(), &mut selection, e));
                assert!(camera.max_points == 0 || selection.points <= camera.max_points);
                draws += selection.draw_count;
                for index in 0..selection.draw_count as usize {
                    let draw = *selection.draws.add(index);
                    let numbers = [draw.spacing, draw.geometric_error, draw.distance];
                    assert!(numbers.iter().all(|&number| number >= 0.0), "{draw:?}");
                    assert!(draw.transform.iter().all(|number| number.is_finite()), "{draw:?}");
                }
                for index in 0..MOST.min(selection.load_count as usize) {
                    let load = *selection.loads.add(index);
                    assert!(load.priority >= 0.0, "{load:?}");
                    self.load(load.content, frame + index);
                }
                while pnts_tileset_evict(self.0, 100) != 0 {}
            }
            pnts_selector_close(selector);
        }
        draws
    }

    fn supply(&self, content: pnts_content_id, bytes: &[u8]) -> pnts_status {
        let (data, size, mut kind) = (bytes.as_ptr().cast(), bytes.len(), 0);
        // SAFETY: the tileset is open, and every pointer is valid.
        call(|error| unsafe { pnts_tileset_supply(self.0, content, data, size, &mut kind, error) })
    }

    fn load(&self, content: pnts_content_id, turn: usize) {
        let mut length = 0;
        // SAFETY: the tileset is open, and every output is as large as it says.
        unsafe {
            let uri = text(&LAZY, 1, |text, size, length, error| {
                pnts_tileset_uri(self.0, content, text, size, length, error)
            });
            assert!(uri.as_ref().is_none_or(|uri| !uri.contains('\0')), "C would cut {uri:?}");
            let supply = |bytes: &[u8]| self.supply(content, bytes);
            let names = |part| uri.as_ref().is_some_and(|uri| uri.contains(part));
            let mut read = |data: *mut u8, size| {
                let status =
                    call(|e| pnts_tileset_read(self.0, content, data.cast(), size, &mut length, e));
                (status == PNTS_OK).then_some(length)
            };
            if let Some(size) = read(ptr::null_mut(), 0) {
                let mut bytes = vec![0; size];
                let read = read(bytes.as_mut_ptr(), size);
                assert!(read.is_none_or(|length| length == size));
                supply(&bytes);
            } else if names(".subtree") {
                supply(self.2);
            } else if names(".bin") {
                supply(&BUFFER);
            } else if names(".json") && turn < 4 {
                supply(self.1);
            }
            let state = match turn % 7 {
                4 => PNTS_STATE_UNLOADED,
                5 => PNTS_STATE_LOADING,
                6 => PNTS_STATE_FAILED,
                _ => PNTS_STATE_READY,
            };
            call(|error| pnts_tileset_set_state(self.0, content, state, 100, error));
        }
    }

    pub fn walk(&self) {
        let (mut id, mut distances) = (0, [0.0; 2]);
        let mut content = pnts_tileset_content_info::default();
        let mut tile = pnts_tileset_tile_info::default();
        // SAFETY: the tileset is open, and every output has the size that the header asks for.
        unsafe {
            for index in 0..pnts_tileset_warning_count(self.0) {
                let message = string(pnts_tileset_warning_message(self.0, index));
                assert!(!message.contains(char::is_control));
                assert_ne!(pnts_tileset_warning_code(self.0, index), PNTS_WARNING_NONE);
            }
            for _ in 0..MOST {
                id = pnts_tileset_next_content(self.0, id);
                if id == 0 || !expect(&LAZY, |e| pnts_tileset_content(self.0, id, &mut content, e))
                {
                    break;
                }
                expect(&LAZY, |error| pnts_tileset_tile(self.0, content.tile, &mut tile, error));
                let (xyz, out) = (tile.bounding_box.as_ptr(), distances.as_mut_ptr());
                expect(&LAZY, |e| pnts_tileset_distances_outside(self.0, id, xyz, 2, out, e));
                assert!(distances.iter().all(|&distance| distance >= 0.0), "{distances:?}");
            }
        }
    }
}

impl Drop for Tileset<'_> {
    fn drop(&mut self) {
        // SAFETY: the tileset is open, and is not used again.
        unsafe { pnts_tileset_close(self.0) }
    }
}

/// Perspective and orthographic in turn, with and without a point budget.
fn camera(frame: usize, root: &pnts_tileset_tile_info) -> pnts_camera {
    let sane = |number: f64| if number.abs() < 1e12 { number } else { 0.0 };
    let is_orthographic = frame % 3 == 2;
    pnts_camera {
        position: [0, 1, 2].map(|axis| sane(root.bounding_box[axis])),
        direction: [if frame < 4 { 1.0 } else { -1.0 }, 0.2, -0.1],
        up: [0.0, 0.0, 1.0],
        vertical_fov: if is_orthographic { 0.0 } else { 2.0 },
        orthographic_height: if is_orthographic { 100.0 } else { 0.0 },
        max_points: if frame == 3 { 250 } else { 0 },
        viewport_width: 1600,
        viewport_height: 900,
        flags: if frame == 1 { PNTS_CAMERA_PRELOAD_SIBLINGS } else { 0 },
        ..Default::default()
    }
}

fn use_up(tileset: Result<Tileset<'_>, pnts_status>) -> pnts_status {
    let use_up = |tileset: Tileset<'_>| {
        tileset.stream();
        tileset.walk();
    };
    tileset.map(use_up).err().unwrap_or(PNTS_OK)
}

/// Opens, streams and walks a tileset, and returns the status of the opening.
pub fn tileset(json: &[u8]) -> pnts_status {
    use_up(Tileset::open(json))
}

/// The same for [`IMPLICIT`] with this subtree, and returns the status of supplying that.
pub fn subtree(bytes: &[u8]) -> pnts_status {
    use_up(Tileset::with_subtree(IMPLICIT, bytes, MAX_MEMORY))
}
