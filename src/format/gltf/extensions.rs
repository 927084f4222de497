//! Which of a glTF's extensions leave its points readable.

use super::document::Document;
use crate::base::{Result, ensure};
use crate::json::Json;

pub(super) const DRACO: &str = "KHR_draco_mesh_compression";
pub(super) const MESH_FEATURES: &str = "EXT_mesh_features";
pub(super) const MESHOPT: [&str; 2] = ["KHR_meshopt_compression", "EXT_meshopt_compression"];
pub(super) const METADATA: &str = "EXT_structural_metadata";
pub(super) const INSTANCING: &str = "EXT_mesh_gpu_instancing";

/// Those that are read, or refused only where they touch points.
const KNOWN: [&str; 9] = [
    DRACO,
    MESH_FEATURES,
    MESHOPT[0],
    MESHOPT[1],
    METADATA,
    INSTANCING,
    "CESIUM_RTC",
    "KHR_mesh_quantization",
    "KHR_accessor_float64",
];

/// Parts of the names of those that can neither move a point nor change its values.
const HARMLESS: [&str; 6] =
    ["_materials_", "_texture_", "_lights_", "_techniques_", "_animation_", "_xmp"];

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

/// Refuses a glTF whose points cannot be read without an extension that is not.
pub(super) fn check_declared(document: &Document<'_>) -> Result<()> {
    let names = |list: Option<_>| list.into_iter().flat_map(Json::items);
    check_for_splats(names(document.extensions_used).chain(names(document.extensions_required)))?;
    for name in names(document.extensions_required) {
        ensure!(
            KNOWN.iter().any(|known| name.is(known))
                || HARMLESS.iter().any(|it| has_part(name, it)),
            Unsupported,
            "the glTF requires the extension {name}, which is not read"
        );
    }
    Ok(())
}
