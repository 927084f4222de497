/* Reads a tile's points into an array of vertices, and prints the first few.
 *
 *   cc read_tile.c $(pkg-config --cflags --libs pnts) -o read_tile
 *   ./read_tile sample.pnts
 */
#include <inttypes.h>
#include <pnts.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct vertex {
  float position[3];
  uint8_t color[4];
} vertex;

static int print_points(const pnts_tile *tile) {
  /* Positions are relative to this origin, so that floats can hold them precisely. */
  double origin[3];
  uint32_t count = pnts_point_count(tile);
  pnts_origin(tile, origin);
  printf("%" PRIu32 " points around %.0f %.0f %.0f\n", count, origin[0], origin[1], origin[2]);
  if (count == 0) return EXIT_SUCCESS;

  vertex *vertices = calloc(count, sizeof(vertex));
  if (!vertices) {
    fputs("out of memory\n", stderr);
    return EXIT_FAILURE;
  }

  /* You describe the layout, and pnts converts whatever the file holds. Absent colours stay 0. */
  const pnts_field fields[] = {
      {.attribute = PNTS_ATTRIBUTE_POSITION, .type = PNTS_TYPE_F32},
      {.attribute = PNTS_ATTRIBUTE_COLOR,
       .type = PNTS_TYPE_U8,
       .offset = offsetof(vertex, color),
       .flags = PNTS_FIELD_OPTIONAL},
  };
  pnts_error error;
  pnts_status status = pnts_get_vertices(tile, 0, count, NULL, fields, 2, vertices,
                                         count * sizeof(vertex), sizeof(vertex), &error);
  if (status != PNTS_OK) fprintf(stderr, "%s\n", error.message);

  for (uint32_t i = 0; status == PNTS_OK && i < count && i < 3; i++) {
    const vertex *v = &vertices[i];
    printf("%.3f %.3f %.3f #%02x%02x%02x\n", v->position[0], v->position[1], v->position[2],
           v->color[0], v->color[1], v->color[2]);
  }
  free(vertices);
  return status == PNTS_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}

int main(int argc, char **argv) {
  if (argc != 2) {
    fputs("usage: read_tile TILE\n", stderr);
    return EXIT_FAILURE;
  }
  pnts_tile *tile;
  pnts_error error;
  if (pnts_open_file(argv[1], NULL, &tile, &error) != PNTS_OK) {
    fprintf(stderr, "%s\n", error.message);
    return EXIT_FAILURE;
  }
  int result = print_points(tile);
  pnts_close(tile);
  return result;
}
