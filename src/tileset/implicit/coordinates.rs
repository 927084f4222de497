//! Where an implicit tile is: in its tree, in its subtree's bits, and in space.

use std::f64::consts::{PI, TAU};

use crate::tileset::volume::{Volume, VolumeKind};

/// As many levels as coordinates of 32 bits can number. They divide the Earth into centimetres.
pub(super) const MAX_LEVELS: u32 = 32;

/// A `subdivisionScheme`, as the number of axes that it splits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scheme {
    Quadtree = 2,
    Octree = 3,
}

impl Scheme {
    pub fn axes(self) -> usize {
        self as usize
    }

    pub fn branching(self) -> u128 {
        1 << self as u32
    }

    pub fn tiles_at(self, level: u32) -> u128 {
        self.branching().pow(level)
    }

    /// The tiles of the levels above this one, and so the index of its first.
    pub fn tiles_above(self, level: u32) -> u128 {
        (self.tiles_at(level) - 1) / (self.branching() - 1)
    }

    /// Tiles are numbered level by level in Morton order, so children follow as they do in a heap.
    pub fn children(self, index: u128) -> std::ops::Range<u128> {
        let first = index * self.branching() + 1;
        first..first + self.branching()
    }
}

/// A tile's level, and its x, y and z there. They count from the implicit root, which is the default.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::tileset) struct Coordinates {
    pub level: u32,
    pub xyz: [u32; 3],
}

impl Coordinates {
    /// The lowest bit of `morton` is x, then come y and z.
    pub(super) fn child(self, morton: u32) -> Self {
        let xyz = [0, 1, 2].map(|axis| self.xyz[axis] << 1 | morton >> axis & 1);
        Self { level: self.level + 1, xyz }
    }

    /// The tile's index in the subtree whose root is at `root_level`.
    pub(super) fn index(self, root_level: u32, scheme: Scheme) -> u128 {
        (0..self.level - root_level).rev().fold(0, |parent, height| {
            let [x, y, z] = self.xyz.map(|coordinate| coordinate >> height & 1);
            scheme.children(parent).start + u128::from(x | y << 1 | z << 2)
        })
    }

    /// The tile's side, as a fraction of the root's.
    pub(super) fn size(self) -> f64 {
        1.0 / (1u64 << self.level) as f64
    }

    /// The tile's part of the root's volume. Halving the parent's instead would add up rounding.
    pub(super) fn divide(self, root: &Volume, scheme: Scheme) -> Volume {
        let (mut numbers, size) = (root.numbers, self.size());
        for axis in 0..scheme.axes() {
            let start = f64::from(self.xyz[axis]) * size;
            match root.kind {
                VolumeKind::Box => {
                    for component in 0..3 {
                        let half = root.numbers[3 + 3 * axis + component];
                        numbers[component] += half * (2.0 * start + size - 1.0);
                        numbers[3 + 3 * axis + component] = half * size;
                    }
                }
                VolumeKind::Region => {
                    let [low, high] = [[0, 2], [1, 3], [4, 5]][axis];
                    let ends = [root.numbers[low], root.numbers[high]];
                    [numbers[low], numbers[high]] =
                        [start, start + size].map(|at| between(ends, at));
                }
                VolumeKind::Sphere => {}
            }
        }
        Volume { kind: root.kind, numbers }
    }
}

/// Only longitudes can descend, and then they cross the antimeridian.
fn between([low, high]: [f64; 2], fraction: f64) -> f64 {
    if low <= high {
        return low + (high - low) * fraction;
    }
    let longitude = low + (high - low + TAU) * fraction;
    if longitude > PI { longitude - TAU } else { longitude }
}
