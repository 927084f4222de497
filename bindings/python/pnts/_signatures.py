"""The functions of pnts.h: for each, its result and then its parameters."""

# Written by scripts/generate. Do not edit.

import ctypes
from ctypes import POINTER as P
from typing import Any

from . import _structs as c

# The release that has every call below.
NEEDED = (1, 1, 0)

CHAR = ctypes.c_char
I8 = ctypes.c_int8
U8 = ctypes.c_uint8
I16 = ctypes.c_int16
U16 = ctypes.c_uint16
I32 = ctypes.c_int32
U32 = ctypes.c_uint32
I64 = ctypes.c_int64
U64 = ctypes.c_uint64
SIZE = ctypes.c_size_t
F32 = ctypes.c_float
F64 = ctypes.c_double
TEXT = ctypes.c_char_p
DATA = ctypes.c_void_p
DOUBLES = P(F64)
ERROR = P(c.pnts_error)
TILE = P(c.pnts_tile)
COMPOSITE = P(c.pnts_composite)
STYLE = P(c.pnts_style)
BUILDER = P(c.pnts_builder)
ENCODED = P(c.pnts_encoded)
TILESET = P(c.pnts_tileset)
SELECTOR = P(c.pnts_selector)
STREAM = P(c.pnts_stream)

SIGNATURES: dict[str, tuple[Any, ...]] = {
    "pnts_status_name": (TEXT, I32),
    "pnts_open": (I32, DATA, SIZE, P(c.pnts_options), P(TILE), ERROR),
    "pnts_open_file": (I32, TEXT, P(c.pnts_options), P(TILE), ERROR),
    "pnts_close": (None, TILE),
    "pnts_point_count": (U32, TILE),
    "pnts_origin": (None, TILE, DOUBLES),
    "pnts_get_positions": (I32, TILE, U32, U32, DOUBLES, P(c.pnts_buffer), ERROR),
    "pnts_get_normals": (I32, TILE, U32, U32, DOUBLES, P(c.pnts_buffer), ERROR),
    "pnts_get_colors": (I32, TILE, U32, U32, P(c.pnts_buffer), ERROR),
    "pnts_get_batch_ids": (I32, TILE, U32, U32, P(c.pnts_buffer), ERROR),
    "pnts_get_bounds": (I32, TILE, DOUBLES, DOUBLES, DOUBLES, ERROR),
    "pnts_attribute_semantic": (TEXT, TILE, U32),
    "pnts_is_translucent": (U32, TILE),
    "pnts_memory_usage": (U64, TILE),
    "pnts_get_info": (I32, TILE, P(c.pnts_info), ERROR),
    "pnts_warning_count": (U32, TILE),
    "pnts_warning_message": (TEXT, TILE, U32),
    "pnts_warning_code": (U32, TILE, U32),
    "pnts_get_vertices": (
        I32,
        TILE,
        U32,
        U32,
        DOUBLES,
        P(c.pnts_field),
        U32,
        DATA,
        SIZE,
        SIZE,
        ERROR,
    ),
    "pnts_frame_transform": (I32, P(c.pnts_frame), TILE, DOUBLES, DOUBLES, DOUBLES, ERROR),
    "pnts_from_geodetic": (I32, P(c.pnts_geodetic), SIZE, DOUBLES, ERROR),
    "pnts_to_geodetic": (I32, DOUBLES, SIZE, P(c.pnts_geodetic), ERROR),
    "pnts_is_earth_centered": (U32, DOUBLES),
    "pnts_get_view": (I32, TILE, U32, P(c.pnts_view), ERROR),
    "pnts_pick": (I32, TILE, DOUBLES, P(c.pnts_ray), P(c.pnts_hit), ERROR),
    "pnts_batch_length": (U32, TILE),
    "pnts_batch_property_count": (U32, TILE),
    "pnts_batch_property_name": (TEXT, TILE, U32),
    "pnts_batch_property_info": (I32, TILE, TEXT, P(c.pnts_property_info), ERROR),
    "pnts_batch_property_info_at": (I32, TILE, U32, P(c.pnts_property_info), ERROR),
    "pnts_unnamed_attribute_count": (U32, TILE),
    "pnts_unnamed_attribute_info": (I32, TILE, U32, P(c.pnts_property_info), ERROR),
    "pnts_batch_property": (I32, TILE, TEXT, U32, U32, P(c.pnts_buffer), ERROR),
    "pnts_point_property": (I32, TILE, TEXT, U32, U32, P(c.pnts_buffer), ERROR),
    "pnts_unnamed_attribute": (I32, TILE, U32, U32, U32, P(c.pnts_buffer), ERROR),
    "pnts_batch_property_range": (I32, TILE, TEXT, U32, DOUBLES, DOUBLES, ERROR),
    "pnts_batch_property_view": (I32, TILE, TEXT, P(c.pnts_view), ERROR),
    "pnts_point_row": (I32, TILE, U32, P(U32), ERROR),
    "pnts_batch_property_json": (I32, TILE, TEXT, U32, TEXT, SIZE, P(SIZE), ERROR),
    "pnts_point_property_json": (I32, TILE, TEXT, U32, TEXT, SIZE, P(SIZE), ERROR),
    "pnts_batch_row_json": (I32, TILE, U32, TEXT, SIZE, P(SIZE), ERROR),
    "pnts_point_json": (I32, TILE, U32, TEXT, SIZE, P(SIZE), ERROR),
    "pnts_batch_property_string": (I32, TILE, TEXT, U32, TEXT, SIZE, P(SIZE), ERROR),
    "pnts_batch_property_strings": (
        I32,
        TILE,
        TEXT,
        U32,
        U32,
        TEXT,
        SIZE,
        P(SIZE),
        P(SIZE),
        P(U8),
        ERROR,
    ),
    "pnts_batch_class_count": (U32, TILE),
    "pnts_batch_class_name": (TEXT, TILE, U32),
    "pnts_batch_row_class": (TEXT, TILE, U32),
    "pnts_batch_row_is_class": (U32, TILE, U32, TEXT),
    "pnts_composite_open": (I32, DATA, SIZE, P(c.pnts_options), P(COMPOSITE), ERROR),
    "pnts_composite_open_file": (I32, TEXT, P(c.pnts_options), P(COMPOSITE), ERROR),
    "pnts_composite_close": (None, COMPOSITE),
    "pnts_composite_tile_count": (U32, COMPOSITE),
    "pnts_composite_tile": (I32, COMPOSITE, U32, P(c.pnts_inner_tile), ERROR),
    "pnts_composite_warning_count": (U32, COMPOSITE),
    "pnts_composite_warning_message": (TEXT, COMPOSITE, U32),
    "pnts_composite_warning_code": (U32, COMPOSITE, U32),
    "pnts_style_open": (I32, TEXT, SIZE, P(STYLE), ERROR),
    "pnts_style_close": (None, STYLE),
    "pnts_style_uses_time": (U32, STYLE),
    "pnts_style_apply": (I32, STYLE, TILE, DOUBLES, P(c.pnts_style_options), P(TILE), ERROR),
    "pnts_style_meta": (
        I32,
        STYLE,
        TEXT,
        TILE,
        U32,
        DOUBLES,
        P(c.pnts_style_options),
        TEXT,
        SIZE,
        P(SIZE),
        ERROR,
    ),
    "pnts_get_point_sizes": (I32, TILE, U32, U32, P(c.pnts_buffer), ERROR),
    "pnts_get_source_indices": (I32, TILE, U32, U32, P(c.pnts_buffer), ERROR),
    "pnts_builder_open": (I32, P(BUILDER), ERROR),
    "pnts_builder_close": (None, BUILDER),
    "pnts_builder_set_origin": (I32, BUILDER, DOUBLES, ERROR),
    "pnts_builder_set_attribute": (I32, BUILDER, U32, U32, P(c.pnts_const_buffer), ERROR),
    "pnts_builder_add_numbers": (I32, BUILDER, TEXT, U32, P(c.pnts_const_buffer), ERROR),
    "pnts_builder_add_strings": (I32, BUILDER, TEXT, U32, P(TEXT), ERROR),
    "pnts_builder_add_json": (I32, BUILDER, TEXT, TEXT, SIZE, ERROR),
    "pnts_builder_build": (I32, BUILDER, P(TILE), ERROR),
    "pnts_encode": (I32, TILE, P(c.pnts_encode_options), P(ENCODED), ERROR),
    "pnts_encoded_close": (None, ENCODED),
    "pnts_encoded_data": (DATA, ENCODED),
    "pnts_encoded_size": (SIZE, ENCODED),
    "pnts_encoded_warning_count": (U32, ENCODED),
    "pnts_encoded_warning_message": (TEXT, ENCODED, U32),
    "pnts_encoded_warning_code": (U32, ENCODED, U32),
    "pnts_tileset_open": (I32, DATA, SIZE, TEXT, P(c.pnts_tileset_options), P(TILESET), ERROR),
    "pnts_tileset_open_file": (I32, TEXT, P(c.pnts_tileset_options), P(TILESET), ERROR),
    "pnts_tileset_close": (None, TILESET),
    "pnts_tileset_is_earth_centered": (U32, TILESET),
    "pnts_tileset_warning_count": (U32, TILESET),
    "pnts_tileset_warning_message": (TEXT, TILESET, U32),
    "pnts_tileset_warning_code": (U32, TILESET, U32),
    "pnts_tileset_uri": (I32, TILESET, U64, TEXT, SIZE, P(SIZE), ERROR),
    "pnts_tileset_read": (I32, TILESET, U64, DATA, SIZE, P(SIZE), ERROR),
    "pnts_tileset_supply": (I32, TILESET, U64, DATA, SIZE, P(U32), ERROR),
    "pnts_tileset_set_state": (I32, TILESET, U64, U32, U64, ERROR),
    "pnts_tileset_evict": (U64, TILESET, U64),
    "pnts_tileset_root": (U64, TILESET),
    "pnts_tileset_tile": (I32, TILESET, U64, P(c.pnts_tileset_tile_info), ERROR),
    "pnts_tileset_next_content": (U64, TILESET, U64),
    "pnts_tileset_content": (I32, TILESET, U64, P(c.pnts_tileset_content_info), ERROR),
    "pnts_tileset_distances_outside": (I32, TILESET, U64, DOUBLES, U32, DOUBLES, ERROR),
    "pnts_selector_open": (I32, TILESET, P(SELECTOR), ERROR),
    "pnts_selector_close": (None, SELECTOR),
    "pnts_select": (I32, SELECTOR, P(c.pnts_camera), DOUBLES, P(c.pnts_selection), ERROR),
    "pnts_stream_open": (I32, TEXT, P(c.pnts_stream_options), P(STREAM), ERROR),
    "pnts_stream_close": (None, STREAM),
    "pnts_stream_set_anchor": (I32, STREAM, DOUBLES, ERROR),
    "pnts_stream_set_style": (I32, STREAM, STYLE, P(c.pnts_style_options), ERROR),
    "pnts_stream_update": (I32, STREAM, P(c.pnts_camera), U32, F64, P(c.pnts_step), ERROR),
    "pnts_stream_respond": (I32, STREAM, U64, P(c.pnts_reply), ERROR),
    "pnts_stream_work": (I32, STREAM, U64, ERROR),
    "pnts_stream_pick": (I32, STREAM, P(c.pnts_ray), P(c.pnts_stream_hit), ERROR),
    "pnts_stream_open_tile": (I32, STREAM, U64, P(TILE), ERROR),
    "pnts_version": (U32,),
    "pnts_version_string": (TEXT,),
}
