//! Accessors, as arrays that lie where the file has them. Only a sparse one is copied.

use super::buffers::{Buffers, keep};
use super::document::Kind;
use crate::base::ComponentType::{F32, F64, I8, I16, I32, U8, U16, U32};
use crate::base::{Buffer, ComponentType, Format, List, Result, ensure, error};
use crate::cloud::{Array, Place};
use crate::convert::{Output, Pipeline, largest_unsigned};
use crate::format::fields::{self, required, required_unsigned};
use crate::format::metadata;
use crate::json::Json;

const WHAT: &str = "an accessor";

/// What an accessor says of its elements.
#[derive(Clone, Copy)]
pub(super) struct Declaration {
    pub count: u32,
    pub format: Format,
    pub normalized: bool,
    pub has_view: bool,
    is_sparse: bool,
    /// How many columns an element has, if it is a matrix, and otherwise 1.
    columns: usize,
}

pub(super) struct Accessors<'t> {
    pub buffers: Buffers<'t>,
    arrays: List<Option<Result<Array>>>,
}

impl<'t> Accessors<'t> {
    pub fn new(buffers: Buffers<'t>) -> Result<Self> {
        Ok(Self { arrays: buffers.document.slots(Kind::Accessor)?, buffers })
    }

    pub fn declaration(&self, index: u32) -> Result<Declaration> {
        self.buffers.document.with(Kind::Accessor, index, Declaration::parse)
    }

    /// The stored numbers. Whether they are normalised is for the caller to heed.
    pub fn array(&mut self, index: u32, declared: Declaration) -> Result<Array> {
        if let Some(Some(array)) = self.arrays.get(index as usize) {
            return array.clone();
        }
        let array = self.buffers.document.with(Kind::Accessor, index, |accessor| {
            let [view, sparse] = accessor.pick(["bufferView", "sparse"]);
            let dense = view.map(|_| self.elements(accessor, declared)).transpose()?;
            match (dense, sparse) {
                (Some(dense), None) => Ok(dense),
                (dense, sparse) => self.patched(dense, sparse, declared),
            }
        });
        keep(&mut self.arrays, index, array)
    }

    /// The elements at an object's `bufferView` and `byteOffset`.
    fn elements(&mut self, object: Json<'_>, declared: Declaration) -> Result<Array> {
        let [view, offset] = object.pick(["bufferView", "byteOffset"]);
        let (view, size) = (self.buffers.view_at(view)?, declared.stored_size());
        let stride = view.stride.map_or(size, |stride| stride as usize);
        ensure!(
            stride >= size,
            Malformed,
            "byteStride is {stride}, less than an element of {size}"
        );
        let offset = u64::from(fields::unsigned(offset, "byteOffset")?.unwrap_or(0));
        let count = u64::from(declared.count);
        let length = count.checked_sub(1).map_or(0, |last| last * stride as u64 + size as u64);
        let place = view.place.part(offset, length).ok_or_else(|| {
            let (end, has) = (offset + length, view.place.len());
            error!(
                Malformed,
                "it needs bytes {offset}..{end} of its buffer view, which has {has} (count is {count})"
            )
        })?;
        let array = Array { stride, ..Array::packed(place, declared.format) };
        if size == declared.format.size() { Ok(array) } else { self.unpadded(&array, declared) }
    }

    /// A matrix without the padding that starts each column at a multiple of 4 bytes.
    fn unpadded(&self, padded: &Array, declared: Declaration) -> Result<Array> {
        let Declaration { count, format, columns, .. } = declared;
        let (bytes, size) = (padded.place.bytes(self.buffers.input), declared.stored_size());
        Array::filled(count.into(), format, &self.buffers.document.budget, WHAT, |sink| {
            let stored =
                bytes.chunks(padded.stride).flat_map(|it| it[..size].chunks(size / columns));
            stored.for_each(|column| sink.write(&column[..format.size() / columns]));
            Ok(())
        })
    }

    /// A copy of the dense elements, or else zeros, with any sparse ones put in.
    fn patched(
        &mut self,
        dense: Option<Array>,
        sparse: Option<Json<'_>>,
        declared: Declaration,
    ) -> Result<Array> {
        let (Declaration { count, format, .. }, input) = (declared, self.buffers.input);
        let size = u64::from(count) * format.size() as u64;
        let mut buffer = Buffer::zeroed(size, &self.buffers.document.budget, WHAT)?;
        if let Some(dense) = dense {
            let mut out = Output::new(&mut buffer);
            let all = 0..count as usize;
            Pipeline::stored(dense.raw(input)).fill(all, &mut out.packed(0, size as usize))?;
        }
        if let Some(sparse) = sparse {
            self.patch(&mut buffer, sparse, declared).map_err(|fault| fault.within("sparse"))?;
        }
        Ok(Array::packed(Place::of(buffer)?, format))
    }

    fn patch(&mut self, buffer: &mut [u8], sparse: Json<'_>, declared: Declaration) -> Result<()> {
        let [count, indices, values] = sparse.pick(["count", "indices", "values"]);
        let (count, total) = (required_unsigned(count, "count")?, declared.count);
        ensure!(count <= total, Malformed, "count is {count}, more than the accessor's {total}");
        let indices = required(indices, "indices")?;
        let format = Format::new(component_type(indices.member("componentType"))?, 1);
        check_indices(format)?;
        let indices =
            self.elements(indices, Declaration { count, format, columns: 1, ..declared })?;
        let values =
            self.elements(required(values, "values")?, Declaration { count, ..declared })?;
        let (indices, values) = (indices.raw(self.buffers.input), values.raw(self.buffers.input));
        let size = declared.format.size();
        for at in 0..count as usize {
            let index = largest_unsigned(indices.element(at), format.size());
            ensure!(index < total, Malformed, "an index is {index}, and the accessor has {total}");
            buffer[index as usize * size..][..size].copy_from_slice(values.element(at));
        }
        Ok(())
    }
}

impl Declaration {
    fn parse(accessor: Json<'_>) -> Result<Self> {
        let [count, component, kind, normalized, view, sparse] =
            accessor.pick(["count", "componentType", "type", "normalized", "bufferView", "sparse"]);
        let components = fields::optional(kind, "type", "such as VEC3", metadata::components)?;
        let format = Format::new(component_type(component)?, required(components, "type")?);
        let is_matrix = kind.is_some_and(|kind| kind.keyword().starts_with(b"MAT"));
        Ok(Self {
            count: required_unsigned(count, "count")?,
            format,
            normalized: fields::boolean(normalized, "normalized")?,
            has_view: view.is_some(),
            is_sparse: sparse.is_some(),
            columns: if is_matrix { format.components.isqrt() } else { 1 },
        })
    }

    /// Whether it has elements and no bytes for them, which makes them zeros.
    pub fn is_blank(self) -> bool {
        self.count > 0 && !self.has_view && !self.is_sparse
    }

    fn stored_size(self) -> usize {
        match self.columns {
            1 => self.format.size(),
            columns => columns * (self.format.size() / columns).next_multiple_of(4),
        }
    }
}

pub(super) fn check_indices(format: Format) -> Result<()> {
    let is_unsigned = format.components == 1 && matches!(format.component_type, U8 | U16 | U32);
    ensure!(is_unsigned, Malformed, "indices are {format}, and must be unsigned scalars");
    Ok(())
}

fn component_type(code: Option<Json<'_>>) -> Result<ComponentType> {
    Ok(match required_unsigned(code, "componentType")? {
        5120 => I8,
        5121 => U8,
        5122 => I16,
        5123 => U16,
        5124 => I32,
        5125 => U32,
        5126 => F32,
        5130 => F64,
        other => {
            return Err(error!(Malformed, "componentType is {other}, which glTF does not have"));
        }
    })
}
