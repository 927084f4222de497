/* Reports what a tile holds, or each tile of a composite. */
#include <string.h>

#include "../common/content.h"
#include "info.h"

#ifndef _WIN32
#include <sys/stat.h>
#endif

static void print_attribute(const pnts_tile *tile, const char *label, pnts_attribute attribute) {
  const char *semantic = pnts_attribute_semantic(tile, attribute);
  pnts_view view;
  if (!semantic) return;
  print_label(label);
  printf("%s", semantic);
  if (pnts_get_view(tile, attribute, &view, NULL) == PNTS_OK && view.flags & PNTS_VIEW_DRACO)
    printf(", Draco, %" PRIu32 " bits", view.bits);
  if (attribute == PNTS_ATTRIBUTE_COLOR && pnts_is_translucent(tile)) printf(", translucent");
  if (attribute == PNTS_ATTRIBUTE_BATCH_ID) printf(", %" PRIu32 " rows", pnts_batch_length(tile));
  printf("\n");
}

static void print_format(const pnts_tile *tile) {
  pnts_info info;
  if (pnts_get_info(tile, &info, NULL) != PNTS_OK || !(info.flags & PNTS_INFO_GLTF)) return;
  print_label("format");
  printf("glTF%s%s\n", info.flags & PNTS_INFO_MESHOPT ? ", meshopt" : "",
         info.flags & PNTS_INFO_DRACO ? ", Draco" : "");
}

static void print_tile(const pnts_tile *tile, size_t size) {
  double origin[3], min[3], max[3];
  print_format(tile);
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
  print_properties(tile, size);
}

void visit_tiles(const pnts_composite *composite, const source *source, problems *all,
                 visitor *visit, void *context) {
  pnts_inner_tile inner;
  pnts_error error;
  char message[80];
  for (uint32_t i = 0; i < pnts_composite_warning_count(composite); i++) {
    add_problem(all, WARNING, source->name, pnts_composite_warning_message(composite, i));
  }
  for (uint32_t i = 0; pnts_composite_tile(composite, i, &inner, NULL) == PNTS_OK; i++) {
    pnts_tile *tile;
    if (strcmp(inner.magic, "pnts") != 0) {
      snprintf(message, sizeof message, "inner tile %" PRIu32 " is %s, not a point cloud", i,
               inner.magic);
      add_problem(all, SKIPPED, source->name, message);
    } else if (open_inner_tile(&inner, source->path, source->options, &tile, &error) != PNTS_OK) {
      add_problem(all, FAULT, source->name, error.message);
    } else {
      visit(tile, &inner, context);
      for (uint32_t w = 0; w < pnts_warning_count(tile); w++) {
        add_problem(all, WARNING, source->name, pnts_warning_message(tile, w));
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
  add_tile(report->total, tile, inner->size, NULL);
  uint32_t shown = add_styled_tile(report->total, tile, NULL, report->path);
  if (settings->json || settings->strict) return;
  print_path(report->path);
  if (inner->offset > 0) printf(", the tile at byte %" PRIu64, inner->offset);
  printf("\n");
  print_tile(tile, inner->size);
  if (settings->style) print_shown(shown, pnts_point_count(tile));
  if (settings->has_point && !print_point(tile, settings->point, &error)) {
    add_problem(&report->total->problems, FAULT, report->path, error.message);
  }
}

/* A pipe has nothing more to give, and to open it again could wait for ever. */
static bool is_pipe(const char *path) {
#ifdef _WIN32
  (void)path;
  return false;
#else
  struct stat status;
  return stat(path, &status) == 0 && S_ISFIFO(status.st_mode);
#endif
}

void report_tiles(const pnts_composite *composite, const char *path, const settings *settings,
                  totals *total) {
  report report = {path, settings, total};
  source source = {path, is_pipe(path) ? NULL : path, &settings->options};
  visit_tiles(composite, &source, &total->problems, report_tile, &report);
  if (total->tiles == 0 && total->problems.counts[FAULT] == 0) {
    add_problem(&total->problems, FAULT, path, "the composite holds no point cloud");
  }
  report_style(total);
  if (!settings->style || total->tiles < 2 || settings->json || settings->strict) return;
  print_path(path);
  printf(", all %" PRIu64 " tiles\n", total->tiles);
  print_shown(total->style.shown, total->points);
}
