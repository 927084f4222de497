//! The 3D Tiles Styling language: from a style and a tile to a tile.
//!
//! `syntax/` parses a style once, into the [`Code`] of `code.rs`. `language/` has what its operators and
//! functions mean. Two evaluators run it: `general.rs` for one point and any type, and `blocks/` for many
//! points with SIMD. `apply.rs` makes a tile of what they find.

mod apply;
mod blocks;
mod code;
mod general;
mod language;
mod limits;
mod point_set;
mod scope;
mod spelling;
mod syntax;

use std::fmt;
use std::sync::Arc;

pub(crate) use self::apply::Styled;
use self::code::Code;
use self::general::Evaluator;
pub(crate) use self::point_set::PointSet;
use self::scope::Scope;
use crate::base::{Affine, Matrix, Quoted, Result, ensure, error};
use crate::tile::Tile;

/// A style in the 3D Tiles Styling language, which hides, colours and sizes points.
///
/// It never changes, any number of threads may use it, and a clone shares it.
///
/// ```no_run
/// let style = pnts::Style::parse(r#"{
///     "show": "${Classification} !== 7",
///     "color": "mix(color('navy'), color('gold'), ${Intensity} / 255)"
/// }"#)?;
/// let styled = style.apply(&pnts::Tile::open("cloud.pnts")?)?;
/// styled.warnings().iter().for_each(|warning| eprintln!("{warning}"));
/// let positions: Vec<[f32; 3]> = styled.positions().to_vec()?;
/// # Ok::<(), pnts::Error>(())
/// ```
#[derive(Clone)]
pub struct Style(Arc<Code>);

/// How to apply a [`Style`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[must_use]
pub struct StyleOptions {
    pub(crate) time: f64,
    pub(crate) keep_hidden: bool,
    multiply: bool,
}

impl StyleOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The value of `${tiles3d_tileset_time}`, in milliseconds.
    pub fn time(self, time: f64) -> Self {
        Self { time, ..self }
    }

    /// Keeps hidden points, with an alpha of 0, for a renderer that replaces only its colour buffer.
    pub fn keep_hidden(self, keep_hidden: bool) -> Self {
        Self { keep_hidden, ..self }
    }

    /// Multiplies each point's own colour and alpha by the style's, instead of replacing them.
    pub fn multiply(self, multiply: bool) -> Self {
        Self { multiply, ..self }
    }

    pub(crate) fn check(&self) -> Result<()> {
        ensure!(
            self.time.is_finite(),
            InvalidArgument,
            "the style's time is {} milliseconds",
            self.time
        );
        Ok(())
    }
}

impl Style {
    /// Parses a style's JSON.
    ///
    /// # Errors
    /// `Malformed` for a syntax error, with a message that names the key and the column. `Limit` for a
    /// style that is too large or too deep.
    pub fn parse(json: impl AsRef<[u8]>) -> Result<Self> {
        syntax::parse(json.as_ref()).map(|code| Self(code.into()))
    }

    /// Whether it reads `${tiles3d_tileset_time}`, and so must be applied again as time passes.
    pub fn uses_time(&self) -> bool {
        self.0.uses_time
    }

    /// A tile of the points that the style shows, in their order, with its colours as 8-bit sRGB and its
    /// [sizes](Tile::point_sizes). It shares the arrays of `tile`, and may outlive it.
    ///
    /// Where an expression fails or no condition matches, that output alone takes its default: shown,
    /// the point's own colour or else white, and a size of 1. The new tile's [warnings](Tile::warnings)
    /// are those failures, and the names that `tile` lacks.
    pub fn apply<'a>(&self, tile: &Tile<'a>) -> Result<Tile<'a>> {
        self.apply_with(tile, None, &StyleOptions::new())
    }

    /// [`apply`](Self::apply), with options. `transform` is the tile's own, from its tileset, for
    /// `${POSITION_ABSOLUTE}`.
    pub fn apply_with<'a>(
        &self,
        tile: &Tile<'a>,
        transform: Option<&Matrix>,
        options: &StyleOptions,
    ) -> Result<Tile<'a>> {
        self.run(tile, transform, options).map(|styled| styled.tile)
    }

    /// The value of one of the style's `meta` expressions for one point, as `String()` gives it.
    ///
    /// # Errors
    /// `NotFound` for a name that the style lacks. `Conversion` if the expression fails for this point,
    /// or gives an object.
    pub fn meta(&self, name: &str, tile: &Tile<'_>, point: usize) -> Result<String> {
        self.meta_with(name, tile, point, None, &StyleOptions::new())
    }

    /// [`meta`](Self::meta), with a transform and options as for [`apply_with`](Self::apply_with).
    pub fn meta_with(
        &self,
        name: &str,
        tile: &Tile<'_>,
        point: usize,
        transform: Option<&Matrix>,
        options: &StyleOptions,
    ) -> Result<String> {
        let span = self
            .0
            .meta
            .get(name)
            .ok_or_else(|| error!(NotFound, "the style has no meta {}", Quoted(name)))?;
        let count = tile.point_count();
        ensure!(point < count, InvalidArgument, "there is no point {point}: the tile has {count}");
        let (mut evaluator, mut text) =
            (Evaluator::new(self.scope(tile, transform, options)?), String::new());
        let value = evaluator
            .evaluate(span.clone(), point)?
            .map_err(|failure| evaluator.explain(failure))?;
        evaluator.meter().start_expression();
        value
            .write(&mut text, evaluator.meter())
            .map_err(|cause| cause.within(self.0.place(span.end - 1)))?;
        Ok(text)
    }

    pub(crate) fn run<'a>(
        &self,
        tile: &Tile<'a>,
        transform: Option<&Matrix>,
        options: &StyleOptions,
    ) -> Result<Styled<'a>> {
        apply::apply(self.scope(tile, transform, options)?, tile, options)
    }

    /// Whether both are the same parse of a style.
    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    fn scope<'t>(
        &'t self,
        tile: &'t Tile<'_>,
        transform: Option<&Matrix>,
        options: &StyleOptions,
    ) -> Result<Scope<'t>> {
        options.check()?;
        let transform = transform.map_or(Ok(Affine::IDENTITY), Affine::new)?;
        Ok(Scope { code: &self.0, cloud: &tile.cloud, transform, time: options.time })
    }
}

impl fmt::Debug for Style {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Style").field("uses_time", &self.uses_time()).finish_non_exhaustive()
    }
}
