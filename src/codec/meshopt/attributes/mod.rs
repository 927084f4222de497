//! Mode 0, `ATTRIBUTES`: elements in blocks of up to 256, coded as deltas from the one before.
//!
//! A block stores a *plane* of deltas for each byte of the element, and four planes make a channel.
//! For each channel in turn, `planes` unpacks its four and `channel` sums them into words, which
//! are then put in their elements. The filter runs on each block while it is still in the cache.

mod channel;
mod planes;

use fearless_simd::Simd;

use self::channel::Channel;
use self::planes::{Control, Plane};
use super::{View, filters};
use crate::base::{Level, Result, vectorize};

/// The most elements in a block.
const BLOCK: usize = 256;
/// The elements whose deltas share a bit width.
const GROUP: usize = 16;
/// The most channels in an element.
const CHANNELS: usize = 64;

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
        let mut scratch =
            Scratch { planes: [[[0; GROUP]; BLOCK / GROUP]; 4], words: [[0; 4]; BLOCK] };
        let elements = block_elements(stride);
        for (index, block) in out.chunks_mut(elements * stride).enumerate() {
            vectorize!(cpu, also as_sse4_2, |simd| self.block(simd, &mut scratch, block))
                .ok_or_else(|| view.ends_after(index * elements))?;
            filters::apply(cpu, view.filter, view.stride, block);
        }
        view.finish(self.rest.len() - self.tail)
    }

    /// Gives `None` if the block reaches into the tail.
    #[inline(always)]
    fn block<S: Simd>(&mut self, simd: S, scratch: &mut Scratch, out: &mut [u8]) -> Option<()> {
        let Scratch { planes, words } = scratch;
        let channels = &mut self.channels[..self.view.stride as usize / 4];
        let out = out.as_chunks_mut::<4>().0;
        let (stride, elements) = (channels.len(), out.len() / channels.len());
        let (controls, mut rest) =
            self.rest.split_at_checked(if self.version == 0 { 0 } else { stride })?;
        for (index, channel) in channels.iter_mut().enumerate() {
            for (byte, plane) in planes.iter_mut().enumerate() {
                let control = match controls.get(index) {
                    Some(controls) => Control::of_version_1(controls >> (2 * byte)),
                    None => Control::VERSION_0,
                };
                rest = planes::unpack(simd, control, rest, elements, plane)?;
            }
            channel.accumulate(simd, planes, &mut words[..elements.next_multiple_of(GROUP)]);
            for (element, word) in out.chunks_exact_mut(stride).zip(&*words) {
                element[index] = *word;
            }
        }
        self.rest = rest;
        (rest.len() >= self.tail).then_some(())
    }
}

#[repr(align(64))]
struct Scratch {
    planes: [Plane; 4],
    words: [[u8; 4]; BLOCK],
}

/// The elements in every block but the last: whole groups, in at most 8 KB.
fn block_elements(stride: usize) -> usize {
    (8192 / stride / GROUP * GROUP).min(BLOCK)
}
