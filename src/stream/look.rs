//! How a stream styles its points, and the meshes that this makes of a content.

use super::decode::Clouds;
use super::problems::add_new_kinds;
use super::vertices::Vertices;
use super::worker::Worker;
use crate::base::{Error, Result, Warning, WarningCode};
use crate::style::{PointSet, Style, StyleOptions, Styled};
use crate::tile::Frame;

#[derive(Clone, Default)]
pub(super) struct Look {
    style: Option<Style>,
    options: StyleOptions,
    /// It grows with each change.
    pub number: u64,
    /// The number at the latest change of more than the time.
    pub since: u64,
}

/// The meshes of a content.
pub(super) struct Build {
    /// The number of their look.
    pub look: u64,
    /// A tile whose points are all hidden has none.
    pub parts: Vec<Part>,
    /// That which the points cover. Hidden ones count, so that no style changes which tiles are chosen.
    pub area: f64,
    /// Of each kind, those of the first tile that has any.
    pub warnings: Vec<Warning>,
}

pub(super) struct Part {
    /// Its index among the content's tiles.
    pub tile: usize,
    /// Present if any point is hidden.
    pub shown: Option<PointSet>,
    pub vertices: Vertices,
}

impl Look {
    /// `None` if it would look the same.
    pub fn next(&self, style: Option<&Style>, options: &StyleOptions) -> Option<Self> {
        let (is_same_style, is_same_time) = match (&self.style, style) {
            (Some(old), Some(new)) => (
                old.is(new) && self.options.time(0.0) == options.time(0.0),
                !new.uses_time() || self.options.time == options.time,
            ),
            (old, new) => (old.is_none() && new.is_none(), true),
        };
        let number = self.number + 1;
        let since = if is_same_style { self.since } else { number };
        (!(is_same_style && is_same_time)).then(|| Self {
            style: style.cloned(),
            options: *options,
            number,
            since,
        })
    }

    pub fn build(&self, clouds: &Clouds, frame: Frame, worker: &Worker) -> Result<Build> {
        let (layout, to_world) = (&worker.options().layout, &clouds.transform);
        let mut build =
            Build { look: self.number, parts: Vec::new(), area: 0.0, warnings: Vec::new() };
        for (index, tile) in clouds.tiles.iter().enumerate() {
            let styled = self.style.as_ref().map(|it| it.run(tile, Some(to_world), &self.options));
            let (styled, shown) = match styled {
                Some(Ok(Styled { tile, shown })) => {
                    add_new_kinds(&mut build.warnings, tile.warnings());
                    (Some(tile), shown)
                }
                Some(Err(fault)) => {
                    add_new_kinds(&mut build.warnings, &[not_applied(&fault)]);
                    (None, None)
                }
                None => (None, None),
            };
            let (vertices, area) = layout.fill(
                tile,
                styled.as_ref().unwrap_or(tile),
                to_world,
                frame,
                worker.spares(),
            )?;
            build.area += area;
            build.parts.extend(vertices.map(|vertices| Part { tile: index, shown, vertices }));
        }
        Ok(build)
    }
}

pub(super) fn not_applied(fault: &Error) -> Warning {
    Warning::new(WarningCode::StyleNotApplied, format_args!("the style is not applied: {fault}"))
}
