//! Writes the glTF files and tilesets that the tests of the tools and the bindings read.
#![allow(dead_code)] // Each test program uses its own part.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::support::gltf::GltfWriter;

/// Writes these into a folder. Each tileset's box holds its points as they are meant.
///
/// | File | Is |
/// | --- | --- |
/// | `line.glb` | [`line`] |
/// | `meshopt.glb` | Two compressed points at (1, 2, 3) |
/// | `mesh.gltf` | A triangle |
/// | `sub folder/split.gltf` | [`line`], with its buffer and its schema in files beside it |
/// | `y-up.json`, `split.json` | Tilesets of `line.glb` and of `split.gltf` |
/// | `z-up.json`, `declared.json` | Tilesets that mean `line.glb` as z-up. The second says so. |
/// | `endless.json` | An octree of 30 levels, in which every tile exists and none has points |
pub fn write(folder: &Path) {
    let put = |name: &str, bytes: &[u8]| fs::write(folder.join(name), bytes).unwrap();
    let put_json = |name: &str, json: &Value| put(name, json.to_string().as_bytes());
    put("line.glb", &line().glb());
    put("meshopt.glb", &GltfWriter::new().compressed("POSITION", &[[1f32, 3.0, -2.0]; 2]).glb());
    put("mesh.gltf", &GltfWriter::line(3).primitive("/mode", json!(4)).gltf());

    fs::create_dir_all(folder.join("sub folder")).unwrap();
    let mut split = line().set("/buffers/0/uri", json!("split.bin"));
    let metadata = split.json["extensions"]["EXT_structural_metadata"].as_object_mut().unwrap();
    put_json("sub folder/schema.json", &metadata.remove("schema").unwrap());
    metadata.insert("schemaUri".into(), json!("schema.json"));
    put_json("sub folder/split.gltf", &split.json);
    put("sub folder/split.bin", &split.binary);

    put_json("y-up.json", &tileset(tile("line.glb", Y_UP)));
    put_json("split.json", &tileset(tile("sub%20folder/split.gltf?v=1", Y_UP)));
    let mut z_up = tileset(tile("line.glb", Z_UP));
    put_json("z-up.json", &z_up);
    z_up["asset"]["gltfUpAxis"] = json!("Z");
    put_json("declared.json", &z_up);

    put_json("endless.json", &implicit("OCTREE", 30, "endless.subtree", "{level}/{x}/{y}/{z}.glb"));
    put_json("endless.subtree", &full_subtree(false));
}

/// The last point of [`line`], read as y-up and as z-up. The first is the origin.
pub const Y_UP: [f64; 3] = [2.0, 4.0, 6.0];
pub const Z_UP: [f64; 3] = [2.0, 6.0, -4.0];

/// Three points that store the colour (128, 0, 255), which is (188, 0, 255) if that is linear. The
/// enum `kind` is Roof, Ground, Roof (6, 2, 6), and `level` is 1, null, 3.
pub fn line() -> GltfWriter {
    let class = json!({
        "kind": {"type": "ENUM", "enumType": "kinds"},
        "level": {"type": "SCALAR", "componentType": "FLOAT32", "noData": -1},
    });
    let values = json!([{"name": "Ground", "value": 2}, {"name": "Roof", "value": 6}]);
    GltfWriter::line(3)
        .attribute("COLOR_0", &[[128u8, 0, 255, 255]; 3])
        .normalized()
        .attribute("_KIND", &[6u16, 2, 6])
        .attribute("_LEVEL", &[1f32, -1.0, 3.0])
        .property_attribute(class)
        .metadata("/schema/enums/kinds/values", values)
}

/// A leaf whose box reaches from the origin to a corner.
pub fn tile(uri: &str, corner: [f64; 3]) -> Value {
    let [x, y, z] = corner.map(|side| side / 2.0);
    let volume = json!({"box": [x, y, z, x, 0, 0, 0, y, 0, 0, 0, z]});
    json!({"boundingVolume": volume, "geometricError": 0, "content": {"uri": uri}})
}

pub fn tileset(mut root: Value) -> Value {
    root["refine"] = json!("ADD");
    json!({"asset": {"version": "1.1"}, "geometricError": 1e12, "root": root})
}

/// An implicit tileset in a cube of side 8, with one subtree.
pub fn implicit(scheme: &str, levels: u32, subtree: &str, contents: &str) -> Value {
    let mut root = tile(contents, [8.0; 3]);
    root["geometricError"] = json!(1e12);
    root["implicitTiling"] = json!({
        "subdivisionScheme": scheme, "subtreeLevels": levels, "availableLevels": levels,
        "subtrees": {"uri": subtree},
    });
    tileset(root)
}

pub fn full_subtree(has_contents: bool) -> Value {
    json!({
        "tileAvailability": {"constant": 1},
        "contentAvailability": [{"constant": u8::from(has_contents)}],
        "childSubtreeAvailability": {"constant": 0},
    })
}
