//! Finds an expression's exact type and value. `meta` gives only text, in which `1` and `'1'` or 0
//! and -0 look alike, so the probe asks further questions in the language itself.

use std::fmt;

use pnts::Matrix;

use crate::*;

/// What an expression gives at a point.
#[derive(Clone, Debug)]
pub enum Found {
    Error,
    Undefined,
    Null,
    Boolean(bool),
    Number(f64),
    String(String),
    Vector(Vec<Found>),
    Array(Vec<Found>),
    RegExp(String),
    Object,
}

/// As it would be written in a style, where it can be.
impl fmt::Display for Found {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Error => write!(f, "error"),
            Self::Undefined => write!(f, "undefined"),
            Self::Null => write!(f, "null"),
            Self::Boolean(value) => write!(f, "{value}"),
            Self::Number(value) => write!(f, "{}", value.to_string().replace("inf", "Infinity")),
            Self::String(text) => write!(f, "'{text}'"),
            Self::Vector(items) => write!(f, "vec{}({})", items.len(), join(items, ", ")),
            Self::Array(items) => write!(f, "[{}]", join(items, ", ")),
            Self::RegExp(text) => write!(f, "{text}"),
            Self::Object => write!(f, "object"),
        }
    }
}

fn join(items: &[Found], separator: &str) -> String {
    Vec::from_iter(items.iter().map(Found::to_string)).join(separator)
}

impl Found {
    /// A condition that holds where `e` has this value.
    fn condition(&self, e: &str) -> String {
        let each = |items: &[Found]| {
            let item = |(i, item): (usize, &Found)| item.condition(&format!("({e})[{i}]")) + " && ";
            String::from_iter(items.iter().enumerate().map(item))
        };
        match self {
            Self::Number(value) if value.is_nan() => format!("({e}) !== ({e})"),
            Self::Number(0.0) => format!("1 / ({e}) === 1 / {self}"),
            Self::String(text) if text.contains(['\'', '\\', '$']) => {
                format!("({e}).length === {}", text.chars().count())
            }
            Self::Vector(items) => format!("{}({e})[{}] === undefined", each(items), items.len()),
            Self::Array(items) => format!("{}({e}).length === {}", each(items), items.len()),
            Self::RegExp(_) | Self::Object | Self::Error => format!("Boolean({e})"),
            _ => format!("({e}) === {self}"),
        }
    }
}

/// A tile, with all else that an expression's value depends on.
#[derive(Clone)]
pub struct Probe<'t> {
    pub tile: &'t Tile<'t>,
    pub defines: Value,
    pub transform: Option<Matrix>,
    pub time: f64,
}

impl<'t> Probe<'t> {
    pub fn on(tile: &'t Tile<'t>) -> Self {
        Self { tile, defines: json!({}), transform: None, time: 0.0 }
    }

    /// Parses a style, with the probe's defines.
    #[track_caller]
    pub fn style(&self, mut json: Value) -> Style {
        json["defines"] = self.defines.clone();
        Style::parse(json.to_string()).unwrap_or_else(|error| panic!("{json}: {error}"))
    }

    #[track_caller]
    pub fn apply(&self, style: &Style, options: StyleOptions) -> Tile<'t> {
        style.apply_with(self.tile, self.transform.as_ref(), &options.time(self.time)).unwrap()
    }

    /// The text of a `meta`, or `None` where it fails.
    pub fn meta(&self, style: &Style, name: &str, point: usize) -> Option<String> {
        let options = StyleOptions::new().time(self.time);
        let text = style.meta_with(name, self.tile, point, self.transform.as_ref(), &options);
        text.inspect_err(|error| assert_eq!(error.kind(), ErrorKind::Conversion, "{error}")).ok()
    }

    pub fn text(&self, expression: &str, point: usize) -> Option<String> {
        self.meta(&self.style(json!({"meta": {"it": expression}})), "it", point)
    }

    fn find(&self, e: &str, point: usize) -> Found {
        let ask = |question: String| self.text(&question, point);
        let holds = |question: String| ask(question).is_some_and(|answer| answer == "true");
        let text = || self.text(e, point).unwrap();
        let items = |count| (0..count).map(|i| self.find(&format!("({e})[{i}]"), point)).collect();
        match ask(format!("({e}) === undefined")).as_deref() {
            None => return Found::Error,
            Some("true") => return Found::Undefined,
            Some(_) => {}
        }
        // Each of these operators takes one type only.
        if ask(format!("({e}) < 0")).is_some() {
            let is_negative_zero = text() == "0" && holds(format!("1 / ({e}) < 0"));
            Found::Number(if is_negative_zero { -0.0 } else { text().parse().unwrap() })
        } else if ask(format!("!({e})")).is_some() {
            Found::Boolean(text().parse().unwrap())
        } else if ask(format!("({e}) =~ regExp()")).is_some() {
            Found::String(text())
        } else if ask(format!("({e}) =~ ''")).is_some() {
            Found::RegExp(text())
        } else if holds(format!("({e}) === null")) {
            Found::Null
        } else if let Some(count) = (2..=4).find(|n| ask(format!("({e}) - vec{n}(0)")).is_some()) {
            Found::Vector(items(count))
        } else if self.text(e, point).is_some() {
            Found::Array(items(ask(format!("({e}).length")).unwrap().parse().unwrap()))
        } else {
            Found::Object
        }
    }

    /// The value at each point, according to `meta`. It must be the same to the last bit in `apply`,
    /// and do what its type implies as each of the outputs.
    #[track_caller]
    pub fn values(&self, expression: &str) -> Vec<Found> {
        let points = 0..self.tile.point_count();
        let values = Vec::from_iter(points.map(|point| self.find(expression, point)));
        for (source, value) in shown(self.tile).iter().zip(&values) {
            // A failure shows the point, so only a hidden one proves anything.
            let show = format!("!({})", value.condition(expression));
            let styled = self.apply(&self.style(json!({ "show": show })), StyleOptions::new());
            let fails = matches!(value, Found::Error);
            assert_eq!(shown(&styled).contains(source), fails, "{show} at point {source}");
        }
        for key in model::OUTPUTS {
            model::assert_agrees(self, &json!({ key: expression }));
        }
        values
    }

    /// Checks expressions against their values, which have ` | ` between those of the points. One
    /// value stands for all points.
    #[track_caller]
    pub fn check(&self, cases: &[(&str, &str)]) {
        for (expression, expected) in cases {
            let copies = if expected.contains(" | ") { 1 } else { self.tile.point_count() };
            let expected = vec![*expected; copies].join(" | ");
            assert_eq!(join(&self.values(expression), " | "), expected, "{expression}");
        }
    }
}
