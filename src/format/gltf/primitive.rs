//! A POINTS primitive: its attributes in the terms of a cloud.

use super::accessor::{Accessors, check_indices};
use super::document::Kind;
use super::features::FeatureIds;
use super::properties::{Metadata, Property};
use super::vertices::{Stored, Vertices};
use crate::base::ComponentType::{F32, F64, I8, I16, U8, U16, U32};
use crate::base::{Buffer, ErrorKind, Format, List, Result, WarningCode, Warnings, ensure};
use crate::cloud::{Array, Place, Rows};
use crate::convert::{Decoding, Output, Pipeline, largest_unsigned};
use crate::format::fields::{self, member};
use crate::format::{Options, Semantic};
use crate::json::Json;

/// Passes over a primitive's JSON, down to its sets of feature ids.
const PRIMITIVE_PASSES: u64 = 16;
/// What the message of a fault costs, in bytes of JSON.
const WORK_PER_FAULT: u64 = 256;
const WHITE: [f32; 4] = [1.0; 4];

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
    pub options: &'l Options,
    pub warnings: &'l mut Warnings,
}

/// What a material does to the colour of points.
#[derive(Default)]
struct Material {
    base_color_factor: Option<[f32; 4]>,
    has_alpha: bool,
}

impl<'t> Loader<'_, 't> {
    pub fn primitive(&mut self, primitive: Json<'t>) -> Result<Primitive<'t>> {
        self.accessors.buffers.document.work.look_at(primitive, PRIMITIVE_PASSES)?;
        let limit = self.options.point_limit();
        let mut vertices = Vertices::new(primitive, limit, &mut self.accessors, self.warnings)?;
        let [indices, material, extensions] = primitive.pick(["indices", "material", "extensions"]);
        let position = self.vectors(&vertices, "POSITION").map_err(|it| it.within("POSITION"))?;
        // A Draco stream of points has no indices, so an accessor for them would be all zeros.
        let indices = fields::unsigned(indices, "indices")?.filter(|_| !vertices.has_draco());
        let points = match indices {
            Some(indices) => self.indices(indices, vertices.count)?,
            None => Rows::First(vertices.count),
        };

        let normal = self.optional(&vertices, "NORMAL", Self::vectors)?;
        let material = self.or_drop(WarningCode::AttributeDropped, &"the material", |loader| {
            loader.material(material)
        })?;
        let material = material.unwrap_or_default();
        let stored_color = self.optional(&vertices, "COLOR_0", Self::colors)?;
        let color_semantic = match stored_color {
            Some(_) => Semantic::Color0,
            None => Semantic::BaseColorFactor,
        };
        let color = self.tinted(stored_color, &material)?;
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

    fn indices(&mut self, index: u32, vertex_count: u32) -> Result<Rows> {
        let declared = self.accessors.declaration(index)?;
        check_indices(declared.format)?;
        super::check_point_count(declared.count.into(), self.options.point_limit())?;
        let array = self.accessors.array(index, declared)?;
        let buffers = &self.accessors.buffers;
        let mut list =
            List::<u32>::zeroed(declared.count.into(), &buffers.document.budget, "indices")?;
        let (all, bytes) = (0..list.len(), bytemuck::cast_slice_mut(&mut list));
        let size = bytes.len();
        let pipeline = Pipeline::numbers(array.raw(buffers.input), U32);
        pipeline.fill(all, &mut Output::new(bytes).packed(0, size))?;
        let largest = largest_unsigned(bytes, size_of::<u32>());
        ensure!(
            largest < vertex_count || list.is_empty(),
            Malformed,
            "the indices reach {largest}, and POSITION has {vertex_count} elements"
        );
        Rows::listed(list)
    }

    fn material(&self, index: Option<Json<'_>>) -> Result<Material> {
        let Some(index) = fields::unsigned(index, "its index")? else {
            return Ok(Material::default());
        };
        self.accessors.buffers.document.with(Kind::Material, index, |material| {
            let [pbr, alpha_mode] = material.pick(["pbrMetallicRoughness", "alphaMode"]);
            let factor = fields::numbers(member(pbr, "baseColorFactor"), "baseColorFactor")?;
            Ok(Material {
                base_color_factor: factor.map(|factor| factor.map(|channel| channel as f32)),
                has_alpha: alpha_mode.is_some_and(|mode| mode.is("BLEND") || mode.is("MASK")),
            })
        })
    }

    /// The product of the stored colours and the material's, if there is either.
    fn tinted(&self, stored: Option<Array>, material: &Material) -> Result<Option<Array>> {
        let mut factor = material.base_color_factor.unwrap_or(WHITE);
        let mut array = match (stored, material.base_color_factor) {
            (Some(stored), _) => stored,
            (None, Some(_)) => {
                let budget = &self.accessors.buffers.document.budget;
                let white = Place::of(Buffer::copy_of(&[255; 3], budget, "a colour")?)?;
                Array { stride: 0, ..Array::packed(white, Format::new(U8, 3)) }
            }
            (None, None) => return Ok(None),
        };
        if !material.has_alpha {
            // The stride steps over any stored alpha.
            (array.format.components, factor[3]) = (3, 1.0);
        }
        if factor != WHITE || array.format.component_type != U8 {
            array.decoding = Decoding::Tinted { factor };
        }
        Ok(Some(array))
    }
}
