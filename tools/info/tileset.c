/* Walks every content of a tileset, with one file in memory at a time. */
#include <stdlib.h>

#include "../common/redact.h"
#include "info.h"

enum { BLOCK = 1024 };

typedef struct walk {
  pnts_tileset *tileset;
  const settings *settings;
  totals *total;
  /* The content at hand, and its name for messages. */
  pnts_content_id content;
  char *uri;
} walk;

/* Writers round positions and volumes, so a millimetre or a millionth of the size is no fault. */
static double tolerance(const walk *walk, pnts_tile_id tile) {
  pnts_tileset_tile_info info;
  double largest = 0;
  if (pnts_tileset_tile(walk->tileset, tile, &info, NULL) != PNTS_OK) return 0;
  for (int i = 3; i < 12; i++) {
    double size = info.bounding_box[i] < 0 ? -info.bounding_box[i] : info.bounding_box[i];
    if (size > largest) largest = size;
  }
  return 1e-3 + 1e-6 * largest;
}

static void check_containment(walk *walk, const pnts_tile *tile,
                              const pnts_tileset_content_info *info) {
  double xyz[BLOCK][3], distances[BLOCK], allowed = tolerance(walk, info->tile), farthest = 0;
  pnts_buffer out = {.data = xyz, .size = sizeof xyz, .type = PNTS_TYPE_F64};
  uint32_t points = pnts_point_count(tile), outside = 0;
  pnts_error error;
  char message[128];
  for (uint32_t first = 0, count; first < points; first += count) {
    count = points - first < BLOCK ? points - first : BLOCK;
    if (pnts_get_positions(tile, first, count, info->transform, &out, &error) != PNTS_OK ||
        pnts_tileset_distances_outside(walk->tileset, walk->content, xyz[0], count, distances,
                                       &error) != PNTS_OK) {
      add_fault(walk->total, walk->settings, walk->uri, error.message);
      return;
    }
    for (uint32_t i = 0; i < count; i++) {
      outside += distances[i] > allowed;
      if (distances[i] > farthest) farthest = distances[i];
    }
  }
  if (outside == 0) return;
  walk->total->outside += outside;
  snprintf(message, sizeof message,
           "%" PRIu32 " of %" PRIu32 " points lie outside the bounding volume, by up to %.4g",
           outside, points, farthest);
  add_warning(walk->total, walk->settings, walk->uri, message);
}

static void visit_tile(const pnts_tile *tile, const pnts_inner_tile *inner, void *context) {
  walk *walk = context;
  pnts_tileset_content_info info;
  (void)inner;
  pnts_tileset_content(walk->tileset, walk->content, &info, NULL);
  add_tile(walk->total, tile, info.transform);
  check_containment(walk, tile, &info);
}

static pnts_status visit_bytes(walk *walk, const void *bytes, size_t size, pnts_error *error) {
  pnts_content_kind kind;
  pnts_composite *composite;
  if (pnts_tileset_supply(walk->tileset, walk->content, bytes, size, &kind, error) != PNTS_OK)
    return error->status;
  /* An external tileset has added its contents to the end of the walk. */
  if (kind == PNTS_CONTENT_TILESET) return PNTS_OK;
  if (pnts_composite_open(bytes, size, &walk->settings->options, &composite, error) != PNTS_OK)
    return error->status;
  visit_tiles(composite, walk->uri, walk->settings, walk->total, visit_tile, walk);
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

/* A data URI is cut short. Any other is taken whole: a cut could leave a password without its @. */
static void name_content(walk *walk) {
  pnts_tileset_content_info info;
  size_t length = 47;
  pnts_tileset_content(walk->tileset, walk->content, &info, NULL);
  if (!(info.flags & PNTS_CONTENT_IS_EMBEDDED))
    pnts_tileset_uri(walk->tileset, walk->content, NULL, 0, &length, NULL);
  walk->uri = allocate(walk->uri, length + 1);
  pnts_tileset_uri(walk->tileset, walk->content, walk->uri, length + 1, NULL, NULL);
  redact(walk->uri);
}

void report_tileset(pnts_tileset *tileset, const char *path, const settings *settings,
                    totals *total) {
  walk walk = {.tileset = tileset, .settings = settings, .total = total};
  pnts_error error;
  while ((walk.content = pnts_tileset_next_content(tileset, walk.content)) != 0) {
    name_content(&walk);
    if (visit_content(&walk, &error) != PNTS_OK)
      add_fault(total, settings, walk.uri, error.message);
    print_progress(total->tiles, total->points);
  }
  free(walk.uri);
  clear_progress();
  for (uint32_t i = 0; i < pnts_tileset_warning_count(tileset); i++) {
    add_warning(total, settings, path, pnts_tileset_warning_message(tileset, i));
  }
  if (settings->json || settings->strict) return;
  print_path(path);
  printf("\n");
  print_totals(total);
}
