/* Streams from C: a whole one, replies at the wrong time, styles, and bad arguments to every call.
 * The program answers requests from memory, and opens no socket. */
#include <math.h>

#include "check.h"

#define SITE "https://host.test/"
#define BALL(x, radius) "\"boundingVolume\":{\"sphere\":[" #x ",0,0," #radius "]}"
#define LEAF(x, uri) "{" BALL(x, 5) ",\"geometricError\":0,\"content\":{\"uri\":\"" uri "\"}}"

enum { WEST = -100, EAST = 100, POINTS = 3, MAX_FRAMES = 200 };

static const char top[] =
    "{\"asset\":{\"version\":\"1.1\"},\"geometricError\":1000,\"root\":{" BALL(0, 200) ","
    "\"refine\":\"ADD\",\"geometricError\":100,"
    "\"children\":[" LEAF(-100, "west.pnts") "," LEAF(100, "east.pnts") "]}}";

static pnts_stream *stream;
static pnts_step step;
static double now;
/* Over all the steps of a stream. */
static uint32_t added, removed, problems;

/* Looks down at one of the two leaves, and cannot see the other. */
static pnts_camera above(double x) {
  return (pnts_camera){.position = {x, 0, 50},
                       .direction = {0, 0, -1},
                       .up = {0, 1, 0},
                       .vertical_fov = 1,
                       .viewport_width = 100,
                       .viewport_height = 100};
}

static void update(double x) {
  pnts_camera camera = above(x);
  OK(pnts_stream_update(stream, &camera, 1, now += 0.1, &step, &error));
  added += step.added_count;
  removed += step.removed_count;
  problems += step.problem_count;
}

static void respond(pnts_task_id request, uint32_t status, const void *data, size_t size) {
  pnts_reply reply = {.data = data, .size = size, .status = status};
  OK(pnts_stream_respond(stream, request, &reply, &error));
}

/* The points are at x, x + 1 and x + 2, and are red, green and blue. */
static void respond_with_tile(pnts_task_id request, double x) {
  const struct {
    float positions[POINTS][3];
    uint8_t colors[POINTS][3];
  } body = {{{0, 0, 0}, {1, 0, 0}, {2, 0, 0}}, {{255, 0, 0}, {0, 255, 0}, {0, 0, 255}}};
  unsigned char tile[256];
  char json[128];
  snprintf(json, sizeof json,
           "{\"POINTS_LENGTH\":3,\"RTC_CENTER\":[%g,0,0],\"POSITION\":{\"byteOffset\":0},"
           "\"RGB\":{\"byteOffset\":36}}",
           x);
  respond(request, 200, tile, write_tile(tile, json, &body, 45));
}

/* Updates until there is a request, which must be the only one and be for this URL. */
static pnts_task_id await_request(double x, const char *url) {
  int frames = 0;
  do update(x);
  while (step.request_count == 0 && ++frames < MAX_FRAMES);
  CHECK(step.request_count == 1 && strcmp(step.requests[0].url, url) == 0);
  return step.requests[0].id;
}

/* Updates, and does each job twice, until a mesh is added. */
static const pnts_mesh *await_mesh(double x) {
  for (int frame = 0; frame < MAX_FRAMES; frame++) {
    update(x);
    if (step.added_count > 0) break;
    for (uint32_t i = 0; i < 2 * step.job_count; i++) {
      OK(pnts_stream_work(stream, step.jobs[i / 2], &error));
    }
  }
  CHECK(step.added_count == 1);
  return step.added;
}

/* Updates until the stream stops loading, which must need nothing more of the host. */
static void await_phase(double x, pnts_phase phase) {
  int frames = 0;
  do {
    update(x);
    CHECK(step.request_count == 0 && step.job_count == 0);
  } while (step.phase == PNTS_PHASE_LOADING && ++frames < MAX_FRAMES);
  CHECK(step.phase == phase);
}

static void open_stream(const char *location, const pnts_stream_options *options) {
  added = removed = problems = 0;
  OK(pnts_stream_open(location, options, &stream, &error));
}

/* Opens the two leaves' tileset, so that the host's frame is the tileset's world. */
static void open_top(pnts_stream_options options) {
  options.flags |= PNTS_STREAM_LOCAL;
  open_stream(SITE "top.json", &options);
  OK(pnts_stream_set_anchor(stream, (double[]){0, 0, 0}, &error));
  respond(await_request(WEST, SITE "top.json"), 200, top, strlen(top));
}

static pnts_mesh_id load(double x, const char *url) {
  respond_with_tile(await_request(x, url), x);
  return await_mesh(x)->id;
}

static void test_layouts(void) {
  const size_t pointer = sizeof(void *);
  CHECK(sizeof(pnts_stream_options) == 2 * pointer + 104);
  CHECK(sizeof(pnts_request) == 2 * pointer + 32 && sizeof(pnts_reply) == 4 * pointer + 40);
  CHECK(sizeof(pnts_mesh) == 2 * pointer + 224 && sizeof(pnts_mesh_draw) == 160);
  CHECK(sizeof(pnts_problem) == pointer + 32 && sizeof(pnts_attribution) == 2 * pointer + 16);
  CHECK(sizeof(pnts_step) == 8 * pointer + 336 && sizeof(pnts_stream_hit) == 96);
}

static void test_from_url_to_pick(void) {
  struct {
    float position[3];
    uint8_t color[4];
  } vertices[POINTS];
  open_top((pnts_stream_options){.authorization = "Bearer abc"});
  pnts_task_id request = await_request(WEST, SITE "west.pnts");
  CHECK(strcmp(step.requests[0].authorization, "Bearer abc") == 0);
  CHECK(step.phase == PNTS_PHASE_LOADING && step.pending_count == 1 && step.progress < 1);
  respond_with_tile(request, WEST);

  pnts_mesh mesh = *await_mesh(WEST);
  CHECK(mesh.count == POINTS && mesh.stride == 16 && strstr(mesh.name, "west.pnts"));
  CHECK(mesh.max[0] - mesh.min[0] == 2);
  memcpy(vertices, mesh.vertices, sizeof vertices);
  CHECK(memcmp(vertices[1].color, "\0\xff\0\xff", 4) == 0);
  await_phase(WEST, PNTS_PHASE_FINAL);
  CHECK(step.flags == PNTS_STEP_PLACED && step.progress == 1 && step.memory >= sizeof vertices);
  CHECK(step.draw_count == 1 && step.draws[0].mesh == mesh.id && step.points == POINTS);
  CHECK(step.draws[0].matrix[12] + vertices[1].position[0] == WEST + 1);

  /* A new anchor moves the draw, and loads nothing. */
  OK(pnts_stream_set_anchor(stream, (double[]){WEST, 0, 0}, &error));
  await_phase(0, PNTS_PHASE_FINAL);
  CHECK(step.anchor[0] == WEST && step.transform[12] == -WEST && added == 1 && problems == 0);
  CHECK(step.draw_count == 1 && step.draws[0].matrix[12] + vertices[1].position[0] == 1);

  pnts_ray ray = {.origin = {2, 0, 50}, .direction = {0, 0, -1}, .radius = 0.25};
  pnts_stream_hit hit;
  OK(pnts_stream_pick(stream, &ray, &hit, &error));
  CHECK(hit.mesh == mesh.id && hit.index == 2 && hit.distance == 50);
  CHECK(hit.position[0] == 2 && hit.world_position[0] == WEST + 2);
  ray.origin[1] = 1;
  FAILS(pnts_stream_pick(stream, &ray, &hit, &error), NOT_FOUND, "no point");

  OK(pnts_stream_update(stream, NULL, 0, now, &step, &error));
  CHECK(step.draw_count == 0);
  pnts_stream_close(stream);
}

static void test_a_path_in_the_hosts_layout(void) {
  const pnts_field field = {.attribute = PNTS_ATTRIBUTE_COLOR, .components = 3, .offset = 1};
  pnts_tile *tile = open_path("examples/sample.pnts");
  uint32_t count = pnts_point_count(tile);
  char *expected = calloc(count, 8);
  OK(pnts_get_vertices(tile, 0, count, NULL, &field, 1, expected, count * 8, 8, &error));

  pnts_stream_options options = {.fields = &field, .field_count = 1, .stride = 8};
  open_stream("examples/sample.pnts", &options);
  const pnts_mesh *mesh = await_mesh(0);
  CHECK(mesh->count == count && mesh->stride == 8);
  CHECK(memcmp(mesh->vertices, expected, count * 8) == 0);
  pnts_stream_close(stream);
  pnts_close(tile);
  free(expected);
}

static void test_a_reply_that_comes_twice(void) {
  open_top((pnts_stream_options){0});
  pnts_task_id request = await_request(WEST, SITE "west.pnts");
  respond_with_tile(request, WEST);
  respond_with_tile(request, WEST);
  respond(request, 404, NULL, 0);
  await_mesh(WEST);
  respond_with_tile(request, WEST);
  respond(request, 503, NULL, 0);
  await_phase(WEST, PNTS_PHASE_FINAL);
  CHECK(step.points == POINTS && added == 1 && removed == 0 && problems == 0);
  pnts_stream_close(stream);
}

static void await_cancel(double x, pnts_task_id request) {
  for (int frame = 0; frame < MAX_FRAMES && step.cancel_count == 0; frame++) update(x);
  CHECK(step.cancel_count == 1 && step.cancels[0] == request);
}

static void test_a_reply_after_a_cancel(void) {
  open_top((pnts_stream_options){0});
  pnts_task_id cancelled = await_request(WEST, SITE "west.pnts");
  await_cancel(0, cancelled);
  respond_with_tile(cancelled, WEST);
  await_phase(0, PNTS_PHASE_FINAL);
  CHECK(added == 0);

  /* Nor does it answer the next request for the same file. */
  pnts_task_id again = await_request(WEST, SITE "west.pnts");
  respond(cancelled, 404, NULL, 0);
  respond_with_tile(again, WEST);
  await_mesh(WEST);
  await_phase(WEST, PNTS_PHASE_FINAL);
  CHECK(again != cancelled && step.points == POINTS && problems == 0);
  pnts_stream_close(stream);
}

static void test_a_reply_after_its_time_out(void) {
  open_top((pnts_stream_options){0});
  pnts_task_id late = await_request(WEST, SITE "west.pnts");
  now += 60;
  await_cancel(WEST, late);
  pnts_mesh_id mesh = load(WEST, SITE "west.pnts");
  respond_with_tile(late, EAST);
  await_phase(WEST, PNTS_PHASE_FINAL);
  CHECK(step.draw_count == 1 && step.draws[0].mesh == mesh && added == 1);
  pnts_stream_close(stream);
}

static void test_failures(void) {
  open_top((pnts_stream_options){0});
  respond(await_request(WEST, SITE "west.pnts"), 404, NULL, 0);
  update(WEST);
  CHECK(step.problem_count == 1 && strstr(step.problems[0].message, "west.pnts"));
  CHECK(step.problems[0].status == PNTS_ERROR_IO && step.problems[0].http_status == 404);
  await_phase(WEST, PNTS_PHASE_FINAL);
  CHECK(step.failed_count == 1 && problems == 1);
  pnts_stream_close(stream);

  pnts_reply hopeless = {.reason = "bad certificate", .flags = PNTS_REPLY_NO_RETRY};
  open_stream(SITE "top.json", NULL);
  OK(pnts_stream_respond(stream, await_request(0, SITE "top.json"), &hopeless, &error));
  await_phase(0, PNTS_PHASE_FAILED);
  CHECK(step.problem_count == 1 && strstr(step.problems[0].message, "bad certificate"));
  pnts_stream_close(stream);

  open_stream("no/such/file.json", NULL);
  update(0);
  CHECK(step.job_count == 1 && step.request_count == 0);
  OK(pnts_stream_work(stream, step.jobs[0], &error));
  await_phase(0, PNTS_PHASE_FAILED);
  CHECK(step.problem_count == 1 && strstr(step.problems[0].message, "file.json"));
  pnts_stream_close(stream);
}

/* Valgrind and the sanitizers see whatever these leave behind. */
static void test_closing_early(void) {
  open_stream(SITE "top.json", NULL);
  pnts_stream_close(stream);

  open_stream("examples/sample.pnts", NULL);
  update(0);
  CHECK(step.job_count == 1);
  pnts_stream_close(stream);

  open_top((pnts_stream_options){0});
  await_request(WEST, SITE "west.pnts");
  pnts_stream_close(stream);

  /* A reply that no update has taken in. */
  open_top((pnts_stream_options){0});
  respond_with_tile(await_request(WEST, SITE "west.pnts"), WEST);
  pnts_stream_close(stream);
}

static void test_a_tile_outlives_its_mesh_and_its_stream(void) {
  pnts_tile *tile, *none;
  double min[3], max[3];
  /* The vertices are so wide that only one mesh fits. */
  open_top((pnts_stream_options){.stride = 50000, .max_memory = 250000});
  pnts_mesh_id west = load(WEST, SITE "west.pnts");
  pnts_mesh mesh = step.added[0];
  OK(pnts_stream_open_tile(stream, west, &tile, &error));
  load(EAST, SITE "east.pnts");
  await_phase(EAST, PNTS_PHASE_FINAL);
  CHECK(removed == 1);
  none = tile;
  FAILS(pnts_stream_open_tile(stream, west, &none, &error), NOT_FOUND, "mesh");
  CHECK(none == NULL);
  pnts_stream_close(stream);

  OK(pnts_get_bounds(tile, mesh.tile_transform, min, max, &error));
  CHECK(pnts_point_count(tile) == POINTS && min[0] == WEST && max[0] == WEST + 2);
  pnts_close(tile);
}

static void set_style(const char *json, const pnts_style_options *options) {
  pnts_style *style = json ? open_style(json) : NULL;
  OK(pnts_stream_set_style(stream, style, options, &error));
  pnts_style_close(style);
}

/* Updates until the west leaf's mesh is replaced. That takes no request, and leaves no gap. */
static const pnts_mesh *await_restyle(void) {
  const pnts_mesh_id old = step.draws[0].mesh;
  for (int frame = 0; frame < MAX_FRAMES; frame++) {
    update(WEST);
    CHECK(step.request_count == 0 && step.draw_count == 1);
    if (step.added_count > 0) break;
    CHECK(step.draws[0].mesh == old && step.removed_count == 0);
    CHECK(step.phase == PNTS_PHASE_LOADING);
    for (uint32_t i = 0; i < step.job_count; i++)
      OK(pnts_stream_work(stream, step.jobs[i], &error));
  }
  CHECK(step.added_count == 1 && step.added[0].id != old && step.draws[0].mesh == step.added[0].id);
  CHECK(step.removed_count == 1 && step.removed[0] == old);
  return step.added;
}

typedef struct styled_vertex {
  uint8_t color[4];
  float size;
  uint32_t source;
} styled_vertex;

static void open_for_styles(void) {
  const pnts_field fields[] = {
      {.attribute = PNTS_ATTRIBUTE_COLOR},
      {.attribute = PNTS_ATTRIBUTE_POINT_SIZE, .offset = offsetof(styled_vertex, size)},
      {.attribute = PNTS_ATTRIBUTE_SOURCE_INDEX, .offset = offsetof(styled_vertex, source)},
  };
  open_top((pnts_stream_options){.fields = fields, .field_count = 3});
}

static int holds(const pnts_mesh *mesh, const styled_vertex *vertices, size_t size) {
  return mesh->count * mesh->stride == size && memcmp(mesh->vertices, vertices, size) == 0;
}

static void test_restyling(void) {
  static const char json[] =
      "{\"show\":\"${POSITION_ABSOLUTE}.x > -100\",\"color\":\"rgb(10, 20, 30)\","
      "\"pointSize\":\"${POSITION}.x * 4\",\"meta\":{\"own\":\"${COLOR}\"}}";
  const styled_vertex plain[] = {
      {{255, 0, 0, 255}, 1, 0}, {{0, 255, 0, 255}, 1, 1}, {{0, 0, 255, 255}, 1, 2}};
  const styled_vertex replaced[] = {{{10, 20, 30, 255}, 4, 1}, {{10, 20, 30, 255}, 8, 2}};
  const styled_vertex multiplied[] = {{{0, 20, 0, 255}, 4, 1}, {{0, 0, 30, 255}, 8, 2}};
  open_for_styles();
  load(WEST, SITE "west.pnts");
  CHECK(holds(step.added, plain, sizeof plain));

  set_style(json, NULL);
  const pnts_mesh mesh = *await_restyle();
  CHECK(holds(&mesh, replaced, sizeof replaced));
  await_phase(WEST, PNTS_PHASE_FINAL);
  CHECK(step.points == 2);

  /* A pick passes through the hidden point, and a hit's index serves the mesh's tile. */
  pnts_ray ray = {.origin = {WEST, 0, 50}, .direction = {0, 0, -1}, .radius = 0.25};
  pnts_stream_hit hit;
  pnts_tile *tile;
  char own[32];
  FAILS(pnts_stream_pick(stream, &ray, &hit, &error), NOT_FOUND, "no point");
  ray.origin[0] = WEST + 2;
  OK(pnts_stream_pick(stream, &ray, &hit, &error));
  OK(pnts_stream_open_tile(stream, hit.mesh, &tile, &error));
  CHECK(hit.mesh == mesh.id && hit.index == 1 && pnts_point_count(tile) == 2);

  set_style(json, &(pnts_style_options){.flags = PNTS_STYLE_MULTIPLY});
  CHECK(holds(await_restyle(), multiplied, sizeof multiplied));
  set_style(NULL, NULL);
  CHECK(holds(await_restyle(), plain, sizeof plain) && problems == 0);
  pnts_stream_close(stream);

  pnts_style *style = open_style(json);
  OK(pnts_style_meta(style, "own", tile, hit.index, mesh.tile_transform, NULL, own, sizeof own,
                     NULL, &error));
  CHECK(strcmp(own, "(0, 0, 1, 1)") == 0);
  pnts_style_close(style);
  pnts_close(tile);
}

static void test_a_style_in_every_frame(void) {
  pnts_style *moving = open_style("{\"show\":\"${POSITION}.x < ${tiles3d_tileset_time}\"}");
  pnts_style *still = open_style("{\"show\":\"${POSITION}.x < 1\"}");
  open_for_styles();
  OK(pnts_stream_set_style(stream, moving, &(pnts_style_options){.time = 1}, &error));
  load(WEST, SITE "west.pnts");
  CHECK(step.added[0].count == 1);
  OK(pnts_stream_set_style(stream, moving, &(pnts_style_options){.time = 2}, &error));
  CHECK(await_restyle()->count == 2);

  /* The same time makes no job, and nor does another time for a style that does not read it. */
  OK(pnts_stream_set_style(stream, moving, &(pnts_style_options){.time = 2}, &error));
  await_phase(WEST, PNTS_PHASE_FINAL);
  OK(pnts_stream_set_style(stream, still, NULL, &error));
  CHECK(await_restyle()->count == 1);
  OK(pnts_stream_set_style(stream, still, &(pnts_style_options){.time = 3}, &error));
  await_phase(WEST, PNTS_PHASE_FINAL);
  CHECK(added == 3 && removed == 2);
  pnts_stream_close(stream);
  pnts_style_close(moving);
  pnts_style_close(still);
}

/* Updates, and does the jobs, until the stream stops loading. */
static void settle(void) {
  int frames = 0;
  do {
    update(WEST);
    CHECK(step.request_count == 0);
    for (uint32_t i = 0; i < step.job_count; i++)
      OK(pnts_stream_work(stream, step.jobs[i], &error));
  } while (step.phase == PNTS_PHASE_LOADING && ++frames < MAX_FRAMES);
  CHECK(step.phase == PNTS_PHASE_FINAL);
}

static void test_hiding_everything(void) {
  open_for_styles();
  load(WEST, SITE "west.pnts");
  set_style("{\"show\":\"${Height} !== undefined\"}", NULL);
  settle();
  CHECK(step.draw_count == 0 && step.points == 0 && added == 1 && removed == 1 && problems == 1);
  set_style(NULL, NULL);
  settle();
  CHECK(step.draw_count == 1 && step.points == POINTS && added == 2 && problems == 1);
  pnts_stream_close(stream);
}

static void test_a_job_for_an_earlier_style(void) {
  open_for_styles();
  load(WEST, SITE "west.pnts");
  set_style("{\"show\":\"${POSITION}.x < 1\"}", NULL);
  update(WEST);
  CHECK(step.job_count == 1);
  const pnts_task_id late = step.jobs[0];
  set_style("{\"show\":\"${POSITION}.x < 2\"}", NULL);
  OK(pnts_stream_work(stream, late, &error));
  settle();
  CHECK(step.points == 2 && added == removed + 1);

  /* This job is never done. */
  set_style(NULL, NULL);
  update(WEST);
  CHECK(step.job_count == 1);
  pnts_stream_close(stream);
}

static void refuses(pnts_stream_options options, const char *words) {
  pnts_stream *none = (pnts_stream *)&options;
  INVALID(pnts_stream_open(SITE "top.json", &options, &none, &error), words);
  CHECK(none == NULL);
}

static void test_bad_options(void) {
  const pnts_field position = {.attribute = PNTS_ATTRIBUTE_POSITION};
  const pnts_field unknown = {.attribute = 99}, unnamed = {.attribute = PNTS_ATTRIBUTE_PROPERTY};
  INVALID(pnts_stream_open(NULL, NULL, &stream, &error), "location");
  INVALID(pnts_stream_open("\xff", NULL, &stream, &error), "UTF-8");
  INVALID(pnts_stream_open(SITE, NULL, NULL, &error), "stream");
  refuses((pnts_stream_options){.flags = 1u << 31}, "flags");
  refuses((pnts_stream_options){.flags = PNTS_STREAM_LOCAL | PNTS_STREAM_EARTH_CENTERED}, "both");
  refuses((pnts_stream_options){.reserved[14] = 1}, "reserved");
  refuses((pnts_stream_options){.axes = 99}, "axes");
  refuses((pnts_stream_options){.authorization = "\xff"}, "UTF-8");
  refuses((pnts_stream_options){.authorization = "Bearer a\r\nHost: b"}, "token");
  refuses((pnts_stream_options){.field_count = 1}, "fields");
  refuses((pnts_stream_options){.fields = &unknown, .field_count = 1}, "attribute");
  refuses((pnts_stream_options){.fields = &unnamed, .field_count = 1}, "property");
  refuses((pnts_stream_options){.fields = &position, .field_count = 1, .stride = 8}, "stride");
}

static void test_bad_arguments(void) {
  const double origin[3] = {0, 0, 0};
  pnts_camera camera = above(WEST), blind = {0};
  pnts_reply reply = {.status = 404};
  pnts_ray ray = {.direction = {0, 0, -1}, .radius = 1};
  pnts_stream_hit hit;
  pnts_tile *tile;
  open_top((pnts_stream_options){0});
  pnts_task_id id = await_request(WEST, SITE "west.pnts");

  pnts_stream_close(NULL);
  INVALID(pnts_stream_set_anchor(NULL, origin, &error), "stream");
  INVALID(pnts_stream_set_anchor(stream, NULL, &error), "xyz");
  INVALID(pnts_stream_set_anchor(stream, (double[]){0, NAN, 0}, &error), "anchor");

  pnts_style *style = open_style("{\"show\":false}");
  const pnts_style_options hidden = {.flags = PNTS_STYLE_KEEP_HIDDEN};
  INVALID(pnts_stream_set_style(NULL, style, NULL, &error), "stream");
  INVALID(pnts_stream_set_style(stream, style, &hidden, &error), "hidden");
  INVALID(pnts_stream_set_style(stream, style, &(pnts_style_options){.flags = 4}, &error), "flags");
  INVALID(pnts_stream_set_style(stream, style, &(pnts_style_options){.reserved = {1}}, &error),
          "reserved");
  pnts_style_close(style);

  INVALID(pnts_stream_update(NULL, &camera, 1, now, &step, &error), "stream");
  CHECK(step.request_count == 0 && step.flags == 0);
  INVALID(pnts_stream_update(stream, NULL, 1, now, &step, &error), "cameras");
  INVALID(pnts_stream_update(stream, &blind, 1, now, &step, &error), "camera");
  INVALID(pnts_stream_update(stream, &camera, 1, NAN, &step, &error), "");
  INVALID(pnts_stream_update(stream, &camera, 1, now, NULL, &error), "step");

  INVALID(pnts_stream_respond(NULL, id, &reply, &error), "stream");
  INVALID(pnts_stream_respond(stream, 0, &reply, &error), "id");
  INVALID(pnts_stream_respond(stream, id, NULL, &error), "reply");
  INVALID(pnts_stream_respond(stream, id, &(pnts_reply){.size = 1}, &error), "data");
  INVALID(pnts_stream_respond(stream, id, &(pnts_reply){.status = 1 << 16}, &error), "status");
  INVALID(pnts_stream_respond(stream, id, &(pnts_reply){.url = "\xff"}, &error), "UTF-8");
  INVALID(pnts_stream_respond(stream, id, &(pnts_reply){.reserved[5] = 1}, &error), "reserved");
  INVALID(pnts_stream_respond(stream, id, &(pnts_reply){.flags = 1u << 31}, &error), "flags");
  INVALID(pnts_stream_work(NULL, id, &error), "stream");
  INVALID(pnts_stream_work(stream, UINT64_MAX, &error), "no task");
  INVALID(pnts_stream_work(stream, 0, &error), "id");
  INVALID(pnts_stream_work(stream, id, &error), "request");
  CHECK(pnts_stream_work(NULL, 0, NULL) == PNTS_ERROR_INVALID_ARGUMENT);

  INVALID(pnts_stream_pick(NULL, &ray, &hit, &error), "stream");
  INVALID(pnts_stream_pick(stream, NULL, &hit, &error), "ray");
  INVALID(pnts_stream_pick(stream, &(pnts_ray){.radius = 1}, &hit, &error), "direction");
  INVALID(pnts_stream_pick(stream, &ray, NULL, &error), "hit");
  INVALID(pnts_stream_open_tile(NULL, 1, &tile, &error), "stream");
  INVALID(pnts_stream_open_tile(stream, 1, NULL, &error), "tile");
  FAILS(pnts_stream_open_tile(stream, 0, &tile, &error), NOT_FOUND, "mesh");
  FAILS(pnts_stream_open_tile(stream, UINT64_MAX, &tile, &error), NOT_FOUND, "mesh");

  /* None of that has used up the request, or set a style. */
  respond_with_tile(id, WEST);
  CHECK(await_mesh(WEST)->count == POINTS && problems == 0);
  pnts_stream_close(stream);
}

int main(void) {
  test_layouts();
  test_from_url_to_pick();
  test_a_path_in_the_hosts_layout();
  test_a_reply_that_comes_twice();
  test_a_reply_after_a_cancel();
  test_a_reply_after_its_time_out();
  test_failures();
  test_closing_early();
  test_a_tile_outlives_its_mesh_and_its_stream();
  test_restyling();
  test_a_style_in_every_frame();
  test_hiding_everything();
  test_a_job_for_an_earlier_style();
  test_bad_options();
  test_bad_arguments();
  return 0;
}
