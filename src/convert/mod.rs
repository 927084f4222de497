//! Turns stored arrays into the caller's layout.
//!
//! A read is a short [`Pipeline`] of steps, each a kernel from packed elements to packed elements.
//! The last one writes to a [`Sink`], and [`Output`] spreads that over the caller's stride.

mod array;
mod colors;
mod curve;
mod gather;
mod mapping;
mod normals;
mod numbers;
mod output;
#[cfg(target_arch = "x86_64")]
mod permute;
mod pipeline;
mod positions;
mod resize;
mod srgb;
#[cfg(test)]
mod tests;
mod turn;

pub(crate) use array::Decoding;
pub use array::{Encoding, RawArray};
pub(crate) use colors::{ColorSpace, ColorStyle};
pub(crate) use mapping::{Mapping, map};
pub(crate) use numbers::{cast, full_scale, largest_unsigned};
pub(crate) use output::{Output, Scratch, Sink, append};
pub(crate) use pipeline::Pipeline;
pub(crate) use positions::{floats, transform_and_join};
pub(crate) use resize::{join, repeat};

use std::ops::Range;

use bytemuck::Pod;

#[cfg(target_endian = "big")]
compile_error!("the kernels read little-endian files as native numbers");

/// Cuts a range into blocks of at most `size`.
pub(crate) fn blocks(mut range: Range<usize>, size: usize) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let block = range.start..range.start + range.len().min(size);
        range.start = block.end;
        (!block.is_empty()).then_some(block)
    })
}

/// The values in `bytes`, which may have any alignment.
#[inline(always)]
pub(crate) fn unaligned<T: Pod>(bytes: &[u8]) -> impl ExactSizeIterator<Item = T> {
    bytes.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned)
}
