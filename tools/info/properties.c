/* Lists a tile's properties, and prints one point in full. */
#include <stdlib.h>

#include "info.h"

void describe_type(const pnts_property_info *info, char type[24]) {
  static const char *const numbers[] = {"?",   "i8",  "u8",  "i16", "u16", "i32",
                                        "u32", "i64", "u64", "f16", "f32", "f64"};
  const char *name = "json";
  if (info->kind == PNTS_KIND_NUMBER) name = numbers[info->type <= PNTS_TYPE_F64 ? info->type : 0];
  if (info->kind == PNTS_KIND_BOOLEAN) name = "boolean";
  if (info->kind == PNTS_KIND_STRING) name = info->type ? "enum" : "string";
  if (info->components > 1) {
    snprintf(type, 24, "%" PRIu32 " x %s", info->components, name);
  } else {
    snprintf(type, 24, "%s", name);
  }
}

static void print_description(const pnts_property_info *info) {
  static const char *const storages[] = {"JSON", "binary", "Draco", "hierarchy"};
  char type[24];
  describe_type(info, type);
  printf(": %s, %s", type, info->storage <= PNTS_STORAGE_HIERARCHY ? storages[info->storage] : "?");
}

/* Columns can share their bytes or have none, so a small tile may have billions of values. Ranges
   are found for a fixed number of them, and two more for each byte of the file and the tile. */
uint64_t values_to_scan(const pnts_tile *tile, size_t size) {
  return ((uint64_t)32 << 20) + 2 * (size + pnts_memory_usage(tile));
}

bool may_scan(const pnts_tile *tile, const pnts_property_info *info, uint64_t *left) {
  bool by_point = info->flags & PNTS_PROPERTY_BY_POINT_ONLY;
  uint64_t rows = by_point ? pnts_point_count(tile) : pnts_batch_length(tile);
  uint64_t values = rows * info->components;
  if (values > *left) return false;
  *left -= values;
  return true;
}

void print_properties(const pnts_tile *tile, size_t size) {
  uint64_t left = values_to_scan(tile, size);
  pnts_property_info info;
  double least, greatest;
  for (uint32_t i = 0; pnts_batch_property_info_at(tile, i, &info, NULL) == PNTS_OK; i++) {
    print_label("property");
    print_text(stdout, info.name);
    print_description(&info);
    bool is_scanned = may_scan(tile, &info, &left);
    if (!is_scanned) printf(", too many values to scan");
    for (uint32_t component = 0; is_scanned && component < info.components; component++) {
      if (pnts_batch_property_range(tile, info.name, component, &least, &greatest, NULL) != PNTS_OK)
        continue;
      printf(", %.15g to %.15g", least, greatest);
    }
    printf("\n");
  }
  for (uint32_t i = 0; pnts_unnamed_attribute_info(tile, i, &info, NULL) == PNTS_OK; i++) {
    print_label("unnamed");
    printf("Draco id %" PRIu32, info.draco_id);
    print_description(&info);
    printf("\n");
  }
  for (uint32_t i = 0; i < pnts_batch_class_count(tile); i++) {
    print_label("class");
    print_text(stdout, pnts_batch_class_name(tile, i));
    printf("\n");
  }
}

static void print_geometry(const pnts_tile *tile, uint32_t point, const double *position) {
  double origin[3], normal[3];
  uint8_t rgba[4];
  uint32_t id;
  pnts_buffer normals = {.data = normal, .size = sizeof normal, .type = PNTS_TYPE_F64};
  pnts_buffer colors = {.data = rgba, .size = sizeof rgba}, ids = {.data = &id, .size = sizeof id};
  pnts_origin(tile, origin);
  print_vector("  position", position);
  for (int axis = 0; axis < 3; axis++) origin[axis] += position[axis];
  print_vector("  absolute", origin);
  if (pnts_get_colors(tile, point, 1, &colors, NULL) == PNTS_OK) {
    print_label("  colour");
    printf("%d %d %d %d\n", rgba[0], rgba[1], rgba[2], rgba[3]);
  }
  if (pnts_get_normals(tile, point, 1, NULL, &normals, NULL) == PNTS_OK)
    print_vector("  normal", normal);
  if (pnts_get_batch_ids(tile, point, 1, &ids, NULL) == PNTS_OK) {
    print_label("  batch id");
    printf("%" PRIu32 "\n", id);
  }
}

static void print_unnamed_values(const pnts_tile *tile, uint32_t point) {
  pnts_property_info info;
  double values[255];
  for (uint32_t i = 0; pnts_unnamed_attribute_info(tile, i, &info, NULL) == PNTS_OK; i++) {
    pnts_buffer out = {.data = values, .size = sizeof values, .components = info.components};
    if (pnts_unnamed_attribute(tile, i, point, 1, &out, NULL) != PNTS_OK) continue;
    print_label("  unnamed");
    printf("Draco id %" PRIu32 ":", info.draco_id);
    for (uint32_t component = 0; component < info.components; component++)
      printf(" %.17g", values[component]);
    printf("\n");
  }
}

bool print_point(const pnts_tile *tile, uint32_t point, pnts_error *error) {
  double position[3];
  size_t length;
  pnts_buffer out = {.data = position, .size = sizeof position, .type = PNTS_TYPE_F64};
  if (pnts_get_positions(tile, point, 1, NULL, &out, error) != PNTS_OK) return false;
  print_label("point");
  printf("%" PRIu32 "\n", point);
  print_geometry(tile, point, position);
  print_unnamed_values(tile, point);
  if (pnts_batch_property_count(tile) == 0) return true;

  /* A NULL text asks for the length. */
  if (pnts_point_json(tile, point, NULL, 0, &length, error) != PNTS_OK) return false;
  char *json = allocate(NULL, length + 1);
  pnts_point_json(tile, point, json, length + 1, NULL, NULL);
  print_label("  values");
  print_text(stdout, json);
  printf("\n");
  free(json);
  return true;
}
