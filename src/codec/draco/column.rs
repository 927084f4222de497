//! Where decoded numbers go: from small batches of 32-bit integers to an array of their own type.

use fearless_simd::prelude::*;
use fearless_simd::{u8x16, u32x4};

use crate::base::{Budget, Buffer, ComponentType, Level, Result, vectorize};

pub(super) const VALUES: &str = "a decoded attribute";

/// An attribute that is being filled, from its first point to its last.
pub(super) struct Column {
    pub values: Buffer,
    pub stored_type: ComponentType,
    /// The numbers stored for each point.
    components: usize,
    /// Whether the numbers stand for floats. These must stay whole, where an integer attribute is
    /// defined as its low bits.
    quantized: bool,
    /// The numbers stored so far.
    filled: usize,
}

impl Column {
    pub fn new(
        stored_type: ComponentType,
        components: usize,
        quantized: bool,
        points: usize,
        budget: &Budget,
    ) -> Result<Self> {
        let size = points as u64 * (components * stored_type.size()) as u64;
        let values = Buffer::zeroed(size, budget, VALUES)?;
        Ok(Self { values, stored_type, components, quantized, filled: 0 })
    }

    /// A column of one byte for each point, which overwrites `values` as it fills.
    pub fn over(values: Buffer, stored_type: ComponentType) -> Self {
        Self { values, stored_type, components: 1, quantized: false, filled: 0 }
    }

    /// Appends `points` points, whose numbers begin every `stride` items of `rows`.
    pub fn append(
        &mut self,
        cpu: Level,
        rows: &[u32],
        stride: usize,
        points: usize,
        budget: &Budget,
    ) -> Result<()> {
        let bits = self.store(cpu, rows, stride, points);
        if self.quantized && self.stored_type == ComponentType::U16 && bits > 0xffff {
            // An encoder that is given too small a range writes integers beyond its bit count.
            self.widen(budget)?;
            self.store(cpu, rows, stride, points);
        }
        self.filled += points * self.components;
        Ok(())
    }

    /// Writes the low bytes of each number, and gives the union of the numbers' bits.
    fn store(&mut self, cpu: Level, rows: &[u32], stride: usize, points: usize) -> u32 {
        let (size, components) = (self.stored_type.size(), self.components);
        let out = &mut self.values[self.filled * size..][..points * components * size];
        vectorize!(cpu, |simd| match size {
            1 => narrow::<_, 1>(simd, rows, stride, components, out),
            2 => narrow::<_, 2>(simd, rows, stride, components, out),
            _ => narrow::<_, 4>(simd, rows, stride, components, out),
        })
    }

    #[cold]
    pub fn widen(&mut self, budget: &Budget) -> Result<()> {
        let mut wide = Buffer::zeroed(2 * self.values.len() as u64, budget, VALUES)?;
        let narrow = self.values.as_chunks().0;
        for (to, &[low, high]) in wide.as_chunks_mut().0.iter_mut().zip(narrow) {
            *to = [low, high, 0, 0];
        }
        self.values = wide;
        self.stored_type = ComponentType::U32;
        Ok(())
    }
}

#[inline(always)]
fn narrow<S: Simd, const SIZE: usize>(
    simd: S,
    rows: &[u32],
    stride: usize,
    components: usize,
    out: &mut [u8],
) -> u32 {
    let out = out.as_chunks_mut::<SIZE>().0;
    match components {
        _ if components == stride => narrow_row(rows, out),
        // Nearly all attributes of a kd-tree are one of these.
        1 if stride == 8 => narrow_short_rows::<_, SIZE, 8, 1>(simd, rows, out),
        3 if stride == 8 => narrow_short_rows::<_, SIZE, 8, 3>(simd, rows, out),
        1 if stride == 16 => narrow_short_rows::<_, SIZE, 16, 1>(simd, rows, out),
        3 if stride == 16 => narrow_short_rows::<_, SIZE, 16, 3>(simd, rows, out),
        _ => narrow_rows(rows, stride, components, out),
    }
}

/// Narrows four numbers of each row at once. The next row's overwrite those that are too many.
#[inline(always)]
fn narrow_short_rows<S: Simd, const SIZE: usize, const STRIDE: usize, const COMPONENTS: usize>(
    simd: S,
    mut rows: &[u32],
    mut out: &mut [[u8; SIZE]],
) -> u32 {
    const ROWS: usize = 8;
    let low_bytes = u8x16::from_fn(
        simd,
        #[inline(always)]
        |byte| ((byte / SIZE * 4 + byte % SIZE) % 16) as u8,
    );
    let mut bits = u32x4::splat(simd, 0);
    while out.len() >= ROWS * COMPONENTS + 4 && rows.len() >= ROWS * STRIDE {
        for row in 0..ROWS {
            let numbers = u32x4::from_slice(simd, &rows[row * STRIDE..][..4]);
            let narrowed: [u8; 16] = numbers.bitcast::<u8x16<S>>().swizzle_dyn(low_bytes).into();
            out[row * COMPONENTS..][..4].as_flattened_mut().copy_from_slice(&narrowed[..4 * SIZE]);
            bits |= numbers;
        }
        (rows, out) = (&rows[ROWS * STRIDE..], &mut out[ROWS * COMPONENTS..]);
    }
    let rest = narrow_rows(rows, STRIDE, COMPONENTS, out);
    if SIZE == 2 {
        bits.as_slice()[..COMPONENTS].iter().fold(rest, |all, bits| all | bits)
    } else {
        0
    }
}

#[inline(always)]
fn narrow_rows<const SIZE: usize>(
    rows: &[u32],
    stride: usize,
    components: usize,
    out: &mut [[u8; SIZE]],
) -> u32 {
    let mut bits = 0;
    for (point, out) in out.chunks_exact_mut(components).enumerate() {
        bits |= narrow_row(&rows[point * stride..][..components], out);
    }
    bits
}

#[inline(always)]
fn narrow_row<const SIZE: usize>(row: &[u32], out: &mut [[u8; SIZE]]) -> u32 {
    let mut bits = 0;
    for (out, number) in out.iter_mut().zip(row) {
        out.copy_from_slice(&number.to_le_bytes()[..SIZE]);
        bits |= number;
    }
    if SIZE == 2 { bits } else { 0 }
}
