/* What the C tests share. They run from the project's root. */
#ifndef PNTS_CHECK_H
#define PNTS_CHECK_H

#include <pnts.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static pnts_error error;

#define CHECK(condition)                                                                  \
  do {                                                                                    \
    if (!(condition)) {                                                                   \
      fprintf(stderr, "%s:%d: %s (%s)\n", __FILE__, __LINE__, #condition, error.message); \
      exit(1);                                                                            \
    }                                                                                     \
  } while (0)
#define OK(call) CHECK((call) == PNTS_OK && error.status == PNTS_OK && error.message[0] == 0)
#define FAILS(call, kind, words)                                            \
  CHECK((call) == PNTS_ERROR_##kind && error.status == PNTS_ERROR_##kind && \
        strstr(error.message, words))
#define INVALID(call, words) FAILS(call, INVALID_ARGUMENT, words)

/* Writes a tile with a Feature Table and no Batch Table, and returns its size. */
static inline size_t write_tile(unsigned char *tile, const char *json, const void *body,
                                size_t body_size) {
  size_t json_size = (28 + strlen(json) + 7) / 8 * 8 - 28, padded = (body_size + 7) / 8 * 8;
  uint32_t header[6] = {
      1, (uint32_t)(28 + json_size + padded), (uint32_t)json_size, (uint32_t)padded, 0, 0};
  memset(tile, 0, header[1]);
  memcpy(tile, "pnts", 4);
  memcpy(tile + 4, header, sizeof header);
  memset(tile + 28, ' ', json_size);
  memcpy(tile + 28, json, strlen(json));
  memcpy(tile + 28 + json_size, body, body_size);
  return header[1];
}

static inline pnts_tile *open_path(const char *path) {
  pnts_tile *tile;
  OK(pnts_open_file(path, NULL, &tile, &error));
  return tile;
}

static inline pnts_style *open_style(const char *json) {
  pnts_style *style;
  OK(pnts_style_open(json, strlen(json), &style, &error));
  return style;
}

#endif
