//! Predicts a styled tile from `meta`, which evaluates one point at a time, and holds `apply` to
//! that, with its blocks and tables.

use crate::*;

pub const OUTPUTS: [&str; 3] = ["show", "color", "pointSize"];

/// What an output gives at a point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome<T> {
    Given(T),
    Default,
    Failed,
}

impl<T> Outcome<T> {
    pub fn given(self) -> Option<T> {
        match self {
            Self::Given(value) => Some(value),
            Self::Default | Self::Failed => None,
        }
    }
}

/// A style's three results at a point, before any rounding.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub show: Outcome<bool>,
    pub color: Outcome<[f64; 4]>,
    pub size: Outcome<f64>,
}

impl Point {
    pub fn is_shown(&self) -> bool {
        self.show != Outcome::Given(false)
    }

    fn rgba(&self, own: [u8; 4], multiply: bool) -> [u8; 4] {
        let Outcome::Given(color) = self.color else { return own };
        let factor = |i: usize| if multiply { f64::from(own[i]) / 255.0 } else { 1.0 };
        std::array::from_fn(|i| byte(color[i] * factor(i)))
    }

    fn pixels(&self) -> f32 {
        self.size.given().map_or(1.0, |size| if size > 0.0 { size as f32 } else { 0.0 })
    }
}

/// The cast takes NaN to 0.
fn byte(value: f64) -> u8 {
    (value.clamp(0.0, 1.0) * 255.0 + 0.5).floor() as u8
}

/// An output of a style, conditions and all, as one expression.
fn expression(output: &Value) -> String {
    match output {
        Value::Null => "undefined".to_owned(),
        Value::String(text) => format!("({text})"),
        Value::Object(object) => {
            let arm =
                |pair: &Value| format!("{} ? {} : ", expression(&pair[0]), expression(&pair[1]));
            let arms = String::from_iter(object["conditions"].as_array().unwrap().iter().map(arm));
            format!("({arms}undefined)")
        }
        _ => output.to_string(),
    }
}

fn outcome<T>(text: Option<String>, parse: impl Fn(&str) -> Option<T>) -> Outcome<T> {
    match text.as_deref() {
        Some("undefined") => Outcome::Default,
        text => text.and_then(parse).map_or(Outcome::Failed, Outcome::Given),
    }
}

fn parse_color(text: &str) -> Option<[f64; 4]> {
    let numbers = text.trim_matches(['(', ')']).split(", ").map(|number| number.parse().unwrap());
    Vec::from_iter(numbers).try_into().ok()
}

pub fn evaluate(probe: &Probe<'_>, json: &Value) -> Vec<Point> {
    // `!!` and `+` change no value, but refuse a string that would read like one.
    let typed = |key: &str, operator: &str| {
        let e = expression(&json[key]);
        format!("{e} === undefined ? undefined : {operator}{e}")
    };
    let meta = json!({
        "show": typed("show", "!!"), "color": typed("color", "+"), "pointSize": typed("pointSize", "+"),
    });
    let style = probe.style(json!({ "meta": meta }));
    let text = |key: &str, point| match json.get(key) {
        Some(_) => probe.meta(&style, key, point),
        None => Some("undefined".to_owned()),
    };
    let at = |point| Point {
        show: outcome(text("show", point), |text| text.parse().ok()),
        color: outcome(text("color", point), parse_color),
        size: outcome(text("pointSize", point), |text| text.parse().ok()),
    };
    (0..probe.tile.point_count()).map(at).collect()
}

/// Applies a style with each combination of the options, and gives the points that it agreed with.
#[track_caller]
pub fn assert_agrees(probe: &Probe<'_>, json: &Value) -> Vec<Point> {
    let (points, style) = (evaluate(probe, json), probe.style(json.clone()));
    let (tile, sources) = (probe.tile, shown(probe.tile));
    let own = tile.colors().map_or_else(|| vec![WHITE; points.len()], |_| colors(tile));
    let own_sizes = tile.point_sizes().map(|_| sizes(tile));
    let (has_color, has_size) = (json.get("color").is_some(), json.get("pointSize").is_some());
    let count =
        |failed: fn(&Point) -> bool| points.iter().filter(|p| p.is_shown() && failed(p)).count();
    let failed = [
        count(|point| point.show == Outcome::Failed),
        count(|point| point.color == Outcome::Failed),
        count(|point| point.size == Outcome::Failed),
    ];

    for (keep, multiply) in [(false, false), (false, true), (true, false), (true, true)] {
        let about =
            format!("{json} with {}, keep_hidden {keep}, multiply {multiply}", probe.defines);
        let styled = probe.apply(&style, StyleOptions::new().keep_hidden(keep).multiply(multiply));
        let kept = Vec::from_iter((0..points.len()).filter(|&i| keep || points[i].is_shown()));
        let (found, expected) = (shown(&styled), Vec::from_iter(kept.iter().map(|&i| sources[i])));
        let first = found.iter().zip(&expected).find(|(found, expected)| found != expected);
        assert_eq!((first, found.len()), (None, expected.len()), "shown by {about}");
        assert_eq!(failures(&styled), failed, "{about}: {:?}", styled.warnings());
        assert_eq!(
            styled.colors().is_some(),
            tile.colors().is_some() || has_color || keep,
            "{about}"
        );
        assert_eq!(styled.point_sizes().is_some(), has_size || own_sizes.is_some(), "{about}");

        for (&i, found) in kept.iter().zip(styled.colors().iter().flat_map(|_| colors(&styled))) {
            let expected = match points[i].is_shown() {
                true => points[i].rgba(own[i], multiply),
                false => [found[0], found[1], found[2], 0],
            };
            assert_eq!(found, expected, "colour {i} of {about}: {:?}", points[i]);
        }
        for (&i, found) in kept.iter().zip(styled.point_sizes().iter().flat_map(|_| sizes(&styled)))
        {
            let expected = match &own_sizes {
                _ if !points[i].is_shown() => found.abs().max(0.0),
                Some(own_sizes) if !has_size => own_sizes[i],
                _ => points[i].pixels(),
            };
            assert!(
                found.to_bits() == expected.to_bits(),
                "size {i} of {about}: {found}, {:?}",
                points[i]
            );
        }
    }
    points
}
