//! The cases in which CesiumJS contradicts the specification, or the specification itself.

use crate::*;

#[test]
fn an_array_as_a_string_has_brackets() {
    check_constants(&[
        ("String([0, 1, 2])", "'[0, 1, 2]'"),
        ("'' + [0, [1, 2], []]", "'[0, [1, 2], []]'"),
        ("[0, 1] + '!'", "'[0, 1]!'"),
    ]);
}

#[test]
fn clamp_takes_two_numbers_or_two_vectors() {
    check(
        &line(2),
        &[
            ("clamp(${POSITION}, 0.5, 2)", "vec3(0.5, 0.5, 0.5) | vec3(1, 2, 2)"),
            ("clamp(${POSITION}, vec3(0), 1)", "error"),
            ("clamp(${POSITION}, 0, vec3(1))", "error"),
        ],
    );
}

#[test]
fn the_length_of_a_number_is_its_magnitude() {
    check(&line(2), &[("length(-3)", "3"), ("length(-${POSITION}.z)", "0 | 3")]);
}

#[test]
fn syntax_that_the_parser_of_cesium_lacks_is_accepted() {
    check(
        &table(json!({"a}b": [7, 8], "c": [true, false]})),
        &[
            ("`text`", "'text'"),
            (r"'it\'s'", "'it's'"),
            ("0x10", "16"),
            ("${c}?.5:.25", "0.5 | 0.25"),
            ("${feature['a}b']}", "7 | 8"),
            ("(${c} ? regExp('a') : regExp('b')).test('a')", "true | false"),
        ],
    );
}

#[test]
fn what_cesium_never_returns_from_is_accepted() {
    let tile = table(json!({"name": ["no 5", "no 6"]}));
    Probe { defines: json!({"five": "regExp('5$')"}), ..Probe::on(&tile) }.check(&[
        ("\"it's \" + ${name}", "'it's no 5' | 'it's no 6'"),
        ("${five}.test(${name})", "true | false"),
    ]);
}

#[test]
fn defines_are_values_and_not_pasted_text() {
    let tile = table(json!({"later": [1], "site": [{"no": 12}]}));
    Probe { defines: json!({"early": "${later}", "later": "2 + 3"}), ..Probe::on(&tile) }.check(&[
        ("${early}", "1"),
        ("'${later}'", "'5'"),
        ("'${site.no}'", "'12'"),
    ]);
}

#[test]
fn an_unknown_colour_is_an_error() {
    check(
        &table(json!({"css": ["red", "nosuch", "#12"]})),
        &[
            ("color('nosuch')", "error"),
            ("color('#12')", "error"),
            ("color(${css})", "vec4(1, 0, 0, 1) | error | error"),
        ],
    );
}

#[test]
fn all_147_colour_keywords_are_known() {
    let families = [
        ("blue", " alice cadet cornflower dark darkslate deepsky dodger light lightsky lightsteel"),
        ("blue", "medium mediumslate midnight powder royal sky slate steel"),
        ("brown", " rosy saddle sandy"),
        ("cyan", " dark light"),
        ("goldenrod", " dark pale"),
        ("gray", " dark darkslate dim light lightslate slate"),
        ("green", " dark darkolive darksea forest lawn light lightsea lime mediumsea mediumspring"),
        ("green", "pale sea spring yellow"),
        ("grey", " dark darkslate dim light lightslate slate"),
        ("orchid", " dark medium"),
        ("pink", " deep hot light"),
        ("red", " dark indian mediumviolet orange paleviolet"),
        ("salmon", " dark light"),
        ("turquoise", " dark medium pale"),
        ("violet", " blue dark"),
        ("white", " antique floral ghost navajo"),
        ("yellow", " green light lightgoldenrod"),
    ];
    let others = "aqua aquamarine azure beige bisque black blanchedalmond burlywood chartreuse \
        chocolate coral cornsilk crimson darkkhaki darkmagenta darkorange firebrick fuchsia gainsboro \
        gold honeydew indigo ivory khaki lavender lavenderblush lemonchiffon lightcoral lime linen \
        magenta maroon mediumaquamarine mediumpurple mintcream mistyrose moccasin navy oldlace olive \
        olivedrab orange papayawhip peachpuff peru plum purple seashell sienna silver snow tan teal \
        thistle tomato wheat whitesmoke";
    // A list of shades that starts with a space has the plain hue too.
    let shades = families
        .iter()
        .flat_map(|(hue, shades)| shades.split(' ').map(move |shade| format!("{shade}{hue}")));
    let keywords =
        std::collections::BTreeSet::from_iter(shades.chain(others.split(' ').map(str::to_owned)));
    let styled = apply(&table(json!({ "css": keywords })), json!({"color": "color(${css})"}));
    assert_eq!((styled.point_count(), styled.warnings()), (147, &[][..]));
    check_constants(&[
        ("color('lightsalmon') === rgb(255, 160, 122)", "true"),
        ("color('lavenderblush') === rgb(255, 240, 245)", "true"),
    ]);
}

#[test]
fn colours_and_tests_take_only_their_own_arguments() {
    check_constants(&[("rgb('255', true, null)", "error"), ("color('red', 'half')", "error")]);
    assert_says(&refusal("rgb(1, 2, 3, 4)"), &["rgb", "has 4 arguments"]);
    assert_says(&refusal("isNaN(1, 2)"), &["isNaN", "has 2 arguments"]);
}

#[test]
fn a_vector_has_no_alpha_swizzles_or_methods() {
    check_constants(&[
        ("${COLOR}.alpha", "error"),
        ("${COLOR}.xy", "error"),
        ("${COLOR}.clone", "error"),
    ]);
}

#[test]
fn vectors_of_different_sizes_are_unequal() {
    check(
        &line(2),
        &[("vec3(1) === vec4(1)", "false"), ("${POSITION} !== vec4(${POSITION}, 0)", "true")],
    );
}

#[test]
fn a_colour_as_a_string_has_no_trailing_zeros() {
    check_constants(&[("color('red').toString()", "'(1, 0, 0, 1)'")]);
}

#[test]
fn a_global_regular_expression_matches_every_time() {
    check(&line(3), &[("regExp('a', 'g').test('a')", "true")]);
}

#[test]
fn the_match_operators_work_beside_others() {
    let tile = table(json!({"s": ["b", "c", "b"], "b": [true, true, false]}));
    Probe { defines: json!({"r": "regExp('b$')"}), ..Probe::on(&tile) }.check(&[
        ("${s} =~ ${r} && ${b}", "true | false | false"),
        ("${b} && ${s} =~ ${r}", "true | false | false"),
        ("'a' + ${s} =~ ${r}", "true | false | true"),
        ("(${s} !~ ${r}) ? 1 : 0", "0 | 1 | 0"),
    ]);
}

#[test]
fn nothing_in_the_source_is_a_placeholder() {
    check(
        &table(json!({"id": [1], "3d": [2]})),
        &[(r"'a\nb'", r"'a\nb'"), ("'@#%'", "'@#%'"), ("'feature'.length", "7"), ("${3d}", "2")],
    );
    assert_says(&refusal("czm_id"), &["czm_id"]);
}

#[test]
fn what_cesium_throws_on_when_it_evaluates_has_an_answer() {
    assert_says(&refusal("Math.SQRT2"), &["SQRT2"]);
    check(
        &table(json!({"id": [12]})),
        &[
            ("${tiles3d_other}", "undefined"),
            ("${id}.toString()", "'12'"),
            ("normalize(vec3(0))", "vec3(NaN, NaN, NaN)"),
            ("normalize(${POSITION})", "vec3(NaN, NaN, NaN)"),
        ],
    );
}

#[test]
fn ties_round_up_and_an_object_is_usable_only_through_its_members() {
    check(
        &table(json!({"site": [{"no": 12}]})),
        &[
            ("round(2.5)", "3"),
            ("round(-2.5)", "-2"),
            ("${site}", "object"),
            ("${site}.no", "12"),
            ("${site} + 1", "error"),
        ],
    );
}
