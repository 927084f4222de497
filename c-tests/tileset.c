/* Tilesets from C: a stream from start to end, and bad arguments to every call. */
#include <float.h>
#include <math.h>

#include "check.h"

#define HEADER "\"asset\":{\"version\":\"1.1\"},\"geometricError\":16,"
#define BOX "\"boundingVolume\":{\"box\":[0,0,0,10,0,0,0,10,0,0,0,1]}"

static const char top[] = "{" HEADER "\"root\":{" BOX
                          ",\"geometricError\":8,"
                          "\"transform\":[1,0,0,0,0,1,0,0,0,0,1,0,100,0,0,1],\"children\":["
                          "{" BOX
                          ",\"geometricError\":4,\"content\":{\"uri\":\"sub/more.json\"}},"
                          "{" BOX
                          ",\"geometricError\":0,\"content\":{\"uri\":\"data:,b3dm\"}}],"
                          "\"content\":{\"uri\":\"top.pnts\"}}}";
static const char more[] =
    "{" HEADER
    "\"root\":{\"boundingVolume\":{\"sphere\":[0,0,0,5]},\"geometricError\":0,\"refine\":\"ADD\","
    "\"content\":{\"uri\":\"a b.pnts\"}}}";

static pnts_tileset *open_top(void) {
  pnts_tileset *tileset;
  OK(pnts_tileset_open(top, strlen(top), "https://host.test/t.json?k=1", NULL, &tileset, &error));
  return tileset;
}

static pnts_camera looking_down(double height) {
  pnts_camera camera = {0};
  camera.position[0] = 100;
  camera.position[2] = height;
  camera.direction[2] = -1;
  camera.up[1] = 1;
  camera.vertical_fov = 1;
  camera.viewport_width = camera.viewport_height = 1000;
  return camera;
}

static void test_layouts(void) {
  CHECK(sizeof(pnts_tileset_options) == 64 && sizeof(pnts_camera) == 192);
  CHECK(sizeof(pnts_draw) == 192 && sizeof(pnts_load) == 32);
  CHECK(sizeof(pnts_selection) == 2 * sizeof(void *) + 64);
  CHECK(sizeof(pnts_tileset_tile_info) == 320 && sizeof(pnts_tileset_content_info) == 192);
}

static void test_streaming(void) {
  const double lift[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 7, 1};
  pnts_tileset *tileset = open_top();
  pnts_selector *selector;
  pnts_selection selection;
  pnts_camera camera = looking_down(50);
  pnts_tileset_content_info info;
  pnts_content_kind kind;
  pnts_content_id coarse, external, mesh, fine;
  char text[64];
  size_t length;

  OK(pnts_selector_open(tileset, &selector, &error));
  OK(pnts_select(selector, &camera, NULL, &selection, &error));
  CHECK(selection.draw_count == 0 && selection.load_count == 3);
  CHECK(selection.loads[0].priority == DBL_MAX);
  coarse = selection.loads[0].content;
  external = selection.loads[1].content;
  mesh = selection.loads[2].content;

  OK(pnts_tileset_supply(tileset, coarse, "pnts", 4, &kind, &error));
  CHECK(kind == PNTS_CONTENT_POINT_CLOUD);
  OK(pnts_tileset_supply(tileset, coarse, "cmpt", 4, &kind, &error));
  CHECK(kind == PNTS_CONTENT_COMPOSITE);
  OK(pnts_tileset_set_state(tileset, coarse, PNTS_STATE_READY, 400, &error));
  OK(pnts_tileset_set_state(tileset, external, PNTS_STATE_LOADING, 0, &error));
  OK(pnts_tileset_read(tileset, mesh, text, sizeof text, &length, &error));
  FAILS(pnts_tileset_supply(tileset, mesh, text, length, &kind, &error), UNSUPPORTED, "b3dm");
  OK(pnts_tileset_content(tileset, mesh, &info, &error));
  CHECK(kind == 0 && info.state == PNTS_STATE_FAILED && (info.flags & PNTS_CONTENT_IS_EMBEDDED));

  OK(pnts_select(selector, &camera, lift, &selection, &error));
  CHECK(selection.load_count == 0 && selection.loading_count == 1 && selection.points == 400);
  CHECK(selection.draw_count == 1 && selection.draws[0].tile == pnts_tileset_root(tileset));
  CHECK(selection.draws[0].transform[12] == 100 && selection.draws[0].transform[14] == 7);
  CHECK(selection.draws[0].spacing == 1 && selection.draws[0].distance == 42);
  CHECK(selection.draws[0].geometric_error == 8);

  OK(pnts_tileset_supply(tileset, external, more, strlen(more), &kind, &error));
  OK(pnts_select(selector, &camera, NULL, &selection, &error));
  CHECK(kind == PNTS_CONTENT_TILESET && selection.load_count == 1);
  fine = selection.loads[0].content;
  OK(pnts_tileset_uri(tileset, fine, text, sizeof text, NULL, &error));
  CHECK(strcmp(text, "https://host.test/sub/a%20b.pnts?k=1") == 0);
  OK(pnts_tileset_set_state(tileset, fine, PNTS_STATE_READY, 900, &error));
  OK(pnts_select(selector, &camera, NULL, &selection, &error));
  CHECK(selection.draw_count == 1 && selection.draws[0].content == fine && selection.flags == 0);
  OK(pnts_tileset_content(tileset, fine, &info, &error));
  CHECK(info.state == PNTS_STATE_READY && info.points == 900 &&
        info.flags == PNTS_CONTENT_IS_WANTED);

  camera.max_points = 899;
  OK(pnts_select(selector, &camera, NULL, &selection, &error));
  CHECK(selection.points == 400 && selection.flags == PNTS_SELECTION_LIMITED);
  CHECK(pnts_tileset_evict(tileset, 900) == 0 && pnts_tileset_evict(tileset, 899) == fine);
  CHECK(pnts_tileset_evict(tileset, 0) == 0);

  /* A selector outlives its tileset's handle. */
  pnts_tileset_close(tileset);
  camera = looking_down(1e6);
  camera.vertical_fov = 0;
  camera.orthographic_height = 499;
  OK(pnts_select(selector, &camera, NULL, &selection, &error));
  CHECK(selection.load_count == 1);
  camera.far_distance = 1e5;
  OK(pnts_select(selector, &camera, NULL, &selection, &error));
  CHECK(selection.load_count == 0 && selection.draw_count == 0);
  pnts_selector_close(selector);
}

static void test_walking(void) {
  const double points[6] = {100, 0, 0, 100, 0, 9};
  double distances[2];
  pnts_tileset *tileset = open_top();
  pnts_tileset_tile_info root, link, inner;
  pnts_tileset_content_info info;
  pnts_content_kind kind;
  pnts_content_id id = 0;
  int count = 0;

  OK(pnts_tileset_tile(tileset, pnts_tileset_root(tileset), &root, &error));
  CHECK(root.parent == 0 && root.next_sibling == 0 && root.content_count == 1 && root.depth == 0);
  CHECK(root.refine == PNTS_REFINE_REPLACE && root.volume_kind == PNTS_VOLUME_BOX);
  CHECK(root.geometric_error == 8 && root.bounding_box[0] == 100);
  OK(pnts_tileset_tile(tileset, root.first_child, &link, &error));
  CHECK(link.first_child == 0 && link.next_sibling != 0);
  OK(pnts_tileset_supply(tileset, link.first_content, more, strlen(more), &kind, &error));
  OK(pnts_tileset_content(tileset, link.first_content, &info, &error));
  OK(pnts_tileset_tile(tileset, info.external_root, &inner, &error));
  CHECK(inner.parent == info.tile && inner.depth == 2 && inner.transform[12] == 100);
  CHECK(inner.refine == PNTS_REFINE_ADD && inner.volume_kind == PNTS_VOLUME_SPHERE);
  while ((id = pnts_tileset_next_content(tileset, id)) != 0) count++;
  CHECK(count == 4);

  OK(pnts_tileset_distances_outside(tileset, inner.first_content, points, 2, distances, &error));
  CHECK(distances[0] == 0 && distances[1] > 3.999999 && distances[1] < 4.000001);
  CHECK(pnts_tileset_warning_count(tileset) == 1 && !pnts_tileset_warning_message(tileset, 1));
  CHECK(strstr(pnts_tileset_warning_message(tileset, 0), "refine"));
  CHECK(pnts_tileset_warning_code(tileset, 0) == PNTS_WARNING_MISSING_PROPERTY);
  CHECK(!pnts_tileset_warning_code(tileset, 1) && !pnts_tileset_warning_code(NULL, 0));
  pnts_tileset_close(tileset);
}

static void test_small_buffers(void) {
  pnts_tileset *tileset = open_top();
  const pnts_content_id remote = pnts_tileset_next_content(tileset, 0);
  const pnts_content_id embedded = pnts_tileset_next_content(tileset, remote);
  char text[12] = "-----------";
  size_t length = 0;

  OK(pnts_tileset_uri(tileset, embedded, NULL, 0, &length, &error));
  CHECK(length == 10);
  FAILS(pnts_tileset_uri(tileset, embedded, text, 0, &length, &error), BUFFER_TOO_SMALL,
        "11 bytes");
  OK(pnts_tileset_read(tileset, embedded, NULL, 0, &length, &error));
  CHECK(length == 4);
  FAILS(pnts_tileset_read(tileset, embedded, text, 3, &length, &error), BUFFER_TOO_SMALL,
        "4 bytes");
  CHECK(length == 4 && text[0] == '-');
  FAILS(pnts_tileset_uri(tileset, embedded, text, 10, &length, &error), BUFFER_TOO_SMALL,
        "11 bytes");
  CHECK(length == 10 && strcmp(text, "data:,b3d") == 0 && text[10] == '-');
  FAILS(pnts_tileset_read(tileset, remote, NULL, 0, &length, &error), UNSUPPORTED, "more.json");
  pnts_tileset_close(tileset);
}

static void test_bad_opens(void) {
  pnts_tileset *good = open_top(), *tileset = good;
  pnts_tileset_options options = {0};
  const size_t size = strlen(top);

  INVALID(pnts_tileset_open(NULL, size, "", NULL, &tileset, &error), "data");
  CHECK(tileset == NULL);
  INVALID(pnts_tileset_open(top, (size_t)-1, "", NULL, &tileset, &error), "length");
  INVALID(pnts_tileset_open(top, size, NULL, NULL, &tileset, &error), "uri");
  INVALID(pnts_tileset_open(top, size, "\xff", NULL, &tileset, &error), "UTF-8");
  INVALID(pnts_tileset_open(top, size, "", NULL, NULL, &error), "tileset");
  FAILS(pnts_tileset_open(NULL, 0, "", NULL, &tileset, &error), TRUNCATED, "empty");
  CHECK(pnts_tileset_open(top, size - 1, "", NULL, &tileset, NULL) == PNTS_ERROR_TRUNCATED);
  INVALID(pnts_tileset_open_file(NULL, NULL, &tileset, &error), "utf8_path");
  INVALID(pnts_tileset_open_file("none.json", NULL, NULL, &error), "tileset");
  FAILS(pnts_tileset_open_file("none.json", NULL, &tileset, &error), IO, "none.json");
  options.max_memory = 100;
  FAILS(pnts_tileset_open(top, size, "", &options, &tileset, &error), LIMIT, "max_memory");
  options.reserved[12] = 1;
  INVALID(pnts_tileset_open(top, size, "", &options, &tileset, &error), "reserved");
  options.flags = 2;
  INVALID(pnts_tileset_open_file("none.json", &options, &tileset, &error), "flags");
  pnts_tileset_close(good);
}

/* Every call about a content refuses this id. */
static void check_refused(pnts_tileset *tileset, pnts_content_id id) {
  pnts_tileset_content_info info;
  pnts_content_kind kind;
  size_t length;
  INVALID(pnts_tileset_content(tileset, id, &info, &error), "id");
  INVALID(pnts_tileset_uri(tileset, id, NULL, 0, &length, &error), "id");
  INVALID(pnts_tileset_read(tileset, id, NULL, 0, &length, &error), "id");
  INVALID(pnts_tileset_supply(tileset, id, "pnts", 4, &kind, &error), "id");
  INVALID(pnts_tileset_set_state(tileset, id, PNTS_STATE_READY, 1, &error), "id");
  INVALID(pnts_tileset_distances_outside(tileset, id, NULL, 0, NULL, &error), "id");
  CHECK(id == 0 || pnts_tileset_next_content(tileset, id) == 0);
}

static void test_bad_arguments(void) {
  pnts_tileset *tileset = open_top();
  const pnts_content_id id = pnts_tileset_next_content(tileset, 0);
  const pnts_tile_id root = pnts_tileset_root(tileset);
  pnts_tileset_tile_info tile;
  pnts_content_kind kind;
  pnts_tileset_content_info content;
  size_t length;
  double numbers[3] = {0};

  INVALID(pnts_tileset_content(NULL, id, &content, &error), "tileset");
  INVALID(pnts_tileset_uri(NULL, id, NULL, 0, &length, &error), "tileset");
  INVALID(pnts_tileset_read(NULL, id, NULL, 0, &length, &error), "tileset");
  INVALID(pnts_tileset_supply(NULL, id, "pnts", 4, &kind, &error), "tileset");
  INVALID(pnts_tileset_set_state(NULL, id, PNTS_STATE_READY, 1, &error), "tileset");
  INVALID(pnts_tileset_distances_outside(NULL, id, NULL, 0, NULL, &error), "tileset");
  CHECK(pnts_tileset_next_content(NULL, 0) == 0);
  check_refused(tileset, 0);
  check_refused(tileset, root);
  check_refused(tileset, id + 3);
  check_refused(tileset, UINT64_MAX);
  INVALID(pnts_tileset_tile(NULL, root, &tile, &error), "tileset");
  INVALID(pnts_tileset_tile(tileset, 0, &tile, &error), "id");
  INVALID(pnts_tileset_tile(tileset, id, &tile, &error), "id");
  INVALID(pnts_tileset_tile(tileset, root, NULL, &error), "info");
  INVALID(pnts_tileset_content(tileset, id, NULL, &error), "info");
  INVALID(pnts_tileset_read(tileset, id, NULL, 0, NULL, &error), "length");
  INVALID(pnts_tileset_supply(tileset, id, NULL, 4, &kind, &error), "data");
  INVALID(pnts_tileset_supply(tileset, id, "pnts", 4, NULL, &error), "kind");
  INVALID(pnts_tileset_set_state(tileset, id, 4, 0, &error), "PNTS_STATE_");
  INVALID(pnts_tileset_distances_outside(tileset, id, NULL, 1, numbers, &error), "xyz");
  INVALID(pnts_tileset_distances_outside(tileset, id, numbers, 1, NULL, &error), "distances");
  OK(pnts_tileset_distances_outside(tileset, id, NULL, 0, NULL, &error));
  CHECK(pnts_tileset_root(NULL) == 0 && pnts_tileset_evict(NULL, 0) == 0);
  CHECK(pnts_tileset_warning_count(NULL) == 0 && !pnts_tileset_warning_message(NULL, 0));
  pnts_tileset_close(NULL);
  pnts_tileset_close(tileset);
}

static void test_bad_cameras(void) {
  const double flat[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1};
  const pnts_camera good = looking_down(50), zero = {0};
  pnts_camera camera = good;
  pnts_tileset *tileset = open_top();
  pnts_selector *selector;
  pnts_selection selection;

  INVALID(pnts_selector_open(NULL, &selector, &error), "tileset");
  INVALID(pnts_selector_open(tileset, NULL, &error), "selector");
  OK(pnts_selector_open(tileset, &selector, &error));
  OK(pnts_select(selector, &good, NULL, &selection, &error));
  INVALID(pnts_select(NULL, &good, NULL, &selection, &error), "selector");
  CHECK(selection.load_count == 0);
  INVALID(pnts_select(selector, NULL, NULL, &selection, &error), "camera");
  INVALID(pnts_select(selector, &good, NULL, NULL, &error), "selection");
  INVALID(pnts_select(selector, &good, flat, &selection, &error), "singular");
  INVALID(pnts_select(selector, &zero, NULL, &selection, &error), "vertical_fov");
  camera.position[0] = NAN;
  INVALID(pnts_select(selector, &camera, NULL, &selection, &error), "NaN");
  camera.orthographic_height = 1;
  INVALID(pnts_select(selector, &camera, NULL, &selection, &error), "either");
  camera.reserved[14] = 1;
  INVALID(pnts_select(selector, &camera, NULL, &selection, &error), "reserved");
  camera.flags = 2;
  INVALID(pnts_select(selector, &camera, NULL, &selection, &error), "flags");
  pnts_selector_close(NULL);
  pnts_selector_close(selector);
  pnts_tileset_close(tileset);
}

int main(void) {
  test_layouts();
  test_streaming();
  test_walking();
  test_small_buffers();
  test_bad_opens();
  test_bad_arguments();
  test_bad_cameras();
  return 0;
}
