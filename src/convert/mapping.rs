//! The kernel for metadata, whose stored numbers stand for others.

use super::Sink;
use super::numbers::{Number, full_scale, with_type};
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
            let no_data = no_data.map(bytemuck::pod_read_unaligned::<[u8; size_of::<S>()]>);
            return vectorize!(level, |_| sink.map(source, #[inline(always)] |number: S| {
                if Some(bytemuck::cast(number)) == no_data { default[0] } else { value(number, 0) }
            }));
        }
        for element in source.chunks_exact(stored.size()) {
            let is_missing = Some(element) == no_data;
            for (at, number) in super::unaligned::<S>(element).enumerate() {
                sink.push(if is_missing { default[at] } else { value(number, at) });
            }
        }
    });
}
