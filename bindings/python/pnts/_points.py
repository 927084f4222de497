"""Joins the points of many tiles into one set of arrays."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._box import Everywhere
from ._convert import Array, Doubles
from ._step import Attribution, Mesh, Problem
from ._tile import Tile

# Points are read from the tiles, in doubles, so vertices are as small as they can be.
VERTEX = np.dtype([("color", "u1", (3,))])
STYLED_VERTEX = np.dtype([("color", "u1", (4,)), ("point_size", "f4")])


@dataclass(frozen=True, eq=False, repr=False)
class Points:
    """What `read_points` found. Each array has a row for each point."""

    positions: Doubles
    """In the tileset's world."""
    colors: NDArray[np.uint8]
    """sRGB with alpha. White where neither the tile nor a style gives a colour."""
    properties: dict[str, Array]
    """Those that were asked for. Where a tile lacks one, it is NaN or None, as a null is."""
    complete: bool
    """False only under `allow_incomplete`."""
    problems: tuple[Problem, ...]
    """The failures and warnings on the way."""
    attributions: tuple[Attribution, ...]
    """The credits that Cesium ion requires you to show."""
    point_sizes: NDArray[np.float32] | None = None
    """In pixels, and 1 if the style has no `pointSize`. None without a style."""

    def __len__(self) -> int:
        return len(self.positions)

    def __repr__(self) -> str:
        names = ", ".join(["position", "color", *map(repr, self.properties)])
        return f"<pnts.Points, {len(self)}{'' if self.complete else ' (incomplete)'}: {names}>"


class Part:
    """The points of one tile that are in a box."""

    def __init__(self, tile: Tile, mesh: Mesh, box: Everywhere, names: Sequence[str]) -> None:
        xyz = tile.positions(mesh.tile_transform)
        # A style's colours and sizes are only in the vertices. The tile keeps its own colours.
        is_styled = mesh.vertices.dtype == STYLED_VERTEX
        rgba = mesh.vertices["color"].copy() if is_styled else _own_colors(tile)
        # By what the tile holds, which no server, order of replies or box can change.
        start = np.nan_to_num(xyz[0]).tolist()
        self.rank = (start, zlib.crc32(rgba.data, zlib.crc32(xyz.data)), mesh.name)

        inside, self.names = box.contains(xyz), tuple(tile.properties)
        self.positions, self.colors = xyz[inside], rgba[inside]
        self.sizes = mesh.vertices["point_size"][inside] if is_styled else np.empty(0, np.float32)
        self.properties = {n: tile.point_property(n)[inside] for n in names if n in self.names}


def join(
    parts: Sequence[Part], names: Sequence[str]
) -> tuple[Doubles, NDArray[np.uint8], NDArray[np.float32], dict[str, Array]]:
    parts = sorted(parts, key=lambda part: part.rank)
    properties = {name: _column(parts, name) for name in names}
    positions = np.concatenate([np.empty((0, 3)), *(part.positions for part in parts)])
    colors = np.concatenate([np.empty((0, 4), np.uint8), *(part.colors for part in parts)])
    sizes = np.concatenate([np.empty(0, np.float32), *(part.sizes for part in parts)])
    return positions, colors, sizes, properties


def _own_colors(tile: Tile) -> Array:
    if "color" in tile.attributes:
        return tile.colors()
    return np.full((tile.point_count, 4), 255, np.uint8)


def _column(parts: Sequence[Part], name: str) -> Array:
    present = [part.properties[name] for part in parts if name in part.properties]
    if not present:
        return np.full(sum(len(part.positions) for part in parts), np.nan)

    dtype = _common_type(present, has_gaps=len(present) < len(parts))
    shape = () if dtype.kind == "O" else present[0].shape[1:]
    column, first = np.empty((sum(len(part.positions) for part in parts), *shape), dtype), 0
    for part in parts:
        rows, values = column[first : first + len(part.positions)], part.properties.get(name)
        if values is None:
            rows[:] = None if dtype.kind == "O" else np.nan
        elif values.ndim > column.ndim:
            rows[:] = np.fromiter(values.tolist(), object, len(values))
        else:
            rows[:] = values
        first += len(rows)
    return column


def _common_type(arrays: Sequence[Array], has_gaps: bool) -> np.dtype[np.generic]:
    """A type that holds all values exactly, and a null if there are gaps. Tiles need not agree."""
    dtype = np.result_type(*{array.dtype for array in arrays}, *([float] if has_gaps else []))
    rounds = dtype.kind == "f" and any(
        array.dtype.kind in "iu" and array.size and max(int(array.max()), -int(array.min())) > 2**53
        for array in arrays
    )
    shapes = {array.shape[1:] for array in arrays}
    return np.dtype(object) if rounds or len(shapes) > 1 else dtype
