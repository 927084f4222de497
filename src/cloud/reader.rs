//! The one way to get values out of a cloud: packed, in the format asked for, a block at a time.

use std::ops::Range;

use super::table::cells::{self, NULL};
use super::table::{Joined, Store};
use super::{Attribute, Cloud, Property, property::Cell};
use crate::base::ComponentType::{U8, U16, U32};
use crate::base::{Affine, ComponentType, Format, Level, Result};
use crate::convert::{
    ColorSpace, ColorStyle, Pipeline, RawArray, Scratch, Sink, blocks, cast, largest_unsigned,
    repeat,
};

/// A checked request for an attribute or a property. It allocates nothing.
#[derive(Clone, Copy)]
pub(crate) struct Reader<'t> {
    supply: Supply<'t>,
    lookup: Lookup<'t>,
    /// What a failed conversion is blamed on.
    property: Option<Property<'t>>,
}

/// What makes the elements.
#[derive(Clone, Copy)]
enum Supply<'t> {
    Array(Pipeline<'t>),
    /// A property that is kept in no array, cell by cell.
    Cells(Property<'t>, Format),
    /// A joined column, with the cloud's input.
    Joined(&'t Joined, &'t [u8], Format),
    /// The first so many bytes, again and again.
    Constant([u8; 32], usize),
    /// Each element's own index.
    Indices(ComponentType),
}

/// Which stored element each element of the read is.
#[derive(Clone, Copy)]
enum Lookup<'t> {
    Same,
    Listed(&'t [u32]),
    /// The shown points of a file that lists its own.
    ListedTwice(&'t [u32], &'t [u32]),
    /// The row that the point's batch id names.
    ByBatchId(&'t Cloud<'t>),
}

/// Room for the batch ids of a block.
type Ids = Scratch<4096>;
/// The bytes of a block of ids that need no room. Longer blocks start less often, and this one is
/// still in the first-level cache after its check.
const IDS_IN_PLACE: usize = 12 << 10;

impl<'t> Cloud<'t> {
    /// Reads an attribute in a format that it offers. `transform` is for positions and normals, and
    /// `style` for colours.
    pub fn reader(
        &'t self,
        attribute: Attribute,
        format: Format,
        transform: Option<Affine>,
        style: ColorStyle,
    ) -> Result<Reader<'t>> {
        let is_painted = self.is_painted(attribute);
        let lookup = match (attribute, &self.overlay.shown) {
            (Attribute::SourceIndex, Some(shown)) => {
                let shown = RawArray::plain(bytemuck::cast_slice(shown), Format::of::<u32>());
                return Ok(Reader::of(
                    Pipeline::numbers(shown, format.component_type),
                    Lookup::Same,
                ));
            }
            _ if is_painted || attribute == Attribute::SourceIndex => Lookup::Same,
            _ => self.points(),
        };
        let Some(array) = self.array(attribute) else {
            let counted =
                Reader { supply: Supply::Indices(format.component_type), lookup, property: None };
            return if self.has(attribute) { Ok(counted) } else { Err(attribute.not_found()) };
        };
        let placement = self.placement(transform);
        let pipeline = match attribute {
            Attribute::Position => (placement.filter(|_| transform.is_none()))
                .and_then(|own| Pipeline::turned(array, own, format))
                .unwrap_or_else(|| Pipeline::positions(array, placement, format)),
            Attribute::Normal => {
                // Even the identity makes them unit length.
                let placement = placement.or(self.attributes.transform);
                Pipeline::normals(array, placement.map(Affine::for_normals).transpose()?, format)
            }
            Attribute::Color if is_painted => {
                Pipeline::colors(array, ColorSpace::Srgb, style, format)
            }
            Attribute::Color => Pipeline::colors(array, self.attributes.color_space, style, format),
            _ => Pipeline::numbers(array, format.component_type),
        };
        Ok(Reader::of(pipeline, lookup))
    }

    /// Reads one of the cloud's arrays as it is stored.
    pub fn stored_reader(&'t self, array: RawArray<'t>) -> Reader<'t> {
        Reader::of(Pipeline::stored(array), self.points())
    }

    fn points(&self) -> Lookup<'_> {
        match (&self.overlay.shown, &self.indices) {
            (None, None) => Lookup::Same,
            (Some(list), None) | (None, Some(list)) => Lookup::Listed(list),
            (Some(shown), Some(indices)) => Lookup::ListedTwice(shown, indices),
        }
    }
}

impl<'t> Property<'t> {
    /// Reads the numbers of each point, or else of each row.
    pub(crate) fn reader(self, by_point: bool, format: Format) -> Result<Reader<'t>> {
        self.check_read(by_point, format)?;
        let supply = match (self.numbers(), &self.column.store) {
            (Some(array), _) => Supply::Array(Pipeline::numbers(array, format.component_type)),
            (None, Store::Joined(joined)) => Supply::Joined(joined, self.cloud.input(), format),
            (None, _) => Supply::Cells(self, format),
        };
        Ok(Reader { supply, lookup: self.lookup(by_point), property: Some(self) })
    }

    /// Reads each point's element of its array as it is stored.
    pub(crate) fn stored_reader(self, array: RawArray<'t>) -> Reader<'t> {
        Reader::of(Pipeline::stored(array), self.lookup(true))
    }

    fn lookup(self, by_point: bool) -> Lookup<'t> {
        match self.cloud.has_batch_ids() && !self.is_by_point_only() {
            true if by_point && self.cloud.attributes.ids_are_indices => self.cloud.points(),
            true if by_point => Lookup::ByBatchId(self.cloud),
            true => Lookup::Same,
            false => self.cloud.points(),
        }
    }
}

impl<'t> Reader<'t> {
    fn of(pipeline: Pipeline<'t>, lookup: Lookup<'t>) -> Self {
        Self { supply: Supply::Array(pipeline), lookup, property: None }
    }

    /// Gives the same element of up to 32 bytes for every point.
    pub fn constant(element: &[u8]) -> Self {
        let mut bytes = [0; 32];
        bytes[..element.len()].copy_from_slice(element);
        Self {
            supply: Supply::Constant(bytes, element.len()),
            lookup: Lookup::Same,
            property: None,
        }
    }

    /// Leaves a last transform of floats to the caller, who may have more to do in the same pass.
    pub fn before_transform(&self) -> (Self, Option<Affine>) {
        if let Supply::Array(pipeline) = &self.supply
            && let Some((pipeline, matrix)) = pipeline.before_transform()
        {
            return (Self { supply: Supply::Array(pipeline), ..*self }, Some(matrix));
        }
        (*self, None)
    }

    /// The elements where they lie, if they need neither gathering nor converting.
    #[inline]
    pub fn in_place(&self, range: Range<usize>) -> Option<&'t [u8]> {
        match (&self.supply, self.lookup) {
            (Supply::Array(pipeline), Lookup::Same) => pipeline.in_place(range),
            _ => None,
        }
    }

    /// A block of elements: where they lie, or else made in `scratch`, which must have room.
    #[inline]
    pub fn block<'s, const SIZE: usize>(
        &self,
        block: Range<usize>,
        scratch: &'s mut Scratch<SIZE>,
    ) -> Result<&'s [u8]>
    where
        't: 's,
    {
        if let Some(stored) = self.in_place(block.clone()) {
            return Ok(stored);
        }
        let mut sink = scratch.sink();
        self.fill(block, &mut sink)?;
        Ok(sink.into_written())
    }

    /// Writes the elements in `range`, however many.
    pub fn fill(&self, range: Range<usize>, sink: &mut Sink<'_>) -> Result<()> {
        let filled = match self.lookup {
            Lookup::Same => self.supply.fill(range, sink),
            Lookup::Listed(list) => self.supply.fill_listed(&list[range], sink),
            Lookup::ListedTwice(shown, indices) => {
                self.fill_twice_listed(&shown[range], indices, sink)
            }
            Lookup::ByBatchId(cloud) => self.fill_by_batch_id(cloud, range, sink),
        };
        filled.map_err(|cause| match self.property {
            Some(property) => {
                let note = if property.is_nullable() { ", in which null is NaN" } else { "" };
                cause.within(format_args!("{}{note}", property.label()))
            }
            None => cause,
        })
    }

    #[inline(never)] // Its block is on the stack only where it is used.
    fn fill_twice_listed(&self, shown: &[u32], indices: &[u32], sink: &mut Sink<'_>) -> Result<()> {
        let mut stored = [0; 128];
        shown.chunks(stored.len()).try_for_each(|shown| {
            stored
                .iter_mut()
                .zip(shown)
                .for_each(|(stored, &point)| *stored = indices[point as usize]);
            self.supply.fill_listed(&stored[..shown.len()], sink)
        })
    }

    #[inline(never)] // As above.
    fn fill_by_batch_id(
        &self,
        cloud: &Cloud<'_>,
        points: Range<usize>,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        // Short ids stay as they are stored, which saves a pass to widen them.
        let format = (cloud.array(Attribute::BatchId).map(|ids| ids.format))
            .filter(|stored| matches!(stored.component_type, U8 | U16))
            .unwrap_or(Format::new(U32, 1));
        let ids = cloud.reader(Attribute::BatchId, format, None, ColorStyle::default())?;
        let mut scratch = Ids::sized();
        let is_in_place = ids.in_place(points.clone()).is_some();
        let room = if is_in_place { IDS_IN_PLACE } else { size_of::<Ids>() };
        for block in blocks(points, room / format.size()) {
            let rows = ids.block(block.clone(), &mut scratch)?;
            if largest_unsigned(rows, format.size()) as usize >= cloud.rows() {
                // This finds the point, and names it.
                block.into_iter().try_for_each(|point| cloud.row_of(point).map(drop))?;
            }
            self.supply.fill_indexed(rows, format, sink)?;
        }
        Ok(())
    }
}

impl Supply<'_> {
    fn fill(&self, mut range: Range<usize>, sink: &mut Sink<'_>) -> Result<()> {
        match self {
            Self::Array(pipeline) => pipeline.fill(range, sink),
            Self::Cells(property, format) => {
                range.try_for_each(|index| write_cell(property.cell(index, false), *format, sink))
            }
            Self::Joined(joined, input, format) => joined.fill(range, input, *format, sink),
            Self::Constant(bytes, size) => {
                repeat(&bytes[..*size], range.len(), sink);
                Ok(())
            }
            Self::Indices(_) => blocks(range, 64).try_for_each(|block| {
                let indices: [u32; 64] = std::array::from_fn(|at| (block.start + at) as u32);
                self.fill_listed(&indices[..block.len()], sink)
            }),
        }
    }

    /// Like [`Self::fill_listed`], for indices as a file has them.
    fn fill_indexed(&self, indices: &[u8], stored: Format, sink: &mut Sink<'_>) -> Result<()> {
        if let Self::Array(pipeline) = self {
            return pipeline.fill_indexed(indices, stored.size(), sink);
        }
        let mut scratch = Scratch::<1024>::sized();
        indices.chunks(size_of_val(&scratch) / size_of::<u32>() * stored.size()).try_for_each(
            |indices| {
                let mut wide = scratch.sink();
                cast(Level::new(), indices, stored.component_type, U32, &mut wide)?;
                self.fill_listed(bytemuck::cast_slice(wide.written()), sink)
            },
        )
    }

    fn fill_listed(&self, indices: &[u32], sink: &mut Sink<'_>) -> Result<()> {
        match self {
            Self::Array(pipeline) => pipeline.fill_listed(indices, sink),
            Self::Joined(joined, input, format) => {
                joined.fill_listed(indices, input, *format, sink)
            }
            Self::Indices(to) => cast(Level::new(), bytemuck::cast_slice(indices), U32, *to, sink),
            _ => indices.iter().try_for_each(|&at| self.fill(at as usize..at as usize + 1, sink)),
        }
    }
}

/// Writes the numbers of one cell, and NaN for each that is null.
pub(super) fn write_cell(cell: Cell<'_>, format: Format, sink: &mut Sink<'_>) -> Result<()> {
    let (level, to) = (Level::new(), format.component_type);
    let mut numbers = [NULL; 4];
    match cell {
        Cell::Stored(array, index) if array.components() == format.components => {
            return cast(level, array.element(index), array.component_type(), to, sink);
        }
        // A class whose column is all null has no length of its own.
        Cell::Stored(..) | Cell::Absent | Cell::Named(..) | Cell::Value(..) => {}
        Cell::Text(text) => _ = cells::classify(&mut text.scanner(), &mut numbers),
    }
    let mut numbers = numbers[..format.components].iter();
    numbers.try_for_each(|&number| cells::write_number(level, number, to, sink))
}
