/*
 * pnts: reads 3D Tiles point clouds. Licence: MIT or Apache-2.0.
 * Generated from src/ffi/ by scripts/generate, with cbindgen. Do not edit.
 *
 *     pnts_tile *tile;
 *     pnts_error error;
 *     if (pnts_open_file(path, NULL, &tile, &error) != PNTS_OK) return fail(error.message);
 *     uint32_t n = pnts_point_count(tile);
 *     pnts_buffer xyz = {.data = malloc(n * sizeof(float[3])), .size = n * sizeof(float[3])};
 *     pnts_get_positions(tile, 0, n, NULL, &xyz, &error);
 *     pnts_close(tile);
 *
 * A `pnts_tile` is one decoded file of points. The first three sections are all that it takes to
 * read one. The later ones add vertex buffers, properties, composites and tilesets. To put a
 * URL on screen, go straight to "Streams".
 *
 * These rules hold for every call.
 *
 * - A pointer is NULL, or valid and aligned for its type and for as many items as the call says.
 *   A handle is valid from its open to its close. Output must not overlap input.
 * - `error` may be NULL. Any other NULL that a call cannot accept is PNTS_ERROR_INVALID_ARGUMENT.
 *   A call that returns no status gives 0 or NULL for a NULL handle.
 * - Start each struct from zero, which means the default in every field. Unknown flags and a
 *   `reserved` tail that is not zero are refused, so that later releases can use them.
 *   In a struct that a call fills, later releases may put values in the tail.
 * - A transform is 16 doubles: a column-major 4x4 matrix, with the translation at 12, 13 and 14.
 *   One that is not finite, or whose last row is not 0 0 0 1, is PNTS_ERROR_INVALID_ARGUMENT.
 * - Memory never changes owner. Strings are UTF-8, and those that a call returns live until their
 *   handle is closed.
 * - The library has no global state, starts no threads and prints nothing.
 * - A call takes at most 48 KB of stack, or 64 KB if it is on a stream.
 */

#ifndef PNTS_H
#define PNTS_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ==============================================================================================
 * Errors
 *
 * A call that can fail returns a status, and describes it in the `pnts_error` that it takes last.
 * ============================================================================================== */

/** The outcome of a call: `PNTS_OK` or a `PNTS_ERROR_` value. Later releases may add more. */
typedef int32_t pnts_status;

/** The call succeeded. */
#define PNTS_OK 0
/** A NULL pointer, a range past the end, or a type or flag that the call does not offer. */
#define PNTS_ERROR_INVALID_ARGUMENT 1
/** A buffer has too few bytes. */
#define PNTS_ERROR_BUFFER_TOO_SMALL 2
/** There is no such attribute or property. */
#define PNTS_ERROR_NOT_FOUND 3
/** A value does not fit the type asked for. */
#define PNTS_ERROR_CONVERSION 4
/** A file could not be read. */
#define PNTS_ERROR_IO 5
/** The input ends early. */
#define PNTS_ERROR_TRUNCATED 6
/** The input breaks the specification in a way that leaves its meaning uncertain. */
#define PNTS_ERROR_MALFORMED 7
/** The input is another format, or a version that this library does not read. */
#define PNTS_ERROR_UNSUPPORTED 8
/** The input needs more than a limit allows. The message says how to raise it. */
#define PNTS_ERROR_LIMIT 9
/** The system refused an allocation. */
#define PNTS_ERROR_OUT_OF_MEMORY 10
/** A bug in this library. Please report it. */
#define PNTS_ERROR_INTERNAL 11

/** What a call reports. It is written on success too, with `PNTS_OK` and an empty message. */
typedef struct pnts_error {
  /** The same status that the call returns. */
  pnts_status status;
  /**
   * The cause: NUL-terminated UTF-8 with no control characters or credentials, so it is safe to
   * log. A long one is cut between characters.
   */
  char message[252];
} pnts_error;

/** The name of a status, such as "PNTS_ERROR_TRUNCATED", or "unknown status". Never NULL. */
const char *pnts_status_name(pnts_status status);

/* ==============================================================================================
 * Opening and closing a tile
 *
 * Opening does all the checking and decoding. Then count the points, and read what you need.
 * ============================================================================================== */

/** An open tile. Its values never change, and any number of threads may read it. */
typedef struct pnts_tile pnts_tile;

/** Does not copy the input. It must then stay unchanged and unmoved until the handle is closed. */
#define PNTS_OPEN_BORROW 1
/** Makes the first warning `PNTS_ERROR_MALFORMED`. */
#define PNTS_OPEN_STRICT 2
/** Leaves the Batch Table or a glTF's metadata unparsed, so that the tile has no properties. */
#define PNTS_OPEN_SKIP_BATCH_TABLE 4
/** Takes a glTF to be z-up already. For a tileset's contents, set `PNTS_TILESET_GLTF_Z_UP`. */
#define PNTS_OPEN_GLTF_Z_UP 256
/** Takes a glTF's colours to be sRGB and not linear, as several tilers write them. */
#define PNTS_OPEN_GLTF_SRGB 512

/** How to open a tile. NULL, or all zero, gives the defaults. */
typedef struct pnts_options {
  /** Any of the `PNTS_OPEN_` flags. */
  uint32_t flags;
  /** The most points that a tile may have. The default is 250 million. */
  uint32_t max_points;
  /** The most bytes that opening may allocate. The default is 128 MiB plus 64 times the input. */
  uint64_t max_memory;
  /** Zero. */
  uint64_t reserved[6];
} pnts_options;

/**
 * Opens a tile from memory: a `.pnts`, a GLB or glTF with points, or a composite with one point
 * cloud, gzipped or not.
 *
 * This checks everything, and decodes gzip, Draco and meshopt. On failure `*tile` is NULL.
 * The input is copied unless `PNTS_OPEN_BORROW` is set. With that flag, a tile of plain arrays of
 * numbers opens in time that does not grow with its points, bar a check of its batch ids.
 * A glTF without points, or with a buffer in another file, is `PNTS_ERROR_UNSUPPORTED`.
 */
pnts_status pnts_open(const void *data, size_t size, const pnts_options *options, pnts_tile **tile,
                      pnts_error *error);

/**
 * Reads a file and opens it like `pnts_open`. `PNTS_OPEN_BORROW` is ignored.
 *
 * The path is UTF-8 on every platform, Windows too. A glTF's buffers and schema may be other files
 * under its folder.
 */
pnts_status pnts_open_file(const char *utf8_path, const pnts_options *options, pnts_tile **tile,
                           pnts_error *error);

/** Frees a tile, and with it every string and view that it gave out. NULL does nothing. */
void pnts_close(pnts_tile *tile);

/** The number of points. */
uint32_t pnts_point_count(const pnts_tile *tile);

/**
 * Writes what positions are relative to into three doubles at `xyz`.
 *
 * For a `.pnts` that is `RTC_CENTER`, plus `QUANTIZED_VOLUME_OFFSET` where `POSITION_QUANTIZED` is
 * in use. For a glTF it is z-up and includes `CESIUM_RTC`. It is the translation of the points'
 * nodes, or a place among the points where floats would otherwise lose precision.
 *
 * A float has 0.5 m steps at the Earth's radius, so this offset stays out of the floats.
 */
void pnts_origin(const pnts_tile *tile, double *xyz);

/* ==============================================================================================
 * Reading points
 *
 * Each read converts a range of points into memory of yours, in the layout that a `pnts_buffer`
 * describes. It lists the types and the numbers of components that it offers, the default first.
 * ============================================================================================== */

/** The type of one component: one of the `PNTS_TYPE_` values. */
typedef uint32_t pnts_type;

/** Whichever type the call names first. */
#define PNTS_TYPE_DEFAULT 0
/** `int8_t`. */
#define PNTS_TYPE_I8 1
/** `uint8_t`. */
#define PNTS_TYPE_U8 2
/** `int16_t`. */
#define PNTS_TYPE_I16 3
/** `uint16_t`. */
#define PNTS_TYPE_U16 4
/** `int32_t`. */
#define PNTS_TYPE_I32 5
/** `uint32_t`. */
#define PNTS_TYPE_U32 6
/** `int64_t`. */
#define PNTS_TYPE_I64 7
/** `uint64_t`. */
#define PNTS_TYPE_U64 8
/** An IEEE 754 half-precision float. */
#define PNTS_TYPE_F16 9
/** `float`. */
#define PNTS_TYPE_F32 10
/** `double`. */
#define PNTS_TYPE_F64 11

/** Applies the exact sRGB curve to colours, and leaves alpha alone. */
#define PNTS_COLOR_LINEAR 1
/** Puts blue first, as Unreal does. */
#define PNTS_COLOR_BGRA 2

/**
 * Memory of the caller's that a read fills.
 *
 * Element `first` lands at `data[0]`. A read never reads the output or touches the bytes between
 * elements, so several threads can fill one buffer. It needs `(count - 1) * stride + element`
 * bytes. Float types round to nearest. Only the first read from a large hierarchy allocates.
 *
 * A read with bad arguments writes nothing. Only `PNTS_ERROR_CONVERSION` and
 * `PNTS_ERROR_MALFORMED` can leave part of the output written.
 */
typedef struct pnts_buffer {
  /** Any alignment. It may be uninitialised or mapped GPU memory, and NULL for a count of 0. */
  void *data;
  /** The bytes available at `data`. */
  size_t size;
  /** The bytes from one element to the next; 0 means packed. */
  size_t stride;
  /** The type of each component. */
  pnts_type type;
  /** Any of the `PNTS_COLOR_` flags, for colours. */
  uint32_t flags;
  /** The components of each element; 0 means the call's default. */
  uint32_t components;
  /** Zero. */
  uint32_t reserved[3];
} pnts_buffer;

/**
 * Reads `count` positions from `first` on. They are z-up, a glTF's too.
 *
 * Types: F32 or F64. Components: 3, or 4 with w = 1.
 *
 * With a NULL `transform` they are relative to `pnts_origin`, and a `.pnts`'s floats come back bit
 * for bit. Otherwise they are `transform * (origin + position)`, worked out in doubles and narrowed
 * last. So the identity gives absolute positions, and is not the same as NULL.
 */
pnts_status pnts_get_positions(const pnts_tile *tile, uint32_t first, uint32_t count,
                               const double *transform, const pnts_buffer *out, pnts_error *error);

/**
 * Reads `count` normals from `first` on, or gives `PNTS_ERROR_NOT_FOUND`.
 *
 * Types: F32, F16 or F64; I8 and I16 are signed-normalised. Components: 3, or 4 with w = 0.
 *
 * With a NULL `transform` a `.pnts`'s floats come back bit for bit. Otherwise pass the one for
 * positions, which must not be singular: normals take its inverse transpose and are made unit
 * length again.
 */
pnts_status pnts_get_normals(const pnts_tile *tile, uint32_t first, uint32_t count,
                             const double *transform, const pnts_buffer *out, pnts_error *error);

/**
 * Reads `count` colours from `first` on, or gives `PNTS_ERROR_NOT_FOUND`.
 *
 * Types: U8; U16 is normalised; F16 and F32 run from 0 to 1. Components: 4, or 3 without alpha.
 *
 * They are RGBA and sRGB unless the buffer's flags say otherwise. Alpha is opaque where none is
 * stored, and `CONSTANT_RGBA` is repeated for each point.
 */
pnts_status pnts_get_colors(const pnts_tile *tile, uint32_t first, uint32_t count,
                            const pnts_buffer *out, pnts_error *error);

/**
 * Reads `count` batch ids from `first` on, or gives `PNTS_ERROR_NOT_FOUND`.
 *
 * Types: U32, or any other. An id that an integer type cannot hold is `PNTS_ERROR_CONVERSION`.
 */
pnts_status pnts_get_batch_ids(const pnts_tile *tile, uint32_t first, uint32_t count,
                               const pnts_buffer *out, pnts_error *error);

/**
 * Writes the corners of the box around the points to `min_xyz` and `max_xyz`, three doubles each.
 *
 * `transform` is as for `pnts_get_positions`. This passes over the points. Coordinates that are
 * not finite are left out, and a tile with no others gives `PNTS_ERROR_NOT_FOUND`.
 */
pnts_status pnts_get_bounds(const pnts_tile *tile, const double *transform, double *min_xyz,
                            double *max_xyz, pnts_error *error);

/* ==============================================================================================
 * What a tile holds
 * ============================================================================================== */

/** Something that each point can have: one of the `PNTS_ATTRIBUTE_` values. */
typedef uint32_t pnts_attribute;

/** Every tile has positions. */
#define PNTS_ATTRIBUTE_POSITION 0
/** A colour with alpha. */
#define PNTS_ATTRIBUTE_COLOR 1
/** A unit vector. */
#define PNTS_ATTRIBUTE_NORMAL 2
/** The point's row in the Batch Table. */
#define PNTS_ATTRIBUTE_BATCH_ID 3
/** A Batch Table property. Only a `pnts_field` takes this. */
#define PNTS_ATTRIBUTE_PROPERTY 4
/** The size in pixels that a style gave the point. */
#define PNTS_ATTRIBUTE_POINT_SIZE 256
/** The point's index in the tile as it was opened, before a style hid any. */
#define PNTS_ATTRIBUTE_SOURCE_INDEX 257

/**
 * The semantic that an attribute comes from, such as "RGB565" or "COLOR_0". NULL if absent.
 *
 * A style's colours are "RGBA" or "CONSTANT_RGBA", and its sizes "pointSize". Source indices, which
 * every tile has, have no semantic.
 */
const char *pnts_attribute_semantic(const pnts_tile *tile, pnts_attribute attribute);

/** 1 if any point's alpha is below 255, else 0. This may pass over the points. */
uint32_t pnts_is_translucent(const pnts_tile *tile);

/**
 * The bytes of memory that a tile holds, for a host's cache. Borrowed input is not counted. It
 * grows when the first read from a large hierarchy resolves a property.
 */
uint64_t pnts_memory_usage(const pnts_tile *tile);

/** The input was gzip. */
#define PNTS_INFO_GZIP 1
/** The tile was found inside a composite. */
#define PNTS_INFO_COMPOSITE 2
/** The tile has a Draco stream. */
#define PNTS_INFO_DRACO 4
/** The tile has an `RTC_CENTER`, or a `CESIUM_RTC`. */
#define PNTS_INFO_RTC_CENTER 8
/** The file is a glTF. It has no tables, and of the header only a version and a GLB's length. */
#define PNTS_INFO_GLTF 16
/** Buffer views of the glTF were decoded from meshopt. */
#define PNTS_INFO_MESHOPT 32

/** A tile's header and JSON, as written. */
typedef struct pnts_info {
  /** `RTC_CENTER`, or zero. Positions are relative to `pnts_origin`, which may add to it. */
  double rtc_center[3];
  /** The Feature Table's JSON, without padding or a NUL. It need not be UTF-8. */
  const char *feature_table_json;
  /** The bytes at `feature_table_json`. */
  size_t feature_table_json_length;
  /** The Batch Table's JSON, without padding or a NUL. It need not be UTF-8, or JSON. */
  const char *batch_table_json;
  /** The bytes at `batch_table_json`: 0 if there is no Batch Table. */
  size_t batch_table_json_length;
  /** Any of the `PNTS_INFO_` flags. Later releases may add more. */
  uint32_t flags;
  /** The header's `version`. */
  uint32_t version;
  /** The header's `byteLength`. */
  uint32_t byte_length;
  /** The header's `featureTableJSONByteLength`. */
  uint32_t feature_table_json_byte_length;
  /** The header's `featureTableBinaryByteLength`. */
  uint32_t feature_table_binary_byte_length;
  /** The header's `batchTableJSONByteLength`. */
  uint32_t batch_table_json_byte_length;
  /** The header's `batchTableBinaryByteLength`. */
  uint32_t batch_table_binary_byte_length;
  /** Zero. */
  uint32_t reserved[9];
} pnts_info;

/** Fills `info` with the tile's header and the JSON of both tables. */
pnts_status pnts_get_info(const pnts_tile *tile, pnts_info *info, pnts_error *error);

/* ==============================================================================================
 * Warnings
 *
 * A fault that leaves the positions certain does not stop a tile from opening. It is listed here.
 * ============================================================================================== */

/**
 * The kind of a warning: one of the `PNTS_WARNING_` values. Unlike its message, it never changes
 * between releases, but they may add more.
 */
typedef uint32_t pnts_warning;

/** There is no warning at that index. */
#define PNTS_WARNING_NONE 0
/** A section does not end on an 8-byte boundary, or JSON is not padded with spaces. */
#define PNTS_WARNING_PADDING 1
/** An array starts at no multiple of its component's size. */
#define PNTS_WARNING_UNALIGNED_ARRAY 2
/** `byteLength`, the sections and the input disagree about where the tile ends. */
#define PNTS_WARNING_BYTE_LENGTH 3
/**
 * JSON has a byte-order mark, NUL padding, `NaN`, `Infinity`, a number such as `+1`, a repeated
 * key, or text that is not UTF-8.
 */
#define PNTS_WARNING_JSON_SYNTAX 4
/** The tile has no points. */
#define PNTS_WARNING_NO_POINTS 5
/** `BATCH_LENGTH` and `BATCH_ID` do not come together. */
#define PNTS_WARNING_BATCH_LENGTH 6
/** A batch id is past the last row. */
#define PNTS_WARNING_BATCH_ID_RANGE 7
/** A Feature Table semantic, or an attribute of a glTF, was dropped. */
#define PNTS_WARNING_ATTRIBUTE_DROPPED 8
/** A Batch Table column, or a property of a glTF's metadata, was dropped. */
#define PNTS_WARNING_COLUMN_DROPPED 9
/** Binary columns partly overlap. */
#define PNTS_WARNING_COLUMNS_OVERLAP 10
/** A column was given another name, to keep names unique and free of NUL. */
#define PNTS_WARNING_COLUMN_RENAMED 11
/** The whole Batch Table was dropped. */
#define PNTS_WARNING_BATCH_TABLE_DROPPED 12
/** The Batch Table's hierarchy was dropped. */
#define PNTS_WARNING_HIERARCHY_DROPPED 13
/** The Draco extension is used in a way that it forbids, but the data could be read. */
#define PNTS_WARNING_DRACO_EXTENSION 14
/** There are more warnings than a tile or a tileset keeps, which by default is 100. */
#define PNTS_WARNING_TOO_MANY 15
/** A tileset, a subtree or a glTF lacks a required property. */
#define PNTS_WARNING_MISSING_PROPERTY 16
/** JSON has a property that breaks its schema, or that is not supported. */
#define PNTS_WARNING_INVALID_PROPERTY 17
/** A tile's place is in doubt, so it was dropped with the tiles below it. */
#define PNTS_WARNING_TILE_DROPPED 18
/** The memory limit left part of an implicit tree, or of a stream's view, unvisited. */
#define PNTS_WARNING_MEMORY_LIMIT 19
/** A glTF has primitives other than points, which were left out. */
#define PNTS_WARNING_PRIMITIVE_SKIPPED 20
/** A metadata schema could not be read. A glTF's attributes then read as bare ones. */
#define PNTS_WARNING_SCHEMA_UNREAD 21
/** A style names a property that the tile lacks, which read as `undefined`. */
#define PNTS_WARNING_STYLE_NAME_MISSING 22
/** A style's `show`, `color` or `pointSize` failed for some points, which took the default. */
#define PNTS_WARNING_STYLE_FAILED 23
/** A style has a key that was meant to do something, such as `colour`, and does nothing. */
#define PNTS_WARNING_STYLE_KEY_IGNORED 24
/** A stream could not give a tile its style, which met a limit there or ran out of memory. */
#define PNTS_WARNING_STYLE_NOT_APPLIED 25
/** A written file cannot hold something that the tile has, which was left out. */
#define PNTS_WARNING_NOT_WRITTEN 26
/** A written file holds something in another way than the tile: renamed, rounded or as text. */
#define PNTS_WARNING_WRITTEN_OTHERWISE 27

/**
 * The number of places where the file departs from the specification. A styled tile lists what
 * went wrong with its style instead.
 */
uint32_t pnts_warning_count(const pnts_tile *tile);

/** What is wrong and what was done about it, with no control characters. NULL past the end. */
const char *pnts_warning_message(const pnts_tile *tile, uint32_t index);

/** The kind of a warning. `PNTS_WARNING_NONE` past the end. */
pnts_warning pnts_warning_code(const pnts_tile *tile, uint32_t index);

/* ==============================================================================================
 * Interleaved vertices
 *
 * One call fills a whole vertex buffer with attributes and properties.
 * ============================================================================================== */

/** Where the tile lacks the field's attribute or property, writes `default_value` and succeeds. */
#define PNTS_FIELD_OPTIONAL 65536

/** One field of a vertex. Its type, components and colour flags are as in its attribute's read. */
typedef struct pnts_field {
  /** What to write. */
  pnts_attribute attribute;
  /** The type of each component. */
  pnts_type type;
  /** The number of components; 0 means the default. */
  uint32_t components;
  /** `PNTS_FIELD_OPTIONAL`, and for colours any of the `PNTS_COLOR_` flags. */
  uint32_t flags;
  /** The bytes from the start of the vertex to the field. */
  size_t offset;
  /** The property's name for `PNTS_ATTRIBUTE_PROPERTY`, else NULL. */
  const char *property;
  /**
   * For `PNTS_FIELD_OPTIONAL`. The numbers are written as they are: white is 255 in U8, and 1
   * in F32.
   */
  double default_value[4];
  /** Zero. */
  uint32_t reserved[4];
} pnts_field;

/**
 * Fills an interleaved vertex buffer with `count` points from `first` on, in one pass over it.
 *
 * A vertex has 1 to 16 `fields`, which must not overlap. `data`, `size` and `stride` are as in a
 * `pnts_buffer`; a stride of 0 ends the vertex with its last field. Bytes that belong to no field
 * are never touched. `transform` applies to positions and normals, as in their own reads.
 */
pnts_status pnts_get_vertices(const pnts_tile *tile, uint32_t first, uint32_t count,
                              const double *transform, const pnts_field *fields,
                              uint32_t field_count, void *data, size_t size, size_t stride,
                              pnts_error *error);

/* ==============================================================================================
 * Placing a tile in an engine
 *
 * This makes the `transform` that the reads take, from the engine's origin, axes and unit.
 * ============================================================================================== */

/** What x, y and z mean in an engine: one of the `PNTS_AXES_` values. */
typedef uint32_t pnts_axes;

/** East, north and up in metres, as in 3D Tiles. Right-handed. */
#define PNTS_AXES_EAST_NORTH_UP 0
/** East, up and south in metres, as in glTF and Godot. Right-handed. */
#define PNTS_AXES_GLTF 1
/** East, up and north in metres. Left-handed. */
#define PNTS_AXES_UNITY 2
/** East, south and up in centimetres. Left-handed. */
#define PNTS_AXES_UNREAL 3

/**
 * The data's axes are east, north and up already, as in a local or projected frame. Without this
 * flag the data and the anchor are Earth-centred (WGS 84).
 */
#define PNTS_FRAME_LOCAL 1

/** An engine's world: where its origin is in the data, and what its axes mean. */
typedef struct pnts_frame {
  /** The point that becomes the engine's origin, in the tileset's world. */
  double anchor[3];
  /** The engine's axes and unit. */
  pnts_axes axes;
  /** `PNTS_FRAME_LOCAL`, or 0. */
  uint32_t flags;
  /** Zero. */
  uint64_t reserved[4];
} pnts_frame;

/**
 * Writes to `transform` the 16 doubles that take a tile into an engine's world, standing upright
 * at the frame's anchor.
 *
 * `tile_transform` is the tile's own, from its tileset; NULL is the identity.
 *
 * If `offset_xyz` is NULL, positions come out relative to the anchor, and `tile` may be NULL.
 * Otherwise they come out relative to the tile, which keeps floats exact however far it is from
 * the anchor, and the three doubles at `offset_xyz` say where to put it in the engine. They are
 * then relative to `pnts_origin`, or to the first point where that is zero.
 */
pnts_status pnts_frame_transform(const pnts_frame *frame, const pnts_tile *tile,
                                 const double *tile_transform, double *transform,
                                 double *offset_xyz, pnts_error *error);

/* ==============================================================================================
 * The Earth
 *
 * Earth-centred coordinates are in metres, and heights are above the WGS 84 ellipsoid, which lies
 * up to 100 m from sea level.
 * ============================================================================================== */

/** A place on Earth. */
typedef struct pnts_geodetic {
  /** In degrees east. */
  double longitude;
  /** In degrees north, from -90 to 90. */
  double latitude;
  /** In metres. */
  double height;
} pnts_geodetic;

/**
 * Writes the Earth-centred coordinates of `count` places to `xyz`, three doubles for each. It stops
 * at the first that is refused.
 */
pnts_status pnts_from_geodetic(const pnts_geodetic *places, size_t count, double *xyz,
                               pnts_error *error);

/**
 * Finds the places of `count` Earth-centred points, with longitudes from -180 to 180. It stops at the
 * first that is refused, for lying under half the Earth's radius from its centre, or over 1e12 m.
 */
pnts_status pnts_to_geodetic(const double *xyz, size_t count, pnts_geodetic *places,
                             pnts_error *error);

/**
 * 1 if data around the point at `xyz` is probably Earth-centred, and else 0. A tile does not say,
 * so let your users overrule this. For a tileset, call `pnts_tileset_is_earth_centered`.
 *
 * The point must be within 25 km of the ellipsoid. Projected coordinates can be that by chance, with
 * a z that is only a height. So it must also be 10 km from the equator's plane, or else be at
 * longitude 0, where tilers put data that has no place.
 */
uint32_t pnts_is_earth_centered(const double *xyz);

/* ==============================================================================================
 * Arrays as they are stored
 * ============================================================================================== */

/** How the stored numbers of a view stand for values: one of the `PNTS_ENCODING_` values. */
typedef uint32_t pnts_encoding;

/** The numbers are the values. */
#define PNTS_ENCODING_PLAIN 0
/** A component is `stored * scale + offset`. */
#define PNTS_ENCODING_QUANTIZED 1
/** One U16 holds 5 bits of red at the top, 6 of green and 5 of blue. */
#define PNTS_ENCODING_RGB565 2
/** One element serves every point. */
#define PNTS_ENCODING_CONSTANT 3
/** `stored * scale + offset` is a place (x, y) on an octahedron whose pole is z. */
#define PNTS_ENCODING_OCT16P 4
/** `stored * scale + offset` is a place (y, z) on an octahedron whose pole is x. */
#define PNTS_ENCODING_DRACO_OCTAHEDRAL 5

/** The data was decoded from a Draco stream. */
#define PNTS_VIEW_DRACO 1

/** An array as it is stored, for renderers that upload it as it is and decode it in a shader. */
typedef struct pnts_view {
  /** The encoding's scale for each component, or 1. */
  double scale[4];
  /** The encoding's offset for each component, or 0. Positions are relative to `pnts_origin`. */
  double offset[4];
  /** Packed, little-endian elements. They live until `pnts_close`. */
  const void *data;
  /** The bytes at `data`. */
  size_t size;
  /** The type of a stored component. */
  pnts_type type;
  /** The stored components of an element. */
  uint32_t components;
  /** How the stored numbers stand for values. */
  pnts_encoding encoding;
  /** The bits that a component was quantized to, or else those of its type. */
  uint32_t bits;
  /**
   * The greatest power of two, up to 16, that divides `data`. In many real tiles it is less
   * than a component's size: then copy the bytes, and do not cast the pointer.
   */
  uint32_t alignment;
  /** `PNTS_VIEW_DRACO`, or 0. Later releases may add more. */
  uint32_t flags;
  /** Zero. */
  uint32_t reserved[6];
} pnts_view;

/**
 * Fills `view` with an attribute as it is stored, or gives `PNTS_ERROR_NOT_FOUND`.
 *
 * Floats that Draco quantized are its integers, usually U16, with their constants. An array
 * that a view cannot describe is `PNTS_ERROR_CONVERSION`. Most of a glTF's are, being interleaved,
 * transformed or linear, and so is one that has points which a style has hidden.
 */
pnts_status pnts_get_view(const pnts_tile *tile, pnts_attribute attribute, pnts_view *view,
                          pnts_error *error);

/* ==============================================================================================
 * Picking
 * ============================================================================================== */

/**
 * A ray with some thickness, since points have none. It accepts a point that is at most
 * `radius + distance * tan(angle)` to its side.
 */
typedef struct pnts_ray {
  /** Where it starts. */
  double origin[3];
  /** Where it points, at any length. */
  double direction[3];
  /** Its radius at the origin. */
  double radius;
  /**
   * The angle to the ray at which it widens, in radians: the way to pick within some pixels
   * under a perspective camera.
   */
  double angle;
  /**
   * Where it ends, such as at the best hit in the tiles tried so far. 0 means never, so stop
   * searching after a hit at distance 0.
   */
  double max_distance;
  /** Zero. */
  uint64_t reserved[3];
} pnts_ray;

/** The point that a ray met. */
typedef struct pnts_hit {
  /** Where it is, in the ray's space. */
  double position[3];
  /** How far along the ray it is. */
  double distance;
  /** The point's index, for reading its properties. */
  uint32_t index;
  /** Zero. */
  uint32_t reserved[7];
} pnts_hit;

/**
 * Finds the point nearest along a ray of those that it accepts; of equals, the first.
 *
 * The ray is in the space that `pnts_get_positions` gives for the same `transform`. A miss is
 * `PNTS_ERROR_NOT_FOUND`, and leaves `hit` alone. It passes over the points and allocates nothing.
 */
pnts_status pnts_pick(const pnts_tile *tile, const double *transform, const pnts_ray *ray,
                      pnts_hit *hit, pnts_error *error);

/* ==============================================================================================
 * Properties
 *
 * The Batch Table has a column for each property. It has a row for each point or, in a tile with
 * `BATCH_ID`, for each batch id. Calls named `pnts_batch_` go by row, and `pnts_point_` by point.
 * ============================================================================================== */

/**
 * The number of rows, which is the number of points unless the tile has batch ids.
 *
 * With batch ids, a `.pnts` has `BATCH_LENGTH` rows. A glTF has those of the property tables that
 * its first sets of feature ids name, or without a table one for each id up to the greatest, and
 * at least `featureCount`. It has one more, of nulls, if any point has no feature.
 */
uint32_t pnts_batch_length(const pnts_tile *tile);

/**
 * The number of properties: the Batch Table's columns and those that rows inherit, or a glTF's
 * metadata and custom attributes.
 */
uint32_t pnts_batch_property_count(const pnts_tile *tile);

/**
 * A property's name, or NULL past the end. Names are unique, and in file order with the inherited
 * ones last.
 */
const char *pnts_batch_property_name(const pnts_tile *tile, uint32_t index);

/** What a property's values are: one of the `PNTS_KIND_` values. Any kind may have nulls. */
typedef uint32_t pnts_kind;

/** Numbers, or vectors of one length. A boolean among numbers counts as 0 or 1. */
#define PNTS_KIND_NUMBER 0
/** Booleans, which read as 0 and 1. */
#define PNTS_KIND_BOOLEAN 1
/** Strings. A glTF's enum also has a `type`, and gives its integers in a read of numbers. */
#define PNTS_KIND_STRING 2
/** Objects, other arrays, or a mixture. They read as JSON. */
#define PNTS_KIND_OTHER 3

/** Where the tile keeps a property: one of the `PNTS_STORAGE_` values. */
typedef uint32_t pnts_storage;

/** An array in the Batch Table's JSON. */
#define PNTS_STORAGE_JSON 0
/** The Batch Table's binary body, or a glTF's buffers. */
#define PNTS_STORAGE_BINARY 1
/** The Draco stream. */
#define PNTS_STORAGE_DRACO 2
/** Classes of the hierarchy, from which rows inherit it. */
#define PNTS_STORAGE_HIERARCHY 3

/** A value may be null, which reads as NaN in a float type and fails in any other. */
#define PNTS_PROPERTY_NULLABLE 1
/**
 * There are values for points but not for rows, as in a Draco column or a glTF's attribute beside
 * batch ids. Calls that take a row give `PNTS_ERROR_INVALID_ARGUMENT`, so read its strings with
 * `pnts_point_property_json`.
 */
#define PNTS_PROPERTY_BY_POINT_ONLY 2

/** The description of a property, or of a Draco attribute that none names. */
typedef struct pnts_property_info {
  /** It lives until `pnts_close`. NULL for an unnamed attribute. */
  const char *name;
  /** What the values are. */
  pnts_kind kind;
  /** Where the tile keeps them. */
  pnts_storage storage;
  /**
   * The type that holds the numbers exactly, or 0 if the values do not read as numbers.
   *
   * For JSON and inherited numbers that is I64, U64 or F64, and for booleans U8. Nulls make it
   * F64, unless that would round an integer. Where no one type holds every number it is F64,
   * and each still reads exactly in a type that holds it.
   */
  pnts_type type;
  /** The numbers in each value, or 0 if the values do not read as numbers. */
  uint32_t components;
  /** Any of the `PNTS_PROPERTY_` flags. Later releases may add more. */
  uint32_t flags;
  /** For `PNTS_STORAGE_DRACO`, the attribute's unique id in the stream. */
  uint32_t draco_id;
  /**
   * For `PNTS_STORAGE_DRACO`, what the stream says the attribute is, in Draco's own numbers:
   * 0 position, 1 normal, 2 colour, 3 texture coordinate, 4 generic.
   */
  uint32_t draco_kind;
  /** Zero. */
  uint32_t reserved[7];
} pnts_property_info;

/** Describes the property of this name, or gives `PNTS_ERROR_NOT_FOUND`. Letter case counts. */
pnts_status pnts_batch_property_info(const pnts_tile *tile, const char *name,
                                     pnts_property_info *info, pnts_error *error);

/** Describes the property at an index below `pnts_batch_property_count`. */
pnts_status pnts_batch_property_info_at(const pnts_tile *tile, uint32_t index,
                                        pnts_property_info *info, pnts_error *error);

/** The number of attributes in the Draco stream that neither a semantic nor a property names. */
uint32_t pnts_unnamed_attribute_count(const pnts_tile *tile);

/** Describes one of those attributes. It may have up to 255 components. */
pnts_status pnts_unnamed_attribute_info(const pnts_tile *tile, uint32_t index,
                                        pnts_property_info *info, pnts_error *error);

/* ==============================================================================================
 * Properties as numbers
 * ============================================================================================== */

/**
 * Reads a property for `count` rows from `first_row` on, however the tile stores it.
 *
 * Types: F64, or any other. Components: 1, or 2 to 4; it must be the property's own number.
 *
 * Booleans read as 0 and 1, and null as NaN in a float type. `PNTS_ERROR_CONVERSION` is for a
 * value or null that an integer type cannot hold exactly, and for a property that is not numeric
 * or has another number of components.
 */
pnts_status pnts_batch_property(const pnts_tile *tile, const char *name, uint32_t first_row,
                                uint32_t count, const pnts_buffer *out, pnts_error *error);

/**
 * Like `pnts_batch_property`, for points: it follows their batch ids, if they have any.
 *
 * A point whose batch id is past the last row is `PNTS_ERROR_MALFORMED`.
 */
pnts_status pnts_point_property(const pnts_tile *tile, const char *name, uint32_t first_point,
                                uint32_t count, const pnts_buffer *out, pnts_error *error);

/**
 * Like `pnts_point_property`, for the Draco attribute at an index below
 * `pnts_unnamed_attribute_count`.
 */
pnts_status pnts_unnamed_attribute(const pnts_tile *tile, uint32_t index, uint32_t first_point,
                                   uint32_t count, const pnts_buffer *out, pnts_error *error);

/**
 * Writes the least and the greatest value of one component of a property, for a colour ramp.
 *
 * `component` is 0 for a scalar. This passes over the rows. Nulls and values that are not finite
 * are left out, and a property with no others gives `PNTS_ERROR_NOT_FOUND`.
 */
pnts_status pnts_batch_property_range(const pnts_tile *tile, const char *name, uint32_t component,
                                      double *least, double *greatest, pnts_error *error);

/**
 * Fills `view` with a binary or Draco column as it is stored. Any other is
 * `PNTS_ERROR_CONVERSION`, as is a glTF's unless it is packed and its numbers are its values.
 */
pnts_status pnts_batch_property_view(const pnts_tile *tile, const char *name, pnts_view *view,
                                     pnts_error *error);

/**
 * Writes a point's row in the Batch Table: its batch id, or else its own index.
 *
 * A batch id past the last row is `PNTS_ERROR_MALFORMED`.
 */
pnts_status pnts_point_row(const pnts_tile *tile, uint32_t point, uint32_t *row, pnts_error *error);

/* ==============================================================================================
 * Properties as text
 * ============================================================================================== */

/**
 * Writes any cell of any property as NUL-terminated JSON text. NaN and the infinities are `null`.
 *
 * `text` has room for `size` bytes. `*length` is set, without the NUL, also when that is too few;
 * `length` may be NULL. A NULL `text` only asks for the length, and succeeds.
 */
pnts_status pnts_batch_property_json(const pnts_tile *tile, const char *name, uint32_t row,
                                     char *text, size_t size, size_t *length, pnts_error *error);

/** Like `pnts_batch_property_json`, for a point. */
pnts_status pnts_point_property_json(const pnts_tile *tile, const char *name, uint32_t point,
                                     char *text, size_t size, size_t *length, pnts_error *error);

/** Like `pnts_batch_property_json`, for all of a row's properties as one JSON object. */
pnts_status pnts_batch_row_json(const pnts_tile *tile, uint32_t row, char *text, size_t size,
                                size_t *length, pnts_error *error);

/**
 * Like `pnts_batch_row_json`, for a point, and with the properties that only points have: the
 * text of a tooltip.
 */
pnts_status pnts_point_json(const pnts_tile *tile, uint32_t point, char *text, size_t size,
                            size_t *length, pnts_error *error);

/**
 * Like `pnts_batch_property_json`, for a string as plain UTF-8, with no quotes or escapes.
 *
 * Null reads as an empty string, and any other value is `PNTS_ERROR_CONVERSION`. A string may
 * hold a NUL of its own, which `*length` counts.
 */
pnts_status pnts_batch_property_string(const pnts_tile *tile, const char *name, uint32_t row,
                                       char *text, size_t size, size_t *length, pnts_error *error);

/**
 * Writes the strings of `count` rows from `first_row` on, one after another, each with its NUL.
 *
 * `*length` is the bytes that they take, every NUL included; otherwise `text`, `size` and `length`
 * are as for `pnts_batch_property_string`. Along with the text it fills two arrays, either of
 * which may be NULL. `offsets` takes `count + 1` places in `text`: where each string starts, and
 * then the end. `nulls` takes `count` bytes: 1 where the empty string stands for null, else 0.
 */
pnts_status pnts_batch_property_strings(const pnts_tile *tile, const char *name, uint32_t first_row,
                                        uint32_t count, char *text, size_t size, size_t *length,
                                        size_t *offsets, uint8_t *nulls, pnts_error *error);

/* ==============================================================================================
 * The classes of a hierarchy
 *
 * These come from `3DTILES_batch_table_hierarchy`. An inherited property reads like any other.
 * ============================================================================================== */

/** The number of classes in the Batch Table's hierarchy, or 0 if there is none. */
uint32_t pnts_batch_class_count(const pnts_tile *tile);

/** A class's name, or NULL past the end. */
const char *pnts_batch_class_name(const pnts_tile *tile, uint32_t index);

/** The name of a row's own class. NULL past the last row, or without a hierarchy. */
const char *pnts_batch_row_class(const pnts_tile *tile, uint32_t row);

/** 1 if a row, or any of its ancestors, is of the class of this name. Otherwise 0. */
uint32_t pnts_batch_row_is_class(const pnts_tile *tile, uint32_t row, const char *class_name);

/* ==============================================================================================
 * Composites
 *
 * `pnts_open` takes a composite with one point cloud. These calls list the tiles of any other.
 * ============================================================================================== */

/** The list of tiles in a Composite (`cmpt`). It never changes, and threads may share it. */
typedef struct pnts_composite pnts_composite;

/**
 * Lists the tiles in a composite, nested and gzipped ones too.
 *
 * A lone `.pnts` or point glTF lists as a composite of one, so one loop serves all. The options are
 * those of `pnts_open`. On failure `*composite` is NULL.
 */
pnts_status pnts_composite_open(const void *data, size_t size, const pnts_options *options,
                                pnts_composite **composite, pnts_error *error);

/** Reads a file and lists it like `pnts_composite_open`. `PNTS_OPEN_BORROW` is ignored. */
pnts_status pnts_composite_open_file(const char *utf8_path, const pnts_options *options,
                                     pnts_composite **composite, pnts_error *error);

/** Frees a composite. Close the tiles that borrow from it first. NULL does nothing. */
void pnts_composite_close(pnts_composite *composite);

/** The number of inner tiles that are not themselves composites. */
uint32_t pnts_composite_tile_count(const pnts_composite *composite);

/** One tile of a composite. */
typedef struct pnts_inner_tile {
  /** Where it starts in the composite, after any gzip is undone. */
  uint64_t offset;
  /** The whole tile, for `pnts_open` or another loader. It lives until `pnts_composite_close`. */
  const void *data;
  /** The bytes at `data`. */
  size_t size;
  /**
   * Its first four bytes, such as "pnts" or "b3dm", then NULs. Any that are not printable ASCII
   * show as `?`. A lone glTF with points has "pnts" too, which means that `pnts_open` takes it;
   * `PNTS_INFO_GLTF` then tells them apart.
   */
  char magic[8];
  /** Zero. */
  uint32_t reserved[4];
} pnts_inner_tile;

/** Fills `inner` with one of those tiles. They are listed depth first. */
pnts_status pnts_composite_tile(const pnts_composite *composite, uint32_t index,
                                pnts_inner_tile *inner, pnts_error *error);

/** The number of places where the composite's own headers depart from the specification. */
uint32_t pnts_composite_warning_count(const pnts_composite *composite);

/** Like `pnts_warning_message`, for a composite. */
const char *pnts_composite_warning_message(const pnts_composite *composite, uint32_t index);

/** Like `pnts_warning_code`, for a composite. */
pnts_warning pnts_composite_warning_code(const pnts_composite *composite, uint32_t index);

/* ==============================================================================================
 * Styles
 *
 * A style is JSON in the 3D Tiles Styling language, which hides, colours and sizes points. Applying
 * one to a tile gives a tile, and a stream takes one too.
 * ============================================================================================== */

/** A parsed style. It never changes, and any number of threads may use it. */
typedef struct pnts_style pnts_style;

/** Keeps hidden points, with an alpha of 0, for a renderer that replaces only its colour buffer. */
#define PNTS_STYLE_KEEP_HIDDEN 1
/** Multiplies each point's own colour and alpha by the style's, instead of replacing them. */
#define PNTS_STYLE_MULTIPLY 2

/** How to apply a style. NULL, or all zero, gives the defaults. */
typedef struct pnts_style_options {
  /** The value of `${tiles3d_tileset_time}`, in milliseconds. */
  double time;
  /** Any of the `PNTS_STYLE_` flags. */
  uint32_t flags;
  /** Zero. */
  uint32_t reserved[13];
} pnts_style_options;

/**
 * Parses the `size` bytes of a style's JSON, which need no NUL. On failure `*style` is NULL.
 *
 * A syntax error is `PNTS_ERROR_MALFORMED`, with a message that names the key and the column. A
 * style that is too large or too deep is `PNTS_ERROR_LIMIT`.
 */
pnts_status pnts_style_open(const char *json, size_t size, pnts_style **style, pnts_error *error);

/** Closes a style. The tiles that it has made, and a stream that has it, are not affected. */
void pnts_style_close(pnts_style *style);

/** 1 if the style reads `${tiles3d_tileset_time}`, and so must be applied again as time passes. Else 0. */
uint32_t pnts_style_uses_time(const pnts_style *style);

/**
 * Makes a tile of the points that a style shows, in their order, with its colours as 8-bit sRGB.
 *
 * `transform` is the tile's own, from its tileset, for `${POSITION_ABSOLUTE}`. NULL is the identity.
 *
 * Where an expression fails or no condition matches, that output alone takes its default: shown, the
 * point's own colour or else white, and a size of 1. The new tile's warnings are the style's alone:
 * those failures, and the names that `tile` lacks.
 *
 * It shares the arrays of `tile`, which its `pnts_memory_usage` leaves out. Close the two with
 * `pnts_close`, in any order. Borrowed input must outlive both. Every call on a tile works on it, but
 * a view that would show hidden points is `PNTS_ERROR_CONVERSION`. On failure `*styled` is NULL.
 */
pnts_status pnts_style_apply(const pnts_style *style, const pnts_tile *tile,
                             const double *transform, const pnts_style_options *options,
                             pnts_tile **styled, pnts_error *error);

/**
 * Writes the value of one of a style's `meta` expressions for one point, as `String()` gives it.
 *
 * `text`, `size` and `length` are as for `pnts_batch_property_string`. A `name` that the style lacks
 * is `PNTS_ERROR_NOT_FOUND`. An expression that fails for this point, or gives an object, is
 * `PNTS_ERROR_CONVERSION`.
 */
pnts_status pnts_style_meta(const pnts_style *style, const char *name, const pnts_tile *tile,
                            uint32_t point, const double *transform,
                            const pnts_style_options *options, char *text, size_t size,
                            size_t *length, pnts_error *error);

/**
 * Reads `count` sizes in pixels from `first` on. It gives `PNTS_ERROR_NOT_FOUND` unless a style with
 * `pointSize` made the tile, or one that it was made from. No size is negative or NaN.
 *
 * Types: F32, or any other. A size that an integer type cannot hold is `PNTS_ERROR_CONVERSION`.
 */
pnts_status pnts_get_point_sizes(const pnts_tile *tile, uint32_t first, uint32_t count,
                                 const pnts_buffer *out, pnts_error *error);

/**
 * Reads, for `count` points from `first` on, the index of each in the tile as it was opened. Unless a
 * style has hidden points, those are 0, 1, 2 and so on.
 *
 * Types: U32, or any other. An index that an integer type cannot hold is `PNTS_ERROR_CONVERSION`.
 */
pnts_status pnts_get_source_indices(const pnts_tile *tile, uint32_t first, uint32_t count,
                                    const pnts_buffer *out, pnts_error *error);

/* ==============================================================================================
 * Writing
 *
 * `pnts_encode` makes a `.pnts` or a `.glb` of any tile: opened, styled, or built from your own
 * arrays with a `pnts_builder`.
 * ============================================================================================== */

/**
 * Memory of the caller's that a builder copies: a `pnts_buffer` whose data is only read.
 *
 * It needs `(count - 1) * stride + element` bytes, or the call gives `PNTS_ERROR_BUFFER_TOO_SMALL`.
 * The bytes between elements are never read.
 */
typedef struct pnts_const_buffer {
  /** Any alignment. It may be NULL for a count of 0. */
  const void *data;
  /** The bytes available at `data`. */
  size_t size;
  /** The bytes from one element to the next; 0 means packed. */
  size_t stride;
  /** The type of each component. */
  pnts_type type;
  /** Zero. No flags are offered yet. */
  uint32_t flags;
  /** The components of each element; 0 means the call's default. */
  uint32_t components;
  /** Zero. */
  uint32_t reserved[3];
} pnts_const_buffer;

/**
 * Collects the arrays of a tile, on one thread at a time. Each call copies what it is given, and one
 * that fails changes nothing.
 */
typedef struct pnts_builder pnts_builder;

/** Opens a builder with no arrays. On failure `*builder` is NULL. */
pnts_status pnts_builder_open(pnts_builder **builder, pnts_error *error);

/** Closes a builder. The tiles that it has made are not affected. */
void pnts_builder_close(pnts_builder *builder);

/**
 * Sets what the positions are relative to, from three doubles at `xyz`.
 *
 * Without this call, F64 positions get an origin in their middle unless floats hold them, and F32
 * positions get none.
 */
pnts_status pnts_builder_set_origin(pnts_builder *builder, const double *xyz, pnts_error *error);

/**
 * Sets or replaces an attribute of `count` points. The defaults, named first, are those of the reads.
 *
 * - Positions are in z-up metres. Types: F32 or F64. Components: 3.
 * - Colours are sRGB. Types: U8; U16 is normalised; F32 and F64 run from 0 to 1. Components: 4, or 3.
 * - Normals. Types: F32, or F64 that is rounded to it. Components: 3.
 * - Batch ids give each point a row of the properties. Types: U32, or any other integer.
 */
pnts_status pnts_builder_set_attribute(pnts_builder *builder, pnts_attribute attribute,
                                       uint32_t count, const pnts_const_buffer *values,
                                       pnts_error *error);

/**
 * Adds a property of numbers, with a value for each of `count` rows. Without batch ids, each point is
 * a row.
 *
 * Types: F64, or any other but F16. Components: 1, or up to 4.
 */
pnts_status pnts_builder_add_numbers(pnts_builder *builder, const char *name, uint32_t count,
                                     const pnts_const_buffer *values, pnts_error *error);

/** Adds a property of `count` NUL-terminated strings. One that is NULL stands for null. */
pnts_status pnts_builder_add_strings(pnts_builder *builder, const char *name, uint32_t count,
                                     const char *const *strings, pnts_error *error);

/**
 * Adds a property from the `size` bytes of a JSON array, which need no NUL. It has a value of any
 * kind for each row, such as `[true, null, {"a": 1}]`.
 */
pnts_status pnts_builder_add_json(pnts_builder *builder, const char *name, const char *json,
                                  size_t size, pnts_error *error);

/**
 * Makes a tile of the arrays so far, which later calls on the builder do not change. Close it with
 * `pnts_close`. On failure `*tile` is NULL.
 *
 * It is `PNTS_ERROR_INVALID_ARGUMENT` if there are no positions, if lengths disagree, if a batch id is
 * past the last row, or if two properties have one name.
 */
pnts_status pnts_builder_build(const pnts_builder *builder, pnts_tile **tile, pnts_error *error);

/** A file format with its compression: one of the `PNTS_FORM_` values. */
typedef uint32_t pnts_form;

/** A plain `.pnts`. */
#define PNTS_FORM_PNTS 0
/** A `.pnts` with Draco, which may reorder the points. */
#define PNTS_FORM_PNTS_DRACO 1
/** A plain `.glb`, as 3D Tiles 1.1 has them. */
#define PNTS_FORM_GLB 2
/** A `.glb` with `EXT_meshopt_compression`. */
#define PNTS_FORM_GLB_MESHOPT 3

/** How to write a tile. NULL, or all zero, gives a plain `.pnts` in which no point moves. */
typedef struct pnts_encode_options {
  /** The kind of file. */
  pnts_form form;
  /** Zero. No flags are offered yet. */
  uint32_t flags;
  /**
   * How far each point may move, in the tile's own metres, so that positions can be quantized.
   * Draco and meshopt gain little on float positions without it.
   */
  double precision;
  /** Zero. */
  uint64_t reserved[6];
} pnts_encode_options;

/** A file in memory. It never changes, and any number of threads may read it. */
typedef struct pnts_encoded pnts_encoded;

/**
 * Writes a tile as a file in memory, which may outlive the tile. On failure `*encoded` is NULL.
 *
 * The same tile and options give the same bytes on every platform. What the form cannot hold is named
 * in a warning. F64 positions of a built tile that floats cannot hold need a precision.
 */
pnts_status pnts_encode(const pnts_tile *tile, const pnts_encode_options *options,
                        pnts_encoded **encoded, pnts_error *error);

/** Frees an encoded file, and with it its bytes and messages. NULL does nothing. */
void pnts_encoded_close(pnts_encoded *encoded);

/** The file's bytes, which live until the handle is closed. */
const void *pnts_encoded_data(const pnts_encoded *encoded);

/** The number of the file's bytes. */
size_t pnts_encoded_size(const pnts_encoded *encoded);

/**
 * The number of things that the file does not hold as the tile has them. The tile's own warnings are
 * not among these.
 */
uint32_t pnts_encoded_warning_count(const pnts_encoded *encoded);

/** Like `pnts_warning_message`, for an encoded file. */
const char *pnts_encoded_warning_message(const pnts_encoded *encoded, uint32_t index);

/** Like `pnts_warning_code`, for an encoded file. */
pnts_warning pnts_encoded_warning_code(const pnts_encoded *encoded, uint32_t index);

/* ==============================================================================================
 * Tilesets
 *
 * A tileset's tiles (`pnts_tile_id`) are the nodes of its tree. Their contents are files: points
 * to open as a `pnts_tile`, or further parts of the tree: external tilesets, and the subtrees of
 * implicit tiling.
 * ============================================================================================== */

/**
 * A tileset: its tree, the external tilesets supplied so far, and the state of each content. It
 * holds no points.
 *
 * Any thread may make any call on it at any time, except `pnts_tileset_close`.
 */
typedef struct pnts_tileset pnts_tileset;

/**
 * Names a tile of a tileset until that is closed, or frees it under `PNTS_TILESET_FREE_UNUSED`. The
 * number is opaque; 0 is no tile.
 */
typedef uint64_t pnts_tile_id;

/**
 * Names one content of one tile for as long as the tile has its id. The number is opaque; 0 is none.
 * Ids mean nothing to another tileset, which may take one for its own.
 */
typedef uint64_t pnts_content_id;

/** Lets `pnts_tileset_read` read regular files outside the root tileset's folder. */
#define PNTS_TILESET_ALLOW_OUTSIDE_FILES 1
/** Takes glTF contents to be z-up, whatever the tileset says, as py3dtiles writes them. */
#define PNTS_TILESET_GLTF_Z_UP 256
/** Keeps up to 8 MiB of warnings instead of 100, for a validator that counts them. */
#define PNTS_TILESET_MORE_WARNINGS 512
/**
 * Lets `pnts_tileset_evict` also free the external tilesets and subtrees that no selector needs, so
 * that memory follows the view. The ids inside them are then refused, and are never used again.
 */
#define PNTS_TILESET_FREE_UNUSED 1024

/** How to open a tileset. NULL, or all zero, gives the defaults. */
typedef struct pnts_tileset_options {
  /**
   * The bytes that the tree may take, with its external tilesets and subtrees, and the parsing of
   * one. With 0 it may take 128 MiB plus 64 times the size of each different file, and a walk of
   * an implicit tree goes only so far ahead of the files that it finds.
   */
  uint64_t max_memory;
  /** Any of the `PNTS_TILESET_` flags. */
  uint32_t flags;
  /** Zero. */
  uint32_t reserved[13];
} pnts_tileset_options;

/**
 * Opens tileset JSON, which may be gzipped. It keeps nothing of `data`.
 *
 * `uri` is where the JSON came from. Contents' URIs resolve against it, and take on its query. It
 * may be empty. On failure `*tileset` is NULL.
 *
 * A value that breaks the specification is a warning. The tile is kept if the place of its points
 * is certain, and is otherwise dropped with the tiles below it.
 */
pnts_status pnts_tileset_open(const void *data, size_t size, const char *uri,
                              const pnts_tileset_options *options, pnts_tileset **tileset,
                              pnts_error *error);

/**
 * Opens a local tileset, whose contents `pnts_tileset_read` can then read. Their URIs are relative
 * to this file's folder.
 *
 * A file that is no tileset, such as a single tile or glTF, is `PNTS_ERROR_UNSUPPORTED`. On failure
 * `*tileset` is NULL.
 */
pnts_status pnts_tileset_open_file(const char *utf8_path, const pnts_tileset_options *options,
                                   pnts_tileset **tileset, pnts_error *error);

/**
 * Closes a tileset. No other call on this handle may be running. Its selectors may be closed before
 * or after it.
 */
void pnts_tileset_close(pnts_tileset *tileset);

/**
 * 1 if the tileset is probably Earth-centred, and else 0.
 *
 * It is if the volume at its top is a region, or if the transform there is an east-north-up frame on
 * the Earth. Otherwise `pnts_is_earth_centered` judges the centre of that volume.
 */
uint32_t pnts_tileset_is_earth_centered(const pnts_tileset *tileset);

/**
 * The number of warnings: where the tilesets and subtrees so far depart from the specification,
 * once for each kind of fault in a file. It can grow with any call that adds to the tree.
 */
uint32_t pnts_tileset_warning_count(const pnts_tileset *tileset);

/** A warning's text, which lives until the tileset is closed. NULL past the last. */
const char *pnts_tileset_warning_message(const pnts_tileset *tileset, uint32_t index);

/** Like `pnts_warning_code`, for a tileset. */
pnts_warning pnts_tileset_warning_code(const pnts_tileset *tileset, uint32_t index);

/* ==============================================================================================
 * Loading a tileset's contents
 *
 * The host gets a content's bytes, from `pnts_tileset_read` or by fetching `pnts_tileset_uri`. It
 * hands them to `pnts_tileset_supply`, opens any points, and calls `pnts_tileset_set_state`.
 * ============================================================================================== */

/**
 * Gives where to fetch a content: its URI, resolved, still percent-encoded, and NUL-terminated.
 * The file chooses it, so it may name any scheme and any host. It may hold credentials, so keep it
 * out of logs.
 *
 * `*length` is set, without the NUL, also when `size` is too small; `text` then holds as much as
 * fits. A NULL `text` only asks for the length. `length` may be NULL.
 */
pnts_status pnts_tileset_uri(const pnts_tileset *tileset, pnts_content_id content, char *text,
                             size_t size, size_t *length, pnts_error *error);

/**
 * Reads the bytes of a content that is in a data URI or, after `pnts_tileset_open_file`, in a local
 * file. It changes no state.
 *
 * `*length` is set also when `size` is too small. A NULL `data` only asks for the length.
 * `PNTS_ERROR_UNSUPPORTED` means that the caller must fetch the content. `PNTS_ERROR_IO` means that
 * the file cannot be read, is not a regular file, or lies outside the root tileset's folder without
 * `PNTS_TILESET_ALLOW_OUTSIDE_FILES`.
 */
pnts_status pnts_tileset_read(const pnts_tileset *tileset, pnts_content_id content, void *data,
                              size_t size, size_t *length, pnts_error *error);

/**
 * What a content has turned out to be: `PNTS_CONTENT_POINT_CLOUD`, `PNTS_CONTENT_COMPOSITE` or
 * `PNTS_CONTENT_TILESET`. Later releases may add more.
 */
typedef uint32_t pnts_content_kind;

/** A `.pnts`, or glTF that has points, for the caller to open. */
#define PNTS_CONTENT_POINT_CLOUD 1
/** A composite tile, which may hold point clouds, for the caller to open. */
#define PNTS_CONTENT_COMPOSITE 2
/** An external tileset, a subtree or a file that a subtree needs, which is now part of the tree. */
#define PNTS_CONTENT_TILESET 3

/**
 * Takes a content's bytes, and says what they are by their magic, gzipped or not. It keeps no
 * pointer to `data`.
 *
 * An external tileset joins the tree and is then ready. So does a subtree of an implicit tree, or a
 * file that one needs, which is known by its role. Points are the caller's to open, and to report
 * with `pnts_tileset_set_state`. Supplying glTF may change the content's transform, so ask for that
 * afterwards.
 *
 * Anything else is an error that names it, as is glTF without points, and an external tileset or a
 * subtree that cannot be read; `*kind` is then 0, and the content has failed unless it was ready.
 */
pnts_status pnts_tileset_supply(pnts_tileset *tileset, pnts_content_id content, const void *data,
                                size_t size, pnts_content_kind *kind, pnts_error *error);

/** Where a content stands with the host: one of the `PNTS_STATE_` values. */
typedef uint32_t pnts_content_state;

/** Not in memory. Selections ask for it when they need it. */
#define PNTS_STATE_UNLOADED 0
/** On its way. Selections wait for it, and do not ask again. */
#define PNTS_STATE_LOADING 1
/** Drawable; or, for an external tileset, part of the tree. */
#define PNTS_STATE_READY 2
/** Given up. Selections go on without it, and do not ask again. */
#define PNTS_STATE_FAILED 3

/**
 * Reports where a content stands. `points` counts only with `PNTS_STATE_READY`; for a composite it
 * is the sum over its point clouds.
 *
 * Any state may follow any other: `PNTS_STATE_UNLOADED` cancels a load, or has a failed one tried
 * again. An external tileset that has joined the tree stays ready. Free a content's points
 * yourself if you take it out of `PNTS_STATE_READY`: `pnts_tileset_evict` will not return it.
 *
 * If what has failed holds only a subtree's metadata, the subtree joins the tree without it.
 */
pnts_status pnts_tileset_set_state(pnts_tileset *tileset, pnts_content_id content,
                                   pnts_content_state state, uint64_t points, pnts_error *error);

/**
 * Marks as unloaded the ready content that no selector has needed for longest, and returns it for
 * the caller to free. Returns 0 once all such contents together have at most `keep_points` points.
 *
 * Call it until then, after the frame's last `pnts_select`. Under `PNTS_TILESET_FREE_UNUSED` it
 * frees parts of the tree on the way.
 */
pnts_content_id pnts_tileset_evict(pnts_tileset *tileset, uint64_t keep_points);

/* ==============================================================================================
 * Walking a tileset
 *
 * These calls visit every tile or content, with no camera.
 * ============================================================================================== */

/** The root tile. */
pnts_tile_id pnts_tileset_root(const pnts_tileset *tileset);

/** A tile is drawn with its children. */
#define PNTS_REFINE_ADD 1
/** A tile's children are drawn in its place. */
#define PNTS_REFINE_REPLACE 2

/** The bounding volume is an oriented box. */
#define PNTS_VOLUME_BOX 1
/** The bounding volume is ranges of longitude, latitude and height on WGS 84. */
#define PNTS_VOLUME_REGION 2
/** The bounding volume is a sphere. */
#define PNTS_VOLUME_SPHERE 3

/** A tile of a tileset, and its relatives. The world is the root tileset's own frame. */
typedef struct pnts_tileset_tile_info {
  /** For the root of an external tileset, the tile that refers to it. 0 for the root. */
  pnts_tile_id parent;
  /**
   * Or 0. External tilesets and subtrees are not among the children: see a content's
   * `external_root`.
   */
  pnts_tile_id first_child;
  /** The next child of the same parent, in file order, or 0. */
  pnts_tile_id next_sibling;
  /** Or 0. `pnts_tileset_next_content` leads from it to the tile's other contents. */
  pnts_content_id first_content;
  /** How many contents it has. */
  uint32_t content_count;
  /** How many ancestors it has. */
  uint32_t depth;
  /** `PNTS_REFINE_ADD` or `PNTS_REFINE_REPLACE`: its own, or else the one that it inherits. */
  uint32_t refine;
  /** The form of its bounding volume in the file: one of the `PNTS_VOLUME_` values. */
  uint32_t volume_kind;
  /** Scaled by `transform`. */
  double geometric_error;
  /** From the tile to the world, column-major: its own transform after those of its ancestors. */
  double transform[16];
  /**
   * A box around its bounding volume, in the world: the centre, then three half-axes at right
   * angles, in no particular order.
   */
  double bounding_box[12];
  /** Written as zero. */
  uint64_t reserved[5];
} pnts_tileset_tile_info;

/**
 * Describes a tile. That makes an implicit tile's children, or else leaves it without any and adds
 * the warning `PNTS_WARNING_MEMORY_LIMIT`.
 */
pnts_status pnts_tileset_tile(const pnts_tileset *tileset, pnts_tile_id tile,
                              pnts_tileset_tile_info *info, pnts_error *error);

/**
 * The content after this one, or the first after 0. Returns 0 after the last.
 *
 * An external tileset or a subtree adds its contents to the end when it is supplied, so one loop
 * that supplies each content in turn meets them all. If the memory limit leaves part of an implicit
 * tree out, the tileset has the warning `PNTS_WARNING_MEMORY_LIMIT` when the loop ends.
 */
pnts_content_id pnts_tileset_next_content(const pnts_tileset *tileset, pnts_content_id content);

/** Some selector's latest selection needs the content. A load without it may be cancelled. */
#define PNTS_CONTENT_IS_WANTED 1
/** The content is in a data URI, which `pnts_tileset_read` decodes for any tileset. */
#define PNTS_CONTENT_IS_EMBEDDED 2

/** A content of a tileset, and where it stands. */
typedef struct pnts_tileset_content_info {
  /** The tile that has it. */
  pnts_tile_id tile;
  /** The root of the external tileset or the subtree that it has turned out to be, or 0. */
  pnts_tile_id external_root;
  /** As reported with `PNTS_STATE_READY`; 0 in any other state. */
  uint64_t points;
  /** The last that was reported. */
  pnts_content_state state;
  /** `PNTS_CONTENT_IS_WANTED`, `PNTS_CONTENT_IS_EMBEDDED`. Later releases may add more. */
  uint32_t flags;
  /**
   * From its points to the world, column-major, as `pnts_get_positions` takes it. It is its tile's
   * transform. Once glTF that is not y-up has been supplied, it also stands that upright.
   */
  double transform[16];
  /** Written as zero. */
  uint64_t reserved[4];
} pnts_tileset_content_info;

/** Describes a content. */
pnts_status pnts_tileset_content(const pnts_tileset *tileset, pnts_content_id content,
                                 pnts_tileset_content_info *info, pnts_error *error);

/**
 * Measures how far each of `count` points of a content lies outside its tile's bounding volume or
 * its own, whichever is farther: 0 inside, and infinity for a point that is not finite.
 *
 * `xyz` holds three doubles for each point, in the world, and `distances` takes one; they must not
 * overlap. Regions are measured as regions. Where a box is sheared or a sphere squashed, a distance
 * above 0 may be too long.
 */
pnts_status pnts_tileset_distances_outside(const pnts_tileset *tileset, pnts_content_id content,
                                           const double *xyz, uint32_t count, double *distances,
                                           pnts_error *error);

/* ==============================================================================================
 * Choosing tiles for a camera
 *
 * Each frame, call `pnts_select`, draw its `draws`, start some of its `loads`, and free what
 * `pnts_tileset_evict` returns.
 * ============================================================================================== */

/**
 * Chooses tiles for one camera, frame after frame. Give each camera its own.
 *
 * One thread at a time may use it. What its latest selection needs is safe from
 * `pnts_tileset_evict` until its next selection, or until it is closed.
 */
typedef struct pnts_selector pnts_selector;

/** Makes a selector for a tileset. On failure `*selector` is NULL. */
pnts_status pnts_selector_open(pnts_tileset *tileset, pnts_selector **selector, pnts_error *error);

/** Closes a selector. What only it needed can then be evicted. */
void pnts_selector_close(pnts_selector *selector);

/**
 * Also load the culled children of a REPLACE tile that is refined, after all else. Turning the
 * camera then seldom brings the coarse tile back.
 */
#define PNTS_CAMERA_PRELOAD_SIBLINGS 1
/** Asks for the finest tiles in view, whatever their errors and request volumes, to read every point. */
#define PNTS_CAMERA_FULL_DETAIL 256

/** A point of view, and how much detail it asks for. Its frame may be left-handed, in any unit. */
typedef struct pnts_camera {
  /** Where the eye is. */
  double position[3];
  /** Where it looks. Any length. */
  double direction[3];
  /** The top of the viewport. Any length, and any angle to `direction` but parallel. */
  double up[3];
  /** The whole angle from the bottom of the viewport to its top, in radians. 0 if orthographic. */
  double vertical_fov;
  /** The length that fills the viewport from bottom to top. 0 if in perspective. */
  double orthographic_height;
  /** Tiles wholly nearer than this, along `direction`, are culled. */
  double near_distance;
  /** Tiles wholly farther than this are culled. 0 means no limit. */
  double far_distance;
  /** A tile is refined while its geometric error covers more pixels than this. 0 means 16. */
  double max_screen_error;
  /** The tiles to draw never have more points than this. 0 means no limit. */
  uint64_t max_points;
  /** In pixels. */
  uint32_t viewport_width;
  /** In pixels. */
  uint32_t viewport_height;
  /** Any of the `PNTS_CAMERA_` flags. */
  uint32_t flags;
  /** Zero. */
  uint32_t reserved[15];
} pnts_camera;

/** A content to draw. */
typedef struct pnts_draw {
  /** What to draw. */
  pnts_content_id content;
  /** The tile that has it. */
  pnts_tile_id tile;
  /** Takes the content's points, with their origin added, to the camera's frame. Column-major. */
  double transform[16];
  /**
   * The likely distance between neighbouring points, counting the tiles drawn with this one, and
   * taking the points to lie on a surface across the tile. 0 if the tile has no extent.
   */
  double spacing;
  /** The tile's geometric error, scaled by `transform`. */
  double geometric_error;
  /** From the eye to the tile's bounding volume. */
  double distance;
  /** Written as zero. */
  uint64_t reserved[3];
} pnts_draw;

/** A content to load. */
typedef struct pnts_load {
  /** What to load. */
  pnts_content_id content;
  /**
   * The screen-space error that it cures, by which to merge the loads of several cameras or
   * tilesets. `DBL_MAX` for the root, and 0 for what is loaded only in case it is needed.
   */
  double priority;
  /** Written as zero. */
  uint64_t reserved[2];
} pnts_load;

/** The camera's `max_points` held back some detail. */
#define PNTS_SELECTION_LIMITED 1

/**
 * What one camera needs of a tileset now. The arrays are the selector's, and live until its next
 * `pnts_select` or until it is closed.
 */
typedef struct pnts_selection {
  /** All are ready. Coarse tiles come first. */
  const pnts_draw *draws;
  /** All are unloaded. The most urgent comes first. */
  const pnts_load *loads;
  /** The length of `draws`. */
  uint32_t draw_count;
  /** The length of `loads`. */
  uint32_t load_count;
  /**
   * How many of the contents that this camera needs are loading. With no `loads` either, the
   * picture is final.
   */
  uint32_t loading_count;
  /** `PNTS_SELECTION_LIMITED`. Later releases may add more. */
  uint32_t flags;
  /** The points of all `draws`. */
  uint64_t points;
  /** Written as zero. */
  uint64_t reserved[5];
} pnts_selection;

/**
 * Chooses the tiles for a frame. On failure `*selection` is empty, and what the last one needed
 * stays safe from eviction.
 *
 * `transform` places the tileset in the camera's frame: a column-major 4x4 matrix, or NULL for the
 * identity. The call takes time in proportion to the tiles that it visits. It allocates only to
 * meet a content or an implicit tile for the first time, or to visit more tiles than ever before.
 * Where the memory limit leaves no room for implicit tiles, their parent is not refined, and the
 * tileset gets the warning `PNTS_WARNING_MEMORY_LIMIT`.
 */
pnts_status pnts_select(pnts_selector *selector, const pnts_camera *camera, const double *transform,
                        pnts_selection *selection, pnts_error *error);

/* ==============================================================================================
 * Streams
 *
 * A stream turns a URL or a path, and cameras, into meshes. The host supplies HTTP, threads and the
 * GPU. In each frame, call `pnts_stream_update` and do what its step lists.
 * ============================================================================================== */

/**
 * A tileset or a single tile on its way to the screen.
 *
 * Any thread may make any call on it at any time, except `pnts_stream_close`. Only
 * `pnts_stream_respond` and `pnts_stream_work` decode, and no other call waits for them.
 */
typedef struct pnts_stream pnts_stream;

/** Names a request or a job. The number is opaque, never 0, and never used again by its stream. */
typedef uint64_t pnts_task_id;

/** Names a mesh. The number is opaque, never 0, and never used again by its stream. */
typedef uint64_t pnts_mesh_id;

/** Takes the data to be in a local or projected frame, whatever it looks like. */
#define PNTS_STREAM_LOCAL 1
/** Takes the data to be Earth-centred, whatever it looks like. */
#define PNTS_STREAM_EARTH_CENTERED 2
/**
 * Refines by the tileset's geometric errors alone, as `pnts_select` does. By default a stream also
 * measures the points, and refines until they are an eighth of `max_screen_error` apart.
 */
#define PNTS_STREAM_TRUST_GEOMETRIC_ERRORS 4
/** Lets a local tileset name regular files outside its folder. */
#define PNTS_STREAM_ALLOW_OUTSIDE_FILES 8
/** Hands the host requests with any scheme, `file` included, and not only http and https. */
#define PNTS_STREAM_ALLOW_ANY_SCHEME 16
/** Takes glTF to be z-up, whatever the tileset says, as py3dtiles writes it. */
#define PNTS_STREAM_GLTF_Z_UP 256
/** Takes glTF's colours to be sRGB and not linear, as several tilers write them. */
#define PNTS_STREAM_GLTF_SRGB 512

/**
 * How to open a stream. NULL, or all zero, gives the defaults. The stream keeps copies of what the
 * pointers lead to.
 */
typedef struct pnts_stream_options {
  /**
   * The bytes that the stream may hold, with the vertices of all meshes that it has added and not
   * removed. The default is 1 GiB.
   */
  uint64_t max_memory;
  /**
   * How much of that the tileset's tree may take. The default is that of `pnts_tileset_options`,
   * and at most half.
   */
  uint64_t max_tree_memory;
  /** An update adds no more meshes once it has added so many bytes. The default is 8 MiB. */
  uint64_t max_upload;
  /**
   * The fields of a vertex, as for `pnts_get_vertices`. The default has 16 bytes: the position as
   * three floats, then RGBA as four bytes, which are white if the tile has no colours.
   */
  const pnts_field *fields;
  /** The value of an Authorization header for the URL's own server, such as "Bearer abc", or NULL. */
  const char *authorization;
  /** The length of `fields`. */
  uint32_t field_count;
  /** The bytes from one vertex to the next. 0 ends the vertex with its last field. */
  uint32_t stride;
  /** The host's axes and unit. */
  pnts_axes axes;
  /**
   * The most requests that are under way at once. The default is 16. There may be four times as
   * many jobs.
   */
  uint32_t max_requests;
  /** Any of the `PNTS_STREAM_` flags. */
  uint32_t flags;
  /** Zero. */
  uint32_t reserved[15];
} pnts_stream_options;

/**
 * Opens a stream of a tileset, a single tile, or an asset's endpoint on Cesium ion. `location` is an
 * http, https, data or file URL, or a path.
 *
 * It reads nothing: the first update asks for the file, and a later one reports any failure. On
 * failure `*stream` is NULL.
 */
pnts_status pnts_stream_open(const char *location, const pnts_stream_options *options,
                             pnts_stream **stream, pnts_error *error);

/**
 * Closes a stream. No other call on it may be running or come later, so stop your workers first.
 * Its requests and jobs need no answer, and its meshes are yours to release.
 */
void pnts_stream_close(pnts_stream *stream);

/**
 * Makes the point in three doubles at `xyz`, in the tileset's world, the origin of the host's frame
 * from the next update on. Nothing is loaded again: only the draws' matrices change.
 *
 * Until this is called, the anchor is the middle of the first points that load. An anchor that is no
 * place on Earth is refused for Earth-centred data, or if it comes first, makes the data local.
 */
pnts_status pnts_stream_set_anchor(pnts_stream *stream, const double *xyz, pnts_error *error);

/**
 * Styles the stream's points, or with a NULL `style` stops doing so. The stream keeps what it needs, so
 * the style may be closed at once. `PNTS_STYLE_KEEP_HIDDEN` is refused.
 *
 * Nothing is fetched again. Jobs remake the meshes, and each is drawn until the step that replaces it
 * with one of another id. The phase is not `PNTS_PHASE_FINAL` until all have been. Hidden points are in no
 * mesh, but still count towards the budgets. The style's warnings are problems of later steps.
 *
 * To animate a style, call this in each frame with the time. A call that changes nothing costs nothing.
 *
 * For sizes, give the vertex a `PNTS_ATTRIBUTE_POINT_SIZE` of a float type. Where there are none it is 1,
 * unless the field has a default of its own.
 */
pnts_status pnts_stream_set_style(pnts_stream *stream, const pnts_style *style,
                                  const pnts_style_options *options, pnts_error *error);

/** An HTTP GET to start. Answer it with `pnts_stream_respond`. */
typedef struct pnts_request {
  /** What to call it in the answer. */
  pnts_task_id id;
  /** It may hold a token, so do not log it. */
  const char *url;
  /** The value of the Authorization header to send, or NULL for none. */
  const char *authorization;
  /** Written as zero. */
  uint64_t reserved[3];
} pnts_request;

/** Points to upload. They are in the host's axes and unit, relative to a place among them. */
typedef struct pnts_mesh {
  /** What draws call it. */
  pnts_mesh_id id;
  /** In the layout of the stream's options, aligned to 8 bytes. Bytes of no field are zero. */
  const void *vertices;
  /** The file that it came from, without credentials. */
  const char *name;
  /** The number of vertices. Never 0. */
  uint32_t count;
  /** The bytes from one vertex to the next. There are `count * stride` bytes. */
  uint32_t stride;
  /** The least x, y and z of the vertices that are finite. */
  double min[3];
  /** The greatest. */
  double max[3];
  /** What to read the mesh's `pnts_stream_open_tile` with, to get positions in the tileset's world. */
  double tile_transform[16];
  /** Written as zero. */
  uint64_t reserved[4];
} pnts_mesh;

/** A mesh to draw. */
typedef struct pnts_mesh_draw {
  /** One that this step or an earlier one has added. */
  pnts_mesh_id mesh;
  /**
   * Takes its vertices to the host's frame. It only moves them, and turns them if the anchor has
   * moved across the Earth since they were decoded.
   */
  double matrix[16];
  /**
   * The distance between neighbouring points, in the host's unit, counting the meshes drawn with
   * this one. It takes a quarter of a second to double or halve. 0 if it cannot be told.
   */
  double spacing;
  /** Written as zero. */
  uint64_t reserved[2];
} pnts_mesh_draw;

/** Something to log. Each is listed once, and not in every frame. */
typedef struct pnts_problem {
  /** The kind of failure, which is `PNTS_ERROR_IO` for one of HTTP. `PNTS_OK` for a warning. */
  pnts_status status;
  /** The kind of warning, or `PNTS_WARNING_NONE` for a failure. */
  pnts_warning warning;
  /** The cause and the file, with no control characters or credentials. */
  const char *message;
  /** The status of the reply that caused it, or 0. */
  uint32_t http_status;
  /** Written as zero. */
  uint32_t reserved[5];
} pnts_problem;

/** The attribution may be in a panel that the user opens. Without this, keep it on screen. */
#define PNTS_ATTRIBUTION_COLLAPSIBLE 1

/** A credit that Cesium ion requires you to show. */
typedef struct pnts_attribution {
  /** As the server sent it, so treat it as any HTML from the network. */
  const char *html;
  /** The same as one line of plain text, with an image as its `alt`, its `title` or `[image]`. */
  const char *text;
  /** `PNTS_ATTRIBUTION_COLLAPSIBLE`. Later releases may add more. */
  uint32_t flags;
  /** Written as zero. */
  uint32_t reserved[3];
} pnts_attribution;

/** Where a stream stands: one of the `PNTS_PHASE_` values. */
typedef uint32_t pnts_phase;

/** The picture will change, even if the cameras do not. */
#define PNTS_PHASE_LOADING 0
/** All that the cameras need, and the budgets allow, is drawn or has failed for good. */
#define PNTS_PHASE_FINAL 1
/**
 * All that is missing waits for a server that has been failing for several seconds. The stream
 * keeps trying for as long as it is updated.
 */
#define PNTS_PHASE_OUTAGE 2
/** The location cannot be read, and never will be. A problem has said why. */
#define PNTS_PHASE_FAILED 3

/**
 * The stream has found its points, so the step's anchor, transform and bounds are set. Until then
 * it ignores the cameras.
 */
#define PNTS_STEP_PLACED 1
/** The data is taken to be Earth-centred. */
#define PNTS_STEP_EARTH_CENTERED 2
/** A camera's `max_points` holds back some detail. */
#define PNTS_STEP_LIMITED_BY_POINTS 4
/** The stream's `max_memory` holds back some detail. */
#define PNTS_STEP_LIMITED_BY_MEMORY 8

/**
 * What the host is to do in this frame, and where the stream stands. The arrays, and all that they
 * point to, live until the stream's next update or until it is closed.
 */
typedef struct pnts_step {
  /** To start, the most urgent first. */
  const pnts_request *requests;
  /** Requests that need no answer any more. To answer one all the same does no harm. */
  const pnts_task_id *cancels;
  /** To pass to `pnts_stream_work` on any thread, the most urgent first. */
  const pnts_task_id *jobs;
  /** To upload or copy before the next update. */
  const pnts_mesh *added;
  /** Meshes to release. Earlier steps added them. */
  const pnts_mesh_id *removed;
  /** The whole picture, for all the cameras. Coarse meshes come first. */
  const pnts_mesh_draw *draws;
  /** Those that are new. */
  const pnts_problem *problems;
  /** All of them, in every step. */
  const pnts_attribution *attributions;
  /** The length of `requests`. */
  uint32_t request_count;
  /** The length of `cancels`. */
  uint32_t cancel_count;
  /** The length of `jobs`. */
  uint32_t job_count;
  /** The length of `added`. */
  uint32_t added_count;
  /** The length of `removed`. */
  uint32_t removed_count;
  /** The length of `draws`. */
  uint32_t draw_count;
  /** The length of `problems`. */
  uint32_t problem_count;
  /** The length of `attributions`. */
  uint32_t attribution_count;
  /** Whether to wait for more. */
  pnts_phase phase;
  /** Any of the `PNTS_STEP_` flags. Later releases may add more. */
  uint32_t flags;
  /** The files that the picture still waits for, as far as they are known. */
  uint32_t pending_count;
  /** The files in view that have failed for good. */
  uint32_t failed_count;
  /**
   * The share of the picture's files that have come, from 0 to 1. It can fall as more are found,
   * and while meshes wait for a new style.
   */
  double progress;
  /** The points of all `draws`. */
  uint64_t points;
  /** The bytes that count towards `max_memory`. */
  uint64_t memory;
  /** The origin of the host's frame, in the tileset's world. */
  double anchor[3];
  /** Takes the tileset's world to the host's frame. */
  double transform[16];
  /**
   * A box in the host's frame to aim a camera at: its least x, y and z. It is around the coarsest
   * points, or around the tileset's volumes if the anchor was set before those had loaded.
   */
  double min[3];
  /** The greatest. */
  double max[3];
  /** Written as zero. */
  uint64_t reserved[8];
} pnts_step;

/**
 * Takes in what has loaded, chooses tiles, and lists what the host is to do. Call it in every frame.
 *
 * The cameras are in the host's frame. They get one picture, with the detail that the most demanding
 * asks for and the least of their `max_points`. With none, nothing is drawn. `seconds` is the time on
 * any clock that keeps running, as a game's may not. It paces retries, time-outs and spacings.
 *
 * A file that fails is one of the step's problems, and no failure of this call. On failure `*step` is
 * empty, and the next update lists what this one would have. It allocates nothing once nothing changes.
 */
pnts_status pnts_stream_update(pnts_stream *stream, const pnts_camera *cameras,
                               uint32_t camera_count, double seconds, pnts_step *step,
                               pnts_error *error);

/** Another try would fail in the same way, as for a bad certificate. */
#define PNTS_REPLY_NO_RETRY 1

/** What became of a request. */
typedef struct pnts_reply {
  /** The body, gzipped or not. */
  const void *data;
  /** Its length in bytes. */
  size_t size;
  /**
   * The URL that answered, if you followed redirects. If you leave a redirect to the stream, its
   * Location header. Otherwise NULL.
   */
  const char *url;
  /** If `status` is 0, your HTTP client's reason, for the problem's message. It may be NULL. */
  const char *reason;
  /** The seconds of a Retry-After header, or 0. */
  double retry_after;
  /** The HTTP status, or 0 if no whole reply came. */
  uint32_t status;
  /** `PNTS_REPLY_NO_RETRY`, or 0. */
  uint32_t flags;
  /** Zero. */
  uint32_t reserved[6];
} pnts_reply;

/**
 * Answers a request, and decodes the reply on this thread. It keeps nothing of `reply`.
 *
 * It fails only for a bad argument: a fault in the reply is a problem of a later step. A reply that
 * comes twice, late or after a cancel is ignored.
 */
pnts_status pnts_stream_respond(pnts_stream *stream, pnts_task_id request, const pnts_reply *reply,
                                pnts_error *error);

/**
 * Does a job on this thread: it reads a local file or a data URI, or makes vertices. Like
 * `pnts_stream_respond`, it fails only for a bad argument.
 */
pnts_status pnts_stream_work(pnts_stream *stream, pnts_task_id job, pnts_error *error);

/** The point of a stream that a ray met. */
typedef struct pnts_stream_hit {
  /** The mesh that has it. */
  pnts_mesh_id mesh;
  /** Where it is in the host's frame. */
  double position[3];
  /** Where it is in the tileset's world. */
  double world_position[3];
  /** How far along the ray it is. */
  double distance;
  /** Its index among the mesh's vertices, and in the mesh's `pnts_stream_open_tile`. */
  uint32_t index;
  /** Written as zero. */
  uint32_t reserved[7];
} pnts_stream_hit;

/** Like `pnts_pick`, across all that the latest step draws. The ray is in that step's frame. */
pnts_status pnts_stream_pick(const pnts_stream *stream, const pnts_ray *ray, pnts_stream_hit *hit,
                             pnts_error *error);

/**
 * Opens the tile that a mesh was made from, to read its points' properties. It shares the stream's
 * arrays and copies none. Under a style it has the mesh's points alone, in their own colours.
 *
 * Close it with `pnts_close`, before or after the mesh is removed or the stream is closed. A mesh
 * that has been removed is `PNTS_ERROR_NOT_FOUND`. On failure `*tile` is NULL.
 */
pnts_status pnts_stream_open_tile(const pnts_stream *stream, pnts_mesh_id mesh, pnts_tile **tile,
                                  pnts_error *error);

/* ==============================================================================================
 * The version
 * ============================================================================================== */

/** The version of this header. `PNTS_VERSION` is major * 1000000 + minor * 1000 + patch. */
#define PNTS_VERSION_MAJOR 1
#define PNTS_VERSION_MINOR 1
#define PNTS_VERSION_PATCH 0
#define PNTS_VERSION (PNTS_VERSION_MAJOR * 1000000 + PNTS_VERSION_MINOR * 1000 + PNTS_VERSION_PATCH)
#define PNTS_VERSION_STRING "1.1.0"

/**
 * The version of the library that is running, in the form of `PNTS_VERSION`.
 *
 * A program works with any library for which `pnts_version() >= PNTS_VERSION`.
 */
uint32_t pnts_version(void);

/** The version of the library that is running, in the form of `PNTS_VERSION_STRING`. */
const char *pnts_version_string(void);

#ifdef __cplusplus
}
#endif

#endif /* PNTS_H */
