"""The tiles inside a Composite (`cmpt`)."""

from dataclasses import dataclass

from . import _opening as opening
from ._convert import Source
from ._error import call
from ._handle import Resource
from ._library import lib
from ._records import TileWarning
from ._structs import pnts_inner_tile


@dataclass(frozen=True, eq=False)
class InnerTile:
    """One tile of a composite."""

    magic: str
    """Its first four bytes, such as "pnts" or "b3dm". A lone glTF with points has "pnts" too."""
    offset: int
    """Where it starts in the composite, after any gzip is undone."""
    data: memoryview
    """The whole tile, for `Tile` or another loader. It outlives the composite's `close`."""


class Composite(Resource):
    """The list of tiles in a composite. A lone point cloud tile lists as a composite of one."""

    def __init__(
        self, source: Source, *, strict: bool = False, max_memory: int = 0, borrow: bool = False
    ) -> None:
        """Opens a path or bytes, gzipped or not. The options are those of `Tile`."""
        options = opening.options(strict=strict, max_memory=max_memory)
        calls = (lib.pnts_composite_open_file, lib.pnts_composite_open, lib.pnts_composite_close)
        self._open = opening.open_source(calls, source, borrow, options)

    @property
    def tiles(self) -> tuple[InnerTile, ...]:
        """The inner tiles that are not themselves composites, depth first."""
        handle, raw, found = self._handle, pnts_inner_tile(), []
        for index in range(lib.pnts_composite_tile_count(handle)):
            call(lib.pnts_composite_tile, handle, index, raw)
            data = handle.memory(raw.data, raw.size).data
            found.append(InnerTile(raw.magic.decode(), raw.offset, data))
        return tuple(found)

    @property
    def warnings(self) -> tuple[TileWarning, ...]:
        """The places where the composite's own headers depart from the specification."""
        return opening.warnings(
            self._handle,
            lib.pnts_composite_warning_count,
            lib.pnts_composite_warning_code,
            lib.pnts_composite_warning_message,
        )
