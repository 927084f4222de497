//! Kernels that pack elements which lie apart: at a stride, or at listed indices.

use super::{RawArray, Sink};

/// Elements that may lie apart.
#[derive(Clone, Copy)]
pub(super) enum Indices<'i> {
    Run { first: usize, count: usize },
    Listed(&'i [u32]),
}

/// Writes these elements with no gaps between them.
pub(super) fn gather(array: &RawArray<'_>, indices: Indices<'_>, sink: &mut Sink<'_>) {
    // A copy of a known size is a move or two; one of any other size is a call.
    macro_rules! with_known_sizes {
        ($($known:literal),*) => {
            match array.format.size() {
                $($known => sized::<$known>(array, indices, sink),)*
                _ => indices.for_each(|index| sink.write(array.element(index))),
            }
        };
    }
    with_known_sizes!(1, 2, 3, 4, 6, 8, 12, 16, 24);
}

fn sized<const SIZE: usize>(array: &RawArray<'_>, indices: Indices<'_>, sink: &mut Sink<'_>) {
    let RawArray { bytes, stride, .. } = *array;
    let element = |index: usize| -> [u8; SIZE] {
        bytemuck::pod_read_unaligned(&bytes[index * stride..][..SIZE])
    };
    match indices {
        Indices::Run { first, count } => sink.generate(count, |index| element(first + index)),
        Indices::Listed(list) if stride == SIZE => {
            let (elements, _) = bytes.as_chunks::<SIZE>();
            sink.look_up(list, |index| elements[index as usize]);
        }
        Indices::Listed(list) => sink.look_up(list, |index| element(index as usize)),
    }
}

impl Indices<'_> {
    fn for_each(self, visit: impl FnMut(usize)) {
        match self {
            Self::Run { first, count } => (first..first + count).for_each(visit),
            Self::Listed(list) => list.iter().map(|&index| index as usize).for_each(visit),
        }
    }
}
