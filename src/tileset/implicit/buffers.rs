//! A subtree's buffers and buffer views: in its binary chunk, in data URIs, or in other files.

use std::cell::Cell;
use std::fmt;

use super::assembly::Need;
use crate::base::{Budget, Buffer, Bytes, Error, List, Result, Shared, WarningCode, error, uri};
use crate::format::buffer::{self, fits};
use crate::format::sniff;
use crate::json::Json;
use crate::tileset::notes::{Fault, Notes};
use crate::tileset::parse::push_uri;

const WHAT: &str = "a subtree's buffers";

/// A buffer's index and its file, which is `None` if that could not be had.
pub(super) type Outside = (u32, Option<Shared<Buffer>>);

/// Why reading a subtree has stopped.
pub(super) enum Halt {
    /// For a file that the host has yet to supply, at this URI.
    Needs(Need, List<u8>),
    Fault(Error),
}

impl From<Error> for Halt {
    fn from(fault: Error) -> Self {
        Self::Fault(fault)
    }
}

impl Halt {
    pub fn within(self, place: impl fmt::Display) -> Self {
        match self {
            Self::Fault(fault) => Self::Fault(fault.within(place)),
            needs => needs,
        }
    }
}

/// Only the buffers that a view is asked of are ever decoded or requested.
pub(super) struct Buffers<'a> {
    views: List<Json<'a>>,
    buffers: List<Json<'a>>,
    /// The binary chunk.
    internal: Option<&'a [u8]>,
    /// The files that have been asked for so far.
    outside: &'a [Outside],
    /// For each buffer, its bytes once they have been checked.
    loaded: List<Option<Bytes<'a>>>,
    work: &'a Cell<u64>,
}

impl<'a> Buffers<'a> {
    pub fn new(
        subtree: Json<'a>,
        internal: Option<&'a [u8]>,
        outside: &'a [Outside],
        work: &'a Cell<u64>,
        budget: &Budget,
    ) -> Result<Self> {
        let [views, buffers] = subtree
            .pick(["bufferViews", "buffers"])
            .map(|list| List::collect(list.into_iter().flat_map(Json::items), budget, WHAT));
        let (views, buffers) = (views?, buffers?);
        let loaded = List::collect(buffers.iter().map(|_| None), budget, WHAT)?;
        Ok(Self { views, buffers, internal, outside, loaded, work })
    }

    pub fn budget(&self) -> &Budget {
        self.views.budget()
    }

    /// Notes a pass over so many bytes, which a reference may have asked for many times.
    pub fn count_work(&self, bytes: usize) {
        self.work.set(self.work.get() + bytes as u64);
    }

    /// The bytes of the buffer view with this index.
    pub fn view(&mut self, index: Json<'_>, notes: &mut Notes) -> Result<&[u8], Halt> {
        let (index, view) = item(&self.views, Some(index), "bufferViews")?;
        let [buffer, offset, length] = view.pick(["buffer", "byteOffset", "byteLength"]);
        let numbers = (offset.map_or(Some(0), Json::unsigned), length.and_then(Json::unsigned));
        let (Some(offset), Some(length)) = numbers else {
            Err(error!(Malformed, "bufferViews[{index}] has no usable byteOffset and byteLength"))?
        };
        if offset % 8 > 0 {
            let problem = "is no multiple of 8";
            notes.add(Fault::new(
                WarningCode::UnalignedArray,
                "a buffer view's byteOffset",
                problem,
            ));
        }
        let (buffer, json) = item(&self.buffers, buffer, "buffers")?;
        self.count_work(view.bytes().len());
        let bytes = match self.loaded[buffer as usize].take() {
            Some(bytes) => bytes,
            None => self.load(buffer, json, notes)?,
        };
        let bytes = self.loaded[buffer as usize].insert(bytes);
        let (size, end) = (bytes.len(), u64::from(offset) + u64::from(length));
        let view = bytes.get(offset as usize..).and_then(|rest| rest.get(..length as usize));
        self.work.set(self.work.get() + view.map_or(0, |view| view.len() as u64));
        Ok(view.ok_or_else(|| {
            error!(
                Truncated,
                "bufferViews[{index}] needs bytes {offset}..{end} of buffers[{buffer}], which has {size}"
            )
        })?)
    }

    fn load(&self, index: u32, json: Json<'_>, notes: &mut Notes) -> Result<Bytes<'a>, Halt> {
        self.count_work(json.bytes().len());
        let [reference, length] = json.pick(["uri", "byteLength"]);
        let length = length.and_then(Json::unsigned).map(|length| length as usize);
        let supplied = self.outside.iter().find(|(buffer, _)| *buffer == index);
        let bytes = match (supplied, reference) {
            (Some((_, Some(file))), _) => Bytes::Borrowed(file),
            (Some((_, None)), _) => Err(error!(Malformed, "buffers[{index}] could not be had"))?,
            (None, Some(reference)) => self.embedded(index, length, reference)?,
            (None, None) => Bytes::Borrowed(self.internal.ok_or_else(|| {
                error!(Malformed, "buffers[{index}] has no uri, and the subtree no binary chunk")
            })?),
        };
        if !fits(&bytes, length) {
            let fault =
                Fault::new(WarningCode::ByteLength, "a buffer's byteLength", "is not its size");
            notes.add(fault.so("it is ignored"));
        }
        Ok(bytes)
    }

    /// The bytes of a data URI. Any other is the host's to fetch.
    fn embedded(
        &self,
        index: u32,
        length: Option<usize>,
        reference: Json<'_>,
    ) -> Result<Bytes<'a>, Halt> {
        let mut text = List::new(self.budget(), WHAT);
        push_uri(reference, &mut text)?
            .map_err(|problem| error!(Malformed, "the uri of buffers[{index}] {problem}"))?;
        match str::from_utf8(&text).ok().filter(|text| uri::is_data(text)) {
            Some(data) => Ok(List::adopt(uri::decode_data(data)?, self.budget(), WHAT)?.into()),
            None => Err(Halt::Needs(Need::Buffer { index, length }, text)),
        }
    }
}

/// The item of a list that an index names, after that index.
pub(super) fn item<'j>(
    list: &[Json<'j>],
    index: Option<Json<'_>>,
    name: &str,
) -> Result<(u32, Json<'j>)> {
    let index = (index.and_then(Json::unsigned)).ok_or_else(|| {
        error!(Malformed, "an index into {name} is missing, or is no whole number")
    })?;
    let item = list.get(index as usize).map(|&item| (index, item));
    item.ok_or_else(|| error!(Malformed, "there is no {name}[{index}]: there are {}", list.len()))
}

/// Inflates a buffer's file. One of the wrong size may be a server's error page.
pub(super) fn unwrap<'a>(
    file: &'a [u8],
    length: Option<usize>,
    budget: &Budget,
) -> Result<Bytes<'a>> {
    let bytes = buffer::unwrap(file, length, budget)?;
    match sniff::describe(&bytes).filter(|_| !fits(&bytes, length)) {
        Some(name) if bytes.is_empty() => {
            Err(error!(Truncated, "not the subtree's buffer: this is {name}"))
        }
        Some(name) => Err(error!(Malformed, "not the subtree's buffer: this is {name}")),
        None => Ok(bytes),
    }
}
