"""Writes trees of tiles, and reads them back without a stream."""

import itertools
from pathlib import Path
from typing import Any

import numpy as np
from numpy.testing import assert_array_equal
from numpy.typing import NDArray
from support import write_tile
from test_tileset import document

import pnts

Array = NDArray[Any]


def write_tree(folder: Path, refine: str = "REPLACE", **top: object) -> Path:
    """A quadtree over 0..64 in x and y and 0..8 in z, with 21 tiles of 50 points.

    A name has a digit for each level below "r", in which 1 is east and 2 is north. "r3" and all
    below it are in an external tileset. Each point's "serial" is unique.
    """
    random, serials = np.random.default_rng(1), itertools.count(step=50)

    def tile(name: str, x: float, y: float, size: float) -> dict[str, object]:
        half, first = size / 2, next(serials)
        batch = {"serial": np.arange(first, first + 50, dtype="u4"), "file": [name] * 50}
        xyz = random.uniform([0, 0, 0], [size, size, 8], (50, 3))
        rgb = random.integers(0, 256, (50, 3), np.uint8)
        data = write_tile(batch, POSITION=xyz, RGB=rgb, RTC_CENTER=[x, y, 0])
        (folder / f"{name}.pnts").write_bytes(data)
        volume = {"box": [x + half, y + half, 4, half, 0, 0, 0, half, 0, 0, 0, 4]}
        node: dict[str, object] = {"boundingVolume": volume, "geometricError": size - 16}
        whole = node | {"content": {"uri": f"{name}.pnts"}, "refine": refine}
        if size > 16:
            corners = [(x + half * (i % 2), y + half * (i // 2)) for i in range(4)]
            whole["children"] = [tile(f"{name}{i}", *at, half) for i, at in enumerate(corners)]
        if name != "r3":
            return whole
        (folder / "r3.json").write_bytes(document(whole))
        return node | {"content": {"uri": "r3.json"}}

    (folder / "tileset.json").write_bytes(document(tile("r", 0, 0, 64) | top))
    return folder / "tileset.json"


def walk(path: Path) -> Array:
    """A row of x, y, z, red, green, blue and alpha for each point that nothing replaces."""
    tileset, rows = pnts.Tileset(path), [np.empty((0, 7))]
    for content in tileset.contents():
        node = tileset.tile(tileset.content(content).tile)
        for tile in tileset.load(content):
            if node.refine == "add" or not node.children:
                xyz = tile.positions(tileset.content(content).transform)
                rgba = tile.colors() if "color" in tile.attributes else np.full((len(xyz), 4), 255)
                rows.append(np.hstack([xyz, rgba]))
    return np.concatenate(rows)


def assert_holds(points: pnts.Points, rows: Array) -> None:
    """The same points bit for bit, in any order."""
    found = np.hstack([points.positions, points.colors])
    assert_array_equal(found[np.lexsort(found.T)], rows[np.lexsort(rows.T)])
