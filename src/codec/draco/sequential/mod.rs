//! The sequential method: each attribute on its own, as differences from the previous point.
//!
//! Attributes are decoded together, a chunk of points at a time, so that their entropy coders
//! overlap and no array of codes leaves the cache.

mod codes;
mod decoder;
mod frequencies;
mod octahedron;
mod prediction;
mod rans;

use std::cmp::Reverse;

use self::codes::Codes;
use self::decoder::{Chunks, Decoder};
pub(super) use self::octahedron::Octahedron;
use self::prediction::Prediction;
use self::rans::{Job, WAYS};
use super::header::Descriptor;
use super::reader::Reader;
use super::{Attribute, Group, Transform};
use crate::base::{Budget, ComponentType, List, Result, ensure, error};

/// The most codes in a chunk, which has whole points. One to four components divide it.
const CHUNK: usize = 1008;
const SCRATCH: &str = "decoding sequential attributes";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Coding {
    Verbatim,
    Integer,
    Quantized,
    Octahedral,
}

impl Coding {
    fn of(descriptor: &Descriptor) -> Result<Self> {
        let is_f32 = descriptor.data_type == ComponentType::F32;
        let (coding, name, suits) = match descriptor.coding {
            0 => return Ok(Self::Verbatim),
            1 => (Self::Integer, "integer", descriptor.is_small_integer()),
            2 => (Self::Quantized, "quantized", is_f32),
            3 => (Self::Octahedral, "octahedral", is_f32 && descriptor.components == 3),
            other => return Err(error!(Malformed, "the coding is {other}, not 0 to 3")),
        };
        let Descriptor { components, data_type, .. } = descriptor;
        ensure!(suits, Malformed, "the {name} coding cannot hold {components} x {data_type}");
        Ok(coding)
    }
}

/// An attribute whose place in the stream is known.
struct Located<'a> {
    descriptor: &'a Descriptor,
    coding: Coding,
    verbatim: &'a [u8],
    transform: Option<Transform>,
}

#[inline(never)] // Or its locals would lie on the stack under the kd-tree decoder, which needs the most.
pub(super) fn decode(
    group: Group<'_>,
    reader: &mut Reader<'_>,
    attributes: &mut List<Attribute>,
    budget: &Budget,
) -> Result<()> {
    let mut found = List::with_capacity(group.descriptors.len() as u64, budget, SCRATCH)?;
    let mut decoders = List::with_capacity(group.descriptors.len() as u64, budget, SCRATCH)?;
    let chunks = &mut List::zeroed(group.descriptors.len().min(WAYS) as u64, budget, SCRATCH)?;
    for (index, descriptor) in group.descriptors.iter().enumerate() {
        let located = locate(group, index, reader, &mut decoders, chunks, budget);
        found.push(located.map_err(|error| descriptor.blame(error))?)?;
    }
    for located in found.iter_mut() {
        located.read_parameters(reader, budget).map_err(|error| located.descriptor.blame(error))?;
    }

    for decoder in decoders.iter_mut() {
        let Located { descriptor, transform, .. } = &found[decoder.place];
        let stored_type = transform.as_ref().map_or(descriptor.data_type, Transform::stored_type);
        decoder.open(stored_type, budget).map_err(|error| descriptor.blame(error))?;
    }
    decode_rest(group, &mut decoders, chunks, budget);

    let mut decoded = decoders.drain(..).peekable();
    for (index, Located { descriptor, verbatim, transform, .. }) in found.drain(..).enumerate() {
        let attribute = match decoded.next_if(|decoder| decoder.place == index) {
            Some(decoder) => decoder
                .finish()
                .map(|column| descriptor.attribute(column.stored_type, transform, column.values)),
            None => descriptor.verbatim(verbatim, budget),
        };
        attributes.push(attribute.map_err(|error| descriptor.blame(error))?)?;
    }
    Ok(())
}

/// Reads past the values of an attribute, and adds its decoder if it needs one.
fn locate<'a, 'stream: 'a>(
    group: Group<'a>,
    index: usize,
    reader: &mut Reader<'stream>,
    decoders: &mut List<Decoder<'stream>>,
    chunks: &mut Chunks,
    budget: &Budget,
) -> Result<Located<'a>> {
    let descriptor = &group.descriptors[index];
    let coding = Coding::of(descriptor)?;
    let mut located = Located { descriptor, coding, verbatim: &[], transform: None };
    let octahedral = coding == Coding::Octahedral;
    let components = if octahedral { 2 } else { descriptor.components.into() };
    if coding == Coding::Verbatim {
        let size = group.points as u64 * (components * descriptor.data_type.size()) as u64;
        located.verbatim = reader.bytes(size, "the array of values")?;
        return Ok(located);
    }
    let scheme = prediction::read_scheme(reader, octahedral)?;
    // Finding the end of a block can take a whole stream's time, in which another can advance.
    let mut longest = decoders.iter_mut().max_by_key(|decoder| decoder.symbols_left());
    let mut beside_longest = |job: Job<'stream, '_>| {
        longest.take_if(|decoder| decoder.symbols_left() == 0);
        let decoders = longest.as_deref_mut().map_or(&mut [][..], std::slice::from_mut);
        decoders.iter_mut().for_each(|decoder| decoder.open_early(budget));
        decoder::advance(group.cpu, decoders, Some(job), chunks, budget);
    };
    let codes = Codes::read(group, components, reader, &mut beside_longest, budget)?;
    let prediction = Prediction::read(scheme, reader)?;
    let size = [group.points, components];
    decoders.push(Decoder::new(index, descriptor.data_type, size, codes, prediction, budget)?)?;
    Ok(located)
}

impl Located<'_> {
    fn read_parameters(&mut self, reader: &mut Reader<'_>, budget: &Budget) -> Result<()> {
        let components = self.descriptor.components;
        self.transform = match self.coding {
            Coding::Verbatim | Coding::Integer => None,
            Coding::Quantized => Some(Transform::read_quantization(reader, components, budget)?),
            Coding::Octahedral => Some(Transform::read_octahedron(reader)?),
        };
        Ok(())
    }
}

/// The longest streams start first, so that the others can pass beside them.
fn decode_rest(
    group: Group<'_>,
    decoders: &mut [Decoder<'_>],
    chunks: &mut Chunks,
    budget: &Budget,
) {
    decoders.sort_unstable_by_key(|decoder| (Reverse(decoder.symbols_left()), decoder.place));
    let mut rest = &mut *decoders;
    while !rest.is_empty() {
        let ways = rest.len().min(WAYS);
        match rest[..ways].iter().position(Decoder::is_done) {
            Some(done) => {
                rest.swap(0, done);
                rest = &mut rest[1..];
            }
            None => decoder::advance(group.cpu, &mut rest[..ways], None, chunks, budget),
        }
    }
    decoders.sort_unstable_by_key(|decoder| decoder.place);
}
