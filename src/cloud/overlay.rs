//! What a style lays over a cloud: which points are shown, and their colours and sizes.

use super::{Array, Attribute, Cloud};
use crate::base::{List, Result, Shared};
use crate::convert::Pipeline;

const WHAT: &str = "the styled points";

/// Each array has an element for each point that is shown, and lies in a buffer of its own.
#[derive(Clone, Default)]
pub(super) struct Overlay {
    /// The index of each point in the cloud as it was opened, if any is hidden.
    pub shown: Option<Shared<List<u32>>>,
    /// RGBA bytes in sRGB.
    colors: Option<Array>,
    sizes: Option<Array>,
}

impl Overlay {
    pub fn get(&self, attribute: Attribute) -> Option<&Array> {
        match attribute {
            Attribute::Color => self.colors.as_ref(),
            Attribute::PointSize => self.sizes.as_ref(),
            _ => None,
        }
    }
}

impl Cloud<'_> {
    /// Whether an attribute is a style's, and not the file's.
    pub fn is_painted(&self, attribute: Attribute) -> bool {
        self.overlay.get(attribute).is_some()
    }

    pub fn hides_points(&self) -> bool {
        self.overlay.shown.is_some()
    }

    /// The same points with other colours or sizes.
    pub fn painted(&self, colors: Option<Array>, sizes: Option<Array>) -> Self {
        let mut cloud = self.clone();
        cloud.overlay.colors = colors.or(cloud.overlay.colors);
        cloud.overlay.sizes = sizes.or(cloud.overlay.sizes);
        cloud
    }

    /// A view of these of its points.
    pub fn showing(&self, mut points: List<u32>) -> Result<Self> {
        let budget = points.budget().clone();
        let gather = |array: &Array| match array.stride {
            0 => Ok(array.clone()),
            _ => Array::filled(points.len() as u64, array.format, &budget, WHAT, |sink| {
                Pipeline::stored(array.raw(&[])).fill_listed(&points, sink)
            }),
        };
        let colors = self.overlay.colors.as_ref().map(gather).transpose()?;
        let sizes = self.overlay.sizes.as_ref().map(gather).transpose()?;
        if let Some(before) = &self.overlay.shown {
            points.iter_mut().for_each(|point| *point = before[*point as usize]);
        }
        let (len, shown) = (points.len() as u32, Some(budget.share(points, WHAT)?));
        Ok(Self { len, overlay: Overlay { shown, colors, sizes }, ..self.clone() })
    }
}
