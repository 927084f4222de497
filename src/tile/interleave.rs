//! Writes several fields of a vertex in one pass over the output, a block of vertices at a time.

use std::ops::Range;

use super::vertices::MAX_FIELDS;
use crate::base::{Level, Result};
use crate::cloud::Reader;
use crate::convert::{Output, Scratch, blocks, join, transform_and_join};

/// Room for 16 of the largest vertices without gaps.
#[repr(align(64))]
struct Stage([u8; 16 * MAX_FIELDS * size_of::<[f64; 4]>()]);

/// Some points, and the bytes of the output that they take.
struct Block {
    points: Range<usize>,
    start: usize,
    length: usize,
}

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
    let sizes = || parts.iter().map(|part| part.size);
    let staged = (size_of::<Stage>() / stride).max(16) / 16 * 16;
    let first = points.start;
    let blocks = blocks(points, Scratch::capacity(sizes().max().unwrap_or(1)).min(staged));
    let mut blocks = blocks.map(|points| Block {
        start: (points.start - first) * stride,
        length: points.len() * stride,
        points,
    });

    if sizes().sum::<usize>() < stride {
        return blocks
            .try_for_each(|block| scatter(parts, block.points, &mut out, block.start, stride));
    }
    // Vertices without gaps are written whole and in order, which is what write-combined GPU
    // memory needs.
    match (parts, stride) {
        (
            [vector @ Part { offset: 0, size: 12, .. }, word]
            | [word, vector @ Part { offset: 0, size: 12, .. }],
            16,
        ) => write_joined(vector, word, blocks, out),
        _ => write_staged(parts, blocks, stride, out),
    }
}

/// The commonest vertex, which is a position and a colour.
#[inline(never)] // Its blocks are on the stack only where they are used.
fn write_joined(
    vector: &Part<'_>,
    word: &Part<'_>,
    blocks: impl Iterator<Item = Block>,
    mut out: Output<'_>,
) -> Result<()> {
    let (mut vectors, mut words) = (Scratch::new(), Scratch::new());
    let (reader, matrix) = vector.reader.before_transform();
    for Block { points, start, length } in blocks {
        let vectors = reader.block(points.clone(), &mut vectors)?;
        let (words, sink) =
            (word.reader.block(points, &mut words)?, &mut out.packed(start, length));
        match &matrix {
            Some(matrix) => transform_and_join(Level::new(), vectors, matrix, words, sink),
            None => join(vectors, words, sink),
        }
    }
    Ok(())
}

/// Puts each block together on the stack first.
#[inline(never)] // As above.
fn write_staged(
    parts: &[Part<'_>],
    blocks: impl Iterator<Item = Block>,
    stride: usize,
    mut out: Output<'_>,
) -> Result<()> {
    let Stage(stage) = &mut Stage([0; _]);
    for Block { points, start, length } in blocks {
        scatter(parts, points, &mut Output::new(stage), 0, stride)?;
        out.packed(start, length).write(&stage[..length]);
    }
    Ok(())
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
