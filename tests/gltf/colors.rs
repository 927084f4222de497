//! `COLOR_0`, materials and the colour space.

use pnts::WarningCode::AttributeDropped;
use pnts::{Attribute, Options, Semantic};
use serde_json::json;

use crate::*;

fn linear(tile: &Tile<'_>) -> [f64; 4] {
    tile.colors().unwrap().linear().to_vec::<[f32; 4]>().unwrap()[0].map(f64::from)
}

fn blended(factor: [f64; 4]) -> Value {
    json!({"alphaMode": "BLEND", "pbrMetallicRoughness": {"baseColorFactor": factor}})
}

/// The same colour in each type.
fn each_type() -> [GltfWriter; 3] {
    let line = || GltfWriter::line(1);
    [
        line().attribute("COLOR_0", &[[51u8, 255, 0, 102]]),
        line().attribute("COLOR_0", &[[13107u16, 65535, 0, 26214]]).normalized(),
        line().attribute("COLOR_0", &[[0.2f32, 1.5, f32::NAN, 0.4]]),
    ]
}

#[test]
fn colours_are_linear_unless_the_options_say_srgb() {
    for gltf in each_type() {
        let bytes = gltf.glb();
        assert_eq!(colors(&clean(&bytes)), [[124, 255, 0, 255]]);
        assert_near(linear(&clean(&bytes)), [0.2, 1.0, 0.0, 1.0], 1e-7);
        let tile = Tile::parse_with(&bytes, &Options::new().gltf_srgb(true)).unwrap();
        assert_eq!(colors(&tile), [[51, 255, 0, 255]]);
        assert_near(linear(&tile), [0.033104767, 1.0, 0.0, 1.0], 1e-7);
    }
}

#[test]
fn alpha_counts_unless_the_material_is_opaque() {
    for gltf in each_type() {
        for (mode, alpha) in [("BLEND", 102), ("MASK", 102), ("OPAQUE", 255)] {
            let bytes = gltf.clone().material(json!({"alphaMode": mode})).glb();
            let tile = clean(&bytes);
            assert_eq!((colors(&tile)[0][3], tile.is_translucent()), (alpha, alpha < 255));
        }
    }
}

#[test]
fn the_base_colour_multiplies_or_stands_alone() {
    for gltf in each_type() {
        let bytes = gltf.material(blended([0.5, 1.0, 1.0, 0.5])).glb();
        assert_near(linear(&clean(&bytes)), [0.1, 1.0, 0.0, 0.2], 1e-7);
    }
    let bytes = GltfWriter::line(3).material(blended([1.0, 0.2, 0.0, 0.6])).glb();
    let tile = clean(&bytes);
    assert_eq!((colors(&tile), tile.is_translucent()), (vec![[255, 124, 0, 153]; 3], true));
    assert_eq!(tile.semantic(Attribute::Color), Some(Semantic::BaseColorFactor));

    let white = GltfWriter::line(2).material(blended([1.0; 4]));
    assert_eq!(colors(&clean(&white.glb())), [[255; 4]; 2]);
    let textured = json!({"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}});
    assert!(clean(&GltfWriter::line(1).material(textured).glb()).colors().is_none());
}

#[test]
fn a_faulty_material_costs_only_itself() {
    let [gltf, ..] = each_type();
    let bytes = gltf.material(json!({"pbrMetallicRoughness": {"baseColorFactor": "red"}})).glb();
    assert_eq!(colors(&warned(&bytes, &[(AttributeDropped, "material")])), [[124, 255, 0, 255]]);
}

#[test]
fn sixteen_linear_bits_keep_every_srgb_byte() {
    let bytes = Vec::from_iter((0..=255u8).map(|byte| [byte, byte, byte, 255]));
    let srgb = support::writer::TileWriter::line(256).array("RGBA", &bytes).build();
    let shorts: Vec<[u16; 4]> = clean(&srgb).colors().unwrap().linear().to_vec().unwrap();
    assert_eq!(colors(&clean(&GltfWriter::line(256).attribute("COLOR_0", &shorts).glb())), bytes);
}
