/* Names a tileset's contents, and opens a glTF with the files beside it. It compiles as C and as
   C++. */
#ifndef PNTS_TOOLS_CONTENT_H
#define PNTS_TOOLS_CONTENT_H

#include <ctype.h>
#include <pnts.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* The size of a buffer for a content's URI. That cuts a data URI short, and no other: a cut could
   leave a password without the @ by which it is redacted. */
static inline size_t uri_size(const pnts_tileset *tileset, pnts_content_id content) {
  pnts_tileset_content_info info;
  size_t length = 47;
  if (pnts_tileset_content(tileset, content, &info, NULL) == PNTS_OK &&
      !(info.flags & PNTS_CONTENT_IS_EMBEDDED)) {
    pnts_tileset_uri(tileset, content, NULL, 0, &length, NULL);
  }
  return length + 1;
}

static inline bool is_separator(char c) {
#ifdef _WIN32
  if (c == '\\') return true;
#endif
  return c == '/';
}

/* Takes a prefix in lower case off the text, if the text has it in any case. */
static inline bool take_prefix(const char **text, const char *prefix) {
  const char *rest = *text;
  while (*prefix) {
    if (tolower((unsigned char)*rest++) != *prefix++) return false;
  }
  *text = rest;
  return true;
}

/* Writes a URI's path without its percent-encoding. */
static inline void decode_path(const char *uri, char *path) {
  for (; *uri && *uri != '?' && *uri != '#'; uri++) {
    if (*uri == '%' && isxdigit((unsigned char)uri[1]) && isxdigit((unsigned char)uri[2])) {
      const char digits[] = {uri[1], uri[2], '\0'};
      *path++ = (char)strtol(digits, NULL, 16);
      uri += 2;
    } else {
      *path++ = *uri;
    }
  }
  *path = '\0';
}

/* Whether a `..` follows a name, as only an encoded one can in a resolved URI. The library drops
   both, but the system would follow a link of that name, to a file that nothing has checked. */
static inline bool doubles_back(const char *path) {
  while (path[0] == '.' && path[1] == '.' && is_separator(path[2])) path += 3;
  for (; *path; path++) {
    if (is_separator(path[0]) && path[1] == '.' && path[2] == '.' && is_separator(path[3]))
      return true;
  }
  return false;
}

/* Writes the path of a content that `pnts_tileset_read` has accepted, and returns it, or NULL if it
   has none. `path` needs room for both strings. */
static inline const char *content_path(const char *tileset_path, const char *uri, char *path) {
  if (take_prefix(&uri, "data:")) return NULL;
  take_prefix(&uri, "file:");
  if (!take_prefix(&uri, "//localhost")) take_prefix(&uri, "//");

  size_t folder = strlen(tileset_path);
  while (folder > 0 && !is_separator(tileset_path[folder - 1])) folder--;
  memcpy(path, tileset_path, folder);
  char *own = path + folder;
  decode_path(uri, own);
  if (doubles_back(own)) return NULL;
#ifdef _WIN32
  char *drive = own + (own[0] == '/');
  if (isalpha((unsigned char)drive[0]) && drive[1] == ':') return drive;
#endif
  return is_separator(own[0]) ? own : path;
}

/* Whether this is a file of glTF, which lists as a composite of one, with the magic "pnts". */
static inline bool is_lone_gltf(const pnts_inner_tile *inner) {
  return inner->offset == 0 && inner->size >= 4 && memcmp(inner->data, "pnts", 4) != 0;
}

static inline bool lacks_schema(const pnts_tile *tile) {
  for (uint32_t i = 0; i < pnts_warning_count(tile); i++) {
    if (pnts_warning_code(tile, i) == PNTS_WARNING_SCHEMA_UNREAD) return true;
  }
  return false;
}

/* Opens a tile from memory. A glTF whose buffers or schema are in other files is opened again by
   its `path`, unless that is NULL. */
static inline pnts_status open_inner_tile(const pnts_inner_tile *inner, const char *path,
                                          const pnts_options *options, pnts_tile **tile,
                                          pnts_error *error) {
  pnts_status status = pnts_open(inner->data, inner->size, options, tile, error);
  bool wants_files = status == PNTS_OK ? lacks_schema(*tile) : status == PNTS_ERROR_UNSUPPORTED;
  if (!wants_files || !path || !is_lone_gltf(inner)) return status;
  pnts_close(*tile);
  return pnts_open_file(path, options, tile, error);
}

#endif
