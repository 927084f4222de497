/* Reports what a tile holds, or each tile of a composite. */
#include <string.h>

#include "info.h"

static void print_attribute(const pnts_tile *tile, const char *label, pnts_attribute attribute) {
  pnts_view view;
  if (pnts_get_view(tile, attribute, &view, NULL) != PNTS_OK) return;
  print_label(label);
  printf("%s", pnts_attribute_semantic(tile, attribute));
  if (view.flags & PNTS_VIEW_DRACO) printf(", Draco, %" PRIu32 " bits", view.bits);
  if (attribute == PNTS_ATTRIBUTE_COLOR && pnts_is_translucent(tile)) printf(", translucent");
  if (attribute == PNTS_ATTRIBUTE_BATCH_ID) printf(", %" PRIu32 " rows", pnts_batch_length(tile));
  printf("\n");
}

static void print_tile(const pnts_tile *tile) {
  double origin[3], min[3], max[3];
  print_label("points");
  printf("%" PRIu32 "\n", pnts_point_count(tile));
  print_attribute(tile, "positions", PNTS_ATTRIBUTE_POSITION);
  print_attribute(tile, "colours", PNTS_ATTRIBUTE_COLOR);
  print_attribute(tile, "normals", PNTS_ATTRIBUTE_NORMAL);
  print_attribute(tile, "batch ids", PNTS_ATTRIBUTE_BATCH_ID);
  pnts_origin(tile, origin);
  print_vector("origin", origin);
  if (pnts_get_bounds(tile, NULL, min, max, NULL) == PNTS_OK) {
    print_vector("bounds min", min);
    print_vector("bounds max", max);
  }
  print_properties(tile);
}

void visit_tiles(const pnts_composite *composite, const char *path, const settings *settings,
                 totals *total, visitor *visit, void *context) {
  pnts_inner_tile inner;
  pnts_error error;
  char message[64];
  for (uint32_t i = 0; i < pnts_composite_warning_count(composite); i++) {
    add_warning(total, settings, path, pnts_composite_warning_message(composite, i));
  }
  for (uint32_t i = 0; pnts_composite_tile(composite, i, &inner, NULL) == PNTS_OK; i++) {
    pnts_tile *tile;
    if (strcmp(inner.magic, "pnts") != 0) {
      snprintf(message, sizeof message, "inner tile %" PRIu32 " is %s, not a point cloud", i,
               inner.magic);
      print_problem(settings->json ? stderr : stdout, path, "skipped", message);
    } else if (pnts_open(inner.data, inner.size, &settings->options, &tile, &error) != PNTS_OK) {
      add_fault(total, settings, path, error.message);
    } else {
      visit(tile, &inner, context);
      for (uint32_t w = 0; w < pnts_warning_count(tile); w++) {
        add_warning(total, settings, path, pnts_warning_message(tile, w));
      }
      pnts_close(tile);
    }
  }
}

typedef struct report {
  const char *path;
  const settings *settings;
  totals *total;
} report;

static void report_tile(const pnts_tile *tile, const pnts_inner_tile *inner, void *context) {
  const report *report = context;
  const settings *settings = report->settings;
  pnts_error error;
  add_tile(report->total, tile, NULL);
  if (settings->json || settings->strict) return;
  print_path(report->path);
  if (inner->offset > 0) printf(", the tile at byte %" PRIu64, inner->offset);
  printf("\n");
  print_tile(tile);
  if (settings->has_point && !print_point(tile, settings->point, &error)) {
    add_fault(report->total, settings, report->path, error.message);
  }
}

void report_tiles(const pnts_composite *composite, const char *path, const settings *settings,
                  totals *total) {
  report report = {path, settings, total};
  visit_tiles(composite, path, settings, total, report_tile, &report);
  if (total->tiles == 0 && total->faults == 0) {
    add_fault(total, settings, path, "the composite holds no point cloud");
  }
}
