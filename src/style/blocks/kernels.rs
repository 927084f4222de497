//! The loops over a block of points.

use std::cell::Cell;

use bytemuck::{Pod, Zeroable};
use fearless_simd::{SimdBase, SimdMask, f64x8};

use crate::base::ComponentType::{F32, U8};
use crate::base::{Format, Level, vectorize};
use crate::convert::{Sink, unaligned};
use crate::style::language::{Kernel, Op};

/// The points of a chunk.
pub(in crate::style) const LANES: usize = 16;
/// The most chunks of a register. A few registers and a block of positions fit the first-level cache.
pub(super) const BLOCK: usize = 32;

/// What a kernel loads, works on and stores at once.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct Chunk(pub [f64; LANES]);

/// Where a node's chunks are.
#[derive(Clone, Copy, Default)]
pub(super) struct Slot {
    pub first: u32,
    /// Of a chunk's index in the block. A constant has one chunk for all, and so a mask of 0.
    mask: u32,
}

impl Slot {
    pub fn register(first: usize) -> Self {
        Self { first: first as u32, mask: u32::MAX }
    }

    pub fn constant(chunk: usize) -> Self {
        Self { first: chunk as u32, mask: 0 }
    }

    pub fn is_register(self) -> bool {
        self.mask != 0
    }
}

#[derive(Clone, Copy)]
pub(super) struct Operation {
    pub op: Op,
    pub operands: [Slot; 3],
    /// It may be one of them.
    pub out: Slot,
}

/// Does operations on `count` chunks each. There is a whole [`BLOCK`] of chunks from each slot on.
pub(super) fn apply(level: Level, operations: &[Operation], count: usize, chunks: &mut [Chunk]) {
    struct Loop<'l> {
        operation: &'l Operation,
        count: usize,
        chunks: &'l [Cell<Chunk>],
    }

    impl Kernel for Loop<'_> {
        type Output = ();

        #[inline(always)]
        fn run<const N: usize>(self, operate: impl Fn([f64; N]) -> f64) {
            // With a whole block from each slot on, the loop needs no check of its indices.
            let block = |slot: Slot| &self.chunks[slot.first as usize..][..BLOCK];
            let Operation { operands: slots, out, .. } = *self.operation;
            let blocks: [_; N] = std::array::from_fn(|at| block(slots[at]));
            for (index, out) in block(out).iter().enumerate().take(self.count) {
                let operands: [_; N] = std::array::from_fn(|at| {
                    blocks[at][index & slots[at].mask as usize & (BLOCK - 1)].get()
                });
                let mut results = [0.0; LANES];
                for (lane, result) in results.iter_mut().enumerate() {
                    *result = operate(std::array::from_fn(|at| operands[at].0[lane]));
                }
                out.set(Chunk(results));
            }
        }
    }

    let chunks = Cell::from_mut(chunks).as_slice_of_cells();
    vectorize!(level, |_| for operation in operations {
        operation.op.with(Loop { operation, count, chunks });
    });
}

/// Takes one component of each element of a [`Source`](crate::style::scope::Source), as a double.
pub(super) fn extract(
    level: Level,
    elements: &[u8],
    format: Format,
    component: usize,
    sink: &mut Sink<'_>,
) {
    macro_rules! each {
        ($number:ty, $count:literal: $($component:literal),*) => {
            vectorize!(level, |_| match component {
                $($component => sink.map(elements, |element: [$number; $count]| f64::from(element[$component])),)*
                _ => {}
            })
        };
    }
    match (format.component_type, format.components) {
        (U8, _) if component == 4 => {
            vectorize!(level, |_| sink.map::<u32, f64>(elements, f64::from))
        }
        (U8, _) => vectorize!(level, |_| sink
            .map(elements, |color: u32| unit((color >> (8 * component)) as u8))),
        (F32, _) => each!(f32, 3: 0, 1, 2),
        (_, 3) => each!(f64, 3: 0, 1, 2),
        (_, count) => {
            unaligned::<f64>(elements).skip(component).step_by(count).for_each(|it| sink.push(it))
        }
    }
}

/// A byte over 255. Division is slow, and 1/255 repeats every 8 bits, so these two products are exact
/// and their sum is rounded like the quotient.
#[inline(always)]
fn unit(byte: u8) -> f64 {
    const HIGH: f64 = 0x01_0101_0101_u64 as f64 / (1u64 << 40) as f64;
    const LOW: f64 = HIGH / (1u64 << 40) as f64;
    f64::from(byte) * HIGH + f64::from(byte) * LOW
}

/// A bit for each boolean, from the lowest on.
pub(in crate::style) fn to_bits(level: Level, booleans: &[f64], bits: &mut [u16]) {
    vectorize!(level, |simd| {
        for (bits, chunk) in bits.iter_mut().zip(booleans.as_chunks::<LANES>().0) {
            let low = f64x8::from_slice(simd, &chunk[..8]).simd_eq(1.0).to_bitmask();
            let high = f64x8::from_slice(simd, &chunk[8..]).simd_eq(1.0).to_bitmask();
            *bits = (low | high << 8) as u16;
        }
    });
}

/// Writes each number as a `u32`, which holds it, or else as the nearest `f32`.
pub(super) fn to_words(level: Level, numbers: &[f64], as_floats: bool, sink: &mut Sink<'_>) {
    // Beside 2^52 an integer lies in the low bits, and unlike a cast that takes no test of its range.
    const SHIFT: f64 = (1u64 << 52) as f64;
    let numbers = bytemuck::cast_slice(numbers);
    vectorize!(level, |_| match as_floats {
        true => sink.map(numbers, |number: f64| number as f32),
        false => sink.map(numbers, |number: f64| (number + SHIFT).to_bits() as u32),
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::simd::available_levels;

    #[test]
    fn a_channel_is_its_byte_over_255() {
        assert!((0..=255).all(|byte| unit(byte) == f64::from(byte) / 255.0));
    }

    #[test]
    fn every_level_gives_the_bits_of_the_general_evaluator() {
        let odd = [
            0.0,
            -0.0,
            1.0,
            -1.0,
            0.5,
            -2.5,
            0.499_999_999_999_999_94,
            1e300,
            5e-324,
            f64::NAN,
            f64::INFINITY,
        ];
        let mut random = fastrand::Rng::with_seed(13);
        let mut number = |_| {
            if random.bool() { odd[random.usize(..odd.len())] } else { 8.0 * random.f64() - 4.0 }
        };
        let given = Vec::from_iter((0..4 * BLOCK).map(|_| Chunk(std::array::from_fn(&mut number))));
        let [a, b, c, out] = [0, 1, 2, 3].map(|at| Slot::register(at * BLOCK));
        for (level, &op) in available_levels()
            .into_iter()
            .flat_map(|level| Op::ALL.iter().map(move |op| (level, op)))
        {
            let mut chunks = given.clone();
            apply(level, &[Operation { op, operands: [a, b, c], out }], BLOCK, &mut chunks);
            let lanes: &[f64] = bytemuck::cast_slice(&chunks);
            for lane in 0..BLOCK * LANES {
                let [a, b, c, found] = [0, 1, 2, 3].map(|at| lanes[at * BLOCK * LANES + lane]);
                let expected = op.apply(&[a, b, c]);
                let is_same =
                    found.to_bits() == expected.to_bits() || found.is_nan() && expected.is_nan();
                assert!(
                    is_same,
                    "{op:?} of {a}, {b} and {c} is {found} at {level:?}, and not {expected}"
                );
            }
        }
    }
}
