//! Bounding volumes: as a file states them, and as they lie in the world.

use glam::{DAffine3, DMat3, DVec3};

use super::region::Region;
use super::transform::{self, MAX_MAGNITUDE, largest_stretch};

/// The radius of a sphere that holds any scene.
pub(super) const BOUNDLESS: f64 = 1e15;

/// The form in which a file states a bounding volume.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum VolumeKind {
    /// An oriented box.
    Box = 1,
    /// Ranges of longitude, latitude and height on WGS 84. Tile transforms do not move it.
    Region = 2,
    /// A sphere.
    Sphere = 3,
}

impl VolumeKind {
    /// Its key in `boundingVolume`, and the length of its array.
    pub(super) fn schema(self) -> (&'static str, usize) {
        match self {
            Self::Box => ("box", 12),
            Self::Region => ("region", 6),
            Self::Sphere => ("sphere", 4),
        }
    }
}

/// A `boundingVolume` in its tile's coordinates. The numbers that its kind lacks are zero.
#[derive(Clone, Copy, Debug)]
pub(super) struct Volume {
    pub kind: VolumeKind,
    pub numbers: [f64; 12],
}

impl Volume {
    /// For a tile that has no usable volume, and no parent to take one from.
    pub const EVERYWHERE: Self = {
        let mut numbers = [0.0; 12];
        numbers[3] = BOUNDLESS;
        Self { kind: VolumeKind::Sphere, numbers }
    };

    /// Says what is wrong with a volume that cannot be used.
    pub fn check(&self) -> Result<(), &'static str> {
        match self.kind {
            _ if self.numbers.iter().fold(false, |any, it| any | (it.abs() > MAX_MAGNITUDE)) => {
                Err("has a number larger than 1e40")
            }
            VolumeKind::Region => Region::new(&self.numbers).check(),
            VolumeKind::Sphere if self.numbers[3] < 0.0 => Err("has a negative radius"),
            _ => Ok(()),
        }
    }

    /// The volume that `transform` takes to this one, or to a sphere around it.
    pub fn before(&self, transform: &DAffine3) -> Self {
        let mut numbers = [0.0; 12];
        match self.kind {
            VolumeKind::Region => return *self,
            _ if transform::is_singular(transform) => return Self::EVERYWHERE,
            VolumeKind::Box => {
                numbers = (transform.inverse() * self.cube()).to_cols_array();
                // A box starts with its centre, and a transform ends with it.
                numbers.rotate_right(3);
            }
            VolumeKind::Sphere => {
                let inverse = transform.inverse();
                let center = inverse.transform_point3(DVec3::from_slice(&self.numbers));
                center.write_to_slice(&mut numbers);
                numbers[3] = self.numbers[3] * largest_stretch(&inverse);
            }
        }
        let volume = Self { kind: self.kind, numbers };
        volume.check().map_or(Self::EVERYWHERE, |()| volume)
    }

    /// Where the volume lies, given the transforms of its tile and of the whole tileset.
    pub fn place(&self, tile: &DAffine3, tileset: &DAffine3) -> Bounds {
        match self.kind {
            VolumeKind::Box => Bounds::around(&(tile * self.cube())),
            VolumeKind::Region => {
                Bounds::around(&(tileset * Region::new(&self.numbers).enclosing_box()))
            }
            VolumeKind::Sphere => Bounds::Sphere {
                center: tile.transform_point3(DVec3::from_slice(&self.numbers)),
                radius: self.numbers[3] * largest_stretch(tile),
            },
        }
    }

    /// The transform that takes the cube from -1 to 1 to a box.
    fn cube(&self) -> DAffine3 {
        let (center, half_axes) = self.numbers.split_at(3);
        DAffine3::from_mat3_translation(
            DMat3::from_cols_slice(half_axes),
            DVec3::from_slice(center),
        )
    }
}

/// A volume in the world, in the form that is quick to test.
#[derive(Clone, Copy, Debug)]
pub(super) enum Bounds {
    /// `axes` are orthonormal, even where the box is flat.
    Box {
        center: DVec3,
        axes: [DVec3; 3],
        half_sizes: DVec3,
    },
    Sphere {
        center: DVec3,
        radius: f64,
    },
}

impl Bounds {
    /// The box around a transformed cube, which may be flat or sheared.
    fn around(cube: &DAffine3) -> Self {
        let edges = [cube.matrix3.x_axis, cube.matrix3.y_axis, cube.matrix3.z_axis];
        let longest = |[x, y, z]: [DVec3; 3]| {
            let longer = |a: DVec3, b: DVec3| {
                if a.length_squared() >= b.length_squared() { a } else { b }
            };
            longer(longer(x, y), z)
        };
        let first = longest(edges).normalize_or(DVec3::X);
        // Crossed twice, because parallel edges leave only rounding errors, in any direction.
        let second = longest(edges.map(|edge| edge.cross(first))).cross(first).try_normalize();
        let second = second.unwrap_or_else(|| first.any_orthonormal_vector());
        let axes = [first, second, first.cross(second)];
        let half_sizes = axes.map(|axis| cube.matrix3.transpose_mul_vec3(axis).abs().element_sum());
        Self::Box { center: cube.translation, axes, half_sizes: half_sizes.into() }
    }

    pub fn center(&self) -> DVec3 {
        let (Self::Box { center, .. } | Self::Sphere { center, .. }) = self;
        *center
    }

    /// How far the volume reaches from its centre along a unit vector.
    pub fn reach(&self, direction: DVec3) -> f64 {
        match self {
            Self::Box { axes, half_sizes, .. } => along(axes, direction).abs().dot(*half_sizes),
            Self::Sphere { radius, .. } => *radius,
        }
    }

    /// The distance to a point, which is 0 inside.
    pub fn distance(&self, point: DVec3) -> f64 {
        match self {
            Self::Box { center, axes, half_sizes } => {
                (along(axes, point - *center).abs() - *half_sizes).max(DVec3::ZERO).length()
            }
            Self::Sphere { center, radius } => (center.distance(point) - radius).max(0.0),
        }
    }

    /// The area of a surface that crosses the volume: that of its largest face. 0 if the volume
    /// says nothing about the size of what it holds.
    pub fn area(&self) -> f64 {
        match self {
            Self::Box { half_sizes: DVec3 { x, y, z }, .. } => 4.0 * (x * y).max(y * z).max(x * z),
            _ if self.is_boundless() => 0.0,
            Self::Sphere { radius, .. } => 2.0 * radius * radius,
        }
    }

    /// Whether it stands for a volume that the file lacks. Transforms may have scaled it.
    pub fn is_boundless(&self) -> bool {
        matches!(self, Self::Sphere { radius, .. } if *radius > BOUNDLESS / 1e4)
    }

    /// The centre and three half-axes of a box around the volume.
    pub fn to_box(self) -> [f64; 12] {
        let (axes, half_sizes) = match self {
            Self::Box { axes, half_sizes, .. } => (axes, half_sizes),
            Self::Sphere { radius, .. } => (DVec3::AXES, DVec3::splat(radius)),
        };
        let [x, y, z] = [0, 1, 2].map(|i| axes[i] * half_sizes[i]);
        bytemuck::cast([self.center(), x, y, z].map(|vector| vector.to_array()))
    }
}

fn along(axes: &[DVec3; 3], vector: DVec3) -> DVec3 {
    DVec3::new(axes[0].dot(vector), axes[1].dot(vector), axes[2].dot(vector))
}

/// Measures how far points lie outside a volume itself, where [`Bounds`] only encloses it.
#[expect(clippy::large_enum_variant, reason = "there are only two at a time")]
pub(super) enum Gauge {
    Region(Region),
    /// `inverse` takes the world to where the volume is the unit cube or ball, unless it is flat.
    Solid {
        bounds: Bounds,
        shape: DAffine3,
        inverse: Option<DAffine3>,
    },
}

impl Gauge {
    pub fn new(volume: &Volume, tile: &DAffine3) -> Self {
        let shape = match volume.kind {
            VolumeKind::Region => return Self::Region(Region::new(&volume.numbers)),
            VolumeKind::Box => tile * volume.cube(),
            VolumeKind::Sphere => {
                let scale = DMat3::from_diagonal(DVec3::splat(volume.numbers[3]));
                tile * DAffine3::from_mat3_translation(scale, DVec3::from_slice(&volume.numbers))
            }
        };
        let inverse = transform::check(&shape).is_ok().then(|| shape.inverse());
        Self::Solid { bounds: volume.place(tile, &DAffine3::IDENTITY), shape, inverse }
    }

    /// The distance to a point, which is 0 inside, and infinite unless the point is finite.
    pub fn distance(&self, point: DVec3) -> f64 {
        match self {
            _ if !point.is_finite() => f64::INFINITY,
            Self::Region(region) => region.distance(point),
            Self::Solid { bounds, inverse: None, .. } => bounds.distance(point),
            Self::Solid { bounds, shape, inverse: Some(inverse) } => {
                let local = inverse.matrix3 * (point - shape.translation);
                let nearest = match bounds {
                    Bounds::Box { .. } => local.clamp(DVec3::NEG_ONE, DVec3::ONE),
                    Bounds::Sphere { .. } => local.clamp_length_max(1.0),
                };
                (shape.matrix3 * (local - nearest)).length()
            }
        }
    }
}
