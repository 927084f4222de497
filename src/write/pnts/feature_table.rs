//! The Feature Table: a semantic for each attribute.

use glam::DVec3;

use super::batch_table::BatchIds;
use super::body::Body;
use super::compression::{Array, Stream};
use crate::base::{Format, Result, Warnings, ensure, fallible, warning};
use crate::cloud::Attribute;
use crate::codec::draco::Kind;
use crate::convert::{Decoding, unaligned};
use crate::format::Semantic;
use crate::format::pnts::{DRACO_EXTENSION, component_type_name};
use crate::tile::Tile;
use crate::write::Form;
use crate::write::draft::Draft;
use crate::write::elements::Elements;
use crate::write::grid::Grid;
use crate::write::positions::Positions;

pub(super) struct FeatureTable<'t> {
    points_length: usize,
    rtc_center: DVec3,
    /// Relative to `rtc_center`.
    quantized_volume: Option<Grid>,
    constant_rgba: Option<[u8; 4]>,
    batch_length: Option<usize>,
    arrays: Vec<(Semantic, Array<'t>)>,
}

impl<'t> FeatureTable<'t> {
    pub fn of(
        tile: &'t Tile<'t>,
        draco: bool,
        precision: Option<f64>,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let mut table = Self {
            points_length: tile.point_count(),
            rtc_center: tile.origin().into(),
            quantized_volume: None,
            constant_rgba: None,
            batch_length: None,
            arrays: Vec::new(),
        };
        table.add_positions(tile, draco, precision, warnings)?;
        table.add_colors(tile, draco, warnings)?;
        table.add_normals(tile, draco)?;
        Ok(table)
    }

    fn add(&mut self, semantic: Semantic, array: Array<'t>) -> Result<()> {
        fallible::push(&mut self.arrays, (semantic, array), "the Feature Table")
    }

    fn add_positions(
        &mut self,
        tile: &'t Tile<'t>,
        draco: bool,
        precision: Option<f64>,
        warnings: &mut Warnings,
    ) -> Result<()> {
        if draco && let Some(quantized) = Array::positions(tile, precision)? {
            return self.add(Semantic::Position, quantized);
        }
        let (integers, grid) = match Positions::of(tile, Form::Pnts, precision, warnings)? {
            Positions::Floats(floats) => {
                return self.add(Semantic::Position, Array::exact(floats, draco));
            }
            Positions::OnGrid(integers, grid) => (integers, grid),
        };
        // A style's `POSITION` includes the volume's offset and not `RTC_CENTER`, so they stay apart.
        let origin = self.rtc_center;
        let stated = DVec3::from(tile.rtc_center().unwrap_or_default());
        if !tile.is_gltf() && stated + (origin - stated) == origin {
            self.rtc_center = stated;
        }
        self.quantized_volume =
            Some(Grid { offset: origin - self.rtc_center + grid.offset, ..grid });
        // Draco has one step for all axes, and a volume has three.
        self.add(Semantic::PositionQuantized, Array::exact(integers, false))
    }

    fn add_colors(
        &mut self,
        tile: &'t Tile<'t>,
        draco: bool,
        warnings: &mut Warnings,
    ) -> Result<()> {
        let color = Attribute::Color;
        let (Some(stored), Some(colors)) = (tile.cloud.array(color), tile.colors()) else {
            return Ok(());
        };
        if matches!(stored.decoding, Decoding::Tinted { .. }) || tile.is_gltf() {
            warn_of_finer_colors(tile, warnings)?;
        }
        if stored.stride == 0 && tile.point_count() > 0 {
            let mut first = [[0; 4]];
            colors.read(0, &mut first)?;
            self.constant_rgba = Some(first[0]);
            return Ok(());
        }
        if matches!(stored.decoding, Decoding::Rgb565) && !draco {
            return self.add(Semantic::Rgb565, Array::exact(Elements::stored(tile, color)?, false));
        }
        // Renderers blend every tile that has RGBA, so a style's opaque colours are RGB.
        let chose_alpha =
            tile.semantic(color) == Some(Semantic::Rgba) && !tile.cloud.is_painted(color);
        let (semantic, format) = match chose_alpha || tile.is_translucent() {
            true => (Semantic::Rgba, Format::of::<[u8; 4]>()),
            false => (Semantic::Rgb, Format::of::<[u8; 3]>()),
        };
        self.add(semantic, Array::exact(Elements::attribute(tile, color, format)?, draco))
    }

    fn add_normals(&mut self, tile: &'t Tile<'t>, draco: bool) -> Result<()> {
        let normal = Attribute::Normal;
        let Some(stored) = tile.cloud.array(normal) else { return Ok(()) };
        if matches!(stored.decoding, Decoding::Oct16p) {
            let pairs = Elements::stored(tile, normal)?;
            return self.add(Semantic::NormalOct16p, Array::exact(pairs, false));
        }
        if draco && let Some(kept) = Array::kept(tile, normal)? {
            return self.add(Semantic::Normal, kept);
        }
        let floats = Elements::attribute(tile, normal, Format::of::<[f32; 3]>())?;
        self.add(Semantic::Normal, Array::exact(floats, draco))
    }

    pub fn add_batch_ids(
        &mut self,
        BatchIds { ids, rows }: BatchIds<'t>,
        draco: bool,
    ) -> Result<()> {
        self.batch_length = Some(rows);
        self.add(Semantic::BatchId, Array::exact(ids, draco))
    }

    /// Places the arrays, and gives the JSON as far as it is known before the stream is made.
    pub fn lay_out(&'t self, body: &mut Body<'t>, stream: &mut Stream<'t>) -> Result<Draft> {
        let mut json = Draft::default();
        json.extend(b"{")?;
        json.member("POINTS_LENGTH", &self.points_length)?;
        if self.rtc_center != DVec3::ZERO {
            global(&mut json, "RTC_CENTER", self.rtc_center)?;
        }
        if let Some(Grid { offset, scale }) = self.quantized_volume {
            global(&mut json, "QUANTIZED_VOLUME_OFFSET", offset)?;
            global(&mut json, "QUANTIZED_VOLUME_SCALE", scale)?;
        }
        if let Some(color) = &self.constant_rgba {
            json.member(Semantic::ConstantRgba.name(), color)?;
        }
        if let Some(rows) = &self.batch_length {
            json.member("BATCH_LENGTH", rows)?;
        }
        for (semantic, array) in &self.arrays {
            let kind = match semantic {
                Semantic::Position => Kind::Position,
                Semantic::Normal => Kind::Normal,
                Semantic::Rgb | Semantic::Rgba => Kind::Color,
                _ => Kind::Generic,
            };
            let (offset, _) = array.place(kind, body, stream)?;
            json.object(semantic.name(), |json| {
                json.member("byteOffset", &offset)?;
                match semantic {
                    Semantic::BatchId => json.member(
                        "componentType",
                        &component_type_name(array.format().component_type),
                    ),
                    _ => Ok(()),
                }
            })?;
        }
        Ok(json)
    }

    /// Places the stream, whose first attributes are this table's, and ends the JSON.
    pub fn finish(
        &self,
        json: &mut Draft,
        body: &mut Body<'t>,
        stream: &'t Elements<'t>,
    ) -> Result<()> {
        if stream.count > 0 {
            let offset = body.place(stream)?;
            let compressed = self.arrays.iter().filter(|(_, array)| array.coding.is_some());
            json.object("extensions", |json| {
                json.object(DRACO_EXTENSION, |json| {
                    json.object("properties", |json| {
                        (0..)
                            .zip(compressed)
                            .try_for_each(|(id, (it, _))| json.member(it.name(), &id))
                    })?;
                    json.member("byteOffset", &offset)?;
                    json.member("byteLength", &stream.count)
                })
            })?;
        }
        json.extend(b"}")
    }
}

/// Adds a global `float32[3]`, with every digit of its doubles.
fn global(json: &mut Draft, name: &str, vector: DVec3) -> Result<()> {
    let numbers = vector.to_array();
    ensure!(
        vector.as_vec3().is_finite(),
        Conversion,
        "{name} would be {numbers:?}, which is beyond the range of the floats that a .pnts holds"
    );
    json.member(name, &numbers)
}

fn warn_of_finer_colors(tile: &Tile<'_>, warnings: &mut Warnings) -> Result<()> {
    // An 8-bit colour that went through 16 linear bits is up to 12.92 / 2 from where it was.
    let slack = if tile.cloud.has_linear_colors() { 7 } else { 0 };
    let is_between = |channel: u16| (slack + 1..257 - slack).contains(&(channel % 257));
    let mut has_finer = false;
    Elements::attribute(tile, Attribute::Color, Format::of::<[u16; 4]>())?.for_each_block(
        |_, block| {
            has_finer |= unaligned(block).fold(false, |any, channel| any | is_between(channel));
            Ok(())
        },
    )?;
    if has_finer {
        warning!(
            warnings,
            WrittenOtherwise,
            "the colours are rounded to the 8 bits that a .pnts holds"
        );
    }
    Ok(())
}
