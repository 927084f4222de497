//! Runs a style over a tile's points, and makes a tile of what comes out.

use super::StyleOptions;
use super::blocks::{Booleans, Output, Pass, Plan};
use super::code::Span;
use super::general::Evaluator;
use super::point_set::PointSet;
use super::scope::Scope;
use crate::base::{Format, MAX_WARNINGS, Result, Warnings, warning};
use crate::tile::Tile;

/// What a style makes of a tile.
pub(crate) struct Styled<'a> {
    pub tile: Tile<'a>,
    /// Which points of the source it has, unless it has all.
    pub shown: Option<PointSet>,
}

/// `scope` is that of `source`.
pub(super) fn apply<'a>(
    scope: Scope<'_>,
    source: &Tile<'a>,
    options: &StyleOptions,
) -> Result<Styled<'a>> {
    let (code, points, budget) = (scope.code, source.point_count(), source.fresh_budget());
    let mut evaluator = Evaluator::new(scope);
    let Plan { graph, show, color, point_size } = Plan::new(&mut evaluator, options, &budget)?;

    let mut pass = Pass::new(&graph, &mut evaluator, &budget);
    let mut failed = |output: Option<Output>| {
        output.map_or(Ok(Booleans::All(false)), |it| pass.booleans(it.has_failed))
    };
    let mut booleans =
        [failed(Some(show))?, failed(color)?, failed(point_size)?, pass.booleans(show.value)?];
    let mut words =
        |output: Option<Output>, format| output.map(|it| pass.words(it.value, format)).transpose();
    let mut words =
        [words(color, Format::of::<[u8; 4]>())?, words(point_size, Format::of::<f32>())?];
    pass.run(&mut booleans, &mut words)?;
    let [failed @ .., shown] = booleans;

    let mut warnings = warn_of_names(&scope);
    let outputs = [("show", &code.show), ("color", &code.color), ("pointSize", &code.point_size)];
    for ((key, span), failed) in outputs.into_iter().zip(failed) {
        warn_of_failures(
            key,
            span.clone().unwrap_or_default(),
            failed,
            &mut evaluator,
            &mut warnings,
        )?;
    }

    let shown = match shown {
        Booleans::All(true) => None,
        Booleans::All(false) => Some(PointSet::new(points, &budget)?),
        Booleans::Each(_, set) => Some(set).filter(|set| set.count() < points),
    };
    let list = shown.as_ref().map(|shown| shown.list(&budget)).transpose()?;
    let [colors, sizes] =
        words.map(|words| words.map(|it| it.into_array(list.as_deref(), &budget)).transpose());
    let cloud = source.cloud.styled(list, colors?, sizes?)?;
    Ok(Styled { tile: source.derive(cloud, warnings.finish(), budget.clone()), shown })
}

/// Of the style's ignored keys, and of the names that the tile lacks. They leave room for the failures.
fn warn_of_names(scope: &Scope<'_>) -> Warnings {
    let (code, mut warnings) = (scope.code, Warnings::default());
    for ignored in &code.warnings {
        warnings.push(ignored.code(), format_args!("{ignored}"));
    }
    let lacking = code.variables.iter().filter(|&&(name, _)| scope.lacks(name));
    for &(name, at) in lacking.take(MAX_WARNINGS / 2) {
        warning!(warnings, StyleNameMissing, "{}: {}", code.place(at), scope.describe_lack(name));
    }
    warnings
}

/// The general evaluator tells why the first point failed. `pnts-info` reads the key and the count back.
#[inline(never)] // It is seldom needed.
fn warn_of_failures(
    key: &str,
    span: Span,
    failed: Booleans,
    evaluator: &mut Evaluator<'_>,
    warnings: &mut Warnings,
) -> Result<()> {
    let points = evaluator.scope.cloud.len();
    let (count, first) = match failed {
        Booleans::All(have_failed) => (points, (have_failed && points > 0).then_some(0)),
        Booleans::Each(_, set) => (set.count(), set.first()),
    };
    evaluator.meter().begin_points(1);
    if let Some(Err(failure)) = first.map(|point| evaluator.evaluate(span, point)).transpose()? {
        let why = evaluator.explain(failure);
        warning!(warnings, StyleFailed, "{key} failed for {count} of {points} points: {why}");
    }
    Ok(())
}
