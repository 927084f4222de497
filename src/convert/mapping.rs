//! The kernel for metadata, whose stored numbers stand for others.

use super::numbers::{Number, full_scale, with_type};
use super::{Sink, unaligned};
use crate::base::ComponentType::{F32, F64, I8, I16, I32, I64, U8, U16, U32, U64};
use crate::base::{ComponentType, Format, Level, vectorize};

/// A value is `offset + scale * normalize(stored)`, unless the stored element is `no_data`.
#[derive(Clone, Debug)]
pub(crate) struct Mapping {
    pub normalized: bool,
    pub offset: [f64; 4],
    pub scale: [f64; 4],
    /// The bytes of an element, and then zeros.
    pub no_data: Option<[u8; 32]>,
    /// What `no_data` stands for, with NaN for null.
    pub default: [f64; 4],
    /// A type that holds every value.
    pub value_type: ComponentType,
}

impl Mapping {
    /// Whether stored numbers equal those of `no_data`, where -0 equals 0 and NaN equals NaN.
    pub fn is_no_data(stored: &[u8], no_data: &[u8], component_type: ComponentType) -> bool {
        fn all<S: Number + PartialEq>(stored: &[u8], no_data: &[u8]) -> bool {
            unaligned::<S>(stored).zip(unaligned(no_data)).all(|(a, b)| is_same(a, b))
        }
        match component_type {
            F32 => all::<f32>(stored, no_data),
            F64 => all::<f64>(stored, no_data),
            _ => stored == no_data,
        }
    }
}

#[inline(always)]
fn is_same<S: Number + PartialEq>(a: S, b: S) -> bool {
    (a == b) | (a.to_f32().is_nan() & b.to_f32().is_nan())
}

/// One component's value. `one` is the stored number that stands for 1, if it is normalised.
#[inline(always)]
pub(crate) fn map(stored: f64, one: Option<f64>, offset: f64, scale: f64) -> f64 {
    offset + scale * one.map_or(stored, |one| (stored / one).max(-1.0))
}

/// Writes doubles.
pub(super) fn apply(
    level: Level,
    source: &[u8],
    stored: Format,
    mapping: &Mapping,
    sink: &mut Sink<'_>,
) {
    let Mapping { offset, scale, no_data, default, .. } = *mapping;
    let one = mapping.normalized.then(|| full_scale(stored.component_type));
    with_type!(stored.component_type, S in [
        I8: i8, U8: u8, I16: i16, U16: u16, I32: i32, U32: u32, I64: i64, U64: u64, F32: f32, F64: f64
    ] => {
        let value = |number: S, at: usize| map(number.to_f64(), one, offset[at], scale[at]);
        let no_data = no_data.as_ref().map(|bytes| &bytes[..stored.size()]);
        if stored.components == 1 {
            let no_data = no_data.map(bytemuck::pod_read_unaligned::<S>);
            return vectorize!(level, |_| sink.map(source, #[inline(always)] |number: S| {
                if no_data.is_some_and(|it| is_same(number, it)) { default[0] } else { value(number, 0) }
            }));
        }
        for element in source.chunks_exact(stored.size()) {
            let is_missing = no_data.is_some_and(|it| Mapping::is_no_data(element, it, stored.component_type));
            for (at, number) in unaligned::<S>(element).enumerate() {
                sink.push(if is_missing { default[at] } else { value(number, at) });
            }
        }
    });
}
