//! Writes several fields of a vertex in one pass over the output, a block of vertices at a time.

use std::ops::Range;

use super::vertices::MAX_FIELDS;
use crate::base::Result;
use crate::cloud::Reader;
use crate::convert::{Output, Scratch, Sink, blocks, join};

/// Room for 16 of the largest vertices without gaps.
const STAGE_SIZE: usize = 16 * MAX_FIELDS * size_of::<[f64; 4]>();

/// A checked field.
#[derive(Clone, Copy)]
pub(super) struct Part<'t> {
    pub offset: usize,
    pub size: usize,
    pub reader: Reader<'t>,
}

/// The parts do not overlap, and `out` has room for the points.
pub(super) fn interleave(
    parts: &[Part<'_>],
    points: Range<usize>,
    stride: usize,
    mut out: Output<'_>,
) -> Result<()> {
    let first = points.start;
    let sizes = || parts.iter().map(|part| part.size);
    let staged = (STAGE_SIZE / stride).max(16) / 16 * 16;
    let blocks = blocks(points, Scratch::capacity(sizes().max().unwrap_or(1)).min(staged));
    let mut blocks =
        blocks.map(|block| ((block.start - first) * stride, block.len() * stride, block));

    if sizes().sum::<usize>() < stride {
        return blocks
            .try_for_each(|(start, _, block)| scatter(parts, block, &mut out, start, stride));
    }
    // Vertices without gaps are written whole and in order, which is what write-combined GPU
    // memory needs.
    match (parts, stride) {
        (
            [vector @ Part { offset: 0, size: 12, .. }, word]
            | [word, vector @ Part { offset: 0, size: 12, .. }],
            16,
        ) => blocks.try_for_each(|(start, length, block)| {
            write_joined(vector, word, block, &mut out.packed(start, length))
        }),
        _ => write_staged(parts, blocks, stride, out),
    }
}

/// The commonest vertex, which is a position and a colour.
#[inline(never)] // Its blocks are on the stack only where they are used.
fn write_joined(
    vector: &Part<'_>,
    word: &Part<'_>,
    block: Range<usize>,
    sink: &mut Sink<'_>,
) -> Result<()> {
    let (mut vectors, mut words) = (Scratch::new(), Scratch::new());
    let vectors = vector.reader.block(block.clone(), &mut vectors)?;
    join(vectors, word.reader.block(block, &mut words)?, sink);
    Ok(())
}

/// Puts each block together on the stack. It comes after its start and its length in `out`.
#[inline(never)] // As above.
fn write_staged(
    parts: &[Part<'_>],
    mut blocks: impl Iterator<Item = (usize, usize, Range<usize>)>,
    stride: usize,
    mut out: Output<'_>,
) -> Result<()> {
    let mut stage = [0; STAGE_SIZE];
    blocks.try_for_each(|(start, length, block)| {
        scatter(parts, block, &mut Output::new(&mut stage), 0, stride)?;
        out.packed(start, length).write(&stage[..length]);
        Ok(())
    })
}

/// Writes a block field by field. It is small enough to stay in the cache between them.
#[inline(never)] // As above.
fn scatter(
    parts: &[Part<'_>],
    block: Range<usize>,
    out: &mut Output<'_>,
    start: usize,
    stride: usize,
) -> Result<()> {
    let mut scratch = Scratch::new();
    for part in parts {
        out.scatter(
            start + part.offset,
            stride,
            part.size,
            part.reader.block(block.clone(), &mut scratch)?,
        );
    }
    Ok(())
}
