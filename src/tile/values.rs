//! Reads an attribute or a property in the type, range and stride that the caller asks for.

use std::fmt;
use std::ops::Range;

use crate::base::ComponentType::{F16, F32, F64, I8, I16, U8, U16};
use crate::base::{Affine, Element, Format, Matrix, Result, ensure, fallible};
use crate::cloud::{Attribute, Cloud, Property, Reader};
use crate::convert::{ColorStyle, Output, Scratch, blocks};

/// What is read.
#[derive(Clone, Copy)]
pub(super) enum Subject<'t> {
    Attribute(&'t Cloud<'t>, Attribute),
    Property { property: Property<'t>, by_point: bool },
}

/// The values of an attribute or a property, ready to be read. Nothing is converted until then.
///
/// ```no_run
/// # let tile = pnts::Tile::open("cloud.pnts")?;
/// # let to_world = [0.0; 16];
/// let xyz: Vec<[f32; 3]> = tile.positions().to_vec()?;
///
/// let mut some = [[0.0f64; 3]; 100];
/// tile.positions().transform(&to_world).read(500, &mut some)?;
/// # Ok::<(), pnts::Error>(())
/// ```
#[derive(Clone, Copy)]
#[must_use]
pub struct Values<'t> {
    subject: Subject<'t>,
    pub(crate) transform: Option<Matrix>,
    pub(crate) style: ColorStyle,
}

impl<'t> Values<'t> {
    pub(super) fn new(subject: Subject<'t>) -> Self {
        Self { subject, transform: None, style: ColorStyle::default() }
    }

    /// The number of points or rows.
    pub fn len(&self) -> usize {
        match self.subject {
            Subject::Attribute(cloud, _) => cloud.len(),
            Subject::Property { property, by_point: true } => property.cloud.len(),
            Subject::Property { property, by_point: false } => property.cloud.rows(),
        }
    }

    /// Whether there are no points or rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// For positions: reads `matrix * (origin + position)`, worked out in doubles and narrowed
    /// last, so the identity gives absolute positions. For normals: applies the inverse transpose
    /// of the same matrix, and makes them unit length again.
    pub fn transform(self, matrix: &Matrix) -> Self {
        Self { transform: Some(*matrix), ..self }
    }

    /// For colours: applies the exact sRGB curve, and leaves alpha alone.
    pub fn linear(self) -> Self {
        Self { style: ColorStyle { linear: true, ..self.style }, ..self }
    }

    /// For colours: puts blue first, as Unreal does.
    pub fn bgra(self) -> Self {
        Self { style: ColorStyle { bgra: true, ..self.style }, ..self }
    }

    /// Fills `out` with the elements from `first` on. It allocates nothing, bar the first read of a
    /// property that a large hierarchy hands down.
    ///
    /// Float types round to nearest. A value that an integer type cannot hold exactly is an error.
    pub fn read<E: Element>(&self, first: usize, out: &mut [E]) -> Result<()> {
        let (format, count) = (Format::of::<E>(), out.len());
        self.write(first, count, format, format.size(), Output::new(bytemuck::cast_slice_mut(out)))
    }

    /// All the elements.
    pub fn to_vec<E: Element>(&self) -> Result<Vec<E>> {
        let mut elements = fallible::zeroed(self.len() as u64, "the values")?;
        self.read(0, &mut elements)?;
        Ok(elements)
    }

    pub(crate) fn write(
        &self,
        first: usize,
        count: usize,
        format: Format,
        stride: usize,
        mut out: Output<'_>,
    ) -> Result<()> {
        let range = check_range(first, count, self.len())?;
        let reader = self.reader(format)?;
        let size = format.size();
        out.check(count, stride, size)?;
        if stride == size && count > 0 {
            return reader.fill(range, &mut out.packed(0, count * size));
        }
        let mut scratch = Scratch::new();
        for block in blocks(range, Scratch::capacity(size)) {
            let start = (block.start - first) * stride;
            out.scatter(start, stride, size, reader.block(block, &mut scratch)?);
        }
        Ok(())
    }

    /// Checks the request, and works out how to serve it.
    pub(super) fn reader(&self, format: Format) -> Result<Reader<'t>> {
        let attribute = match self.subject {
            Subject::Attribute(_, attribute) => Some(attribute),
            Subject::Property { .. } => None,
        };
        check_request(attribute, format, self.style)?;
        ensure!(
            self.transform.is_none()
                || matches!(attribute, Some(Attribute::Position | Attribute::Normal)),
            InvalidArgument,
            "only positions and normals take a transform"
        );
        let transform = self.transform.as_ref().map(Affine::new).transpose()?;
        match self.subject {
            Subject::Attribute(cloud, attribute) => {
                cloud.reader(attribute, format, transform, self.style)
            }
            Subject::Property { property, by_point } => property.reader(by_point, format),
        }
    }
}

impl fmt::Debug for Values<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Values").field("len", &self.len()).finish_non_exhaustive()
    }
}

pub(super) fn check_range(first: usize, count: usize, len: usize) -> Result<Range<usize>> {
    ensure!(
        first <= len && count <= len - first,
        InvalidArgument,
        "the range of {count} elements from {first} on runs past the end: there are {len}"
    );
    Ok(first..first + count)
}

/// Refuses what the read of an attribute, or else of a property, does not offer on any tile.
pub(super) fn check_request(
    attribute: Option<Attribute>,
    format: Format,
    style: ColorStyle,
) -> Result<()> {
    let Format { component_type, components } = format;
    let vector = matches!(components, 3 | 4);
    let (offered, offer) = match attribute {
        Some(Attribute::Position) => {
            (vector && matches!(component_type, F32 | F64), "3 or 4 of F32 or F64")
        }
        Some(Attribute::Normal) => (
            vector && matches!(component_type, F32 | F16 | F64 | I8 | I16),
            "3 or 4 of F32, F16, F64, I8 or I16",
        ),
        Some(Attribute::Color) => (
            vector && matches!(component_type, U8 | U16 | F16 | F32),
            "4 or 3 of U8, U16, F16 or F32",
        ),
        Some(Attribute::BatchId | Attribute::PointSize | Attribute::SourceIndex) => {
            (components == 1, "1 component")
        }
        // A Draco attribute that no property names can have this many.
        None => (matches!(components, 1..=255), "as many components as they have"),
    };
    let what = attribute.map_or("properties", Attribute::plural);
    ensure!(offered, InvalidArgument, "{what} cannot be read as {format}, only as {offer}");
    ensure!(
        style == ColorStyle::default() || attribute == Some(Attribute::Color),
        InvalidArgument,
        "the flags for linear and BGRA apply to colours, not to {what}"
    );
    Ok(())
}
