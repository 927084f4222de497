//! Buffers and buffer views. Each is loaded, or decoded from meshopt, when it is first used.

use super::document::{Document, Kind};
use super::extensions::MESHOPT;
use super::files::Files;
use crate::base::{List, Result, Warnings, error, warning};
use crate::cloud::Place;
use crate::codec::meshopt::{self, Filter, Mode};
use crate::format::fields::{self, required, required_unsigned};
use crate::json::Json;

#[derive(Clone)]
pub(super) struct View {
    pub place: Place,
    pub stride: Option<u32>,
}

pub(super) struct Buffers<'t> {
    pub document: &'t Document<'t>,
    pub input: &'t [u8],
    pub has_meshopt: bool,
    files: Files<'t>,
    /// A GLB's binary chunk.
    binary: Option<Place>,
    buffers: List<Option<Result<Place>>>,
    views: List<Option<Result<View>>>,
    /// The first buffer that was read although its `byteLength` is missing or past its size.
    doubted: Option<(u32, Option<usize>, usize)>,
}

impl<'t> Buffers<'t> {
    pub fn new(
        document: &'t Document<'t>,
        input: &'t [u8],
        binary: Option<Place>,
        files: Files<'t>,
    ) -> Result<Self> {
        let (buffers, views) = (document.slots(Kind::Buffer)?, document.slots(Kind::BufferView)?);
        Ok(Self {
            document,
            input,
            has_meshopt: false,
            files,
            binary,
            buffers,
            views,
            doubted: None,
        })
    }

    /// Names what was amiss with the buffers that were read.
    pub fn warn(&self, warnings: &mut Warnings) {
        match self.doubted {
            Some((index, Some(length), size)) => warning!(
                warnings,
                ByteLength,
                "buffer {index} has {size} bytes, and its byteLength is {length}; went by the bytes"
            ),
            Some((index, None, _)) => warning!(
                warnings,
                ByteLength,
                "buffer {index} has no usable byteLength; read without a check of its size"
            ),
            None => {}
        }
    }

    /// The view that a member such as `bufferView` refers to.
    pub fn view_at(&mut self, index: Option<Json<'_>>) -> Result<View> {
        self.view(required_unsigned(index, "bufferView")?)
    }

    pub fn view(&mut self, index: u32) -> Result<View> {
        if let Some(Some(view)) = self.views.get(index as usize) {
            return view.clone();
        }
        let view = self.document.with(Kind::BufferView, index, |view| {
            let [stride, extensions] = view.pick(["byteStride", "extensions"]);
            let stride = fields::unsigned(stride, "byteStride")?.filter(|&stride| stride > 0);
            let place = match extensions.map_or([None; 2], |extensions| extensions.pick(MESHOPT)) {
                [Some(stream), _] => {
                    self.decode(stream).map_err(|fault| fault.within(MESHOPT[0]))?
                }
                [_, Some(stream)] => {
                    self.decode(stream).map_err(|fault| fault.within(MESHOPT[1]))?
                }
                [None, None] => self.bytes_of(view)?,
            };
            Ok(View { place, stride })
        });
        keep(&mut self.views, index, view)
    }

    fn decode(&mut self, extension: Json<'_>) -> Result<Place> {
        let [count, stride, mode, filter] =
            extension.pick(["count", "byteStride", "mode", "filter"]);
        let mode = fields::optional(mode, "mode", "ATTRIBUTES, TRIANGLES or INDICES", mode_of)?;
        let filter = fields::optional(filter, "filter", "one that meshopt has", filter_of)?;
        let stream = self.bytes_of(extension)?;
        self.document.work.spend(stream.len() as u64)?;
        self.has_meshopt = true;
        let (count, stride) =
            (required_unsigned(count, "count")?, required_unsigned(stride, "byteStride")?);
        let (mode, filter) = (required(mode, "mode")?, filter.unwrap_or(Filter::None));
        let (stream, budget) = (stream.bytes(self.input), &self.document.budget);
        Place::of(
            self.document
                .work
                .earning(|| meshopt::decode(stream, count, stride, mode, filter, budget))?,
        )
    }

    /// What the `buffer`, `byteOffset` and `byteLength` of an object refer to.
    fn bytes_of(&mut self, object: Json<'_>) -> Result<Place> {
        let [buffer, offset, length] = object.pick(["buffer", "byteOffset", "byteLength"]);
        let index = required_unsigned(buffer, "buffer")?;
        let offset = u64::from(fields::unsigned(offset, "byteOffset")?.unwrap_or(0));
        let length = u64::from(required_unsigned(length, "byteLength")?);
        let buffer = self.buffer(index)?;
        buffer.part(offset, length).ok_or_else(|| {
            let (end, has) = (offset + length, buffer.len());
            error!(Malformed, "it needs bytes {offset}..{end} of buffer {index}, which has {has}")
        })
    }

    fn buffer(&mut self, index: u32) -> Result<Place> {
        if let Some(Some(buffer)) = self.buffers.get(index as usize) {
            return buffer.clone();
        }
        let buffer = self.document.with(Kind::Buffer, index, |buffer| {
            let [uri, length] = buffer.pick(["uri", "byteLength"]);
            let length = length.and_then(Json::unsigned).map(|length| length as usize);
            let place = match uri {
                Some(uri) => self.document.work.earning(|| self.files.get(uri, length))?,
                None => (self.binary.clone().filter(|_| index == 0)).ok_or_else(|| {
                    error!(Malformed, "it has no uri, and is no GLB's binary chunk")
                })?,
            };
            if length.map_or(uri.is_some(), |length| length > place.len()) {
                self.doubted.get_or_insert((index, length, place.len()));
            }
            Ok(place)
        });
        keep(&mut self.buffers, index, buffer)
    }
}

/// Remembers what came of an item, if there is such an item.
pub(super) fn keep<T: Clone>(slots: &mut [Option<T>], index: u32, made: T) -> T {
    slots.get_mut(index as usize).into_iter().for_each(|slot| *slot = Some(made.clone()));
    made
}

fn mode_of(name: Json<'_>) -> Option<Mode> {
    match &*name.keyword() {
        b"ATTRIBUTES" => Some(Mode::Attributes),
        b"TRIANGLES" => Some(Mode::Triangles),
        b"INDICES" => Some(Mode::Indices),
        _ => None,
    }
}

fn filter_of(name: Json<'_>) -> Option<Filter> {
    match &*name.keyword() {
        b"NONE" => Some(Filter::None),
        b"OCTAHEDRAL" => Some(Filter::Octahedral),
        b"QUATERNION" => Some(Filter::Quaternion),
        b"EXPONENTIAL" => Some(Filter::Exponential),
        b"COLOR" => Some(Filter::Color),
        _ => None,
    }
}
