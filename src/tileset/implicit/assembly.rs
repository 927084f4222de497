//! Puts a subtree together from its files, as the host supplies them one after another.

use std::cell::Cell;

use super::buffers::{self, Buffers, Halt, Outside};
use super::coordinates::Coordinates;
use super::growth::Growth;
use super::semantics::Schema;
use super::subtree::Subtree;
use super::tiling::{Layout, Tiling};
use crate::base::{Budget, Buffer, Bytes, List, Result, Shared, WarningCode, ensure, error};
use crate::format::sniff;
use crate::json::{Json, Scanner, without_byte_order_mark};
use crate::tileset::content;
use crate::tileset::id::Address;
use crate::tileset::notes::{Fault, Notes};
use crate::tileset::parse::{schema, shapes};

const HEADER_SIZE: usize = 24;
/// The JSON only points into buffers, so that of a real subtree has a few hundred bytes. It is
/// scanned many times.
const MAX_JSON_SIZE: usize = 1 << 20;
const JSON_PASSES: usize = 16;
const MAX_OUTSIDE_BUFFERS: usize = 16;
const WHAT: &str = "a subtree that waits for another file";

/// The role of the file that comes next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::tileset) enum Need {
    Subtree,
    /// With its `byteLength`.
    Buffer {
        index: u32,
        length: Option<usize>,
    },
    Schema,
}

/// What a subtree that waits for a file lacks without it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stake {
    Tiles,
    Metadata,
}

impl Need {
    pub fn inflate<'a>(self, file: &'a [u8], budget: &Budget) -> Result<Bytes<'a>> {
        match self {
            Self::Buffer { length, .. } => buffers::unwrap(file, length, budget),
            Self::Subtree | Self::Schema => content::text(file, budget),
        }
    }
}

/// A subtree that is not yet whole. A clone shares its files.
#[derive(Clone, Debug)]
pub(in crate::tileset) struct Assembly {
    /// The implicit root.
    pub home: Address,
    pub need: Need,
    /// What the URIs of its buffers resolve against, once the subtree file has come.
    pub base: String,
    pub root: Coordinates,
    stake: Stake,
    layout: Layout,
    subtree: Option<Shared<Buffer>>,
    buffers: Vec<Outside>,
}

/// What a file has brought about.
pub(in crate::tileset) enum Progress {
    Whole(Growth),
    /// With the URI of the next file.
    Waiting(Assembly, List<u8>),
}

impl Assembly {
    pub fn new(home: Address, tiling: &Tiling, root: Coordinates) -> Self {
        let (need, base, layout) = (Need::Subtree, String::new(), tiling.layout);
        Self {
            home,
            need,
            base,
            root,
            stake: Stake::Tiles,
            layout,
            subtree: None,
            buffers: Vec::new(),
        }
    }

    /// Frees the files, once the assembly has moved on.
    pub fn clear(&mut self) {
        (self.subtree, self.buffers) = (None, Vec::new());
    }

    /// Whether the file that is needed holds only metadata.
    pub fn can_do_without(&self) -> bool {
        self.stake == Stake::Metadata
    }

    /// Takes the file that is needed, inflated, or `None` if it [can do without](Self::can_do_without)
    /// and must. If that is the schema, it replaces `schema`. `work` counts the bytes that are passed
    /// over, whatever the outcome.
    pub fn take(
        mut self,
        file: Option<&[u8]>,
        schema: &mut Schema,
        notes: &mut Notes,
        work: &Cell<u64>,
        budget: &Budget,
    ) -> Result<Progress> {
        let (has_come, file) = (file.is_some(), file.unwrap_or_default());
        let keep = || Buffer::copy_of(file, budget, WHAT)?.share();
        match (self.need, has_come) {
            (Need::Buffer { index, .. }, true) => self.buffers.push((index, Some(keep()?))),
            (Need::Buffer { index, .. }, false) => self.buffers.push((index, None)),
            (Need::Schema, true) => *schema = outside_schema(file, notes, budget)?,
            (Need::Schema, false) => schema.give_up(notes),
            (Need::Subtree, _) => {}
        }
        // Only the reading that gets to the end has its notes kept.
        let mut own_notes = Notes::new(budget);
        let (json, binary) = split(self.subtree.as_ref().map_or(file, |it| it), &mut own_notes)?;
        let mut buffers = Buffers::new(json, binary, &self.buffers, work, budget)?;
        buffers.count_work(JSON_PASSES * json.bytes().len());
        let mut stake = Stake::Tiles;
        let subtree = Subtree::read(json, self.layout, &mut buffers, &mut own_notes);
        let subtree = subtree.and_then(|mut subtree| {
            stake = Stake::Metadata;
            subtree.read_metadata(json, schema, &mut buffers, &mut own_notes)?;
            Ok(subtree)
        });
        drop(buffers);
        match subtree {
            Ok(subtree) => {
                // The drafts of the extension had other names and types.
                if !self.layout.is_extension {
                    schema::check(json, &shapes::SUBTREE, "the subtree".into(), &mut own_notes);
                }
                notes.append(own_notes);
                Ok(Progress::Whole(Growth::new(self.home, self.root, subtree, budget)))
            }
            Err(Halt::Needs(need, uri)) => {
                ensure!(
                    need == Need::Schema || self.buffers.len() < MAX_OUTSIDE_BUFFERS,
                    Limit,
                    "the subtree needs more than the fixed limit of {MAX_OUTSIDE_BUFFERS} outside buffers"
                );
                let subtree = Some(self.subtree.map_or_else(keep, Ok)?);
                Ok(Progress::Waiting(Self { need, stake, subtree, ..self }, uri))
            }
            Err(Halt::Fault(fault)) => Err(fault),
        }
    }
}

fn outside_schema(file: &[u8], notes: &mut Notes, budget: &Budget) -> Result<Schema> {
    let json = object(file, "schema", notes)?;
    schema::check(json, &shapes::SCHEMA, "schema".into(), notes);
    Schema::read(json, notes, budget)
}

/// The JSON of a subtree in either form, and its binary chunk if it has one.
fn split<'a>(file: &'a [u8], notes: &mut Notes) -> Result<(Json<'a>, Option<&'a [u8]>)> {
    let (json, binary) =
        if file.starts_with(b"subt") { chunks(file, notes)? } else { (file, None) };
    let json = object(json, "subtree", notes)?;
    ensure!(
        json.bytes().len() <= MAX_JSON_SIZE,
        Limit,
        "the subtree's JSON is larger than the fixed limit of 1 MiB"
    );
    Ok((json, binary))
}

/// The JSON chunk of a binary subtree, and its binary chunk if it has one.
fn chunks<'a>(file: &'a [u8], notes: &mut Notes) -> Result<(&'a [u8], Option<&'a [u8]>)> {
    let size = file.len();
    let Some((header, body)) = file.split_at_checked(HEADER_SIZE) else {
        return Err(error!(Truncated, "the subtree has {size} bytes, less than its header"));
    };
    let version: u32 = bytemuck::pod_read_unaligned(&header[4..8]);
    ensure!(version == 1, Unsupported, "subtree version {version} is not supported, only 1");
    let lengths: [u64; 2] = bytemuck::pod_read_unaligned(&header[8..]);
    let needed = lengths.into_iter().map(u128::from).sum::<u128>() + HEADER_SIZE as u128;
    ensure!(
        needed <= size as u128,
        Truncated,
        "the subtree is cut short: it has {size} bytes, and its header says {needed}"
    );
    let (json, rest) = body.split_at(lengths[0] as usize);
    let binary = &rest[..lengths[1] as usize];
    if binary.len() < rest.len() {
        let fault =
            Fault::new(WarningCode::ByteLength, "the subtree", "is longer than its header says");
        notes.add(fault.so("the rest is ignored"));
    }
    if json.len() % 8 > 0 || binary.len() % 8 > 0 || json.ends_with(&[0]) {
        let problem = "is not padded to a multiple of 8 bytes, the JSON with spaces";
        notes.add(Fault::new(WarningCode::Padding, "a chunk of the subtree", problem));
    }
    Ok((json, (!binary.is_empty()).then_some(binary)))
}

/// The one JSON object that a `what` consists of.
fn object<'a>(text: &'a [u8], what: &str, notes: &mut Notes) -> Result<Json<'a>> {
    let mut scanner = Scanner::new(without_byte_order_mark(text)).with_loose_strings();
    if scanner.peek() != b'{' {
        return Err(sniff::something_else(text, what));
    }
    let json = scanner.value()?;
    scanner.finish()?;
    notes.add_quirks("the JSON", text, scanner.quirks());
    Ok(json)
}
