//! The kd-tree method. All components of a group's attributes are the coordinates of one point.
//! Space is halved again and again, and the stream says how many points fall on each side, until
//! a cell has two points or fewer. The bits that those still lack are their *tails*.
//!
//! This file reads the framing. [`walk`] decodes the tree.

mod batch;
mod counter;
mod direct;
mod marks;
mod outcome;
mod path;
mod rabs;
mod splits;
mod tails;
mod walk;

use self::batch::{Finish, Target};
use self::direct::Direct;
use self::splits::Splits;
use super::column::Column;
use super::header::{Descriptor, Version};
use super::reader::{Reader, unzigzag};
use super::{Attribute, Group, Transform};
use crate::base::ComponentType::F32;
use crate::base::{Budget, List, Result, ensure, error};

/// The tables grow with the square of the dimensions. Real tiles have fewer than 20.
pub(super) const MAX_DIMENSIONS: usize = 256;
/// Coordinates are handled in blocks of one vector.
const LANES: usize = 8;
const SCRATCH: &str = "decoding a kd-tree";

/// A number for each axis.
type Row<const BLOCKS: usize> = [[u32; LANES]; BLOCKS];

/// A tree's parameters and its four streams.
struct Tree<'a> {
    dimensions: usize,
    /// The bits of each coordinate.
    bits: u32,
    /// Whether axes are chosen (compression level 6), or simply take turns.
    adaptive: bool,
    splits: Splits<'a>,
    tails: Direct<'a>,
    axes: Direct<'a>,
    sides: Direct<'a>,
}

pub(super) fn decode(
    group: Group<'_>,
    version: Version,
    reader: &mut Reader<'_>,
    attributes: &mut List<Attribute>,
    budget: &Budget,
) -> Result<()> {
    let (level, finish) = match version {
        Version::V2_2 => read_preamble_2_2(group, reader)?,
        Version::V2_3 => (reader.u8("the kd-tree's level")?.into(), Finish::Nothing),
    };
    let mut tree = Tree::read(group, level, reader)?;

    // The parameters follow the tree, but each of its streams has a size, so they can come first.
    let mut transforms = List::with_capacity(group.descriptors.len() as u64, budget, SCRATCH)?;
    let mut minima = List::zeroed(tree.dimensions as u64, budget, SCRATCH)?;
    match version {
        Version::V2_2 => transforms.extend(group.descriptors.iter().map(|_| None))?,
        Version::V2_3 => read_parameters(group, reader, &mut transforms, &mut minima, budget)?,
    }

    let mut targets = List::with_capacity(group.descriptors.len() as u64, budget, SCRATCH)?;
    let mut first_axis = 0;
    for (descriptor, transform) in group.descriptors.iter().zip(transforms.iter()) {
        let axes = first_axis..first_axis + usize::from(descriptor.components);
        first_axis = axes.end;
        let stored_type = transform.as_ref().map_or(descriptor.data_type, Transform::stored_type);
        let column =
            Column::new(stored_type, axes.len(), transform.is_some(), group.points, budget)
                .map_err(|error| descriptor.blame(error))?;
        let signed = version == Version::V2_3 && descriptor.data_type.is_signed_integer();
        let finish = if signed { Finish::AddMinima(&minima[axes.clone()]) } else { finish };
        targets.push(Target { descriptor, axes, finish, column })?;
    }

    let walk = match tree.dimensions.div_ceil(LANES) {
        1 => walk::decode::<1>,
        2 => walk::decode::<2>,
        3 | 4 => walk::decode::<4>,
        _ => walk::decode::<{ MAX_DIMENSIONS / LANES }>,
    };
    walk(group, &mut tree, &mut targets, budget)?;

    for (Target { descriptor, column, .. }, transform) in
        targets.drain(..).zip(transforms.iter_mut())
    {
        attributes.push(descriptor.attribute(
            column.stored_type,
            transform.take(),
            column.values,
        ))?;
    }
    Ok(())
}

/// Reads the quantization of each float attribute, then the minimum of each signed component.
fn read_parameters(
    group: Group<'_>,
    reader: &mut Reader<'_>,
    transforms: &mut List<Option<Transform>>,
    mut minima: &mut [u32],
    budget: &Budget,
) -> Result<()> {
    for descriptor in group.descriptors {
        let transform = (descriptor.data_type == F32)
            .then(|| Transform::read_quantization(reader, descriptor.components, budget));
        transforms.push(transform.transpose().map_err(|error| descriptor.blame(error))?)?;
    }
    for descriptor in group.descriptors {
        let own;
        (own, minima) = minima.split_at_mut(descriptor.components.into());
        if descriptor.data_type.is_signed_integer() {
            for minimum in own {
                let code = reader.varint("the minimum").map_err(|error| descriptor.blame(error))?;
                *minimum = unzigzag(code);
            }
        }
    }
    Ok(())
}

/// Reads what bitstream 2.2 puts before the tree: its level, and what its coordinates mean.
fn read_preamble_2_2(group: Group<'_>, reader: &mut Reader<'_>) -> Result<(u32, Finish<'static>)> {
    let [form, level] = reader.array("the kd-tree's form")?;
    ensure!(form <= 1, Malformed, "the kd-tree's form is {form}, not 0 (float) or 1 (integer)");
    read_count(group, reader)?;
    if form == 1 {
        return Ok((level.into(), Finish::Nothing));
    }

    ensure!(
        matches!(group.descriptors, [Descriptor { data_type: F32, components: 3, .. }]),
        Malformed,
        "a kd-tree of the float form must hold one attribute, of three floats"
    );
    let revision = reader.u32("the kd-tree's revision")?;
    ensure!(
        matches!(revision, 2 | 3),
        Malformed,
        "the kd-tree's revision is {revision}, not 2 or 3"
    );
    if revision == 3 {
        let kind = reader.u8("the kind of tree")?;
        ensure!(kind == 1, Malformed, "the kind of tree is {kind}, not 1 (kd-tree)");
    }
    let bits = reader.u32("the quantization's bit count")?;
    ensure!(
        (1..=31).contains(&bits),
        Malformed,
        "the kd-tree is quantized to {bits} bits, not 1 to 31"
    );
    let zero = (1 << bits) - 1;
    let step = reader.f32("the quantization's range")? / zero as f32;
    read_count(group, reader)?;
    Ok((reader.u32("the kd-tree's level")?, Finish::Dequantize { zero, step }))
}

fn read_count(group: Group<'_>, reader: &mut Reader<'_>) -> Result<()> {
    let (count, points) = (reader.u32("the kd-tree's point count")?, group.points);
    ensure!(count as usize == points, Malformed, "the kd-tree holds {count} points, not {points}");
    Ok(())
}

impl<'a> Tree<'a> {
    fn read(group: Group<'_>, level: u32, reader: &mut Reader<'a>) -> Result<Self> {
        let mut dimensions = 0;
        for descriptor in group.descriptors {
            if !descriptor.is_small_integer() && descriptor.data_type != F32 {
                let error = error!(Malformed, "a kd-tree cannot hold its data type");
                return Err(descriptor.blame(error));
            }
            dimensions += usize::from(descriptor.components);
        }
        ensure!(
            dimensions <= MAX_DIMENSIONS,
            Limit,
            "the kd-tree has {dimensions} dimensions, and the limit is {MAX_DIMENSIONS}"
        );
        ensure!(level <= 6, Malformed, "the kd-tree's level is {level}, not 0 to 6");
        let bits = reader.u32("the kd-tree's bit count")?;
        ensure!(bits <= 32, Malformed, "the kd-tree has {bits} bits to a coordinate, not 0 to 32");
        read_count(group, reader)?;
        Ok(Self {
            dimensions,
            bits,
            adaptive: level == 6,
            splits: Splits::read(reader, level)?,
            tails: Direct::read(reader, "the kd-tree's stream of tails")?,
            axes: Direct::read(reader, "the kd-tree's stream of axes")?,
            sides: Direct::read(reader, "the kd-tree's stream of sides")?,
        })
    }
}
