"""The part of `Tile` that reads its points' attributes."""

import ctypes
from collections.abc import Container, Mapping
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _constants as k
from . import _convert as convert
from . import _structs as c
from ._convert import Array, Doubles
from ._error import call, invalid
from ._handle import Resource
from ._library import lib
from ._records import Hit, View, view_of

AttributeName: TypeAlias = Literal[
    "position", "color", "normal", "batch_id", "point_size", "source_index"
]

_ATTRIBUTES = {code.name.lower(): code for code in k.Attribute if code != k.Attribute.PROPERTY}


class Geometry(Resource):
    @property
    def point_count(self) -> int:
        """The number of points."""
        return int(lib.pnts_point_count(self._handle))

    @property
    def origin(self) -> Doubles:
        """What positions are relative to, such as `RTC_CENTER` or a glTF node's translation."""
        xyz = (ctypes.c_double * 3)()
        lib.pnts_origin(self._handle, xyz)
        return np.array(xyz)

    @property
    def attributes(self) -> dict[str, str]:
        """The attributes that the tile has, each with its semantic, as in {"color": "RGB565"}.

        A style's sizes are {"point_size": "pointSize"}. Source indices are never listed.
        """
        return {
            name: semantic.decode()
            for name, code in _ATTRIBUTES.items()
            if (semantic := lib.pnts_attribute_semantic(self._handle, code))
        }

    def is_translucent(self) -> bool:
        """Whether any point's alpha is below 255. This may pass over the points."""
        return bool(lib.pnts_is_translucent(self._handle))

    def positions(
        self,
        transform: ArrayLike | None = None,
        *,
        dtype: DTypeLike | None = None,
        components: int = 3,
        first: int = 0,
        count: int | None = None,
        out: Array | None = None,
    ) -> Array:
        """Positions: float32 relative to `origin`, or float64 `transform @ (origin + position)`.

        So the identity gives absolute positions, and is not the same as None. `dtype` chooses the
        other float type, and a fourth component is 1.
        """
        if dtype is None:
            dtype = np.float32 if transform is None else np.float64
        first, count = self._points(first, count)
        out, buffer = convert.output(out, count, components, dtype)
        call(lib.pnts_get_positions, self._handle, first, count, convert.matrix(transform), buffer)
        return out

    def normals(
        self,
        transform: ArrayLike | None = None,
        *,
        dtype: DTypeLike = np.float32,
        components: int = 3,
        first: int = 0,
        count: int | None = None,
        out: Array | None = None,
    ) -> Array:
        """Normals, in any float type or as signed-normalised int8 or int16.

        `transform` is the one for positions. A fourth component is 0.
        """
        first, count = self._points(first, count)
        out, buffer = convert.output(out, count, components, dtype)
        call(lib.pnts_get_normals, self._handle, first, count, convert.matrix(transform), buffer)
        return out

    def colors(
        self,
        *,
        linear: bool = False,
        bgra: bool = False,
        dtype: DTypeLike = np.uint8,
        components: int = 4,
        first: int = 0,
        count: int | None = None,
        out: Array | None = None,
    ) -> Array:
        """sRGB colours with alpha: uint8, normalised uint16, or float16 or float32 from 0 to 1.

        `linear` applies the sRGB curve, `bgra` puts blue first, and 3 components leave out alpha.
        """
        first, count = self._points(first, count)
        out, buffer = convert.output(out, count, components, dtype, _color_flags(linear, bgra))
        call(lib.pnts_get_colors, self._handle, first, count, buffer)
        return out

    def batch_ids(
        self,
        *,
        dtype: DTypeLike = np.uint32,
        first: int = 0,
        count: int | None = None,
        out: Array | None = None,
    ) -> Array:
        """Each point's row in the Batch Table, if the tile has `BATCH_ID`."""
        first, count = self._points(first, count)
        out, buffer = convert.output(out, count, 1, dtype)
        call(lib.pnts_get_batch_ids, self._handle, first, count, buffer)
        return out

    def point_sizes(
        self,
        *,
        dtype: DTypeLike = np.float32,
        first: int = 0,
        count: int | None = None,
        out: Array | None = None,
    ) -> Array:
        """Each point's size in pixels, if a style with `pointSize` made the tile."""
        first, count = self._points(first, count)
        out, buffer = convert.output(out, count, 1, dtype)
        call(lib.pnts_get_point_sizes, self._handle, first, count, buffer)
        return out

    def source_indices(
        self,
        *,
        dtype: DTypeLike = np.uint32,
        first: int = 0,
        count: int | None = None,
        out: Array | None = None,
    ) -> Array:
        """Each point's index in the tile as it was opened, before any style hid points."""
        first, count = self._points(first, count)
        out, buffer = convert.output(out, count, 1, dtype)
        call(lib.pnts_get_source_indices, self._handle, first, count, buffer)
        return out

    def vertices(
        self,
        dtype: DTypeLike,
        transform: ArrayLike | None = None,
        *,
        defaults: Mapping[str, ArrayLike] | None = None,
        linear: bool = False,
        bgra: bool = False,
        first: int = 0,
        count: int | None = None,
        out: Array | None = None,
    ) -> Array:
        """Interleaved vertices of a structured `dtype`, in one pass.

        Fields named "position", "color", "normal" and "batch_id" take those attributes, and any
        other the property of its name. `defaults` has values for fields that the tile may lack.
        "point_size" and "source_index" take those attributes too. But unless they are among the
        tile's `attributes`, they mean the property if the tile has it or `defaults` names it.
        """
        layout, defaults = convert.structure(dtype), defaults or {}
        properties = [it for it in layout.names or () if self._yields_to_property(it, defaults)]
        fields = vertex_fields(layout, defaults, linear, bgra, properties)
        first, count = self._points(first, count)
        if out is None:
            out = np.zeros(count, layout)  # so that padding holds no stale memory
        elif out.dtype != layout or out.ndim != 1:
            raise invalid(f"out must be a one-dimensional array of {layout}")
        size, stride = convert.check_output(out, count)
        source = (self._handle, first, count, convert.matrix(transform))
        call(lib.pnts_get_vertices, *source, fields, len(fields), out.ctypes.data, size, stride)
        return out

    def bounds(self, transform: ArrayLike | None = None) -> Doubles:
        """The least and the greatest corner of the box around the finite `positions(transform)`."""
        least, greatest = (ctypes.c_double * 3)(), (ctypes.c_double * 3)()
        call(lib.pnts_get_bounds, self._handle, convert.matrix(transform), least, greatest)
        return np.array([least, greatest])

    def view(self, attribute: AttributeName) -> View:
        """An attribute as it is stored, without a copy."""
        handle, raw = self._handle, c.pnts_view()
        call(lib.pnts_get_view, handle, convert.code_of(k.Attribute, attribute, "attribute"), raw)
        return view_of(handle, raw)

    def pick(
        self,
        origin: ArrayLike,
        direction: ArrayLike,
        transform: ArrayLike | None = None,
        *,
        radius: float = 0,
        angle: float = 0,
        max_distance: float = 0,
    ) -> Hit | None:
        """The nearest point along a ray that is within `radius + distance * tan(angle)` of it.

        The ray is in the space of `positions(transform)`. A `max_distance` of 0 means no end.
        """
        start, along = convert.vector(origin, "origin"), convert.vector(direction, "direction")
        ray, hit = c.pnts_ray(start, along, radius, angle, max_distance), c.pnts_hit()
        placed = convert.matrix(transform)
        if call(lib.pnts_pick, self._handle, placed, ray, hit, allow=k.Status.NOT_FOUND):
            return Hit(hit.index, hit.distance, np.array(hit.position))
        return None

    def _points(self, first: int, count: int | None) -> tuple[int, int]:
        return convert.span(first, count, self.point_count, "points")

    def _yields_to_property(self, name: str, defaults: Container[str]) -> bool:
        # Before there were styles, a field with one of these names read the property.
        if name not in ("point_size", "source_index") or name in self.attributes:
            return False
        if name in defaults:
            return True
        describe, raw = lib.pnts_batch_property_info, c.pnts_property_info()
        return call(describe, self._handle, name.encode(), raw, allow=k.Status.NOT_FOUND)


def vertex_fields(
    layout: np.dtype[Any],
    defaults: Mapping[str, ArrayLike],
    linear: bool,
    bgra: bool,
    properties: Container[str] = (),
) -> ctypes.Array[c.pnts_field]:
    """Describes a structured dtype to the library. No field in `properties` is an attribute."""
    if layout.names is None or layout.fields is None:
        raise invalid(f"the dtype of a vertex must have named fields, but is {layout}")
    if strays := [name for name in defaults if name not in layout.names]:
        raise invalid(f"defaults names {strays[0]!r}, which is not a field of the vertex")
    fields = (c.pnts_field * len(layout.names))()
    for field, name in zip(fields, layout.names, strict=True):
        part, field.offset = layout.fields[name][:2]
        components = part.itemsize // max(part.base.itemsize, 1)
        field.type, field.components = convert.type_of(part.base), components
        if components == 0:
            raise invalid(f"the field {name!r} has no components")
        if name in _ATTRIBUTES and name not in properties:
            field.attribute = _ATTRIBUTES[name]
        else:
            field.attribute = k.Attribute.PROPERTY
            field.property = convert.text(name, "a field's name")
        if field.attribute == k.Attribute.COLOR:
            field.flags = _color_flags(linear, bgra)
        if name in defaults:
            field.flags |= k.FIELD_OPTIONAL
            field.default_value = tuple(np.broadcast_to(defaults[name], components)[:4])
    return fields


def _color_flags(linear: bool, bgra: bool) -> int:
    return (k.COLOR_LINEAR if linear else 0) | (k.COLOR_BGRA if bgra else 0)
