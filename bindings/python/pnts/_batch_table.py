"""The part of `Tile` that reads its Batch Table."""

import ctypes
import itertools
import json
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from . import _convert as convert
from . import _structs as c
from ._convert import Array, unsigned
from ._error import call
from ._geometry import Geometry
from ._library import lib
from ._records import PropertyInfo, View, property_of, view_of


class BatchTable(Geometry):
    @property
    def batch_length(self) -> int:
        """The number of rows: `BATCH_LENGTH` where the tile has `BATCH_ID`, else of points."""
        return int(lib.pnts_batch_length(self._handle))

    @property
    def properties(self) -> dict[str, PropertyInfo]:
        """The Batch Table's columns in file order, and then those that rows inherit."""
        handle, raw, found = self._handle, c.pnts_property_info(), {}
        for index in range(lib.pnts_batch_property_count(handle)):
            call(lib.pnts_batch_property_info_at, handle, index, raw)
            found[raw.name.decode()] = property_of(raw)
        return found

    def point_property(
        self,
        name: str,
        *,
        dtype: DTypeLike | None = None,
        first: int = 0,
        count: int | None = None,
        out: Array | None = None,
    ) -> Array:
        """A property's value for each point, following batch ids if there are any.

        By default numbers come in the type that holds them exactly, and strings and other JSON
        values in an array of objects. An integer `dtype` that cannot hold a value is an error.
        An enum gives its names, or with a numeric `dtype` its integers.
        """
        key, info = _key(name), self._describe(lib.pnts_batch_property_info, _key(name))
        first, count = self._points(first, count)
        if _as_numbers(info, dtype, out):
            return self._numbers(lib.pnts_point_property, key, info, dtype, first, count, out)
        if info.by_point_only:
            return self._objects_by_point(key, info, first, count)
        if count == 0 or "batch_id" not in self.attributes:
            return self._objects(key, info, first if count else 0, count)
        rows = self.batch_ids(first=first, count=count)
        self.point_row(first + int(rows.argmax()))  # raises if any is past the last row
        least = int(rows.min())
        values: Array = self._objects(key, info, least, int(rows.max()) - least + 1)[rows - least]
        return values

    def batch_property(
        self,
        name: str,
        *,
        dtype: DTypeLike | None = None,
        first: int = 0,
        count: int | None = None,
        out: Array | None = None,
    ) -> Array:
        """Like `point_property`, for each row."""
        key, info = _key(name), self._describe(lib.pnts_batch_property_info, _key(name))
        first, count = convert.span(first, count, self.batch_length, "rows")
        if _as_numbers(info, dtype, out):
            return self._numbers(lib.pnts_batch_property, key, info, dtype, first, count, out)
        return self._objects(key, info, first, count)

    def point_json(self, point: int, name: str | None = None) -> Any:
        """A dict of all a point's properties, or the value of one. NaN and infinity are None."""
        handle, point = self._handle, unsigned(point, "point")
        if name is None:
            return json.loads(convert.fetch(lib.pnts_point_json, handle, point))
        return json.loads(convert.fetch(lib.pnts_point_property_json, handle, _key(name), point))

    def batch_json(self, row: int, name: str | None = None) -> Any:
        """Like `point_json`, for a row."""
        handle, row = self._handle, unsigned(row, "row")
        if name is None:
            return json.loads(convert.fetch(lib.pnts_batch_row_json, handle, row))
        return json.loads(convert.fetch(lib.pnts_batch_property_json, handle, _key(name), row))

    def point_row(self, point: int) -> int:
        """A point's row: its batch id, or else its own index."""
        row = ctypes.c_uint32()
        call(lib.pnts_point_row, self._handle, unsigned(point, "point"), row)
        return row.value

    def property_range(self, name: str, component: int = 0) -> tuple[float, float]:
        """The least and the greatest finite value of one component of a property."""
        least, greatest = ctypes.c_double(), ctypes.c_double()
        component = unsigned(component, "component")
        call(lib.pnts_batch_property_range, self._handle, _key(name), component, least, greatest)
        return least.value, greatest.value

    def property_view(self, name: str) -> View:
        """A binary or Draco column as it is stored, without a copy."""
        handle, raw = self._handle, c.pnts_view()
        call(lib.pnts_batch_property_view, handle, _key(name), raw)
        return view_of(handle, raw)

    @property
    def classes(self) -> tuple[str, ...]:
        """The names of the classes in the Batch Table's hierarchy."""
        indices = range(lib.pnts_batch_class_count(self._handle))
        return tuple(lib.pnts_batch_class_name(self._handle, index).decode() for index in indices)

    def row_class(self, row: int) -> str | None:
        """The name of a row's own class, or None without a hierarchy."""
        name: bytes | None = lib.pnts_batch_row_class(self._handle, self._row(row))
        return None if name is None else name.decode()

    def row_is_class(self, row: int, name: str) -> bool:
        """Whether a row, or any of its ancestors, is of the class of this name."""
        return bool(lib.pnts_batch_row_is_class(self._handle, self._row(row), _key(name)))

    @property
    def unnamed_attributes(self) -> tuple[PropertyInfo, ...]:
        """The attributes in the Draco stream that neither a semantic nor a property names."""
        indices = range(lib.pnts_unnamed_attribute_count(self._handle))
        return tuple(self._describe(lib.pnts_unnamed_attribute_info, index) for index in indices)

    def unnamed_attribute(
        self,
        index: int,
        *,
        dtype: DTypeLike | None = None,
        first: int = 0,
        count: int | None = None,
        out: Array | None = None,
    ) -> Array:
        """Like `point_property`, for one of `unnamed_attributes`."""
        index = unsigned(index, "index")
        info = self._describe(lib.pnts_unnamed_attribute_info, index)
        first, count = self._points(first, count)
        return self._numbers(lib.pnts_unnamed_attribute, index, info, dtype, first, count, out)

    def _row(self, row: int) -> int:
        return convert.span(unsigned(row, "row"), 1, self.batch_length, "rows")[0]

    def _describe(self, function: Callable[..., int], key: bytes | int) -> PropertyInfo:
        raw = c.pnts_property_info()
        call(function, self._handle, key, raw)
        return property_of(raw)

    def _numbers(
        self,
        function: Callable[..., int],
        key: bytes | int,
        info: PropertyInfo,
        dtype: DTypeLike | None,
        first: int,
        count: int,
        out: Array | None,
    ) -> Array:
        if out is None:
            shape = (count, info.components) if info.components > 1 else (count,)
            out = np.empty(shape, info.dtype if dtype is None else dtype)
        # Only booleans are sure to read as 0 and 1.
        numbers = out.view(np.uint8) if out.dtype == bool and info.kind == "boolean" else out
        _, buffer = convert.output(numbers, count, info.components, numbers.dtype)
        call(function, self._handle, key, first, count, buffer)
        return out

    def _objects_by_point(self, key: bytes, info: PropertyInfo, first: int, count: int) -> Array:
        points: Array = np.arange(count)
        spread: Array | slice = slice(None)
        if info.kind == "string" and info.components == 1:
            # An enum has few names, so each is fetched once, if doubles tell its integers apart.
            codes = self._numbers(lib.pnts_point_property, key, info, float, first, count, None)
            if not (np.abs(codes) >= 2**53).any():
                _, points, spread = np.unique(codes, return_index=True, return_inverse=True)
        read, handle = lib.pnts_point_property_json, self._handle
        cells = (convert.fetch(read, handle, key, first + int(point)) for point in points)
        return np.fromiter(map(json.loads, cells), object, len(points))[spread]

    def _objects(self, key: bytes, info: PropertyInfo, first: int, count: int) -> Array:
        handle = self._handle
        if info.kind != "string":
            rows = range(first, first + count)
            cells = (convert.fetch(lib.pnts_batch_property_json, handle, key, row) for row in rows)
            return np.fromiter(map(json.loads, cells), object, count)

        read, length = lib.pnts_batch_property_strings, ctypes.c_size_t()
        call(read, handle, key, first, count, None, 0, length, None, None)
        room = ctypes.create_string_buffer(length.value)
        offsets, nulls = (ctypes.c_size_t * (count + 1))(), (ctypes.c_uint8 * count)()
        call(read, handle, key, first, count, room, len(room), length, offsets, nulls)
        text = room.raw
        strings = text.decode().split("\0")
        if len(strings) != count + 1:  # some hold a NUL of their own
            strings = [text[start : end - 1].decode() for start, end in itertools.pairwise(offsets)]
        values = np.fromiter(strings, object, count)
        values[np.frombuffer(memoryview(nulls), bool)] = None
        return values


def _as_numbers(info: PropertyInfo, dtype: DTypeLike | None, out: Array | None) -> bool:
    asked = info.dtype if dtype is None else np.dtype(dtype)
    return out is not None or info.dtype != object or asked.kind != "O"


def _key(name: str) -> bytes:
    return convert.text(name, "the name")
