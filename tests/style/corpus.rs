//! The samples' expressions and styles, whose expected values come from CesiumJS.

use std::fs;
use std::path::Path;

use crate::probe::Found;
use crate::support::corpus;
use crate::*;

fn read(path: &Path) -> Value {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

/// NaN and the infinities are strings.
fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| value.as_str().unwrap().parse().unwrap())
}

fn is_near(found: f64, expected: f64, tolerance: f64) -> bool {
    (found - expected).abs() <= tolerance * expected.abs().max(1.0)
}

fn is_number(found: &Found, expected: &Value, approximate: bool) -> bool {
    let (&Found::Number(found), expected) = (found, number(expected)) else { return false };
    found.to_bits() == expected.to_bits()
        || found.is_nan() && expected.is_nan()
        || approximate && expected.is_finite() && is_near(found, expected, 1e-12)
}

fn is_result(found: &Found, expected: &Value, approximate: bool) -> bool {
    let (kind, value) = (expected["type"].as_str().unwrap(), &expected["value"]);
    let each = |items: &[Found], is: fn(&Found, &Value, bool) -> bool| {
        let expected = value.as_array().unwrap();
        items.len() == expected.len()
            && items.iter().zip(expected).all(|(item, expected)| is(item, expected, approximate))
    };
    match (found, kind) {
        (Found::Undefined, "undefined") | (Found::Null, "null") => true,
        (Found::Boolean(found), "boolean") => value == found,
        (Found::String(found), "string") => value == found,
        (_, "number") => is_number(found, value, approximate),
        (Found::Vector(items), "vec2" | "vec3" | "vec4") => each(items, is_number),
        (Found::Array(items), "array") => each(items, is_result),
        (Found::RegExp(found), "regexp") => {
            let [source, flags] = ["source", "flags"].map(|key| value[key].as_str().unwrap());
            *found == format!("/{source}/{flags}")
        }
        _ => false,
    }
}

fn check_failure(probe: &Probe<'_>, expression: &str, failing: Option<&Vec<Value>>) {
    let json = json!({"defines": probe.defines, "meta": {"it": expression}});
    if let Err(error) = Style::parse(json.to_string()) {
        assert!(error.kind() == ErrorKind::Malformed && failing.is_none(), "{expression}: {error}");
        return assert_says(error.message(), &[", column "]);
    }
    for (point, found) in probe.values(expression).iter().enumerate() {
        let fails = failing.is_none_or(|failing| failing.contains(&json!(point)));
        assert_eq!(
            matches!(found, Found::Error),
            fails,
            "{expression} is {found} at point {point}"
        );
    }
    // `Boolean` takes anything, so these failures are the expression's own.
    let style = probe.style(json!({ "show": format!("Boolean({expression})") }));
    let count = failing.map_or(probe.tile.point_count(), Vec::len);
    assert_eq!(failures(&probe.apply(&style, StyleOptions::new())), [count, 0, 0], "{expression}");
}

fn check_results(probe: &Probe<'_>, expression: &str, results: &[Value], approximate: bool) {
    assert_eq!(results.len(), probe.tile.point_count());
    for (point, (found, expected)) in probe.values(expression).iter().zip(results).enumerate() {
        let about = format!("{expression} is {found} at point {point}, for {expected}");
        assert!(is_result(found, expected, approximate), "{about}");
        if !approximate && !expected["text"].is_null() {
            assert_eq!(
                probe.text(expression, point).as_deref(),
                expected["text"].as_str(),
                "{about}"
            );
        }
    }
}

fn check_expressions(name: &str) {
    let folder = corpus::samples("styles");
    let file = read(&folder.join(name));
    let tile = Tile::open(folder.join(file["tile"].as_str().unwrap())).unwrap();
    let cases = file["cases"].as_array().unwrap();
    assert!(!cases.is_empty());
    for case in cases {
        let defines = case.get("defines").cloned().unwrap_or(json!({}));
        let probe = Probe { defines, time: number(&file["time"]), ..Probe::on(&tile) };
        let expression = case["expression"].as_str().unwrap();
        match case["results"].as_array() {
            Some(results) => {
                check_results(&probe, expression, results, case["approximate"] == true)
            }
            None => check_failure(&probe, expression, case["failing_points"].as_array()),
        }
    }
}

#[test]
#[ignore = "needs PNTS_CORPUS"]
fn every_expression_has_its_type_and_value() {
    check_expressions("expressions.json");
}

#[test]
#[ignore = "needs PNTS_CORPUS"]
fn so_has_every_expression_on_batches() {
    check_expressions("expressions-batched.json");
}

/// Whether these are the expected number or numbers, or there are none where null is expected.
fn are_near(found: &[f64], expected: &Value) -> bool {
    let expected = match expected {
        Value::Null => Vec::new(),
        Value::Array(items) => items.iter().map(number).collect(),
        _ => vec![number(expected)],
    };
    found.len() == expected.len()
        && found.iter().zip(expected).all(|(&found, expected)| is_near(found, expected, 1e-9))
}

#[test]
#[ignore = "needs PNTS_CORPUS"]
fn every_style_has_its_samples_and_sums() {
    for (path, expected) in corpus::cases(&corpus::samples("styles/styles")) {
        let (name, json) = (path.display(), read(&path));
        let tile = Tile::open(corpus::required().join(expected["tile"].as_str().unwrap())).unwrap();
        let probe = Probe {
            tile: &tile,
            defines: json.get("defines").cloned().unwrap_or(json!({})),
            transform: serde_json::from_value(expected["transform"].clone()).unwrap(),
            time: number(&expected["time"]),
        };
        let points = model::assert_agrees(&probe, &json);
        let style = Style::parse(fs::read(&path).unwrap()).unwrap();
        let styled = probe.apply(&style, StyleOptions::new());
        assert!(styled.warnings().is_empty(), "{name}: {styled:?}");

        let colors = Vec::from_iter(points.iter().filter_map(|point| point.color.given()));
        let sizes = Vec::from_iter(points.iter().filter_map(|point| point.size.given()));
        let counts = [points.len(), styled.point_count(), colors.len(), sizes.len()];
        let keys = ["points", "shown", "colored", "sized"];
        assert_eq!(counts.map(Value::from), keys.map(|key| expected[key].clone()), "{name}");
        let sums: [f64; 4] = std::array::from_fn(|i| colors.iter().map(|color| color[i]).sum());
        assert!(are_near(&sums, &expected["color_sum"]), "{name}: {sums:?}");
        assert!(are_near(&[sizes.iter().sum()], &expected["point_size_sum"]), "{name}");

        for sample in expected["sample"].as_array().unwrap() {
            let index = sample["index"].as_u64().unwrap() as usize;
            let point = points[index];
            assert!(
                sample["show"] == point.is_shown()
                    && are_near(point.color.given().as_slice().as_flattened(), &sample["color"])
                    && are_near(point.size.given().as_slice(), &sample["point_size"]),
                "{name}: {point:?} is not {sample}"
            );
        }
    }
}
