/* NULL and out-of-range arguments to the calls on tiles, composites and styles. None may write. */
#include <math.h>

#include "check.h"

static const char sample[] = "examples/sample.pnts";
static unsigned char memory[256];

static void opening(void) {
  char long_path[600] = "";
  pnts_options flags = {.flags = 8}, tail = {.reserved = {[5] = 1}};
  pnts_tile *tile = (pnts_tile *)&error;
  INVALID(pnts_open(NULL, 1, NULL, &tile, &error), "data is NULL");
  CHECK(tile == NULL);
  FAILS(pnts_open(NULL, 0, NULL, &tile, &error), TRUNCATED, "empty");
  INVALID(pnts_open(memory, SIZE_MAX, NULL, &tile, &error), "length");
  INVALID(pnts_open(memory, 1, NULL, NULL, &error), "tile is NULL");
  INVALID(pnts_open(memory, 1, &flags, &tile, &error), "flags 0x8");
  INVALID(pnts_open_file(sample, &tail, &tile, &error), "reserved");
  INVALID(pnts_open_file(NULL, NULL, &tile, &error), "utf8_path is NULL");
  INVALID(pnts_open_file("\xff", NULL, &tile, &error), "UTF-8");
  INVALID(pnts_open_file(sample, NULL, NULL, &error), "tile is NULL");
  CHECK(pnts_open_file("", NULL, &tile, NULL) == PNTS_ERROR_IO);

  /* A long message keeps its cause, and ends between characters. */
  for (int padding = 0; padding < 3; padding++) {
    sprintf(long_path, "no/%.*s", padding, "..");
    for (int i = 0; i < 140; i++) strcat(long_path, "\xe7\x82\xb9/");
    FAILS(pnts_open_file(long_path, NULL, &tile, &error), IO, "cannot read");
    size_t length = strlen(error.message);
    CHECK(length >= 249 && length <= 251 && strchr("\xb9/", error.message[length - 1]));
  }
}

static void getters(const pnts_tile *tile) {
  double xyz[3] = {1, 1, 1};
  pnts_origin(NULL, xyz);
  pnts_origin(tile, NULL);
  pnts_close(NULL);
  CHECK(xyz[0] == 0 && pnts_point_count(NULL) == 0 && pnts_is_translucent(NULL) == 0);
  CHECK(pnts_memory_usage(NULL) == 0 && pnts_warning_count(NULL) == 0);
  CHECK(!pnts_warning_message(NULL, 0) && !pnts_warning_message(tile, UINT32_MAX));
  CHECK(!pnts_warning_code(NULL, 0) && pnts_warning_code(tile, 0) == PNTS_WARNING_NONE);
  CHECK(!pnts_attribute_semantic(NULL, 0) && !pnts_attribute_semantic(tile, 99));
  CHECK(!pnts_attribute_semantic(tile, PNTS_ATTRIBUTE_BATCH_ID));
  for (pnts_status status = 1; status <= PNTS_ERROR_INTERNAL; status++) {
    CHECK(strncmp(pnts_status_name(status), "PNTS_ERROR_", 11) == 0);
    CHECK(strcmp(pnts_status_name(status), pnts_status_name(status - 1)) != 0);
  }
  CHECK(!strcmp(pnts_status_name(0), "PNTS_OK") && !strcmp(pnts_status_name(-1), "unknown status"));
}

#define OUT(...) (&(pnts_buffer){.data = memory, .size = sizeof memory, __VA_ARGS__})

static void reads(const pnts_tile *tile) {
  static const double row_major[16] = {1, 0, 0, 5, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
  static const double flat[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1};
  const pnts_buffer *out = OUT(.stride = 0), none = {.data = NULL};
  uint32_t n = pnts_point_count(tile);
  INVALID(pnts_get_positions(NULL, 0, 1, NULL, out, &error), "tile is NULL");
  INVALID(pnts_get_normals(NULL, 0, 1, NULL, out, &error), "tile is NULL");
  INVALID(pnts_get_colors(NULL, 0, 1, out, &error), "tile is NULL");
  INVALID(pnts_get_batch_ids(NULL, 0, 1, out, &error), "tile is NULL");
  INVALID(pnts_get_positions(tile, 0, 1, NULL, NULL, &error), "out is NULL");
  INVALID(pnts_get_positions(tile, 0, 1, NULL, &none, &error), "data is NULL");
  OK(pnts_get_positions(tile, n, 0, NULL, &none, &error));
  INVALID(pnts_get_positions(tile, n + 1, 0, NULL, out, &error), "past the end");
  INVALID(pnts_get_normals(tile, n - 1, 2, NULL, out, &error), "past the end");
  INVALID(pnts_get_colors(tile, UINT32_MAX, 2, out, &error), "past the end");
  FAILS(pnts_get_batch_ids(tile, 0, 1, out, &error), NOT_FOUND, "BATCH_ID");
  INVALID(pnts_get_positions(tile, 0, 1, row_major, out, &error), "row-major");
  INVALID(pnts_get_normals(tile, 0, 1, flat, out, &error), "singular");
  INVALID(pnts_get_positions(tile, 0, 1, NULL, OUT(.stride = 11), &error), "stride");
  INVALID(pnts_get_positions(tile, 0, 1, NULL, OUT(.type = PNTS_TYPE_F16), &error), "F16");
  INVALID(pnts_get_positions(tile, 0, 1, NULL, OUT(.type = 12), &error), "type 12");
  INVALID(pnts_get_positions(tile, 0, 1, NULL, OUT(.flags = PNTS_COLOR_BGRA), &error), "colours");
  INVALID(pnts_get_colors(tile, 0, 1, OUT(.flags = 4), &error), "flags 0x4");
  INVALID(pnts_get_colors(tile, 0, 1, OUT(.components = 2), &error), "2 x U8");
  INVALID(pnts_get_colors(tile, 0, 1, OUT(.components = UINT32_MAX), &error), "components");
  INVALID(pnts_get_colors(tile, 0, 1, OUT(.reserved = {0, 0, 1}), &error), "reserved");
  FAILS(pnts_get_colors(tile, 0, 65, out, &error), BUFFER_TOO_SMALL, "need 260");
  FAILS(pnts_get_colors(tile, 0, 3, OUT(.stride = SIZE_MAX / 2 + 1), &error), BUFFER_TOO_SMALL,
        "256");
}

static pnts_status one_field(const pnts_tile *tile, pnts_field field) {
  return pnts_get_vertices(tile, 0, 1, NULL, &field, 1, memory, sizeof memory, 0, &error);
}

static void vertices(const pnts_tile *tile) {
  pnts_field position = {.attribute = PNTS_ATTRIBUTE_POSITION};
  INVALID(one_field(tile, (pnts_field){.attribute = 5}), "attribute 5");
  INVALID(one_field(tile, (pnts_field){.attribute = PNTS_ATTRIBUTE_PROPERTY}), "property is NULL");
  INVALID(one_field(tile, (pnts_field){.property = "Intensity"}), "PNTS_ATTRIBUTE_PROPERTY");
  INVALID(one_field(tile, (pnts_field){.flags = 8}), "field 0");
  INVALID(one_field(tile, (pnts_field){.reserved = {1}}), "reserved");
  FAILS(one_field(tile, (pnts_field){.offset = SIZE_MAX}), BUFFER_TOO_SMALL, "256");
  INVALID(pnts_get_vertices(NULL, 0, 1, NULL, &position, 1, memory, 12, 0, &error), "tile is NULL");
  INVALID(pnts_get_vertices(tile, 0, 1, NULL, NULL, 1, memory, 12, 0, &error), "fields is NULL");
  INVALID(pnts_get_vertices(tile, 0, 1, NULL, &position, UINT32_MAX, memory, 12, 0, &error), "16");
  INVALID(pnts_get_vertices(tile, 0, 1, NULL, &position, 1, NULL, 12, 0, &error), "data is NULL");
  INVALID(pnts_get_vertices(tile, 1, UINT32_MAX, NULL, &position, 1, memory, 12, 0, &error), "end");
  OK(pnts_get_vertices(tile, 0, 0, NULL, &position, 1, NULL, 0, 0, &error));
}

static void descriptions(const pnts_tile *tile) {
  double xyz[3], transform[16];
  pnts_info info;
  pnts_view view;
  pnts_hit hit;
  pnts_frame local = {.flags = PNTS_FRAME_LOCAL}, centre = {.axes = PNTS_AXES_UNITY};
  pnts_ray ray = {.direction = {0, 0, 1}};
  INVALID(pnts_get_info(NULL, &info, &error), "tile is NULL");
  INVALID(pnts_get_info(tile, NULL, &error), "info is NULL");
  INVALID(pnts_get_view(NULL, 0, &view, &error), "tile is NULL");
  INVALID(pnts_get_view(tile, 0, NULL, &error), "view is NULL");
  INVALID(pnts_get_view(tile, PNTS_ATTRIBUTE_PROPERTY, &view, &error), "attribute 4");
  FAILS(pnts_get_view(tile, PNTS_ATTRIBUTE_BATCH_ID, &view, &error), NOT_FOUND, "batch ids");
  INVALID(pnts_get_bounds(NULL, NULL, xyz, xyz, &error), "tile is NULL");
  INVALID(pnts_get_bounds(tile, NULL, NULL, xyz, &error), "min_xyz is NULL");
  INVALID(pnts_get_bounds(tile, NULL, xyz, NULL, &error), "max_xyz is NULL");

  INVALID(pnts_frame_transform(NULL, tile, NULL, transform, NULL, &error), "frame is NULL");
  INVALID(pnts_frame_transform(&local, tile, NULL, NULL, NULL, &error), "transform is NULL");
  INVALID(pnts_frame_transform(&local, NULL, NULL, transform, xyz, &error), "tile is NULL");
  INVALID(pnts_frame_transform(&centre, NULL, NULL, transform, NULL, &error), "local frame");
  local.axes = 4;
  INVALID(pnts_frame_transform(&local, NULL, NULL, transform, NULL, &error), "axes 4");

  INVALID(pnts_pick(NULL, NULL, &ray, &hit, &error), "tile is NULL");
  INVALID(pnts_pick(tile, NULL, NULL, &hit, &error), "ray is NULL");
  INVALID(pnts_pick(tile, NULL, &ray, NULL, &error), "hit is NULL");
  ray.radius = NAN;
  INVALID(pnts_pick(tile, NULL, &ray, &hit, &error), "radius");
}

static void composites(void) {
  pnts_composite *composite;
  pnts_inner_tile inner;
  INVALID(pnts_composite_open(NULL, 1, NULL, &composite, &error), "data is NULL");
  INVALID(pnts_composite_open(memory, 1, NULL, NULL, &error), "composite is NULL");
  INVALID(pnts_composite_open_file(NULL, NULL, &composite, &error), "utf8_path is NULL");
  OK(pnts_composite_open_file(sample, NULL, &composite, &error));
  INVALID(pnts_composite_tile(NULL, 0, &inner, &error), "composite is NULL");
  INVALID(pnts_composite_tile(composite, 0, NULL, &error), "inner is NULL");
  INVALID(pnts_composite_tile(composite, 1, &inner, &error), "no tile 1");
  CHECK(!pnts_composite_tile_count(NULL) && !pnts_composite_warning_count(NULL));
  CHECK(!pnts_composite_warning_message(NULL, 0) && !pnts_composite_warning_message(composite, 0));
  CHECK(!pnts_composite_warning_code(NULL, 0) && !pnts_composite_warning_code(composite, 0));
  pnts_composite_close(composite);
  pnts_composite_close(NULL);
}

static pnts_style *opening_styles(void) {
  static const char json[] = "{\"pointSize\":2,\"meta\":{\"one\":\"1\"}}";
  pnts_style *style = (pnts_style *)&error;
  INVALID(pnts_style_open(NULL, 1, &style, &error), "json is NULL");
  CHECK(style == NULL);
  FAILS(pnts_style_open(NULL, 0, &style, &error), MALFORMED, "0 bytes");
  INVALID(pnts_style_open(json, SIZE_MAX, &style, &error), "length");
  INVALID(pnts_style_open(json, strlen(json), NULL, &error), "style is NULL");
  CHECK(pnts_style_open(json, 1, &style, NULL) == PNTS_ERROR_MALFORMED);
  CHECK(pnts_style_uses_time(NULL) == 0);
  pnts_style_close(NULL);
  OK(pnts_style_open(json, strlen(json), &style, &error));
  return style;
}

/* Apply and meta have these arguments in common. */
static void both_refuse(const pnts_style *style, const pnts_tile *tile, const double *transform,
                        const pnts_style_options *options, const char *words) {
  pnts_tile *styled = (pnts_tile *)&error;
  INVALID(pnts_style_apply(style, tile, transform, options, &styled, &error), words);
  CHECK(styled == NULL);
  INVALID(
      pnts_style_meta(style, "one", tile, 0, transform, options, (char *)memory, 8, NULL, &error),
      words);
}

static void styling(const pnts_style *style, const pnts_tile *tile) {
  static const double row_major[16] = {1, 0, 0, 5, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
  const double not_finite[16] = {[0] = NAN, [15] = 1};
  char *text = (char *)memory;
  uint32_t n = pnts_point_count(tile);
  both_refuse(NULL, tile, NULL, NULL, "style is NULL");
  both_refuse(style, NULL, NULL, NULL, "tile is NULL");
  both_refuse(style, tile, row_major, NULL, "row-major");
  both_refuse(style, tile, not_finite, NULL, "finite");
  both_refuse(style, tile, NULL, &(pnts_style_options){.time = NAN}, "time");
  both_refuse(style, tile, NULL, &(pnts_style_options){.flags = 4}, "flags 0x4");
  both_refuse(style, tile, NULL, &(pnts_style_options){.reserved[12] = 1}, "reserved");
  INVALID(pnts_style_apply(style, tile, NULL, NULL, NULL, &error), "styled is NULL");
  INVALID(pnts_style_meta(style, NULL, tile, 0, NULL, NULL, text, 8, NULL, &error), "name is NULL");
  INVALID(pnts_style_meta(style, "\xff", tile, 0, NULL, NULL, text, 8, NULL, &error), "UTF-8");
  INVALID(pnts_style_meta(style, "one", tile, n, NULL, NULL, text, 8, NULL, &error), "point");
  INVALID(pnts_style_meta(style, "one", tile, UINT32_MAX, NULL, NULL, text, 8, NULL, &error),
          "point");
  CHECK(pnts_style_apply(NULL, NULL, NULL, NULL, NULL, NULL) == PNTS_ERROR_INVALID_ARGUMENT);
  CHECK(pnts_style_meta(NULL, NULL, NULL, 0, NULL, NULL, NULL, 0, NULL, NULL) ==
        PNTS_ERROR_INVALID_ARGUMENT);
}

typedef pnts_status scalar_read(const pnts_tile *, uint32_t, uint32_t, const pnts_buffer *,
                                pnts_error *);

static void scalars(scalar_read *get, const pnts_tile *styled) {
  const pnts_buffer *out = OUT(.stride = 0), none = {.data = NULL};
  uint32_t n = pnts_point_count(styled);
  INVALID(get(styled, 0, 1, NULL, &error), "out is NULL");
  INVALID(get(styled, 0, 1, &none, &error), "data is NULL");
  OK(get(styled, n, 0, &none, &error));
  INVALID(get(styled, n, 1, out, &error), "past the end");
  INVALID(get(styled, UINT32_MAX, 2, out, &error), "past the end");
  INVALID(get(styled, 0, 1, OUT(.stride = 3), &error), "stride");
  INVALID(get(styled, 0, 1, OUT(.components = 2), &error), "2 x");
  INVALID(get(styled, 0, 1, OUT(.flags = PNTS_COLOR_LINEAR), &error), "colours");
  FAILS(get(styled, 0, 65, out, &error), BUFFER_TOO_SMALL, "need 260");
}

static void styles(const pnts_tile *tile) {
  pnts_style *style = opening_styles();
  pnts_tile *styled;
  styling(style, tile);
  INVALID(pnts_get_point_sizes(NULL, 0, 1, OUT(.stride = 0), &error), "tile is NULL");
  INVALID(pnts_get_source_indices(NULL, 0, 1, OUT(.stride = 0), &error), "tile is NULL");
  OK(pnts_style_apply(style, tile, NULL, NULL, &styled, &error));
  scalars(pnts_get_point_sizes, styled);
  scalars(pnts_get_source_indices, styled);
  scalars(pnts_get_source_indices, tile);
  pnts_close(styled);
  pnts_style_close(style);
}

int main(void) {
  pnts_tile *tile = open_path(sample);
  memset(memory, 0xaa, sizeof memory);
  opening();
  getters(tile);
  reads(tile);
  vertices(tile);
  descriptions(tile);
  composites();
  styles(tile);
  for (size_t i = 0; i < sizeof memory; i++) CHECK(memory[i] == 0xaa);
  pnts_close(tile);
  return 0;
}
