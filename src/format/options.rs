//! How a tile is opened.

use crate::base::{Budget, Result, Warning, Warnings, error};

const DEFAULT_MAX_POINTS: u32 = 250_000_000;

/// Strictness and limits for opening a tile or a composite.
///
/// ```
/// let options = pnts::Options::new().strict(true).max_memory(64 << 20);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Options {
    strict: bool,
    pub(crate) skip_batch_table: bool,
    pub(crate) gltf_z_up: bool,
    pub(crate) gltf_srgb: bool,
    max_points: Option<u32>,
    pub(crate) max_memory: Option<u64>,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes the first warning an error of the kind [`Malformed`](crate::ErrorKind::Malformed).
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// Leaves the Batch Table or a glTF's metadata unparsed, so that the tile has no properties.
    pub fn skip_batch_table(self, skip_batch_table: bool) -> Self {
        Self { skip_batch_table, ..self }
    }

    /// Takes a glTF to be z-up already, as py3dtiles writes it. For a tileset's contents, set
    /// [`TilesetOptions::gltf_z_up`](crate::tileset::TilesetOptions::gltf_z_up) instead.
    pub fn gltf_z_up(self, gltf_z_up: bool) -> Self {
        Self { gltf_z_up, ..self }
    }

    /// Takes a glTF's colours to be sRGB and not linear, as several tilers write them.
    pub fn gltf_srgb(self, gltf_srgb: bool) -> Self {
        Self { gltf_srgb, ..self }
    }

    /// The most points that a tile may have. The default is 250 million.
    pub fn max_points(self, max_points: u32) -> Self {
        Self { max_points: Some(max_points), ..self }
    }

    /// The most bytes that opening may allocate. The default is 128 MiB plus 64 times the input.
    pub fn max_memory(self, max_memory: u64) -> Self {
        Self { max_memory: Some(max_memory), ..self }
    }

    pub(crate) fn point_limit(&self) -> u32 {
        self.max_points.unwrap_or(DEFAULT_MAX_POINTS)
    }

    pub(crate) fn budget(&self, input: &[u8]) -> Budget {
        Budget::for_input(input.len() as u64, self.max_memory)
    }

    /// Runs a parser, and returns its result with its warnings, or the first of them if strict.
    pub(crate) fn judge<T>(
        &self,
        parse: impl FnOnce(&mut Warnings) -> Result<T>,
    ) -> Result<(T, Vec<Warning>)> {
        let mut warnings = Warnings::default();
        let parsed = parse(&mut warnings);
        let warnings = warnings.finish();
        match warnings.first() {
            Some(first) if self.strict => {
                Err(error!(Malformed, "strict mode refuses this: {first}"))
            }
            _ => Ok((parsed?, warnings)),
        }
    }
}
