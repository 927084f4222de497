//! Unpacks a plane, which the specification calls a data block: one byte's deltas in one block.
//!
//! Each group of 16 deltas has its own width of 0, 1, 2, 4 or 8 bits. A field of all ones is a
//! sentinel, for a delta that follows the group's fields as a whole byte. In a scan the widths vary
//! too much to predict, so one path without branches reads them all, steered by a [`Width`].

use fearless_simd::prelude::*;
use fearless_simd::{u8x16, u16x8};

use super::{BLOCK, GROUP};

pub(super) type Plane = [u8; BLOCK];

/// The most bytes that a group takes: 4-bit fields that are all sentinels. No tail is shorter, so
/// a valid stream has this many from the start of any group.
const WINDOW: usize = 8 + GROUP;

/// How a plane is stored.
#[derive(Clone, Copy)]
enum Control {
    /// Each group's two header bits choose one of these widths.
    Groups(&'static [Width; 4]),
    Zeros,
    Literal,
}

impl Control {
    const VERSION_0: Self = Self::Groups(&Width::table([0, 2, 4, 8]));

    /// The control mode in the low two bits.
    #[inline(always)]
    fn of_version_1(bits: u8) -> Self {
        match bits & 3 {
            0 => Self::Groups(&const { Width::table([0, 1, 2, 4]) }),
            1 => Self::Groups(&const { Width::table([1, 2, 4, 8]) }),
            2 => Self::Zeros,
            _ => Self::Literal,
        }
    }

    /// Version 0 has no control modes, but a header often says what one would: padding is all
    /// zeros, and noise all literal. Such a header is taken off the data.
    #[inline(always)]
    fn simplified(self, data: &[u8], elements: usize) -> (Self, &[u8]) {
        let (Self::Groups([narrowest, .., widest]), BLOCK) = (self, elements) else {
            return (self, data);
        };
        match data {
            [0, 0, 0, 0, rest @ ..] if narrowest.least_size == 0 => (Self::Zeros, rest),
            [0xff, 0xff, 0xff, 0xff, rest @ ..] if widest.least_size == 16 => (Self::Literal, rest),
            _ => (self, data),
        }
    }
}

/// The bytes of a plane's header, which has two bits for each group.
#[inline(always)]
pub(super) fn header_size(elements: usize) -> usize {
    elements.div_ceil(4 * GROUP)
}

/// Unpacks the four planes that `data` starts with, and gives the bytes after them. `controls` is
/// the channel's byte of the control header, which version 0 lacks.
#[inline(always)]
pub(super) fn unpack_channel<'a, S: Simd>(
    simd: S,
    controls: Option<u8>,
    mut data: &'a [u8],
    elements: usize,
    planes: &mut [Plane; 4],
) -> Option<&'a [u8]> {
    for (byte, plane) in planes.iter_mut().enumerate() {
        let control = match controls {
            Some(controls) => Control::of_version_1(controls >> (2 * byte)),
            None => Control::VERSION_0,
        };
        data = unpack(simd, control, data, elements, plane)?;
    }
    Some(data)
}

#[inline(always)]
fn unpack<'a, S: Simd>(
    simd: S,
    control: Control,
    data: &'a [u8],
    elements: usize,
    plane: &mut Plane,
) -> Option<&'a [u8]> {
    let (control, data) = control.simplified(data, elements);
    match control {
        Control::Zeros => {
            *plane = [0; BLOCK];
            Some(data)
        }
        Control::Literal => {
            let (deltas, rest) = data.split_at_checked(elements)?;
            plane[..elements].copy_from_slice(deltas);
            Some(rest)
        }
        Control::Groups(widths) => {
            let mut header = u32::from_le_bytes(*data.first_chunk()?);
            let last_window = data.len().checked_sub(WINDOW)?;
            let mut at = header_size(elements);
            for deltas in &mut plane.as_chunks_mut().0[..elements.div_ceil(GROUP)] {
                if at > last_window {
                    return None;
                }
                let (width, window) = (&widths[header as usize & 3], data[at..].first_chunk()?);
                width.deltas(simd, window).store_array(deltas);
                at = at + usize::from(width.least_size) + width.sentinels(window);
                header >>= 2;
            }
            data.get(at..)
        }
    }
}

/// The constants that unpack a group of one bit width.
///
/// Deltas go in pairs, since there is no shift of single bytes. `spread` puts a pair's byte in a
/// 16-bit lane, `factors` lays two shifted copies of it there, and `shift` and `mask` leave one
/// field in each half.
#[repr(align(128))]
struct Width {
    spread: [u8; GROUP],
    factors: [u16; GROUP / 2],
    mask: [u8; GROUP],
    /// What a masked field equals if it is a sentinel.
    sentinel: [u8; GROUP],
    shift: u32,
    /// The lowest bit of each field, its highest, and all but its highest.
    lowest: u64,
    highest: u64,
    lower: u64,
    /// Where the whole bytes start.
    fields_size: u8,
    /// The size of a group without sentinels.
    least_size: u8,
}

impl Width {
    const fn table([a, b, c, d]: [usize; 4]) -> [Self; 4] {
        [Self::new(a), Self::new(b), Self::new(c), Self::new(d)]
    }

    const fn new(bits: usize) -> Self {
        // Widths 0 and 8 have no fields. No delta of the first is a whole byte, and all of the second.
        let mut width = Self {
            spread: [0x80; GROUP],
            factors: [0; GROUP / 2],
            mask: [0; GROUP],
            sentinel: [(bits == 0) as u8; GROUP],
            shift: 0,
            lowest: 0,
            highest: 0,
            lower: 0,
            fields_size: (2 * bits % GROUP) as u8,
            least_size: 2 * bits as u8,
        };
        let mut delta = 0;
        while delta < GROUP && width.fields_size > 0 {
            let (pair, half, offset) = (delta / 2, delta % 2, delta * bits);
            width.spread[2 * pair] = (offset / 8) as u8;
            if bits == 1 {
                // These run from the low bit up, and need no shift: each is 0 or a sentinel.
                width.factors[pair] = 0x0101;
                width.mask[delta] = 1 << (offset % 8);
            } else {
                // These run from the high bit down. The product has each at the top of its half.
                width.factors[pair] |= 1 << (8 * half + offset % 8);
                width.shift = 8 - bits as u32;
                width.mask[delta] = (1 << bits) - 1;
            }
            width.sentinel[delta] = width.mask[delta];
            width.lowest |= 1 << offset;
            delta += 1;
        }
        width.highest = width.lowest << bits.saturating_sub(1);
        width.lower = width.highest - width.lowest;
        width
    }

    #[inline(always)]
    fn deltas<S: Simd>(&self, simd: S, window: &[u8; WINDOW]) -> u8x16<S> {
        let load = |start: usize| u8x16::from_slice(simd, &window[start..start + GROUP]);
        let pairs: u16x8<S> = load(0).swizzle_dyn_precise(self.spread).bitcast();
        let pairs = (pairs * u16x8::load_array(simd, self.factors)) >> self.shift;
        let fields = pairs.bitcast::<u8x16<S>>() & u8x16::load_array(simd, self.mask);
        let whole_bytes = load(usize::from(self.fields_size).min(8));
        whole_bytes.expand_merge(fields.simd_eq(self.sentinel), fields)
    }

    /// Counts the fields of all ones. The next group's place waits on this, and the way through
    /// the vector registers would take twice as long.
    #[inline(always)]
    fn sentinels(&self, window: &[u8; WINDOW]) -> usize {
        let fields: u64 = bytemuck::pod_read_unaligned(&window[..8]);
        // Adding 1 to a field's lower bits carries into its highest only if they are all set.
        let carries = (fields & self.lower) + self.lowest;
        (carries & fields & self.highest).count_ones() as usize
    }
}
