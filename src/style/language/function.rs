//! The language's operators and functions: their names, and what they take.

use std::ops::RangeInclusive;

use self::Function::*;
use super::{Op, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::style) enum Function {
    /// Component by component, on operands of one type.
    Each(Op),
    /// Likewise, but a number may stand for each component of the operands from this one on.
    EachOrNumber(Op, usize),
    Plus,
    Add,
    Multiply,
    /// With the operands swapped or not.
    Compare(Op, bool),
    Equal,
    NotEqual,
    /// On booleans.
    Logic(Op),
    Radians,
    Degrees,
    Fract,
    Length,
    Distance,
    Normalize,
    Dot,
    Cross,
    Vector(usize),
    Color,
    /// The second argument of `color`.
    Opacity,
    Rgb,
    Hsl,
    IsNaN,
    IsFinite,
    ToBoolean,
    ToNumber,
    ToString,
    /// Which unlike `String` needs something to be a method of.
    OwnToString,
    RegExp,
    Test,
    Exec,
    /// `=~`, or else `!~`.
    Matches(bool),
    IsClass,
    IsExactClass,
    GetExactClassName,
    Member,
    Array,
    /// A string with variables in it.
    Template,
    /// Passes on `undefined`, and a value of the type that an output has.
    Output(Type),
}

impl Function {
    /// Whether it depends on the point's row, and not on its operands alone.
    pub fn asks_for_class(self) -> bool {
        matches!(self, IsClass | IsExactClass | GetExactClassName)
    }

    /// Whether it makes a string, an array or a regular expression.
    pub fn gives_no_number(self) -> bool {
        matches!(self, ToString | OwnToString | RegExp | Exec | Array | Template)
    }
}

#[derive(Debug)]
pub(in crate::style) struct Signature {
    pub name: &'static str,
    pub function: Function,
    /// A method's count includes what it is called on.
    pub operands: RangeInclusive<usize>,
    /// For messages.
    pub takes: &'static str,
}

const fn of(
    name: &'static str,
    function: Function,
    operands: RangeInclusive<usize>,
    takes: &'static str,
) -> Signature {
    Signature { name, function, operands, takes }
}

const ONE: &str = "a number or a vector";
const TWO: &str = "two numbers, or two vectors of one size";
const SCALED: &str = "two numbers, two vectors of one size, or a vector and then a number";
const NUMBERS: &str = "two numbers";
const ANY: &str = "a value";
const MATCHED: &str = "a string and a regular expression";

pub(in crate::style) static UNARY: [Signature; 3] = [
    of("+", Plus, 1..=1, ONE),
    of("-", Each(Op::Negate), 1..=1, ONE),
    of("!", Logic(Op::Not), 1..=1, "a boolean"),
];

/// Each after its precedence. Of two that start alike, the longer comes first.
pub(in crate::style) static BINARY: [(u8, Signature); 15] = [
    (1, of("||", Logic(Op::Or), 2..=2, "two booleans")),
    (2, of("&&", Logic(Op::And), 2..=2, "two booleans")),
    (3, of("===", Equal, 2..=2, ANY)),
    (3, of("!==", NotEqual, 2..=2, ANY)),
    (3, of("=~", Matches(true), 2..=2, MATCHED)),
    (3, of("!~", Matches(false), 2..=2, MATCHED)),
    (4, of("<=", Compare(Op::LessOrEqual, false), 2..=2, NUMBERS)),
    (4, of(">=", Compare(Op::LessOrEqual, true), 2..=2, NUMBERS)),
    (4, of("<", Compare(Op::Less, false), 2..=2, NUMBERS)),
    (4, of(">", Compare(Op::Less, true), 2..=2, NUMBERS)),
    (5, of("+", Add, 2..=2, "two numbers, two vectors of one size, or a string and any value")),
    (5, of("-", Each(Op::Subtract), 2..=2, TWO)),
    (6, of("*", Multiply, 2..=2, "two numbers, two vectors of one size, or a vector and a number")),
    (6, of("/", EachOrNumber(Op::Divide, 1), 2..=2, SCALED)),
    (6, of("%", Each(Op::Remainder), 2..=2, TWO)),
];

pub(in crate::style) static FUNCTIONS: [Signature; 47] = [
    of("abs", Each(Op::Abs), 1..=1, ONE),
    of("sqrt", Each(Op::Sqrt), 1..=1, ONE),
    of("cos", Each(Op::Cos), 1..=1, ONE),
    of("sin", Each(Op::Sin), 1..=1, ONE),
    of("tan", Each(Op::Tan), 1..=1, ONE),
    of("acos", Each(Op::Acos), 1..=1, ONE),
    of("asin", Each(Op::Asin), 1..=1, ONE),
    of("atan", Each(Op::Atan), 1..=1, "a number or a vector (for two, use atan2)"),
    of("atan2", Each(Op::Atan2), 2..=2, TWO),
    of("radians", Radians, 1..=1, ONE),
    of("degrees", Degrees, 1..=1, ONE),
    of("sign", Each(Op::Sign), 1..=1, ONE),
    of("floor", Each(Op::Floor), 1..=1, ONE),
    of("ceil", Each(Op::Ceil), 1..=1, ONE),
    of("round", Each(Op::Round), 1..=1, ONE),
    of("exp", Each(Op::Exp), 1..=1, ONE),
    of("log", Each(Op::Log), 1..=1, ONE),
    of("exp2", Each(Op::Exp2), 1..=1, ONE),
    of("log2", Each(Op::Log2), 1..=1, ONE),
    of("fract", Fract, 1..=1, ONE),
    of("pow", Each(Op::Pow), 2..=2, TWO),
    of("min", EachOrNumber(Op::Min, 1), 2..=2, SCALED),
    of("max", EachOrNumber(Op::Max, 1), 2..=2, SCALED),
    of(
        "clamp",
        EachOrNumber(Op::Clamp, 1),
        3..=3,
        "three numbers, three vectors of one size, or a vector and two numbers",
    ),
    of(
        "mix",
        EachOrNumber(Op::Mix, 2),
        3..=3,
        "three numbers, three vectors of one size, or two vectors and a number",
    ),
    of("length", Length, 1..=1, ONE),
    of("distance", Distance, 2..=2, TWO),
    of("normalize", Normalize, 1..=1, ONE),
    of("dot", Dot, 2..=2, TWO),
    of("cross", Cross, 2..=2, "two vec3"),
    of("vec2", Vector(2), 1..=2, "one number, two numbers, or a vector"),
    of(
        "vec3",
        Vector(3),
        1..=3,
        "one number, a vec4, or numbers and vectors that have 3 components in all",
    ),
    of(
        "vec4",
        Vector(4),
        1..=4,
        "one number, or numbers and vectors that have 4 components in all",
    ),
    of(
        "color",
        Color,
        0..=2,
        "a string such as 'red' or '#f00', and any alpha (for numbers, use rgba or vec4)",
    ),
    of("rgb", Rgb, 3..=3, "three numbers from 0 to 255 (for an alpha, use rgba)"),
    of("rgba", Rgb, 4..=4, "three numbers from 0 to 255, and an alpha from 0 to 1"),
    of("hsl", Hsl, 3..=3, "three numbers from 0 to 1 (for an alpha, use hsla)"),
    of("hsla", Hsl, 4..=4, "four numbers from 0 to 1"),
    of("isNaN", IsNaN, 0..=1, ANY),
    of("isFinite", IsFinite, 0..=1, ANY),
    of("Boolean", ToBoolean, 0..=1, ANY),
    of("Number", ToNumber, 0..=1, ANY),
    of("String", ToString, 0..=1, ANY),
    of("regExp", RegExp, 0..=2, "a string, and any flags as another"),
    of("isClass", IsClass, 1..=1, "the name of a class"),
    of("isExactClass", IsExactClass, 1..=1, "the name of a class"),
    of("getExactClassName", GetExactClassName, 0..=0, "nothing"),
];

pub(in crate::style) static METHODS: [Signature; 3] = [
    of("test", Test, 2..=2, "a regular expression before the dot, and a string"),
    of("exec", Exec, 2..=2, "a regular expression before the dot, and a string"),
    of("toString", OwnToString, 1..=1, "a value before the dot, and nothing more"),
];

pub(in crate::style) static OPACITY: Signature =
    of("color", Opacity, 2..=2, "a number as its alpha");
pub(in crate::style) static MEMBER: Signature =
    of("[]", Member, 2..=2, "a value, and a name or an index");
pub(in crate::style) static ARRAY: Signature = of("[]", Array, 0..=usize::MAX, ANY);
pub(in crate::style) static TEMPLATE: Signature = of("${}", Template, 0..=usize::MAX, ANY);

pub(in crate::style) static SHOW: Signature = of("show", Output(Type::Boolean), 1..=1, "a boolean");
pub(in crate::style) static COLOR: Signature =
    of("color", Output(Type::COLOR), 1..=1, "a colour, which is a vec4");
pub(in crate::style) static POINT_SIZE: Signature =
    of("pointSize", Output(Type::NUMBER), 1..=1, "a number");
