"""What tiles and composites share: their options, their input and their warnings."""

import os
from collections.abc import Callable
from typing import Any

from . import _constants as k
from . import _convert as convert
from ._handle import Handle
from ._records import TileWarning
from ._structs import pnts_options


def options(
    *,
    strict: bool,
    max_memory: int,
    max_points: int = 0,
    skip_batch_table: bool = False,
    gltf_z_up: bool = False,
    gltf_srgb: bool = False,
) -> pnts_options:
    flags = {
        k.OPEN_STRICT: strict,
        k.OPEN_SKIP_BATCH_TABLE: skip_batch_table,
        k.OPEN_GLTF_Z_UP: gltf_z_up,
        k.OPEN_GLTF_SRGB: gltf_srgb,
    }
    return pnts_options(
        convert.flags(flags),
        convert.unsigned(max_points, "max_points"),
        convert.unsigned(max_memory, "max_memory", bits=64),
    )


def open_source(
    calls: tuple[Any, Any, Any], source: convert.Source, borrow: bool, options: pnts_options
) -> Handle:
    """Opens a path or bytes. `calls` open from a file, open from memory, and close."""
    from_file, from_memory, close = calls
    if isinstance(source, str | os.PathLike):
        return Handle(from_file, close, convert.path(source), options)
    data = convert.octets(source)
    # Nothing can change a `bytes`, so it never needs a copy.
    borrow = borrow or type(source) is bytes
    if borrow:
        options.flags |= k.OPEN_BORROW
    handle = Handle(from_memory, close, data.ctypes.data, data.size, options)
    if borrow:
        handle.borrowed = data
    return handle


def warnings(
    handle: Handle, count: Callable[..., int], code: Callable[..., int], text: Callable[..., bytes]
) -> tuple[TileWarning, ...]:
    return tuple(
        TileWarning(convert.name_of(k.WarningCode, code(handle, i)), text(handle, i).decode())
        for i in range(count(handle))
    )
