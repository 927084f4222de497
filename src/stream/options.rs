//! How a stream is opened.

use std::fmt;

use super::vertices::Layout;
use crate::base::{Budget, Result, ensure};
use crate::format::Options;
use crate::tile::{Axes, Field};
use crate::tileset::TilesetOptions;

/// The host's vertices and frame, and a stream's limits.
///
/// ```
/// let options = pnts::stream::StreamOptions::new().axes(pnts::Axes::Unity).max_memory(256 << 20);
/// ```
#[derive(Clone)]
#[must_use]
pub struct StreamOptions {
    pub(super) layout: Layout,
    pub(super) axes: Axes,
    pub(super) earth_centered: Option<bool>,
    pub(super) max_memory: u64,
    max_tree_memory: Option<u64>,
    pub(super) max_upload: u64,
    pub(super) max_requests: u32,
    pub(super) authorization: Option<String>,
    pub(super) trust_geometric_errors: bool,
    pub(super) allow_outside_files: bool,
    pub(super) allow_any_scheme: bool,
    gltf_z_up: bool,
    gltf_srgb: bool,
}

impl Default for StreamOptions {
    fn default() -> Self {
        Self {
            layout: Layout::default(),
            axes: Axes::default(),
            earth_centered: None,
            max_memory: 1 << 30,
            max_tree_memory: None,
            max_upload: 8 << 20,
            max_requests: 16,
            authorization: None,
            trust_geometric_errors: false,
            allow_outside_files: false,
            allow_any_scheme: false,
            gltf_z_up: false,
            gltf_srgb: false,
        }
    }
}

impl StreamOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The fields of a vertex. The default has 16 bytes: the position as three `f32`, then RGBA as
    /// four `u8`, which are white if the tile has no colours.
    pub fn fields(self, fields: &[Field<'_>]) -> Self {
        Self { layout: Layout::new(fields, self.layout.stride), ..self }
    }

    /// The bytes from one vertex to the next. By default, or with 0, a vertex ends with its last field.
    pub fn stride(mut self, stride: usize) -> Self {
        self.layout.stride = stride;
        self
    }

    /// The host's axes and unit.
    pub fn axes(self, axes: Axes) -> Self {
        Self { axes, ..self }
    }

    /// Overrules the guess whether the data is Earth-centred.
    pub fn earth_centered(self, earth_centered: bool) -> Self {
        Self { earth_centered: Some(earth_centered), ..self }
    }

    /// The bytes that the stream may hold, with the vertices of all meshes that it has added and not
    /// removed. The default is 1 GiB.
    pub fn max_memory(self, max_memory: u64) -> Self {
        Self { max_memory, ..self }
    }

    /// How much of that the tileset's tree may take. The default is that of
    /// [`TilesetOptions::max_memory`], and at most half.
    pub fn max_tree_memory(self, max_tree_memory: u64) -> Self {
        Self { max_tree_memory: Some(max_tree_memory), ..self }
    }

    /// An update adds no more meshes once it has added so many bytes. The default is 8 MiB.
    pub fn max_upload(self, max_upload: u64) -> Self {
        Self { max_upload, ..self }
    }

    /// The most requests that are under way at once. The default is 16. There may be four times as
    /// many jobs.
    pub fn max_requests(self, max_requests: u32) -> Self {
        Self { max_requests, ..self }
    }

    /// The value of an Authorization header for the URL's own server, such as `Bearer abc`.
    pub fn authorization(self, authorization: &str) -> Self {
        Self { authorization: Some(authorization.into()), ..self }
    }

    /// Refines by the tileset's geometric errors alone, as a selector does. By default a stream also
    /// measures the points, and refines until they are an eighth of `max_screen_error` apart.
    pub fn trust_geometric_errors(self, trust_geometric_errors: bool) -> Self {
        Self { trust_geometric_errors, ..self }
    }

    /// Lets a local tileset name regular files outside its folder.
    pub fn allow_outside_files(self, allow_outside_files: bool) -> Self {
        Self { allow_outside_files, ..self }
    }

    /// Hands the host requests with any scheme, `file` included, and not only http and https.
    pub fn allow_any_scheme(self, allow_any_scheme: bool) -> Self {
        Self { allow_any_scheme, ..self }
    }

    /// Takes glTF to be z-up, whatever the tileset says, as py3dtiles writes it.
    pub fn gltf_z_up(self, gltf_z_up: bool) -> Self {
        Self { gltf_z_up, ..self }
    }

    /// Takes glTF's colours to be sRGB and not linear, as several tilers write them.
    pub fn gltf_srgb(self, gltf_srgb: bool) -> Self {
        Self { gltf_srgb, ..self }
    }

    /// A copy whose layout has its stride.
    pub(super) fn checked(&self) -> Result<Self> {
        ensure!(
            self.max_memory > 0 && self.max_upload > 0 && self.max_requests > 0,
            InvalidArgument,
            "max_memory, max_upload and max_requests must be above 0"
        );
        Ok(Self { layout: self.layout.checked()?, ..self.clone() })
    }

    pub(super) fn for_tileset(&self) -> TilesetOptions {
        let mut options = (TilesetOptions::new().free_unused(true))
            .allow_outside_files(self.allow_outside_files)
            .gltf_z_up(self.gltf_z_up);
        options.is_streamed = true;
        options.ceiling = Some(self.max_memory / 2);
        match self.max_tree_memory {
            Some(limit) => options.max_memory(limit.min(self.max_memory)),
            None => options,
        }
    }

    /// For a file of so many bytes. The tileset stands glTF upright.
    pub(super) fn for_tile(&self, size: usize) -> Options {
        let limit = Budget::default_limit(size as u64).min(self.max_memory);
        Options::new().gltf_srgb(self.gltf_srgb).max_memory(limit)
    }
}

/// Leaves out the credential.
impl fmt::Debug for StreamOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StreamOptions")
            .field("max_memory", &self.max_memory)
            .finish_non_exhaustive()
    }
}
