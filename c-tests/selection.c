/* From C: selecting the finest tiles, and freeing the external tilesets that are out of view. */
#include "check.h"

#define HEADER "\"asset\":{\"version\":\"1.1\"},\"geometricError\":1000,"
#define BALL(x, radius) "\"boundingVolume\":{\"sphere\":[" #x ",0,0," #radius "]}"
#define LEAF(x, uri) "{" BALL(x, 5) ",\"geometricError\":0,\"content\":{\"uri\":\"" uri "\"}}"
#define PAIR(error, west, east)                                                         \
  "{" HEADER "\"root\":{" BALL(0, 200) ",\"refine\":\"ADD\",\"geometricError\":" #error \
  ",\"children\":[" LEAF(-100, west) "," LEAF(100, east) "]}}"

static const char west_json[] = "{" HEADER "\"root\":" LEAF(-100, "west.pnts") "}";

static pnts_tileset *tileset;
static pnts_selector *selector;

static void open_tileset(const char *json, uint32_t flags) {
  pnts_tileset_options options = {.flags = flags};
  OK(pnts_tileset_open(json, strlen(json), "", &options, &tileset, &error));
  OK(pnts_selector_open(tileset, &selector, &error));
}

static void close_tileset(void) {
  pnts_selector_close(selector);
  pnts_tileset_close(tileset);
}

/* Looks down at one of the two leaves, and cannot see the other. */
static pnts_selection look_at(double x, uint32_t flags) {
  pnts_camera camera = {.position = {x, 0, 1000},
                        .direction = {0, 0, -1},
                        .up = {0, 1, 0},
                        .orthographic_height = 50,
                        .viewport_width = 100,
                        .viewport_height = 100,
                        .flags = flags};
  pnts_selection selection;
  OK(pnts_select(selector, &camera, NULL, &selection, &error));
  return selection;
}

static pnts_content_id only_load(pnts_selection selection, const char *uri) {
  char text[32];
  CHECK(selection.load_count == 1);
  OK(pnts_tileset_uri(tileset, selection.loads[0].content, text, sizeof text, NULL, &error));
  CHECK(strcmp(text, uri) == 0);
  return selection.loads[0].content;
}

static void test_full_detail(void) {
  open_tileset(PAIR(0.01, "west.pnts", "east.pnts"), 0);
  CHECK(look_at(100, 0).load_count == 0);
  pnts_content_id east = only_load(look_at(100, PNTS_CAMERA_FULL_DETAIL), "east.pnts");
  OK(pnts_tileset_set_state(tileset, east, PNTS_STATE_READY, 7, &error));
  CHECK(look_at(100, PNTS_CAMERA_FULL_DETAIL).points == 7);
  CHECK(look_at(100, 0).points == 0);
  close_tileset();
}

/* Loads the western tileset and its points, and returns the id of those. */
static pnts_content_id load_west(void) {
  pnts_content_kind kind;
  pnts_content_id link = only_load(look_at(-100, 0), "west.json");
  OK(pnts_tileset_supply(tileset, link, west_json, strlen(west_json), &kind, &error));
  pnts_content_id points = only_load(look_at(-100, 0), "west.pnts");
  OK(pnts_tileset_set_state(tileset, points, PNTS_STATE_READY, 7, &error));
  CHECK(look_at(-100, 0).points == 7 && pnts_tileset_evict(tileset, 0) == 0);
  return points;
}

static void leave_west(pnts_content_id points) {
  only_load(look_at(100, 0), "east.json");
  CHECK(pnts_tileset_evict(tileset, 0) == points && pnts_tileset_evict(tileset, 0) == 0);
}

static void test_ids_hold_by_default(void) {
  open_tileset(PAIR(100, "west.json", "east.json"), 0);
  pnts_content_id points = load_west();
  leave_west(points);
  CHECK(only_load(look_at(-100, 0), "west.pnts") == points);
  close_tileset();
}

static void test_free_unused(void) {
  pnts_tileset_content_info info;
  open_tileset(PAIR(100, "west.json", "east.json"), PNTS_TILESET_FREE_UNUSED);
  pnts_content_id old = load_west();
  OK(pnts_tileset_content(tileset, old, &info, &error));
  pnts_tile_id old_tile = info.tile;
  leave_west(old);
  INVALID(pnts_tileset_content(tileset, old, &info, &error), "id");

  /* The old ids stay refused, even when their memory is in use again. */
  CHECK(load_west() != old);
  INVALID(pnts_tileset_set_state(tileset, old, PNTS_STATE_READY, 7, &error), "id");
  INVALID(pnts_tileset_tile(tileset, old_tile, &(pnts_tileset_tile_info){0}, &error), "id");
  close_tileset();
}

int main(void) {
  test_full_detail();
  test_ids_hold_by_default();
  test_free_unused();
  return 0;
}
