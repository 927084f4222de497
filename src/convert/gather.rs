//! Kernels that pack elements which lie apart: at a stride, or at listed indices.

use super::{RawArray, Sink};
use crate::base::Level;

/// Elements that may lie apart.
#[derive(Clone, Copy)]
pub(super) enum Indices<'i> {
    Run {
        first: usize,
        count: usize,
    },
    /// Unsigned integers of `width` bytes: 1, 2 or 4.
    Listed {
        list: &'i [u8],
        width: usize,
    },
}

/// An unsigned integer at any alignment.
pub(super) type Index<const WIDTH: usize> = [u8; WIDTH];

#[inline(always)]
pub(super) fn value<const WIDTH: usize>(index: Index<WIDTH>) -> usize {
    let mut bytes = [0; 4];
    bytes[..WIDTH].copy_from_slice(&index);
    u32::from_le_bytes(bytes) as usize
}

/// Evaluates `$known` with `$SIZE` as the size of an element, if that is a common one. A copy of a
/// known size is a move or two; one of any other size is a call.
macro_rules! with_size {
    ($array:expr, $SIZE:ident => $known:expr, _ => $other:expr) => {
        with_size!([1, 2, 3, 4, 6, 8, 12, 16, 24], $array, $SIZE, $known, $other)
    };
    ([$($size:literal),*], $array:expr, $SIZE:ident, $known:expr, $other:expr) => {
        match $array.format.size() {
            $($size => {
                const $SIZE: usize = $size;
                $known
            })*
            _ => $other,
        }
    };
}

/// Writes these elements with no gaps between them.
pub(super) fn gather(
    level: Level,
    array: &RawArray<'_>,
    indices: Indices<'_>,
    sink: &mut Sink<'_>,
) {
    match indices {
        Indices::Run { first, count } => run(array, first, count, sink),
        Indices::Listed { list, width: 1 } => listed::<1>(level, array, list.as_chunks().0, sink),
        Indices::Listed { list, width: 2 } => listed::<2>(level, array, list.as_chunks().0, sink),
        Indices::Listed { list, .. } => listed::<4>(level, array, list.as_chunks().0, sink),
    }
}

fn run(array: &RawArray<'_>, first: usize, count: usize, sink: &mut Sink<'_>) {
    let array = *array;
    with_size!(array,
        SIZE => sink.generate(count, |index| element::<SIZE>(&array, first + index)),
        _ => (first..first + count).for_each(|index| sink.write(array.element(index)))
    );
}

#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
fn listed<const WIDTH: usize>(
    level: Level,
    array: &RawArray<'_>,
    list: &[Index<WIDTH>],
    sink: &mut Sink<'_>,
) {
    let array = *array;
    #[cfg(target_arch = "x86_64")]
    let list = match level.0.as_avx512() {
        Some(avx512) if array.format.size() == 1 && array.is_packed() => {
            super::permute::bytes(avx512, array.bytes, list, sink)
        }
        _ => list,
    };
    with_size!(array,
        SIZE => if array.is_packed() {
            let (elements, _) = array.bytes.as_chunks::<SIZE>();
            sink.look_up(list, |index| elements[value(index)]);
        } else {
            sink.look_up(list, |index| element::<SIZE>(&array, value(index)));
        },
        _ => list.iter().for_each(|&index| sink.write(array.element(value(index))))
    );
}

#[inline(always)]
fn element<const SIZE: usize>(array: &RawArray<'_>, index: usize) -> [u8; SIZE] {
    bytemuck::pod_read_unaligned(&array.bytes[index * array.stride..][..SIZE])
}
