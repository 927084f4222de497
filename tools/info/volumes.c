/* Holds points to their bounding volumes, and notices glTF that is z-up without saying so. */
#include <stdlib.h>
#include <string.h>

#include "info.h"

enum { BLOCK = 1024 };

/* A content's points, and how far they may lie outside its volume. */
typedef struct subject {
  const pnts_tileset *tileset;
  pnts_content_id content;
  const pnts_tile *tile;
  double tolerance;
} subject;

typedef struct misfit {
  uint32_t points;
  double farthest;
} misfit;

/* Writers round positions and volumes, so a millimetre or a millionth of the size is no fault. */
static double tolerance(const double box[12]) {
  double largest = 0;
  for (int i = 3; i < 12; i++) {
    double size = box[i] < 0 ? -box[i] : box[i];
    if (size > largest) largest = size;
  }
  return 1e-3 + 1e-6 * largest;
}

/* Counts the points that lie outside under a transform, until it has found `enough`. */
static pnts_status measure(const subject *subject, const double *transform, uint32_t enough,
                           misfit *found, pnts_error *error) {
  double xyz[BLOCK][3], distances[BLOCK];
  pnts_buffer out = {.data = xyz, .size = sizeof xyz, .type = PNTS_TYPE_F64};
  uint32_t points = pnts_point_count(subject->tile);
  *found = (misfit){0};
  for (uint32_t first = 0, count; first < points && found->points < enough; first += count) {
    count = points - first < BLOCK ? points - first : BLOCK;
    if (pnts_get_positions(subject->tile, first, count, transform, &out, error) != PNTS_OK ||
        pnts_tileset_distances_outside(subject->tileset, subject->content, xyz[0], count, distances,
                                       error) != PNTS_OK) {
      return error->status;
    }
    for (uint32_t i = 0; i < count; i++) {
      found->points += distances[i] > subject->tolerance;
      if (distances[i] > found->farthest) found->farthest = distances[i];
    }
  }
  return PNTS_OK;
}

/* Opening a glTF took (x, y, z) to (x, -z, y), about any CESIUM_RTC centre. This undoes that before
   the tile's transform, as --z-up does. */
static bool fits_as_z_up(const subject *subject, const double *to_world, const double *center) {
  double turned[16];
  misfit found;
  pnts_error error;
  memcpy(turned, to_world, sizeof turned);
  for (int row = 0; row < 3; row++) {
    double y = to_world[4 + row], z = to_world[8 + row];
    turned[4 + row] = -z;
    turned[8 + row] = y;
    turned[12 + row] += y * (center[1] - center[2]) + z * (center[1] + center[2]);
  }
  return measure(subject, turned, 1, &found, &error) == PNTS_OK && found.points == 0;
}

void check_volume(up_axis_clues *clues, totals *total, const pnts_tileset *tileset,
                  pnts_content_id content, const pnts_tile *tile, const char *uri) {
  pnts_tileset_content_info placed;
  pnts_tileset_tile_info owner;
  pnts_info file;
  pnts_error error;
  misfit found;
  subject subject = {tileset, content, tile, 0};
  pnts_status status = pnts_tileset_content(tileset, content, &placed, &error);
  if (status == PNTS_OK) status = pnts_tileset_tile(tileset, placed.tile, &owner, &error);
  if (status == PNTS_OK) status = pnts_get_info(tile, &file, &error);
  if (status == PNTS_OK) {
    subject.tolerance = tolerance(owner.bounding_box);
    status = measure(&subject, placed.transform, UINT32_MAX, &found, &error);
  }
  if (status != PNTS_OK) {
    add_problem(&total->problems, FAULT, uri, error.message);
    return;
  }
  total->outside += found.points;

  bool is_in_doubt = file.flags & PNTS_INFO_GLTF && !clues->has_y_up_content;
  bool may_be_z_up = is_in_doubt && fits_as_z_up(&subject, owner.transform, file.rtc_center);
  if (found.points == 0) {
    clues->has_y_up_content |= is_in_doubt && !may_be_z_up;
    return;
  }
  char message[sizeof clues->first_message];
  snprintf(message, sizeof message,
           "%" PRIu32 " of %" PRIu32 " points lie outside the bounding volume, by up to %.4g",
           found.points, pnts_point_count(tile), found.farthest);
  if (!may_be_z_up) {
    add_sized_problem(&total->problems, WARNING, uri, message, found.farthest);
  } else if (clues->z_up_contents++ == 0) {
    clues->first_uri = copy_text(uri);
    strcpy(clues->first_message, message);
  }
}

void report_up_axis(up_axis_clues *clues, problems *all) {
  if (clues->z_up_contents == 0) return;
  /* If --z-up would turn another content out of its volume, these fit that way by chance. */
  if (clues->has_y_up_content) {
    add_shared_problem(all, WARNING, clues->first_uri, clues->first_message, clues->z_up_contents);
  } else {
    add_shared_problem(all, NOTE, clues->first_uri,
                       "the points fit their bounding volume only as z-up, though glTF is y-up; "
                       "read the tileset with --z-up",
                       clues->z_up_contents);
  }
  free(clues->first_uri);
}
