//! Each message names the key and the column, and says what was meant where that is plain.

use pnts::WarningCode::{StyleFailed, StyleKeyIgnored, StyleNameMissing};

use crate::*;

#[track_caller]
fn assert_at(message: &str, place: &str, words: &[&str]) {
    assert!(message.starts_with(&format!("{place}: ")), "{message:?} is not about {place}");
    assert_says(message, words);
}

/// Each expression is refused at its column, with these words.
#[track_caller]
fn assert_refused(cases: &[(&str, usize, &str)]) {
    for (expression, column, words) in cases {
        assert_at(&refusal(expression), &format!("show, column {column}"), &[words]);
    }
}

#[track_caller]
fn malformed(json: impl AsRef<[u8]>) -> String {
    let error = Style::parse(json).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Malformed, "{error}");
    error.message().to_owned()
}

fn scan() -> Tile<'static> {
    table(json!({"Classification": [2, 6], "Return Number": [1, 1], "maybe": [1, null]}))
}

/// The one warning of this code that a style gives on [`scan`].
#[track_caller]
fn warning(json: Value, code: WarningCode) -> String {
    let styled = apply(&scan(), json);
    let [message] = warnings(&styled, code)[..] else { panic!("{styled:?}") };
    message.to_owned()
}

#[test]
fn every_kind_of_key_is_named() {
    let bad = "1 + * 2";
    for (json, key) in [
        (json!({ "show": bad }), "show"),
        (json!({"show": "true", "color": bad}), "color"),
        (
            json!({"pointSize": {"conditions": [["true", "1"], [bad, "1"]]}}),
            "pointSize.conditions[1][0]",
        ),
        (json!({"color": {"conditions": [["true", bad]]}}), "color.conditions[0][1]"),
        (json!({"defines": {"a": "1", "unused": bad}}), "defines.unused"),
        (json!({"meta": {"label": bad}}), "meta.label"),
    ] {
        assert_at(&malformed(json.to_string()), &format!("{key}, column 5"), &["expected", "*"]);
    }
}

#[test]
fn columns_count_the_characters_of_the_expression() {
    assert_refused(&[("${höhe} + '🌲' == 1", 15, "===")]);
    assert_at(&malformed(r#"{"show": "\"\u00e9\" == 1"}"#), "show, column 5", &["==="]);
}

#[test]
fn the_operators_of_other_languages() {
    assert_refused(&[
        ("${a} == 2", 6, "write ==="),
        ("${a} = 2", 6, "write ==="),
        ("${a} != 2", 6, "write !=="),
        ("${a} <> 2", 6, "write !=="),
        ("${a} => 2", 6, "write >="),
        ("true & true", 6, "write &&"),
        ("true or true", 6, "write ||"),
        ("not true", 1, "write !"),
        ("2 ** 3", 3, "pow("),
        ("1 << 3", 3, "bits"),
        ("true // all", 6, "comments"),
    ]);
}

#[test]
fn variables_in_the_wrong_form() {
    assert_refused(&[
        ("1 < ${a b}", 5, "write ${feature['a b']}"),
        ("${las:class} > 1", 1, "write ${feature['las:class']}"),
        ("${feature.a b}", 1, "write ${feature['a b']}"),
        ("1 < Intensity", 5, "${Intensity}"),
        ("$Intensity > 1", 1, "${Intensity}"),
        ("{Intensity} > 1", 1, "${Intensity}"),
        ("${a[${b}]}", 5, "${a}[${b}]"),
        ("${a", 4, "expected }"),
        ("${Height > 2}", 10, "write ${Height} before the `>`"),
        ("${feature.k>1}", 12, "write ${feature.k} before"),
        ("${R&D}", 1, "write ${feature['R&D']}"),
        ("${Cover %}", 1, "write ${feature['Cover %']}"),
        ("${'a b'}", 3, "write ${feature['a b']}"),
        ("$ {Height}", 1, "no space"),
    ]);
}

#[test]
fn names_that_the_language_lacks() {
    assert_refused(&[
        ("${a} === Undefined", 10, "write undefined"),
        ("True", 1, "write true"),
        ("RGB(1, 2, 3)", 1, "write rgb"),
        ("1 + Math.floor(2)", 5, "write floor"),
        ("normalise(1)", 1, "write normalize"),
        ("mod(5, 2)", 1, "%"),
        ("red", 1, "color('red')"),
        ("rgb(255 0 0)", 9, "a comma"),
        ("#ff0000", 1, "color('#ff0000')"),
        ("${a}.length()", 6, "function"),
    ]);
}

#[test]
fn statements_of_glsl_and_javascript() {
    assert_refused(&[
        ("float t = 1.0; t", 1, "defines"),
        ("var h = ${Height}; h", 1, "defines"),
        ("1; 2", 2, "defines"),
        ("if (true) 1", 1, "conditions"),
    ]);
}

#[test]
fn what_is_left_open() {
    assert_refused(&[
        ("2 * (1 + (3)", 13, "the ) for what starts at column 5"),
        ("[1, 2)", 6, "the ] for what starts at column 1"),
        ("true ? 1", 9, "the :"),
        ("1 + 2)", 6, ")"),
        ("color('red)", 7, "'"),
        ("1 +", 4, "expected a value"),
        ("", 1, "expected a value"),
    ]);
}

#[test]
fn the_wrong_arguments() {
    assert_refused(&[
        ("color(1, 0, 0, 1)", 1, "has 4 arguments"),
        ("1 + pow(2)", 5, "has 1 argument"),
        ("'a' =~ regExp('(')", 8, "\"(\""),
        ("regExp('a', 'q')", 1, "flag"),
    ]);
}

#[test]
fn json_of_the_wrong_shape() {
    for (json, words) in [
        ("", "not valid JSON"),
        (r#"{"show": "true",}"#, "not valid JSON"),
        (r#"{"show": "true"} x"#, "not valid JSON"),
        (r#"["show"]"#, "an array"),
        (r#"{"color": [1, 0, 0]}"#, "color: expected an expression"),
        (r#"{"color": {"condition": []}}"#, "color: an object here needs \"conditions\""),
        (r#"{"show": {"conditions": [["true"]]}}"#, "show.conditions[0]: expected an array of two"),
        (r#"{"show": {"conditions": ["true", "true"]}}"#, "show.conditions[0]: "),
        (r#"{"defines": "1"}"#, "defines: expected an object"),
    ] {
        assert_says(&malformed(json), &[words]);
    }
    assert_says(&malformed(b"{\"show\": \"'\xff'\"}"), &["UTF-8"]);
}

#[test]
fn a_misspelled_key_is_ignored_with_a_warning() {
    assert_says(
        &warning(json!({"colour": "1 +"}), StyleKeyIgnored),
        &["\"colour\"", "write color"],
    );
    assert_says(&warning(json!({"pointsize": 2}), StyleKeyIgnored), &["write pointSize"]);
    assert!(apply(&scan(), json!({"pointsize": 2})).point_sizes().is_none());
}

#[test]
fn a_name_that_the_tile_lacks_has_its_near_match() {
    for (name, meant) in [
        ("classification", Some("${Classification}")),
        ("CLASSIFICATION", Some("${Classification}")),
        ("Clasification", Some("${Classification}")),
        ("return_number", Some("${feature['Return Number']}")),
        ("position", Some("${POSITION}")),
        ("x", Some("${POSITION_ABSOLUTE}.x")),
        ("Height", None),
        ("RTC_CENTER", None),
        ("NORMAL", None),
    ] {
        let message = warning(json!({ "show": format!("1 !== ${{{name}}}") }), StyleNameMissing);
        assert_at(
            &message,
            "show, column 7",
            &[&format!("\"{name}\""), meant.unwrap_or("undefined")],
        );
        assert_eq!(message.contains("did you mean"), meant.is_some(), "{message}");
    }
}

#[test]
fn a_missing_name_is_told_once_and_only_if_an_output_uses_it() {
    let json = json!({
        "defines": {"h": "1 + ${Height}", "unused": "${Width}"}, "meta": {"depth": "${Depth}"},
        "color": "vec4(${h})", "pointSize": "${h} + ${h}",
    });
    assert_at(&warning(json, StyleNameMissing), "defines.h, column 5", &["\"Height\""]);
    let nested = json!({"defines": {"a": "1", "b": "${a}"}, "pointSize": "${b}"});
    assert_at(
        &warning(nested, StyleNameMissing),
        "defines.b, column 1",
        &["a define cannot use another"],
    );
}

#[test]
fn a_failure_has_its_count_its_place_and_the_types() {
    let conditions = json!({"conditions": [["${Classification} === 2", "1"], ["${maybe}", "2"]]});
    for (json, start, words) in [
        (
            json!({"show": "${maybe} > 0"}),
            "show failed for 1 of 2 points: show, column 10",
            "=== null",
        ),
        (
            json!({"show": "${classification} > 2"}),
            "show failed for 2 of 2 points: show, column 19",
            "${Classification}",
        ),
        (
            json!({"color": "1.0 - vec4(1)"}),
            "color failed for 2 of 2 points: color, column 5",
            "a number and a vec4",
        ),
        (
            json!({"color": "color(vec3(1), 1)"}),
            "color failed for 2 of 2 points: color, column 1",
            "vec3",
        ),
        (
            json!({"color": "color('nosuch')"}),
            "color failed for 2 of 2 points: color, column 1",
            "nosuch",
        ),
        (
            json!({"color": "${COLOR}.alpha"}),
            "color failed for 2 of 2 points: color, column 10",
            "alpha",
        ),
        (json!({"color": "vec3(1)"}), "color failed for 2 of 2 points: color, column 1", "vec3"),
        (
            json!({ "pointSize": conditions }),
            "pointSize failed for 1 of 2 points: pointSize.conditions[1][0], column 1",
            "boolean",
        ),
        (
            json!({"defines": {"d": "-${maybe}"}, "pointSize": "${d}"}),
            "pointSize failed for 1 of 2 points: defines.d, column 1",
            "null",
        ),
    ] {
        assert_at(&warning(json, StyleFailed), start, &[words]);
    }
}

#[test]
fn only_shown_points_count_as_failures_of_colour_and_size() {
    let json =
        json!({"show": "${maybe} !== null", "color": "vec4(${maybe})", "pointSize": "-${maybe}"});
    for keep in [false, true] {
        let styled = apply_with(&scan(), json.clone(), StyleOptions::new().keep_hidden(keep));
        assert_eq!(styled.warnings(), []);
    }
}

#[test]
fn a_style_in_the_wrong_shape_says_what_is_ignored() {
    let tile = line(1);
    for (json, advice) in [
        (json!({"conditions": [["true", "color('red')"]]}), "inside color"),
        (json!({"style": {"show": false}}), "at the top"),
        (json!({"asset": {}, "root": {}}), "tileset"),
    ] {
        assert_says(warnings(&apply(&tile, json), StyleKeyIgnored)[0], &[advice]);
    }
    assert_says(&malformed(r#"{"color": [["true", "color()"]]}"#), &["{\"conditions\""]);
    assert_says(warnings(&apply(&tile, json!({"color": "'red'"})), StyleFailed)[0], &["color()"]);

    let commented = json!({"pointSize": {"conditions": [[true, "[3, 4,][1]", "a remark"]]}});
    assert_eq!(sizes(&apply(&tile, commented)), [4.0]);
}
