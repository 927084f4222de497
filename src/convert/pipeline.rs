//! Plans a read as a few steps, and runs them a block at a time.

use std::ops::Range;

use super::colors::{self, ColorSpace, ColorStyle, Encode};
use super::curve::Recoding;
use super::gather::{Indices, gather};
use super::turn::Turn;
use super::{
    Decoding, RawArray, Scratch, Sink, blocks, mapping, normals, numbers, positions, resize, srgb,
};
use crate::base::ComponentType::{F32, F64, I8, I16, U8, U16};
use crate::base::{Affine, ComponentType, Format, Level, Result};

/// The longest pipeline decodes, transforms, normalises, narrows and pads normals.
const MAX_STEPS: usize = 5;

/// A kernel from packed elements to packed elements.
#[derive(Clone, Copy, Debug)]
enum Step {
    Cast,
    /// Undoes the array's [`Decoding`].
    Decode,
    /// Applies the pipeline's matrix.
    Transform,
    /// The same, if that only swaps and scales axes.
    Turn(Turn),
    Normalize,
    SignedNormalized,
    /// Any stored colour to four bytes.
    Rgba {
        bgra: bool,
    },
    ToFloats,
    /// Linear floats to sRGB bytes, channel for channel.
    ToSrgbBytes,
    /// Three or four channels to the output's type, colour space and order.
    Encode(Encode),
    AddW {
        one: bool,
    },
    DropAlpha,
}

/// A block of stored elements.
#[derive(Clone, Copy)]
enum Block<'b> {
    /// As the first step takes them: packed, or at the array's stride for one that follows it.
    Stored(&'b [u8]),
    Apart(Indices<'b>),
}

/// How to get from a stored array to elements of the format asked for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pipeline<'a> {
    array: RawArray<'a>,
    /// Each step, with the type and the number of the components that it makes.
    steps: [(Step, ComponentType, u8); MAX_STEPS],
    length: usize,
    /// How many elements fit a [`Scratch`] between any two steps.
    block_length: usize,
    matrix: Affine,
    level: Level,
}

impl<'a> Pipeline<'a> {
    /// The elements as they are stored, but packed.
    pub fn stored(array: RawArray<'a>) -> Self {
        let steps = [(Step::Cast, U8, 0); MAX_STEPS];
        let (matrix, level) = (Affine::IDENTITY, Level::new());
        Self { array, steps, length: 0, block_length: usize::MAX, matrix, level }
    }

    /// Numbers of any type, with as many components as the array's values have.
    pub fn numbers(array: RawArray<'a>, to: ComponentType) -> Self {
        Self::stored(array).decode(to).cast(to)
    }

    /// Positions, under a matrix if there is one.
    pub fn positions(array: RawArray<'a>, matrix: Option<Affine>, to: Format) -> Self {
        let float = to.component_type;
        let start = Self::stored(array);
        let is_u16 = array.component_type() == U16;
        match (array.decoding, matrix) {
            (Decoding::Normalized, Some(matrix)) if is_u16 => {
                start.transform(matrix.after_scale([1.0 / 65535.0; 3]), float)
            }
            (Decoding::QuantizedVolume { scale }, Some(matrix)) => {
                start.transform(matrix.after_scale(scale.map(|scale| scale / 65535.0)), float)
            }
            // Doubles, because the matrix may be what gives these their size.
            (Decoding::Normalized, Some(matrix)) => start.decode(F64).transform(matrix, float),
            (_, Some(matrix)) => start.decode(float).transform(matrix, float),
            (_, None) => start.decode(float).floats().cast(float),
        }
        .add_w(to, true)
    }

    /// Positions under a cloud's own transform, if that has a kernel which is faster than a matrix.
    pub fn turned(array: RawArray<'a>, own: Affine, to: Format) -> Option<Self> {
        let (turn, float) = (Turn::of(&own)?, to.component_type);
        let matrix = match (array.component_type(), array.decoding) {
            (F32, Decoding::Plain) if turn.scale(&own).map(f64::abs) == [1.0; 3] => own,
            (U16, Decoding::Plain) if float == F32 => own,
            (U16, Decoding::Normalized) if float == F32 => own.after_scale([1.0 / 65535.0; 3]),
            _ => return None,
        };
        let start = Self { matrix, ..Self::stored(array) };
        Some(start.then(Step::Turn(turn), F32, 3).cast(float).add_w(to, true))
    }

    /// Normals, under the inverse transpose of the positions' transform.
    pub fn normals(array: RawArray<'a>, matrix: Option<Affine>, to: Format) -> Self {
        let float = if to.component_type == F64 { F64 } else { F32 };
        let mut pipeline = Self::stored(array).decode(float).floats();
        pipeline = match matrix {
            Some(matrix) => pipeline.transform(matrix, float).then(Step::Normalize, float, 3),
            None => pipeline.cast(float),
        };
        match to.component_type {
            I8 | I16 => pipeline.then(Step::SignedNormalized, to.component_type, 3),
            other => pipeline.cast(other),
        }
        .add_w(to, false)
    }

    /// Colours, which are stored in `space`.
    pub fn colors(array: RawArray<'a>, space: ColorSpace, style: ColorStyle, to: Format) -> Self {
        let (start, to_type) = (Self::stored(array), to.component_type);
        let ColorStyle { bgra, .. } = style;
        let recoding = Recoding::between(space, style.space());
        let encode = Encode { recoding, bgra, has_alpha: array.components() == 4 };
        let is_as_stored = recoding == Recoding::None;
        let to_srgb_bytes = to_type == U8 && recoding == Recoding::ToSrgb;
        let rgba = start.rgba(bgra);
        let needs_decoding = |factor: &[f32; 4]| {
            let stored = array.component_type();
            *factor != [1.0; 4] || !(stored == F32 || stored == U16 && to_srgb_bytes)
        };
        match (array.decoding, to_type) {
            (Decoding::Tinted { factor }, _) => {
                let plain = if needs_decoding(factor) { start.decode(F32) } else { start };
                match plain.format() {
                    Format { component_type: F32, components } if to_srgb_bytes => {
                        plain.then(Step::ToSrgbBytes, U8, components).rgba(bgra)
                    }
                    Format { components, .. } => {
                        let encode = Encode { has_alpha: components == 4, ..encode };
                        plain.then(Step::Encode(encode), to_type, 4)
                    }
                }
            }
            (_, U8) if is_as_stored && array.format == to && !bgra => return start,
            (_, U8) if is_as_stored => rgba,
            (_, F32) if is_as_stored => rgba.then(Step::ToFloats, F32, 4),
            (Decoding::Rgb565, _) => {
                rgba.then(Step::Encode(Encode { bgra: false, ..encode }), to_type, 4)
            }
            _ => start.then(Step::Encode(encode), to_type, 4),
        }
        .drop_alpha(to)
    }

    /// If the last step takes floats through a matrix to floats, the steps before it and the matrix.
    pub fn before_transform(&self) -> Option<(Self, Affine)> {
        let length = self.length.checked_sub(1)?;
        let is_transform = matches!(self.steps[length], (Step::Transform, F32, _));
        (is_transform && self.format_after(length).component_type == F32)
            .then_some((Self { length, ..*self }, self.matrix))
    }

    #[cfg(test)]
    pub fn at_level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// The format of what the steps so far make.
    pub fn format(&self) -> Format {
        self.format_after(self.length)
    }

    fn format_after(&self, steps: usize) -> Format {
        match self.steps[..steps].last() {
            Some(&(_, component_type, components)) => {
                Format::new(component_type, components.into())
            }
            None => self.array.format,
        }
    }

    fn then(mut self, step: Step, component_type: ComponentType, components: usize) -> Self {
        if self.length > 0 {
            self.block_length = self.block_length.min(Scratch::capacity(self.format().size()));
        }
        self.steps[self.length] = (step, component_type, components as u8);
        self.length += 1;
        self
    }

    /// Draco defines its values as `f32`. The others are worked out in doubles where the caller
    /// wants doubles.
    fn decode(self, wanted: ComponentType) -> Self {
        let Format { component_type: exact, components } = self.array.decoded_format();
        match self.array.decoding {
            Decoding::Plain | Decoding::Rgb565 => self,
            Decoding::Mapped(_) => self.then(Step::Decode, F64, components),
            _ => self.then(Step::Decode, if wanted == F64 { exact } else { F32 }, components),
        }
    }

    /// Positions may be stored as integers, which stand for `f32`.
    fn floats(self) -> Self {
        if self.format().component_type.is_float() { self } else { self.cast(F32) }
    }

    fn cast(self, to: ComponentType) -> Self {
        let from = self.format();
        if from.component_type == to { self } else { self.then(Step::Cast, to, from.components) }
    }

    fn transform(self, matrix: Affine, float: ComponentType) -> Self {
        Self { matrix, ..self.floats() }.then(Step::Transform, float, 3)
    }

    fn rgba(self, bgra: bool) -> Self {
        let is_rgba = self.format().components == 4 && !bgra;
        if is_rgba { self } else { self.then(Step::Rgba { bgra }, U8, 4) }
    }

    fn add_w(self, to: Format, one: bool) -> Self {
        if to.components == 4 { self.then(Step::AddW { one }, to.component_type, 4) } else { self }
    }

    fn drop_alpha(self, to: Format) -> Self {
        if to.components == 3 { self.then(Step::DropAlpha, to.component_type, 3) } else { self }
    }

    /// The elements where they lie, if they need no conversion.
    #[inline]
    pub fn in_place(&self, range: Range<usize>) -> Option<&'a [u8]> {
        if self.length == 0 { self.array.packed(range) } else { None }
    }

    /// Writes the elements in `range`.
    #[inline]
    pub fn fill(&self, range: Range<usize>, sink: &mut Sink<'_>) -> Result<()> {
        let follows_stride = matches!(self.steps[0].0, Step::Turn(_) | Step::Encode(_));
        let stored = match follows_stride && self.array.stride > 0 {
            true => Some(self.array.strided(range.clone())),
            false => self.array.packed(range.clone()),
        };
        match stored {
            Some(stored) if range.len() <= self.block_length => {
                self.run(Block::Stored(stored), sink)
            }
            Some(stored) => (stored.chunks(self.block_length * self.array.stride))
                .try_for_each(|block| self.run(Block::Stored(block), sink)),
            None if self.array.stride == 0 => self.repeat(range.len(), sink),
            None => blocks(range, self.gathered_length()).try_for_each(|block| {
                self.run(
                    Block::Apart(Indices::Run { first: block.start, count: block.len() }),
                    sink,
                )
            }),
        }
    }

    /// Writes the elements at these indices.
    pub fn fill_listed(&self, indices: &[u32], sink: &mut Sink<'_>) -> Result<()> {
        self.fill_indexed(bytemuck::cast_slice(indices), size_of::<u32>(), sink)
    }

    /// The same, for indices as a file has them: of 1, 2 or 4 bytes, and at any alignment.
    pub fn fill_indexed(&self, indices: &[u8], width: usize, sink: &mut Sink<'_>) -> Result<()> {
        let mut blocks = indices.chunks(self.gathered_length() * width);
        blocks.try_for_each(|list| self.run(Block::Apart(Indices::Listed { list, width }), sink))
    }

    #[inline(never)] // Its block is on the stack only where it is used.
    fn repeat(&self, count: usize, sink: &mut Sink<'_>) -> Result<()> {
        let mut scratch = Scratch::<{ resize::MAX_REPEATED }>::sized();
        let mut element = scratch.sink();
        self.run(Block::Stored(self.array.element(0)), &mut element)?;
        resize::repeat(element.written(), count, sink);
        Ok(())
    }

    /// How many elements make a block, if they have to be gathered before the first step.
    fn gathered_length(&self) -> usize {
        self.block_length.min(Scratch::capacity(self.array.format.size()))
    }

    #[inline]
    fn run(&self, block: Block<'_>, sink: &mut Sink<'_>) -> Result<()> {
        match (block, self.length) {
            (_, 0) => self.pack(block, sink),
            (Block::Stored(stored), 1) => return self.run_step(0, self.strided(stored), sink),
            _ => return self.run_through_scratch(block, sink),
        }
        Ok(())
    }

    #[inline(never)] // Its block is on the stack only where it is used.
    fn run_through_scratch(&self, block: Block<'_>, sink: &mut Sink<'_>) -> Result<()> {
        let mut scratch = Scratch::new();
        let mut done = scratch.sink();
        let next_step = match block {
            Block::Stored(stored) => {
                self.run_step(0, self.strided(stored), &mut done).map(|()| 1)?
            }
            _ => {
                self.pack(block, &mut done);
                0
            }
        };
        match self.length - next_step {
            1 => self.run_step(next_step, self.packed(next_step, &done), sink),
            _ => self.run_in_turns(next_step, done, sink),
        }
    }

    /// Two blocks take turns, so a longer pipeline needs no more stack or cache.
    #[inline(never)] // As above.
    fn run_in_turns(&self, next_step: usize, first: Sink<'_>, sink: &mut Sink<'_>) -> Result<()> {
        let mut scratch = Scratch::new();
        let (mut done, mut next) = (first, scratch.sink());
        for step in next_step..self.length - 1 {
            next.clear();
            self.run_step(step, self.packed(step, &done), &mut next)?;
            std::mem::swap(&mut done, &mut next);
        }
        self.run_step(self.length - 1, self.packed(self.length - 1, &done), sink)
    }

    fn pack(&self, block: Block<'_>, sink: &mut Sink<'_>) {
        match block {
            Block::Stored(stored) => sink.write(stored),
            Block::Apart(indices) => gather(self.level, &self.array, indices, sink),
        }
    }

    /// Stored elements, and the distance between them.
    fn strided<'b>(&self, stored: &'b [u8]) -> (&'b [u8], usize) {
        (stored, self.array.stride.max(self.array.format.size()))
    }

    /// The elements that a step takes from a block on the stack, likewise.
    fn packed<'b>(&self, step: usize, block: &'b Sink<'_>) -> (&'b [u8], usize) {
        (block.written(), self.format_after(step).size())
    }

    fn run_step(
        &self,
        index: usize,
        apart @ (source, _): (&[u8], usize),
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        let (level, (step, to, _)) = (self.level, self.steps[index]);
        let format = self.format_after(index);
        let from = format.component_type;
        match step {
            Step::Cast => return numbers::cast(level, source, from, to, sink),
            Step::Decode => self.run_decoding(source, to, sink),
            Step::Transform => positions::transform(level, source, from, &self.matrix, to, sink),
            Step::Turn(turn) if from == F32 => turn.floats(level, apart, &self.matrix, sink),
            Step::Turn(turn) => turn.shorts(level, apart, &self.matrix, sink),
            Step::Normalize => normals::normalize(level, source, to, sink),
            Step::SignedNormalized => normals::signed_normalized(level, source, to, sink),
            Step::Rgba { bgra } => colors::rgba(level, source, format, bgra, sink),
            Step::ToFloats => colors::to_floats(level, source, sink),
            Step::ToSrgbBytes => srgb::bytes(level, source, format.components == 4, sink),
            Step::Encode(encode) => colors::encode(level, apart, from, encode, to, sink),
            Step::AddW { one } => resize::add_w(source, to, one, sink),
            Step::DropAlpha => resize::drop_fourth(source, to, sink),
        }
        Ok(())
    }

    fn run_decoding(&self, source: &[u8], to: ComponentType, sink: &mut Sink<'_>) {
        let (level, from) = (self.level, self.array.component_type());
        match self.array.decoding {
            Decoding::Plain | Decoding::Rgb565 => sink.write(source),
            Decoding::Normalized => numbers::normalized(level, source, from, to, sink),
            Decoding::Tinted { factor } => colors::tinted(source, self.array.format, *factor, sink),
            Decoding::Mapped(mapping) => {
                mapping::apply(level, source, self.array.format, mapping, sink)
            }
            Decoding::QuantizedVolume { scale } => {
                positions::quantized_volume(level, source, scale, to, sink);
            }
            Decoding::DracoQuantized { origin, step, .. } => {
                positions::draco_quantized(level, source, from, origin, *step, sink);
            }
            Decoding::Oct16p => normals::oct16p(level, source, to, sink),
            Decoding::DracoOctahedral { bits } => {
                normals::draco_octahedral(level, source, from, *bits, sink);
            }
        }
    }
}
