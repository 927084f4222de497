//! Mode 0, `ATTRIBUTES`: elements in blocks of up to 256, coded as deltas from the one before.
//!
//! A block stores a *plane* of deltas for each byte of the element, and four planes make a channel.
//! A block goes through four steps, all within the first-level cache:
//!
//! 1. `planes` unpacks a channel's deltas.
//! 2. `channel` sums them into the channel's words.
//! 3. `filters` converts those, while the words of neighbouring elements still lie side by side.
//! 4. `interleave` puts them into their elements.

mod channel;
mod encode;
mod filters;
mod interleave;
mod planes;

use fearless_simd::Simd;

use self::channel::Channel;
pub(crate) use self::encode::encode_attributes;
use self::interleave::interleave;
use self::planes::Plane;
use super::View;
use crate::base::{Level, Result, vectorize};

/// The most elements in a block.
const BLOCK: usize = 256;
/// The elements whose deltas share a bit width.
const GROUP: usize = 16;
/// The most channels in an element.
const CHANNELS: usize = 64;
/// The channels that are held at once. A wider element is filled in several turns.
const BATCH: usize = 4;

/// A channel's words in one block.
type Words = [u32; BLOCK];

pub(super) struct Attributes<'a> {
    view: View,
    version: u8,
    /// The unread blocks and then the tail, into which a group's loads may reach.
    rest: &'a [u8],
    /// The size of the tail with its padding.
    tail: usize,
    channels: [Channel; CHANNELS],
}

impl<'a> Attributes<'a> {
    pub fn parse(view: View, version: u8, stream: &'a [u8]) -> Result<Self> {
        let stride = view.stride as usize;
        let (modes, padded) = if version == 0 { (0, 32) } else { (stride / 4, 24) };
        let tail = (stride + modes).max(padded);

        // Even where nothing changes, a block has its control header, or every plane's header bits.
        let least_block = |elements: u32| match elements {
            0 => 0,
            _ if version == 0 => (stride * planes::header_size(elements as usize)) as u64,
            _ => stride as u64 / 4,
        };
        let full = block_elements(stride) as u32;
        let blocks =
            u64::from(view.count / full) * least_block(full) + least_block(view.count % full);
        view.require(1 + blocks + tail as u64, stream)?;

        let (baseline, modes) = stream[stream.len() - stride - modes..].split_at(stride);
        let mut channels = [Channel::default(); CHANNELS];
        for (index, (channel, &word)) in channels.iter_mut().zip(baseline.as_chunks().0).enumerate()
        {
            *channel = Channel::new(modes.get(index).copied().unwrap_or(0), word)?;
        }
        Ok(Self { view, version, rest: &stream[1..], tail, channels })
    }

    pub fn decode(mut self, cpu: Level, out: &mut [u8]) -> Result<()> {
        let (view, stride) = (self.view, self.view.stride as usize);
        let mut scratch = Scratch { planes: [[0; BLOCK]; 4], batch: [[0; BLOCK]; BATCH] };
        let elements = block_elements(stride);
        for (index, block) in out.chunks_mut(elements * stride).enumerate() {
            vectorize!(cpu, also Sse4_2, |simd| self.block(simd, cpu, &mut scratch, block))
                .ok_or_else(|| view.ends_after(index * elements))?;
        }
        view.finish(self.rest.len() - self.tail)
    }

    /// Gives `None` if the block reaches into the tail.
    #[inline(always)]
    fn block<S: Simd>(
        &mut self,
        simd: S,
        cpu: Level,
        scratch: &mut Scratch,
        out: &mut [u8],
    ) -> Option<()> {
        let Scratch { planes, batch } = scratch;
        let (out, width) = (out.as_chunks_mut::<4>().0, self.view.stride as usize / 4);
        let count = out.len() / width;
        let mut controls = self.rest.split_off(..if self.version == 0 { 0 } else { width })?;
        for (index, channels) in self.channels[..width].chunks_mut(BATCH).enumerate() {
            let batch = &mut batch[..channels.len()];
            for (channel, words) in channels.iter_mut().zip(&mut *batch) {
                let controls = controls.split_off_first().copied();
                self.rest = planes::unpack_channel(simd, controls, self.rest, count, planes)?;
                channel.accumulate(simd, planes, count, words);
            }
            filters::apply(cpu, self.view.filter, batch, count);
            interleave(simd, batch, width, &mut out[index * BATCH..]);
        }
        (self.rest.len() >= self.tail).then_some(())
    }
}

#[repr(align(64))]
struct Scratch {
    planes: [Plane; 4],
    batch: [Words; BATCH],
}

/// The elements in every block but the last: whole groups, in at most 8 KB.
fn block_elements(stride: usize) -> usize {
    (8192 / stride / GROUP * GROUP).min(BLOCK)
}
