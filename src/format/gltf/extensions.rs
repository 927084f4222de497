//! Which of a glTF's extensions leave its points readable.

use super::document::Document;
use crate::base::{Result, ensure};
use crate::json::Json;

pub(super) const DRACO: &str = "KHR_draco_mesh_compression";
pub(super) const MESH_FEATURES: &str = "EXT_mesh_features";
pub(super) const MESHOPT: [&str; 2] = ["KHR_meshopt_compression", "EXT_meshopt_compression"];
pub(super) const METADATA: &str = "EXT_structural_metadata";
pub(super) const INSTANCING: &str = "EXT_mesh_gpu_instancing";
pub(super) const VISIBILITY: &str = "KHR_node_visibility";
/// The draft of [`METADATA`].
pub(super) const FEATURE_METADATA: &str = "EXT_feature_metadata";
const RESTART: [&str; 2] = ["KHR_mesh_primitive_restart", "EXT_mesh_primitive_restart"];

/// Those that are read, or refused only where they touch points.
const KNOWN: [&str; 13] = [
    DRACO,
    MESH_FEATURES,
    MESHOPT[0],
    MESHOPT[1],
    METADATA,
    INSTANCING,
    VISIBILITY,
    FEATURE_METADATA,
    RESTART[0],
    RESTART[1],
    "CESIUM_RTC",
    "KHR_mesh_quantization",
    "KHR_accessor_float64",
];

/// Names, or parts of them, of those that can neither move a point nor change its values.
const HARMLESS: [&str; 13] = [
    "_materials_",
    "_texture_",
    "_lights_",
    "_techniques_",
    "_animation_",
    "_audio",
    "_xmp",
    "3DTILES_content_gltf_vector",
    "CESIUM_primitive_outline",
    "EXT_instance_features",
    "EXT_mesh_manifold",
    "EXT_mesh_polygon",
    "MSFT_lod",
];

fn has_part(name: Json<'_>, part: &str) -> bool {
    memchr::memmem::find(&name.keyword(), part.as_bytes()).is_some()
}

/// Refuses Gaussian splats, which are points in name only.
pub(super) fn check_for_splats<'t>(mut names: impl Iterator<Item = Json<'t>>) -> Result<()> {
    names.try_for_each(|name| {
        ensure!(
            !has_part(name, "gaussian_splat"),
            Unsupported,
            "not a point cloud: this glTF holds Gaussian splats ({name})"
        );
        Ok(())
    })
}

/// Whether an extension may do anything to points.
pub(super) fn is_unknown(name: Json<'_>) -> bool {
    !KNOWN.iter().any(|known| name.is(known)) && !HARMLESS.iter().any(|it| has_part(name, it))
}

fn declared<'t>(document: &Document<'t>) -> impl Iterator<Item = Json<'t>> {
    [document.extensions_used, document.extensions_required]
        .into_iter()
        .flatten()
        .flat_map(Json::items)
}

/// Whether the greatest index of each type is no vertex, but the start of a new primitive.
pub(super) fn has_restart(document: &Document<'_>) -> bool {
    declared(document).any(|name| RESTART.iter().any(|restart| name.is(restart)))
}

/// Refuses a glTF whose points cannot be read without an extension that is not.
pub(super) fn check_declared(document: &Document<'_>) -> Result<()> {
    check_for_splats(declared(document))?;
    for name in document.extensions_required.into_iter().flat_map(Json::items) {
        ensure!(
            !is_unknown(name),
            Unsupported,
            "the glTF requires the extension {name}, which is not read"
        );
    }
    Ok(())
}
