"""Reads 3D Tiles point clouds into NumPy arrays: .pnts and glTF tiles, composites and tilesets.

>>> with pnts.Tile("examples/sample.pnts") as tile:
...     xyz = tile.origin + tile.positions()
...     intensity = tile.point_property("Intensity")
"""

from . import _library
from ._composite import Composite, InnerTile
from ._error import Error
from ._frame import Frame
from ._records import Hit, Info, PropertyInfo, TileWarning, View
from ._selector import Camera, Draw, Load, Selection, Selector
from ._tile import Tile
from ._tileset import Content, Tileset, TilesetTile

__all__ = [
    "Camera",
    "Composite",
    "Content",
    "Draw",
    "Error",
    "Frame",
    "Hit",
    "Info",
    "InnerTile",
    "Load",
    "PropertyInfo",
    "Selection",
    "Selector",
    "Tile",
    "TileWarning",
    "Tileset",
    "TilesetTile",
    "View",
]

__version__: str = _library.lib.pnts_version_string().decode()
"""The version of the library that is running."""

# Tracebacks and pickles then name `pnts.Error`, and not a private module.
Error.__module__ = __name__
