//! Real tiles, against the values that other readers found in them.

use pnts::property::{Property, Storage};
use pnts::{ComponentType, Composite, Tile, WarningCode};
use serde_json::Value;

use crate::flat;
use crate::support::corpus;

#[test]
#[ignore = "needs PNTS_CORPUS"]
fn every_property_matches() {
    let root = corpus::required();
    let mut checked = 0;
    for (path, expected) in corpus::cases(&root) {
        if expected["verdict"] == "refuse" {
            continue;
        }
        println!("{}", path.display());
        let bytes = std::fs::read(&path).unwrap();
        if let Some(leaves) = expected["tiles"].as_array() {
            let composite = Composite::parse(&bytes).unwrap();
            for (inner, expected) in composite.tiles().zip(leaves) {
                checked += check_tile(inner.bytes(), expected);
            }
        } else {
            checked += check_tile(&bytes, &expected);
        }
    }
    assert!(checked > 300, "only {checked} properties were checked");
}

fn check_tile(bytes: &[u8], expected: &Value) -> usize {
    let Some(properties) = expected["properties"].as_array() else { return 0 };
    let tile = Tile::parse(bytes).unwrap();
    let names: Vec<_> = tile.properties().map(|property| property.name()).collect();
    assert_eq!(names, properties.iter().map(|p| p["name"].as_str().unwrap()).collect::<Vec<_>>());
    let rows = expected["batch_length"].as_u64().map_or(tile.point_count(), |rows| rows as usize);
    assert_eq!(tile.batch_length(), rows);
    if let Some(has_hierarchy) = expected["hierarchy"].as_bool() {
        assert_eq!(tile.classes().len() > 0, has_hierarchy);
    }

    let warnings = tile.warnings();
    assert!(expected["verdict"] != "clean" || warnings.is_empty(), "{warnings:?}");
    let mentions = |word: &Value, code: Option<WarningCode>| {
        let word = word.as_str().unwrap().to_lowercase();
        let mut of_code = warnings.iter().filter(|w| code.is_none_or(|code| w.code() == code));
        assert!(
            of_code.any(|w| w.message().to_lowercase().contains(&word)),
            "{word}: {warnings:?}"
        );
    };
    let list = |key: &str| expected[key].as_array().into_iter().flatten();
    list("mentions").for_each(|word| mentions(word, None));
    list("dropped_properties").for_each(|name| mentions(name, Some(WarningCode::ColumnDropped)));

    for (name, expected) in names.into_iter().zip(properties) {
        check_property(&tile, tile.property(name).unwrap(), expected);
    }
    check_unnamed(&tile, &expected["draco"]);
    properties.len()
}

fn check_property(tile: &Tile<'_>, property: Property<'_>, expected: &Value) {
    let (name, components) = (property.name(), property.components());
    let storage = match property.storage() {
        Storage::Binary => "binary",
        Storage::Draco => "draco",
        _ => "json",
    };
    assert_eq!(storage, expected["storage"], "{name}");
    if storage != "json" {
        assert_eq!(type_name(property.component_type().unwrap()), expected["componentType"]);
        assert_eq!(["SCALAR", "VEC2", "VEC3", "VEC4"][components - 1], expected["type"]);
    }
    assert_eq!(property.by_row().len(), expected["length"]);

    let row_of: Vec<u32> = match tile.batch_ids() {
        Some(ids) => ids.to_vec().unwrap(),
        None => (0..tile.point_count() as u32).collect(),
    };
    let numbers = (components > 0).then(|| flat::<f64>(property.by_row(), components).unwrap());
    let rows =
        expected["rows"].as_array().unwrap().iter().map(|row| row.as_u64().unwrap() as usize);
    for (row, value) in rows.zip(expected["values"].as_array().unwrap()) {
        let parse =
            |text: pnts::Result<String>| serde_json::from_str::<Value>(&text.unwrap()).unwrap();
        assert_same(&parse(property.json(row)), value);
        assert_same(&parse(tile.row_json(row))[name], value);
        if let Some(point) = row_of.iter().position(|&id| id as usize == row) {
            assert_same(&parse(property.point_json(point)), value);
            assert_same(&parse(tile.point_json(point))[name], value);
        }
        if let Some(string) = value.as_str() {
            assert_eq!(property.string(row).unwrap().unwrap(), string);
        }
        if let (Some(integer), 1) = (value.as_i64(), components) {
            let mut one = [0i64];
            property.by_row().read(row, &mut one).unwrap();
            assert_eq!(one, [integer], "{name}[{row}]");
        }
        let Some(numbers) = &numbers else { continue };
        let wanted = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
        for (found, wanted) in numbers[row * components..][..components].iter().zip(wanted) {
            let wanted = wanted.as_f64().or(wanted.as_bool().map(f64::from));
            assert_eq!(Some(*found).filter(|found| !found.is_nan()), wanted, "{name}[{row}]");
        }
    }

    let Some(numbers) = numbers else { return assert!(expected["sum"].is_null()) };
    for (component, sum) in expected["sum"].as_array().into_iter().flatten().enumerate() {
        let column = || numbers.iter().copied().skip(component).step_by(components);
        let error = (column().sum::<f64>() - sum.as_f64().unwrap()).abs();
        assert!(error <= 1e-11 * column().map(f64::abs).sum::<f64>(), "{name} is off by {error}");
        let range = column().reduce(f64::min).zip(column().reduce(f64::max));
        assert_eq!(property.range(component).unwrap(), range.map(Into::into));
    }
    let followed =
        row_of.iter().flat_map(|&row| &numbers[row as usize * components..][..components]);
    let by_point = flat::<f64>(property.by_point(), components).unwrap();
    assert!(followed.map(|n| n.to_bits()).eq(by_point.iter().map(|n| n.to_bits())), "{name}");
}

/// Every attribute of the stream is a semantic, a property or unnamed, and the last have its values.
fn check_unnamed(tile: &Tile<'_>, draco: &Value) {
    let (Some(attributes), Some(semantics)) =
        (draco["attributes"].as_array(), draco["semantics"].as_object())
    else {
        return;
    };
    let is_named = |id: &Value| {
        semantics.values().any(|named| named == id)
            || tile
                .properties()
                .any(|property| property.draco_id().is_some_and(|named| id == named))
    };
    let unnamed: Vec<_> = attributes.iter().filter(|a| !is_named(&a["unique_id"])).collect();
    assert_eq!(tile.unnamed_attributes().len(), unnamed.len());
    for (found, expected) in tile.unnamed_attributes().zip(unnamed) {
        assert_eq!(found.draco_id().unwrap(), expected["unique_id"]);
        let (values, components) = (found.by_point(), found.components());
        let bytes: Vec<u8> = match found.component_type().unwrap() {
            ComponentType::U8 => flat(values, components).unwrap(),
            ComponentType::U16 => {
                bytemuck::pod_collect_to_vec(&flat::<u16>(values, components).unwrap())
            }
            ComponentType::F32 => {
                bytemuck::pod_collect_to_vec(&flat::<f32>(values, components).unwrap())
            }
            ComponentType::F64 => {
                bytemuck::pod_collect_to_vec(&flat::<f64>(values, components).unwrap())
            }
            _ => found.raw().unwrap().bytes().to_vec(),
        };
        assert_eq!(crc32fast::hash(&bytes), expected["crc32"]);
    }
}

/// Equal, but for how a whole number is spelled.
fn assert_same(found: &Value, wanted: &Value) {
    match (found, wanted) {
        (Value::Array(found), Value::Array(wanted)) if found.len() == wanted.len() => {
            found.iter().zip(wanted).for_each(|(found, wanted)| assert_same(found, wanted));
        }
        _ if found.is_f64() || wanted.is_f64() => assert_eq!(found.as_f64(), wanted.as_f64()),
        _ => assert_eq!(found, wanted),
    }
}

fn type_name(component_type: ComponentType) -> &'static str {
    crate::TYPES.iter().find(|(known, _)| *known == component_type).unwrap().1
}
