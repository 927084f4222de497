/* Adds up tiles. */
#include <stdlib.h>
#include <string.h>

#include "info.h"

static void add_bounds(totals *total, const pnts_tile *tile, const double *transform) {
  /* Unlike NULL, the identity gives absolute positions. */
  static const double identity[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
  double min[3], max[3];
  if (pnts_get_bounds(tile, transform ? transform : identity, min, max, NULL) != PNTS_OK) return;
  for (int axis = 0; axis < 3; axis++) {
    if (!total->has_bounds || min[axis] < total->min[axis]) total->min[axis] = min[axis];
    if (!total->has_bounds || max[axis] > total->max[axis]) total->max[axis] = max[axis];
  }
  total->has_bounds = true;
}

/* The entry for a name, or NULL once the list is full. */
static property_total *find_property(totals *total, const char *name) {
  for (uint32_t i = 0; i < total->property_count; i++) {
    if (strcmp(total->properties[i].name, name) == 0) return &total->properties[i];
  }
  if (total->property_count == MAX_LISTED_PROPERTIES) {
    total->has_more_properties = true;
    return NULL;
  }
  property_total *entry = &total->properties[total->property_count++];
  entry->name = copy_text(name);
  return entry;
}

static void add_property(totals *total, const pnts_tile *tile, const pnts_property_info *info,
                         uint64_t *left) {
  property_total *entry = find_property(total, info->name);
  char type[sizeof entry->type];
  double least, greatest;
  if (!entry) return;
  describe_type(info, type);
  snprintf(entry->type, sizeof type, "%s",
           entry->tiles++ && strcmp(type, entry->type) ? "varies" : type);
  if (entry->is_unscanned || !may_scan(tile, info, left)) {
    entry->is_unscanned = true;
    entry->has_range = false;
    return;
  }
  for (uint32_t i = 0; i < info->components; i++) {
    if (pnts_batch_property_range(tile, info->name, i, &least, &greatest, NULL) != PNTS_OK)
      continue;
    if (!entry->has_range || least < entry->least) entry->least = least;
    if (!entry->has_range || greatest > entry->greatest) entry->greatest = greatest;
    entry->has_range = true;
  }
}

void add_tile(totals *total, const pnts_tile *tile, size_t size, const double *transform) {
  pnts_property_info info;
  uint64_t left = values_to_scan(tile, size);
  total->tiles++;
  total->points += pnts_point_count(tile);
  add_bounds(total, tile, transform);
  for (uint32_t i = 0; pnts_batch_property_info_at(tile, i, &info, NULL) == PNTS_OK; i++) {
    add_property(total, tile, &info, &left);
  }
}

static void print_count(const char *label, uint64_t count) {
  print_label(label);
  printf("%" PRIu64 "\n", count);
}

void print_totals(const totals *total) {
  print_count("tiles", total->tiles);
  print_count("points", total->points);
  if (total->problems.settings->style) print_shown(total->style.shown, total->points);
  if (total->has_bounds) {
    print_vector("world min", total->min);
    print_vector("world max", total->max);
  }
  for (uint32_t i = 0; i < total->property_count; i++) {
    const property_total *entry = &total->properties[i];
    print_label("property");
    print_text(stdout, entry->name);
    printf(": %s, in %" PRIu64 " tiles", entry->type, entry->tiles);
    if (entry->has_range) printf(", %.15g to %.15g", entry->least, entry->greatest);
    if (entry->is_unscanned) printf(", too many values to scan");
    printf("\n");
  }
  if (total->has_more_properties)
    printf("  and more properties than these %d\n", MAX_LISTED_PROPERTIES);
  print_label("outside");
  printf("%" PRIu64 " points lie outside their bounding volume\n", total->outside);
  print_count("warnings", total->problems.counts[WARNING]);
  print_count("faults", total->problems.counts[FAULT]);
}

static void print_json_corner(const char *key, const double *xyz, bool known) {
  printf(", \"%s\": ", key);
  if (known) {
    printf("[%.17g, %.17g, %.17g]", xyz[0], xyz[1], xyz[2]);
  } else {
    printf("null");
  }
}

void print_totals_as_json(const totals *total) {
  printf("{\"tiles\": %" PRIu64 ", \"points\": %" PRIu64, total->tiles, total->points);
  print_json_corner("min", total->min, total->has_bounds);
  print_json_corner("max", total->max, total->has_bounds);
  printf(", \"properties\": [");
  for (uint32_t i = 0; i < total->property_count; i++) {
    const property_total *entry = &total->properties[i];
    printf("%s{\"name\": ", i ? ", " : "");
    print_json_string(entry->name);
    printf(", \"type\": \"%s\", \"tiles\": %" PRIu64, entry->type, entry->tiles);
    if (entry->has_range) printf(", \"min\": %.17g, \"max\": %.17g", entry->least, entry->greatest);
    printf("}");
  }
  printf("], \"more_properties\": %s", total->has_more_properties ? "true" : "false");
  if (total->problems.settings->style) print_style_as_json(&total->style);
  printf(", \"points_outside\": %" PRIu64 ", \"warnings\": %" PRIu64 ", \"faults\": %" PRIu64 "}\n",
         total->outside, total->problems.counts[WARNING], total->problems.counts[FAULT]);
}

void free_totals(totals *total) {
  for (uint32_t i = 0; i < total->property_count; i++) free(total->properties[i].name);
  free_style_total(&total->style);
}
