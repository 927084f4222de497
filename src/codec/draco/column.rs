//! Where decoded numbers go: from small batches of 32-bit integers to an array of their own type.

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
        vectorize!(cpu, |_| match size {
            1 => narrow::<1>(rows, stride, components, out),
            2 => narrow::<2>(rows, stride, components, out),
            _ => narrow::<4>(rows, stride, components, out),
        })
    }

    #[cold]
    fn widen(&mut self, budget: &Budget) -> Result<()> {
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
fn narrow<const SIZE: usize>(
    rows: &[u32],
    stride: usize,
    components: usize,
    out: &mut [u8],
) -> u32 {
    let out = out.as_chunks_mut::<SIZE>().0;
    match components {
        _ if components == stride => narrow_row(rows, out),
        // Most kd-trees have rows of 8, and a known stride lets these loops vectorize.
        1 if stride == 8 && SIZE < 4 => narrow_rows(rows, 8, 1, out),
        3 if stride == 8 && SIZE < 4 => narrow_rows(rows, 8, 3, out),
        1 => narrow_rows(rows, stride, 1, out),
        3 => narrow_rows(rows, stride, 3, out),
        _ => narrow_rows(rows, stride, components, out),
    }
}

#[inline(always)]
fn narrow_rows<const SIZE: usize>(
    rows: &[u32],
    stride: usize,
    components: usize,
    out: &mut [[u8; SIZE]],
) -> u32 {
    assert!(components <= stride);
    let mut bits = 0;
    for (out, row) in out.chunks_exact_mut(components).zip(rows.chunks_exact(stride)) {
        bits |= narrow_row(&row[..components], out);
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
