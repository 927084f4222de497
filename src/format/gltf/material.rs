//! What a material does to the colours of points.

use super::document::{Document, Kind};
use crate::base::ComponentType::{F32, U8};
use crate::base::{Budget, Buffer, Format, Result};
use crate::cloud::{Array, Place};
use crate::convert::{ColorSpace, ColorStyle, Decoding, Pipeline, Scratch, blocks, unaligned};
use crate::format::fields::{self, member};
use crate::json::Json;

const WHAT: &str = "the glTF's colours";
const WHITE: [f32; 4] = [1.0; 4];
const DEFAULT_CUTOFF: f64 = 0.5;

#[derive(Default)]
pub(super) struct Material {
    base_color_factor: Option<[f32; 4]>,
    alpha_mode: AlphaMode,
}

#[derive(Clone, Copy, Default)]
enum AlphaMode {
    #[default]
    Opaque,
    Blend,
    /// Alpha is 1 from the cutoff up, and 0 below it.
    Mask {
        cutoff: f32,
    },
}

impl Material {
    /// The one that a primitive's `material` refers to.
    pub fn at(index: Option<Json<'_>>, document: &Document<'_>) -> Result<Self> {
        let Some(index) = fields::unsigned(index, "its index")? else { return Ok(Self::default()) };
        document.with(Kind::Material, index, |material| {
            let [pbr, mode, cutoff] =
                material.pick(["pbrMetallicRoughness", "alphaMode", "alphaCutoff"]);
            let factor = fields::numbers(member(pbr, "baseColorFactor"), "baseColorFactor")?;
            let alpha_mode = match mode.map(Json::keyword).as_deref() {
                Some(b"BLEND") => AlphaMode::Blend,
                Some(b"MASK") => {
                    let cutoff = fields::optional(cutoff, "alphaCutoff", "a number", Json::number)?;
                    AlphaMode::Mask { cutoff: cutoff.unwrap_or(DEFAULT_CUTOFF) as f32 }
                }
                _ => AlphaMode::Opaque,
            };
            let base_color_factor = factor.map(|factor| factor.map(|channel| channel as f32));
            Ok(Self { base_color_factor, alpha_mode })
        })
    }

    /// The product of `count` stored colours and the material's, if there is either.
    pub fn apply(
        &self,
        stored: Option<Array>,
        count: u32,
        input: &[u8],
        budget: &Budget,
    ) -> Result<Option<Array>> {
        let mut factor = self.base_color_factor.unwrap_or(WHITE);
        let mut array = match (stored, self.base_color_factor) {
            (Some(stored), _) => stored,
            (None, Some(_)) => {
                let white = Place::of(Buffer::copy_of(&[255; 3], budget, WHAT)?)?;
                Array { stride: 0, ..Array::packed(white, Format::new(U8, 3)) }
            }
            (None, None) => return Ok(None),
        };
        match self.alpha_mode {
            // The stride steps over any stored alpha.
            AlphaMode::Opaque => (array.format.components, factor[3]) = (3, 1.0),
            AlphaMode::Blend => {}
            AlphaMode::Mask { cutoff } if array.format.components == 3 => {
                factor[3] = (factor[3] >= cutoff).into();
            }
            AlphaMode::Mask { cutoff } => {
                array.decoding = Decoding::Tinted { factor };
                (array, factor) = (masked(&array, cutoff, count, input, budget)?, WHITE);
            }
        }
        if factor != WHITE || array.format.component_type != U8 {
            array.decoding = Decoding::Tinted { factor };
        }
        Ok(Some(array))
    }
}

/// A copy of colours in which each alpha is 0 or 1.
#[inline(never)] // Its block is on the stack only where it is used.
fn masked(colors: &Array, cutoff: f32, count: u32, input: &[u8], budget: &Budget) -> Result<Array> {
    // Asking for the space that they are stored in leaves them as they are.
    let (format, as_stored) = (Format::new(F32, 4), ColorStyle::default());
    let pipeline = Pipeline::colors(colors.raw(input), ColorSpace::Srgb, as_stored, format);
    Array::filled(count.into(), format, budget, WHAT, |sink| {
        let mut scratch = Scratch::new();
        blocks(0..count as usize, Scratch::capacity(format.size())).try_for_each(|block| {
            let mut colors = scratch.sink();
            pipeline.fill(block, &mut colors)?;
            for [r, g, b, alpha] in unaligned::<[f32; 4]>(colors.written()) {
                sink.push([r, g, b, (alpha >= cutoff).into()]);
            }
            Ok(())
        })
    })
}
