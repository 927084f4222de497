//! Kernels that pack elements which lie apart: at a stride, or at listed indices.

use bytemuck::Pod;

use super::{RawArray, Sink};

/// Writes `count` elements, each from the index that `index_of` gives for it.
#[inline(always)]
pub(super) fn gather(
    array: &RawArray<'_>,
    count: usize,
    index_of: impl Fn(usize) -> usize,
    sink: &mut Sink<'_>,
) {
    // A copy of a known size is a move or two; one of any other size is a call.
    macro_rules! with_known_sizes {
        ($($known:literal),*) => {
            match array.format.size() {
                $($known => sized::<$known>(array, count, index_of, sink),)*
                _ => (0..count).for_each(|index| sink.write(array.element(index_of(index)))),
            }
        };
    }
    with_known_sizes!(1, 2, 3, 4, 6, 8, 12, 16, 24);
}

#[inline(always)]
fn sized<const SIZE: usize>(
    array: &RawArray<'_>,
    count: usize,
    index_of: impl Fn(usize) -> usize,
    sink: &mut Sink<'_>,
) where
    [u8; SIZE]: Pod,
{
    let RawArray { bytes, stride, .. } = *array;
    if stride == SIZE {
        let (elements, _) = bytes.as_chunks::<SIZE>();
        sink.generate(count, |index| elements[index_of(index)]);
    } else {
        sink.generate(count, |index| -> [u8; SIZE] {
            bytemuck::pod_read_unaligned(&bytes[index_of(index) * stride..][..SIZE])
        });
    }
}
