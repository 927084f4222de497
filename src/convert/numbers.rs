//! Casts between component types: to nearest for floats, exactly or not at all for integers.

use std::fmt::Display;

use bytemuck::Pod;
use half::f16;
use half::slice::HalfFloatSliceExt;

use super::{Scratch, Sink, unaligned};
use crate::base::ComponentType::{F16, F32, F64, I8, I16, I32, I64, U8, U16, U32, U64};
use crate::base::{ComponentType, Error, Level, Result, error, vectorize};

/// A type that a tile can store.
pub(super) trait Number: Pod + Display {
    fn to_f32(self) -> f32;
    fn to_f64(self) -> f64;
    /// `None` for a fraction or NaN. Values past the range of `i128` saturate.
    fn to_integer(self) -> Option<i128>;
}

macro_rules! numbers {
    ($($number:ty),* => |$value:ident| $to_integer:expr) => {
        $(impl Number for $number {
            #[inline(always)]
            fn to_f32(self) -> f32 {
                self as f32
            }

            #[inline(always)]
            fn to_f64(self) -> f64 {
                self as f64
            }

            #[inline(always)]
            fn to_integer(self) -> Option<i128> {
                let $value = self;
                $to_integer
            }
        })*
    };
}

numbers!(i8, u8, i16, u16, i32, u32, i64, u64 => |value| Some(value.into()));
numbers!(f32, f64 => |value| whole(value.to_f64()));

#[inline(always)]
fn whole(value: f64) -> Option<i128> {
    // Floats this large have no fraction, and for the rest `i64` is much the quicker cast.
    if value.abs() >= (1u64 << 62) as f64 {
        return Some(value as i128);
    }
    let integer = value as i64;
    (integer as f64 == value).then_some(integer.into())
}

/// Evaluates `$body` with `$T` as the Rust type of `$type`, which is one of those listed.
macro_rules! with_type {
    ($type:expr, $T:ident in [$($name:ident: $rust:ty),*] => $body:expr) => {
        match $type {
            $($name => {
                type $T = $rust;
                $body
            })*
            other => unreachable!("no step is planned for {other}"),
        }
    };
}

pub(super) use with_type;

/// Writes each number in `source` as a `to`. Only a cast to an integer type can fail.
pub(crate) fn cast(
    level: Level,
    source: &[u8],
    from: ComponentType,
    to: ComponentType,
    sink: &mut Sink<'_>,
) -> Result<()> {
    match (from, to) {
        _ if from == to => sink.write(source),
        // Batch ids.
        (U8, U32) => vectorize!(level, |_| sink.map::<u8, u32>(source, u32::from)),
        (U16, U32) => vectorize!(level, |_| sink.map::<u16, u32>(source, u32::from)),
        _ => {
            return with_type!(from, S in [
                I8: i8, U8: u8, I16: i16, U16: u16, I32: i32, U32: u32, I64: i64, U64: u64, F32: f32, F64: f64
            ] => cast_from::<S>(level, source, to, sink));
        }
    }
    Ok(())
}

fn cast_from<S: Number>(
    level: Level,
    source: &[u8],
    to: ComponentType,
    sink: &mut Sink<'_>,
) -> Result<()> {
    match to {
        F32 => to_floats::<S>(level, source, sink),
        F64 => vectorize!(level, |_| sink.map(source, S::to_f64)),
        // The rarer casts go through one wide type, so that there is no kernel for each pair.
        _ => {
            let mut scratch = Scratch::<{ BLOCK * size_of::<u64>() }>::sized();
            for block in source.chunks(BLOCK * size_of::<S>()) {
                let mut wide = scratch.sink();
                if to == F16 {
                    to_singles::<S>(level, block, &mut wide);
                    to_halves(wide.into_written(), sink);
                } else {
                    to_integers::<S>(block, to, &mut wide)?;
                    low_bytes(wide.into_written(), to.size(), sink);
                }
            }
        }
    }
    Ok(())
}

const BLOCK: usize = 256;

/// Writes 64-bit integers, and stops at the first value that a `to` cannot hold.
fn to_integers<S: Number>(source: &[u8], to: ComponentType, sink: &mut Sink<'_>) -> Result<()> {
    let values = 1i128 << (8 * to.size());
    let least = if to.is_signed_integer() { -values / 2 } else { 0 };
    for value in unaligned::<S>(source) {
        match value.to_integer() {
            Some(integer) if (least..least + values).contains(&integer) => {
                sink.push(integer as u64)
            }
            _ => return Err(does_not_fit(&value, to)),
        }
    }
    Ok(())
}

fn low_bytes(integers: &[u8], size: usize, sink: &mut Sink<'_>) {
    match size {
        1 => sink.map(integers, |integer: u64| integer as u8),
        2 => sink.map(integers, |integer: u64| integer as u16),
        4 => sink.map(integers, |integer: u64| integer as u32),
        _ => sink.write(integers),
    }
}

#[cold]
fn does_not_fit(value: &dyn Display, to: ComponentType) -> Error {
    // A double can run to 300 digits.
    let value = value.to_string();
    let (start, more) = value.split_at(value.len().min(32));
    let more = if more.is_empty() { "" } else { "..." };
    error!(Conversion, "the value {start}{more} does not fit {to}; ask for a wider type or a float")
}

/// Writes floats that round to the same halves as the numbers do.
fn to_singles<S: Number>(level: Level, source: &[u8], sink: &mut Sink<'_>) {
    if size_of::<S>() == 8 {
        sink.map(source, |value: S| round_to_odd(value.to_f64()));
    } else {
        // An integer too long for an `f32` is past the range of a half anyway.
        to_floats::<S>(level, source, sink);
    }
}

fn to_floats<S: Number>(level: Level, source: &[u8], sink: &mut Sink<'_>) {
    vectorize!(level, |_| sink.map(source, S::to_f32));
}

/// `singles` is a block in a [`Scratch`], and so aligned.
fn to_halves(singles: &[u8], sink: &mut Sink<'_>) {
    let singles: &[f32] = bytemuck::cast_slice(singles);
    let halves = &mut [f16::ZERO; BLOCK][..singles.len()];
    halves.convert_from_f32_slice(singles);
    sink.write(bytemuck::cast_slice(halves.reinterpret_cast()));
}

/// Narrows so that rounding the result once more, to a half, is the same as rounding only once.
fn round_to_odd(value: f64) -> f32 {
    let nearest = value as f32;
    if f64::from(nearest) == value || !nearest.is_finite() {
        return nearest;
    }
    let towards_zero = nearest.to_bits() - u32::from(f64::from(nearest).abs() > value.abs());
    f32::from_bits(towards_zero | 1)
}

/// The integer of a type that stands for 1 when it is normalised.
pub(crate) fn full_scale(integer: ComponentType) -> f64 {
    let bits = 8 * integer.size() as u32 - u32::from(integer.is_signed_integer());
    (u64::MAX >> (64 - bits)) as f64
}

/// Normalised integers as floats. A signed type has one value below -1, which counts as -1.
pub(super) fn normalized(
    level: Level,
    source: &[u8],
    from: ComponentType,
    to: ComponentType,
    sink: &mut Sink<'_>,
) {
    let one = full_scale(from);
    with_type!(from, S in [I8: i8, U8: u8, I16: i16, U16: u16, I32: i32, U32: u32] => {
        with_type!(to, D in [F32: f32, F64: f64] => {
            vectorize!(level, |_| sink.map(source, |value: S| (value.to_f64() / one).max(-1.0) as D))
        })
    });
}

/// The greatest of some unsigned integers of `size` bytes, or 0 if there are none.
pub(crate) fn largest_unsigned(source: &[u8], size: usize) -> u32 {
    #[inline(always)]
    fn largest<T: Pod + Ord + Into<u32>>(source: &[u8]) -> u32 {
        let mut largest = T::zeroed();
        for value in unaligned(source) {
            largest = largest.max(value);
        }
        largest.into()
    }
    vectorize!(Level::new(), also Avx512, |_| match size {
        1 => largest::<u8>(source),
        2 => largest::<u16>(source),
        _ => largest::<u32>(source),
    })
}
