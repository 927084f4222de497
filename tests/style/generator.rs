//! Makes up styles for the tiles of `random.rs`, from a grammar of the language's types.

use fastrand::Rng;
use serde_json::{Value, json};

/// What a template's placeholder stands for: `N` a number, `B` a boolean, `S` a string, `2`, `3`
/// or `4` a vector, and `A` any of them.
type Kind = char;

const KINDS: [Kind; 6] = ['N', 'B', 'S', '2', '3', '4'];

/// The variables, by the kind that they mostly have.
#[rustfmt::skip]
const VARIABLES: &[(Kind, &str)] = &[
    ('N', "${i8}"), ('N', "${u8}"), ('N', "${i16}"), ('N', "${u16}"), ('N', "${i32}"), ('N', "${u32}"),
    ('N', "${class}"), ('N', "${whole}"), ('N', "${wide}"), ('N', "${f32}"), ('N', "${f64}"),
    ('N', "${maybe}"), ('N', "${mixed}"), ('N', "${list}[1]"), ('N', "${watts}"),
    ('N', "${POSITION}.x"), ('N', "${tiles3d_tileset_time}"),
    ('B', "${flag}"), ('B', "${maybeFlag}"), ('B', "isClass('Mast')"),
    ('S', "${name}"), ('S', "${css}"),
    ('2', "${uv}"), ('3', "${offset}"), ('4', "${tint}"),
    ('3', "${POSITION}"), ('3', "${POSITION_ABSOLUTE}"), ('3', "${NORMAL}"), ('4', "${COLOR}"),
];

const NUMBERS: &[&str] = &[
    "0", "1", "2", "3", "7", "-1", "0.5", "0.25", "0.1", "2.5", "100", "255", "-0", "1e300", "NaN",
    "Infinity", "Math.PI",
];
const STRINGS: &[&str] = &["''", "'oak'", "'red'", "'12'", "'#08f'"];
const STRAYS: &[&str] = &["null", "undefined", "${absent}", "${list}", "[1, 2]", "regExp('a')"];

/// For numbers and vectors alike, where `T` is the result's own kind.
#[rustfmt::skip]
const ARITHMETIC: &[&str] = &[
    "(@T + @T)", "(@T - @T)", "(@T * @T)", "(@T / @T)", "(@T % @T)", "(@T * @N)", "(@N * @T)",
    "(@T / @N)", "(-@T)", "(+@T)", "(@B ? @T : @T)", "(@B ? @T : @T)",
    "abs(@T)", "sqrt(@T)", "sign(@T)", "floor(@T)", "ceil(@T)", "round(@T)", "fract(@T)",
    "sin(@T)", "cos(@T)", "tan(@T)", "asin(@T)", "acos(@T)", "atan(@T)", "atan2(@T, @T)",
    "radians(@T)", "degrees(@T)", "exp(@T)", "exp2(@T)", "log(@T)", "log2(@T)", "pow(@T, @T)",
    "min(@T, @T)", "max(@T, @T)", "min(@T, @N)", "max(@T, @N)", "clamp(@T, @T, @T)",
    "clamp(@T, @N, @N)", "mix(@T, @T, @T)", "mix(@T, @T, @N)", "normalize(@T)",
];

#[rustfmt::skip]
fn templates(kind: Kind) -> &'static [&'static str] {
    match kind {
        'N' => &[
            "@2.y", "@3.z", "@3[0]", "@4.a", "@4['g']", "@4[@N]", "length(@N)", "length(@3)",
            "distance(@N, @N)", "distance(@2, @2)", "dot(@N, @N)", "dot(@3, @3)", "dot(@4, @4)",
            "Number(@A)", "Number(@B)", "@S.length", "[@N, @N][@N]", "pow(@N, 2)", "(@N % 3)", "(@N / 255)",
        ],
        'B' => &[
            "(@N < @N)", "(@N <= @N)", "(@N > @N)", "(@N >= @N)", "(@N === @N)", "(@N !== @N)",
            "(@B && @B)", "(@B || @B)", "(@B && @B)", "(@B || @B)", "(!@B)", "(@B === @B)",
            "(@B ? @B : @B)", "(@A === @A)", "(@A !== null)", "(@A === undefined)", "(@2 === @2)",
            "(@4 !== @4)", "(@S === @S)", "isNaN(@N)", "isFinite(@N)", "isNaN(@A)", "Boolean(@A)",
            "Boolean(@N)", "(@S =~ regExp('^[o1]'))", "regExp('a|2$', 'i').test(@S)",
            // These bring out the sign of a zero, and the last bits of a number.
            "(1 / @N < 0)", "(fract(@N * 1e13) < 0.5)",
        ],
        'S' => &["(@S + @A)", "(@N + @S)", "String(@A)", "(@B ? @S : @S)", "regExp('(\\w)\\d?$').exec(@S)"],
        '2' => &["vec2(@N)", "vec2(@N, @N)", "vec2(@3)", "vec2(@4)"],
        '3' => &["vec3(@N)", "vec3(@N, @N, @N)", "vec3(@2, @N)", "vec3(@N, @2)", "vec3(@4)", "cross(@3, @3)"],
        _ => &[
            "vec4(@N)", "vec4(@3, @N)", "vec4(@N, @2, @N)", "vec4(@2, @2)", "rgb(@N, @N, @N)",
            "rgba(@N, @N, @N, @N)", "hsl(@N, @N, @N)", "hsl(@N, 0.8, 0.4)", "hsla(@N, 1, @N, @N)",
            "color(@S)", "color('teal', @N)",
        ],
    }
}

pub struct Generator {
    rng: Rng,
    /// The few variables of this style. With only one, it can be worked out as a table.
    variables: Vec<(Kind, &'static str)>,
    /// How often an operand has a kind other than the one that is needed.
    mistakes: f64,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let count = rng.choice([1, 1, 2, 3, 8]).unwrap();
        let variables = (0..count).map(|_| *rng.choice(VARIABLES).unwrap()).collect();
        Self { variables, mistakes: rng.choice([0.0, 0.0, 0.03, 0.1]).unwrap(), rng }
    }

    /// A style's `defines`, which the later expressions may use.
    pub fn defines(&mut self) -> Value {
        let defines = json!({"n": self.expression('N', 2), "b": self.expression('B', 1)});
        self.variables.extend([('N', "${n}"), ('B', "${b}")]);
        defines
    }

    pub fn style(&mut self) -> Value {
        let mut style = json!({});
        for (key, kind) in [("show", 'B'), ("color", '4'), ("pointSize", 'N')] {
            match self.rng.u8(..5) {
                0 => {}
                1 | 2 => style[key] = json!(self.output(kind, 3)),
                _ => style[key] = self.conditions(kind),
            }
        }
        style
    }

    fn conditions(&mut self, kind: Kind) -> Value {
        // Half of them are class tables, as people write them.
        let class = self.rng.bool().then(|| self.leaf('N'));
        let mut pairs = Vec::from_iter((0..self.rng.usize(1..6)).map(|_| match &class {
            Some(class) => [format!("{class} === {}", self.rng.i8(-1..6)), self.output(kind, 0)],
            None => [self.expression('B', 2), self.output(kind, 1)],
        }));
        if self.rng.bool() {
            pairs.push(["true".to_owned(), self.output(kind, 1)]);
        }
        json!({ "conditions": pairs })
    }

    /// Often folded into the range in which a difference shows.
    fn output(&mut self, kind: Kind, depth: u32) -> String {
        let expression = self.expression(kind, depth);
        match (kind, self.rng.bool()) {
            ('4', true) => format!("fract({expression})"),
            ('N', true) => format!("abs({expression})"),
            ('B', true) => format!("{expression} !== fract({} / 7) < 0.5", self.leaf('N')),
            _ => expression,
        }
    }

    fn expression(&mut self, mut kind: Kind, depth: u32) -> String {
        let is_mistake = self.rng.f64() < self.mistakes;
        if (is_mistake || kind == 'A') && self.rng.u8(..4) == 0 {
            return self.pick(STRAYS).to_owned();
        } else if is_mistake || kind == 'A' {
            kind = self.rng.choice(KINDS).unwrap();
        }
        if depth == 0 || self.rng.u8(..6) == 0 {
            return self.leaf(kind);
        }
        let is_arithmetic = !matches!(kind, 'B' | 'S') && self.rng.u8(..3) > 0;
        let template = self.pick(if is_arithmetic { ARITHMETIC } else { templates(kind) });
        fill(template, |operand| {
            self.expression(if operand == 'T' { kind } else { operand }, depth - 1)
        })
    }

    fn leaf(&mut self, kind: Kind) -> String {
        let fitting = Vec::from_iter(self.variables.iter().filter(|(of, _)| *of == kind));
        if let Some((_, name)) = self.rng.choice(fitting).filter(|_| self.rng.u8(..3) > 0) {
            return (*name).to_owned();
        }
        // Other kinds are made of numbers, so through these every variable reaches every output.
        let (of, name) = *self.rng.choice(&self.variables).unwrap();
        match (kind, of, self.rng.bool()) {
            ('N', 'B', true) => return format!("({name} ? 3 : 0.25)"),
            ('N', 'S', true) => return format!("{name}.length"),
            ('N', '2'..='4', true) => return format!("{name}[{}]", self.rng.u8(..2)),
            _ => {}
        }
        let template = self.pick(match kind {
            'N' => NUMBERS,
            'S' => STRINGS,
            'B' => &["true", "false", "@N > 2", "@N < 0.5", "@N === 1", "@N % 2 < 1"],
            '2' => &["vec2(@N, @N)"],
            '3' => &["vec3(@N, 0.3, @N)"],
            _ => &["color('orange')", "rgba(@N, 80, @N, 0.7)", "vec4(@N, 0.6, @N, 1)"],
        });
        format!("({})", fill(template, |operand| self.leaf(operand)))
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        self.rng.choice(choices).unwrap()
    }
}

/// Puts an operand in the place of each `@` and the kind after it.
fn fill(template: &str, mut operand: impl FnMut(Kind) -> String) -> String {
    let mut pieces = template.split('@');
    let start = pieces.next().unwrap().to_owned();
    pieces.fold(start, |text, piece| text + &operand(piece.as_bytes()[0].into()) + &piece[1..])
}
