//! Runs a style over a tile's points, and keeps what comes out.

use std::ops::Range;

use super::StyleOptions;
use super::blocks::{Graph, Id, Plan, Program, tabulate, to_words};
use super::code::Span;
use super::general::Evaluator;
use super::point_set::PointSet;
use super::scope::Scope;
use crate::base::{
    Budget, Buffer, Format, Level, List, MAX_WARNINGS, Result, Warning, Warnings, warning,
};
use crate::cloud::{Array, Place};
use crate::convert::Output;
use crate::tile::Tile;

const WHAT: &str = "the styled points";

/// What a style makes of a tile.
pub(crate) struct Styling {
    /// Present if any point is hidden.
    pub shown: Option<PointSet>,
    /// For every point, hidden or not.
    colors: Option<Array>,
    sizes: Option<Array>,
    pub warnings: Vec<Warning>,
    budget: Budget,
}

struct Run<'r, 't> {
    graph: &'r Graph<'t>,
    evaluator: &'r mut Evaluator<'t>,
    budget: &'r Budget,
    /// The nodes that take a pass over the points.
    roots: Vec<Id>,
}

impl Styling {
    pub(super) fn new(scope: Scope<'_>, options: &StyleOptions, budget: Budget) -> Result<Self> {
        let (code, points) = (scope.code, scope.cloud.len());
        let mut evaluator = Evaluator::new(scope, points);
        let Plan { graph, show, color, point_size } = Plan::new(&mut evaluator, options, &budget)?;

        let mut run =
            Run { graph: &graph, evaluator: &mut evaluator, budget: &budget, roots: Vec::new() };
        let mut shown = run.booleans(show.value)?;
        let mut colors =
            color.map(|it| run.words(it.value, Format::of::<[u8; 4]>())).transpose()?;
        let mut sizes =
            point_size.map(|it| run.words(it.value, Format::of::<f32>())).transpose()?;
        let mut failures = Vec::new();
        for (key, span, output) in [
            ("show", &code.show, Some(show)),
            ("color", &code.color, color),
            ("pointSize", &code.point_size, point_size),
        ] {
            if let (Some(span), Some(output)) = (span, output) {
                failures.push((key, span.clone(), run.booleans(output.has_failed)?));
            }
        }
        if !run.roots.is_empty() {
            let (mut program, level) =
                (Program::new(&graph, &run.roots, &mut evaluator, &budget)?, Level::new());
            for block in program.blocks() {
                program.run(block.clone(), &mut evaluator)?;
                let booleans = failures.iter_mut().map(|(.., failed)| failed).chain([&mut shown]);
                booleans.for_each(|booleans| booleans.take(level, &program, block.clone()));
                colors
                    .iter_mut()
                    .chain(&mut sizes)
                    .for_each(|words| words.take(level, &program, block.clone()));
            }
        }

        let mut warnings = style_warnings(&scope);
        for (key, span, failed) in failures {
            failed.warn(key, span, &mut evaluator, &mut warnings)?;
        }
        let shown = match shown {
            Booleans::All(true) => None,
            Booleans::All(false) => Some(PointSet::new(points, &budget)?),
            Booleans::Each(_, set) => Some(set),
        };
        let (colors, sizes) =
            (colors.map(Words::finish).transpose()?, sizes.map(Words::finish).transpose()?);
        Ok(Self {
            shown: shown.filter(|shown| shown.count() < points),
            colors,
            sizes,
            warnings: warnings.finish(),
            budget,
        })
    }

    /// `source` is the tile that it was made of.
    pub fn tile<'a>(&self, source: &Tile<'a>) -> Result<Tile<'a>> {
        let mut cloud = source.cloud.painted(self.colors.clone(), self.sizes.clone());
        if let Some(shown) = &self.shown {
            cloud = cloud.showing(shown.list(&self.budget)?)?;
        }
        Ok(source.derive(cloud, self.warnings.clone(), self.budget.clone()))
    }
}

/// Those about the style's keys, and about the names that the tile lacks.
fn style_warnings(scope: &Scope<'_>) -> Warnings {
    let mut warnings = Warnings::default();
    scope
        .code
        .warnings
        .iter()
        .take(MAX_WARNINGS / 4)
        .for_each(|it| warnings.push(it.code(), format_args!("{it}")));
    // The failures come last, and must not be the ones that are left out.
    for &(name, at) in
        scope.code.variables.iter().filter(|&&(name, _)| scope.lacks(name)).take(MAX_WARNINGS / 2)
    {
        warning!(
            warnings,
            StyleNameMissing,
            "{}: {}",
            scope.code.place(at),
            scope.describe_lack(name)
        );
    }
    warnings
}

impl Run<'_, '_> {
    /// Gives its index among the roots.
    fn add_root(&mut self, node: Id) -> usize {
        self.roots.push(node);
        self.roots.len() - 1
    }

    fn booleans(&mut self, node: Id) -> Result<Booleans> {
        Ok(match self.graph.as_constant(node) {
            Some(constant) => Booleans::All(constant != 0.0),
            None => Booleans::Each(
                self.add_root(node),
                PointSet::new(self.evaluator.scope.cloud.len(), self.budget)?,
            ),
        })
    }

    /// A constant and a table are written at once.
    fn words(&mut self, node: Id, format: Format) -> Result<Words> {
        let (points, constant) = (self.evaluator.scope.cloud.len(), self.graph.as_constant(node));
        let (count, stride) = if constant.is_some() { (1, 0) } else { (points, format.size()) };
        let buffer = Buffer::zeroed(count as u64 * format.size() as u64, self.budget, WHAT)?;
        let mut words = Words { buffer, format, stride, root: None };
        if let Some(constant) = constant {
            write_words(Level::new(), &[constant], format, &mut words.buffer);
        } else if let Some(key) = self.graph.key_of(node) {
            let numbers = &tabulate(self.graph, key, &[node], self.evaluator, self.budget)?[0];
            let mut table = List::<u32>::zeroed(numbers.len() as u64, self.budget, WHAT)?;
            write_words(Level::new(), numbers, format, bytemuck::cast_slice_mut(&mut table));
            self.graph.key(key).look_up(
                0..points,
                &table,
                &mut Output::new(&mut words.buffer).whole(),
            )?;
        } else {
            words.root = Some(self.add_root(node));
        }
        Ok(words)
    }
}

/// One for each point.
enum Booleans {
    All(bool),
    /// Those of a root.
    Each(usize, PointSet),
}

impl Booleans {
    fn take(&mut self, level: Level, program: &Program<'_, '_>, block: Range<usize>) {
        if let Self::Each(root, set) = self {
            set.add(level, block, program.root(*root));
        }
    }

    /// Of the points for which an output has failed. The general evaluator tells why.
    fn warn(
        &self,
        key: &str,
        span: Span,
        evaluator: &mut Evaluator<'_>,
        warnings: &mut Warnings,
    ) -> Result<()> {
        let points = evaluator.scope.cloud.len();
        let (count, first) = match self {
            Self::All(have_failed) => (points, Some(0).filter(|_| *have_failed && points > 0)),
            Self::Each(_, set) => (set.count(), set.first()),
        };
        if let Some(Err(failure)) =
            first.map(|point| evaluator.evaluate(span, point)).transpose()?
        {
            warning!(
                warnings,
                StyleFailed,
                "{key} failed for {count} of {points} points: {}",
                evaluator.explain(failure)
            );
        }
        Ok(())
    }
}

/// Colours or sizes.
struct Words {
    buffer: Buffer,
    format: Format,
    stride: usize,
    /// Where they come from, unless they have been written.
    root: Option<usize>,
}

impl Words {
    fn take(&mut self, level: Level, program: &Program<'_, '_>, block: Range<usize>) {
        if let Some(root) = self.root {
            write_words(
                level,
                &program.root(root)[..block.len()],
                self.format,
                &mut self.buffer[self.stride * block.start..],
            );
        }
    }

    fn finish(self) -> Result<Array> {
        Ok(Array { stride: self.stride, ..Array::packed(Place::of(self.buffer)?, self.format) })
    }
}

fn write_words(level: Level, numbers: &[f64], format: Format, out: &mut [u8]) {
    to_words(level, numbers, format.component_type.is_float(), &mut Output::new(out).whole());
}
