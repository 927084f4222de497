//! The operators and functions on numbers, vectors and booleans.

use std::f64::consts::PI;

use super::{Function, Op};

/// Where operations on scalars are done, or recorded for later.
pub(in crate::style) trait Algebra {
    type Scalar: Copy + Default;

    fn constant(&self, number: f64) -> Self::Scalar;
    fn apply(&self, op: Op, operands: &[Self::Scalar]) -> Self::Scalar;
}

/// Does each operation at once.
pub(super) struct Doubles;

impl Algebra for Doubles {
    type Scalar = f64;

    fn constant(&self, number: f64) -> f64 {
        number
    }

    fn apply(&self, op: Op, operands: &[f64]) -> f64 {
        op.apply(operands)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::style) enum Type {
    Boolean,
    /// A number, or a vector of two to four.
    Numbers(u8),
}

impl Type {
    pub const NUMBER: Self = Self::Numbers(1);
    pub const COLOR: Self = Self::Numbers(4);

    pub fn components(self) -> usize {
        match self {
            Self::Boolean => 1,
            Self::Numbers(count) => count.into(),
        }
    }
}

/// A boolean, a number or a vector.
#[derive(Clone, Copy, Debug)]
pub(in crate::style) struct Numeric<S> {
    pub of: Type,
    /// Only as many count as the type has.
    pub parts: [S; 4],
}

impl<S: Copy + Default> Numeric<S> {
    pub fn new(of: Type, mut part: impl FnMut(usize) -> S) -> Self {
        Self {
            of,
            parts: std::array::from_fn(
                |at| if at < of.components() { part(at) } else { S::default() },
            ),
        }
    }

    pub fn boolean(value: S) -> Self {
        Self::new(Type::Boolean, |_| value)
    }

    pub fn number(value: S) -> Self {
        Self::new(Type::NUMBER, |_| value)
    }

    pub fn parts(&self) -> &[S] {
        &self.parts[..self.of.components()]
    }
}

/// `None` if the function does not take operands of these types.
pub(in crate::style) fn call<A: Algebra>(
    algebra: &A,
    function: Function,
    operands: &[Numeric<A::Scalar>],
) -> Option<Numeric<A::Scalar>> {
    let all_are = |of: Type| operands.iter().all(|operand| operand.of == of).then_some(());
    let (first, scalar) = (*operands.first()?, |index: usize| operands[index].parts[0]);
    let (op, constant) =
        (|op, operands: &[_]| algebra.apply(op, operands), |it| algebra.constant(it));
    let each = |op, operands: &[_]| each(algebra, op, operands, usize::MAX);
    let scaled = |op, by| self::each(algebra, op, &[first, Numeric::number(by)], 1);
    let dot = |a, b| {
        let products = each(Op::Multiply, &[a, b])?;
        products.parts().iter().copied().reduce(|sum, product| op(Op::Add, &[sum, product]))
    };
    let length = |of: Numeric<_>| match of.of {
        Type::NUMBER => Some(op(Op::Abs, &[of.parts[0]])),
        _ => Some(op(Op::Sqrt, &[dot(of, of)?])),
    };
    let as_number = || if first.of.components() == 1 { scalar(0) } else { constant(f64::NAN) };
    let alpha = || operands.get(3).map_or_else(|| constant(1.0), |alpha| alpha.parts[0]);
    let color = |parts| Some(Numeric { of: Type::COLOR, parts });

    match function {
        Function::Each(op) => each(op, operands),
        Function::EachOrNumber(op, from) => self::each(algebra, op, operands, from),
        Function::Plus => (first.of != Type::Boolean).then_some(first),
        Function::Add => each(Op::Add, operands),
        Function::Multiply if first.of == Type::NUMBER => {
            self::each(algebra, Op::Multiply, &[operands[1], first], 1)
        }
        Function::Multiply => self::each(algebra, Op::Multiply, operands, 1),
        Function::Compare(comparison, is_swapped) => {
            let [left, right] = if is_swapped { [1, 0] } else { [0, 1] };
            all_are(Type::NUMBER)
                .map(|()| Numeric::boolean(op(comparison, &[scalar(left), scalar(right)])))
        }
        Function::Equal | Function::NotEqual => {
            let is_equal = function == Function::Equal;
            let (compare, join) =
                if is_equal { (Op::Equal, Op::And) } else { (Op::NotEqual, Op::Or) };
            let pairs =
                all_are(first.of).map_or(&[][..], |()| first.parts()).iter().zip(operands[1].parts);
            let verdict =
                pairs.map(|(&a, b)| op(compare, &[a, b])).reduce(|a, b| op(join, &[a, b]));
            Some(Numeric::boolean(verdict.unwrap_or_else(|| constant((!is_equal).into()))))
        }
        Function::Logic(logic) => {
            let both = [scalar(0), scalar(operands.len() - 1)];
            all_are(Type::Boolean).map(|()| Numeric::boolean(op(logic, &both[..operands.len()])))
        }
        Function::Radians => scaled(Op::Multiply, constant(PI / 180.0)),
        Function::Degrees => scaled(Op::Multiply, constant(180.0 / PI)),
        Function::Fract => each(Op::Subtract, &[first, each(Op::Floor, operands)?]),
        Function::Length => length(first).map(Numeric::number),
        Function::Distance => length(each(Op::Subtract, operands)?).map(Numeric::number),
        Function::Normalize if first.of == Type::NUMBER => Some(Numeric::number(constant(1.0))),
        Function::Normalize => scaled(Op::Divide, length(first)?),
        Function::Dot => dot(first, operands[1]).map(Numeric::number),
        Function::Cross => {
            let (a, b) = all_are(Type::Numbers(3)).map(|()| (first.parts, operands[1].parts))?;
            let product = |i: usize, j: usize| op(Op::Multiply, &[a[i % 3], b[j % 3]]);
            Some(Numeric::new(first.of, |i| {
                op(Op::Subtract, &[product(i + 1, i + 2), product(i + 2, i + 1)])
            }))
        }
        Function::Vector(size) => vector(size, operands),
        Function::Opacity if first.of == Type::COLOR && operands[1].of == Type::NUMBER => {
            color([first.parts[0], first.parts[1], first.parts[2], scalar(1)])
        }
        Function::Rgb => {
            all_are(Type::NUMBER)?;
            let [red, green, blue] =
                [0, 1, 2].map(|at| op(Op::Divide, &[scalar(at), constant(255.0)]));
            color([red, green, blue, alpha()])
        }
        Function::Hsl => {
            all_are(Type::NUMBER)?;
            let [red, green, blue] = hsl(algebra, [0, 1, 2].map(scalar));
            color([red, green, blue, alpha()])
        }
        Function::IsNaN => Some(Numeric::boolean(op(Op::NotEqual, &[as_number(); 2]))),
        Function::IsFinite => Some(Numeric::boolean(op(
            Op::Less,
            &[op(Op::Abs, &[as_number()]), constant(f64::INFINITY)],
        ))),
        Function::ToBoolean if first.of.components() > 1 => Some(Numeric::boolean(constant(1.0))),
        Function::ToBoolean => {
            Some(Numeric::boolean(op(Op::Less, &[constant(0.0), op(Op::Abs, &[scalar(0)])])))
        }
        Function::ToNumber => Some(Numeric::number(as_number())),
        Function::Output(of) => all_are(of).map(|()| first),
        _ => None,
    }
}

/// The operands are all of the first one's type, or those from `numbers_from` on are all numbers.
fn each<A: Algebra>(
    algebra: &A,
    op: Op,
    operands: &[Numeric<A::Scalar>],
    numbers_from: usize,
) -> Option<Numeric<A::Scalar>> {
    let of = operands[0].of;
    let (alike, rest) = operands.split_at(numbers_from.min(operands.len()));
    let all_are = |operands: &[Numeric<_>], of| operands.iter().all(|operand| operand.of == of);
    let is_taken = of != Type::Boolean
        && all_are(alike, of)
        && (all_are(rest, of) || all_are(rest, Type::NUMBER));
    is_taken.then(|| {
        Numeric::new(of, |at| {
            let mut parts = [A::Scalar::default(); 3];
            for (part, operand) in parts.iter_mut().zip(operands) {
                *part = operand.parts[at.min(operand.of.components() - 1)];
            }
            algebra.apply(op, &parts[..operands.len()])
        })
    })
}

fn vector<S: Copy + Default>(size: usize, operands: &[Numeric<S>]) -> Option<Numeric<S>> {
    let total: usize = operands.iter().map(|operand| operand.of.components()).sum();
    let fits = total == size || operands.len() == 1 && (total == 1 || total > size);
    let mut parts = operands.iter().flat_map(Numeric::parts).cycle();
    (fits && operands.iter().all(|operand| operand.of != Type::Boolean)).then(|| {
        Numeric::new(Type::Numbers(size as u8), |_| parts.next().copied().unwrap_or_default())
    })
}

/// Red, green and blue, as CSS Color 3 defines them. The hue is in turns.
pub(super) fn hsl<A: Algebra>(
    algebra: &A,
    [hue, saturation, lightness]: [A::Scalar; 3],
) -> [A::Scalar; 3] {
    let (op, constant) =
        (|op, operands: &[_]| algebra.apply(op, operands), |it| algebra.constant(it));
    let hue = op(Op::Subtract, &[hue, op(Op::Truncate, &[hue])]);
    let dark = op(Op::Multiply, &[lightness, op(Op::Add, &[constant(1.0), saturation])]);
    let both = [lightness, saturation];
    let light = op(Op::Subtract, &[op(Op::Add, &both), op(Op::Multiply, &both)]);
    let most = op(Op::Select, &[op(Op::Less, &[lightness, constant(0.5)]), dark, light]);
    let least = op(Op::Subtract, &[op(Op::Add, &[lightness; 2]), most]);
    let third = constant(1.0 / 3.0);
    [op(Op::Add, &[hue, third]), hue, op(Op::Subtract, &[hue, third])]
        .map(|hue| op(Op::Hue, &[least, most, hue]))
}
