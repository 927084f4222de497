"""Python values to C and back. ctypes would wrap an integer, or cut a string, without a word."""

import ctypes
import mmap
import operator
import os
import re
from collections.abc import Callable, Mapping
from enum import IntEnum
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._constants import Status, Type
from ._error import call, invalid
from ._structs import pnts_buffer

Array: TypeAlias = NDArray[Any]
Doubles: TypeAlias = NDArray[np.float64]
Bytes: TypeAlias = bytes | bytearray | memoryview | mmap.mmap | NDArray[np.uint8]
Source: TypeAlias = str | os.PathLike[str] | Bytes

DTYPES: dict[int, np.dtype[Any]] = {
    code: np.dtype(f"{code.name[0].lower()}{int(code.name[1:]) // 8}") for code in Type if code
}
_TYPES = {dtype: code for code, dtype in DTYPES.items()}
# The other surrogates stand for the bytes of a file name that is not UTF-8.
_UNENCODABLE = re.compile(r"[\ud800-\udc7f\udd00-\udfff]")


def unsigned(value: int, what: str, bits: int = 32) -> int:
    value = operator.index(value)
    if value < 0 or value >> bits:
        raise invalid(f"{what} is {value}, but must be from 0 to {2**bits - 1}")
    return value


def flags(choices: Mapping[int, bool]) -> int:
    """The sum of the flags that are chosen."""
    return sum(flag for flag, is_set in choices.items() if is_set)


def structure(dtype: DTypeLike) -> np.dtype[Any]:
    """`np.dtype`, which would swallow a Ctrl-C while it tries a field's bare count as a type."""
    if not isinstance(dtype, list):
        return np.dtype(dtype)

    def shaped(field: Any) -> Any:
        has_count = isinstance(field, tuple) and len(field) == 3 and isinstance(field[2], int)
        return (*field[:2], field[2:]) if has_count and field[2] != 1 else field

    return np.dtype([shaped(field) for field in dtype])


def span(first: int, count: int | None, total: int, items: str) -> tuple[int, int]:
    """Checks a range before an array is allocated for it. A count of None means the rest."""
    first = unsigned(first, "first")
    count = max(total - first, 0) if count is None else unsigned(count, "count")
    if first + count > total:
        raise invalid(f"{items} {first}..{first + count} were asked for, but the tile has {total}")
    return first, count


def text(value: str, what: str) -> bytes:
    # A UnicodeEncodeError would carry the whole text, with any credential in it.
    if _UNENCODABLE.search(value):
        raise invalid(f"{what} holds a lone surrogate")
    encoded = str.encode(value, errors="surrogateescape")
    if b"\0" in encoded:
        raise invalid(f"{what} holds a NUL character")
    return encoded


def path(value: str | os.PathLike[str]) -> bytes:
    return text(os.fsdecode(value), "the path")


def octets(data: Bytes) -> NDArray[np.uint8]:
    """Any buffer as bytes. While the result lives, the buffer cannot be resized or closed."""
    view = memoryview(data)  # type: ignore[arg-type, unused-ignore]
    return np.frombuffer(view if view.c_contiguous else view.tobytes(), np.uint8)


def code_of(choices: type[IntEnum], name: str, what: str) -> int:
    """The constant for a lower-case name."""
    for choice in choices:
        if choice.name.lower() == name:
            return choice
    names = ", ".join(repr(choice.name.lower()) for choice in choices)
    raise invalid(f"{what} is {name!r}, but must be one of {names}")


def name_of(choices: type[IntEnum], code: int) -> str:
    """The lower-case name of a constant."""
    try:
        return choices(code).name.lower()
    except ValueError:
        return "unknown"  # from a newer library


def type_of(dtype: np.dtype[Any]) -> int:
    if dtype not in _TYPES:
        raise invalid(f"the dtype is {dtype}, but must be an integer or float in native byte order")
    return _TYPES[dtype]


def vector(value: ArrayLike, what: str) -> ctypes.Array[ctypes.c_double]:
    array = np.asarray(value, np.float64)
    if array.shape != (3,):
        raise invalid(f"{what} must be 3 numbers, but has the shape {array.shape}")
    return (ctypes.c_double * 3).from_buffer_copy(array.tobytes())


def matrix(value: ArrayLike | None) -> ctypes.Array[ctypes.c_double] | None:
    """A 4x4 matrix as it is written on paper, or 16 numbers in the order of tileset.json."""
    if value is None:
        return None
    array = np.asarray(value, np.float64)
    if array.shape not in ((4, 4), (16,)):
        raise invalid(f"a transform must be 4x4 or 16 numbers, but has the shape {array.shape}")
    return (ctypes.c_double * 16).from_buffer_copy(array.tobytes(order="F"))


def from_matrix(columns: ctypes.Array[ctypes.c_double]) -> Doubles:
    return np.array(columns, np.float64).reshape(4, 4).T


def check_output(out: Array, count: int) -> tuple[int, int]:
    """The size and stride of an array that takes `count` elements, one to a row."""
    if out.ndim not in (1, 2) or len(out) != count or 0 in out.shape[1:]:
        raise invalid(f"out must have a row for each of {count}, but has the shape {out.shape}")
    if not out.flags.writeable:
        raise invalid("out is read-only")
    if count == 0:
        return 0, 0
    element = out.nbytes // count
    stride = out.strides[0] if count > 1 else element
    if stride < element or (element > out.itemsize and out.strides[1] != out.itemsize):
        raise invalid(f"out must have packed rows in rising order, but has strides {out.strides}")
    return (count - 1) * stride + element, stride


def output(
    out: Array | None, count: int, components: int, dtype: DTypeLike, flags: int = 0
) -> tuple[Array, pnts_buffer]:
    """The array that a read fills, and its description. A caller's array sets its own layout."""
    if out is None:
        components = unsigned(components, "components", bits=8)
        out = np.empty(count if components == 1 else (count, components), dtype)
    size, stride = check_output(out, count)
    components = unsigned(out.shape[1], "components") if out.ndim == 2 else 1
    return out, pnts_buffer(out.ctypes.data, size, stride, type_of(out.dtype), flags, components)


def fetch(function: Callable[..., int], *arguments: object, size: int = 256) -> bytes:
    """Makes a call that ends in a buffer, its size and the length needed, until the result fits."""
    length = ctypes.c_size_t()
    while True:
        room = ctypes.create_string_buffer(size + 1)
        if call(function, *arguments, room, len(room), length, allow=Status.BUFFER_TOO_SMALL):
            return bytes(memoryview(room)[: length.value])
        size = length.value
