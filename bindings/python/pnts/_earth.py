"""Longitude, latitude and height on the WGS 84 ellipsoid."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _convert as convert
from ._convert import Doubles
from ._error import call, invalid
from ._library import lib


def from_geodetic(places: ArrayLike) -> Doubles:
    """The Earth-centred coordinates of one place, or of each row of an array.

    A place is degrees east, degrees north, and metres above the ellipsoid.
    """
    return _convert_rows(lib.pnts_from_geodetic, places, "places")


def to_geodetic(positions: ArrayLike) -> Doubles:
    """The longitude, latitude and height of one Earth-centred point, or of each row of an array.

    A point that is not finite, or is less than half the Earth's radius from its centre, is refused.
    """
    return _convert_rows(lib.pnts_to_geodetic, positions, "positions")


def is_earth_centered(position: ArrayLike) -> bool:
    """Whether data around a point is probably Earth-centred. A `Tileset` has a better answer."""
    return bool(lib.pnts_is_earth_centered(convert.vector(position, "position")))


def _convert_rows(function: Any, rows: ArrayLike, what: str) -> Doubles:
    given = np.require(np.asarray(rows), np.float64, ["C", "A"])
    if given.shape[-1:] != (3,):
        raise invalid(f"{what} must be 3 numbers or rows of 3, but has the shape {given.shape}")
    # A `pnts_geodetic` is three doubles too.
    result, (source, _, target, _) = np.empty(given.shape), function.argtypes
    call(function, given.ctypes.data_as(source), given.size // 3, result.ctypes.data_as(target))
    return result
