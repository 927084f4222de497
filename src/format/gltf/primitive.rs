//! A POINTS primitive: its attributes in the terms of a cloud.

use super::accessor::{Accessors, check_indices};
use super::features::FeatureIds;
use super::material::Material;
use super::properties::{Metadata, Property};
use super::vertices::{Stored, Vertices, blank};
use crate::base::ComponentType::{F32, F64, I8, I16, U8, U16, U32};
use crate::base::{ErrorKind, List, Result, WarningCode, Warnings, ensure};
use crate::cloud::{Array, Rows};
use crate::convert::{Decoding, Output, Pipeline, largest_unsigned};
use crate::format::fields;
use crate::format::{Options, Semantic};
use crate::json::Json;

/// Passes over a primitive's JSON, down to its sets of feature ids.
const PRIMITIVE_PASSES: u64 = 20;
/// What the message of a fault costs, in bytes of JSON.
const WORK_PER_FAULT: u64 = 256;

pub(super) struct Primitive<'t> {
    pub vertex_count: u32,
    /// The vertices that are drawn.
    pub points: Rows,
    pub position: Array,
    pub normal: Option<Array>,
    pub color: Option<Array>,
    /// The first set, which gives the batch ids.
    pub feature_ids: Option<FeatureIds<'t>>,
    pub later_ids: List<FeatureIds<'t>>,
    /// Those with a value for each vertex.
    pub properties: List<Property<'t>>,
    /// As in [`Provenance`](crate::format::Provenance).
    pub semantics: [Option<(Semantic, bool)>; 4],
    pub has_draco: bool,
}

/// What it takes to read primitives.
pub(super) struct Loader<'l, 't> {
    pub accessors: Accessors<'t>,
    pub metadata: Metadata<'t>,
    /// As [`has_restart`](super::extensions::has_restart) says.
    pub has_restart: bool,
    pub options: &'l Options,
    pub warnings: &'l mut Warnings,
}

impl<'t> Loader<'_, 't> {
    pub fn primitive(&mut self, primitive: Json<'t>) -> Result<Primitive<'t>> {
        let (document, input) = (self.accessors.buffers.document, self.accessors.buffers.input);
        document.work.look_at(primitive, PRIMITIVE_PASSES)?;
        let limit = self.options.point_limit();
        let mut vertices = Vertices::new(primitive, limit, &mut self.accessors, self.warnings)?;
        let [indices, material, extensions] = primitive.pick(["indices", "material", "extensions"]);
        let position = self.vectors(&vertices, "POSITION").map_err(|it| it.within("POSITION"))?;
        // A Draco stream of points has no indices, so an accessor for them would be all zeros.
        let indices = fields::unsigned(indices, "indices")?.filter(|_| !vertices.has_draco());
        let points = match indices {
            Some(indices) => self.indices(indices, &vertices)?,
            None => Rows::First(vertices.count),
        };

        let normal = self.optional(&vertices, "NORMAL", Self::vectors)?;
        let material = self.or_drop(WarningCode::AttributeDropped, &"the material", |_| {
            Material::at(material, document)
        })?;
        let material = material.unwrap_or_default();
        let stored_color = self.optional(&vertices, "COLOR_0", Self::colors)?;
        let color_semantic = match stored_color {
            Some(_) => Semantic::Color0,
            None => Semantic::BaseColorFactor,
        };
        let color = material.apply(stored_color, vertices.count, input, &document.budget)?;
        let (feature_ids, later_ids) = self.feature_ids(extensions, &mut vertices)?;
        let properties = self.attribute_properties(extensions, &mut vertices)?;

        let named = |semantic: Semantic| (semantic, vertices.is_compressed(semantic.name()));
        let semantics = [
            Some(named(Semantic::Position)),
            color.as_ref().map(|_| named(color_semantic)),
            normal.as_ref().map(|_| named(Semantic::Normal)),
            feature_ids.as_ref().map(|_| named(Semantic::FeatureIds)),
        ];
        let (vertex_count, has_draco) = (vertices.count, vertices.has_draco());
        Ok(Primitive {
            vertex_count,
            points,
            position,
            normal,
            color,
            feature_ids,
            later_ids,
            properties,
            semantics,
            has_draco,
        })
    }

    /// Reads a part that the points can do without. A fault in it is a warning.
    pub fn or_drop<T>(
        &mut self,
        code: WarningCode,
        what: &dyn std::fmt::Display,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let document = self.accessors.buffers.document;
        let refunded = document.budget.refunded();
        match read(self) {
            Err(fault) if fault.is_fault_of_file() || fault.kind() == ErrorKind::Io => {
                // Memory that was filled in vain counts as work.
                document.work.spend(document.budget.refunded() - refunded)?;
                document.work.scan(WORK_PER_FAULT)?;
                self.warnings.push(code, format_args!("{what}: {fault}; dropped"));
                Ok(None)
            }
            read => read.map(Some).map_err(|failure| failure.within(what)),
        }
    }

    fn optional(
        &mut self,
        vertices: &Vertices<'t>,
        name: &str,
        read: fn(&mut Self, &Vertices<'t>, &str) -> Result<Array>,
    ) -> Result<Option<Array>> {
        match vertices.has(name) {
            true => {
                self.or_drop(WarningCode::AttributeDropped, &name, |it| read(it, vertices, name))
            }
            false => Ok(None),
        }
    }

    /// Positions or normals.
    fn vectors(&mut self, vertices: &Vertices<'t>, name: &str) -> Result<Array> {
        let Stored { array, normalized } = vertices.get(name.as_bytes(), &mut self.accessors)?;
        let format = array.format;
        ensure!(
            format.components == 3
                && matches!(format.component_type, F32 | F64 | I8 | U8 | I16 | U16),
            Malformed,
            "it is {format}, and must be three floats, bytes or shorts"
        );
        Ok(if normalized { Array { decoding: Decoding::Normalized, ..array } } else { array })
    }

    /// Integers count as normalised, since py3dtiles does not say so.
    fn colors(&mut self, vertices: &Vertices<'t>, name: &str) -> Result<Array> {
        let Stored { array, .. } = vertices.get(name.as_bytes(), &mut self.accessors)?;
        let format = array.format;
        ensure!(
            matches!((format.components, format.component_type), (3 | 4, F32 | U8 | U16)),
            Malformed,
            "it is {format}, and must be three or four floats, unsigned bytes or unsigned shorts"
        );
        Ok(array)
    }

    fn indices(&mut self, index: u32, vertices: &Vertices<'t>) -> Result<Rows> {
        let (declared, vertex_count) = (self.accessors.declaration(index)?, vertices.count);
        check_indices(declared.format)?;
        super::check_point_count(declared.count.into(), self.options.point_limit())?;
        if declared.is_blank() {
            blank("the accessor of the indices", vertices.unknown_extension, self.warnings)?;
        }
        let array = self.accessors.array(index, declared)?;
        let buffers = &self.accessors.buffers;
        let mut list =
            List::<u32>::zeroed(declared.count.into(), &buffers.document.budget, "indices")?;
        let (all, bytes) = (0..list.len(), bytemuck::cast_slice_mut(&mut list));
        let size = bytes.len();
        let pipeline = Pipeline::numbers(array.raw(buffers.input), U32);
        pipeline.fill(all, &mut Output::new(bytes).packed(0, size))?;
        if self.has_restart {
            let restart = u32::MAX >> (u32::BITS - 8 * declared.format.size() as u32);
            list.retain(|&index| index != restart);
        }
        let largest = largest_unsigned(bytemuck::cast_slice(&list), size_of::<u32>());
        ensure!(
            largest < vertex_count || list.is_empty(),
            Malformed,
            "the indices reach {largest}, and POSITION has {vertex_count} elements"
        );
        Rows::listed(list)
    }
}
