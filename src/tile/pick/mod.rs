//! Finds the point that a ray meets first.

mod sieve;

use glam::DVec3;

use self::sieve::{GROUP, Sieve};
use super::Tile;
use crate::base::{Affine, Format, Matrix, Result, ensure, error};
use crate::cloud::Attribute;
use crate::convert::{ColorStyle, Scratch, blocks, unaligned};

/// A ray with some thickness, since points have none.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Ray {
    origin: [f64; 3],
    direction: [f64; 3],
    radius: f64,
    angle: f64,
    max_distance: f64,
}

impl Ray {
    /// A ray of no thickness and no end. `direction` can have any length.
    pub fn new(origin: [f64; 3], direction: [f64; 3]) -> Self {
        Self { origin, direction, radius: 0.0, angle: 0.0, max_distance: f64::INFINITY }
    }

    /// Accepts points this far to the side of the ray.
    pub fn radius(self, radius: f64) -> Self {
        Self { radius, ..self }
    }

    /// Widens the radius with distance, at this angle to the ray in radians: the way to pick
    /// within some pixels under a perspective camera.
    pub fn angle(self, angle: f64) -> Self {
        Self { angle, ..self }
    }

    /// Ignores points further along than this, such as the best hit in the tiles tried so far.
    pub fn max_distance(self, max_distance: f64) -> Self {
        Self { max_distance, ..self }
    }

    /// Refuses what [`Tile::pick`] would.
    pub(crate) fn checked(&self) -> Result<Self> {
        Cone::new(self).map(|_| *self)
    }

    /// False only if it accepts no point of a ball.
    pub(crate) fn may_meet(&self, center: DVec3, radius: f64) -> bool {
        let Ok(cone) = Cone::new(self) else { return true };
        let offset = center - cone.apex;
        let (along, aside) = (offset.dot(cone.axis), offset.cross(cone.axis).length());
        let reach = cone.radius + cone.slope * (along + radius);
        !(along + radius < 0.0 || along - radius > cone.length || aside - radius > reach)
    }
}

/// The point that a [`Ray`] met.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The point's index, for reading its properties.
    pub index: usize,
    /// How far along the ray it is.
    pub distance: f64,
    /// Where it is, in the ray's space.
    pub position: [f64; 3],
}

impl Tile<'_> {
    /// The point nearest along `ray` of those inside its radius and angle; of equals, the first.
    /// The ray is in the space that positions read in: relative to the origin, or under `transform`.
    pub fn pick(&self, transform: Option<&Matrix>, ray: &Ray) -> Result<Option<Hit>> {
        let mut cone = Cone::new(ray)?;
        let (cloud, transform) = (&self.cloud, transform.map(Affine::new).transpose()?);
        let format = Format::of::<[f64; 3]>();
        let exact = cloud.reader(Attribute::Position, format, transform, ColorStyle::default())?;
        let array =
            cloud.array(Attribute::Position).ok_or_else(|| Attribute::Position.not_found())?;
        let to_world = cloud.placement(transform).unwrap_or(Affine::IDENTITY);
        let (stored, mut sieve) = (cloud.stored_reader(array), Sieve::new(array, &cone, to_world));

        // The sieve rules out nearly every point in floats. The rest are judged in doubles.
        let (mut stored_scratch, mut scratch, mut hit) =
            (Scratch::new(), Scratch::new(), None::<Hit>);
        let in_place = stored.in_place(0..0).is_some();
        let block_length =
            if in_place { usize::MAX } else { Scratch::capacity(array.format.size()) };
        for block in blocks(0..cloud.len(), block_length) {
            let (elements, mut next) = (stored.block(block.clone(), &mut stored_scratch)?, 0);
            while next < block.len() {
                let first = sieve.as_ref().map_or(next, |sieve| sieve.skip(elements, next));
                next = block.len().min(first + if sieve.is_some() { GROUP } else { 16 * GROUP });
                let points = block.start + first..block.start + next;
                let positions = unaligned::<[f64; 3]>(exact.block(points.clone(), &mut scratch)?);
                for (index, position) in points.zip(positions) {
                    let Some(distance) = cone.distance_to(position.into()) else { continue };
                    if hit.is_none_or(|hit| distance < hit.distance) {
                        hit = Some(Hit { index, distance, position });
                        cone.length = distance;
                        sieve.iter_mut().for_each(|sieve| sieve.shorten(distance));
                    }
                }
            }
        }
        Ok(hit)
    }
}

/// The space that a ray accepts.
struct Cone {
    apex: DVec3,
    axis: DVec3,
    radius: f64,
    slope: f64,
    length: f64,
}

impl Cone {
    fn new(ray: &Ray) -> Result<Self> {
        let apex = DVec3::from(ray.origin);
        ensure!(apex.is_finite(), InvalidArgument, "the ray's origin is not finite");
        let direction = DVec3::from(ray.direction);
        let axis = (direction / direction.abs().max_element())
            .try_normalize()
            .ok_or_else(|| error!(InvalidArgument, "the ray's direction is zero or not finite"))?;
        ensure!(
            (0.0..f64::INFINITY).contains(&ray.radius),
            InvalidArgument,
            "the ray's radius is negative or not finite"
        );
        ensure!(
            (0.0..std::f64::consts::FRAC_PI_2).contains(&ray.angle),
            InvalidArgument,
            "the ray's angle must be in radians, from 0 to less than a right angle"
        );
        ensure!(
            ray.max_distance >= 0.0,
            InvalidArgument,
            "the ray's max_distance is negative or NaN"
        );
        Ok(Self {
            apex,
            axis,
            radius: ray.radius,
            slope: ray.angle.tan(),
            length: ray.max_distance,
        })
    }

    /// How far along the axis a point is, if it is inside.
    fn distance_to(&self, point: DVec3) -> Option<f64> {
        let offset = point - self.apex;
        let along = offset.dot(self.axis);
        let reach = self.radius + self.slope * along;
        let inside = (0.0..=self.length).contains(&along)
            && offset.cross(self.axis).length_squared() <= reach * reach;
        (inside && along.is_finite()).then_some(along)
    }
}
