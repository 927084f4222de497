"""A tileset: its tree, and the state of its contents."""

import ctypes
import os
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal
from urllib.parse import unquote

import numpy as np
from numpy.typing import ArrayLike

from . import _constants as k
from . import _convert as convert
from . import _opening as opening
from . import _shown as shown
from . import _structs as c
from ._composite import Composite
from ._convert import Bytes, Doubles, Source, unsigned
from ._error import Error, call, invalid
from ._handle import Handle, Resource
from ._library import lib
from ._records import TileWarning
from ._signatures import DOUBLES
from ._tile import Tile


@dataclass(frozen=True, eq=False)
class TilesetTile:
    """A tile of a tileset, and the ids of its relatives. The world is the root tileset's frame."""

    parent: int | None
    """For the root of an external tileset, the tile that refers to it."""
    children: tuple[int, ...]
    """External tilesets are not among them: see `Content.external_root`."""
    contents: tuple[int, ...]
    depth: int
    refine: str
    """Either "add" or "replace": its own, or else the one that it inherits."""
    volume_kind: str
    """The form of its bounding volume in the file: "box", "region" or "sphere"."""
    geometric_error: float
    """Scaled by `transform`."""
    transform: Doubles
    """From the tile to the world."""
    bounding_box: Doubles
    """A box around its volume in the world, as four rows: the centre, then three half-axes."""


@dataclass(frozen=True, eq=False)
class Content:
    """A content of a tileset, and where it stands."""

    tile: int
    external_root: int | None
    """The root of the external tileset that it has turned out to be."""
    state: str
    """One of "unloaded", "loading", "ready" and "failed"."""
    points: int
    """As reported when it became ready; 0 in any other state."""
    wanted: bool
    """Some selector's latest selection needs it. A load without this may be cancelled."""
    embedded: bool
    """It is in a data URI, which `Tileset.read` decodes."""
    transform: Doubles
    """From its points to the world, as `Tile.positions` takes it.

    Ask for it after `Tileset.load` or `Tileset.supply`, which add a turn for glTF that is not y-up.
    """


class Tileset(Resource):
    """A `tileset.json`. It holds no points, and any thread may make any call on it.

    Tiles and contents are named by opaque integer ids.
    """

    def __init__(
        self,
        source: Source,
        *,
        uri: str = "",
        allow_outside_files: bool = False,
        max_memory: int = 0,
        gltf_z_up: bool = False,
        gltf_srgb: bool = False,
        more_warnings: bool = False,
        free_unused: bool = False,
    ) -> None:
        """Opens tileset JSON, which may be gzipped.

        Args:
            source: A path, whose contents `read` can then read, or the JSON's bytes.
            uri: Where the bytes came from. Contents' URIs resolve against it, and take its query.
            allow_outside_files: Lets `read` read regular files outside the root tileset's folder.
            max_memory: The tree's most bytes. 0 means 128 MiB plus 64 times the size of each
                different file.
            gltf_z_up: Takes glTF contents to be z-up, whatever the tileset says.
            gltf_srgb: Has `load` take a glTF's colours to be sRGB, and not linear.
            more_warnings: Keeps up to 8 MiB of warnings instead of 100.
            free_unused: Lets `evict` also free the external tilesets and subtrees that no selector
                needs. The ids inside them are then refused.
        """
        flags = {
            k.TILESET_ALLOW_OUTSIDE_FILES: allow_outside_files,
            k.TILESET_GLTF_Z_UP: gltf_z_up,
            k.TILESET_MORE_WARNINGS: more_warnings,
            k.TILESET_FREE_UNUSED: free_unused,
        }
        max_memory = unsigned(max_memory, "max_memory", bits=64)
        options = c.pnts_tileset_options(max_memory, convert.flags(flags))
        self._gltf_srgb = gltf_srgb
        self._folder: str | None = None
        close = lib.pnts_tileset_close
        if isinstance(source, str | os.PathLike):
            if uri:
                raise invalid("uri is for a tileset opened from bytes, not from a path")
            self._open = Handle(lib.pnts_tileset_open_file, close, convert.path(source), options)
            self._folder = os.path.realpath(os.path.dirname(os.fsdecode(source)))
        else:
            data, base = convert.octets(source), convert.text(uri, "uri")
            arguments = (data.ctypes.data, data.size, base, options)
            self._open = Handle(lib.pnts_tileset_open, close, *arguments)

    @property
    def warnings(self) -> tuple[TileWarning, ...]:
        """What the JSON left out, and what was assumed. External tilesets can add more."""
        return opening.warnings(
            self._handle,
            lib.pnts_tileset_warning_count,
            lib.pnts_tileset_warning_code,
            lib.pnts_tileset_warning_message,
        )

    @property
    def root(self) -> int:
        """The id of the root tile."""
        return int(lib.pnts_tileset_root(self._handle))

    def is_earth_centered(self) -> bool:
        """Whether the tileset is probably Earth-centred, by the volume and transform at its top."""
        return bool(lib.pnts_tileset_is_earth_centered(self._handle))

    def tile(self, tile: int) -> TilesetTile:
        """Describes a tile."""
        handle, raw, child = self._handle, c.pnts_tileset_tile_info(), c.pnts_tileset_tile_info()
        call(lib.pnts_tileset_tile, handle, unsigned(tile, "the tile id", bits=64), raw)
        children, contents = [], []
        sibling, content = raw.first_child, raw.first_content
        while sibling:
            children.append(sibling)
            call(lib.pnts_tileset_tile, handle, sibling, child)
            sibling = child.next_sibling
        for _ in range(raw.content_count):
            contents.append(content)
            content = lib.pnts_tileset_next_content(handle, content)
        return TilesetTile(
            parent=raw.parent or None,
            children=tuple(children),
            contents=tuple(contents),
            depth=raw.depth,
            refine=convert.name_of(k.Refine, raw.refine),
            volume_kind=convert.name_of(k.Volume, raw.volume_kind),
            geometric_error=raw.geometric_error,
            transform=convert.from_matrix(raw.transform),
            bounding_box=np.array(raw.bounding_box).reshape(4, 3),
        )

    def contents(self) -> Iterator[int]:
        """The id of every content, and of those that external tilesets and subtrees add on the way.

        If the memory limit leaves some out, the walk ends with a `UserWarning`.
        """
        content = 0
        while content := lib.pnts_tileset_next_content(self._handle, content):
            yield content
        for warning in self.warnings:
            if warning.code == "memory_limit":
                warnings.warn(warning.message, stacklevel=2)

    def content(self, content: int) -> Content:
        """Describes a content."""
        raw = c.pnts_tileset_content_info()
        call(lib.pnts_tileset_content, self._handle, _id(content), raw)
        return Content(
            tile=raw.tile,
            external_root=raw.external_root or None,
            state=convert.name_of(k.State, raw.state),
            points=raw.points,
            wanted=bool(raw.flags & k.CONTENT_IS_WANTED),
            embedded=bool(raw.flags & k.CONTENT_IS_EMBEDDED),
            transform=convert.from_matrix(raw.transform),
        )

    def uri(self, content: int) -> str:
        """Where to fetch a content, still percent-encoded.

        It may name any scheme and any host. It may hold credentials, so keep it out of logs.
        """
        return convert.fetch(lib.pnts_tileset_uri, self._handle, _id(content)).decode()

    def read(self, content: int) -> bytes:
        """The bytes of a content in a data URI or a local file. It changes no state."""
        handle, length = self._handle, ctypes.c_size_t()
        call(lib.pnts_tileset_read, handle, _id(content), None, 0, length)
        return convert.fetch(lib.pnts_tileset_read, handle, _id(content), size=length.value)

    def supply(self, content: int, data: Bytes) -> str:
        """Says what a content's bytes are: "point_cloud", "composite" or "tileset".

        A tileset or a subtree joins the tree and is then ready. Points are the caller's to open,
        and to report with `set_state`. Anything else raises, and the content has then failed.
        """
        raw, kind = convert.octets(data), ctypes.c_uint32()
        call(lib.pnts_tileset_supply, self._handle, _id(content), raw.ctypes.data, raw.size, kind)
        return convert.name_of(k.ContentKind, kind.value)

    def set_state(
        self,
        content: int,
        state: Literal["unloaded", "loading", "ready", "failed"],
        points: int = 0,
    ) -> None:
        """Reports where a content stands. Any state may follow any other."""
        code, points = convert.code_of(k.State, state, "state"), unsigned(points, "points", bits=64)
        call(lib.pnts_tileset_set_state, self._handle, _id(content), code, points)

    def load(self, content: int, data: Bytes | None = None) -> list[Tile]:
        """Reads a content unless `data` has its bytes, supplies it, opens it and marks it ready.

        Returns its point clouds, which are none for an external tileset or a subtree. A local glTF
        may have buffers and a schema in other files. A composite's other tiles are named in a
        `UserWarning`. On an `Error` the content has failed, and the rest still load.
        """
        try:
            is_read = data is None
            data = self.read(content) if data is None else data
            kind = self.supply(content, data)
            if kind == "tileset":
                return []
            tiles = self._open_points(content, data, kind, is_read)
        except Error:
            self.set_state(content, "failed")
            raise
        self.set_state(content, "ready", sum(tile.point_count for tile in tiles))
        return tiles

    def _open_points(self, content: int, data: Bytes, kind: str, is_read: bool) -> list[Tile]:
        try:
            if kind == "point_cloud":
                return [self._open_tile(content, data, is_read)]
            inner = Composite(data).tiles
            tiles = [Tile(tile.data, borrow=True) for tile in inner if tile.magic == "pnts"]
        except Error as error:
            raise Error(f"{error} (in {shown.uri(self.uri(content))})", error.status) from None
        if others := ", ".join(sorted({tile.magic for tile in inner} - {"pnts"})):
            message = f"tiles that are not point clouds were left out: {others}"
            warnings.warn(f"{message} (in {shown.uri(self.uri(content))})", stacklevel=3)
        return tiles

    def _open_tile(self, content: int, data: Bytes, is_read: bool) -> Tile:
        """Opens a glTF that needs other files by its path, but only if `read` has accepted that."""
        try:
            tile = Tile(data, gltf_srgb=self._gltf_srgb)
        except Error as error:
            if error.status == "unsupported" and is_read and (path := self._path(content)):
                return Tile(path, gltf_srgb=self._gltf_srgb)
            raise
        lacks_schema = any(warning.code == "schema_unread" for warning in tile.warnings)
        if lacks_schema and is_read and (path := self._path(content)):
            return Tile(path, gltf_srgb=self._gltf_srgb)
        return tile

    def _path(self, content: int) -> str | None:
        if self._folder is None or self.content(content).embedded:
            return None
        uri = re.sub(r"(?i)^(file:)?(//(localhost)?)?|[?#].*", "", self.uri(content))
        path = unquote(uri, errors="surrogateescape")
        if os.name == "nt":
            path = re.sub("^/(?=[A-Za-z]:)", "", path)
        # As in the library, a ".." takes back the name before it, even that of a link.
        return os.path.normpath(os.path.join(self._folder, path))

    def evict(self, keep_points: int = 0) -> list[int]:
        """Marks ready contents that no selector needs as unloaded, and returns them to be freed.

        The most recently needed stay, up to `keep_points` points in all.
        """
        handle, keep_points = self._handle, unsigned(keep_points, "keep_points", bits=64)
        return list(iter(lambda: int(lib.pnts_tileset_evict(handle, keep_points)), 0))

    def distances_outside(self, content: int, positions: ArrayLike) -> Doubles:
        """How far each of a content's world positions lies outside its bounding volume, or 0."""
        xyz = np.require(np.asarray(positions), np.float64, ["C", "A"])
        if xyz.shape[1:] != (3,):
            raise invalid(f"positions must have the shape (n, 3), not {xyz.shape}")
        distances = np.empty(unsigned(len(xyz), "the number of positions"))
        arrays = (xyz.ctypes.data_as(DOUBLES), len(xyz), distances.ctypes.data_as(DOUBLES))
        call(lib.pnts_tileset_distances_outside, self._handle, _id(content), *arrays)
        return distances


def _id(content: int) -> int:
    return unsigned(content, "the content id", bits=64)
