//! Inflates gzip, which tiles copied from a server often are, whatever their name.

use zlib_rs::{Inflate, InflateFlush, Status};

use crate::base::{Budget, Buffer, Bytes, Error, List, Result, ensure, error};

const MAGIC: &[u8] = b"\x1f\x8b";
const DEFLATE: u8 = 8;
/// A server may compress a file that was stored compressed.
const MAX_LAYERS: usize = 3;
/// A tile's `byteLength` has 32 bits.
const MAX_INFLATED: u64 = u32::MAX as u64;
/// No deflate stream expands by more.
const MAX_RATIO: u64 = 1032;
/// What `zlib-rs` allocates for itself. It panics if the system refuses.
const DECODER_MEMORY: u64 = 48 << 10;
/// zlib's way to ask for a gzip header and the largest window.
const GZIP_WINDOW_BITS: u8 = 16 + 15;
const WHAT: &str = "inflating gzip";

// Empty blocks take time and no memory, and a layer around them makes a thousand times as many. So
// a layer inside another has limits that the outermost one does not need.

/// An inner layer may have this many bytes, and so many for each of the input.
const INNER_ALLOWANCE: u64 = 256 << 10;
const INNER_PER_INPUT_BYTE: u64 = 8;
/// At any point, an inner layer may have taken this many bytes more than twice what it has given.
/// No encoder comes near that: deflate adds an eighth at worst.
const INNER_WASTE: u64 = 4096;
/// What a member counts for in that, since starting a decoder takes as long as so many empty bytes.
const INNER_MEMBER: u64 = 128;

pub(crate) fn is_gzip(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC)
}

/// A stricter test, for bytes that may be anything: the header also names deflate.
pub(crate) fn is_surely_gzip(bytes: &[u8]) -> bool {
    is_gzip(bytes) && bytes.get(MAGIC.len()) == Some(&DEFLATE)
}

/// The bytes inside any gzip layers.
pub(crate) fn unwrap<'a>(mut input: Bytes<'a>, budget: &Budget) -> Result<Bytes<'a>> {
    let (mut layers, most) = (0, INNER_ALLOWANCE + INNER_PER_INPUT_BYTE * input.len() as u64);
    while is_gzip(&input) {
        ensure!(
            layers < MAX_LAYERS,
            Limit,
            "gzip is nested deeper than the fixed limit of {MAX_LAYERS} layers"
        );
        ensure!(
            input.len() as u64 <= most,
            Limit,
            "the gzip stream inflates to another of {} bytes, past the fixed limit of {most} for its size",
            input.len()
        );
        input = Bytes::Owned(inflate(&input, layers > 0, budget)?);
        layers += 1;
    }
    Ok(input)
}

/// Up to `length` bytes from the start of what [`unwrap`] gives. They stop short at any damage,
/// which is for whoever inflates it all to report.
pub(crate) fn start(input: &[u8], length: usize) -> Result<Bytes<'_>> {
    let (mut start, budget) = (Bytes::Borrowed(input), Budget::for_input(0, None));
    for layer in 0..MAX_LAYERS {
        if is_gzip(&start) {
            let mut inflated = List::zeroed(length as u64, &budget, WHAT)?;
            let mut members = Members::new(&start, layer > 0);
            let _ = members.fill(&mut inflated);
            inflated.truncate(members.given as usize);
            start = inflated.into();
        }
    }
    Ok(start)
}

/// The trailer states the size, but only of the last member, and not at all in a cut file.
fn claimed_size(compressed: &[u8]) -> Option<u64> {
    let size = u64::from(u32::from_le_bytes(*compressed.last_chunk()?));
    (size <= MAX_RATIO * compressed.len() as u64).then_some(size)
}

fn inflate(compressed: &[u8], is_inner: bool, budget: &Budget) -> Result<Buffer> {
    let _decoder = budget.charge(DECODER_MEMORY, WHAT)?;
    // A claim that can be true is tried. Otherwise the size is counted before it is allocated.
    let mut size = claimed_size(compressed).filter(|&size| size < budget.left()).unwrap_or(0);
    loop {
        let mut inflated = Buffer::zeroed(size, budget, "the inflated gzip stream")?;
        let mut members = Members::new(compressed, is_inner);
        members.fill(&mut inflated)?;
        members.fill(&mut [0])?;
        if members.given == size {
            return Ok(inflated);
        }
        drop(inflated);
        let counted = members.count(budget);
        budget.note_waste(members.given);
        size = counted?;
    }
}

/// Reads member after member. Like the `gzip` tool, it ignores what follows the last one.
struct Members<'a> {
    /// `None` between members.
    decoder: Option<Inflate>,
    rest: &'a [u8],
    is_inner: bool,
    taken: u64,
    given: u64,
}

impl<'a> Members<'a> {
    fn new(compressed: &'a [u8], is_inner: bool) -> Self {
        Self { decoder: None, rest: compressed, is_inner, taken: 0, given: 0 }
    }

    fn is_done(&self) -> bool {
        self.decoder.is_none() && !is_gzip(self.rest)
    }

    /// Inflates until `out` is full or the last member ends.
    fn fill(&mut self, mut out: &mut [u8]) -> Result<()> {
        while !out.is_empty() && !self.is_done() {
            let input = self.allowed_input()?;
            let decoder = self.decoder.get_or_insert_with(|| Inflate::new(true, GZIP_WINDOW_BITS));
            let before = (decoder.total_in(), decoder.total_out());
            let status = decoder.decompress(input, out, InflateFlush::NoFlush);
            let (taken, given) = (decoder.total_in() - before.0, decoder.total_out() - before.1);
            (self.rest, out) = (&self.rest[taken as usize..], &mut out[given as usize..]);
            (self.taken, self.given) = (self.taken + taken, self.given + given);
            match status {
                Ok(Status::StreamEnd) => {
                    (self.decoder, self.taken) = (None, self.taken + INNER_MEMBER)
                }
                Ok(_) => {
                    ensure!(taken + given > 0, Truncated, "the gzip stream is cut short");
                }
                Err(cause) => {
                    let cause = decoder.error_message().unwrap_or(cause.as_str());
                    return Err(error!(Malformed, "the gzip stream is damaged: {cause}"));
                }
            }
        }
        Ok(())
    }

    fn allowed_input(&self) -> Result<&'a [u8]> {
        if !self.is_inner {
            return Ok(self.rest);
        }
        let allowed = (INNER_WASTE + 2 * self.given).saturating_sub(self.taken);
        ensure!(
            allowed > 0,
            Limit,
            "the gzip stream inflates to another that is mostly empty blocks or tiny members, past the fixed limit of {INNER_WASTE} bytes"
        );
        Ok(&self.rest[..allowed.min(self.rest.len() as u64) as usize])
    }

    /// Inflates the rest to nowhere, and gives the whole size if the budget has room for it.
    fn count(&mut self, budget: &Budget) -> Result<u64> {
        let room = budget.left();
        let mut nowhere = List::zeroed(16 << 10, budget, WHAT)?;
        while !self.is_done() {
            self.fill(&mut nowhere)?;
            ensure!(
                self.given <= MAX_INFLATED,
                Limit,
                "the gzip stream inflates past the fixed limit of 4 GiB"
            );
            if self.given > room {
                return Err(Error::memory_limit(format_args!(
                    "the gzip stream inflates past the {room} bytes that the memory limit leaves"
                )));
            }
        }
        Ok(self.given)
    }
}
