//! An integer block: the unsigned codes of an attribute, in one of three forms.

use std::ops::Range;

use super::CHUNK;
use super::rans::{Job, Rans};
use crate::base::{Budget, Buffer, Level, Result, ensure, error, vectorize};
use crate::codec::draco::Group;
use crate::codec::draco::column::VALUES;
use crate::codec::draco::reader::Reader;

const WIDTH_PRECISION: u32 = 12;

pub(super) enum Codes<'a> {
    /// Little-endian numbers of `size` bytes.
    Plain { bytes: &'a [u8], size: usize },
    /// Each code is a symbol.
    Raw(Rans<'a>),
    /// Each point has a bit width, and its codes are fields of that width.
    Tagged {
        /// A byte for each point, unless the column has taken them.
        widths: Option<Buffer>,
        fields: &'a [u8],
        /// The bits read.
        position: u64,
    },
}

impl<'a> Codes<'a> {
    /// `decode` does any entropy decoding that it takes to find the block's end.
    pub fn read(
        group: Group<'_>,
        components: usize,
        reader: &mut Reader<'a>,
        decode: &mut dyn FnMut(Job<'a, '_>),
        budget: &Budget,
    ) -> Result<Self> {
        let count = group.points as u64 * components as u64;
        if reader.u8("the form of the codes")? == 0 {
            let size = reader.u8("the size of a code")?;
            ensure!((1..=4).contains(&size), Malformed, "a code has {size} bytes, not 1 to 4");
            let bytes = reader.bytes(count * u64::from(size), "the array of codes")?;
            return Ok(Self::Plain { bytes, size: size.into() });
        }
        match reader.u8("the form of the codes")? {
            0 => Self::read_tagged(group, components as u64, reader, decode, budget),
            1 => {
                let bits = u32::from(reader.u8("the symbols' bit count")?);
                ensure!((1..=18).contains(&bits), Malformed, "symbols of {bits} bits, not 1 to 18");
                Rans::read(reader, (3 * bits / 2).clamp(12, 20), most_buckets(group, count), budget)
                    .map(Self::Raw)
            }
            form => Err(error!(Malformed, "the codes' form is {form}, not 0 (tagged) or 1 (raw)")),
        }
    }

    /// The fields have no stated size, so finding their end takes decoding all the widths.
    fn read_tagged(
        group: Group<'_>,
        components: u64,
        reader: &mut Reader<'a>,
        decode: &mut dyn FnMut(Job<'a, '_>),
        budget: &Budget,
    ) -> Result<Self> {
        const FIELDS: &str = "the array of bit fields";
        let points = group.points as u64;
        let mut rans = Rans::read(reader, WIDTH_PRECISION, most_buckets(group, points), budget)?;
        let least_width = rans.least_symbol().min(32);
        reader.require((points * components * u64::from(least_width)).div_ceil(8), FIELDS)?;

        let mut widths = Buffer::zeroed(points, budget, VALUES)?;
        let mut total = 0;
        let mut symbols = [0; CHUNK];
        for widths in widths.chunks_mut(symbols.len()) {
            let symbols = &mut symbols[..widths.len()];
            if let Some(job) = rans.job(symbols) {
                decode(job);
            }
            ensure!(
                !symbols.iter().fold(false, |wide, &width| wide | (width > 32)),
                Malformed,
                "a bit field is wider than 32 bits"
            );
            total += u64::from(symbols.iter().sum::<u32>());
            widths.iter_mut().zip(symbols).for_each(|(width, symbol)| *width = *symbol as u8);
        }
        rans.finish()?;
        let fields = reader.bytes((total * components).div_ceil(8), FIELDS)?;
        Ok(Self::Tagged { widths: Some(widths), fields, position: 0 })
    }

    pub fn take_widths(&mut self) -> Option<Buffer> {
        if let Self::Tagged { widths, .. } = self { widths.take() } else { None }
    }

    pub fn has_jobs(&self) -> bool {
        matches!(self, Self::Raw(rans) if rans.only_symbol().is_none())
    }

    /// The entropy decoding that fills `codes`, if this form needs any.
    pub fn job<'b>(&'b mut self, codes: &'b mut [u32]) -> Option<Job<'a, 'b>> {
        if let Self::Raw(rans) = self { rans.job(codes) } else { None }
    }

    /// Fills `codes` with those of the next points, unless that was a [`Self::job`].
    pub fn unpack(&mut self, cpu: Level, points: Range<usize>, column: &[u8], codes: &mut [u32]) {
        match self {
            Self::Raw(_) => {}
            Self::Plain { bytes, size } => {
                for (index, code) in codes.iter_mut().enumerate() {
                    *code = field(bytes, 8 * (index * *size) as u64, 8 * *size as u8);
                }
                *bytes = &bytes[codes.len() * *size..];
            }
            Self::Tagged { widths, fields, position } => {
                let widths = &widths.as_deref().unwrap_or(column)[points];
                *position = vectorize!(cpu, |_| match codes.len() / widths.len() {
                    1 => unpack_fields(fields, *position, widths, 1, codes),
                    3 => unpack_fields(fields, *position, widths, 3, codes),
                    components => unpack_fields(fields, *position, widths, components, codes),
                });
            }
        }
    }

    /// Checks that the codes ended with the last point.
    pub fn finish(self) -> Result<()> {
        if let Self::Raw(rans) = self { rans.finish() } else { Ok(()) }
    }
}

/// A look-up table must not take longer to fill than to use, and a group's take 4 MB at most.
fn most_buckets(group: Group<'_>, symbols: u64) -> u64 {
    (2 * symbols).min((1 << 19) / group.descriptors.len() as u64)
}

#[inline(always)]
fn unpack_fields(
    fields: &[u8],
    mut position: u64,
    widths: &[u8],
    components: usize,
    codes: &mut [u32],
) -> u64 {
    for (point, &width) in codes.chunks_exact_mut(components).zip(widths) {
        // Most often one load holds all of a point's fields.
        let start = (position / 8) as usize;
        if let Some(&window) = fields.get(start..start + 8).and_then(<[u8]>::first_chunk)
            && components * usize::from(width) <= 56
        {
            let mut window = u64::from_le_bytes(window) >> (position % 8);
            for code in point {
                *code = (window & ((1 << width) - 1)) as u32;
                window >>= width;
            }
            position += components as u64 * u64::from(width);
            continue;
        }
        for code in point {
            *code = field(fields, position, width);
            position += u64::from(width);
        }
    }
    position
}

/// The number of 0 to 32 bits at a bit position, least significant first.
#[inline(always)]
fn field(bytes: &[u8], position: u64, width: u8) -> u32 {
    let start = (position / 8) as usize;
    let window = match bytes.get(start..start + 8).and_then(<[u8]>::first_chunk) {
        Some(window) => u64::from_le_bytes(*window),
        None => last_window(&bytes[start..]),
    };
    (window >> (position % 8) & ((1 << width) - 1)) as u32
}

#[cold]
fn last_window(bytes: &[u8]) -> u64 {
    bytes.iter().rfold(0, |window, &byte| window << 8 | u64::from(byte))
}
