//! Describes and checks the layout of an interleaved vertex buffer.

use std::ops::Range;

use super::Tile;
use super::interleave::{Part, interleave};
use super::values::{check_range, check_request};
use crate::base::{Affine, ComponentType, Element, Format, Level, Matrix, Result, ensure, error};
use crate::cloud::{Attribute, Reader};
use crate::convert::{ColorStyle, Output, cast};

/// As many vertex attributes as every GPU has.
pub(crate) const MAX_FIELDS: usize = 16;

/// What a field is filled with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum FieldContent<'a> {
    Attribute(Attribute),
    Property(&'a str),
}

/// One field of a vertex, for [`Tile::read_vertices`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Field<'a> {
    pub(crate) content: FieldContent<'a>,
    pub(crate) offset: usize,
    pub(crate) format: Format,
    pub(crate) style: ColorStyle,
    pub(crate) default: Option<[f64; 4]>,
}

impl<'a> Field<'a> {
    /// An attribute as an `E`, `offset` bytes into the vertex.
    pub fn attribute<E: Element>(attribute: Attribute, offset: usize) -> Self {
        Self::new(FieldContent::Attribute(attribute), offset, Format::of::<E>())
    }

    /// The point's value of a property as an `E`, `offset` bytes into the vertex.
    pub fn property<E: Element>(name: &'a str, offset: usize) -> Self {
        Self::new(FieldContent::Property(name), offset, Format::of::<E>())
    }

    pub(crate) const fn new(content: FieldContent<'a>, offset: usize, format: Format) -> Self {
        Self {
            content,
            offset,
            format,
            style: ColorStyle { linear: false, bgra: false },
            default: None,
        }
    }

    /// As [`Values::linear`](crate::Values::linear).
    pub fn linear(self) -> Self {
        Self { style: ColorStyle { linear: true, ..self.style }, ..self }
    }

    /// As [`Values::bgra`](crate::Values::bgra).
    pub fn bgra(self) -> Self {
        Self { style: ColorStyle { bgra: true, ..self.style }, ..self }
    }

    /// What to write where the tile lacks the attribute or property, so that one layout serves
    /// every tile. The numbers are written as they are: white is 255 in `u8`, and 1 in `f32`.
    pub fn or(self, default: [f64; 4]) -> Self {
        Self { default: Some(default), ..self }
    }

    /// The bytes of the vertex that the field takes.
    fn place(&self) -> Range<usize> {
        self.offset..self.offset.saturating_add(self.format.size())
    }

    fn attribute_read(&self) -> Option<Attribute> {
        match self.content {
            FieldContent::Attribute(attribute) => Some(attribute),
            FieldContent::Property(_) => None,
        }
    }

    /// Checks the field in the same way whatever a tile holds, and gives the read of its default.
    fn check<'t>(&self) -> Result<Option<Reader<'t>>> {
        check_request(self.attribute_read(), self.format, self.style)?;
        ensure!(self.format.components <= 4, InvalidArgument, "a field has at most 4 components");
        self.default.map(|default| self.default_reader(default)).transpose()
    }

    /// Plans the field's read.
    fn reader<'t>(&self, tile: &'t Tile<'_>, transform: Option<&Matrix>) -> Result<Reader<'t>> {
        let (attribute, default) = (self.attribute_read(), self.check()?);
        // Asking first allocates nothing, unlike the error of a failed look-up.
        let mut values = match (self.content, default) {
            (FieldContent::Attribute(attribute), Some(default)) if !tile.cloud.has(attribute) => {
                return Ok(default);
            }
            (FieldContent::Property(name), Some(default)) if tile.property(name).is_none() => {
                return Ok(default);
            }
            (FieldContent::Attribute(attribute), _) => tile.require(attribute)?,
            (FieldContent::Property(name), _) => tile.require_property(name)?.by_point(),
        };
        values.style = self.style;
        if let Some(Attribute::Position | Attribute::Normal) = attribute {
            values.transform = transform.copied();
        }
        values.reader(self.format)
    }

    fn default_reader<'t>(&self, default: [f64; 4]) -> Result<Reader<'t>> {
        let mut bytes = [0; 32];
        let numbers = bytemuck::cast_slice(&default[..self.format.components]);
        let mut out = Output::new(&mut bytes);
        cast(
            Level::new(),
            numbers,
            ComponentType::F64,
            self.format.component_type,
            &mut out.packed(0, 32),
        )
        .map_err(|cause| error!(InvalidArgument, "its default is refused: {cause}"))?;
        Ok(Reader::constant(&bytes[..self.format.size()]))
    }
}

impl Tile<'_> {
    /// Writes a vertex of up to 16 `fields` for each of `points`, `stride` bytes apart, in one
    /// pass over `out`. Bytes that belong to no field are left alone. `transform` applies to
    /// positions and normals, as in [`Values::transform`](crate::Values::transform).
    ///
    /// ```no_run
    /// use pnts::{Attribute, Field};
    /// # let tile = pnts::Tile::open("cloud.pnts")?;
    /// let fields = [
    ///     Field::attribute::<[f32; 3]>(Attribute::Position, 0),
    ///     Field::attribute::<[u8; 4]>(Attribute::Color, 12).or([255.0; 4]),
    /// ];
    /// let mut vertices = vec![0; tile.point_count() * 16];
    /// tile.read_vertices(0..tile.point_count(), None, &fields, 16, &mut vertices)?;
    /// # Ok::<(), pnts::Error>(())
    /// ```
    pub fn read_vertices(
        &self,
        points: Range<usize>,
        transform: Option<&Matrix>,
        fields: &[Field<'_>],
        stride: usize,
        out: &mut [u8],
    ) -> Result<()> {
        ensure!(
            points.start <= points.end,
            InvalidArgument,
            "the range {points:?} ends before it starts"
        );
        self.write_vertices(points.start, points.len(), transform, fields, stride, Output::new(out))
    }

    /// A `stride` of 0 ends the vertex with its last field.
    pub(crate) fn write_vertices(
        &self,
        first: usize,
        count: usize,
        transform: Option<&Matrix>,
        fields: &[Field<'_>],
        stride: usize,
        out: Output<'_>,
    ) -> Result<()> {
        let points = check_range(first, count, self.point_count())?;
        transform.map(Affine::new).transpose()?;
        check_count(fields)?;
        let mut parts = [Part { offset: 0, size: 0, reader: Reader::constant(&[]) }; MAX_FIELDS];
        for (index, field) in fields.iter().enumerate() {
            let reader = field
                .reader(self, transform)
                .map_err(|cause| cause.within(format_args!("field {index}")))?;
            parts[index] = Part { offset: field.offset, size: field.format.size(), reader };
        }
        let extent = check_layout(fields)?;
        let stride = if stride == 0 { extent } else { stride };
        out.check(count, stride, extent)?;
        interleave(&parts[..fields.len()], points, stride, out)
    }
}

/// Checks a vertex before there is a tile, and gives its stride.
pub(crate) fn check_fields(fields: &[Field<'_>], stride: usize) -> Result<usize> {
    check_count(fields)?;
    for (index, field) in fields.iter().enumerate() {
        field.check().map_err(|cause| cause.within(format_args!("field {index}")))?;
    }
    let extent = check_layout(fields)?;
    let stride = if stride == 0 { extent } else { stride };
    Output::new(&mut []).check(0, stride, extent)?;
    ensure!(stride <= 1 << 16, InvalidArgument, "a vertex of {stride} bytes is larger than 64 KiB");
    Ok(stride)
}

fn check_count(fields: &[Field<'_>]) -> Result<()> {
    let count = fields.len();
    ensure!(
        (1..=MAX_FIELDS).contains(&count),
        InvalidArgument,
        "a vertex has 1 to {MAX_FIELDS} fields, not {count}"
    );
    Ok(())
}

/// Refuses fields that overlap, and returns where the last one ends.
fn check_layout(fields: &[Field<'_>]) -> Result<usize> {
    for (index, field) in fields.iter().enumerate() {
        let place = field.place();
        let overlaps =
            |other: &Field<'_>| other.place().start < place.end && place.start < other.place().end;
        if let Some(earlier) = fields[..index].iter().position(overlaps) {
            return Err(error!(
                InvalidArgument,
                "fields {earlier} and {index} overlap in the vertex"
            ));
        }
    }
    Ok(fields.iter().map(|field| field.place().end).max().unwrap_or(0))
}
