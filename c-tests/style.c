/* Styles from C, on a tile that this program writes and on the sample. */
#include <pthread.h>

#include "check.h"

#define BUFFER(array, ...) (&(pnts_buffer){.data = array, .size = sizeof array, __VA_ARGS__})
#define PACKED(array) BUFFER(array, .stride = 0)
#define SAME(a, b) (sizeof a == sizeof b && memcmp(a, b, sizeof a) == 0)

enum { POINTS = 4, SHOWN = 2, TILE_ROOM = 256, THREADS = 8 };

static const struct {
  float positions[POINTS][3];
  uint8_t colors[POINTS][4];
} BODY = {{{0, 0, 0}, {1, 0, 0}, {2, 0, 0}, {3, 0, 0}},
          {{255, 0, 0, 255}, {0, 255, 0, 255}, {0, 0, 255, 255}, {100, 100, 100, 102}}};

/* Shows the points at x = 1 and x = 3. */
static const char ODD[] =
    "{\"defines\":{\"x\":\"${POSITION}.x\"},\"show\":\"${x} % 2 === 1\","
    "\"color\":\"rgb(${x} * 10, 51, 255)\",\"pointSize\":\"${x} / 2\","
    "\"meta\":{\"label\":\"'h\xc3\xb6he ' + ${x}\",\"nothing\":\"''\",\"broken\":\"${x} > 'a'\","
    "\"east\":\"${POSITION_ABSOLUTE}.x\"}}";
static const uint8_t ODD_COLORS[SHOWN][4] = {{10, 51, 255, 255}, {30, 51, 255, 255}};

static const double EASTWARDS[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 100, 0, 0, 1};

static pnts_tile *open_in(unsigned char *room, uint32_t flags) {
  static const char json[] =
      "{\"POINTS_LENGTH\":4,\"RTC_CENTER\":[10,0,0],\"POSITION\":{\"byteOffset\":0},"
      "\"RGBA\":{\"byteOffset\":48}}";
  pnts_tile *tile;
  size_t size = write_tile(room, json, &BODY, sizeof BODY);
  OK(pnts_open(room, size, &(pnts_options){.flags = flags}, &tile, &error));
  return tile;
}

static pnts_tile *open_line(void) {
  unsigned char room[TILE_ROOM];
  return open_in(room, 0);
}

static pnts_tile *apply(const char *json, const pnts_tile *tile, uint32_t flags) {
  pnts_style *style = open_style(json);
  pnts_tile *styled;
  OK(pnts_style_apply(style, tile, NULL, &(pnts_style_options){.flags = flags}, &styled, &error));
  pnts_style_close(style);
  return styled;
}

static void check_odd(const pnts_tile *styled) {
  float positions[SHOWN][3], sizes[SHOWN];
  uint8_t colors[SHOWN][4];
  uint32_t indices[SHOWN];
  CHECK(pnts_point_count(styled) == SHOWN && pnts_warning_count(styled) == 0);
  OK(pnts_get_positions(styled, 0, SHOWN, NULL, PACKED(positions), &error));
  OK(pnts_get_colors(styled, 0, SHOWN, PACKED(colors), &error));
  OK(pnts_get_point_sizes(styled, 0, SHOWN, PACKED(sizes), &error));
  OK(pnts_get_source_indices(styled, 0, SHOWN, PACKED(indices), &error));
  CHECK(positions[0][0] == 1 && positions[1][0] == 3 && SAME(colors, ODD_COLORS));
  CHECK(sizes[0] == 0.5f && sizes[1] == 1.5f && indices[0] == 1 && indices[1] == 3);
}

static void test_opening(void) {
  static const char typo[] = "{\"show\":\"${a} == 1\"}";
  enum { DEPTH = 1000 };
  char deep[2 * DEPTH + 16] = "{\"show\":\"";
  pnts_style *style;
  CHECK(sizeof(pnts_style_options) == 64);

  /* The JSON needs no NUL, and valgrind would see a read past it. */
  char *exact = memcpy(malloc(2), "{}", 2);
  OK(pnts_style_open(exact, 2, &style, &error));
  free(exact);
  CHECK(pnts_style_uses_time(style) == 0);
  pnts_style_close(style);

  FAILS(pnts_style_open(typo, strlen(typo), &style, &error), MALFORMED, "show, column 6");
  CHECK(style == NULL && strstr(error.message, "==="));
  for (int i = 0; i < 2 * DEPTH; i++) strcat(deep, i < DEPTH ? "[" : "]");
  strcat(deep, "\"}");
  FAILS(pnts_style_open(deep, strlen(deep), &style, &error), LIMIT, "show");
}

/* Valgrind and the sanitizers see whatever is freed too early, or never. */
static void test_closing_in_any_order(void) {
  static const char orders[6][4] = {"srt", "str", "rst", "rts", "tsr", "trs"};
  for (int i = 0; i < 6; i++) {
    pnts_style *style = open_style(ODD);
    pnts_tile *tile = open_line(), *result;
    OK(pnts_style_apply(style, tile, NULL, NULL, &result, &error));
    for (const char *next = orders[i]; *next; next++) {
      uint8_t own[POINTS][4];
      if (*next == 's') pnts_style_close(style);
      if (*next == 'r') pnts_close(result), result = NULL;
      if (*next == 't') pnts_close(tile), tile = NULL;
      if (result) check_odd(result);
      if (tile) OK(pnts_get_colors(tile, 0, POINTS, PACKED(own), &error));
      CHECK(!tile || SAME(own, BODY.colors));
    }
  }
}

static void test_borrowed_input_outlives_the_source(void) {
  unsigned char *room = malloc(TILE_ROOM);
  pnts_tile *tile = open_in(room, PNTS_OPEN_BORROW), *styled = apply(ODD, tile, 0);
  pnts_close(tile);
  check_odd(styled);
  pnts_close(styled);
  free(room);
}

static void test_flags(const pnts_tile *tile) {
  static const uint8_t products[SHOWN][4] = {{0, 51, 0, 255}, {12, 20, 100, 102}};
  uint8_t multiplied[SHOWN][4], kept[POINTS][4];
  pnts_tile *styled = apply(ODD, tile, PNTS_STYLE_MULTIPLY);
  OK(pnts_get_colors(styled, 0, SHOWN, PACKED(multiplied), &error));
  CHECK(SAME(multiplied, products));
  pnts_close(styled);

  styled = apply(ODD, tile, PNTS_STYLE_KEEP_HIDDEN);
  OK(pnts_get_colors(styled, 0, POINTS, PACKED(kept), &error));
  CHECK(pnts_point_count(styled) == POINTS && pnts_is_translucent(styled));
  CHECK(kept[0][3] == 0 && kept[2][3] == 0 && SAME(kept[3], ODD_COLORS[1]));
  pnts_close(styled);
}

static void test_time_and_transform(const pnts_tile *tile) {
  pnts_style *style = open_style("{\"show\":\"${POSITION_ABSOLUTE}.x < ${tiles3d_tileset_time}\"}");
  const struct {
    const double *transform;
    double time;
    uint32_t shown;
  } cases[] = {{NULL, 0, 0}, {NULL, 11, 1}, {NULL, 113, 4}, {EASTWARDS, 113, 3}};
  CHECK(pnts_style_uses_time(style) == 1);
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    pnts_style_options options = {.time = cases[i].time};
    pnts_tile *styled;
    OK(pnts_style_apply(style, tile, cases[i].transform, &options, &styled, &error));
    CHECK(pnts_point_count(styled) == cases[i].shown);
    pnts_close(styled);
  }
  pnts_style_close(style);
}

static void test_warnings(const pnts_tile *tile) {
  uint8_t colors[POINTS][4];
  pnts_tile *styled = apply("{\"color\":\"color() * ${Height}\"}", tile, 0);
  CHECK(pnts_warning_count(styled) == 2 && pnts_warning_count(tile) == 0);
  CHECK(pnts_warning_code(styled, 0) == PNTS_WARNING_STYLE_NAME_MISSING);
  CHECK(strstr(pnts_warning_message(styled, 0), "Height"));
  CHECK(pnts_warning_code(styled, 1) == PNTS_WARNING_STYLE_FAILED);
  CHECK(strstr(pnts_warning_message(styled, 1), "color, column 9"));
  OK(pnts_get_colors(styled, 0, POINTS, PACKED(colors), &error));
  CHECK(SAME(colors, BODY.colors));
  pnts_close(styled);
}

static void test_meta(const pnts_tile *tile, const pnts_tile *odd) {
  pnts_style *style = open_style(ODD);
  char text[16] = "kept";
  size_t n = 0;
  OK(pnts_style_meta(style, "label", tile, 2, NULL, NULL, NULL, 0, &n, &error));
  CHECK(n == 7);
  n = 0;
  FAILS(pnts_style_meta(style, "label", tile, 2, NULL, NULL, text, 7, &n, &error), BUFFER_TOO_SMALL,
        "8");
  CHECK(n == 7 && strcmp(text, "kept") == 0);
  OK(pnts_style_meta(style, "label", tile, 2, NULL, NULL, text, 8, NULL, &error));
  CHECK(strcmp(text, "h\xc3\xb6he 2") == 0);
  OK(pnts_style_meta(style, "nothing", tile, 0, NULL, NULL, text, 1, &n, &error));
  CHECK(n == 0 && text[0] == 0);

  /* In a styled tile, the index counts the points that are shown. */
  OK(pnts_style_meta(style, "east", odd, 1, EASTWARDS, NULL, text, sizeof text, &n, &error));
  CHECK(n == 3 && strcmp(text, "113") == 0);
  INVALID(pnts_style_meta(style, "east", odd, SHOWN, NULL, NULL, text, 16, &n, &error), "point");
  FAILS(pnts_style_meta(style, "Label", odd, 0, NULL, NULL, text, 16, &n, &error), NOT_FOUND,
        "Label");
  FAILS(pnts_style_meta(style, "broken", odd, 0, NULL, NULL, text, 16, &n, &error), CONVERSION,
        "meta.broken, column 6");
  CHECK(strcmp(text, "113") == 0);
  pnts_style_close(style);
}

static void test_other_types(const pnts_tile *tile, const pnts_tile *odd) {
  double wide[3] = {0, -1, 0};
  uint8_t narrow[3];
  OK(pnts_get_point_sizes(odd, 0, SHOWN, BUFFER(wide, .type = PNTS_TYPE_F64, .stride = 16),
                          &error));
  CHECK(wide[0] == 0.5 && wide[1] == -1 && wide[2] == 1.5);
  FAILS(pnts_get_point_sizes(odd, 0, 1, BUFFER(narrow, .type = PNTS_TYPE_U8), &error), CONVERSION,
        "0.5");
  OK(pnts_get_source_indices(odd, 1, 1, BUFFER(wide, .type = PNTS_TYPE_F64), &error));
  CHECK(wide[0] == 3);

  OK(pnts_get_source_indices(tile, 1, 3, BUFFER(narrow, .type = PNTS_TYPE_U8), &error));
  CHECK(memcmp(narrow, "\1\2\3", 3) == 0);

  /* A read of no points tells whether there are sizes. */
  OK(pnts_get_point_sizes(odd, 0, 0, &(pnts_buffer){0}, &error));
  FAILS(pnts_get_point_sizes(tile, 0, 0, &(pnts_buffer){0}, &error), NOT_FOUND, "size");
}

static void test_vertices(const pnts_tile *tile, const pnts_tile *odd) {
  typedef struct vertex {
    float position[3], size;
    uint8_t color[4];
    uint16_t source, untouched;
  } vertex;
  pnts_field fields[] = {
      {.attribute = PNTS_ATTRIBUTE_POSITION},
      {.attribute = PNTS_ATTRIBUTE_POINT_SIZE, .offset = offsetof(vertex, size)},
      {.attribute = PNTS_ATTRIBUTE_COLOR, .offset = offsetof(vertex, color)},
      {.attribute = PNTS_ATTRIBUTE_SOURCE_INDEX,
       .type = PNTS_TYPE_U16,
       .offset = offsetof(vertex, source)},
  };
  const vertex styled[] = {{{111, 0, 0}, 0.5, {10, 51, 255, 255}, 1, 7},
                           {{113, 0, 0}, 1.5, {30, 51, 255, 255}, 3, 7}};
  const vertex plain[] = {{{1, 0, 0}, 5, {0, 255, 0, 255}, 1, 7},
                          {{2, 0, 0}, 5, {0, 0, 255, 255}, 2, 7}};
  vertex out[2] = {{.untouched = 7}, {.untouched = 7}};
  OK(pnts_get_vertices(odd, 0, 2, EASTWARDS, fields, 4, out, sizeof out, sizeof *out, &error));
  CHECK(SAME(out, styled));

  FAILS(pnts_get_vertices(tile, 1, 2, NULL, fields, 4, out, sizeof out, sizeof *out, &error),
        NOT_FOUND, "size");
  fields[1].flags = PNTS_FIELD_OPTIONAL;
  fields[1].default_value[0] = 5;
  OK(pnts_get_vertices(tile, 1, 2, NULL, fields, 4, out, sizeof out, sizeof *out, &error));
  CHECK(SAME(out, plain));
}

static void test_views(const pnts_tile *tile, const pnts_tile *odd) {
  pnts_view own, view;
  pnts_tile *kept = apply(ODD, tile, PNTS_STYLE_KEEP_HIDDEN);
  OK(pnts_get_view(tile, PNTS_ATTRIBUTE_POSITION, &own, &error));
  OK(pnts_get_view(kept, PNTS_ATTRIBUTE_POSITION, &view, &error));
  CHECK(view.data == own.data && view.size == own.size);
  OK(pnts_get_view(kept, PNTS_ATTRIBUTE_COLOR, &view, &error));
  CHECK(view.type == PNTS_TYPE_U8 && view.components == 4 && view.size == 4 * POINTS);
  CHECK(memcmp((const uint8_t *)view.data + 4, ODD_COLORS[0], 4) == 0);
  pnts_close(kept);

  /* The source's positions include hidden points, but the style's own arrays do not. */
  FAILS(pnts_get_view(odd, PNTS_ATTRIBUTE_POSITION, &view, &error), CONVERSION, "view");
  OK(pnts_get_view(odd, PNTS_ATTRIBUTE_COLOR, &view, &error));
  CHECK(view.size == sizeof ODD_COLORS && memcmp(view.data, ODD_COLORS, view.size) == 0);
  OK(pnts_get_view(odd, PNTS_ATTRIBUTE_POINT_SIZE, &view, &error));
  CHECK(view.type == PNTS_TYPE_F32 && view.size == 8);
  CHECK(memcmp(view.data, (float[]){0.5, 1.5}, 8) == 0);
  FAILS(pnts_get_view(tile, PNTS_ATTRIBUTE_POINT_SIZE, &view, &error), NOT_FOUND, "size");
}

static void test_bounds_and_picks(const pnts_tile *odd) {
  double min[3], max[3];
  pnts_ray ray = {.origin = {-1, 0, 0}, .direction = {1, 0, 0}, .radius = 0.25};
  pnts_hit hit;
  OK(pnts_get_bounds(odd, NULL, min, max, &error));
  OK(pnts_pick(odd, NULL, &ray, &hit, &error));
  CHECK(min[0] == 1 && max[0] == 3 && hit.index == 0 && hit.distance == 2);
}

static void test_styling_twice(const pnts_tile *odd) {
  pnts_tile *last = apply("{\"show\":\"${POSITION}.x > 1\"}", odd, 0);
  uint32_t index[1];
  float size[1];
  uint8_t color[4];
  OK(pnts_get_source_indices(last, 0, 1, PACKED(index), &error));
  OK(pnts_get_point_sizes(last, 0, 1, PACKED(size), &error));
  OK(pnts_get_colors(last, 0, 1, PACKED(color), &error));
  CHECK(pnts_point_count(last) == 1 && *index == 3 && *size == 1.5f && SAME(color, ODD_COLORS[1]));
  pnts_close(last);
}

/* The sample's properties, read by hand, say which points a style must show. */
static void test_properties(const pnts_tile *sample) {
  enum { COUNT = 2000 };
  static uint16_t all[COUNT], shown[COUNT];
  static uint32_t indices[COUNT];
  pnts_tile *styled = apply(
      "{\"show\":\"${Intensity} % 3 === 0\",\"color\":\"${COLOR} / "
      "2\",\"pointSize\":\"${Intensity}\"}",
      sample, 0);
  uint32_t n = pnts_point_count(styled), next = 0;
  const pnts_type u16 = PNTS_TYPE_U16;
  pnts_view view;
  OK(pnts_point_property(sample, "Intensity", 0, COUNT, BUFFER(all, .type = u16), &error));
  OK(pnts_point_property(styled, "Intensity", 0, n, BUFFER(shown, .type = u16), &error));
  OK(pnts_get_source_indices(styled, 0, n, PACKED(indices), &error));
  for (uint32_t i = 0; i < COUNT; i++) {
    if (all[i] % 3 != 0) continue;
    CHECK(next < n && indices[next] == i && shown[next] == all[i]);
    next++;
  }
  CHECK(next == n && n > 0 && n < COUNT && pnts_batch_length(styled) == n);
  CHECK(pnts_memory_usage(styled) <= 12 * COUNT);
  FAILS(pnts_batch_property_view(styled, "Intensity", &view, &error), CONVERSION, "Intensity");
  FAILS(pnts_get_source_indices(styled, 0, n, BUFFER(shown, .type = PNTS_TYPE_U8), &error),
        CONVERSION, "U8");
  pnts_close(styled);
}

typedef struct job {
  const pnts_style *style;
  const pnts_tile *tile;
  pnts_style_options options;
  pnts_tile *styled;
  char label[16];
  pnts_status status;
} job;

static void *work(void *argument) {
  job *job = argument;
  for (int round = 0; round < 4; round++) {
    pnts_close(job->styled);
    job->status |= pnts_style_apply(job->style, job->tile, NULL, &job->options, &job->styled, NULL);
    job->status |= pnts_style_meta(job->style, "label", job->tile, 0, NULL, &job->options,
                                   job->label, sizeof job->label, NULL, NULL);
  }
  return NULL;
}

/* Each thread has a time of its own, so that anything that they shared would show. */
static void test_many_threads_on_one_style(const pnts_tile *sample) {
  pnts_style *style = open_style(
      "{\"defines\":{\"t\":\"${tiles3d_tileset_time}\"},\"show\":\"${Intensity} % 8 === ${t}\","
      "\"meta\":{\"label\":\"regExp('t(.)').exec('t' + ${t})\"}}");
  pthread_t threads[THREADS];
  job jobs[THREADS];
  uint32_t total = 0;
  for (int i = 0; i < THREADS; i++) {
    jobs[i] = (job){.style = style, .tile = sample, .options.time = i};
    CHECK(pthread_create(&threads[i], NULL, work, &jobs[i]) == 0);
  }
  for (int i = 0; i < THREADS; i++) {
    static uint16_t values[2000];
    CHECK(pthread_join(threads[i], NULL) == 0 && jobs[i].status == PNTS_OK);
    CHECK(jobs[i].label[0] == '0' + i && jobs[i].label[1] == 0);
    uint32_t n = pnts_point_count(jobs[i].styled);
    OK(pnts_point_property(jobs[i].styled, "Intensity", 0, n, BUFFER(values, .type = PNTS_TYPE_U16),
                           &error));
    for (uint32_t point = 0; point < n; point++) CHECK(values[point] % 8 == i);
    total += n;
    pnts_close(jobs[i].styled);
  }
  CHECK(total == pnts_point_count(sample));
  pnts_style_close(style);
}

int main(void) {
  pnts_tile *tile = open_line(), *odd = apply(ODD, tile, 0);
  pnts_tile *sample = open_path("examples/sample.pnts");
  test_opening();
  test_closing_in_any_order();
  test_borrowed_input_outlives_the_source();
  test_flags(tile);
  test_time_and_transform(tile);
  test_warnings(tile);
  test_meta(tile, odd);
  test_other_types(tile, odd);
  test_vertices(tile, odd);
  test_views(tile, odd);
  test_bounds_and_picks(odd);
  test_styling_twice(odd);
  test_properties(sample);
  test_many_threads_on_one_style(sample);
  pnts_close(sample);
  pnts_close(odd);
  pnts_close(tile);
  return 0;
}
