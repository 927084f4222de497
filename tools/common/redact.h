/* Removes the parts of a URI or a path that may hold a credential, by the rule of the library's own
   messages. tests/data/locations.tsv holds both to it. This compiles as C and as C++. */
#ifndef PNTS_TOOLS_REDACT_H
#define PNTS_TOOLS_REDACT_H

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

static inline bool is_data_uri(const char *text) {
  for (const char *scheme = "data:"; *scheme; scheme++) {
    if (tolower((unsigned char)*text++) != *scheme) return false;
  }
  return true;
}

/* The length of the scheme with its two slashes, or 0 if no host follows. */
static inline size_t scheme_length(const char *text) {
  size_t name = strcspn(text, "/\\?#@");
  bool is_scheme = name == 0 || text[name - 1] == ':';
  return is_scheme && strspn(text + name, "/\\") >= 2 ? name + 2 : 0;
}

/* Where the last `c` is in the first `length` bytes, or NULL. */
static inline const char *last_of(const char *text, size_t length, char c) {
  while (length > 0 && text[length - 1] != c) length--;
  return length > 0 ? text + length - 1 : NULL;
}

/* What follows the user's name and password. */
static inline const char *after_user(const char *rest, bool has_host) {
  size_t authority = strcspn(rest, "/\\?#");
  const char *at = last_of(rest, authority, '@'), *colon = last_of(rest, authority, ':');
  if (at) return has_host || memchr(rest, ':', (size_t)(at - rest)) ? at + 1 : rest;
  if (!colon || rest[0] == '[' || colon + 1 + strspn(colon + 1, "0123456789") == rest + authority)
    return rest;
  /* What is no port is a password, which people paste with its slashes and all. */
  at = strchr(rest, '@');
  if (at) return last_of(at, strcspn(at, "?"), '@') + 1;
  return has_host ? rest + strlen(rest) : rest;
}

/* Shortens the text in place. */
static inline void redact(char *text) {
  if (is_data_uri(text)) {
    text[strcspn(text, ",")] = '\0';
    return;
  }
  char *rest = text + scheme_length(text);
  bool has_host = rest > text;
  const char *kept = after_user(rest, has_host);
  memmove(rest, kept, strlen(kept) + 1);
  rest[strcspn(rest, has_host ? "?#" : "?")] = '\0';
  /* A file's name may have these in it. They start parameters only before an `=`. */
  char *parameters = strpbrk(rest, "#;");
  if (parameters && strchr(parameters, '=')) *parameters = '\0';
}

#endif
