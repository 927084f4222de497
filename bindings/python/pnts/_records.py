"""The plain results that a tile gives. Later releases may add fields."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _constants as k
from ._convert import DTYPES, Array, Doubles, name_of
from ._handle import Handle
from ._structs import pnts_info, pnts_property_info, pnts_view


@dataclass(frozen=True)
class TileWarning:
    """A place where a file departs from the specification, or a style does not fit a tile."""

    code: str
    """Its kind, such as "padding": a `PNTS_WARNING_` name in lower case."""
    message: str
    """What is wrong, and what the reader did about it."""


@dataclass(frozen=True, eq=False)
class Info:
    """A tile's header and JSON, as written. The JSON need not be UTF-8."""

    gzip: bool
    composite: bool
    draco: bool
    rtc_center: Doubles | None
    feature_table_json: bytes
    batch_table_json: bytes
    version: int
    byte_length: int
    feature_table_json_byte_length: int
    feature_table_binary_byte_length: int
    batch_table_json_byte_length: int
    batch_table_binary_byte_length: int
    gltf: bool = False
    """It has no tables then, and of the header only a version and a GLB's length."""
    meshopt: bool = False


@dataclass(frozen=True, eq=False)
class Hit:
    """The point that a ray met."""

    index: int
    distance: float
    """How far along the ray it is."""
    position: Doubles
    """Where it is, in the ray's space."""


@dataclass(frozen=True)
class PropertyInfo:
    """The description of a property, or of a Draco attribute that none names."""

    kind: str
    """One of "number", "boolean", "string" and "other"."""
    storage: str
    """One of "json", "binary", "draco" and "hierarchy"."""
    dtype: np.dtype[Any]
    """What a read gives by default: a type that holds the values exactly, or else `object`."""
    components: int
    """The numbers in each value, or 0 if the values do not read as numbers. An enum has 1."""
    nullable: bool
    """A value may be null: NaN in a float array, and None in an object array."""
    by_point_only: bool
    """There are values for points but not for rows, as in a Draco column beside `BATCH_ID`."""
    draco_id: int | None
    """The attribute's unique id in the Draco stream."""
    draco_kind: int | None
    """In Draco's own numbers: 0 position, 1 normal, 2 colour, 3 texture coordinate, 4 generic."""


@dataclass(frozen=True, eq=False)
class View:
    """An array as it is stored."""

    data: Array
    """Read-only, and perhaps unaligned. It stays valid after its tile is closed."""
    encoding: str
    """How the numbers stand for values, such as "quantized": a `PNTS_ENCODING_` name."""
    scale: Doubles
    offset: Doubles
    """A quantized value is `data * scale + offset`."""
    bits: int
    """The bits that a component was quantized to, or else those of its type."""
    draco: bool
    """The data was decoded from a Draco stream."""


def info_of(handle: Handle, raw: pnts_info) -> Info:
    return Info(
        gzip=bool(raw.flags & k.INFO_GZIP),
        composite=bool(raw.flags & k.INFO_COMPOSITE),
        draco=bool(raw.flags & k.INFO_DRACO),
        rtc_center=np.array(raw.rtc_center) if raw.flags & k.INFO_RTC_CENTER else None,
        feature_table_json=handle.copy(raw.feature_table_json, raw.feature_table_json_length),
        batch_table_json=handle.copy(raw.batch_table_json, raw.batch_table_json_length),
        version=raw.version,
        byte_length=raw.byte_length,
        feature_table_json_byte_length=raw.feature_table_json_byte_length,
        feature_table_binary_byte_length=raw.feature_table_binary_byte_length,
        batch_table_json_byte_length=raw.batch_table_json_byte_length,
        batch_table_binary_byte_length=raw.batch_table_binary_byte_length,
        gltf=bool(raw.flags & k.INFO_GLTF),
        meshopt=bool(raw.flags & k.INFO_MESHOPT),
    )


def property_of(raw: pnts_property_info) -> PropertyInfo:
    nullable = bool(raw.flags & k.PROPERTY_NULLABLE)
    dtype = DTYPES.get(raw.type, np.dtype(object))
    if raw.kind == k.Kind.STRING:
        dtype = np.dtype(object)  # an enum too, whose integers must be asked for
    elif nullable and dtype.kind != "f":
        dtype = np.dtype(object)  # integers too large for a double, with nulls among them
    elif raw.kind == k.Kind.BOOLEAN and raw.type == k.Type.U8:
        dtype = np.dtype(bool)
    draco = raw.storage == k.Storage.DRACO
    return PropertyInfo(
        kind=name_of(k.Kind, raw.kind),
        storage=name_of(k.Storage, raw.storage),
        dtype=dtype,
        components=raw.components,
        nullable=nullable,
        by_point_only=bool(raw.flags & k.PROPERTY_BY_POINT_ONLY),
        draco_id=raw.draco_id if draco else None,
        draco_kind=raw.draco_kind if draco else None,
    )


def view_of(handle: Handle, raw: pnts_view) -> View:
    data: Array = handle.memory(raw.data, raw.size).view(DTYPES[raw.type].newbyteorder("<"))
    return View(
        data=data if raw.components == 1 else data.reshape(-1, raw.components),
        encoding=name_of(k.Encoding, raw.encoding),
        scale=np.array(raw.scale[: raw.components]),
        offset=np.array(raw.offset[: raw.components]),
        bits=raw.bits,
        draco=bool(raw.flags & k.VIEW_DRACO),
    )
