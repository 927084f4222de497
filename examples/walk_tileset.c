/* Visits every tile of a local tileset, and prints where its points lie in the world.
 *
 *   cc walk_tileset.c $(pkg-config --cflags --libs pnts) -o walk_tileset
 *   ./walk_tileset tileset.json
 */
#include <inttypes.h>
#include <pnts.h>
#include <stdio.h>
#include <stdlib.h>

static pnts_status print_tile(const void *bytes, size_t size, const double *to_world,
                              pnts_error *error) {
  pnts_tile *tile;
  double min[3], max[3];
  if (pnts_open(bytes, size, NULL, &tile, error) != PNTS_OK) return error->status;
  pnts_status status = pnts_get_bounds(tile, to_world, min, max, error);
  if (status == PNTS_OK) {
    printf("%" PRIu32 " points from %.1f %.1f %.1f to %.1f %.1f %.1f\n", pnts_point_count(tile),
           min[0], min[1], min[2], max[0], max[1], max[2]);
  }
  pnts_close(tile);
  return status;
}

static pnts_status visit(pnts_tileset *tileset, pnts_content_id id, pnts_error *error) {
  pnts_tileset_content_info info;
  pnts_content_kind kind;
  size_t size;

  /* A read into NULL asks for the size. Over a network, fetch pnts_tileset_uri instead. */
  if (pnts_tileset_read(tileset, id, NULL, 0, &size, error) != PNTS_OK) return error->status;
  void *bytes = malloc(size + 1);
  if (!bytes) abort();
  pnts_status status = pnts_tileset_read(tileset, id, bytes, size, &size, error);

  /* If the bytes are another tileset or a subtree, its contents join the end of the walk. */
  if (status == PNTS_OK) status = pnts_tileset_supply(tileset, id, bytes, size, &kind, error);
  if (status == PNTS_OK && kind != PNTS_CONTENT_TILESET) {
    /* Only now is the transform final: it stands upright a glTF that is not y-up. */
    status = pnts_tileset_content(tileset, id, &info, error);
    if (status == PNTS_OK) status = print_tile(bytes, size, info.transform, error);
  }
  free(bytes);
  return status;
}

int main(int argc, char **argv) {
  if (argc != 2) {
    fputs("usage: walk_tileset TILESET\n", stderr);
    return EXIT_FAILURE;
  }
  pnts_tileset *tileset;
  pnts_error error;
  if (pnts_tileset_open_file(argv[1], NULL, &tileset, &error) != PNTS_OK) {
    fprintf(stderr, "%s\n", error.message);
    return EXIT_FAILURE;
  }
  int result = EXIT_SUCCESS;
  for (pnts_content_id id = 0; (id = pnts_tileset_next_content(tileset, id)) != 0;) {
    if (visit(tileset, id, &error) != PNTS_OK) {
      fprintf(stderr, "%s\n", error.message);
      /* A subtree that waits for a file of metadata then goes on without it. */
      pnts_tileset_set_state(tileset, id, PNTS_STATE_FAILED, 0, NULL);
      result = EXIT_FAILURE;
    }
  }
  for (uint32_t i = 0; i < pnts_tileset_warning_count(tileset); i++) {
    fprintf(stderr, "warning: %s\n", pnts_tileset_warning_message(tileset, i));
    /* The walk of an implicit tree has then missed some tiles. */
    if (pnts_tileset_warning_code(tileset, i) == PNTS_WARNING_MEMORY_LIMIT) result = EXIT_FAILURE;
  }
  pnts_tileset_close(tileset);
  return result;
}
