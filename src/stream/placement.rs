//! Chooses the host's frame: whether the data is on the Earth, and which point is the origin.

use glam::{DAffine3, DVec3};

use super::load::Target;
use super::options::StreamOptions;
use super::survey::{Extent, Survey, corners};
use crate::base::{Matrix, Result, earth, ensure};
use crate::tile::{Axes, Bounds, Frame};
use crate::tileset::Tileset;

/// Where the tileset lies in the host's frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// The origin of the host's frame, in the tileset's world.
    pub anchor: [f64; 3],
    /// Whether the data is taken to be Earth-centred.
    pub earth_centered: bool,
    /// Takes the tileset's world to the host's frame.
    pub transform: Matrix,
    /// A box in the host's frame to aim a camera at. It is around the coarsest points, or around the
    /// tileset's volumes if the anchor was set before those had loaded.
    pub bounds: Bounds,
    pub(super) frame: Frame,
}

pub(super) struct Placer {
    axes: Axes,
    earth_centered: Option<bool>,
    /// The one that the next update is to take up.
    next_anchor: Option<[f64; 3]>,
    pub survey: Survey,
    /// An upright box around the points, once the survey is over.
    outline: Option<[DVec3; 8]>,
}

impl Placer {
    pub fn new(options: &StreamOptions) -> Self {
        let (axes, earth_centered) = (options.axes, options.earth_centered);
        Self { axes, earth_centered, next_anchor: None, survey: Survey::default(), outline: None }
    }

    fn frame(&self, anchor: [f64; 3], axes: Axes) -> Result<Frame> {
        let is_sane = anchor.iter().all(|it| it.abs() <= 1e30);
        ensure!(is_sane, InvalidArgument, "the anchor {anchor:?} is not finite, or is too large");
        match self.earth_centered {
            Some(true) => Frame::earth_centered(anchor, axes),
            _ => Frame::local(anchor, axes),
        }
    }

    pub fn set_anchor(&mut self, anchor: [f64; 3]) -> Result<()> {
        self.frame(anchor, self.axes).map(|_| self.next_anchor = Some(anchor))
    }

    /// The placement, if it is new.
    pub fn update(&mut self, tileset: &Tileset, stalled: &[Target]) -> Result<Option<Placement>> {
        if self.outline.is_none() {
            let is_stalled = |content| stalled.contains(&Target::Content(content));
            let Some(extent) =
                self.survey.advance(tileset, self.next_anchor.is_some(), is_stalled)?
            else {
                return Ok(None);
            };
            self.survey = Survey::default();
            self.settle(&extent, tileset)?;
        }
        let (Some(anchor), Some(outline)) = (self.next_anchor.take(), self.outline) else {
            return Ok(None);
        };
        let frame = self.frame(anchor, self.axes)?;
        let (min, max) = around(&outline, &frame.affine(None)?);
        Ok(Some(Placement {
            anchor,
            earth_centered: self.earth_centered == Some(true),
            transform: frame.transform(None)?,
            bounds: Bounds { min: min.into(), max: max.into() },
            frame,
        }))
    }

    fn settle(
        &mut self,
        Extent { points, volumes, is_loose }: &Extent,
        tileset: &Tileset,
    ) -> Result<()> {
        let surest = if points.is_empty() { volumes } else { points };
        let (min, max) = around(surest, &DAffine3::IDENTITY);
        let middle = min.midpoint(max);
        // A cloud of the whole globe has no place on it to stand on.
        let is_on_earth = || {
            let shows_it = tileset.is_earth_centered() || earth::is_earth_centered(middle.into());
            shows_it
                && earth::check_is_on_earth(self.next_anchor.map_or(middle, DVec3::from), "")
                    .is_ok()
        };
        self.earth_centered = self.earth_centered.or_else(|| Some(is_on_earth()));

        let upright = |anchor| self.frame(anchor, Axes::EastNorthUp);
        let upright =
            upright(middle.into()).or_else(|fault| self.next_anchor.map_or(Err(fault), upright))?;
        let upright = upright.affine(None)?;
        let (mut min, mut max) = around(surest, &upright);
        // The tiles that were not read reach farther. But loose volumes are mostly too tall.
        let (mut least, mut most) = around(volumes, &upright);
        if *is_loose {
            (least.z, most.z) = (min.z, max.z);
        }
        (min, max) = (min.min(least), max.max(most));
        let back = upright.inverse();
        let outline = corners(&Bounds { min: min.into(), max: max.into() });
        self.outline = Some(outline.map(|corner| back.transform_point3(corner)));
        self.next_anchor.get_or_insert(back.transform_point3(min.midpoint(max)).into());
        Ok(())
    }
}

/// The least and the greatest of some points under a transform.
fn around(points: &[DVec3], transform: &DAffine3) -> (DVec3, DVec3) {
    let points = points.iter().map(|&point| transform.transform_point3(point));
    points.fold((DVec3::INFINITY, DVec3::NEG_INFINITY), |(min, max), it| (min.min(it), max.max(it)))
}
