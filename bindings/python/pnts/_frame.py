"""Transforms from the Earth into a scene."""

import ctypes
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _constants as k
from . import _convert as convert
from ._convert import Doubles
from ._error import call
from ._library import lib
from ._structs import pnts_frame
from ._tile import Tile

AxesName: TypeAlias = Literal["east_north_up", "gltf", "unity", "unreal"]


class Frame:
    """A scene that stands upright at an anchor."""

    def __init__(
        self,
        anchor: ArrayLike,
        axes: AxesName = "east_north_up",
        *,
        local: bool = False,
    ) -> None:
        """Describes the scene.

        Args:
            anchor: The point that becomes the scene's origin, in the tileset's world.
            axes: The scene's axes and unit.
            local: The data's axes are east, north and up already, and not Earth-centred.
        """
        self._raw = pnts_frame(
            convert.vector(anchor, "anchor"),
            convert.code_of(k.Axes, axes, "axes"),
            k.FRAME_LOCAL if local else 0,
        )

    def transform(self, tile_transform: ArrayLike | None = None) -> Doubles:
        """The matrix that takes a tile, with its transform from a tileset, into the scene."""
        result = (ctypes.c_double * 16)()
        placed = convert.matrix(tile_transform)
        call(lib.pnts_frame_transform, self._raw, None, placed, result, None)
        return convert.from_matrix(result)

    def place(self, tile: Tile, tile_transform: ArrayLike | None = None) -> tuple[Doubles, Doubles]:
        """A matrix that leaves positions relative to the tile, and where to put it in the scene.

        That keeps float32 positions exact, however far the tile is from the anchor.
        """
        result, offset = (ctypes.c_double * 16)(), (ctypes.c_double * 3)()
        placed = convert.matrix(tile_transform)
        call(lib.pnts_frame_transform, self._raw, tile._handle, placed, result, offset)
        return convert.from_matrix(result), np.array(offset)
