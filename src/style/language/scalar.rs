//! The operations on doubles that all of the language's arithmetic comes down to.
//!
//! They give JavaScript's results. None is fused or approximate, and the `libm` crate stands in for the
//! system's library, so they give the same bits everywhere. A boolean is exactly 0 or 1.

const HIGHEST_BYTE: f64 = (1 << 24) as f64;

/// Something to do with an operation, which is compiled for each of them.
pub(in crate::style) trait Kernel {
    type Output;

    fn run<const N: usize>(self, operation: impl Fn([f64; N]) -> f64) -> Self::Output;
}

macro_rules! operations {
    ($($(#[$comment:meta])* $name:ident, $cost:literal, |$($operand:ident),+| $body:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(in crate::style) enum Op {
            $($(#[$comment])* $name,)*
        }

        impl Op {
            #[cfg(test)]
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// Its time in a block, where an addition takes 1.
            pub fn cost(self) -> u32 {
                match self {
                    $(Self::$name => $cost,)*
                }
            }

            #[inline(always)]
            pub fn with<K: Kernel>(self, kernel: K) -> K::Output {
                match self {
                    $(Self::$name => kernel.run(#[inline(always)] |[$($operand),+]: [f64; _]| $body),)*
                }
            }
        }
    };
}

operations! {
    Negate, 1, |x| -x;
    Add, 1, |a, b| a + b;
    Subtract, 1, |a, b| a - b;
    Multiply, 1, |a, b| a * b;
    Divide, 4, |a, b| a / b;
    Remainder, 60, |a, b| remainder(a, b);

    Less, 1, |a, b| truth(a < b);
    LessOrEqual, 1, |a, b| truth(a <= b);
    Equal, 1, |a, b| truth(a == b);
    NotEqual, 1, |a, b| truth(a != b);
    /// These three are as quick as their comparisons alone, and a filter is mostly made of them.
    AndLess, 1, |holds, a, b| if a < b { holds } else { 0.0 };
    AndLessOrEqual, 1, |holds, a, b| if a <= b { holds } else { 0.0 };
    AndNotEqual, 1, |holds, a, b| if a != b { holds } else { 0.0 };
    Not, 1, |x| 1.0 - x;
    And, 1, |a, b| a * b;
    Or, 1, |a, b| either(a, b);
    Select, 1, |condition, then, otherwise| if condition != 0.0 { then } else { otherwise };

    Abs, 1, |x| x.abs();
    Sign, 2, |x| if x.abs() > 0.0 { 1f64.copysign(x) } else { x };
    Floor, 1, |x| x.floor();
    Ceil, 1, |x| x.ceil();
    Truncate, 1, |x| x.trunc();
    Round, 2, |x| (x.floor() + truth(x - x.floor() >= 0.5)).copysign(x);
    Min, 1, |a, b| min(a, b);
    Max, 2, |a, b| -min(-a, -b);
    Clamp, 2, |x, least, most| if x < least { least } else if x > most { most } else { x };
    Mix, 2, |x, y, a| (1.0 - a) * x + a * y;

    Sqrt, 6, |x| x.sqrt();
    Pow, 300, |base, exponent| pow(base, exponent);
    Exp, 100, |x| libm::exp(x);
    Exp2, 100, |x| libm::exp2(x);
    Log, 100, |x| libm::log(x);
    Log2, 100, |x| libm::log2(x);
    Sin, 100, |x| libm::sin(x);
    Cos, 100, |x| libm::cos(x);
    Tan, 150, |x| libm::tan(x);
    Asin, 100, |x| libm::asin(x);
    Acos, 100, |x| libm::acos(x);
    Atan, 100, |x| libm::atan(x);
    Atan2, 200, |y, x| libm::atan2(y, x);

    /// One channel of an HSL colour, from the least and the greatest that any channel has.
    Hue, 6, |least, most, hue| hue_channel(least, most, hue);
    /// Shifts an integer up by a byte, and puts a colour's channel there.
    PushByte, 2, |bytes, channel| bytes * 256.0 + (saturate(channel) * 255.0 + 0.5).floor();
    /// Replaces the highest of an integer's four bytes.
    SetAlpha, 2, |bytes, alpha| bytes + (alpha - (bytes / HIGHEST_BYTE).floor()) * HIGHEST_BYTE;
}

impl Op {
    pub fn apply(self, operands: &[f64]) -> f64 {
        struct Once<'o>(&'o [f64]);

        impl Kernel for Once<'_> {
            type Output = f64;

            #[inline(always)]
            fn run<const N: usize>(self, operation: impl Fn([f64; N]) -> f64) -> f64 {
                operation(std::array::from_fn(|index| self.0[index]))
            }
        }

        self.with(Once(operands))
    }
}

#[inline(always)]
fn truth(holds: bool) -> f64 {
    if holds { 1.0 } else { 0.0 }
}

/// The bits that either has.
#[inline(always)]
fn either(a: f64, b: f64) -> f64 {
    f64::from_bits(a.to_bits() | b.to_bits())
}

/// The two ways round differ only for NaN and for zeros, and then their union is NaN or -0.
#[inline(always)]
fn min(a: f64, b: f64) -> f64 {
    either(if a < b { a } else { b }, if b < a { b } else { a })
}

/// From 0 to 1, with 0 for NaN.
#[inline(always)]
fn saturate(x: f64) -> f64 {
    let positive = if x > 0.0 { x } else { 0.0 };
    if positive < 1.0 { positive } else { 1.0 }
}

/// People take remainders of ids, and of whole numbers that is much quicker than `fmod`.
fn remainder(a: f64, b: f64) -> f64 {
    let (dividend, divisor) = (a.abs() as u32, b.abs() as u32);
    match f64::from(dividend) == a.abs() && f64::from(divisor) == b.abs() && divisor > 0 {
        true => f64::from(dividend % divisor).copysign(a),
        false => libm::fmod(a, b),
    }
}

fn pow(base: f64, exponent: f64) -> f64 {
    match exponent {
        2.0 => base * base,
        // Here C gives 1.
        _ if base.abs() == 1.0 && !exponent.is_finite() => f64::NAN,
        _ => libm::pow(base, exponent),
    }
}

/// As CSS Color 3 defines it, for a hue within one turn of 0 to 1.
#[inline(always)]
fn hue_channel(least: f64, most: f64, hue: f64) -> f64 {
    let hue = hue + truth(hue < 0.0);
    let hue = hue - truth(hue > 1.0);
    let rising = least + (most - least) * 6.0 * hue;
    let falling = least + (most - least) * (2.0 / 3.0 - hue) * 6.0;
    let late = if hue * 3.0 < 2.0 { falling } else { least };
    let early = if hue * 6.0 < 1.0 { rising } else { most };
    if hue * 2.0 < 1.0 { early } else { late }
}
