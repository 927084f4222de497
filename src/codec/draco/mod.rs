//! Decodes a Draco point-cloud bitstream into arrays, and encodes one. It knows nothing of tiles.

mod column;
mod encode;
mod header;
mod kd_tree;
mod reader;
mod sequential;
#[cfg(test)]
mod tests;

pub(crate) use self::encode::{Coded, Input, Kind, encode};
pub(crate) use self::header::MAX_ATTRIBUTES;
use self::header::{Header, Method};
use self::reader::Reader;
use crate::base::{Budget, Buffer, ComponentType, Level, List, Result, ensure};

const ATTRIBUTES: &str = "the Draco attributes";

/// A decoded stream.
#[derive(Debug)]
pub(crate) struct PointCloud {
    /// In the stream's order.
    pub attributes: List<Attribute>,
    /// Whether the method is the kd-tree, which does not keep the order of the points.
    pub reorders_points: bool,
}

/// One value for each point. Floats that the stream quantized stay integers here: they take less
/// room, a GPU can use them as they are, and [`Transform`] turns them into floats as they are read.
#[derive(Debug)]
pub(crate) struct Attribute {
    pub unique_id: u32,
    /// 0 position, 1 normal, 2 colour, 3 texture coordinate, 4 generic.
    pub kind: u8,
    /// The components of a decoded value.
    pub components: u8,
    /// The type of the numbers in `values`. A bool is `U8`. With a transform it is `U16` for up to
    /// 16 bits, unless an integer strays beyond them or the stream's bounds say that one does, and
    /// otherwise `U32`.
    pub stored_type: ComponentType,
    pub transform: Option<Transform>,
    /// The stored numbers, little-endian, point after point, aligned to their size.
    pub values: Buffer,
}

/// How stored integers become `f32`.
#[derive(Debug)]
pub(crate) enum Transform {
    /// A component is `integer as i32 as f32 * step + origin[component]`.
    Quantization { origin: List<f32>, step: f32, bits: u8 },
    /// Two integers give the three components of a unit vector.
    Octahedron { bits: u8 },
}

impl Transform {
    fn read_quantization(reader: &mut Reader<'_>, components: u8, budget: &Budget) -> Result<Self> {
        let mut origin =
            List::with_capacity(components.into(), budget, "a Draco attribute's origin")?;
        for _ in 0..components {
            origin.push(reader.f32("the quantization's origin")?)?;
        }
        let range = reader.f32("the quantization's range")?;
        let bits = reader.u8("the quantization's bit count")?;
        ensure!((1..=30).contains(&bits), Malformed, "quantized to {bits} bits, not 1 to 30");
        Ok(Self::Quantization { origin, step: range / ((1 << bits) - 1) as f32, bits })
    }

    fn read_octahedron(reader: &mut Reader<'_>) -> Result<Self> {
        let bits = reader.u8("the normals' bit count")?;
        ensure!((2..=30).contains(&bits), Malformed, "normals of {bits} bits, not 2 to 30");
        Ok(Self::Octahedron { bits })
    }

    /// The type that holds the integers, unless they stray from their range.
    fn stored_type(&self) -> ComponentType {
        let (Self::Quantization { bits, .. } | Self::Octahedron { bits }) = *self;
        if bits <= 16 { ComponentType::U16 } else { ComponentType::U32 }
    }
}

/// Decodes a stream that must hold `point_count` points.
pub(crate) fn decode(stream: &[u8], point_count: u32, budget: &Budget) -> Result<PointCloud> {
    decode_at(Level::new(), stream, point_count, budget)
}

fn decode_at(cpu: Level, stream: &[u8], point_count: u32, budget: &Budget) -> Result<PointCloud> {
    decode_groups(cpu, Reader::new(stream), point_count, budget)
        .map_err(|error| error.within("Draco stream"))
}

fn decode_groups(
    cpu: Level,
    mut reader: Reader<'_>,
    point_count: u32,
    budget: &Budget,
) -> Result<PointCloud> {
    // The kd-tree keeps places in the stream in lanes of 32 bits.
    let size = reader.rest().len();
    ensure!(
        u32::try_from(size).is_ok(),
        Limit,
        "it has {size} bytes, past the fixed limit of 4 GiB"
    );
    let header = Header::read(&mut reader, point_count, budget)?;
    let mut attributes = List::with_capacity(header.descriptors.len() as u64, budget, ATTRIBUTES)?;
    for descriptors in header.groups() {
        let group = Group { cpu, descriptors, points: point_count as usize };
        match header.method {
            // An empty cloud may end with its headers.
            _ if point_count == 0 => {
                for descriptor in descriptors {
                    attributes.push(descriptor.verbatim(&[], budget)?)?;
                }
            }
            Method::Sequential => sequential::decode(group, &mut reader, &mut attributes, budget)?,
            Method::KdTree(version) => {
                kd_tree::decode(group, version, &mut reader, &mut attributes, budget)?;
            }
        }
    }
    Ok(PointCloud { attributes, reorders_points: header.method != Method::Sequential })
}

/// Attributes that are coded together.
#[derive(Clone, Copy)]
struct Group<'a> {
    cpu: Level,
    descriptors: &'a [header::Descriptor],
    points: usize,
}
