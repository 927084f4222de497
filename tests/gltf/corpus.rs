//! Real glTF, against the values of other readers.

use std::path::Path;

use pnts::property::Kind;
use pnts::{ErrorKind, Tile, WarningCode};
use serde_json::Value;

use crate::support::asserts::IDENTITY;
use crate::support::corpus;

fn flat(value: &Value) -> Vec<f64> {
    match value {
        Value::Array(items) => items.iter().flat_map(flat).collect(),
        other => vec![other.as_f64().unwrap()],
    }
}

#[track_caller]
fn assert_near(found: &[f64], expected: &Value, tolerance: f64, what: &str) {
    let expected = flat(expected);
    let is_near = found.iter().zip(&expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(is_near && found.len() == expected.len(), "{what}: {found:?} is not {expected:?}");
}

fn check_points(tile: &Tile<'_>, expected: &Value, name: &str) {
    assert_eq!(expected["points"], tile.point_count(), "{name}");
    let bounds = tile.bounds(Some(&IDENTITY)).unwrap().unwrap();
    assert_near(&bounds.min, &expected["position_min"], 1e-8, name);
    assert_near(&bounds.max, &expected["position_max"], 1e-8, name);
    let positions = tile.positions().transform(&IDENTITY).to_vec::<[f64; 3]>().unwrap();
    let colors = tile.colors().map(|colors| colors.linear().to_vec::<[f32; 4]>().unwrap());
    let normals = tile.normals().map(|normals| normals.to_vec::<[f64; 3]>().unwrap());
    let ids = tile.batch_ids().map(|ids| ids.to_vec::<u32>().unwrap());
    let samples = expected["sample"].as_array().unwrap();
    for (key, has) in [
        ("color_linear", colors.is_some()),
        ("normal", normals.is_some()),
        ("feature_id", ids.is_some()),
    ] {
        assert_eq!(samples.iter().any(|sample| !sample[key].is_null()), has, "{name}: {key}");
    }
    for sample in samples {
        let index = sample["index"].as_u64().unwrap() as usize;
        let or = |key: &str, absent: &[f64]| match &sample[key] {
            Value::Null => absent.into(),
            value => value.clone(),
        };
        assert_near(&positions[index], &sample["position"], 1e-8, name);
        if let Some(colors) = &colors {
            assert_near(&colors[index].map(f64::from), &or("color_linear", &[1.0; 4]), 1e-7, name);
        }
        if let Some(normals) = &normals {
            // One unit of a byte, for meshopt's octahedral filter.
            let tolerance = if name.contains("gltfpack") { 0.012 } else { 1e-6 };
            assert_near(&normals[index], &or("normal", &[0.0; 3]), tolerance, name);
        }
        assert!(ids.as_ref().is_none_or(|ids| sample["feature_id"] == ids[index]), "{name}");
    }
}

fn check_properties(tile: &Tile<'_>, expected: &Value, name: &str) {
    let listed = expected["properties"].as_array().unwrap();
    let names = listed.iter().map(|property| property["name"].as_str().unwrap());
    assert_eq!(
        Vec::from_iter(tile.properties().map(|it| it.name())),
        Vec::from_iter(names),
        "{name}"
    );
    for (property, listed) in tile.properties().zip(listed) {
        let what = format!("{name}: {}", property.name());
        let cell =
            |point| serde_json::from_str::<Value>(&property.point_json(point).unwrap()).unwrap();
        let samples = expected["sample"].as_array().unwrap().iter();
        for (sample, value) in samples.zip(listed["values"].as_array().unwrap()) {
            match cell(sample["index"].as_u64().unwrap() as usize) {
                found if property.kind() != Kind::Number || found.is_null() => {
                    assert_eq!(found, *value, "{what}");
                }
                found if value.is_string() => assert_eq!(*value, found.to_string(), "{what}"),
                found => assert_near(&flat(&found), value, 1e-12, &what),
            }
        }
        if let Some(sum) = listed["sum"].as_f64() {
            let cells = (0..tile.point_count()).map(cell).filter(|cell| !cell.is_null());
            let found = cells.flat_map(|cell| flat(&cell)).sum();
            assert_near(&[found], &listed["sum"], 1e-9 * sum.abs().max(1.0), &what);
        }
    }
}

fn check(path: &Path) -> bool {
    let name = path.display().to_string();
    let expected = std::fs::read(path.with_extension("expected.json")).ok();
    let expected = expected.map(|json| serde_json::from_slice::<Value>(&json).unwrap());
    let refusal = match &expected {
        None => "no points",
        Some(expected) if expected.get("gaussian_splats").is_some() => "Gaussian splats",
        Some(_) if name.contains("draco-mesh-stream") => "triangle mesh",
        Some(expected) => {
            let tile = Tile::open(path).unwrap_or_else(|error| panic!("{name}: {error}"));
            check_points(&tile, expected, &name);
            check_properties(&tile, expected, &name);
            let warnings = [
                (expected["other_primitives"] != 0).then_some(WarningCode::PrimitiveSkipped),
                name.contains("draco-point-stream").then_some(WarningCode::DracoExtension),
            ];
            let found = tile.warnings().iter().map(|warning| warning.code());
            assert!(found.eq(warnings.into_iter().flatten()), "{name}: {:?}", tile.warnings());
            return true;
        }
    };
    let error = Tile::open(path).unwrap_err();
    let is_named = error.kind() == ErrorKind::Unsupported && error.message().contains(refusal);
    assert!(is_named, "{name}: {error:?}");
    false
}

#[test]
#[ignore = "needs PNTS_CORPUS"]
fn every_gltf_has_its_expected_values_or_is_refused_by_name() {
    let is_gltf = |path: &&Path| path.extension().is_some_and(|it| it == "glb" || it == "gltf");
    let files = corpus::files(&corpus::samples("gltf"));
    let opened = files.iter().map(|path| path.as_path()).filter(is_gltf).filter(|it| check(it));
    assert!(opened.count() > 100);
}
