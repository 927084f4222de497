/* Walks every content of a tileset, with one file in memory at a time. */
#include <stdlib.h>

#include "../common/content.h"
#include "../common/redact.h"
#include "info.h"

typedef struct walk {
  pnts_tileset *tileset;
  const char *tileset_path;
  pnts_options options;
  totals *total;
  up_axis_clues clues;
  /* The content at hand, and the memory of its name and its path. */
  pnts_content_id content;
  source source;
  char *uri, *path;
  pnts_tile_id last_checked;
} walk;

/* A camera goes on to a tile's children when its error shows, and an error of 0 never does. A tile
   with nothing to draw is passed through, so only those with points are checked. */
static void check_children(walk *walk, pnts_tile_id tile) {
  pnts_tileset_tile_info info;
  if (tile == walk->last_checked) return;
  walk->last_checked = tile;
  if (pnts_tileset_tile(walk->tileset, tile, &info, NULL) == PNTS_OK && info.first_child != 0 &&
      info.geometric_error == 0) {
    add_problem(&walk->total->problems, NOTE, walk->uri,
                "its tile has a geometricError of 0, so that tile's children can never be drawn");
  }
}

static void visit_tile(const pnts_tile *tile, const pnts_inner_tile *inner, void *context) {
  walk *walk = context;
  pnts_tileset_content_info info;
  pnts_tileset_content(walk->tileset, walk->content, &info, NULL);
  add_tile(walk->total, tile, inner->size, info.transform);
  add_styled_tile(walk->total, tile, info.transform, walk->uri);
  check_volume(&walk->clues, walk->total, walk->tileset, walk->content, tile, walk->uri);
  check_children(walk, info.tile);
}

static pnts_status visit_bytes(walk *walk, const void *bytes, size_t size, pnts_error *error) {
  pnts_content_kind kind;
  pnts_composite *composite;
  if (pnts_tileset_supply(walk->tileset, walk->content, bytes, size, &kind, error) != PNTS_OK)
    return error->status;
  /* An external tileset or a subtree has added its contents to the end of the walk. */
  if (kind == PNTS_CONTENT_TILESET) return PNTS_OK;
  if (pnts_composite_open(bytes, size, &walk->options, &composite, error) != PNTS_OK)
    return error->status;
  visit_tiles(composite, &walk->source, &walk->total->problems, visit_tile, walk);
  pnts_composite_close(composite);
  return PNTS_OK;
}

static pnts_status visit_content(walk *walk, pnts_error *error) {
  size_t size;
  if (pnts_tileset_read(walk->tileset, walk->content, NULL, 0, &size, error) != PNTS_OK)
    return error->status;
  void *bytes = malloc(size ? size : 1);
  if (!bytes) {
    snprintf(error->message, sizeof error->message, "out of memory for a file of %" PRIu64 " bytes",
             (uint64_t)size);
    return PNTS_ERROR_OUT_OF_MEMORY;
  }
  pnts_status status = pnts_tileset_read(walk->tileset, walk->content, bytes, size, &size, error);
  if (status == PNTS_OK) status = visit_bytes(walk, bytes, size, error);
  free(bytes);
  return status;
}

static void name_content(walk *walk) {
  size_t size = uri_size(walk->tileset, walk->content);
  walk->uri = allocate(walk->uri, size);
  walk->path = allocate(walk->path, strlen(walk->tileset_path) + size);
  pnts_tileset_uri(walk->tileset, walk->content, walk->uri, size, NULL, NULL);
  const char *path = content_path(walk->tileset_path, walk->uri, walk->path);
  redact(walk->uri);
  walk->source = (source){walk->uri, path, &walk->options};
}

static void add_tileset_warnings(const pnts_tileset *tileset, const char *path, totals *total) {
  for (uint32_t i = 0; i < pnts_tileset_warning_count(tileset); i++) {
    /* The library lists a fault once for each file, so those that are alike are of several. */
    total->problems.file++;
    add_problem(&total->problems, WARNING, path, pnts_tileset_warning_message(tileset, i));
    total->is_cut_short |= pnts_tileset_warning_code(tileset, i) == PNTS_WARNING_MEMORY_LIMIT;
  }
  if (total->is_cut_short) add_problem(&total->problems, NOTE, path, "--max-memory sets that limit");
}

void report_tileset(pnts_tileset *tileset, const char *path, const settings *settings,
                    totals *total) {
  walk walk = {
      .tileset = tileset, .tileset_path = path, .options = settings->options, .total = total};
  pnts_error error;
  /* The tileset turns its contents itself, in their transforms. */
  walk.options.flags &= ~(uint32_t)PNTS_OPEN_GLTF_Z_UP;
  hold_problems(&total->problems);
  while ((walk.content = pnts_tileset_next_content(tileset, walk.content)) != 0) {
    total->problems.file++;
    name_content(&walk);
    if (visit_content(&walk, &error) != PNTS_OK) {
      add_problem(&total->problems, FAULT, walk.uri, error.message);
      /* A subtree that waits for a file of metadata then goes on without it. */
      pnts_tileset_set_state(tileset, walk.content, PNTS_STATE_FAILED, 0, NULL);
    }
    print_progress(total->tiles, total->points);
  }
  free(walk.uri);
  free(walk.path);
  clear_progress();
  add_tileset_warnings(tileset, path, total);
  print_held_problems(&total->problems);
  report_up_axis(&walk.clues, &total->problems);
  report_style(total);
  if (settings->json || settings->strict) return;
  print_path(path);
  printf("\n");
  print_totals(total);
}
