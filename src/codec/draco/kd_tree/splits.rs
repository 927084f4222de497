//! The stream of splits, which says how unevenly each cell divides, in its three codings.

use super::direct::Direct;
use super::rabs::{Rabs, decode_bits};
use crate::base::Result;
use crate::codec::draco::reader::Reader;

const NAME: &str = "the kd-tree's stream of splits";
/// The splits that a [`Window`] holds.
pub(super) const WINDOW: usize = 8;
/// The bits that a full queue holds.
const AHEAD: usize = 255;
/// The bits in the split of a cell of up to 63 points, and so the streams worth decoding ahead.
const QUEUES: usize = 5;

#[expect(clippy::large_enum_variant, reason = "there is one, on the stack")]
pub(super) enum Splits<'a> {
    /// Levels 0 to 3.
    Serial(Serial<'a>),
    /// Levels 4 to 6.
    Folded(Folded<'a>),
}

impl<'a> Splits<'a> {
    pub fn read<'stream: 'a>(
        reader: &mut Reader<'stream>,
        level: u32,
        queues: &'a mut Queues,
    ) -> Result<Self> {
        Ok(match level {
            0 | 1 => Self::Serial(Serial::Direct(Direct::read(reader, NAME)?)),
            2 | 3 => Self::Serial(Serial::Coded(Rabs::read(reader, NAME)?)),
            _ => Self::Folded(Folded::read(reader, queues)?),
        })
    }

    /// Reads the split of a large cell, which has 6 to 30 bits.
    #[inline(always)]
    pub fn take(&mut self, bits: u32) -> u32 {
        match self {
            Self::Serial(serial) => serial.take(bits),
            Self::Folded(folded) => {
                let mut window = folded.open();
                let high = window.take_small(63) as u32;
                folded.close(window);
                let rest = &mut folded.streams[QUEUES..bits as usize];
                rest.iter_mut().fold(high, |number, stream| number << 1 | u32::from(stream.bit()))
            }
        }
    }

    /// Fails if more has been read than there is.
    pub fn check(&self) -> Result<()> {
        if let Self::Serial(Serial::Direct(direct)) = self { direct.check() } else { Ok(()) }
    }
}

/// A stream that can lend its next few splits to a loop, in a form that fits its registers.
pub(super) trait Lender {
    type Window: Window;

    fn open(&mut self) -> Self::Window;
    fn close(&mut self, window: Self::Window);
}

pub(super) trait Window {
    /// Reads the split of a cell of 3 to 63 points, up to [`WINDOW`] times. It comes in the high
    /// bits of five, and the other bits mean nothing.
    fn take_small(&mut self, points: usize) -> usize;
}

/// All bits come from one stream.
#[derive(Clone, Copy)]
pub(super) enum Serial<'a> {
    Direct(Direct<'a>),
    Coded(Rabs<'a>),
}

impl Lender for Serial<'_> {
    type Window = Self;

    #[inline(always)]
    fn open(&mut self) -> Self {
        *self
    }

    #[inline(always)]
    fn close(&mut self, window: Self) {
        *self = window;
    }
}

impl Window for Serial<'_> {
    #[inline(always)]
    fn take_small(&mut self, points: usize) -> usize {
        let bits = (points | 2).ilog2();
        (self.take(bits) as usize) << (QUEUES as u32 - bits)
    }
}

impl Serial<'_> {
    #[inline(always)]
    fn take(&mut self, bits: u32) -> u32 {
        match self {
            Self::Direct(direct) => direct.take(bits),
            Self::Coded(rabs) => (0..bits).fold(0, |number, _| number << 1 | u32::from(rabs.bit())),
        }
    }
}

/// The first bit of each number comes from stream 0, the second from stream 1, and so on.
///
/// A loop over a number's bits would mispredict at nearly every cell. But a stream's bits do not
/// depend on the tree, so the busy streams are decoded ahead, and a number is a few loads.
pub(super) struct Folded<'a> {
    streams: [Rabs<'a>; 33],
    queues: &'a mut Queues,
    /// Byte `i` is the number of bits taken from queue `i`.
    cursors: u64,
}

/// The next bits of the first streams, a byte each. The second half of each is room to slide.
///
/// [`Folded`] only borrows them, because each move of it would take as much stack again.
pub(super) struct Queues([[u8; 2 * (AHEAD + 1)]; QUEUES]);

impl Queues {
    pub const fn new() -> Self {
        Self([[0; _]; _])
    }
}

/// The heads of all queues in one register. Its low byte has the next bit of each.
pub(super) struct Heads {
    heads: u64,
    cursors: u64,
}

impl Window for Heads {
    #[inline(always)]
    fn take_small(&mut self, points: usize) -> usize {
        /// By the number of points: the queues that advance, as bits of `heads` and as cursors.
        static ADVANCES: [[u64; 64]; 2] = {
            let (mut advances, mut points) = ([[0; 64]; 2], 2_usize);
            while points < 64 {
                let head = u64::from_le_bytes([1 << (QUEUES as u32 - points.ilog2()); 8]);
                advances[0][points] = advances[0][points / 2] | head;
                advances[1][points] = advances[1][points / 2] << 8 | 1;
                points += 1;
            }
            advances
        };
        let number = usize::from(self.heads as u8);
        self.heads ^= (self.heads ^ self.heads >> 8) & ADVANCES[0][points];
        self.cursors += ADVANCES[1][points];
        number
    }
}

impl Lender for Folded<'_> {
    type Window = Heads;

    #[inline(always)]
    fn open(&mut self) -> Heads {
        // No stream gives more bits than the first.
        if usize::from(self.cursors as u8) > AHEAD - WINDOW {
            self.refill();
        }
        let mut heads = 0;
        for (queue, cursor) in self.queues.0.iter().zip(self.cursors.to_le_bytes()) {
            let head = bytemuck::pod_read_unaligned(&queue[cursor.into()..][..WINDOW]);
            heads = 2 * heads + u64::from_le_bytes(head);
        }
        Heads { heads, cursors: self.cursors }
    }

    #[inline(always)]
    fn close(&mut self, window: Heads) {
        self.cursors = window.cursors;
    }
}

impl<'a> Folded<'a> {
    fn read<'stream: 'a>(reader: &mut Reader<'stream>, queues: &'a mut Queues) -> Result<Self> {
        let mut streams = [Rabs::default(); 33];
        for stream in &mut streams {
            *stream = Rabs::read(reader, NAME)?;
        }
        let cursors = u64::from_le_bytes([AHEAD as u8; 8]) >> (8 * (8 - QUEUES));
        Ok(Self { streams, queues, cursors })
    }

    /// Replaces the bits taken. A stream is one long chain of multiplications, so stream 0, which
    /// gives as many bits as the others together, is decoded beside each of them in turn.
    #[inline(never)]
    fn refill(&mut self) {
        let taken = std::mem::take(&mut self.cursors).to_le_bytes().map(usize::from);
        for (queue, taken) in self.queues.0.iter_mut().zip(taken) {
            queue.copy_within(taken..=taken + AHEAD, 0);
        }
        let [first_queue, queues @ ..] = &mut self.queues.0;
        let [first, streams @ ..] = &mut self.streams;
        let mut first_gap = &mut first_queue[AHEAD - taken[0]..AHEAD];
        for (index, (queue, stream)) in queues.iter_mut().zip(streams).enumerate() {
            let gap = &mut queue[AHEAD - taken[index + 1]..AHEAD];
            let (paired, alone) = gap.split_at_mut(gap.len().min(first_gap.len()));
            let beside;
            (beside, first_gap) = first_gap.split_at_mut(paired.len());
            decode_bits([first, stream], [beside, paired]);
            decode_bits([stream], [alone]);
        }
        decode_bits([first], [first_gap]);
    }
}
