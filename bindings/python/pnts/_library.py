"""Finds the shared library, checks its age, and declares its functions."""

import ctypes
import os
import sys
from pathlib import Path

from ._shown import printable
from ._signatures import NEEDED, SIGNATURES

_FILE = {"win32": "pnts.dll", "darwin": "libpnts.dylib"}.get(sys.platform, "libpnts.so")


def _find() -> str:
    if chosen := os.environ.get("PNTS_LIBRARY"):
        return chosen
    # An editable install keeps the library in site-packages, away from this file.
    places = [Path(__file__).with_name(_FILE), *(Path(p, "pnts", _FILE) for p in sys.path if p)]
    return str(next((place for place in places if place.is_file()), places[0]))


def _declare(library: ctypes.CDLL) -> None:
    for name, (result, *parameters) in SIGNATURES.items():
        function = getattr(library, name)
        function.restype, function.argtypes = result, parameters


def _load(path: str) -> ctypes.CDLL:
    try:
        # Calls through a CDLL release the GIL.
        library = ctypes.CDLL(path)
        library.pnts_version.restype = ctypes.c_uint32
        number = library.pnts_version()
        # Before any other symbol, which an older library may lack.
        found = (number // 1_000_000, number // 1000 % 1000, number % 1000)
        if found >= NEEDED:
            _declare(library)
            return library
        needs, has = (".".join(map(str, version)) for version in (NEEDED, found))
        fault = f"this binding needs pnts {needs} or newer, but {path} is {has}"
    except (OSError, AttributeError) as error:
        fault = f"cannot load {path} as the pnts library: {error}"
    # Out here, so that no context holds the path unescaped.
    raise ImportError(printable(fault))


lib = _load(_find())
