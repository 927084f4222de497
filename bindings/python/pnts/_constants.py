"""The constants of pnts.h, without `PNTS_`. Those that name a choice are grouped by prefix."""

# Written by scripts/generate. Do not edit.

from enum import IntEnum

OPEN_BORROW = 1
OPEN_STRICT = 2
OPEN_SKIP_BATCH_TABLE = 4
OPEN_GLTF_Z_UP = 256
OPEN_GLTF_SRGB = 512
COLOR_LINEAR = 1
COLOR_BGRA = 2
INFO_GZIP = 1
INFO_COMPOSITE = 2
INFO_DRACO = 4
INFO_RTC_CENTER = 8
INFO_GLTF = 16
INFO_MESHOPT = 32
FIELD_OPTIONAL = 65536
FRAME_LOCAL = 1
VIEW_DRACO = 1
PROPERTY_NULLABLE = 1
PROPERTY_BY_POINT_ONLY = 2
TILESET_ALLOW_OUTSIDE_FILES = 1
TILESET_GLTF_Z_UP = 256
TILESET_MORE_WARNINGS = 512
CONTENT_IS_WANTED = 1
CONTENT_IS_EMBEDDED = 2
CAMERA_PRELOAD_SIBLINGS = 1
SELECTION_LIMITED = 1


class Status(IntEnum):
    OK = 0
    INVALID_ARGUMENT = 1
    BUFFER_TOO_SMALL = 2
    NOT_FOUND = 3
    CONVERSION = 4
    IO = 5
    TRUNCATED = 6
    MALFORMED = 7
    UNSUPPORTED = 8
    LIMIT = 9
    OUT_OF_MEMORY = 10
    INTERNAL = 11


class Type(IntEnum):
    DEFAULT = 0
    I8 = 1
    U8 = 2
    I16 = 3
    U16 = 4
    I32 = 5
    U32 = 6
    I64 = 7
    U64 = 8
    F16 = 9
    F32 = 10
    F64 = 11


class Attribute(IntEnum):
    POSITION = 0
    COLOR = 1
    NORMAL = 2
    BATCH_ID = 3
    PROPERTY = 4


class WarningCode(IntEnum):
    NONE = 0
    PADDING = 1
    UNALIGNED_ARRAY = 2
    BYTE_LENGTH = 3
    JSON_SYNTAX = 4
    NO_POINTS = 5
    BATCH_LENGTH = 6
    BATCH_ID_RANGE = 7
    ATTRIBUTE_DROPPED = 8
    COLUMN_DROPPED = 9
    COLUMNS_OVERLAP = 10
    COLUMN_RENAMED = 11
    BATCH_TABLE_DROPPED = 12
    HIERARCHY_DROPPED = 13
    DRACO_EXTENSION = 14
    TOO_MANY = 15
    MISSING_PROPERTY = 16
    INVALID_PROPERTY = 17
    TILE_DROPPED = 18
    MEMORY_LIMIT = 19
    PRIMITIVE_SKIPPED = 20
    SCHEMA_UNREAD = 21


class Axes(IntEnum):
    EAST_NORTH_UP = 0
    GLTF = 1
    UNITY = 2
    UNREAL = 3


class Encoding(IntEnum):
    PLAIN = 0
    QUANTIZED = 1
    RGB565 = 2
    CONSTANT = 3
    OCT16P = 4
    DRACO_OCTAHEDRAL = 5


class Kind(IntEnum):
    NUMBER = 0
    BOOLEAN = 1
    STRING = 2
    OTHER = 3


class Storage(IntEnum):
    JSON = 0
    BINARY = 1
    DRACO = 2
    HIERARCHY = 3


class ContentKind(IntEnum):
    POINT_CLOUD = 1
    COMPOSITE = 2
    TILESET = 3


class State(IntEnum):
    UNLOADED = 0
    LOADING = 1
    READY = 2
    FAILED = 3


class Refine(IntEnum):
    ADD = 1
    REPLACE = 2


class Volume(IntEnum):
    BOX = 1
    REGION = 2
    SPHERE = 3
