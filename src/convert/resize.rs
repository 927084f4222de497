//! Kernels that change how many components or elements there are, and no value.

use bytemuck::Pod;
use fearless_simd::prelude::*;
use fearless_simd::{mask32x4, u32x4};

use super::{Scratch, Sink};
use crate::base::ComponentType::{F32, F64};
use crate::base::{ComponentType, Level, vectorize};

/// Adds a fourth component. Only positions, which are `F32` or `F64`, ask for `one`.
pub(super) fn add_w(source: &[u8], component_type: ComponentType, one: bool, sink: &mut Sink<'_>) {
    fn add<T: Pod>(source: &[u8], w: T, sink: &mut Sink<'_>) {
        sink.map(source, |[x, y, z]: [T; 3]| [x, y, z, w]);
    }
    match component_type {
        F64 => add(source, f64::from(one), sink),
        F32 => add(source, f32::from(one), sink),
        other if other.size() == 2 => add(source, 0u16, sink),
        _ => add(source, 0u8, sink),
    }
}

/// Joins 12-byte elements and 4-byte ones, which is the commonest vertex: a position and a colour.
pub(crate) fn join(vectors: &[u8], words: &[u8], sink: &mut Sink<'_>) {
    vectorize!(Level::new(), |simd| {
        let (words, _) = words.as_chunks::<4>();
        let fourth = mask32x4::from_bitmask(simd, 0b1000);
        // Each vector but the last is loaded with the start of the next, which the word replaces.
        let whole = words.len().saturating_sub(1) / 4;
        sink.generate(
            whole,
            #[inline(always)]
            |group| -> [[u32; 4]; 4] {
                let vectors = &vectors[48 * group..][..52];
                let words = &words[4 * group..][..4];
                let mut vertices = [[0; 4]; 4];
                for i in 0..4 {
                    let vector: [u32; 4] = bytemuck::pod_read_unaligned(&vectors[12 * i..][..16]);
                    let word = u32x4::splat(simd, u32::from_le_bytes(words[i]));
                    vertices[i] = fourth.select(word, vector.simd_into(simd)).into();
                }
                vertices
            },
        );
        for i in 4 * whole..words.len() {
            sink.write(&vectors[12 * i..][..12]);
            sink.write(&words[i]);
        }
    });
}

pub(super) fn drop_fourth(source: &[u8], component_type: ComponentType, sink: &mut Sink<'_>) {
    fn drop<T: Pod>(source: &[u8], sink: &mut Sink<'_>) {
        sink.map(source, |[r, g, b, _]: [T; 4]| [r, g, b]);
    }
    match component_type.size() {
        1 => drop::<u8>(source, sink),
        2 => drop::<u16>(source, sink),
        _ => drop::<u32>(source, sink),
    }
}

/// The most bytes that an element may have to be repeated.
pub(super) const MAX_REPEATED: usize = 64;

/// Writes `count` copies of an element, without reading the output back.
#[inline(never)] // Its block is on the stack only where it is used.
pub(crate) fn repeat(element: &[u8], count: usize, sink: &mut Sink<'_>) {
    const COPIES: usize = 32;
    let mut scratch = Scratch::<{ COPIES * MAX_REPEATED }>::sized();
    let mut run = scratch.sink();
    (0..count.min(COPIES)).for_each(|_| run.write(element));
    let run = run.into_written();
    let mut left = count * element.len();
    while left > 0 {
        let length = left.min(run.len());
        sink.write(&run[..length]);
        left -= length;
    }
}
