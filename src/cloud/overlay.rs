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

    /// A view of the `shown` points, or else of all. The arrays have an element for each of those.
    pub fn styled(
        &self,
        shown: Option<List<u32>>,
        colors: Option<Array>,
        sizes: Option<Array>,
    ) -> Result<Self> {
        let (mut cloud, before) = (self.clone(), &self.overlay);
        let new_or_kept = |new: Option<Array>, old: &Option<Array>| match (new, old, &shown) {
            (None, Some(old), Some(shown)) if old.stride > 0 => gather(old, shown).map(Some),
            (new, old, _) => Ok(new.or_else(|| old.clone())),
        };
        cloud.overlay.colors = new_or_kept(colors, &before.colors)?;
        cloud.overlay.sizes = new_or_kept(sizes, &before.sizes)?;
        if let Some(mut shown) = shown {
            if let Some(before) = &before.shown {
                shown.iter_mut().for_each(|point| *point = before[*point as usize]);
            }
            cloud.len = shown.len() as u32;
            cloud.overlay.shown = Some(shown.budget().clone().share(shown, WHAT)?);
        }
        Ok(cloud)
    }
}

fn gather(array: &Array, points: &List<u32>) -> Result<Array> {
    Array::filled(points.len() as u64, array.format, points.budget(), WHAT, |sink| {
        Pipeline::stored(array.raw(&[])).fill_listed(points, sink)
    })
}
