//! Writes to memory that may be uninitialised, unaligned, or shared with other threads between
//! its elements. This is the only `unsafe` code outside the C API.
#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::mem::MaybeUninit;
use std::ptr;

use bytemuck::Pod;

use crate::base::{Result, ensure, error};

/// Packed memory that is filled from its start, and never read before it is written.
pub(crate) struct Sink<'a> {
    bytes: &'a mut [MaybeUninit<u8>],
    /// The first `filled` bytes are initialised.
    filled: usize,
}

impl<'a> Sink<'a> {
    fn new(bytes: &'a mut [MaybeUninit<u8>]) -> Self {
        Self { bytes, filled: 0 }
    }

    #[inline(always)]
    pub fn write(&mut self, bytes: &[u8]) {
        self.bytes[self.filled..][..bytes.len()].write_copy_of_slice(bytes);
        self.filled += bytes.len();
    }

    #[inline(always)]
    pub fn push<T: Pod>(&mut self, value: T) {
        self.write(bytemuck::bytes_of(&value));
    }

    /// Writes `count` values made from their indices, in a loop that the compiler can vectorise.
    #[inline(always)]
    pub fn generate<D: Pod>(&mut self, count: usize, mut make: impl FnMut(usize) -> D) {
        let target = &mut self.bytes[self.filled..][..count.saturating_mul(size_of::<D>())];
        let to = target.as_mut_ptr().cast::<D>();
        for index in 0..count {
            // SAFETY: `target` has room for `count` of `D`, which is plain bytes.
            unsafe { to.add(index).write_unaligned(make(index)) };
        }
        self.filled += target.len();
    }

    /// Writes `element` of each index, four to a round, since the loop's own work would cost as much
    /// as a copy.
    #[inline(always)]
    pub fn look_up<I: Copy, D: Pod>(&mut self, indices: &[I], element: impl Fn(I) -> D) {
        let size = size_of::<D>();
        let target = &mut self.bytes[self.filled..][..indices.len() * size];
        let write = |slots: &mut [MaybeUninit<u8>], indices: &[I]| {
            for (slot, &index) in slots.chunks_exact_mut(size).zip(indices) {
                slot.write_copy_of_slice(bytemuck::bytes_of(&element(index)));
            }
        };
        let (fours, rest) = indices.as_chunks::<4>();
        let mut slots = target.chunks_exact_mut(4 * size);
        (&mut slots).zip(fours).for_each(|(slots, four)| write(slots, four));
        write(slots.into_remainder(), rest);
        self.filled += indices.len() * size;
    }

    /// Writes `kernel` of each whole `S` in `source`.
    #[inline(always)]
    pub fn map<S: Pod, D: Pod>(&mut self, source: &[u8], mut kernel: impl FnMut(S) -> D) {
        let from = source.as_ptr().cast::<S>();
        self.generate(
            source.len() / size_of::<S>(),
            #[inline(always)]
            |index| {
                // SAFETY: `source` holds more than `index` of `S`, which any bytes make up.
                kernel(unsafe { from.add(index).read_unaligned() })
            },
        );
    }

    /// Like [`Self::map`], for elements that start `stride` bytes apart, and of whose results only
    /// the first `kept` bytes count. So a kernel can load and store whole vectors.
    ///
    /// The kernel gets as many bytes as an `S` has, which may reach into the next element. The last
    /// is filled up with zeros.
    #[inline(always)]
    pub fn map_apart<S: Pod, D: Pod>(
        &mut self,
        (source, stride): (&[u8], usize),
        kept: usize,
        kernel: impl Fn(&[u8]) -> D,
    ) {
        assert!(kept <= size_of::<D>());
        let count = source.len().div_ceil(stride);
        let target = &mut self.bytes[self.filled..][..count * kept];
        let fitting =
            |length: usize, size, step| length.checked_sub(size).map_or(0, |n| n / step + 1);
        let fitting = fitting(source.len(), size_of::<S>(), stride).min(fitting(
            target.len(),
            size_of::<D>(),
            kept,
        ));
        let (from, to) = (source.as_ptr(), target.as_mut_ptr());
        // Four to a round, since the loop's own work would cost nearly as much as a kernel.
        let rounds = fitting / 4;
        for round in 0..rounds {
            for place in 0..4 {
                let index = 4 * round + place;
                // SAFETY: `index` is below `fitting`, so a whole `S` and `D` lie in the slices.
                unsafe {
                    let element =
                        std::slice::from_raw_parts(from.add(index * stride), size_of::<S>());
                    to.add(index * kept).cast::<D>().write_unaligned(kernel(element));
                }
            }
        }
        self.filled += 4 * rounds * kept;
        for index in 4 * rounds..count {
            let (mut element, rest) = (S::zeroed(), &source[index * stride..]);
            let (element, length) =
                (bytemuck::bytes_of_mut(&mut element), rest.len().min(size_of::<S>()));
            element[..length].copy_from_slice(&rest[..length]);
            self.write(&bytemuck::bytes_of(&kernel(element))[..kept]);
        }
    }

    /// Like [`Self::map`], for a kernel that takes a group of elements at once. A last, partial
    /// group goes through the same kernel, so there is no scalar twin to keep equal.
    #[inline(always)]
    pub fn map_groups<S: Pod, D: Pod>(&mut self, source: &[u8], mut kernel: impl FnMut(S) -> D) {
        let (whole, rest) = source.split_at(source.len() / size_of::<S>() * size_of::<S>());
        // Passed as `&mut`, the kernel would be compiled apart, without the vector instructions.
        #[expect(clippy::redundant_closure)]
        self.map(
            whole,
            #[inline(always)]
            |group| kernel(group),
        );
        if !rest.is_empty() {
            let mut group = S::zeroed();
            bytemuck::bytes_of_mut(&mut group)[..rest.len()].copy_from_slice(rest);
            let length = rest.len() * size_of::<D>() / size_of::<S>();
            self.write(&bytemuck::bytes_of(&kernel(group))[..length]);
        }
    }

    /// Starts again from the beginning.
    pub fn clear(&mut self) {
        self.filled = 0;
    }

    /// What has been written.
    #[inline(always)]
    pub fn written(&self) -> &[u8] {
        // SAFETY: `filled` only ever grows by bytes that were just written.
        unsafe { self.bytes[..self.filled].assume_init_ref() }
    }

    /// Like [`Self::written`], for as long as the memory is lent.
    #[inline(always)]
    pub fn into_written(self) -> &'a [u8] {
        // SAFETY: as in `written`.
        unsafe { self.bytes[..self.filled].assume_init_ref() }
    }
}

/// Lets `write` add to a vector, as far as its capacity goes. Nothing has to be zeroed first.
pub(crate) fn append<R>(bytes: &mut Vec<u8>, write: impl FnOnce(&mut Sink<'_>) -> R) -> R {
    let mut sink = Sink::new(bytes.spare_capacity_mut());
    let start = sink.bytes.as_ptr();
    let result = write(&mut sink);
    assert!(ptr::eq(sink.bytes.as_ptr(), start));
    let filled = sink.filled;
    // SAFETY: the sink is still the one over the spare capacity, and has initialised so much of it.
    unsafe { bytes.set_len(bytes.len() + filled) };
    result
}

/// Stack memory for a block of elements on their way through the first-level cache.
///
/// No call may take more than 48 KB of stack, and the longest read has three of these at once.
#[repr(align(64))]
pub(crate) struct Scratch<const SIZE: usize = 6144>([MaybeUninit<u8>; SIZE]);

impl Scratch {
    #[inline(always)]
    pub fn new() -> Self {
        Self::sized()
    }

    /// How many elements of this size make a block. Where it can be, that is whole vectors.
    pub fn capacity(element_size: usize) -> usize {
        let count = size_of::<Self>() / element_size;
        if count < 16 { count } else { count / 16 * 16 }
    }
}

impl<const SIZE: usize> Scratch<SIZE> {
    #[inline(always)]
    pub fn sized() -> Self {
        Self([MaybeUninit::uninit(); SIZE])
    }

    #[inline(always)]
    pub fn sink(&mut self) -> Sink<'_> {
        Sink::new(&mut self.0)
    }
}

/// The caller's memory.
///
/// It holds a pointer and not a slice, because another thread may be writing between the elements.
pub(crate) struct Output<'a> {
    data: *mut u8,
    size: usize,
    borrow: PhantomData<&'a mut [u8]>,
}

impl<'a> Output<'a> {
    pub fn new(bytes: &'a mut [u8]) -> Self {
        Self { data: bytes.as_mut_ptr(), size: bytes.len(), borrow: PhantomData }
    }

    /// # Safety
    /// `data` is NULL or points to `size` writable bytes, and during `'a` nothing else touches
    /// those of them that this output is asked to write.
    pub unsafe fn from_raw(data: *mut u8, size: usize) -> Self {
        Self { data, size, borrow: PhantomData }
    }

    /// Refuses an output that cannot take `count` elements of `extent` bytes, `stride` apart.
    pub fn check(&self, count: usize, stride: usize, extent: usize) -> Result<()> {
        ensure!(
            stride >= extent,
            InvalidArgument,
            "the stride is {stride} bytes, less than one element of {extent}"
        );
        if count == 0 {
            return Ok(());
        }
        ensure!(!self.data.is_null(), InvalidArgument, "the output's data is NULL");
        if self.holds(0, count, stride, extent) {
            return Ok(());
        }
        let needed = (count as u64 - 1).saturating_mul(stride as u64).saturating_add(extent as u64);
        Err(error!(
            BufferTooSmall,
            "the output has {} bytes, and {count} elements of {extent} at a stride of {stride} need {needed}",
            self.size
        ))
    }

    /// Whether `count` elements, at least one, fit from `start` on.
    fn holds(&self, start: usize, count: usize, stride: usize, extent: usize) -> bool {
        let end = || (count - 1).checked_mul(stride)?.checked_add(extent)?.checked_add(start);
        !self.data.is_null() && end().is_some_and(|end| end <= self.size.min(isize::MAX as usize))
    }

    /// The `length` bytes from `start` on, all of which the read is to write.
    pub fn packed(&mut self, start: usize, length: usize) -> Sink<'_> {
        assert!(self.holds(start, 1, 0, length));
        // SAFETY: the bytes are inside the output, and ours alone since all of them are to be
        // written. A sink never writes uninitialised bytes, so memory lent as `&mut [u8]` stays valid.
        Sink::new(unsafe { std::slice::from_raw_parts_mut(self.data.add(start).cast(), length) })
    }

    /// All of an output that nothing else is writing to.
    pub fn whole(&mut self) -> Sink<'_> {
        self.packed(0, self.size)
    }

    /// Copies packed elements of `size` bytes to `start`, `start + stride` and so on.
    pub fn scatter(&mut self, start: usize, stride: usize, size: usize, elements: &[u8]) {
        // A copy of a known size is a move or two; one of any other size is a call.
        macro_rules! with_known_sizes {
            ($($known:literal),*) => {
                match size {
                    $($known => self.scatter_sized(start, stride, $known, elements),)*
                    _ => self.scatter_sized(start, stride, size, elements),
                }
            };
        }
        with_known_sizes!(1, 2, 3, 4, 6, 8, 12, 16, 24, 32);
    }

    #[inline(always)]
    fn scatter_sized(&mut self, start: usize, stride: usize, size: usize, elements: &[u8]) {
        let count = elements.len() / size;
        assert!(count == 0 || self.holds(start, count, stride, size));
        let (from, to) = (elements.as_ptr(), self.data.wrapping_add(start));
        // SAFETY: `index` is below `count`. The last element is inside the output, so all are, and
        // `elements` is borrowed apart from the output, so the two do not overlap.
        let copy = |index: usize| unsafe {
            ptr::copy_nonoverlapping(from.add(index * size), to.add(index * stride), size)
        };
        // The loop's own work would cost as much as a copy.
        for first in (0..count / 4).map(|round| 4 * round) {
            copy(first);
            copy(first + 1);
            copy(first + 2);
            copy(first + 3);
        }
        (count / 4 * 4..count).for_each(copy);
    }
}
