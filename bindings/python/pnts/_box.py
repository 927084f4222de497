"""Boxes that points are read from: which points are inside, and a camera that sees just those."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._convert import Doubles
from ._earth import from_geodetic, to_geodetic
from ._error import invalid
from ._selector import Camera

# How far a camera looks on a side that has no end: in a tileset's units, and in metres of height.
_REACH = 1e12
_HEIGHT_REACH = 1e5
# No radius of the ellipsoid, or of its curvature, is greater.
_RADIUS = 6.4e6
_GRID = 33


class Everywhere:
    """No box at all."""

    def anchor(self) -> Doubles:
        """Where the scene's origin is to be, in the tileset's world."""
        return np.zeros(3)

    def camera(self, to_scene: Doubles) -> Camera:
        return _camera_around(np.full(3, -1e30), np.full(3, 1e30))

    def contains(self, xyz: Doubles) -> NDArray[np.bool_] | slice:
        """An index of the world positions that are inside."""
        return slice(None)


class WorldBox(Everywhere):
    """Along the axes of the tileset's world, which the scene must share."""

    def __init__(self, corners: ArrayLike) -> None:
        self._least, self._greatest = _corners(corners, "box")
        if (self._least > self._greatest).any():
            raise invalid("box must have its least corner first, in each of x, y and z")

    def camera(self, to_scene: Doubles) -> Camera:
        return _camera_around(*np.clip([self._least, self._greatest], -_REACH, _REACH))

    def contains(self, xyz: Doubles) -> NDArray[np.bool_]:
        return np.asarray(((self._least <= xyz) & (xyz <= self._greatest)).all(axis=1))


class GeodeticBox(Everywhere):
    """In longitude, latitude and height. A west beyond its east crosses the antimeridian."""

    def __init__(self, corners: ArrayLike) -> None:
        least, greatest = both = _corners(corners, "geodetic_box")
        if (np.abs(both[:, :2]) > [180, 90]).any():
            raise invalid("geodetic_box needs a longitude within ±180, then a latitude within ±90")
        if (least[1:] > greatest[1:]).any():
            raise invalid("geodetic_box must have its south and its bottom in its first corner")
        both[:, 2] = np.clip(both[:, 2], -_HEIGHT_REACH, _HEIGHT_REACH)
        if least[0] > greatest[0]:
            greatest[0] += 360
        self._least, self._greatest = least, greatest

    def anchor(self) -> Doubles:
        # The scene then stands upright in the middle of the box, which fits a camera tightly.
        longitude, latitude, _ = (self._least + self._greatest) / 2
        return from_geodetic([(longitude + 180) % 360 - 180, latitude, 0])

    def camera(self, to_scene: Doubles) -> Camera:
        lines = map(np.linspace, self._least, self._greatest, (_GRID, _GRID, 2))
        places = np.stack(np.meshgrid(*lines), axis=-1).reshape(-1, 3)
        places[places[:, 0] > 180, 0] -= 360
        grid = from_geodetic(places) @ to_scene[:3, :3].T + to_scene[:3, 3]
        # Between its nodes, the surface strays from the grid by at most the sagittas of two arcs.
        steps = np.radians(self._greatest - self._least)[:2] / (_GRID - 1)
        bulge = (_RADIUS + _HEIGHT_REACH) * (steps**2).sum() / 8
        return _camera_around(grid.min(axis=0) - bulge, grid.max(axis=0) + bulge)

    def contains(self, xyz: Doubles) -> NDArray[np.bool_]:
        # A stray point, such as a NaN or the Earth's centre, has no place to convert to.
        inside: NDArray[np.bool_] = np.abs(xyz).max(axis=1) < 2 * _RADIUS
        inside[inside] = np.linalg.norm(xyz[inside], axis=1) > _RADIUS - 2 * _HEIGHT_REACH
        places = to_geodetic(xyz[inside])
        places[places[:, 0] < self._least[0], 0] += 360
        inside[inside] = ((self._least <= places) & (places <= self._greatest)).all(axis=1)
        return inside


def _corners(value: ArrayLike, what: str) -> Doubles:
    corners = np.array(value, np.float64)
    if corners.shape != (2, 3):
        raise invalid(f"{what} must be two corners of 3 numbers, but has the shape {corners.shape}")
    if np.isnan(corners).any():
        raise invalid(f"{what} holds a NaN")
    return corners


def _camera_around(least: Doubles, greatest: Doubles) -> Camera:
    """An orthographic camera that sees a box, and hardly more, in full detail."""
    # For rounding, and so that a flat box has a size.
    margin = 1e-6 + 1e-14 * np.maximum(np.abs(least), np.abs(greatest))
    size = greatest - least + 2 * margin
    # The viewport is in whole pixels, so it takes the two sides that are most alike.
    short, middle, long = np.argsort(size)
    is_slab = size[middle] / size[short] > size[long] / size[middle]
    deep, high, wide = (short, middle, long) if is_slab else (long, short, middle)
    rows = max(int(2**30 * size[high] / size[wide]), 1)
    height = max(size[high], size[wide] / 2**30)
    columns = math.ceil(rows * size[wide] / height)
    eye = (least + greatest) / 2
    # What the last pixel adds goes to the far side, which may be one that has no end.
    eye[wide] += math.copysign(columns * height / rows - size[wide], eye[wide]) / 2
    eye[deep] = least[deep] - margin[deep]
    return Camera(
        position=eye,
        direction=np.eye(3)[deep],
        up=np.eye(3)[high],
        viewport=(columns, rows),
        orthographic_height=height,
        far_distance=size[deep],
        full_detail=True,
    )
