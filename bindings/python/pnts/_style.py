"""A style in the 3D Tiles Styling language."""

import json
import os
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _constants as k
from . import _convert as convert
from . import _shown as shown
from ._error import Error, invalid
from ._handle import Handle, Resource
from ._library import lib
from ._structs import pnts_style_options
from ._tile import Tile

StyleSource: TypeAlias = Mapping[str, Any] | convert.Source

# Far more than the library takes, but an end to a file that has none.
_MAX_READ = 64 << 20


class Style(Resource):
    """Hides, colours and sizes points. It never changes, and any number of threads may use it."""

    def __init__(self, source: StyleSource) -> None:
        """Parses a style. A syntax error's message names the key and the column.

        Args:
            source: A dict, JSON in a `str` or any buffer, or the path of a file of JSON. A `str` is
                a path unless it starts with "{", after any white space.
        """
        text = _json_of(source)
        self._open = Handle(lib.pnts_style_open, lib.pnts_style_close, text, len(text))

    @property
    def uses_time(self) -> bool:
        """Whether it reads `${tiles3d_tileset_time}`, and so must be applied as time passes."""
        return bool(lib.pnts_style_uses_time(self._handle))

    def apply(
        self,
        tile: Tile,
        transform: ArrayLike | None = None,
        *,
        time: float = 0,
        keep_hidden: bool = False,
        multiply: bool = False,
    ) -> Tile:
        """A tile of the points that are shown, in their order, with the style's colours and sizes.

        It shares the arrays of `tile`, and either may be closed first. Its `warnings` are the
        expressions that failed and the names that `tile` lacks.

        Args:
            transform: The tile's own, from its tileset, for `${POSITION_ABSOLUTE}`.
            time: The value of `${tiles3d_tileset_time}`, in milliseconds.
            keep_hidden: Keeps hidden points, with an alpha of 0.
            multiply: Multiplies each point's own colour and alpha, instead of replacing them.
        """
        source, placed = tile._handle, convert.matrix(transform)
        options = style_options(time, keep_hidden=keep_hidden, multiply=multiply)
        styled = Handle(lib.pnts_style_apply, lib.pnts_close, self._handle, source, placed, options)
        styled.shared = source.shared if source.borrowed is None else source.borrowed
        return Tile._of(styled)

    def meta(
        self,
        name: str,
        tile: Tile,
        point: int,
        transform: ArrayLike | None = None,
        *,
        time: float = 0,
    ) -> str:
        """The value of a `meta` expression for one point, as the language's `String()` gives it.

        `transform` and `time` are as for `apply`.
        """
        key, point = convert.text(name, "the name"), convert.unsigned(point, "point")
        where = (tile._handle, point, convert.matrix(transform), style_options(time))
        return convert.fetch(lib.pnts_style_meta, self._handle, key, *where).decode()


def style_options(
    time: float, *, keep_hidden: bool = False, multiply: bool = False
) -> pnts_style_options:
    flags = {k.STYLE_KEEP_HIDDEN: keep_hidden, k.STYLE_MULTIPLY: multiply}
    return pnts_style_options(time, convert.flags(flags))


def _json_of(source: StyleSource) -> bytes:
    if isinstance(source, Mapping):
        return _dump(source)
    if isinstance(source, str) and source.lstrip("\ufeff \t\r\n").startswith("{"):
        return convert.text(source, "the style")
    if isinstance(source, str | os.PathLike):
        return _read(source)
    try:
        return convert.octets(source).tobytes()
    except TypeError:
        kinds = "a dict, JSON in a str or a buffer, or a path"
        raise TypeError(f"a style is made from {kinds}, not {type(source).__name__}") from None


def _dump(style: Mapping[str, Any]) -> bytes:
    try:
        return json.dumps(style, allow_nan=False, default=_plain).encode()
    except (TypeError, ValueError) as error:
        raise invalid(f"the style cannot be written as JSON: {error}") from None
    except RecursionError:
        raise Error("the style is nested too deeply to be written as JSON", "limit") from None


def _plain(value: object) -> object:
    """What `json` takes for a value that it does not know, such as a size that NumPy worked out."""
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, np.bool_ | np.integer):
        return value.item()
    if isinstance(value, np.floating):
        return float(value)
    raise TypeError(f"it holds a value of the type {type(value).__name__}")


def _read(path: str | os.PathLike[str]) -> bytes:
    name = shown.uri(os.fsdecode(path))
    try:
        with open(convert.path(path), "rb") as file:
            text = file.read(_MAX_READ)
        if len(text) == _MAX_READ:
            raise Error(f"{name} is too large for a style: {_MAX_READ >> 20} MiB or more", "limit")
        return text
    except OSError as error:
        reason = error.strerror
    # Out here, so that no context holds the path, which may be a URL with a token.
    hint = ' (a str is a path unless it starts with "{")' if isinstance(path, str) else ""
    raise Error(f"cannot read the style {name}: {reason}{hint}", "io")
