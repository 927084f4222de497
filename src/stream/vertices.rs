//! Writes a tile's points in the host's layout and frame.

use glam::{DAffine3, DVec3, Vec3};

use super::spares::Spares;
use super::spread;
use crate::base::{Affine, ComponentType, Level, Matrix, Result, affine, ensure, vectorize};
use crate::cloud::Attribute;
use crate::convert::{Output, blocks, unaligned};
use crate::tile::{Bounds, Field, FieldContent, Frame, Tile, check_fields};

/// The host's vertex.
#[derive(Clone)]
pub(super) struct Layout {
    /// Each with the name of its property, which the field itself then lacks.
    fields: Vec<(Field<'static>, Box<str>)>,
    pub stride: usize,
}

impl Default for Layout {
    fn default() -> Self {
        let position = Field::attribute::<[f32; 3]>(Attribute::Position, 0);
        Self::new(&[position, Field::attribute::<[u8; 4]>(Attribute::Color, 12).or([255.0; 4])], 0)
    }
}

/// A tile's vertices, and what was learned in making them.
pub(super) struct Vertices {
    pub words: Vec<u64>,
    pub count: usize,
    pub bounds: Bounds,
    /// The point of the world that they are relative to, and the frame whose axes they have.
    pub pivot: DVec3,
    pub frame: Frame,
}

impl Layout {
    pub fn new(fields: &[Field<'_>], stride: usize) -> Self {
        let own = |&Field { content, offset, format, style, default }: &Field<'_>| {
            let (content, name) = match content {
                FieldContent::Attribute(attribute) => (FieldContent::Attribute(attribute), ""),
                FieldContent::Property(name) => (FieldContent::Property(""), name),
            };
            // A style may come and go, and the vertex has to do without its sizes.
            let default = default
                .or((content == FieldContent::Attribute(Attribute::PointSize)).then_some([1.0; 4]));
            (Field { content, offset, format, style, default }, name.into())
        };
        Self { fields: fields.iter().map(own).collect(), stride }
    }

    fn fields(&self) -> Vec<Field<'_>> {
        let mut fields = Vec::with_capacity(self.fields.len());
        for (field, name) in &self.fields {
            fields.push(match field.content {
                FieldContent::Attribute(_) => *field,
                FieldContent::Property(_) => {
                    Field { content: FieldContent::Property(name), ..*field }
                }
            });
        }
        fields
    }

    /// A copy whose stride is not 0.
    pub fn checked(&self) -> Result<Self> {
        // Otherwise a style's fraction would fail a tile for good.
        let is_size =
            |field: &Field<'_>| field.content == FieldContent::Attribute(Attribute::PointSize);
        ensure!(
            self.fields.iter().all(|(it, _)| !is_size(it) || it.format.component_type.is_float()),
            InvalidArgument,
            "a stream's point sizes must be of a float type"
        );
        Ok(Self { stride: check_fields(&self.fields(), self.stride)?, ..self.clone() })
    }

    /// Where a vertex has its position, if that is in floats.
    fn float_position(&self) -> Option<usize> {
        let is_position = |field: &&Field<'_>| {
            field.content == FieldContent::Attribute(Attribute::Position)
                && field.format.component_type == ComponentType::F32
        };
        self.fields.iter().map(|(field, _)| field).find(is_position).map(|field| field.offset)
    }

    /// The vertices of `shown`, if it has points, and the area in the world's unit that those of `tile`
    /// cover. `shown` is that tile or a styled one, and `to_world` its transform in its tileset.
    pub fn fill(
        &self,
        tile: &Tile<'_>,
        shown: &Tile<'_>,
        to_world: &Matrix,
        frame: Frame,
        spares: &Spares,
    ) -> Result<(Option<Vertices>, f64)> {
        let (count, stride) = (shown.point_count(), self.stride);
        let (pivot, whole) = (pivot(tile)?, frame.affine(Some(to_world))?);
        let relative =
            affine::to_matrix(&DAffine3 { translation: -(whole.matrix3 * pivot), ..whole });
        let mut words = spares.take(count as u64 * stride as u64)?;
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut words);
        let bounds = self.write(shown, &relative, bytes)?;

        let position = self.float_position().filter(|_| count == tile.point_count());
        let point = |index: usize| match position {
            Some(offset) => {
                Ok(bytemuck::pod_read_unaligned(&bytes[index * stride + offset..][..12]))
            }
            None => {
                let mut point = [[0f32; 3]];
                tile.positions().transform(&relative).read(index, &mut point).map(|()| point[0])
            }
        };
        let unit = frame.affine(None)?.matrix3.x_axis.length();
        let area = spread::area(tile.point_count(), point)? / (unit * unit);
        let pivot = Affine::new(to_world)?.0.transform_point3(pivot);
        Ok(((count > 0).then_some(Vertices { words, count, bounds, pivot, frame }), area))
    }

    /// Writes a tile's vertices, and gives the box around them.
    fn write(&self, tile: &Tile<'_>, transform: &Matrix, bytes: &mut [u8]) -> Result<Bounds> {
        let (stride, fields) = (self.stride, self.fields());
        // Each block is measured while it is still in the second-level cache.
        let (position, mut least, mut most) =
            (self.float_position(), Vec3::INFINITY, Vec3::NEG_INFINITY);
        for points in blocks(0..tile.point_count(), 12 << 10) {
            let block = &mut bytes[points.start * stride..points.end * stride];
            let out = Output::new(block);
            tile.write_vertices(points.start, points.len(), Some(transform), &fields, stride, out)?;
            if let Some(offset) = position {
                let (min, max) = extremes(block, offset, stride);
                (least, most) = (least.min(min), most.max(max));
            }
        }
        Ok(match least.is_finite() && most.is_finite() {
            true => Bounds { min: least.as_dvec3().into(), max: most.as_dvec3().into() },
            false => tile.bounds(Some(transform))?.unwrap_or(Bounds::POINT),
        })
    }
}

/// A place among a tile's points, with its origin added. A median, since any one may be a stray.
pub(super) fn pivot(tile: &Tile<'_>) -> Result<DVec3> {
    let (positions, last) = (tile.positions(), tile.point_count() - 1);
    let mut points = [[0f64; 3]; 3];
    for (point, index) in points.iter_mut().zip([0, last / 2, last]) {
        positions.read(index, std::slice::from_mut(point))?;
    }
    let median = [0, 1, 2].map(|axis| {
        let mut values = points.map(|point| point[axis]);
        values.sort_by(f64::total_cmp);
        [values[1], values[0], values[2]].into_iter().find(|it| it.is_finite()).unwrap_or(0.0)
    });
    Ok(DVec3::from(tile.origin()) + DVec3::from(median))
}

/// The least and the greatest of the positions in some vertices, leaving out NaN.
fn extremes(vertices: &[u8], offset: usize, stride: usize) -> (Vec3, Vec3) {
    /// Four vertices of the usual 16 bytes. What is no position is ignored in the end.
    const LANES: usize = 16;
    #[inline(always)]
    fn widen<const N: usize>(groups: impl Iterator<Item = [f32; N]>) -> [[f32; N]; 2] {
        let (mut min, mut max) = ([f32::INFINITY; N], [f32::NEG_INFINITY; N]);
        for group in groups {
            for lane in 0..N {
                min[lane] = if group[lane] < min[lane] { group[lane] } else { min[lane] };
                max[lane] = if group[lane] > max[lane] { group[lane] } else { max[lane] };
            }
        }
        [min, max]
    }
    let is_usual = stride == 16 && offset.is_multiple_of(4);
    let grouped = if is_usual { vertices.len() / (4 * LANES) * (4 * LANES) } else { 0 };
    let (groups, rest) = vertices.split_at(grouped);
    let position = |vertex: &[u8]| bytemuck::pod_read_unaligned(&vertex[offset..][..12]);
    let [mut min, mut max] = widen::<3>(rest.chunks_exact(stride).map(position)).map(Vec3::from);
    if is_usual {
        let [least, most] = vectorize!(Level::new(), |_| widen::<LANES>(unaligned(groups)));
        for lane in (offset / 4..LANES).step_by(4) {
            (min, max) = (
                min.min(Vec3::from_slice(&least[lane..])),
                max.max(Vec3::from_slice(&most[lane..])),
            );
        }
    }
    (min, max)
}
